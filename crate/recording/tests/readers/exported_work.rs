//! The work that is exported with a recording comes back with it.

use crate::export::{exported, exported_with_work, text_of};
use crate::support::*;
use heartbench_recording::export::{Format, Work};
use heartbench_recording::{
    Annotation, BeatLabel, Beats, Channel, Error, InputFile, Kind, Profile, ReadOptions, Recording, Role,
};
use numerics::{Hertz, Seconds, Span};

const SIGNAL_FORMATS: [Format; 3] = [Format::Csv, Format::Edf, Format::Wfdb];
const WHOLE: Span = Span::new(0.0, 60.0);
/// It starts between two samples, the later of which is at 10.008 s.
const PART: Span = Span::new(10.005, 50.0);
const PART_ORIGIN_S: f64 = 10.008;
const HOLE: Span = Span::new(20.2, 24.7);
const ARTEFACT_S: f64 = 30.4;
/// Five seconds before midnight.
const CLOCK_S: f64 = 86_395.0;

/// They lie between samples, and the last one well before the end.
fn beats() -> Beats {
    let times_s = (1..45).map(|beat| f64::from(beat) + 0.001_234 * f64::from(beat % 7));
    let times_s: Vec<f64> = times_s.filter(|&time_s| !HOLE.contains(Seconds(time_s))).collect();
    let labels = (0..times_s.len()).map(|beat| BeatLabel::ALL[beat % 5]).collect();
    Beats { times_s, labels, labelled: true, holes: vec![HOLE] }
}

fn signal() -> Recording {
    let samples = (0..15_000).map(|index| f64::from(index % 250) / 200.0).collect();
    let channel = Channel::from_samples("A name too long for EDF", "mV", Hertz(250.0), samples);
    Recording {
        channels: vec![channel.with_role(Role::Ecg)],
        annotations: vec![Annotation { time_s: ARTEFACT_S, duration_s: 0.0, text: "Artefact".into() }],
        start_clock: Some(Seconds(CLOCK_S)),
        ..Default::default()
    }
}

fn work_in(span: Span) -> Work {
    let details = Some(serde_json::json!({ "any": [1, 2] }));
    Work { beats: Some(beats().within(span)), labelled_by_timing: true, details, ..Work::default() }
}

fn without(files: &[InputFile], ending: &str) -> Vec<InputFile> {
    files.iter().filter(|file| !file.name().ends_with(ending)).cloned().collect()
}

#[track_caller]
fn assert_holds_the_part(copy: &Recording) {
    let (found, expected) = (copy.beats.as_ref().unwrap(), beats().within(PART));
    let shifted = |times_s: &[f64]| times_s.iter().map(|time_s| time_s - PART_ORIGIN_S).collect::<Vec<_>>();
    assert_close(&found.times_s, &shifted(&expected.times_s), 1e-9);
    assert_eq!((&found.labels, found.labelled), (&expected.labels, true));
    let holes: Vec<f64> = found.holes.iter().flat_map(|hole| [hole.start.0, hole.end.0]).collect();
    assert_close(&holes, &shifted(&[HOLE.start.0, HOLE.end.0]), 1e-9);
    let artefacts = copy.annotations.iter().filter(|event| event.text == "Artefact");
    assert_close(&artefacts.map(|event| event.time_s).collect::<Vec<_>>(), &shifted(&[ARTEFACT_S]), 1e-9);
    let clock_s = CLOCK_S + PART_ORIGIN_S - 86_400.0;
    assert_close(&[copy.start_clock.unwrap().0, copy.duration().0], &[clock_s, PART.end.0 - PART_ORIGIN_S], 1e-9);
    assert!(copy.carried.labelled_by_timing);
}

#[test]
fn a_signal_comes_back_with_its_beats_on_one_time_axis() {
    for format in SIGNAL_FORMATS {
        let copy = opened(&exported_with_work(&signal(), &work_in(PART), format, PART));
        assert_holds_the_part(&copy);
        assert_eq!((names(&copy), copy.kind), (names(&signal()), Kind::Ecg));
        assert_close(&samples(&copy.channels[0])[..2], &[2.0 / 200.0, 3.0 / 200.0], 1e-9);
        assert_eq!(copy.carried.details, work_in(PART).details);
        assert_noted(&copy, "-work are used, with their edits");
    }
}

