use crate::support::*;
use heartbench_recording::{Annotation, Error, Kind, ReadOptions, open_beats};
use numerics::{Hertz, Seconds};

const TRACK_BYTES: usize = 60;

/// Records of 0.5 s that begin at `onsets_s`, with an ECG that counts up by 0.1 uV at 8 Hz and a signal at 2 Hz.
pub fn edf(family: &str, variant: &str, onsets_s: &[f64]) -> Vec<u8> {
    let width = if family == "BDF" { 3 } else { 2 };
    let mut text = format!(
        "{:8}{:80}{:80}02.03.0410.00.00{:<8}{:44}{:<8}{:<8}{:<4}",
        "0",
        "P123 F 02-MAY-1951 Secret_Name",
        "",
        1024,
        format!("{family}{variant}"),
        onsets_s.len(),
        0.5,
        3
    );
    let (label, track) = (format!("{family} Annotations"), (TRACK_BYTES / width).to_string());
    for (width, values) in [
        (16, ["ECG", "Resp", &label]),
        (80, [""; 3]),
        (8, ["uV", "", ""]),
        (8, ["-100", "10", "-1"]),
        (8, ["100", "-10", "1"]),
        (8, ["-1000", "-10", "-32768"]),
        (8, ["1000", "10", "32767"]),
        (80, [""; 3]),
        (8, ["4", "1", &track]),
        (32, [""; 3]),
    ] {
        text.extend(values.map(|value| format!("{value:width$}")));
    }
    let mut bytes = text.into_bytes();
    if family == "BDF" {
        bytes[..8].copy_from_slice(b"\xffBIOSEMI");
    }
    for (record, onset_s) in (0..).zip(onsets_s) {
        for value in (4 * record - 2..4 * record + 2).chain([record]) {
            bytes.extend(&i32::to_le_bytes(value)[..width]);
        }
        let mut track = format!("+{onset_s}\x14\x14\0+{}\x14QRS\x14\0", onset_s + 0.25).into_bytes();
        if record == 1 {
            track.extend("+1.25\x152\x14Tilt 60°\x14\0".bytes());
        }
        track.resize(TRACK_BYTES, 0);
        bytes.extend(track);
    }
    bytes
}

fn clean() -> Vec<u8> {
    edf("EDF", "+C", &[0.25, 0.75, 1.25])
}

fn ramp(length: i32) -> Vec<f64> {
    (0..length).map(|index| f64::from(index - 2) / 10.0).collect()
}

fn with_field(offset: usize, text: &[u8]) -> Vec<u8> {
    let mut bytes = clean();
    bytes[offset..][..8].fill(b' ');
    bytes[offset..][..text.len()].copy_from_slice(text);
    bytes
}

#[test]
fn edf_and_bdf_give_mixed_rates_and_annotations() {
    for family in ["EDF", "BDF"] {
        let input = file("renamed.bin", edf(family, "+C", &[0.25, 0.75, 1.25]));
        let recording = opened(std::slice::from_ref(&input));
        assert_eq!(
            (recording.format.as_str(), names(&recording)),
            (format!("{family}+C").as_str(), vec!["ECG", "Resp"])
        );
        assert_eq!((recording.channels[0].rate, recording.channels[1].rate), (Hertz(8.0), Hertz(2.0)));
        assert_eq!(samples(&recording.channels[0]), ramp(12));
        assert_eq!(samples(&recording.channels[1]), [0.0, -1.0, -2.0]);
        assert_eq!(recording.start_clock, Some(Seconds(36_000.25)));
        assert_eq!(events(&recording), [(0.25, "QRS"), (0.75, "QRS"), (1.0, "Tilt 60°"), (1.25, "QRS")]);
        assert_eq!(recording.annotations[2], Annotation { time_s: 1.0, duration_s: 2.0, text: "Tilt 60°".into() });
        assert!(recording.notes.is_empty() && recording.comments.is_empty() && recording.beats.is_none());
        assert_eq!(open_beats(&input, &recording).unwrap().times_s, [0.25, 0.75, 1.25]);
    }
}

#[test]
fn marks_named_like_beats_stay_annotations_unless_they_follow_like_beats() {
    let every = |step_s: f64| {
        let onsets_s: Vec<f64> = (0..12).map(|record| step_s * f64::from(record)).collect();
        opened(&[file("a.edf", edf("EDF", "+D", &onsets_s))])
    };
    assert_eq!(every(30.0).annotations.len(), 13);
    assert_eq!(events(&every(0.5)), [(1.25, "Tilt 60°")]);
    assert_noted(&every(0.5), "12 annotations mark beats");
}

#[test]
fn pauses_are_gaps() {
    let recording = opened(&[file("a.edf", edf("EDF", "+D", &[0.0, 0.5, 2.0, 2.5, 3.0, 4.0]))]);
    let values = [Some(0), Some(1), None, None, Some(2), Some(3), Some(4), None, Some(5)];
    assert_eq!(present(&recording.channels[1]), values.map(|value| value.map(|value| -f64::from(value))));
    assert_eq!(present(&recording.channels[0])[15..17], [None, Some(0.6)]);
    assert_noted(&recording, "pauses (2)");
}

#[test]
fn each_bad_field_is_named_and_the_rest_is_read() {
    let cut_off = clean()[..clean().len() - 9].to_vec();
    for (bytes, note, length) in [
        (with_field(236, b"-1"), "number of data records", 12),
        (with_field(184, b"256"), "number of bytes in header", 12),
        (with_field(176, b"25.61.00"), "start time", 12),
        (with_field(256 + 3 * 96, b"\xb5V"), "physical dimension", 12),
        (with_field(256 + 3 * 96, "µV".as_bytes()), "physical dimension", 12),
        (with_field(256 + 3 * 112 + 8, b"10"), "physical minimum", 12),
        (with_field(256 + 3 * 128 + 8, b"x"), "digital minimum", 12),
        ([clean(), vec![7; 5]].concat(), "5 trailing bytes", 12),
        (cut_off, "cut short", 8),
    ] {
        let recording = opened(&[file("a.edf", bytes)]);
        assert_noted(&recording, note);
        assert_eq!((samples(&recording.channels[0]), recording.channels[0].unit.as_str()), (ramp(length), "uV"));
    }
}

#[test]
fn a_missing_record_duration_asks_for_the_rate() {
    let files = [file("a.edf", with_field(244, b"0"))];
    assert!(matches!(refusal(&files), Error::Ambiguous { option: "rate", .. }));
    let recording = open_with(&files, &ReadOptions { rate: Some(Hertz(360.0)), ..Default::default() }).unwrap();
    assert_eq!((recording.channels[0].rate, recording.channels[1].rate), (Hertz(360.0), Hertz(90.0)));
}

#[test]
fn the_beat_marks_of_adfecgdb_agree_between_edf_and_wfdb() {
    let Some(files) = shared("adfecgdb").map(|folder| files_under(&folder)) else { return };
    let recording = open_named(&files, "r04.edf");
    let [inside, beside] = ["r04.edf", "r04.edf.qrs"].map(|name| open_beats(named(&files, name), &recording).unwrap());
    assert_eq!((recording.kind, beside.len()), (Kind::FetalEcg, 632));
    assert_close(&inside.times_s, &beside.times_s, 0.0011);
}
