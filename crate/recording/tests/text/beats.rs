use crate::*;
use heartbench_recording::{BeatLabel, Beats, Kind, open_beats};
use numerics::Hertz;

pub fn assert_intervals(recording: &Recording, expected_ms: &[f64], context: &str) {
    let found = recording.beats.as_ref().expect(context).intervals_ms();
    assert_eq!((recording.kind, found.len()), (Kind::Rr, expected_ms.len()), "{context}");
    assert!(found.iter().zip(expected_ms).all(|(a, b)| (a - b).abs() < 1e-3), "{context}");
}

#[test]
fn every_unit_gives_the_same_intervals() {
    let rr = intervals_ms();
    let times = Beats::from_intervals(&rr).times_s;
    let count = rr.len();
    let ms = |row: usize| (1e3 * times[row]).round();
    for (text, unit) in [
        (lines("", count, |row| rr[row].to_string()), "ms"),
        (lines("", count, |row| (rr[row] / 1e3).to_string()), "s"),
        (lines("", count, |row| format!("{:.3}", rr[row] / 1e3).replace('.', ",")), "s"),
        (lines("", count, |row| (6e4 / rr[row]).to_string()), "bpm"),
        (lines("[HEADER]\nNOTES=x\n[POINTS]\n[CUSTOM1]\n", count, |row| rr[row].to_string()), "ms"),
        (lines("time,rr\n", count, |row| format!("{:.3} s,{} ms", times[row + 1], rr[row])), "ms"),
        (lines("2024-05-01 08:00:00\n", count, |row| rr[row].to_string()), "ms"),
        (lines("STARTTIME=09.03.2015 08:00.00\n", count, |row| rr[row].to_string()), "ms"),
        (lines("HR\n", count, |row| (6e4 / rr[row]).to_string()), "bpm"),
        (lines("RR interval (ms)\n", count, |row| rr[row].to_string()), "ms"),
        (lines("", count, |row| format!("{},{}", row + 1, rr[row])), "ms"),
        (lines("beat,rr\n", count, |row| format!("{},{}", row + 1, rr[row])), "ms"),
        (lines("", count, |row| format!("{:.3} {}", times[row + 1], rr[row])), "ms"),
        (lines("time,ibi\n", count, |row| format!("{:.3},{}", times[row], rr[row] / 1e3)), "s"),
        (lines("", count + 1, |row| format!("{:.3}", times[row])), "s"),
        (lines("", count + 1, |row| ms(row).to_string()), "ms"),
        (lines("# fs: 2000 Hz\nr_peak\n", count + 1, |row| (2.0 * ms(row)).to_string()), "samples"),
        (
            lines("", count + 1, |row| {
                format!("2024-05-01 08:{:02}:{:06.3}", ms(row) as u64 / 60_000, ms(row) % 6e4 / 1e3)
            }),
            "s",
        ),
        (rr.iter().map(f64::to_string).collect::<Vec<_>>().join(", "), "ms"),
    ] {
        let recording = read(&text);
        assert_intervals(&recording, &rr, &text[..50]);
        assert_eq!(recording.beat_unit.as_deref(), Some(unit), "{}", &text[..50]);
        assert!(has_note(&recording, "mean heart rate 63 bpm") && recording.beats.unwrap().holes.is_empty());
    }
}

#[test]
fn an_unclear_unit_is_asked_for_and_can_be_given() {
    let rr = intervals_ms();
    let times = Beats::from_intervals(&rr).times_s;
    let sample_numbers = lines("", times.len(), |row| (360.0 * times[row]).round().to_string());
    assert_eq!(asked_option(&sample_numbers), "unit");
    assert_eq!(asked_option(format!("sample\n{sample_numbers}")), "rate");
    let recording = read_with(&sample_numbers, &ReadOptions { rate: Some(Hertz(360.0)), ..Default::default() });
    assert!((recording.unwrap().duration().0 - times[300]).abs() < 0.002);

    let mouse: Vec<f64> = rr.iter().map(|interval| interval / 6.0).collect();
    let text = lines("", mouse.len(), |row| mouse[row].to_string());
    assert_eq!(asked_option(&text), "unit");
    assert_intervals(
        &read_with(&text, &ReadOptions { unit: Some("ms".into()), ..Default::default() }).unwrap(),
        &mouse,
        "",
    );
    assert_eq!(asked_option(lines("RR (s)\n", rr.len(), |row| rr[row].to_string())), "unit");
}

#[test]
fn marks_that_are_no_beats_never_count() {
    let text =
        "time,label\n0.05,+\n0.2,N\n1.0,N\n1.3,~\n1.5,V\n1.9,\"\n2.6,N\n2.7,(AFIB\n3.4,A\n3.6,\"\n3.9,noise\n4.2,/\n";
    for text in [text.to_owned(), text.to_lowercase(), text.replace(',', " ")] {
        let recording = read(&text);
        let beats = recording.beats.unwrap();
        assert_eq!(beats.times_s, [0.2, 1.0, 1.5, 2.6, 3.4, 4.2], "{text}");
        assert_eq!(beats.labels.iter().map(|label| label.letter()).collect::<String>(), "NNVNSP");
        assert_eq!(recording.annotations.len(), 6);
    }
    let beats = read("800,N\n500,V\n300,+\n800,N\n790,N\n").beats.unwrap();
    assert_eq!((beats.intervals_ms(), beats.labels[2]), (vec![800.0, 500.0, 1100.0, 790.0], BeatLabel::Ventricular));
}

#[test]
fn missing_intervals_leave_holes_and_keep_true_times() {
    let rr = intervals_ms();
    let times = Beats::from_intervals(&rr).times_s;
    let kept = |row: usize| {
        if (100..103).contains(&row) { String::new() } else { format!("{:.3},{}", times[row + 1], rr[row]) }
    };
    let beats = read(lines("time,rr\n", rr.len(), kept)).beats.unwrap();
    assert!((beats.times_s[beats.len() - 1] - times[300]).abs() < 1e-6);
    assert!(matches!(beats.holes[..], [hole] if hole.start.0 > times[100] && hole.end.0 < times[103]));

    let beats = read("800\n810\nNaN\n790\n805\n").beats.unwrap();
    assert!(matches!(beats.holes[..], [hole] if hole.start.0 > beats.times_s[2] && hole.end.0 < beats.times_s[3]));
}

#[test]
fn a_list_beside_a_signal_counts_that_signals_samples() {
    let signal = read(lines("# 250 Hz\n", 2000, |row| ecg(row).to_string()));
    let expected: Vec<f64> = (0..10).map(|beat| f64::from(50 + 200 * beat) / 250.0).collect();
    for scale in [250.0, 1000.0, 1.0] {
        let list = lines("", 10, |beat| (((expected[beat] * scale) * 1e3).round() / 1e3).to_string());
        assert_eq!(open_beats(&file("beats.txt", list), &signal).unwrap().times_s, expected, "{scale}");
    }
}

#[test]
fn intervals_that_only_lengthen_are_no_beat_times() {
    let rr: Vec<f64> = (0..100).map(|beat| f64::from(700 + 2 * beat)).collect();
    for scale in [1.0, 1e3] {
        assert_intervals(&read(lines("", rr.len(), |row| (rr[row] / scale).to_string())), &rr, "ramp");
    }
}
