//! What results on cleaned electrograms say of themselves, and how steady the organisation degree is.

use crate::support::settings;
use heartbench_workbench::{Findings, Workspace, catalogue};
use methods::egm::cancel::Canceller;
use methods::egm::organisation::{Bipole, organisation};
use numerics::random::Random;
use numerics::{Hertz, stats};
use recording::export::Format;
use recording::{Beats, Channel, Kind, Recording};
use serde_json::{Value, json};
use std::f64::consts::TAU;

const RATE: Hertz = Hertz(1000.0);

/// Twelve seconds at 160 bpm, with an atrial wave `lag_s` after each QRS on three bipoles.
fn tachycardia(lag_s: f64) -> Workspace {
    let qrs_s: Vec<f64> = (0..31).map(|beat| 0.3 + 0.375 * f64::from(beat)).collect();
    let mut random = Random::new(1);
    let channels = ["CS 1-2", "CS 3-4", "CS 5-6"].map(|name| {
        let waves = |now_s: f64| -> f64 {
            qrs_s.iter().map(|at_s| (now_s - at_s - lag_s) / 0.003).map(|x| x * (-x * x / 2.0).exp()).sum()
        };
        let samples = (0..12_000).map(|n| waves(f64::from(n) / RATE.0) + 0.005 * random.normal()).collect();
        Channel::from_samples(name, "mV", RATE, samples)
    });
    let mut workspace = Workspace::new(Recording::of_channels(Kind::Egm, channels.into()));
    crate::support::change(&mut workspace, |work| work.beats = Some(Beats::unlabelled(qrs_s)));
    workspace
}

fn run(id: &str, workspace: &Workspace, values: Value) -> Findings {
    let input = workspace.whole();
    catalogue::find(id).unwrap().apply(&input, &settings(values)).unwrap().findings
}

fn warns(found: &Findings) -> bool {
    let has_note = found.notes.iter().any(|note| note.contains("keep step with the QRS"));
    assert!(found.values.values().all(|value| value.label.ends_with("(waves erased)") == has_note));
    has_note
}

#[test]
fn every_result_on_cleaned_channels_warns_where_the_waves_fall_on_the_qrs() {
    for (lag_s, is_erased) in [(0.02, true), (-0.15, false)] {
        let mut workspace = tachycardia(lag_s);
        assert!(!warns(&run("cycle-length", &workspace, json!({}))));
        assert_eq!(warns(&run("cycle-length", &workspace, json!({"cancel": "tms"}))), is_erased);
        crate::support::change(&mut workspace, |work| work.cleaning = Some(Canceller::Mtms));
        let on_marks = ["activation-detect", "cycle-length", "wave-similarity", "organization-degree"];
        for id in
            on_marks.into_iter().chain(["dominant-frequency", "foa", "spectral-concentration", "tms", "cancel-vdr"])
        {
            assert_eq!(warns(&run(id, &workspace, json!({}))), is_erased, "{id} after {lag_s} s");
        }
        assert_eq!(warns(&run("foa", &workspace, json!({"channel": "CS 3-4 cleaned"}))), is_erased);
        assert!(!warns(&run("cycle-length", &workspace, json!({"cancel": "off"}))));
    }
}

#[test]
fn an_export_of_cleaned_channels_gives_the_same_warning() {
    for (lag_s, is_erased) in [(0.02, true), (-0.15, false)] {
        let mut workspace = tachycardia(lag_s);
        crate::support::change(&mut workspace, |work| work.cleaning = Some(Canceller::Mtms));
        let request = analysis::ExportRequest {
            format: Format::Wfdb,
            stem: "copy",
            with_work: false,
            activation_rule: Default::default(),
            settings: Default::default(),
        };
        let notes = request.write(&workspace.whole(), &mut |_, _| Ok(())).unwrap();
        assert_eq!(notes.iter().any(|note| note.contains("keep step with the QRS")), is_erased);
    }
}

/// Waves whose shapes lie evenly on a ring, which four clusters can divide in any orientation. Each bipole keeps to a
/// third of it, so the orientation decides how many words there are.
#[test]
fn one_mark_or_another_seed_hardly_moves_the_organisation_degree() {
    let times_s: Vec<f64> = (1..=200).map(|wave| 0.2 * f64::from(wave)).collect();
    let mut random = Random::new(1);
    let signals = [0.0, 1.0, 2.0].map(|third| {
        let mut signal = vec![0.0; 41_000];
        for time_s in &times_s {
            let (phase, first) = (TAU * (third + random.uniform()) / 3.0, (time_s * RATE.0).round() as usize - 30);
            for (n, sample) in signal[first..first + 60].iter_mut().enumerate() {
                *sample = (TAU * n as f64 / 30.0 + phase).sin();
            }
        }
        signal
    });
    let draws = [0, 1, 2, 3, 4, 5].map(|seed| {
        let mut fewer_s = times_s.clone();
        fewer_s.remove(30 * seed);
        let bipole = |n: usize| Bipole { signal: &signals[n], activations_s: if n == 0 { &fewer_s } else { &times_s } };
        organisation([0, 1, 2].map(bipole), RATE, seed as u64).unwrap()
    });
    let degrees = draws.each_ref().map(|draw| draw.degrees[0]);
    // A mean of 100 varies a tenth as much as one clustering does.
    assert!(stats::std_dev(&degrees) < draws[0].spreads[0] / 4.0, "{degrees:?} {:?}", draws[0].spreads);
}
