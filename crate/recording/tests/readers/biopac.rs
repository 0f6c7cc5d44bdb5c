use crate::support::*;
use numerics::SampleIndex;
use std::io::Write;

/// The name, unit, divider and number of samples. The second is stored as floats, and the others as integers.
type Signal = (&'static str, &'static str, u32, u32);
/// The last two end before the first, as they do in real files.
const SIGNALS: [Signal; 3] = [("ECG", "Volts", 2, 15), ("EDA", "µS", 1, 27), ("Resp", "mV", 8, 3)];
const MARKERS: [(u32, &str, &str); 3] = [(0, "apnd", "Segment 1"), (20, "flag", ""), (10, "apnd", "Segment 2")];
const SCALE: f64 = 0.25;
const OFFSET: f64 = 3.0;

fn stored(channel: usize, index: u32) -> i16 {
    300 * channel as i16 - 7 * index as i16
}

fn truth(channel: usize, length: u32) -> Vec<f64> {
    let values = (0..length).map(|index| f64::from(stored(channel, index)));
    values.map(|value| if channel == 1 { value } else { SCALE * value + OFFSET }).collect()
}

#[derive(Clone, Copy)]
pub struct Writer {
    pub revision: u32,
    pub is_compressed: bool,
}

impl Writer {
    fn is_v4(self) -> bool {
        self.revision >= 61
    }

    fn since(self, revision: u32, bytes: usize) -> usize {
        if self.revision >= revision { bytes } else { 0 }
    }

    /// Versions 4 and 5 are big-endian.
    fn ordered(self, little_endian: &[u8]) -> Vec<u8> {
        if self.is_v4() { little_endian.iter().rev().copied().collect() } else { little_endian.into() }
    }

    fn short(self, value: u32) -> Vec<u8> {
        self.ordered(&value.to_le_bytes()[..2])
    }

    fn long(self, value: u32) -> Vec<u8> {
        self.ordered(&value.to_le_bytes())
    }

    fn double(self, value: f64) -> Vec<u8> {
        self.ordered(&value.to_le_bytes())
    }

    fn headers(self, signals: &[Signal]) -> Vec<u8> {
        let count = self.short(signals.len() as u32);
        let compressed = (if self.is_v4() { 972 } else { 1936 }, self.long(self.is_compressed.into()));
        let graph = [(2, self.long(self.revision)), (6, self.long(2400)), (10, count), (16, self.double(2.0))];
        let mut bytes = block(2400, graph.into_iter().chain([compressed, (2398, self.short(1))]));
        if self.revision >= 124 {
            bytes.extend(block(40, [(0, self.long(40))]));
        }
        for &(name, unit, divider, length) in signals {
            let fields = [
                (0, self.long(254)),
                (6, name.into()),
                (68, unit.into()),
                (88, self.long(length)),
                (92, self.double(SCALE)),
                (100, self.double(OFFSET)),
                (if self.is_v4() { 152 } else { 250 }, self.short(divider)),
            ];
            bytes.extend(block(254, fields));
        }
        bytes.extend(block(8, [(0, if self.is_v4() { self.long(8) } else { self.short(8) })]));
        for channel in 0..signals.len() {
            let (size, kind) = if channel == 1 { (8, 1) } else { (2, 2) };
            bytes.extend([self.short(size), self.short(kind)].concat());
        }
        bytes
    }

    fn markers(self) -> Vec<u8> {
        let later = self.since(121, 8) + self.since(128, 8);
        let count = self.long(MARKERS.len() as u32 + u32::from(self.is_v4()));
        let mut bytes = block(if self.is_v4() { 25 + later } else { 8 }, [(4, count)]);
        for (tick, kind, text) in MARKERS {
            let length = text.len() as u32;
            bytes.extend(if self.is_v4() {
                block(16 + later, [(0, self.long(tick)), (10, kind.into()), (14 + later, self.short(length + 1))])
            } else {
                block(12, [(0, self.long(tick)), (10, self.short(length))])
            });
            bytes.extend(text.bytes().chain([0]));
        }
        bytes
    }

    /// With the header that stands between it and the compressed samples.
    fn journal(self) -> Vec<u8> {
        if self.is_v4() {
            let preamble = block(52 + self.since(108, 6) + 5, [(24, self.long(2)), (28, self.long(3))]);
            [self.long(10), b"Secret".into(), preamble].concat()
        } else {
            let marker_styles = vec![0; 84 + 28 * MARKERS.len()];
            let header = block(10, [(0, self.long(0x1122_3344)), (6, self.long(6))]);
            [marker_styles, header, b"Secret".into(), block(43, [(34, self.long(5))])].concat()
        }
    }

    fn stream(self, channel: usize, length: u32) -> Vec<u8> {
        let plain: Vec<u8> = (0..length).flat_map(|index| sample(channel, index)).collect();
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
        encoder.write_all(&plain).unwrap();
        let packed = encoder.finish().unwrap();
        let lengths = [3, 2, plain.len(), packed.len()].map(|length| self.long(length as u32)).concat();
        [block(65, [(44, lengths)]), packed].concat()
    }

