//! Study files, and the hashes that they and reports hold.

use crate::bridge::{Thrown, from_json, to_json};
use crate::files::Source;
use crate::record::record_files;
use analysis::Work;
use wasm_bindgen::prelude::*;
use workbench::Plan;
use workbench::report::HashedFile;
use workbench::study::{Study, absorb_cards, flattened_cards};

/// The hash by which a study knows the record that `main` names.
#[wasm_bindgen]
pub fn fingerprint(sources: Vec<Source>, main: &str) -> Result<String, Thrown> {
    Ok(recording::fingerprint(&record_files(sources, main)?)?)
}

/// The fingerprint, and then the other hashes under which work on the record may be stored.
#[wasm_bindgen]
pub fn fingerprints(sources: Vec<Source>, main: &str) -> Result<Vec<String>, Thrown> {
    Ok(recording::fingerprints(&record_files(sources, main)?)?)
}

#[wasm_bindgen(js_name = fileHashes)]
pub fn file_hashes(sources: Vec<Source>, main: &str) -> Result<String, Thrown> {
    let hashes = recording::file_hashes(&record_files(sources, main)?)?;
    to_json(&hashes.into_iter().map(|(name, sha256)| HashedFile { name, sha256 }).collect::<Vec<_>>())
}

pub fn work_from_json(text: &str) -> Result<Work, Thrown> {
    let mut work = from_json(text)?;
    absorb_cards(&mut work);
    Ok(work)
}

/// Checks a study file, and gives its content in today's format.
#[wasm_bindgen(js_name = readStudy)]
pub fn read_study(name: &str, text: &str) -> Result<String, Thrown> {
    let mut study = Study::read(name, text)?;
    for work in &mut study.recordings {
        work.cards = Some(flattened_cards(work));
    }
    to_json(&study)
}

#[wasm_bindgen(js_name = writeStudy)]
pub fn write_study(study: &str) -> Result<String, Thrown> {
    Ok(from_json::<Study>(study)?.write())
}

/// The jobs of a method or a workflow or, without an `id`, of the cards that the work shows.
#[wasm_bindgen]
pub fn plan(work: &str, id: Option<String>, given: &str) -> Result<String, Thrown> {
    to_json(&Plan::new(&work_from_json(work)?, id.as_deref(), &from_json(given)?)?.jobs)
}

/// The work with every time multiplied by `factor`.
#[wasm_bindgen]
pub fn rescale(work: &str, factor: f64) -> Result<String, Thrown> {
    let mut work: Work = from_json(work)?;
    work.rescale(factor);
    to_json(&work)
}
