//! The methods on a cardiotocogram, against simulated truth and on hopeless input.

use heartbench_workbench::figure::Plot;
use heartbench_workbench::{Findings, Workspace, catalogue};
use methods::ctg::{EventKind, Response};
use methods::simulate::{self, CtgSettings};
use numerics::{Hertz, SampleIndex, Seconds};
use recording::{Channel, Kind, Recording};
use serde_json::{Value, json};

fn run(id: &str, recording: Recording, settings: Value) -> Findings {
    let workspace = Workspace::new(recording);
    let input = workspace.whole();
    catalogue::find(id).unwrap().apply(&input, settings.as_object().unwrap()).unwrap().findings
}

fn of_samples(bpm: Vec<f64>, toco: Vec<f64>) -> Recording {
    let channels =
        [("FHR", bpm), ("UC", toco)].map(|(name, values)| Channel::from_samples(name, "", Hertz(4.0), values));
    Recording::of_channels(Kind::Ctg, channels.into())
}

#[test]
fn simulated_events_are_found_with_their_depth_area_and_lag() {
    // From a lower baseline the deepest decelerations pass 50 bpm, below which a rate counts as lost.
    for (seed, baseline_bpm) in [(1, 138.0), (2, 120.0), (3, 165.0)] {
        let truth = simulate::ctg(&CtgSettings { seed, baseline_bpm, ..CtgSettings::default() }).unwrap();
        let bpm = truth.recording.channels[0].read(SampleIndex(0), truth.baseline_bpm.len()).unwrap();
        let workspace = Workspace::new(truth.recording);
        let found = heartbench_workbench::viewer::ctg_overlay(&workspace.whole()).unwrap();
        let heart = &found.hearts[0];
        let errors = heart.baseline_bpm.iter().zip(truth.baseline_bpm.iter().step_by(4)).map(|(a, b)| (a - b).abs());
        assert!(errors.fold(0.0, f64::max) < 3.0);
        let counts = [heart.events.len(), found.contractions.len(), heart.losses.len()];
        assert_eq!(counts, [truth.events.len(), truth.contractions.len(), truth.faults.len()]);
        for (event, known) in heart.events.iter().zip(&truth.events) {
            assert!(event.kind == known.kind && known.span.contains(Seconds(event.peak_s)), "{event:?}");
            // The variability rides on the arch, and is part of the trace's true extreme.
            let samples = (4.0 * known.span.start.0) as usize..(4.0 * known.span.end.0) as usize;
            let extreme = samples.map(|at| (bpm[at] - truth.baseline_bpm[at]).abs()).fold(0.0, f64::max);
            assert!((event.amplitude_bpm - extreme).abs() < 4.0, "{event:?} for {extreme}");
            let area = known.amplitude_bpm * known.span.duration().0 / 120.0;
            assert!((event.area_beats - area).abs() < 3.5, "{event:?} for {known:?}");
            if event.kind == EventKind::Deceleration {
                let lag_s = Response::of(event, &found.contractions).unwrap().lag_s;
                assert!((lag_s - known.lag_s.unwrap()).abs() < 10.0, "{lag_s} for {known:?}");
            }
        }
    }
}

#[test]
fn a_quiet_trace_has_no_events() {
    let settings = CtgSettings { deceleration_share: 0.0, acceleration_share: 0.0, ..CtgSettings::default() };
    let values = run("ctg-events", simulate::ctg(&settings).unwrap().recording, json!({})).values;
    assert_eq!([values["accelerations"].value, values["decelerations"].value], [Some(0.0); 2]);
}

#[test]
fn a_recording_played_twice_keeps_its_features() {
    let recording = simulate::ctg(&CtgSettings { drift_bpm: 0.0, ..CtgSettings::default() }).unwrap().recording;
    let [once, twice] = [1, 2].map(|times| {
        let [bpm, toco] = [0, 1].map(|at| recording.channels[at].read(SampleIndex(0), 14_400).unwrap().repeat(times));
        run("ctg-features", of_samples(bpm, toco), json!({"gestational_week": 39})).values
    });
    for (key, value) in once.iter().filter(|(key, _)| !key.ends_with("baseline_slope")) {
        let (one, two) = (value.value.unwrap(), twice[key].value.unwrap());
        assert!((one - two).abs() <= 0.05 * one.abs(), "{key}: {one} and {two}");
    }
}

#[test]
fn the_strip_has_the_paper_s_true_scale() {
    for speed in 1..=3 {
        let recording = simulate::ctg(&CtgSettings::default()).unwrap().recording;
        let figures = run("ctg-events", recording, json!({"paper_speed": speed})).figures;
        assert_eq!(figures.len(), [3, 5, 8][speed - 1] + 1);
        assert_eq!(figures[0].panels[0].x.range, Some((0.0, 1440.0 / speed as f64)));
        // 24 cm by 8 and 4 cm, at 96 pixels an inch, with the margins.
        assert!(Plot::new(figures[0].clone()).svg(500.0).contains("0 0 967 522"));
    }
}

#[test]
fn hopeless_traces_give_reasons() {
    let jumping: Vec<f64> = (0..8000).map(|n| [60.0, 200.0][n / 2 % 2]).collect();
    let gapped: Vec<f64> = (0..8000).map(|n| if n % 400 < 100 { 140.0 } else { f64::NAN }).collect();
    let traces = [vec![], vec![140.0; 240], vec![140.0; 8000], vec![0.0; 8000], vec![1e300; 8000], jumping, gapped];
    for (samples, runs) in traces.into_iter().zip([false, true, true, false, false, true, true]) {
        let workspace = Workspace::new(of_samples(samples.clone(), samples));
        let outcome = crate::support::run_workflow(&workspace, "ctg", json!({}));
        assert_eq!(outcome.is_ok(), runs);
        for result in outcome.iter().flat_map(|outcome| outcome.results.values()) {
            assert!(result.findings.values.values().all(|value| value.value.is_some() != value.reason.is_some()));
            assert!(result.findings.figures.iter().all(|one| !Plot::new(one.clone()).svg(640.0).contains("NaN")));
        }
    }
}
