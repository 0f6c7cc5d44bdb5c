//! Tables on which to try the theses' classifiers. They are fitted to no patients.

use crate::Result;
use crate::hrv::{Artefacts, RrSeries};
use crate::point_process::Moments;
use crate::simulate::{EcgSettings, Fibrillation, rhythm};
use numerics::Seconds;
use numerics::random::Random;
use recording::{Cells, Kind, Recording, Table, TableColumn};

/// A row for each subject, of whom the first `positives` have the second of the `levels`.
fn cohort(levels: [&str; 2], positives: usize, features: Vec<(String, &str, Vec<f64>)>) -> Recording {
    let count = features[0].2.len();
    let words = |name: &str, text: &dyn Fn(usize) -> String| TableColumn {
        name: name.into(),
        unit: String::new(),
        cells: Cells::Texts((0..count).map(text).collect()),
    };
    let mut columns = vec![
        words("subject", &|row| format!("s{:03}", row + 1)),
        words("outcome", &|row| levels[usize::from(row < positives)].into()),
    ];
    columns.extend(features.into_iter().map(|(name, unit, values)| TableColumn {
        name: if unit.is_empty() { name } else { format!("{name} ({unit})") },
        unit: unit.into(),
        cells: Cells::Numbers(values),
    }));
    Recording { kind: Kind::Table, table: Some(Table { columns }), ..Recording::default() }
}

/// Log-normal f-wave amplitudes in eight leads, for 37 successes and 17 failures of ablation. A success raises
/// II, V1 and V2.
pub fn lead_amplitudes(seed: u64) -> Recording {
    const LEADS: [(&str, f64, f64); 8] = [
        ("I", 0.04, 0.0),
        ("II", 0.07, 0.25),
        ("V1", 0.08, 0.4),
        ("V2", 0.07, 0.2),
        ("V3", 0.06, 0.0),
        ("V4", 0.05, 0.0),
        ("V5", 0.04, 0.0),
        ("V6", 0.035, 0.0),
    ];
    let mut random = Random::new(seed);
    let sizes = random.normals(54);
    let features = LEADS.map(|(lead, median_mv, gain)| {
        let amplitude =
            |row: usize| median_mv * (0.25 * (sizes[row] + random.normal()) + gain * f64::from(row < 37)).exp();
        (format!("amplitude_{lead}"), "mV", (0..sizes.len()).map(amplitude).collect())
    });
    cohort(["failure", "success"], 37, features.into())
}

/// The moments of a minute's intervals, from 47 simulated rhythms in fibrillation and 70 in sinus rhythm.
pub fn rhythm_moments(seed: u64) -> Result<Recording> {
    let mut random = Random::new(seed);
    let moments = |row: usize| {
        let ventricular_rate_bpm = random.between(60.0, 120.0);
        let irregularity = random.between(0.08, 0.24);
        let settings = EcgSettings {
            duration: Seconds(60.0),
            heart_rate_bpm: random.between(55.0, 95.0),
            respiratory_ms: random.between(10.0, 70.0),
            fractal_ms: random.between(20.0, 90.0),
            fibrillation: (row < 47).then(|| Fibrillation { ventricular_rate_bpm, irregularity, ..Default::default() }),
            seed: random.below(1 << 31) as u64,
            ..EcgSettings::default()
        };
        Moments::of_series(&RrSeries::new(&rhythm(&settings)?, Artefacts::Keep))
    };
    let all = (0..117).map(moments).collect::<Result<Vec<_>>>()?;
    let column = |key: &str, unit, pick: fn(&Moments) -> f64| {
        (format!("rr-moments.{key}"), unit, all.iter().map(pick).collect())
    };
    let features = vec![
        column("skewness", "", |measures| measures.skewness),
        column("sd_rr", "ms", |measures| 1000.0 * measures.sd_rr_s),
        column("sd_hr", "bpm", |measures| measures.sd_hr_bpm),
    ];
    Ok(cohort(["control", "fibrillation"], 47, features))
}
