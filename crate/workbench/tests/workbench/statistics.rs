//! The statistics entries on simulated studies and on awkward tables.

use crate::support::{assert_well_formed, settings};
use heartbench_workbench::examples::{ABLATION_STUDY, PERSISTENT_AF, PILOT_STUDY};
use heartbench_workbench::{Findings, Result, Workspace, catalogue};
use methods::cohort::{simulate::HAZARD_RATIO, simulate_ablation::SLOPES};
use numerics::random::Random;
use recording::{Cells, Kind, Recording, Table, TableColumn};
use serde_json::{Value, json};

fn run(workspace: &Workspace, id: &str, values: Value) -> Result<Findings> {
    let result = catalogue::find(id)?.apply(&workspace.input(None, None, &|_| ())?, &settings(values))?;
    assert_well_formed(&result);
    Ok(result.findings)
}

fn value(found: &Findings, key: &str) -> f64 {
    found.values[key].value.unwrap()
}

fn covers(found: &Findings, key: &str, truth: f64) -> bool {
    (value(found, &format!("{key}_low"))..value(found, &format!("{key}_high"))).contains(&truth)
}

fn table(rows: usize, columns: &[(&str, &dyn Fn(usize) -> f64)]) -> Workspace {
    let column = |(name, cell): &(&str, &dyn Fn(usize) -> f64)| TableColumn {
        name: name.to_string(),
        unit: String::new(),
        cells: Cells::Numbers((0..rows).map(cell).collect()),
    };
    let table = Some(Table { columns: columns.iter().map(column).collect() });
    Workspace::new(Recording { kind: Kind::Table, table, ..Recording::default() })
}

#[test]
fn the_simulated_effects_lie_in_their_intervals() {
    let pilot = Workspace::new(PILOT_STUDY.recording().unwrap());
    assert!(covers(&run(&pilot, "group-tests", json!({"features": "dc", "test": "t"})).unwrap(), "effect", -1.2));
    assert!(covers(&run(&pilot, "roc-loocv", json!({"features": "dc"})).unwrap(), "auc", 0.802));
    assert!(covers(&run(&pilot, "cohort-stats", json!({})).unwrap(), "hazard_ratio", HAZARD_RATIO));
    assert!(covers(&run(&pilot, "bland-altman", json!({})).unwrap(), "upper_limit", 2.0 + 1.96 * 3.0));
    let ablation = Workspace::new(ABLATION_STUDY.recording().unwrap());
    let lines = run(&ablation, "ablation-amplitude-regression", json!({})).unwrap();
    assert!(covers(&lines, "slope_difference", SLOPES[1] - SLOPES[0]));
}

#[test]
fn pairing_finds_what_the_spread_between_subjects_hides_and_repeats_are_flagged() {
    let noise = Random::new(1).normals(60);
    let index = |row: usize| 10.0 * noise[row / 2] + (row % 2) as f64 + 0.3 * noise[20 + row];
    let (subject, span, arm) = (|row| (row / 2) as f64, |row| (row % 2) as f64, |row| f64::from(row < 20));
    let study = table(40, &[("subject", &subject), ("span", &span), ("joined.arm", &arm), ("score", &index)]);
    let p = |values| value(&run(&study, "group-tests", values).unwrap(), "p");
    assert!(p(json!({})) < 1e-4 && p(json!({"pairing": "unpaired"})) > 0.3);
    let repeated = run(&study, "group-tests", json!({"outcome": "arm", "features": "score"})).unwrap();
    assert!(value(&repeated, "design_effect") > 1.9, "{}", value(&repeated, "design_effect"));
    assert!(repeated.notes.iter().any(|note| note.contains("too confident")));
}

#[test]
fn the_subset_of_all_leads_is_the_full_index() {
    let ecg = Workspace::new(PERSISTENT_AF.recording().unwrap());
    for (index, id, key) in [("median-amplitude", "fwave-pca-amplitude", "median_amplitude"), ("stv", "stv-pca", "stv")]
    {
        let subsets = run(&ecg, "lead-subset-indices", json!({"index": index, "length": 10})).unwrap();
        let full = value(&run(&ecg, id, json!({"length": 10})).unwrap(), key);
        assert!((value(&subsets, &format!("{key}_I+II+V1+V2+V3+V4+V5+V6")) / full - 1.0).abs() < 1e-9);
    }
}

#[test]
fn awkward_tables_get_a_result_or_a_clear_error() {
    let cells: [fn(usize) -> f64; 6] = [
        |_| 0.1,
        |row| (row % 2) as f64,
        |row| if row % 2 == 0 { f64::NAN } else { row as f64 },
        |row| (row as f64).sin() * 1.7e308,
        |row| (row as f64).sin() * 1e-300,
        |row| (row as f64).sin(),
    ];
    let groupings: [fn(usize) -> f64; 3] = [|row| (row % 2) as f64, |row| f64::from(row == 0), |row| (row % 3) as f64];
    let (mut results, two) = (0, json!({"first": "x_I", "second": "x_II"}));
    for (cell, rows) in cells.into_iter().flat_map(|cell| [0, 2, 3, 9].map(|rows| (cell, rows))) {
        for (place, group) in groupings.into_iter().enumerate() {
            let (subject, time, other) =
                (|row| (row / (place + 1)) as f64, |row| (row % 4) as f64, |row| cell(row + 1));
            let roles: [(_, &dyn Fn(usize) -> f64); 4] =
                [("group", &group), ("subject", &subject), ("joined.time", &time), ("joined.event", &groupings[0])];
            let study = table(rows, &[&roles[..], &[("x_I", &cell), ("x_II", &other)]].concat());
            let plain =
                ["cohort-stats", "roc-loocv", "feature-screening", "lead-subset-sweep"].map(|id| (id, json!({})));
            let twice = ["bland-altman", "ablation-amplitude-regression"].map(|id| (id, two.clone()));
            let tests = ["auto", "paired-t", "conover-iman", "friedman", "levene"]
                .map(|test| ("group-tests", json!({"test": test})));
            for (id, values) in plain.into_iter().chain(twice).chain(tests) {
                let input = study.whole();
                match catalogue::find(id).unwrap().apply(&input, &settings(values)) {
                    Ok(result) => {
                        let found = result.findings;
                        let labels = found.values.values().map(|own| &own.label);
                        assert!(found.notes.iter().chain(labels).all(|text| !text.contains("NaN")), "{id}: {found:?}");
                        results += 1;
                    }
                    Err(error) => {
                        assert!(error.to_string().ends_with('.') && !error.to_string().contains("NaN"), "{error}")
                    }
                }
            }
        }
    }
    assert!(results > 100, "{results}");
}

#[test]
fn a_recurring_id_is_the_subject_and_row_numbers_are_no_feature() {
    let noise = Random::new(2).normals(24);
    let (number, id, value) = (|row| row as f64, |row| (row / 3) as f64, |row: usize| noise[row]);
    let study = table(24, &[("Column 1", &number), ("id", &id), ("sdnn", &value)]);
    let found = run(&study, "study-design", json!({})).unwrap();
    assert_eq!([found.values["subjects"].value, found.values["features"].value], [Some(8.0), Some(1.0)]);
}
