//! BrainVision recordings: a header (`.vhdr`) that names a file of samples (`.eeg`) and one of markers (`.vmrk`).

mod markers;
mod sections;

use super::fields::{damaged, decode_text, finite_number, no_waveform};
use crate::stored::{CachedFile, Calibration, Encoding, Framed, Layout, Number, NumberKind};
use crate::{Channel, Error, InputFile, ReadOptions, RecordFiles, Recording, Result, limits};
use numerics::Hertz;
use sections::{Sections, fields};
use std::collections::HashMap;

const MAX_HEADER_BYTES: u64 = 4 << 20;
const COMMON: &str = "Common Infos";
const BINARY: &str = "Binary Infos";

/// A file that the header names.
#[derive(Clone, Copy)]
struct Companion {
    key: &'static str,
    extension: &'static str,
}

const SAMPLES: Companion = Companion { key: "DataFile", extension: "eeg" };
const MARKERS: Companion = Companion { key: "MarkerFile", extension: "vmrk" };

fn has_title(head: &[u8], kind: &str) -> bool {
    let title = decode_text(head).lines().next().unwrap_or_default().replace(' ', "");
    title.starts_with("BrainVision") && title.contains(kind)
}

pub fn recognises(_file: &InputFile, head: &[u8]) -> bool {
    has_title(head, "HeaderFile")
}

pub fn is_marker_file(_file: &InputFile, head: &[u8]) -> bool {
    has_title(head, "MarkerFile")
}

pub fn open_markers_alone(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let (name, stem) = (record.main.name(), record.main.stem());
    Err(Error::Incomplete(format!("{name} holds only markers; open {stem}.vhdr with it and {stem}.eeg.")))
}

/// The names under which a header's samples and markers are looked for.
pub fn named_files(file: &InputFile) -> Vec<String> {
    let Ok(header) = Header::read(file) else { return Vec::new() };
    [SAMPLES, MARKERS].into_iter().filter_map(|companion| header.names_of(companion)).flatten().collect()
}

/// The file that holds the samples, if the record is a BrainVision one.
pub fn sample_file(record: &RecordFiles) -> Option<&InputFile> {
    let names = Header::read(&record.main).ok()?.names_of(SAMPLES)?;
    names.iter().find_map(|name| record.companion(name))
}

pub fn open(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let header = Header::read(&record.main)?;
    header.check_kind()?;
    let rate = header.rate()?;
    let mut recording = Recording { format: "BrainVision".into(), ..Default::default() };

    let names = header.names_of(SAMPLES).ok_or_else(|| damaged(&record.main, "it names no data file"))?;
    let samples = find(record, &names, &mut recording.notes).ok_or_else(|| {
        Error::Incomplete(format!("{} is a header without its samples; add {}.", record.main.name(), names[0]))
    })?;
    limits::check_size(samples, limits::MAX_SEEKABLE_BYTES)?;
    recording.channels = header.channels(samples, rate, &mut recording.notes)?;

    if let Some(names) = header.names_of(MARKERS) {
        match find(record, &names, &mut recording.notes) {
            Some(file) => markers::add_to(&mut recording, file, rate)?,
            None => recording.notes.push(format!("The markers are missing; add {} to see them.", names[0])),
        }
    }
    Ok(recording)
}

fn find<'a>(
    record: &'a RecordFiles,
    [stated, namesake]: &[String; 2],
    notes: &mut Vec<String>,
) -> Option<&'a InputFile> {
    record.companion(stated).or_else(|| {
        let file = record.companion(namesake)?;
        notes.push(format!("The file that the header names is absent, so {} is read in its place.", file.name()));
        Some(file)
    })
}

struct Header<'a> {
    file: &'a InputFile,
    sections: Sections,
}

impl<'a> Header<'a> {
    fn read(file: &'a InputFile) -> Result<Self> {
        if !recognises(file, &file.head()?) {
            return Err(damaged(file, "it does not begin as a BrainVision header"));
        }
        Ok(Self { file, sections: Sections::read(file, MAX_HEADER_BYTES)? })
    }

    /// The stated name, and then the header's own, because renaming the files leaves the old names inside.
    fn names_of(&self, companion: Companion) -> Option<[String; 2]> {
        let stem = self.file.stem();
        let stated = self.sections.value(COMMON, companion.key).filter(|name| name.len() <= 1024)?;
        Some([stated.replace("$b", stem), format!("{stem}.{}", companion.extension)])
    }

    /// A value in capitals, or `default`.
    fn word(&self, section: &str, key: &str, default: &str) -> String {
        self.sections.value(section, key).unwrap_or(default).to_uppercase()
    }

    /// A whole number, or 0 where there is none.
    fn count(&self, section: &str, key: &str) -> Result<u64> {
        let value = self.sections.value(section, key).unwrap_or("0");
        value.parse().map_err(|_| damaged(self.file, &format!("its {key} is not a whole number")))
    }

    fn unsupported(&self, contents: &str) -> Error {
        let name = self.file.name();
        Error::Unreadable(format!("{name} describes {contents}; export the signal as binary IEEE_FLOAT_32 or as EDF."))
    }

