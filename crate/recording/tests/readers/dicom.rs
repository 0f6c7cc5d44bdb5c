use crate::support::*;
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Implicit,
    Explicit,
    BigEndian,
    Deflated,
}

impl Syntax {
    fn number(self, value: u32, bytes: usize) -> Vec<u8> {
        if self == Self::BigEndian {
            value.to_be_bytes()[4 - bytes..].into()
        } else {
            value.to_le_bytes()[..bytes].into()
        }
    }

    fn header(self, tag: u32, kind: &str, length: u32) -> Vec<u8> {
        let rest = match kind {
            _ if self == Self::Implicit || kind.is_empty() => self.number(length, 4),
            "SQ" | "OW" => [kind.into(), vec![0, 0], self.number(length, 4)].concat(),
            _ => [kind.into(), self.number(length, 2)].concat(),
        };
        [self.number(tag >> 16, 2), self.number(tag & 0xffff, 2), rest].concat()
    }

    fn element(self, tag: u32, kind: &str, value: impl AsRef<[u8]>) -> Vec<u8> {
        let mut value = value.as_ref().to_vec();
        value.resize(value.len().next_multiple_of(2), b' ');
        [self.header(tag, kind, value.len() as u32), value].concat()
    }

    /// With stated lengths in the implicit syntax, and with end marks in the others.
    fn sequence(self, tag: u32, items: &[Vec<u8>]) -> Vec<u8> {
        if self == Self::Implicit {
            return self.element(
                tag,
                "SQ",
                items.iter().flat_map(|item| self.element(0xfffe_e000, "", item)).collect::<Vec<_>>(),
            );
        }
        let item = |item: &Vec<u8>| {
            [self.header(0xfffe_e000, "", u32::MAX), item.clone(), self.header(0xfffe_e00d, "", 0)].concat()
        };
        [self.header(tag, "SQ", u32::MAX), items.iter().flat_map(item).collect(), self.header(0xfffe_e0dd, "", 0)]
            .concat()
    }

    /// The second of its two channels starts `offset_s` late.
    fn group(self, label: &str, samples: &[i16], offset_s: f64) -> Vec<u8> {
        let code = |tag, value: &str| self.sequence(tag, &[self.element(0x0008_0100, "SH", value)]);
        let channel = |source, offset_s: f64| {
            let decimal = |tag, text: &str| self.element(tag, "DS", text);
            let scale = [
                decimal(0x003a_0210, "5"),
                code(0x003a_0211, "uV"),
                decimal(0x003a_0212, "2"),
                decimal(0x003a_0213, "500"),
                decimal(0x003a_0218, &offset_s.to_string()),
            ];
            [code(0x003a_0208, source), scale.concat()].concat()
        };
        let encoded =
            |values: &[i16]| values.iter().flat_map(|&value| self.number(value as u32, 2)).collect::<Vec<_>>();
        [
            self.element(0x003a_0005, "US", self.number(2, 2)),
            self.element(0x003a_0010, "UL", self.number(samples.len() as u32 / 2, 4)),
            self.element(0x003a_001a, "DS", "977.5"),
            self.element(0x003a_0020, "SH", label),
            self.sequence(0x003a_0200, &[channel("5.6.3-9-2", 0.0), channel("2:62", offset_s)]),
            self.element(0x5400_1006, "CS", "SS"),
            self.element(0x5400_100a, "OW", encoded(&[-32768])),
            self.element(0x5400_1010, "OW", encoded(samples)),
        ]
        .concat()
    }

    pub fn file(self) -> Vec<u8> {
        self.file_of(&[self.group("MEDIAN BEAT", &[1; 8], 0.0), self.group("RHYTHM", &[100, -100, -32768, 0], 0.0)])
    }

    fn file_of(self, groups: &[Vec<u8>]) -> Vec<u8> {
        let acquired = self.element(0x0008_002a, "DT", "20200101120000");
        let mut body =
            [acquired, self.element(0x0010_0010, "PN", "Secret"), self.sequence(0x5400_0100, groups)].concat();
        if self == Self::Deflated {
            let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), Default::default());
            encoder.write_all(&body).unwrap();
            body = encoder.finish().unwrap();
        }
        let uid = format!("1.2.840.10008.1.2{}", ["", ".1", ".2", ".1.99"][self as usize]);
        [vec![0; 128], b"DICM".into(), Self::Explicit.element(0x0002_0010, "UI", uid), body].concat()
    }
}

#[test]
fn every_transfer_syntax_gives_the_calibrated_rhythm() {
    for syntax in [Syntax::Implicit, Syntax::Explicit, Syntax::BigEndian, Syntax::Deflated] {
        let recording = opened(&[file("IM0001", syntax.file())]);
        assert_eq!((names(&recording), recording.channels[0].rate.0), (vec!["II", "aVR"], 977.5));
        assert_eq!(present(&recording.channels[0]), [Some(1.5), None]);
        assert_eq!(samples(&recording.channels[1]), [-0.5, 0.5]);
    }
}

#[test]
fn a_derived_rhythm_is_kept_and_a_derived_beat_is_not() {
    let syntax = Syntax::Explicit;
    let derived = |samples: &[i16]| [syntax.element(0x003a_0004, "CS", "DERIVED"), syntax.group("", samples, 0.0)];
    let groups = [syntax.group("", &[0; 6000], 0.0), derived(&[0; 2000]).concat(), derived(&[0; 6000]).concat()];
    let recording = opened(&[file("a.dcm", syntax.file_of(&groups))]);
    assert_eq!(names(&recording), ["II", "aVR", "II (derived)", "aVR (derived)"]);
    assert!(recording.channels.iter().all(|channel| channel.length == 3000));
}

#[test]
fn the_offsets_of_a_group_and_a_channel_are_applied() {
    let syntax = Syntax::Explicit;
    let group = [syntax.element(0x0018_1068, "DS", "600000"), syntax.group("RHYTHM", &[100, -100], 0.002)];
    let recording = opened(&[file("a.dcm", syntax.file_of(&[group.concat()]))]);
    assert_eq!(recording.start_clock.unwrap().0, 12.0 * 3600.0 + 600.0);
    assert_eq!(present(&recording.channels[1]), [None, None, Some(-0.5)]);
}

#[test]
fn an_image_is_refused() {
    let bytes = [vec![0; 128], b"DICM".into(), Syntax::Explicit.element(0x7fe0_0010, "OW", [0; 8])].concat();
    assert!(refusal(&[file("a.dcm", bytes)]).to_string().contains("no waveform"));
}
