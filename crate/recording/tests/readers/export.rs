//! What is exported reads back as it was.

use crate::support::*;
use heartbench_recording::export::{Export, Format, Sink, Work, csv_cell};
use heartbench_recording::{Annotation, BeatLabel, Beats, Channel, Error, InputFile, Recording, Result, open_beats};
use numerics::random::Random;
use numerics::{Hertz, Span};
use std::collections::BTreeMap;

fn files_of(write: impl FnOnce(Sink) -> Result<()>) -> Result<Vec<InputFile>> {
    let mut files = BTreeMap::<String, Vec<u8>>::new();
    write(&mut |name, bytes| {
        files.entry(name.into()).or_default().extend(bytes);
        Ok(())
    })?;
    Ok(files.into_iter().map(|(name, bytes)| file(&name, bytes)).collect())
}

/// The files of the format itself, by name.
pub fn exported(recording: &Recording, beats: Option<&Beats>, format: Format, span: Span) -> Result<Vec<InputFile>> {
    let work = Work { beats: beats.cloned(), ..Work::default() };
    let export = Export { recording, work: &work, span, stem: "out", progress: &|_| () };
    files_of(|sink| export.write(format, sink).map(drop))
}

pub fn exported_with_work(recording: &Recording, work: &Work, format: Format, span: Span) -> Vec<InputFile> {
    let export = Export { recording, work, span, stem: "out", progress: &|_| () };
    files_of(|sink| export.write_work(&export.write(format, sink)?, sink)).unwrap()
}

fn whole(recording: &Recording, format: Format) -> Vec<InputFile> {
    let span = Span::new(0.0, recording.duration().0);
    exported(recording, recording.beats.as_ref(), format, span).unwrap()
}

pub fn text_of(file: &InputFile) -> String {
    String::from_utf8_lossy(&file.read(0, usize::MAX).unwrap()).into()
}

fn random_recording(random: &mut Random) -> Recording {
    let rate = [128.0, 250.0, 360.0, 512.5, 977.0][random.below(5)];
    let frames = 300 + random.below(900);
    let channel = |index: usize| {
        let per_frame = if index == 0 { 1 } else { 1 + random.below(2) };
        let step = [0.005, 1.0, 5.0 / 32_768.0, 1.0 / 174.83][random.below(4)];
        let (levels, offset) = ([1, 2000, 65_000, 1 << 24][random.below(4)], [0.0, -0.5, 0.31][random.below(3)]);
        let mut samples: Vec<f64> =
            (0..frames * per_frame).map(|_| (random.below(levels) as f64 + offset * levels as f64) * step).collect();
        let gap = 1 + random.below(200);
        samples[gap..][..random.below(2) * 40].fill(f64::NAN);
        Channel::from_samples(&format!("V{}", index + 1), "mV", Hertz(rate * per_frame as f64), samples)
            .with_resolution((random.below(4) > 0).then_some(step))
    };
    Recording { channels: (0..3).map(channel).collect(), ..Default::default() }
}

#[test]
fn any_signal_comes_back_within_half_a_step() {
    let mut random = Random::new(4);
    for trial in 0..60 {
        let original = random_recording(&mut random);
        for format in [Format::Csv, Format::Edf, Format::Wfdb] {
            let copy = opened(&whole(&original, format));
            assert_eq!(names(&copy), names(&original));
            assert!(format != Format::Wfdb || copy.notes.is_empty(), "{:?}", copy.notes);
            for (copy, original) in copy.channels.iter().zip(&original.channels) {
                let context = format!("trial {trial}, {format:?}, {}", copy.name);
                assert!((copy.rate.0 / original.rate.0 - 1.0).abs() < 1e-9 && copy.unit == "mV", "{context}");
                let (found, expected) = (samples(copy), samples(original));
                let tolerance = copy.resolution.map_or(1e-6, |step| 0.501 * step);
                let agree = |(a, b): (&f64, &f64)| a.is_nan() && b.is_nan() || (a - b).abs() <= tolerance;
                assert!(found.iter().zip(&expected).all(agree), "{context}");
                assert!(found[expected.len()..].iter().all(|filler| filler.is_nan()), "{context}");
                let is_as_fine = copy.resolution.zip(original.resolution).is_none_or(|(new, old)| new < 1.001 * old);
                assert!(is_as_fine || format == Format::Edf, "{context}");
            }
        }
    }
}

