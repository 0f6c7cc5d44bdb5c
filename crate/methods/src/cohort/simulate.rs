//! A pilot study with known effects.

use numerics::random::Random;
use recording::{Cells, Kind, Recording, Table, TableColumn};

const SUBJECTS: usize = 80;
const FOLLOW_UP_MONTHS: f64 = 36.0;
const MONTHLY_HAZARD: f64 = 0.015;
/// Of cases against controls.
pub const HAZARD_RATIO: f64 = 2.5;

/// Name, unit, the controls' mean and SD, the cases' shift in SDs, and the loading on a factor that all share.
const MEASUREMENTS: [(&str, &str, f64, f64, f64, f64); 8] = [
    ("sdnn", "ms", 55.0, 12.0, -1.0, 0.8),
    ("rmssd", "ms", 44.0, 8.0, -0.7, 0.8),
    ("dc", "ms", 6.5, 1.6, -1.2, 0.5),
    ("mean_hr", "bpm", 68.0, 8.0, 0.5, -0.5),
    ("alpha1", "", 1.05, 0.18, -0.6, 0.0),
    ("sample_entropy", "", 1.5, 0.25, 0.0, 0.3),
    ("qtc", "ms", 410.0, 18.0, 0.0, 0.0),
    ("age", "years", 62.0, 9.0, 0.0, 0.0),
];

/// A row for each of 80 subjects, of whom every other is a case.
///
/// Measurements are normal, some shifted in cases. `sdnn_wearable` reads 2 ms above `sdnn`, with an error of 3 ms SD.
/// Events come at a constant hazard, and follow-up ends after three years.
pub fn pilot(seed: u64) -> Recording {
    let mut random = Random::new(seed);
    let is_case = |row: usize| row % 2 == 1;
    let words = |name: &str, text: &dyn Fn(usize) -> String| TableColumn {
        name: name.into(),
        unit: String::new(),
        cells: Cells::Texts((0..SUBJECTS).map(text).collect()),
    };
    let numbers = |name: &str, unit: &str, values: Vec<f64>| TableColumn {
        name: if unit.is_empty() { name.into() } else { format!("{name} ({unit})") },
        unit: unit.into(),
        cells: Cells::Numbers(values.into_iter().map(|value| (value * 100.0).round() / 100.0).collect()),
    };
    let mut columns = vec![
        words("subject", &|row| format!("s{:02}", row + 1)),
        words("group", &|row| if is_case(row) { "case" } else { "control" }.into()),
    ];
    let shared = random.normals(SUBJECTS);
    for (name, unit, mean, sd, shift, loading) in MEASUREMENTS {
        let value = |row: usize| {
            let standard = loading * shared[row] + (1.0 - loading * loading).sqrt() * random.normal();
            mean + sd * (standard + f64::from(is_case(row)) * shift)
        };
        columns.push(numbers(name, unit, (0..SUBJECTS).map(value).collect()));
    }
    let wearable = columns[2].numbers().into_iter().flatten().map(|sdnn| sdnn + 2.0 + 3.0 * random.normal()).collect();
    columns.push(numbers("sdnn_wearable", "ms", wearable));
    let wait = |row| -(1.0 - random.uniform()).ln() / (MONTHLY_HAZARD * if is_case(row) { HAZARD_RATIO } else { 1.0 });
    let waits: Vec<f64> = (0..SUBJECTS).map(wait).collect();
    // Marked as a batch would mark them, so that they are no features.
    columns.push(numbers("joined.follow_up", "months", waits.iter().map(|wait| wait.min(FOLLOW_UP_MONTHS)).collect()));
    columns.push(numbers("joined.event", "", waits.iter().map(|&wait| f64::from(wait < FOLLOW_UP_MONTHS)).collect()));
    Recording { kind: Kind::Table, table: Some(Table { columns }), ..Recording::default() }
}
