//! AliveCor's ATC files (ATC File Format Specification 1.7).

use super::bytes::Bytes;
use super::fields::{clock, damaged, no_waveform};
use crate::stored::{CachedFile, Calibration, Encoding, Framed, Layout};
use crate::{Annotation, Channel, Error, InputFile, ReadOptions, RecordFiles, Recording, Result, limits};
use numerics::{Hertz, Seconds};

const SIGNATURE: &[u8] = b"ALIVE\0\0\0";
/// The signature and the version.
const HEADER_BYTES: usize = 12;
/// A block's identifier and length.
const BLOCK_HEADER_BYTES: usize = 8;
const MAX_BYTES: u64 = 32 << 20;
const MAX_BLOCKS: usize = 1000;
const SIGNED_16_BITS: u8 = 1;
const LEADS: [(&[u8; 4], &str); 12] = [
    (b"ecg ", "I"),
    (b"ecg2", "II"),
    (b"ecg3", "III"),
    (b"ecg4", "aVR"),
    (b"ecg5", "aVL"),
    (b"ecg6", "aVF"),
    (b"ecg7", "V1"),
    (b"ecg8", "V2"),
    (b"ecg9", "V3"),
    (b"ecga", "V4"),
    (b"ecgb", "V5"),
    (b"ecgc", "V6"),
];
/// By type. The first is for a beat of unknown type.
const BEATS: [&str; 7] =
    ["Beat", "Normal beat", "Ventricular beat", "Atrial beat", "Fusion beat", "Junctional beat", "Paced beat"];

pub fn recognises(_file: &InputFile, head: &[u8]) -> bool {
    head.starts_with(SIGNATURE)
}

struct Block<'a> {
    id: [u8; 4],
    data: &'a [u8],
    /// Where the data lie in the file.
    offset: u64,
}

pub fn open(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let file = &record.main;
    let bytes = limits::load(file, MAX_BYTES)?;
    let blocks = blocks_of(file, &bytes)?;
    let block = |id: &[u8; 4]| blocks.iter().find(|block| block.id == *id);
    let (rate, calibration) = sampling(file, block(b"fmt ").map_or(&[], |format| format.data))?;

    let cached = CachedFile::new(file);
    let channel = |&(id, name): &(&[u8; 4], &str)| {
        let lead = block(id).filter(|lead| lead.data.len() >= 2)?;
        let layout = Layout::interleaved(Encoding::I16, lead.offset, 0, 1);
        let source = Framed { file: cached.clone(), layout, calibration };
        let length = lead.data.len() as u64 / 2;
        Some(Channel::new(name, "mV", rate, length, source).with_resolution(Some(calibration.step())))
    };
    let channels: Vec<_> = LEADS.iter().filter_map(channel).collect();
    if channels.is_empty() {
        return Err(no_waveform(file));
    }
    Ok(Recording {
        format: "AliveCor ATC".into(),
        channels,
        annotations: block(b"ann ").map_or(Ok(Vec::new()), |list| annotations(file, list.data))?,
        start_clock: block(b"info").and_then(|info| start_clock(info.data)),
        ..Default::default()
    })
}

fn blocks_of<'a>(file: &InputFile, bytes: &'a [u8]) -> Result<Vec<Block<'a>>> {
    if !bytes.starts_with(SIGNATURE) {
        return Err(damaged(file, "it does not begin with the ATC signature"));
    }
    let mut rest = Bytes(bytes.get(HEADER_BYTES..).unwrap_or_default());
    let mut blocks = Vec::new();
    while !rest.0.is_empty() {
        if blocks.len() == MAX_BLOCKS {
            return Err(limits::exceeded(file.name(), "has too many blocks", &MAX_BLOCKS.to_string()));
        }
        let start = bytes.len() - rest.0.len();
        let (id, data, checksum) = next_block(&mut rest).ok_or_else(|| damaged(file, "it ends inside a block"))?;
        // The specification speaks of a CRC, but files hold the plain sum.
        let summed = &bytes[start..start + BLOCK_HEADER_BYTES + data.len()];
        if summed.iter().fold(0u32, |sum, &byte| sum.wrapping_add(byte.into())) != checksum {
            return Err(damaged(file, "a block does not have its stated checksum"));
        }
        blocks.push(Block { id, data, offset: (start + BLOCK_HEADER_BYTES) as u64 });
    }
    Ok(blocks)
}

/// The identifier, the data and the checksum.
fn next_block<'a>(rest: &mut Bytes<'a>) -> Option<([u8; 4], &'a [u8], u32)> {
    let id = rest.array()?;
    let length = rest.u32()?;
    Some((id, rest.take(length as usize)?, rest.u32()?))
}

fn sampling(file: &InputFile, format: &[u8]) -> Result<(Hertz, Calibration)> {
    let mut fields = Bytes(format);
    let (Some(encoding), Some(rate_hz @ 1..), Some(step_nv @ 1..)) = (fields.u8(), fields.u16(), fields.u16()) else {
        return Err(damaged(file, "it gives no sampling rate or no resolution"));
    };
    if encoding != SIGNED_16_BITS {
        let name = file.name();
        return Err(Error::Unreadable(format!(
            "{name} holds samples of an unknown type; export the recording as EDF or CSV."
        )));
    }
    Ok((Hertz(rate_hz.into()), Calibration { gain: 1e6 / f64::from(step_nv), ..Calibration::NONE }))
}

/// The beats that the recorder found.
fn annotations(file: &InputFile, data: &[u8]) -> Result<Vec<Annotation>> {
    let mut list = Bytes(data);
    let ticks_per_s = list.u32().unwrap_or(0);
    let mut annotations = Vec::new();
    while let (Some(tick), Some(kind)) = (list.u32(), list.u16()) {
        if ticks_per_s == 0 {
            return Err(damaged(file, "its annotations have no time base"));
        }
        let text = *BEATS.get(usize::from(kind)).unwrap_or(&BEATS[0]);
        let time_s = f64::from(tick) / f64::from(ticks_per_s);
        annotations.push(Annotation { time_s, duration_s: 0.0, text: text.into() });
    }
    annotations.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    Ok(annotations)
}

/// The local time in the block's first field, `YYYY-MM-DDThh:mm:ss.nnn±hh:mm`. The others identify the devices.
fn start_clock(info: &[u8]) -> Option<Seconds> {
    let time = std::str::from_utf8(info.get(11..32)?).ok()?;
    clock(time.split(['+', '-', 'Z', '\0']).next()?, &[':'])
}
