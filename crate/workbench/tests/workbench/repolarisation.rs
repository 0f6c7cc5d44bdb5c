//! The V-index, from simulated signals to its result.

use heartbench_workbench::{Findings, Result, Workspace, catalogue};
use methods::simulate::{self, Dispersion, EcgSettings};
use numerics::{Hertz, Seconds};
use serde_json::json;

fn v_index(leads: usize, seconds: f64, spread_ms: f64, settings: serde_json::Value) -> Result<Findings> {
    let heart = simulate::ecg(&EcgSettings {
        leads,
        duration: Seconds(seconds),
        rate: Hertz(250.0),
        respiratory_ms: 8.0,
        baroreflex_ms: 8.0,
        fractal_ms: 8.0,
        muscle_noise_mv: 0.002,
        dispersion: Some(Dispersion { spread_ms, jitter_ms: 2.0 }),
        ..EcgSettings::default()
    });
    let workspace = Workspace::new(heart.unwrap().recording);
    let input = workspace.whole();
    Ok(catalogue::find("v-index")?.apply(&input, settings.as_object().unwrap())?.findings)
}

#[test]
fn the_index_follows_the_simulated_dispersion_inside_its_interval() {
    let found = [10.0, 20.0, 35.0].map(|spread_ms| {
        let values = v_index(12, 120.0, spread_ms, json!({})).unwrap().values;
        let [low, index, high] = ["v_index_low", "v_index", "v_index_high"].map(|key| values[key].value.unwrap());
        assert!(low < index && index < high && high - low < 0.3 * index, "{low} {index} {high}");
        index
    });
    assert!(found.is_sorted() && (found[1] / 20.0 - 1.0).abs() < 0.15, "{found:?}");
}

#[test]
fn windows_are_measured_apart_and_averaged() {
    let found = v_index(3, 120.0, 20.0, json!({"window": 60, "rule": "narrowest-band", "fewest_beats": 40})).unwrap();
    let windows = json!(found.tables["windows"]);
    assert_eq!((&windows["start_s"], &windows["beats"]), (&json!([0.0, 60.0]), &json!([40.0, 40.0])));
    let [first, second] = [0, 1].map(|window| windows["v_index_ms"][window].as_f64().unwrap());
    assert!((found.values["v_index"].value.unwrap() - (first + second) / 2.0).abs() < 1e-9);
}

#[test]
fn a_short_or_two_lead_record_says_what_it_lacks() {
    let reason = |leads, seconds| v_index(leads, seconds, 20.0, json!({})).unwrap_err().to_string();
    assert_eq!(reason(2, 10.0), "Needs 3 usable leads; this selection has 2.");
    assert!(reason(12, 10.0).starts_with("Needs 64 stable beats in a window; this selection has "));
}
