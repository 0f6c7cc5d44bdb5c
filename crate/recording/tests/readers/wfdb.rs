use crate::support::*;
use heartbench_recording::{BeatLabel, ByteSource, Error, InputFile, Kind, open_beats, open_marks};
use numerics::{SampleIndex, Seconds};
use std::cell::Cell;
use std::rc::Rc;

pub fn record() -> Vec<InputFile> {
    let header =
        "r 2 100 3 8:30:00\nr.dat 16 10(5)/uV 16 0 0 0 0 lead one\nr.dat 16 2/mmHg 16 0 0 0 0 ABP\n# Age: 50\n";
    vec![file("r.hea", header), file("r.dat", words([15, 2, -32768, 4, 35, 6]))]
}

fn entry(code: u16, value: u16) -> Vec<u8> {
    (code << 10 | value).to_le_bytes().into()
}

/// A rhythm mark, N, V with every field set, N after a long skip, flutter, and N.
pub fn annotations() -> Vec<u8> {
    let rhythm = [entry(28, 10), entry(63, 5), b"(AFIB\0".to_vec()].concat();
    let ventricular = [entry(5, 80), entry(61, 255), entry(62, 1), entry(60, 7)].concat();
    let skip = [entry(59, 0), vec![1, 0, 0, 0]].concat();
    [rhythm, entry(1, 90), ventricular, skip, entry(1, 0), entry(32, 50), entry(33, 500), entry(1, 50), entry(0, 0)]
        .concat()
}

#[test]
fn a_record_gives_calibrated_samples_with_gaps() {
    let recording = opened(&record());
    assert_eq!(names(&recording), ["lead one", "ABP"]);
    assert_eq!(present(&recording.channels[0]), [Some(1.0), None, Some(3.0)]);
    assert_eq!(samples(&recording.channels[1]), [1.0, 2.0, 3.0]);
    assert_eq!((recording.channels[0].unit.as_str(), recording.channels[0].resolution), ("uV", Some(0.1)));
    assert_eq!(recording.start_clock, Some(Seconds(30_600.0)));
    assert_eq!(recording.comments, ["Age: 50"]);
    assert_eq!(recording.notes, [""; 0]);
}

#[test]
fn faulty_headers_load_with_a_warning() {
    for (header, warning) in [
        ("r 1 100\nr.dat 16 1/l/min", "no length"),
        ("r 1 100 3 05-Feb-2020 11:39:16\nr.dat 16 1/l/min", "date"),
        ("r 1 100 3\r\nr.dat 16 1/l/min 16 0 1 7 0", "checksum"),
        ("r 1 100 9000\nr.dat 16 1/l/min", "cut short"),
        ("\u{feff}r 1 100 3\nold.dat 16 1/l/min", "in its place"),
    ] {
        let recording = opened(&[file("r.hea", header), file("r.dat", words([1, 2, 3]))]);
        assert_noted(&recording, warning);
        assert_eq!(
            (samples(&recording.channels[0]), recording.channels[0].unit.as_str()),
            (vec![1.0, 2.0, 3.0], "l/min")
        );
    }
}

#[test]
fn identifying_comments_are_dropped() {
    let header = "r 1 100 1\nr.dat 16\n#Name: Ada\n# <patient_id>: 7\n#DOB 1950\n# seen 17/10/1990\n#pH 7.14\n#Pos. II.st. 14400";
    assert_eq!(opened(&[file("r.hea", header), file("r.dat", words([1]))]).comments, ["pH 7.14", "Pos. II.st. 14400"]);
}

#[test]
fn half_a_record_names_the_other_half() {
    let files = record();
    assert!(matches!(refusal(&files[..1]), Error::Incomplete(message) if message.contains("r.dat")));
    assert!(matches!(refusal(&files[1..]), Error::Incomplete(message) if message.contains("r.hea")));
    assert!(
        matches!(refusal(&[file("r.atr", annotations())]), Error::Incomplete(message) if message.contains("r.hea"))
    );
}

#[test]
fn hostile_sizes_are_refused_with_the_limit() {
    for header in ["r 1 100 9000000000000\nr.dat 16", "r 70000 100 1", "r 1 1e300 1\nr.dat 16"] {
        assert!(refusal(&[file("r.hea", header), file("r.dat", words([1]))]).to_string().contains("limit"), "{header}");
    }
}

#[test]
fn annotations_beside_a_signal_are_read_only_on_request() {
    let annotation_file = file("r.atr", annotations());
    let recording = opened(&[record(), vec![annotation_file.clone()]].concat());
    assert!(recording.beats.is_none() && recording.annotations.is_empty());

    let marks = open_marks(&annotation_file, &recording).unwrap();
    assert_eq!((marks[0].symbol.as_str(), marks[0].aux.as_str()), ("+", "(AFIB"));
    let fields: Vec<_> =
        marks[1..4].iter().map(|mark| (mark.sample, mark.subtype, mark.channel, mark.number)).collect();
    assert_eq!(fields, [(100, 0, 0, 0), (180, -1, 1, 7), (65_716, 0, 1, 7)]);

    let beats = open_beats(&annotation_file, &recording).unwrap();
    assert_eq!(beats.times_s, [1.0, 1.8, 657.16, 663.16]);
    assert_eq!(beats.labels[..2], [BeatLabel::Normal, BeatLabel::Ventricular]);
    assert!(beats.holes.len() == 1 && beats.holes[0].start.0 > 657.16 && beats.holes[0].end.0 < 663.16);
}

