//! The turbulence regressions on a table that pools several subjects.

use heartbench_workbench::{Column, Findings, Result, Workspace, catalogue};
use numerics::random::Random;
use recording::{Cells, Kind, Recording, Table, TableColumn};
use serde_json::json;

/// Ten beats from each of 30 subjects. Women's slopes lie 6 ms a beat above men's, and one cell is empty.
fn cohort() -> Table {
    let mut random = Random::new(1);
    let mut draw = |low, high| (0..300).map(|_| random.between(low, high)).collect::<Vec<f64>>();
    let (cycles, mut couplings, noise) = (draw(700.0, 1000.0), draw(400.0, 550.0), draw(-1.0, 1.0));
    let is_female = |row: usize| (row / 10).is_multiple_of(2);
    let slope = |row: usize| 0.04 * cycles[row] - 0.02 * couplings[row] + 6.0 * f64::from(is_female(row)) + noise[row];
    let slopes = (0..300).map(slope).collect();
    couplings[7] = f64::NAN;
    let columns = [
        ("Subject", Cells::Texts((0..300).map(|row| format!("s{}", row / 10)).collect())),
        ("Sex", Cells::Texts((0..300).map(|row| if is_female(row) { "F" } else { "m" }.into()).collect())),
        ("SCL", Cells::Numbers(cycles)),
        ("coupling_ms", Cells::Numbers(couplings)),
        ("TS", Cells::Numbers(slopes)),
    ];
    Table { columns: columns.map(|(name, cells)| TableColumn { name: name.into(), unit: String::new(), cells }).into() }
}

fn ridge(table: Table, covariates: &str) -> Result<Findings> {
    let workspace = Workspace::new(Recording { kind: Kind::Table, table: Some(table), ..Recording::default() });
    let settings = json!({ "covariates": covariates }).as_object().unwrap().clone();
    Ok(catalogue::find("hrt-ridge")?.apply(&workspace.input(None, None, &|_| ())?, &settings)?.findings)
}

#[test]
fn a_covariate_of_two_words_is_fitted_beside_both_effects() {
    let found = ridge(cohort(), "sex").unwrap();
    let value = |key: &str| found.values[key].value.unwrap();
    assert_eq!(value("tachograms"), 299.0);
    assert!((value("scl_effect") - 0.04).abs() < 0.002 && (value("ci_effect") + 0.02).abs() < 0.003);
    let Column::Numbers(weights) = &found.tables["weights"].0["weight_ms_per_beat"] else { panic!("no weights") };
    assert!((weights[5] - 3.0).abs() < 0.15 && value("r2") > 0.95);
    assert!(ridge(cohort(), "").unwrap().values["r2"].value.unwrap() < 0.7);
}

#[test]
fn a_missing_or_unusable_column_is_named() {
    let message = |table, covariates| ridge(table, covariates).unwrap_err().to_string();
    assert_eq!(message(cohort(), "age"), "The table has no column \"age\".");
    assert!(message(cohort(), "subject").contains("over two words"));
    assert!(message(Table::default(), "").contains("ts_ms_per_beat or ts"));
}
