//! The resting ECG from end to end, on simulated hearts.

use heartbench_workbench::figure::Plot;
use heartbench_workbench::{Error, Findings, Settings, Workflow, Workspace, catalogue};
use methods::simulate::{EcgSettings, SimulatedEcg, ecg};
use numerics::{Hertz, Seconds, stats};
use recording::{Channel, Recording};
use serde_json::{Value, json};

fn heart(leads: usize, duration_s: f64) -> SimulatedEcg {
    ecg(&EcgSettings { leads, duration: Seconds(duration_s), ..EcgSettings::default() }).unwrap()
}

fn run(id: &str, recording: &Recording, settings: Value) -> Result<Findings, Error> {
    let workspace = Workspace::new(recording.clone());
    let input = workspace.input(None, None, &|_| ())?;
    Ok(catalogue::find(id)?.apply(&input, settings.as_object().unwrap())?.findings)
}

fn value(found: &Findings, key: &str) -> f64 {
    found.values[key].value.unwrap_or_else(|| panic!("{:?}", found.values[key]))
}

#[test]
fn twelve_short_leads_open_as_a_resting_ecg() {
    let fitting = |leads, duration_s| Workflow::fitting(&heart(leads, duration_s).recording).unwrap().id;
    assert_eq!([fitting(12, 10.0), fitting(2, 300.0)], ["resting-ecg", "hrv"]);
}

#[test]
fn qt_follows_the_truth_on_short_and_long_records() {
    for (leads, duration_s, source) in [(12, 10.0, "median beat"), (2, 90.0, "stable beats")] {
        let heart = heart(leads, duration_s);
        let truths: Vec<f64> = heart.waves.iter().map(|beat| 1e3 * (beat.t.end_s - beat.qrs.onset_s)).collect();
        let found = run("qtc", &heart.recording, json!({})).unwrap();
        assert!(found.notes[0].contains(source));
        let (qt, rr_s) = (value(&found, "qt"), value(&found, "rr") / 1e3);
        assert!((qt - stats::mean(&truths)).abs() < 20.0, "{qt} ms");
        assert!((value(&found, "qtc_bazett") - qt / rr_s.sqrt()).abs() < 1e-9);
        let by_tangent = value(&run("qtc", &heart.recording, json!({"t_end": "tangent"})).unwrap(), "qt");
        assert!((-45.0..0.0).contains(&(by_tangent - stats::mean(&truths))), "{by_tangent} ms");
    }
}

#[test]
fn missing_limb_leads_are_derived_and_give_the_same_axis() {
    let full = heart(12, 10.0).recording;
    let mut reduced = full.clone();
    reduced.channels.retain(|lead| !["I", "aVR", "aVL", "aVF"].contains(&lead.name.as_str()));
    let [with, without] = [&full, &reduced].map(|recording| run("median-beat", recording, json!({})).unwrap());
    assert!((value(&with, "qrs_axis") - value(&without, "qrs_axis")).abs() < 2.0);
    assert!(run("ecg-sheet", &reduced, json!({})).unwrap().notes[0].ends_with("I, aVR, aVL, aVF."));
    let alone = run("median-beat", &heart(1, 10.0).recording, json!({})).unwrap();
    assert!(alone.values["qrs_axis"].reason.as_ref().unwrap().contains("two usable limb leads"));
}

#[test]
fn the_calibration_pulse_is_five_by_ten_millimetres() {
    let figure = run("ecg-sheet", &heart(12, 10.0).recording, json!({})).unwrap().figures.remove(0);
    let svg = Plot::new(figure).svg(500.0);
    let paths = svg.split("points=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    let numbers = |path: &str| path.split([' ', ',']).map(|number| number.parse().unwrap()).collect::<Vec<f64>>();
    let pulse = paths.map(numbers).find(|path| path.len() == 12).unwrap();
    let [width_mm, height_mm] = [pulse[6] - pulse[4], pulse[3] - pulse[5]].map(|pixels| pixels * 25.4 / 96.0);
    assert!((width_mm - 5.0).abs() < 0.07 && (height_mm - 10.0).abs() < 0.07, "{width_mm} by {height_mm}");
}

#[test]
fn poor_input_gives_values_or_reasons() {
    let only = |samples: Vec<f64>| Recording {
        channels: vec![Channel::from_samples("II", "", Hertz(250.0), samples)],
        ..Recording::default()
    };
    let flat = [vec![0.0; 2500], vec![f64::NAN; 2500], vec![1.0; 3]].map(only);
    for recording in flat.into_iter().chain([1.0, 2.0, 3.0].map(|duration_s| heart(12, duration_s).recording)) {
        for id in ["ecg-filter", "ecg-sheet", "waves", "median-beat", "qtc"] {
            match run(id, &recording, Settings::new().into()) {
                Ok(found) => {
                    assert!(found.figures.into_iter().all(|figure| !Plot::new(figure).svg(600.0).contains("NaN")))
                }
                Err(error) => assert_eq!(error.kind(), "unsuitable", "{id}: {error}"),
            }
        }
    }
    let unknown = run("waves", &heart(2, 5.0).recording, json!({"lead": "V9"})).unwrap_err();
    assert!(unknown.to_string().ends_with("choose one of II, V1."));
}
