//! The atrial fibrillation workflow, from simulated signals to its results.

use analysis::Edit;
use heartbench_workbench::{Findings, Plan, Settings, WorkflowResult, Workspace, catalogue};
use methods::beats::{Reason, Unusable};
use methods::simulate::{self, EcgSettings, Fibrillation};
use numerics::{Hertz, Seconds, Span};
use recording::Recording;
use serde_json::json;

fn recording(leads: usize, seconds: f64, rate: f64, fibrillation: Fibrillation) -> Recording {
    let (duration, rate, fibrillation) = (Seconds(seconds), Hertz(rate), Some(fibrillation));
    simulate::ecg(&EcgSettings { leads, duration, rate, fibrillation, ..EcgSettings::default() }).unwrap().recording
}

fn workflow(workspace: &Workspace, settings: serde_json::Value) -> WorkflowResult {
    crate::support::run_workflow(workspace, "atrial-fibrillation", settings).unwrap()
}

fn run(workspace: &Workspace, id: &str, from_s: f64, until_s: f64) -> Findings {
    let input = workspace.input(Some(from_s), Some(until_s), &|_| ()).unwrap();
    catalogue::find(id).unwrap().apply(&input, &Settings::new()).unwrap().findings
}

fn value(result: &WorkflowResult, method: &str, key: &str) -> f64 {
    result.results[method].findings.values[key].value.unwrap()
}

#[test]
fn simulated_amplitude_and_rate_are_recovered_within_a_tenth() {
    for (rate, frequency, amplitude_mv, ventricular_rate_bpm) in
        [(128.0, 4.5, 0.2, 65.0), (500.0, 6.0, 0.12, 80.0), (1000.0, 8.5, 0.05, 95.0)]
    {
        let waves =
            Fibrillation { frequency: Hertz(frequency), amplitude_mv, ventricular_rate_bpm, ..Fibrillation::default() };
        let result = workflow(&Workspace::new(recording(3, 60.0, rate, waves)), json!({}));
        for (method, key, truth) in [
            ("af-episodes", "burden", 100.0),
            ("fwave-frequency", "frequency", frequency),
            ("af-cycle-length", "cycle_length", 1e3 / frequency),
            ("fwave-envelope-amplitude", "amplitude", amplitude_mv),
            ("fwave-envelope-amplitude", "wave_height", amplitude_mv),
            ("rr-moments", "mean_rr", 6e4 / ventricular_rate_bpm),
        ] {
            let found = value(&result, method, key);
            assert!((found / truth - 1.0).abs() < 0.1, "{key} is {found} for {truth} at {rate} Hz");
        }
    }
}

#[test]
fn more_sources_make_the_pattern_more_variable() {
    let [one, six] = [1, 6].map(|rank| {
        workflow(
            &Workspace::new(recording(
                12,
                30.0,
                250.0,
                Fibrillation { rank, amplitude_mv: 0.3, ..Fibrillation::default() },
            )),
            json!({}),
        )
    });
    assert!(one.results.values().all(|result| result.error.is_none()));
    assert!(
        value(&one, "fwave-pca-amplitude", "explained") > 95.0
            && value(&six, "fwave-pca-amplitude", "explained") < 75.0
    );
    assert!(value(&six, "stv-pca", "mean_nmse") > 2.0 * value(&one, "stv-pca", "mean_nmse"));
}

#[test]
fn a_lead_whose_noise_drowns_only_the_small_waves_is_left_out() {
    let mut spoiled = recording(12, 20.0, 250.0, Fibrillation::default());
    let mut samples = spoiled.channels[6].read(numerics::SampleIndex(0), 5000).unwrap();
    let noise = numerics::random::Random::new(1).normals(5000);
    samples.iter_mut().zip(noise).for_each(|(value, noise)| *value += 0.1 * noise);
    spoiled.channels[6] = recording::Channel::from_samples("V1", "mV", numerics::Hertz(250.0), samples);
    let notes = run(&Workspace::new(spoiled), "fwave-rms", 0.0, 20.0).notes;
    assert_eq!(notes[..2], ["Lead V1 is noisy and was left out.", "The lead is II, for want of a usable V1."]);
}

#[test]
fn lost_leads_are_named_and_a_single_lead_says_what_it_lacks() {
    let mut spoiled = recording(12, 20.0, 250.0, Fibrillation::default());
    for (lead, reason) in [(1, Reason::Noisy), (6, Reason::Flat)] {
        let fault = Unusable { span: Span::new(0.0, 20.0), reason };
        spoiled.channels[lead] = simulate::with_faults(&spoiled.channels[lead], &[fault], 1).unwrap();
    }
    spoiled.channels.pop();
    let found = run(&Workspace::new(spoiled), "stv-pca", 0.0, 20.0);
    assert_eq!(
        found.notes[..3],
        ["Lead V6 was not recorded.", "Lead II is noisy and was left out.", "Lead V1 is flat and was left out."]
    );
    assert_eq!(json!(found.tables["leads"])["lead"], json!(["I", "III", "V2", "V3", "V4", "V5"]));

    let result = workflow(&Workspace::new(recording(1, 20.0, 250.0, Fibrillation::default())), json!({}));
    assert_eq!(
        result.results["stv-pca"].error.as_deref(),
        Some("Needs 2 usable leads for a rank of 1; this selection has 1.")
    );
    assert!((value(&result, "fwave-frequency", "frequency") - 6.0).abs() < 0.3);
}

