//! An ablation study with known effects.

use numerics::random::Random;
use recording::{Cells, Kind, Recording, Table, TableColumn};

const PATIENTS: usize = 48;
/// Of the amplitude at the end on that at the start, where fibrillation went on and where it ended.
pub const SLOPES: [f64; 2] = [1.1, 0.7];
/// Each lead's gain, and the SD of the logarithm of its error.
const LEADS: [(&str, f64, f64); 8] = [
    ("I", 0.6, 0.6),
    ("II", 1.1, 0.35),
    ("V1", 1.6, 0.2),
    ("V2", 1.3, 0.3),
    ("V3", 1.0, 0.45),
    ("V4", 0.8, 0.6),
    ("V5", 0.7, 0.7),
    ("V6", 0.6, 0.8),
];

/// A row for each of 48 patients, with the fibrillatory amplitude in each lead, and overall at the start and the end.
///
/// Fibrillation ends in two of three, whose amplitudes start larger and fall.
pub fn ablation(seed: u64) -> Recording {
    let mut random = Random::new(seed);
    let has_ended = |row: usize| !row.is_multiple_of(3);
    let millivolts = |name: &str, values: Vec<f64>| TableColumn {
        name: format!("amplitude_{name} (mV)"),
        unit: "mV".into(),
        cells: Cells::Numbers(values.into_iter().map(|value| (value * 1e4).round() / 1e4).collect()),
    };
    let start: Vec<f64> =
        (0..PATIENTS).map(|row| 0.04 * (0.45 * f64::from(has_ended(row)) + 0.3 * random.normal()).exp()).collect();
    let end =
        (0..PATIENTS).map(|row| SLOPES[usize::from(has_ended(row))] * start[row] + 0.004 * random.normal()).collect();
    let outcomes = (0..PATIENTS).map(|row| if has_ended(row) { "terminated" } else { "persisted" }.into()).collect();
    let mut columns = vec![
        TableColumn { name: "outcome".into(), unit: String::new(), cells: Cells::Texts(outcomes) },
        millivolts("start", start.clone()),
        millivolts("end", end),
    ];
    for (lead, gain, error) in LEADS {
        columns.push(millivolts(
            lead,
            start.iter().map(|amplitude| gain * amplitude * (error * random.normal()).exp()).collect(),
        ));
    }
    Recording { kind: Kind::Table, table: Some(Table { columns }), ..Recording::default() }
}
