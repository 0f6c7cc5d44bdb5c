//! The XML formats of resting ECGs.

mod aecg;
mod muse;
mod sierra;
mod tree;
mod xli;

use super::fields::decode_text;
use crate::{Error, InputFile, ReadOptions, RecordFiles, Recording, Result};

pub fn recognises(_file: &InputFile, head: &[u8]) -> bool {
    let text = decode_text(head);
    let text = text.trim_start();
    let has_known_root = ["AnnotatedECG", "RestingECG", "restingecgdata"].iter().any(|root| text.contains(root));
    text.starts_with("<?xml") || text.starts_with('<') && has_known_root
}

pub fn open(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let root = tree::Element::root_of(&record.main)?;
    match root.name.as_str() {
        "AnnotatedECG" => aecg::read(&record.main, &root),
        "RestingECG" => muse::read(&record.main, &root),
        "restingecgdata" => sierra::read(&record.main, &root),
        _ => Err(Error::Unreadable(format!(
            "{} is XML, but not HL7 aECG, GE MUSE or Philips Sierra; export the recording as one of those or DICOM.",
            record.main.name()
        ))),
    }
}