#[test]
fn waves_are_measured_in_the_episode_and_variability_cards_warn_of_it() {
    let episodes = vec![Span::new(60.0, 120.0)];
    let mut workspace =
        Workspace::new(recording(2, 150.0, 250.0, Fibrillation { episodes, ..Fibrillation::default() }));
    let warns =
        |until_s| run(&workspace, "poincare", 0.0, until_s).notes.iter().any(|note| note.contains("fibrillation"));
    assert_eq!([warns(55.0), warns(150.0)], [false, true]);
    let intervals = |workspace: &Workspace| {
        let starts = json!(run(workspace, "aa-tq-extract", 0.0, 150.0).tables["intervals"])["start_s"].clone();
        serde_json::from_value::<Vec<f64>>(starts).unwrap()
    };
    assert!(intervals(&workspace).iter().all(|start| (58.0..122.0).contains(start)));
    assert!(intervals(&workspace).iter().any(|start| (80.0..90.0).contains(start)));
    workspace.set_edits(vec![Edit::Exclude { start_s: 80.0, end_s: 90.0 }]).unwrap();
    assert!(!intervals(&workspace).iter().any(|start| (80.0..90.0).contains(start)));
}

#[test]
fn the_ventricular_response_keeps_every_interval_unless_told_otherwise() {
    let of = |settings: serde_json::Value| {
        let plan = Plan::new(&Default::default(), Some("atrial-fibrillation"), settings.as_object().unwrap()).unwrap();
        plan.jobs.into_iter().find(|job| job.method.id == "hdig-stationary").unwrap().settings["artefacts"].clone()
    };
    assert_eq!([of(json!({})), of(json!({"artefacts": "exclude"}))], [json!("keep"), json!("exclude")]);
}

#[test]
fn leads_of_the_same_name_stay_apart() {
    let mut twins = recording(2, 15.0, 128.0, Fibrillation::default());
    twins.channels.iter_mut().for_each(|lead| lead.name = "ECG".into());
    let found = run(&Workspace::new(twins), "aa-qrst-cancellation", 0.0, 15.0);
    assert_eq!(found.tables["signal"].0.keys().collect::<Vec<_>>(), ["time_s", "ECG", "ECG #2"]);
}

#[test]
fn a_short_selection_is_taken_whole_and_says_how_much_of_it_fibrillates() {
    let episodes = vec![Span::new(30.0, 60.0)];
    let workspace = Workspace::new(recording(1, 60.0, 250.0, Fibrillation { episodes, ..Fibrillation::default() }));
    let found = run(&workspace, "aa-tq-extract", 0.0, 60.0);
    assert!(found.notes[0].contains("% of this selection was judged to be in fibrillation"), "{:?}", found.notes);
    assert!(json!(found.tables["intervals"])["start_s"][0].as_f64().unwrap() < 2.0);
}

/// Adds to one lead a T wave whose size changes from beat to beat, which no template removes.
fn with_varying_t_waves(lead: usize, fibrillation: Fibrillation, leads: usize) -> Workspace {
    let plain = EcgSettings { leads, duration: Seconds(20.0), rate: Hertz(250.0), ..EcgSettings::default() };
    let heart = simulate::ecg(&EcgSettings { fibrillation: Some(fibrillation), ..plain }).unwrap();
    let (mut recording, mut random) = (heart.recording, numerics::random::Random::new(1));
    let mut samples = recording.channels[lead].read(numerics::SampleIndex(0), 5000).unwrap();
    for beat_s in heart.beats.times_s {
        let size_mv = 0.2 * random.normal();
        for (n, sample) in samples.iter_mut().enumerate() {
            *sample += size_mv * (-((n as f64 / 250.0 - beat_s - 0.26) / 0.05).powi(2) / 2.0).exp();
        }
    }
    let name = recording.channels[lead].name.clone();
    recording.channels[lead] = recording::Channel::from_samples(&name, "mV", Hertz(250.0), samples);
    Workspace::new(recording)
}

#[test]
fn what_is_left_of_the_t_waves_is_passed_over_or_called_doubtful() {
    let small = Fibrillation { amplitude_mv: 0.03, ..Fibrillation::default() };
    let found = run(&with_varying_t_waves(0, small.clone(), 2), "fwave-frequency", 0.0, 20.0);
    assert!((found.values["frequency"].value.unwrap() - 6.0).abs() < 0.3);
    assert_eq!(json!(found.tables["leads"])["clear_of_t_waves"], json!(["no", "yes"]));

    let alone = run(&with_varying_t_waves(0, small, 1), "fwave-frequency", 0.0, 20.0);
    assert!(alone.values["frequency"].label.ends_with("(doubtful)"));
    assert!(alone.notes.iter().any(|note| note.contains("T waves")));
}

#[test]
fn slow_waves_are_not_taken_for_t_waves() {
    let slow = Fibrillation { frequency: Hertz(3.6), ..Fibrillation::default() };
    let frequency =
        &run(&Workspace::new(recording(2, 30.0, 250.0, slow)), "fwave-frequency", 0.0, 30.0).values["frequency"];
    assert!((frequency.value.unwrap() - 3.6).abs() < 0.2 && !frequency.label.contains("doubtful"), "{frequency:?}");
}