    fn interleaved(self, signals: &[Signal]) -> Vec<u8> {
        let mut bytes = Vec::new();
        for tick in 0..100u32 {
            for (channel, &(_, _, divider, length)) in signals.iter().enumerate() {
                if tick.is_multiple_of(divider) && tick / divider < length {
                    bytes.extend(self.ordered(&sample(channel, tick / divider)));
                }
            }
        }
        bytes
    }

    fn file_of(self, signals: &[Signal]) -> Vec<u8> {
        if self.is_compressed {
            let streams = signals.iter().enumerate().flat_map(|(channel, signal)| self.stream(channel, signal.3));
            [self.headers(signals), self.markers(), self.journal(), streams.collect()].concat()
        } else {
            [self.headers(signals), self.interleaved(signals), self.markers(), self.journal()].concat()
        }
    }

    pub fn file(self) -> Vec<u8> {
        self.file_of(&SIGNALS)
    }
}

fn sample(channel: usize, index: u32) -> Vec<u8> {
    let value = stored(channel, index);
    if channel == 1 { f64::from(value).to_le_bytes().into() } else { value.to_le_bytes().into() }
}

/// Zeros, with fields at their offsets.
fn block(length: usize, fields: impl IntoIterator<Item = (usize, Vec<u8>)>) -> Vec<u8> {
    let mut bytes = vec![0; length];
    for (offset, field) in fields {
        bytes[offset..][..field.len()].copy_from_slice(&field);
    }
    bytes
}

const PLAIN: Writer = Writer { revision: 132, is_compressed: false };
const COMPRESSED: Writer = Writer { revision: 132, is_compressed: true };

#[test]
fn every_version_gives_its_channels_and_markers() {
    for revision in [41, 45, 84, 108, 124, 132] {
        for is_compressed in [false, true] {
            let writer = Writer { revision, is_compressed };
            let recording = opened(&[file("unnamed", writer.file())]);
            let described = recording.channels.iter().map(|channel| (channel.unit.as_str(), channel.rate.0));
            assert_eq!(names(&recording), ["ECG", "EDA", "Resp"]);
            assert_eq!(described.collect::<Vec<_>>(), [("V", 250.0), ("µS", 500.0), ("mV", 62.5)]);
            for (index, channel) in recording.channels.iter().enumerate() {
                assert_eq!(samples(channel), truth(index, SIGNALS[index].3), "revision {revision}");
            }
            let untitled = if writer.is_v4() { "Marker (flag)" } else { "Marker" };
            assert_eq!(events(&recording), [(0.0, "Segment 1"), (0.02, "Segment 2"), (0.04, untitled)]);
            if writer.is_v4() {
                assert_noted(&recording, "2 segments are joined");
            }
        }
    }
}

#[test]
fn a_read_may_start_at_any_sample_whatever_the_dividers() {
    for signals in [SIGNALS, [("ECG", "mV", 2, 30), ("EDA", "mV", 3, 9), ("Resp", "mV", 5, 14)]] {
        let recording = opened(&[file("a.acq", PLAIN.file_of(&signals))]);
        for (index, channel) in recording.channels.iter().enumerate() {
            let expected = truth(index, signals[index].3);
            for start in 0..expected.len() {
                assert_eq!(channel.read(SampleIndex(start as u64), 100).unwrap(), expected[start..]);
            }
        }
    }
}

#[test]
fn what_is_left_out_is_named() {
    let signals = [SIGNALS[0], ("Spare", "mV", 1, 0)];
    let without_markers = [PLAIN.headers(&signals), PLAIN.interleaved(&signals)].concat();
    let recording = opened(&[file("a.acq", without_markers)]);
    assert_eq!(samples(&recording.channels[0]), truth(0, 15));
    assert_noted(&recording, "\"Spare\" holds no samples");
    assert_noted(&recording, "The markers are damaged");
}

#[test]
fn files_that_are_cut_short_or_too_large_are_refused() {
    let changed = |mut bytes: Vec<u8>, offset: usize, field: Vec<u8>| {
        bytes[offset..][..field.len()].copy_from_slice(&field);
        bytes
    };
    let compressed = COMPRESSED.file();
    let last_stream = compressed.len() - COMPRESSED.stream(2, 3).len();
    for (bytes, cause) in [
        (PLAIN.headers(&SIGNALS), "ends before its last sample"),
        (compressed[..compressed.len() - 1].into(), "ends before its last sample"),
        (PLAIN.file()[..2500].into(), "ends inside one of its headers"),
        (changed(PLAIN.file(), 10, PLAIN.short(2000)), "the limit is 1024"),
        (changed(PLAIN.file(), 12, PLAIN.short(2)), "holds a spectrum"),
        (changed(compressed.clone(), last_stream + 52, PLAIN.long(u32::MAX)), "the limit is 1 GB"),
    ] {
        let message = refusal(&[file("a.acq", bytes)]).to_string();
        assert!(message.contains(cause), "{message}");
    }
}
