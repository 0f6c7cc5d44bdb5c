//! Abdominal recordings through the workbench.

use heartbench_workbench::examples::Example;
use heartbench_workbench::{Findings, Workflow, Workspace, catalogue};
use methods::simulate::abdomen::{AbdomenSettings, abdomen};
use numerics::{Hertz, Seconds};
use recording::{Beats, Channel, Kind, Recording};
use serde_json::{Value, json};

fn run(workspace: &Workspace, id: &str, settings: Value) -> heartbench_workbench::Result<Findings> {
    let input = workspace.whole();
    Ok(catalogue::find(id)?.apply(&input, settings.as_object().unwrap())?.findings)
}

fn value(found: &Findings, key: &str) -> f64 {
    found.values[key].value.unwrap()
}

#[test]
fn the_workflow_and_the_beat_methods_take_the_foetus_with_its_own_bands() {
    let made = abdomen(&AbdomenSettings { duration: Seconds(40.0), ..Default::default() }).unwrap();
    let mut workspace = Workspace::new(made.recording());
    let workflow = Workflow::fitting(&workspace.recording).unwrap();
    let results = crate::support::run_workflow(&workspace, workflow.id, json!({})).unwrap().results;
    assert!((value(&results["fetal-beats"].findings, "maternal_hr") - 90.0).abs() < 2.0);
    assert!((value(&results["hrv-time-domain"].findings, "mean_hr") - 150.0).abs() < 2.0);
    assert_eq!(results["psd-periodogram"].params["hf_limit"], 1.0);

    crate::support::change(&mut workspace, |work| work.beats = Some(Beats::unlabelled(made.fetal_s)));
    assert!(value(&run(&workspace, "beat-match", json!({})).unwrap(), "f1") > 99.0);
    assert!(value(&run(&workspace, "qrd-rls", json!({"coefficients": 4})).unwrap(), "reduction") > 3.0);
}

#[test]
fn an_adult_is_refused_or_found_to_have_no_foetus() {
    let adult = Example::find("twelve-leads").unwrap().recording().unwrap();
    let refusal = run(&Workspace::new(adult.clone()), "fetal-beats", json!({})).unwrap_err();
    assert!(refusal.to_string().starts_with("Needs abdominal foetal ECG"));
    let found =
        run(&Workspace::new(Recording::of_channels(Kind::FetalEcg, adult.channels)), "fetal-beats", json!({})).unwrap();
    assert!(value(&found, "beats") == 0.0 && found.notes[0].starts_with("No foetal signal"));
}

#[test]
fn useless_leads_give_no_foetal_rate() {
    let spike = (0..5000).map(|n| if n == 2000 { 1e300 } else { f64::from(n) }).collect();
    for row in [vec![], vec![1.0, 2.0], vec![3.0; 5000], vec![f64::NAN; 5000], spike] {
        let lead = |name| Channel::from_samples(name, "µV", Hertz(500.0), row.clone());
        let channels = ["AECG1", "AECG2", "Thorax"].map(lead).into();
        let workspace = Workspace::new(Recording::of_channels(Kind::FetalEcg, channels));
        for id in
            ["fetal-beats", "fecg-extract", "fecg-lowrank-bss", "fecg-snr", "swt-denoise", "wd-review", "fetal-prsa"]
        {
            let rate = run(&workspace, id, json!({})).ok().and_then(|found| found.values.get("fetal_hr")?.value);
            assert_eq!(rate, None, "{id} on {} samples from {:?}", row.len(), row.first());
        }
    }
}

#[test]
fn the_occlusions_example_gives_back_its_time_constants() {
    let workspace = Workspace::new(Example::find("occlusions").unwrap().recording().unwrap());
    let found = run(&workspace, "uco-time-constants", json!({})).unwrap();
    assert!((value(&found, "tau_stim") - 20.0).abs() < 1.0 && (value(&found, "tau_rec") - 5.0).abs() < 0.5);
    // White scatter of 5 ms has a capacity of 5 / √(πT), and the occlusions add to it.
    let [stable, whole] =
        [true, false].map(|stable| value(&run(&workspace, "fetal-prsa", json!({"stable": stable})).unwrap(), "dc"));
    assert!((stable - 1.41).abs() < 0.2 && whole > 2.0 * stable, "{stable} {whole}");
}