fn ramp() -> Recording {
    let mut samples: Vec<f64> = (0..1000).map(|index| f64::from(index - 500) / 200.0).collect();
    samples[251] = f64::NAN;
    let channel = Channel::from_samples("=1+1, \"a\"", "mV", Hertz(250.0), samples).with_resolution(Some(0.005));
    let event = |text: &str| Annotation { time_s: 1.5, duration_s: 0.25, text: text.into() };
    Recording {
        name: "Secret.edf".into(),
        channels: vec![channel],
        annotations: vec![event("Tilt"), event("Patient: Secret")],
        comments: vec!["Secret".into()],
        ..Default::default()
    }
}

#[test]
fn a_span_starts_at_zero_and_keeps_its_values_and_gaps() {
    let span = Span::new(1.0, 2.0);
    let csv = text_of(&exported(&ramp(), None, Format::Csv, span).unwrap()[0]);
    assert!(csv.starts_with("time_s,\"'=1+1, \"\"a\"\" [mV]\"\n0,-1.25\n0.004,\n0.008,-1.24\n"), "{csv}");
    for format in [Format::Csv, Format::Edf, Format::Wfdb] {
        let files = exported(&ramp(), None, format, span).unwrap();
        assert!(files.iter().all(|file| !text_of(file).contains("Secret")));
        let copy = opened(&files);
        assert_eq!((names(&copy), copy.duration().0), (names(&ramp()), 1.0));
        assert_close(&samples(&copy.channels[0])[2..], &samples(&ramp().channels[0])[252..500], 1e-12);
        let tilt = Annotation { time_s: 0.5, duration_s: 0.25, text: "Tilt".into() };
        assert_eq!(copy.annotations.contains(&tilt), format == Format::Edf);
    }
}

#[test]
fn beats_keep_their_labels_and_holes() {
    let times_s: Vec<f64> =
        (0..40).map(|beat| f64::from(100 + 200 * beat + beat % 3 + 9000 * (beat / 20)) / 250.0).collect();
    let labels = (0..40).map(|beat| BeatLabel::ALL[if beat < 5 { beat } else { 0 }]).collect();
    let holes = vec![Span::new(times_s[19] + 1e-3, times_s[20] - 1e-3)];
    let beats = Beats { times_s, labels, labelled: true, holes };
    let series = Recording { beats: Some(beats.clone()), ..Default::default() };
    let signal = Recording {
        channels: vec![Channel::from_samples("I", "", Hertz(250.0), vec![0.0; 20_000])],
        ..Default::default()
    };
    let beside =
        |format| open_beats(&exported(&signal, Some(&beats), format, Span::new(0.0, 80.0)).unwrap()[0], &signal);
    let alone = |format| opened(&whole(&series, format)).beats;
    for copy in [alone(Format::Csv), alone(Format::Wfdb), beside(Format::BeatsCsv).ok(), beside(Format::BeatsWfdb).ok()]
    {
        let copy = copy.unwrap();
        assert_close(&copy.times_s, &beats.times_s, 1e-9);
        assert_eq!(copy.labels, beats.labels);
        assert!(matches!(copy.holes[..], [hole] if hole.start.0 > copy.times_s[19] && hole.end.0 < copy.times_s[20]));
    }
    let refused = exported(&series, None, Format::Edf, Span::new(0.0, 80.0));
    assert!(matches!(refused, Err(Error::Unwritable(message)) if message.contains("no signal")));
}

#[test]
fn a_table_comes_back_as_it_was() {
    let original = opened(&[file("a.csv", "id,sdnn (ms),note\na,41.25,=1+1\nb,-3,\"x, \"\"y\"\"\"\nc,7,z\n")]);
    assert_eq!(opened(&whole(&original, Format::Csv)).table, original.table);
}

#[test]
fn no_cell_runs_as_a_formula() {
    for formula in ["=1+1", "+1", "-aVR", "@A1", " =1", "\t1"] {
        assert_eq!(csv_cell(formula), format!("\"'{formula}\""));
    }
    assert_eq!(["a b", "a;b", "a\nb"].map(csv_cell), ["a b", "\"a;b\"", "\"a\nb\""]);
}

#[test]
fn long_names_stay_distinct_in_edf() {
    let channel = |name| Channel::from_samples(name, "mV", Hertz(4.0), vec![0.0, 1.0, 2.0, 3.0]);
    let channels = ["Abdominal lead number 1", "Abdominal lead number 2", "Maternal chest lead"].map(channel).into();
    let copy = opened(&whole(&Recording { channels, ..Default::default() }, Format::Edf));
    assert_eq!(names(&copy), ["Abdominal lea #1", "Abdominal lea #2", "Maternal chest l"]);
}