    fn check_kind(&self) -> Result<()> {
        if self.word(COMMON, "DataFormat", "ASCII") != "BINARY" {
            Err(self.unsupported("samples that are stored as text"))
        } else if self.word(COMMON, "DataType", "TIMEDOMAIN") != "TIMEDOMAIN" {
            Err(self.unsupported("spectra or complex numbers"))
        } else if self.count(BINARY, "SegmentHeaderSize")? > 0 || self.count(BINARY, "ChannelOffset")? > 0 {
            Err(self.unsupported("samples with headers between them"))
        } else {
            Ok(())
        }
    }

    fn rate(&self) -> Result<Hertz> {
        let interval_us = (self.sections.value(COMMON, "SamplingInterval").and_then(finite_number))
            .ok_or_else(|| damaged(self.file, "it gives no sampling interval"))?;
        limits::check_rate(self.file.name(), 1e6 / interval_us)?;
        Ok(Hertz(1e6 / interval_us))
    }

    fn number(&self) -> Result<Number> {
        let (kind, bytes) = match self.word(BINARY, "BinaryFormat", "INT_16").as_str() {
            "INT_16" => (NumberKind::Signed, 2),
            "UINT_16" => (NumberKind::Unsigned, 2),
            "INT_32" => (NumberKind::Signed, 4),
            "IEEE_FLOAT_32" => (NumberKind::Float, 4),
            _ => return Err(self.unsupported("samples of an unknown type")),
        };
        // The setting applies to integers only.
        let big_endian = kind != NumberKind::Float && self.word(BINARY, "UseBigEndianOrder", "NO") == "YES";
        Ok(Number { kind, bytes, big_endian })
    }

    fn is_vectorised(&self) -> Result<bool> {
        match self.word(COMMON, "DataOrientation", "MULTIPLEXED").as_str() {
            "MULTIPLEXED" => Ok(false),
            "VECTORIZED" => Ok(true),
            _ => Err(damaged(self.file, "its DataOrientation is unknown")),
        }
    }

    /// The samples in each channel, given the bytes that one sample of every channel takes.
    fn length(&self, samples: &InputFile, frame_bytes: u64, notes: &mut Vec<String>) -> Result<u64> {
        let other_bytes = self.count(BINARY, "DataOffset")?.saturating_add(self.count(BINARY, "TrailerSize")?);
        let bytes = samples.size().saturating_sub(other_bytes);
        let (held, stated) = (bytes / frame_bytes, self.count(COMMON, "DataPoints")?);
        if held == 0 {
            return Err(no_waveform(samples));
        }
        let is_whole = bytes.is_multiple_of(frame_bytes) && (stated == 0 || stated == held);
        // In a vectorised file, a wrong length would shift every channel but the first.
        if held < stated || !is_whole && self.is_vectorised()? {
            return Err(damaged(samples, "its size does not fit its header"));
        }
        if !is_whole {
            let name = samples.name();
            notes.push(format!("The size of {name} does not fit its header; the {held} samples a channel are read."));
        }
        Ok(held)
    }

    fn channels(&self, samples: &InputFile, rate: Hertz, notes: &mut Vec<String>) -> Result<Vec<Channel>> {
        let count = self.count(COMMON, "NumberOfChannels")?;
        limits::check_channels(self.file.name(), count)?;
        if count == 0 {
            return Err(no_waveform(self.file));
        }
        let number = self.number()?;
        let length = self.length(samples, count * number.bytes as u64, notes)?;
        let (start, is_vectorised) = (self.count(BINARY, "DataOffset")?, self.is_vectorised()?);
        let layout = |index: u64| {
            if is_vectorised {
                Layout::interleaved(Encoding::of(number), start + index * length * number.bytes as u64, 0, 1)
            } else {
                Layout::interleaved(Encoding::of(number), start, index as usize, count as usize)
            }
        };

        let described: HashMap<_, _> =
            self.sections.entries("Channel Infos").map(|(key, value)| (key.to_lowercase(), value)).collect();
        let file = CachedFile::new(samples);
        let channel = |index: u64| {
            let description = (described.get(&format!("ch{}", index + 1)))
                .ok_or_else(|| damaged(self.file, "it does not describe each of its channels"))?;
            let [name, _reference, resolution, unit] = fields(description);
            let step = if resolution.is_empty() { Some(1.0) } else { finite_number(&resolution) };
            let calibration = (step.map(|step| Calibration { gain: 1.0 / step, ..Calibration::NONE }))
                .filter(|calibration| calibration.is_usable())
                .ok_or_else(|| damaged(self.file, "a channel's resolution is out of range"))?;
            let unit = if unit.is_empty() { "µV" } else { &unit };
            let source = Framed { file: file.clone(), layout: layout(index), calibration };
            let step = (number.kind != NumberKind::Float).then(|| calibration.step());
            Ok(Channel::new(&name, unit, rate, length, source).with_resolution(step))
        };
        (0..count).map(channel).collect()
    }
}
