//! The graph header, the channel headers and the sample types, which stand before the samples.

use crate::formats::fields::{damaged, padded_text};
use crate::stored::{CachedFile, Calibration, Number, NumberKind, unsigned};
use crate::{Channel, Error, InputFile, Result, SampleSource, limits};
use numerics::Hertz;

/// The revisions of the file format at which its layout changed, named after the program's version.
pub mod revision {
    pub const V2_0: u64 = 30;
    pub const V3_5: u64 = 36;
    pub const V3_7: u64 = 38;
    pub const V3_8_1: u64 = 41;
    pub const V4_0: u64 = 61;
    pub const V4_2: u64 = 108;
    pub const LATE_V4_2: u64 = 121;
    pub const V4_3: u64 = 124;
    pub const V4_4: u64 = 128;
}

// Offsets in the graph header.
const REVISION: usize = 2;
const GRAPH_HEADER_LENGTH: usize = 6;
const CHANNEL_COUNT: u64 = 10;
const AXIS_TYPE: u64 = 12;
const SAMPLE_INTERVAL_MS: usize = 16;
const COMPRESSED_IN_V3: u64 = 1936;
const COMPRESSED_IN_V4: u64 = 972;
const EXTRA_HEADER_COUNT: u64 = 2398;

// Offsets in a channel header.
const NAME: u64 = 6;
const UNIT: u64 = 68;
const SAMPLE_COUNT: u64 = 88;
const SCALE: u64 = 92;
const OFFSET: u64 = 100;
const DIVIDER_IN_V3: u64 = 250;
const DIVIDER_IN_V4: u64 = 152;

const FREQUENCY_AXIS: u64 = 2;
/// Some files have bytes of unknown meaning before the sample types.
const MAX_BYTES_BEFORE_TYPES: usize = 4096;

/// The format has no signature, so its first fields must make sense in one of the byte orders.
fn is_big_endian(head: &[u8]) -> Option<bool> {
    let head = head.get(..SAMPLE_INTERVAL_MS + 8)?;
    [false, true].into_iter().find(|&big_endian| {
        let field = |offset: usize, bytes: usize| unsigned(&head[offset..offset + bytes], big_endian);
        (revision::V2_0..256).contains(&field(REVISION, 4))
            && (head.len() as u64..1 << 16).contains(&field(GRAPH_HEADER_LENGTH, 4))
            && (1e-6..1e9).contains(&f64::from_bits(field(SAMPLE_INTERVAL_MS, 8)))
    })
}

pub fn recognises(_file: &InputFile, head: &[u8]) -> bool {
    is_big_endian(head).is_some()
}

/// Reads fields at any offset, in the file's byte order.
pub struct Fields {
    pub file: CachedFile,
    pub big_endian: bool,
    pub revision: u64,
}

impl Fields {
    pub fn of(file: CachedFile) -> Result<Self> {
        let head = file.file().head()?;
        let big_endian = is_big_endian(&head)
            .ok_or_else(|| damaged(file.file(), "it does not begin with an AcqKnowledge header"))?;
        Ok(Self { file, big_endian, revision: unsigned(&head[REVISION..REVISION + 4], big_endian) })
    }

    pub fn damaged(&self, fault: &str) -> Error {
        damaged(self.file.file(), fault)
    }

    pub fn name(&self) -> &str {
        self.file.file().name()
    }

    fn decode<T>(&self, offset: u64, length: usize, decode: impl Fn(&[u8]) -> T) -> Result<T> {
        let bytes = self.file.fetch(offset, length)?;
        if bytes.len() < length {
            return Err(self.damaged("it ends inside one of its headers"));
        }
        Ok(decode(&bytes))
    }

    pub fn short(&self, offset: u64) -> Result<u64> {
        self.decode(offset, 2, |bytes| unsigned(bytes, self.big_endian))
    }

    pub fn long(&self, offset: u64) -> Result<u64> {
        self.decode(offset, 4, |bytes| unsigned(bytes, self.big_endian))
    }

    fn double(&self, offset: u64) -> Result<f64> {
        self.decode(offset, 8, |bytes| f64::from_bits(unsigned(bytes, self.big_endian)))
    }

    pub fn text(&self, offset: u64, length: usize) -> Result<String> {
        self.decode(offset, length, padded_text)
    }

    /// The bytes taken by a field that the format has had since `revision`.
    pub fn since(&self, revision: u64, bytes: u64) -> u64 {
        if self.revision >= revision { bytes } else { 0 }
    }
}

#[derive(Clone)]
pub struct Signal {
    name: String,
    unit: String,
    rate: Hertz,
    /// The ticks of the base rate from one sample to the next.
    pub divider: u64,
    pub length: u64,
    pub number: Number,
    pub calibration: Calibration,
}

