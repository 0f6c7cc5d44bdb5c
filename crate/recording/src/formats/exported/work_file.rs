//! The work file: JSON that lies beside an export, under its name with `-work` added. `docs/export.md` has the format.

use super::Summary;
use crate::formats::fields::damaged;
use crate::formats::fingerprint::hexadecimal;
use crate::{Annotation, Beats, Error, InputFile, Kind, ReadOptions, RecordFiles, Recording, Result, Role, limits};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

const TYPE: &str = "heartbench-export";
const FORMAT: u64 = 1;
/// It lengthens the extension, so that the two names still match after a browser has numbered a second download.
const ENDING: &str = "-work";
/// Of a longer file only the start is hashed, so that it opens as quickly as a short one.
const MOST_HASHED_BYTES: u64 = 32 << 20;

pub fn name_for(export_name: &str) -> String {
    format!("{export_name}{ENDING}")
}

pub fn recognises(_: &InputFile, head: &[u8]) -> bool {
    head.starts_with(format!("{{\"type\":\"{TYPE}\"").as_bytes())
}

/// Says what a work file lacks that came alone.
pub fn open_alone(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let name = record.main.name();
    let export = name.strip_suffix(ENDING).unwrap_or("the file that it was exported with");
    Err(Error::Incomplete(format!("{name} holds only the work on an export; add {export}.")))
}

/// Ties a work file to the content of the export's main file.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Seal {
    bytes: u64,
    sha256: String,
}

/// Makes the [`Seal`] of a file while that is written.
#[derive(Default)]
pub struct Sealer {
    bytes: u64,
    hash: Sha256,
}

impl Sealer {
    pub fn add(&mut self, bytes: &[u8]) {
        let room = MOST_HASHED_BYTES.saturating_sub(self.bytes) as usize;
        self.hash.update(&bytes[..bytes.len().min(room)]);
        self.bytes += bytes.len() as u64;
    }

    pub fn finish(self) -> Seal {
        Seal { bytes: self.bytes, sha256: hexadecimal(self.hash) }
    }
}

impl Seal {
    pub fn of(file: &InputFile) -> Result<Self> {
        const READ: usize = 1 << 20;
        let mut sealer = Sealer::default();
        for offset in (0..file.size().min(MOST_HASHED_BYTES)).step_by(READ) {
            sealer.add(&file.read(offset, READ)?);
        }
        Ok(Self { bytes: file.size(), ..sealer.finish() })
    }
}

/// A channel as it was before a format shortened its name or filled up its end.
#[derive(Serialize, Deserialize)]
pub struct ChannelFacts {
    pub name: String,
    pub unit: String,
    pub role: Role,
    pub rate_hz: f64,
    pub samples: u64,
    pub resolution: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct WorkFile {
    pub seal: Seal,
    pub kind: Kind,
    pub summary: Summary,
    pub channels: Vec<ChannelFacts>,
    pub annotations: Vec<Annotation>,
    pub beats: Option<Beats>,
    pub details: Option<serde_json::Value>,
}

impl WorkFile {
    pub fn to_text(&self) -> serde_json::Result<String> {
        #[derive(Serialize)]
        struct Headed<'a> {
            r#type: &'static str,
            format: u64,
            #[serde(flatten)]
            content: &'a WorkFile,
        }
        serde_json::to_string(&Headed { r#type: TYPE, format: FORMAT, content: self })
    }

    pub fn read(file: &InputFile) -> Result<Self> {
        #[derive(Deserialize)]
        struct Head {
            format: u64,
        }
        let bytes = limits::load(file, limits::MAX_LOADED_BYTES)?;
        let unparsed = |cause: serde_json::Error| damaged(file, &cause.to_string());
        let head: Head = serde_json::from_slice(&bytes).map_err(unparsed)?;
        if head.format > FORMAT {
            return Err(Error::Unreadable(format!("{} is from a newer release; open it in that one.", file.name())));
        }
        let work: Self = serde_json::from_slice(&bytes).map_err(unparsed)?;
        if work.is_sound() { Ok(work) } else { Err(damaged(file, "it holds impossible values")) }
    }

    fn is_sound(&self) -> bool {
        let is_time = |time_s: f64| (0.0..=self.summary.duration_s + 1.0).contains(&time_s);
        let are_sound = |beats: &Beats| beats.is_sound() && beats.times_s.iter().copied().all(is_time);
        self.summary.is_sound()
            && self.beats.iter().all(are_sound)
            && self.annotations.iter().all(|event| is_time(event.time_s) && is_time(event.duration_s))
            && self.channels.iter().all(|channel| channel.resolution.is_none_or(f64::is_normal))
            && self.kind != Kind::Table
            && self.channels.is_empty() == (self.kind == Kind::Rr)
    }
}