#[test]
fn escape_beats_are_not_normal() {
    // The codes of N, j, e, n and E.
    let bytes = [1, 11, 34, 35, 10].map(|code| entry(code, 100)).concat();
    let beats = open_beats(&file("r.atr", [bytes, entry(0, 0)].concat()), &opened(&record())).unwrap();
    assert_eq!(beats.labels.iter().map(|label| label.letter()).collect::<String>(), "NSSSV");
}

#[test]
fn a_noise_mark_starts_a_hole_only_if_bits_4_and_5_are_set() {
    for (subtype, holes) in [(0x30, 1), (0x33, 1), (0x77, 1), (0xff, 1), (0x03, 0), (0x11, 0), (0x23, 0)] {
        let noise = [entry(14, 20), entry(61, subtype)].concat();
        // The AHA database has no mark at the end of a shutdown.
        for clean_again in [entry(14, 700), Vec::new()] {
            let bytes = [entry(1, 100), noise.clone(), clean_again, entry(1, 80), entry(0, 0)].concat();
            let beats = open_beats(&file("r.atr", bytes), &opened(&record())).unwrap();
            assert_eq!(beats.holes.len(), holes, "{subtype:#x}");
        }
    }
}

#[test]
fn a_header_with_annotations_only_is_a_beat_series() {
    let recording = opened(&[record()[0].clone(), file("r.atr", annotations())]);
    assert_eq!((recording.kind, recording.beats.as_ref().unwrap().len()), (Kind::Rr, 4));
    assert_eq!(recording.annotations[0].text, "(AFIB");
    assert_noted(&recording, "r.dat");
}

#[test]
fn an_annotation_file_may_state_its_own_rate() {
    let note = [entry(22, 0), entry(63, 24), b"## time resolution: 1000".to_vec()].concat();
    let bytes = [note, entry(59, 0), vec![255; 4], entry(0, 1), entry(1, 500), entry(1, 800), entry(0, 0)].concat();
    let recording = opened(&[file("r.atr", bytes)]);
    assert_eq!(recording.beats.unwrap().times_s, [0.5, 1.3]);
    assert_eq!(recording.annotations, []);
}

pub fn segmented() -> Vec<InputFile> {
    vec![
        file("m.hea", "m/4 2 100 5\nm_layout 0\nm_1 2\n~ 1\nm_2 2"),
        file("m_layout.hea", "m_layout 2 100 0\n~ 0 1/mV 8 0 0 0 0 I\n~ 0 1/mV 8 0 0 0 0 II"),
        file("m_1.hea", "m_1 1 100 2\nm_1.dat 16 1/mV 16 0 0 0 0 II"),
        file("m_1.dat", words([1, 2])),
        file("m_2.hea", "m_2 2 100 2\nm_2.dat 16 1/uV 16 0 0 0 0 II\nm_2.dat 16 2/mV 16 0 0 0 0 I"),
        file("m_2.dat", words([3000, 2, 4000, 4])),
    ]
}

#[test]
fn segments_are_matched_by_name_and_brought_to_one_unit() {
    let recording = opened(&segmented());
    assert_eq!(present(&recording.channels[0]), [None, None, None, Some(1.0), Some(2.0)]);
    assert_eq!(present(&recording.channels[1]), [Some(1.0), Some(2.0), None, Some(3.0), Some(4.0)]);
}

#[test]
fn differences_can_be_read_from_anywhere() {
    let recording = opened(&[file("r.hea", "r 1 100 200000\nr.dat 8 1 8 0 -7"), file("r.dat", vec![1; 200_000])]);
    assert_eq!(recording.channels[0].read(SampleIndex(150_000), 2).unwrap(), [149_994.0, 149_995.0]);
    assert_eq!(recording.channels[0].read(SampleIndex(3), 1).unwrap(), [-3.0]);
}

/// 16-bit words that count up, modulo a prime, in a file that exists nowhere.
struct Ramp {
    size: u64,
    reads: Rc<Cell<usize>>,
}

impl ByteSource for Ramp {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        self.reads.set(self.reads.get() + 1);
        for (at, byte) in (offset..).zip(buffer) {
            *byte = (at / 2 % 30_011).to_le_bytes()[at as usize % 2];
        }
        Ok(())
    }
}

#[test]
fn the_channels_of_a_huge_file_share_each_read() {
    let (frames, reads) = (7 * 86_400 * 128, Rc::new(Cell::new(0)));
    let header = format!("r 256 128 {frames}\n{}", "r.dat 16 1\n".repeat(256));
    let recording =
        opened(&[file("r.hea", header), InputFile::new("r.dat", Ramp { size: frames * 512, reads: reads.clone() })]);
    reads.set(0);
    let start = frames - 10_000;
    for (index, channel) in recording.channels.iter().enumerate() {
        let expected: Vec<_> = (start..frames).map(|frame| ((frame * 256 + index as u64) % 30_011) as f64).collect();
        assert_eq!(channel.read(SampleIndex(start), 20_000).unwrap(), expected);
    }
    assert_eq!(reads.get(), 2, "5 MB take two fetches");
}
