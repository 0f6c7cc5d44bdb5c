//! Long recordings, and methods over parts of them.

use heartbench_workbench::{Workspace, catalogue};
use numerics::Seconds;
use recording::{Beats, Kind, Recording};
use serde_json::{Value, json};

/// From 22:00, two hours at 75 bpm and then two at 50.
fn result(id: &str, settings: Value) -> Value {
    let beats = Some(Beats::from_intervals(&[vec![800.0; 9000], vec![1200.0; 6000]].concat()));
    let start_clock = Some(Seconds(22.0 * 3600.0));
    let workspace = Workspace::new(Recording { kind: Kind::Rr, beats, start_clock, ..Recording::default() });
    let input = workspace.whole();
    serde_json::to_value(catalogue::find(id).unwrap().apply(&input, settings.as_object().unwrap()).unwrap()).unwrap()
}

#[track_caller]
fn assert_close(found: &[&Value], expected: &[f64]) {
    let agree =
        found.iter().zip(expected).all(|(found, expected)| (found.as_f64().unwrap() / expected - 1.0).abs() < 1e-3);
    assert!(agree && found.len() == expected.len(), "{found:?}");
}

fn cells(column: &Value) -> Vec<&Value> {
    column.as_array().unwrap().iter().collect()
}

#[test]
fn hours_and_nights_follow_the_clock() {
    let hours = &result("holter-trend", json!({}))["tables"]["hours"];
    assert_eq!(hours["clock"], json!(["22:00", "23:00", "00:00", "01:00"]));
    assert_close(&cells(&hours["mean_hr_bpm"]), &[75.0, 75.0, 50.0, 50.0]);
    let values = &result("day-night", json!({"day_until": 23}))["values"];
    let found = ["day_mean_hr", "night_mean_hr", "day_hours", "night_day_difference"].map(|key| &values[key]["value"]);
    assert_close(&found, &[75.0, 50.0, 1.0, 400.0]);
}

#[test]
fn any_index_runs_in_windows_and_in_named_spans() {
    let windows = result("sliding-windows", json!({"length": 3600, "step": 3600, "with": "artefacts=keep"}));
    assert_close(&cells(&windows["tables"]["windows"]["mean_rr"]), &[800.0, 800.0, 1200.0, 1200.0]);
    let table = &result("compare-spans", json!({"spans": "up=0-10:00, down=3:00:00-11400", "values": "mean_hr"}))["tables"]
        ["comparison"];
    assert_close(&[&table["up"][0], &table["down"][0]], &[75.0, 50.0]);
}