#[test]
fn beats_alone_keep_their_gaps_clock_length_and_resolution() {
    let series = Recording { channels: Vec::new(), beats: Some(beats()), frame_rate: Some(Hertz(250.0)), ..signal() };
    let foetal = Recording { profile: Profile::Foetus, ..signal() };
    for (recording, format) in
        [(&series, Format::Csv), (&series, Format::Wfdb), (&foetal, Format::BeatsCsv), (&foetal, Format::BeatsWfdb)]
    {
        let copy = opened(&exported_with_work(recording, &work_in(PART), format, PART));
        assert_holds_the_part(&copy);
        assert_eq!((copy.kind, copy.profile), (Kind::Rr, recording.profile));
    }
}

#[test]
fn a_list_of_beats_keeps_its_artefact_marks_without_a_work_file() {
    let copy = opened(&exported(&signal(), Some(&beats()), Format::BeatsCsv, WHOLE).unwrap());
    assert_eq!(copy.annotations, signal().annotations);
    assert_close(&copy.beats.unwrap().times_s, &beats().times_s, 1e-9);
}

#[test]
fn beats_on_samples_are_counted_in_samples() {
    let on_samples = Beats::unlabelled(vec![1.004, 2.0]);
    for (beats, resolution) in [(on_samples, "resolution: 250"), (beats(), "resolution: 1000000")] {
        assert!(text_of(&exported(&signal(), Some(&beats), Format::BeatsWfdb, WHOLE).unwrap()[0]).contains(resolution));
    }
}

#[test]
fn only_our_own_annotations_of_the_same_span_replace_detection() {
    let files = exported_with_work(&signal(), &work_in(PART), Format::Wfdb, PART);
    let with_annotations = without(&files, "-work");
    assert_holds_the_part(&opened(&with_annotations));

    let bare = without(&with_annotations, ".beats");
    let of_the_whole = exported(&signal(), Some(&beats()), Format::BeatsWfdb, WHOLE).unwrap().remove(0);
    for other in [file("out.atr", [100, 4, 200, 4, 0, 0]), of_the_whole] {
        let copy = opened(&[bare.clone(), vec![other]].concat());
        assert!(copy.beats.is_none());
        assert_noted(&copy, "(out.atr); their beats count only if you choose one as the beats file");
    }
}

#[test]
fn work_that_does_not_fit_is_left_with_a_note() {
    let files = exported_with_work(&signal(), &work_in(WHOLE), Format::Csv, WHOLE);
    let [csv, work] = [0, 1].map(|position| text_of(&files[position]));
    let other_rate = ReadOptions { rate: Some(Hertz(500.0)), ..Default::default() };
    for (csv, work, options, cause) in [
        (csv.replacen("0.005", "0.006", 1), work.clone(), ReadOptions::default(), "has changed since"),
        (csv.clone(), work[..200].into(), ReadOptions::default(), "is damaged"),
        (csv.clone(), work.replace("\"N\",", ""), ReadOptions::default(), "impossible values"),
        (csv.clone(), work.replace("\"format\":1", "\"format\":2"), ReadOptions::default(), "newer release"),
        (csv.clone(), work.clone(), other_rate, "read otherwise"),
    ] {
        let copy = open_with(&[file("out.csv", csv), file("out.csv-work", work)], &options).unwrap();
        assert!(copy.beats.is_none());
        assert_noted(&copy, cause);
    }
    assert!(matches!(refusal(&files[1..]), Error::Incomplete(message) if message.ends_with("add out.csv.")));
}

#[test]
fn a_signal_without_beats_keeps_its_roles_and_its_lack_of_a_clock() {
    let channel = Channel::from_samples("Channel A", "", Hertz(4.0), vec![140.0; 240]).with_role(Role::HeartRate);
    let ctg = Recording { kind: Kind::Ctg, profile: Profile::Foetus, channels: vec![channel], ..Default::default() };
    for format in SIGNAL_FORMATS {
        let copy = opened(&exported_with_work(&ctg, &Work::default(), format, WHOLE));
        assert_eq!((copy.kind, copy.channels[0].role, copy.start_clock), (Kind::Ctg, Role::HeartRate, None));
        assert!(copy.beats.is_none());
    }
}
