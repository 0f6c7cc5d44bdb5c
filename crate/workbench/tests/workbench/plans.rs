//! Where a parameter gets its value, and that a shared setting reaches all that uses its product.

use crate::support::{change, run_workflow, settings};
use analysis::Work;
use heartbench_workbench::viewer::{activations, ctg_overlay};
use heartbench_workbench::{Plan, Workspace, examples};
use numerics::Hertz;
use recording::{Channel, Kind, Profile, Recording};
use serde_json::{Value, json};
use std::f64::consts::PI;

fn work(workflow: &str, protocol: Value) -> Work {
    Work { workflow: Some(workflow.into()), protocol: serde_json::from_value(protocol).unwrap(), ..Work::default() }
}

fn setting(work: &Work, id: &str, given: Value, method: &str, name: &str) -> Value {
    let plan = Plan::new(work, Some(id), &settings(given)).unwrap();
    let job = plan.jobs.iter().find(|job| job.method.id == method).unwrap();
    job.effective.get(name).cloned().unwrap_or_default()
}

fn sharing(example: &examples::Example, shared: Value) -> Workspace {
    let mut workspace = Workspace::new(example.recording().unwrap());
    change(&mut workspace, |work| work.settings = settings(shared));
    workspace
}

#[test]
fn the_caller_overrides_the_card_and_the_card_the_shared_setting() {
    let cards = json!({"hrv": [{"method": "dfa", "settings": {"artefacts": "keep"}}]});
    let work = work("hrv", json!({"settings": {"intervals.artefacts": "correct"}, "cards": cards}));
    let artefacts = |given, method| setting(&work, "hrv", given, method, "artefacts");
    assert_eq!(artefacts(json!({}), "poincare"), "correct");
    assert_eq!(artefacts(json!({}), "dfa"), "keep");
    assert_eq!(artefacts(json!({"artefacts": "exclude"}), "dfa"), "exclude");
    assert_eq!(artefacts(json!({"artefacts": "exclude", "dfa.artefacts": "correct"}), "dfa"), "correct");
    assert_eq!(setting(&work, "psd-lomb", json!({}), "psd-lomb", "artefacts"), "correct");
    for typo in ["typo", "dfa.typo", "intervals.typo"] {
        assert_eq!(Plan::new(&work, Some("hrv"), &settings(json!({typo: 1}))).err().unwrap().kind(), "usage");
    }
}

#[test]
fn a_preset_holds_against_a_shared_setting_unless_it_only_matched_the_other_steps() {
    let shared = json!({"settings": {"intervals.artefacts": "correct", "contractions.criteria": "either"}});
    let fibrillation = work("atrial-fibrillation", shared.clone());
    for id in ["atrial-fibrillation", "rr-moments"] {
        assert_eq!(setting(&fibrillation, id, json!({}), "rr-moments", "artefacts"), "keep");
    }
    assert_eq!(setting(&work("ctg", shared), "ctg", json!({}), "toco-contractions", "criteria"), "either");
    assert_eq!(setting(&Work::default(), "ctg", json!({}), "toco-contractions", "criteria"), "prominence");
}

#[test]
fn the_record_of_settings_is_the_same_however_they_were_set() {
    let cards = json!({"hrv": [{"method": "psd-ar", "settings": {"order": "12", "detrend": "linear"}}]});
    let stored =
        work("hrv", json!({"settings": {"intervals.artefacts": "correct", "events.rule": "figo"}, "cards": cards}));
    let record = |work, given| Plan::new(work, Some("hrv"), &settings(given)).unwrap().record(Profile::Adult);
    let plain = Work::default();
    let expected = "artefacts=correct; order=12";
    assert_eq!(record(&stored, json!({})), expected);
    assert_eq!(record(&plain, json!({"psd-ar.order": 12, "artefacts": "CORRECT"})), expected);
    assert_eq!(record(&plain, json!({})), "");
}

#[test]
fn the_viewer_draws_the_events_and_activations_that_the_cards_count() {
    // Dips of 14 bpm, which are too shallow for FIGO's rule.
    let dip = |time_s: f64| (PI * (time_s % 300.0 - 120.0) / 70.0).clamp(0.0, PI).sin();
    let bpm: Vec<f64> = (0..7200).map(|sample| 140.0 - 14.0 * dip(f64::from(sample) / 4.0)).collect();
    let trace = Recording::of_channels(Kind::Ctg, vec![Channel::from_samples("FHR", "bpm", Hertz(4.0), bpm)]);
    let counts = ["consensus", "figo"].map(|rule| {
        let mut workspace = Workspace::new(trace.clone());
        change(&mut workspace, |work| work.settings = settings(json!({"events.rule": rule})));
        let card =
            json!(run_workflow(&workspace, "ctg", json!({})).unwrap().results["ctg-events"].findings.tables["events"]);
        let drawn = ctg_overlay(&workspace.whole()).unwrap().hearts.remove(0).events;
        assert_eq!(card["start_s"], json!(drawn.iter().map(|event| event.span.start.0).collect::<Vec<_>>()));
        card
    });
    assert_ne!(counts[0], counts[1]);

    let counts = [50, 250].map(|blanking| {
        let workspace = sharing(&examples::ATRIAL_ELECTROGRAMS, json!({"activations.blanking": blanking}));
        let plan = Plan::new(workspace.work(), Some("activation-detect"), &settings(json!({}))).unwrap();
        let card = json!(plan.run(&workspace.whole()).unwrap())["tables"]["channels"].take();
        let channel = workspace.recording.channels.iter().find(|channel| card["channel"][0] == channel.name).unwrap();
        let drawn = activations(&workspace.whole(), channel.clone()).unwrap().len();
        assert_eq!(card["activations"][0].as_f64(), Some(drawn as f64));
        drawn
    });
    assert!(counts[1] < counts[0]);
}

#[test]
fn a_method_that_runs_another_hands_it_the_shared_settings() {
    let windows = |shared, given| {
        let workspace = sharing(&examples::RR_DAY, shared);
        let plan = Plan::new(workspace.work(), Some("sliding-windows"), &settings(given)).unwrap();
        json!(plan.run(&workspace.input(None, Some(7200.0), &|_| ()).unwrap()).unwrap())["tables"].take()
    };
    let followed = windows(json!({"intervals.artefacts": "keep"}), json!({}));
    assert_eq!(followed, windows(json!({}), json!({"with": "artefacts=keep"})));
    assert_ne!(followed, windows(json!({}), json!({})));
}

#[test]
fn a_warning_of_fibrillation_gives_the_burden_of_the_episodes_card() {
    for p_waves in [true, false] {
        let workspace = sharing(&examples::PAROXYSMAL_AF, json!({"rhythm.p_waves": p_waves}));
        let results = run_workflow(&workspace, "holter", json!({})).unwrap().results;
        let burden = results["af-episodes"].findings.values["burden"].value.unwrap();
        let notes = &results["hrv-time-domain"].findings.notes;
        let warning = notes.iter().find(|note| note.contains("fibrillation")).unwrap();
        let stated: f64 = warning.split(' ').nth(1).unwrap().parse().unwrap();
        assert!((stated - burden).abs() < 0.051, "{warning} against {burden}");
    }
}
