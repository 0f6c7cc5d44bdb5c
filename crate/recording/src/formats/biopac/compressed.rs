//! Compressed samples: a zlib stream for each channel, after the markers and the journal.

use super::header::{Fields, Header, revision};
use super::markers::Markers;
use crate::stored::{CachedFile, Encoding, Framed, Inflated, Layout, Number, Part, Wrapping};
use crate::{Channel, InputFile, Result, limits};

const JOURNAL_TAG: [u8; 4] = [0x44, 0x33, 0x22, 0x11];

// Offsets in the header of a stream, which the channel's name and unit follow.
const NAME_LENGTH: u64 = 44;
const UNIT_LENGTH: u64 = 48;
const UNPACKED_BYTES: u64 = 52;
const PACKED_BYTES: u64 = 56;
const STREAM_HEADER_BYTES: u64 = 60;

pub fn channels(fields: &Fields, header: &Header, markers: &Markers) -> Result<Vec<Channel>> {
    let file = fields.file.file();
    let is_v4 = fields.revision >= revision::V4_0;
    let mut offset = if is_v4 { first_stream_of_v4(fields, markers)? } else { first_stream_of_v3(fields, markers)? };
    let (mut channels, mut total_bytes) = (Vec::new(), 0);
    for signal in &header.signals {
        let label_bytes = fields.long(offset + NAME_LENGTH)? + fields.long(offset + UNIT_LENGTH)?;
        let unpacked_bytes = fields.long(offset + UNPACKED_BYTES)?;
        let part = Part {
            file: fields.file.clone(),
            offset: offset + STREAM_HEADER_BYTES + label_bytes,
            length: fields.long(offset + PACKED_BYTES)?,
        };
        offset = part.offset + part.length;
        if offset > file.size() {
            return Err(fields.damaged("it ends before its last sample"));
        }
        total_bytes += unpacked_bytes;
        if total_bytes > limits::MAX_UNPACKED_BYTES {
            let limit = limits::size_in_words(limits::MAX_UNPACKED_BYTES);
            return Err(limits::exceeded(file.name(), "unpacks to too many samples", &limit));
        }

        let unpacked = InputFile::new(&file.path, Inflated::new(part, Wrapping::Zlib, unpacked_bytes));
        // The streams are little-endian, even in a big-endian file.
        let layout = Layout::interleaved(Encoding::of(Number { big_endian: false, ..signal.number }), 0, 0, 1);
        let source = Framed { file: CachedFile::new(&unpacked), layout, calibration: signal.calibration };
        channels.push(signal.channel(layout.frames_in(unpacked_bytes), source));
    }
    Ok(channels)
}

fn first_stream_of_v3(fields: &Fields, markers: &Markers) -> Result<u64> {
    let mut journal = markers.end;
    if *fields.file.fetch(journal, JOURNAL_TAG.len())? != JOURNAL_TAG {
        let marker_style_bytes = 84 + 28 * markers.annotations.len() as u64;
        journal += marker_style_bytes;
    }
    let preamble = journal + 10 + fields.long(journal + 6)?;
    Ok(preamble + 38 + fields.long(preamble + 34)?)
}

fn first_stream_of_v4(fields: &Fields, markers: &Markers) -> Result<u64> {
    let journal_bytes = fields.long(markers.end)?;
    let preamble = markers.end + journal_bytes;
    let text_bytes = fields.long(preamble + 24)? + fields.long(preamble + 28)?;
    Ok(preamble + 52 + fields.since(revision::V4_2, 6) + text_bytes)
}