impl Signal {
    fn read(fields: &Fields, start: u64, base_rate: Hertz, number: Number) -> Result<Self> {
        let divider = match fields.revision {
            revision::V4_0.. => fields.short(start + DIVIDER_IN_V4)?.max(1),
            revision::V3_7.. => fields.short(start + DIVIDER_IN_V3)?.max(1),
            _ => 1,
        };
        // Floats are stored in the channel's unit, whatever its scale says.
        let mut calibration = Calibration::NONE;
        if number.kind != NumberKind::Float {
            calibration.gain = 1.0 / fields.double(start + SCALE)?;
            calibration.baseline = -fields.double(start + OFFSET)? * calibration.gain;
        }
        if !calibration.is_usable() {
            return Err(fields.damaged("a channel's scale is out of range"));
        }
        Ok(Self {
            name: fields.text(start + NAME, 40)?,
            unit: symbol_of(fields.text(start + UNIT, 20)?),
            rate: Hertz(base_rate.0 / divider as f64),
            divider,
            length: fields.long(start + SAMPLE_COUNT)?,
            number,
            calibration,
        })
    }

    pub fn bytes(&self) -> u64 {
        self.length * self.number.bytes as u64
    }

    pub fn channel(&self, length: u64, source: impl SampleSource + 'static) -> Channel {
        let step = (self.number.kind != NumberKind::Float).then(|| self.calibration.step());
        Channel::new(&self.name, &self.unit, self.rate, length, source).with_resolution(step)
    }
}

/// AcqKnowledge spells voltages out, and they would not be known as such.
fn symbol_of(unit: String) -> String {
    match unit.to_lowercase().trim_end_matches('s') {
        "volt" => "V".into(),
        "millivolt" => "mV".into(),
        "microvolt" => "uV".into(),
        _ => unit,
    }
}

pub struct Header {
    pub base_rate: Hertz,
    pub is_compressed: bool,
    pub signals: Vec<Signal>,
    pub end: u64,
}

impl Header {
    pub fn read(fields: &Fields) -> Result<Self> {
        let count = fields.short(CHANNEL_COUNT)?;
        limits::check_channels(fields.name(), count)?;
        if fields.short(AXIS_TYPE)? == FREQUENCY_AXIS {
            let name = fields.name();
            return Err(Error::Unreadable(format!("{name} holds a spectrum; open the recording that it came from.")));
        }
        let base_rate = Hertz(1000.0 / fields.double(SAMPLE_INTERVAL_MS as u64)?);
        limits::check_rate(fields.name(), base_rate.0)?;
        let is_compressed = match fields.revision {
            revision::V4_0.. => fields.long(COMPRESSED_IN_V4)? != 0,
            revision::V3_8_1.. => fields.long(COMPRESSED_IN_V3)? != 0,
            _ => false,
        };

        // Each header begins with its own length.
        let mut offset = fields.long(GRAPH_HEADER_LENGTH as u64)?;
        if fields.revision >= revision::V4_3 {
            for _ in 0..fields.short(EXTRA_HEADER_COUNT)? {
                offset += fields.long(offset)?;
            }
        }
        let mut starts = Vec::new();
        for _ in 0..count {
            starts.push(offset);
            offset += fields.long(offset)?;
        }
        let foreign_data_bytes =
            if fields.revision >= revision::V4_0 { fields.long(offset)? } else { fields.short(offset)? };
        let (numbers, end) = sample_types(fields, offset + foreign_data_bytes, starts.len())?;

        let signal = |(start, number)| Signal::read(fields, start, base_rate, number);
        let signals = starts.into_iter().zip(numbers).map(signal).collect::<Result<_>>()?;
        Ok(Self { base_rate, is_compressed, signals, end })
    }
}

/// The first list of `count` valid types from `start` on, and the offset of its end.
fn sample_types(fields: &Fields, start: u64, count: usize) -> Result<(Vec<Number>, u64)> {
    const ENTRY_BYTES: usize = 4;
    let big_endian = fields.big_endian;
    let number = |entry: &[u8]| match (unsigned(&entry[..2], big_endian), unsigned(&entry[2..], big_endian)) {
        (8, 0 | 1) => Some(Number { kind: NumberKind::Float, bytes: 8, big_endian }),
        (2, 2) => Some(Number { kind: NumberKind::Signed, bytes: 2, big_endian }),
        _ => None,
    };
    let list_bytes = ENTRY_BYTES * count;
    let bytes = fields.file.fetch(start, MAX_BYTES_BEFORE_TYPES + list_bytes)?;
    let list_after = |skipped: usize| {
        let end = skipped + list_bytes;
        let numbers = bytes.get(skipped..end)?.chunks(ENTRY_BYTES).map(number).collect::<Option<_>>()?;
        Some((numbers, start + end as u64))
    };
    (0..MAX_BYTES_BEFORE_TYPES).find_map(list_after).ok_or_else(|| fields.damaged("its sample types are missing"))
}
