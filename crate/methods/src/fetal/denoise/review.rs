//! Scoring and ranking of denoisers (Baldazzi, PhD thesis, chapter 5).

use super::{PRESET_RATE, PRESETS};
use crate::fetal::energy;
use crate::fetal::leads::at_rate;
use crate::fetal::quality::{self, Reference};
use crate::simulate::abdomen::{AbdomenSettings, Scene, abdomen};
use crate::{Error, Progress, Result};
use numerics::linalg::pca::{Matrix, Principal};
use numerics::{Hertz, Seconds, stats};
use std::ops::Range;

/// The names of [`Trial::metrics`]. The error is a share of the reference beat's height.
pub const METRICS: [&str; 6] = ["snr_db", "accuracy", "sensitivity", "pearson", "spearman", "relative_rmse"];
const IDEAL: [f64; 6] = [1.0, 1.0, 1.0, 1.0, 1.0, 0.0];
/// The signal-to-noise ratio that the thesis counts as ideal.
const IDEAL_SNR_DB: f64 = 49.6;
const TRIAL: Seconds = Seconds(10.0);

/// Ten seconds of a foetal lead at [`PRESET_RATE`], with what a denoiser should make of it.
pub struct Trial {
    pub noisy: Vec<f64>,
    pub beats: Vec<f64>,
    reference: Reference,
}

/// The thesis's simulated set, from the foetus 15 dB below the noise to 3 dB below it.
pub fn simulated_trials(count: usize, seed: u64) -> Result<Vec<Trial>> {
    let trial = |number: usize| {
        let snr_db = 3.0 + 12.0 * number as f64 / (count.max(2) - 1) as f64;
        let seed = seed.wrapping_add(number as u64);
        let scene =
            AbdomenSettings { scene: Scene::Extracted, fetal_db: -18.0, snr_db, seed, ..AbdomenSettings::default() };
        let made = abdomen(&AbdomenSettings { duration: TRIAL, rate: PRESET_RATE, ..scene })?;
        let beats: Vec<f64> = made.fetal_s.iter().map(|time| time * PRESET_RATE.0).collect();
        Ok(Trial { noisy: made.lead(0), reference: Reference::clean(&made.fetal[0], &beats, PRESET_RATE), beats })
    };
    (0..count).map(trial).collect()
}

impl Trial {
    /// The pieces of a real lead that hold enough beats. The mean beat of the whole lead stands for the clean one.
    pub fn cut_from(row: &[f64], beats: &[f64], rate: Hertz) -> Vec<Self> {
        let scale = PRESET_RATE.0 / rate.0;
        let length = PRESET_RATE.count(TRIAL);
        let row = at_rate(row, rate, PRESET_RATE);
        let beats: Vec<f64> = beats.iter().map(|at| at * scale).collect();
        let reference = Reference::mean_of(&row, &beats, PRESET_RATE);
        let trial = |(number, piece): (usize, &[f64])| {
            let inside = beats
                .iter()
                .map(|at| at - (number * length) as f64)
                .filter(|at| (0.0..piece.len() as f64).contains(at));
            Self { noisy: piece.to_vec(), beats: inside.collect(), reference: reference.clone() }
        };
        row.chunks(length).enumerate().map(trial).filter(|trial| trial.beats.len() >= 8).collect()
    }

    /// Detection is by the energy detector, within 20 ms.
    pub fn metrics(&self, denoised: &[f64]) -> [f64; 6] {
        let times = |beats: &[f64]| beats.iter().map(|at| at / PRESET_RATE.0).collect::<Vec<f64>>();
        let detected = energy::detect(denoised, PRESET_RATE).beats;
        let matched = crate::beats::compare(&times(&self.beats), &times(&detected), Seconds(0.02));
        let f1 = matched.f1.unwrap_or(0.0);
        let shape = self.reference.morphology(denoised, &self.beats, PRESET_RATE);
        let snr_db = quality::snr_db(denoised, &self.beats, PRESET_RATE);
        let error = shape.rmse / self.reference.peak_to_peak();
        [snr_db, f1 / (2.0 - f1), matched.sensitivity.unwrap_or(0.0), shape.pearson, shape.spearman, error]
    }
}

/// Every one of [`PRESETS`] on the same trials. Its rankings have a row for each trial, one preset after another.
pub struct Review {
    pub overall: Ranking,
    /// By the metrics of noise and detection alone, and by those of shape alone.
    pub noise: Ranking,
    pub morphology: Ranking,
    /// What each preset makes of the last trial.
    pub examples: Vec<Vec<f64>>,
    metrics: Vec<[f64; 6]>,
    trials: usize,
}

impl Review {
    pub fn of(trials: &[Trial], progress: Progress) -> Result<Self> {
        Error::require(1, trials.len(), "ten-second piece with 8 foetal beats")?;
        let mut metrics = Vec::new();
        let mut examples = Vec::new();
        for preset in &PRESETS {
            let mut denoised = Vec::new();
            for trial in trials {
                denoised = preset.recipe.apply(&trial.noisy, &[], PRESET_RATE, &mut |_| ())?;
                metrics.push(trial.metrics(&denoised));
            }
            examples.push(denoised);
            progress(examples.len() as f64 / PRESETS.len() as f64);
        }
        if metrics.iter().flatten().any(|metric| metric.is_nan()) {
            return Err(Error::Unsuitable("The lead is flat around its beats; choose another lead or span.".into()));
        }
        Ok(Self::of_metrics(metrics, trials.len(), examples))
    }

    fn of_metrics(metrics: Vec<[f64; 6]>, trials: usize, examples: Vec<Vec<f64>>) -> Self {
        let [overall, noise, morphology] = [0..6, 0..3, 3..6].map(|columns| performance_index(&metrics, columns));
        Self { overall, noise, morphology, examples, metrics, trials }
    }

    /// Each preset's median of a value that is given for each row.
    pub fn medians(&self, values: &[f64]) -> Vec<f64> {
        values.chunks(self.trials).map(stats::median).collect()
    }

    /// One of [`METRICS`], for each row.
    pub fn metric(&self, column: usize) -> Vec<f64> {
        self.metrics.iter().map(|row| row[column]).collect()
    }

    /// The presets' positions, from the least median index to the greatest.
    pub fn order(&self) -> Vec<usize> {
        let index = self.medians(&self.overall.index);
        let mut order: Vec<usize> = (0..index.len()).collect();
        order.sort_by(|&a, &b| index[a].total_cmp(&index[b]));
        order
    }
}

pub struct Ranking {
    /// Each row's distance from the ideal in the first two principal components; lower is better.
    pub index: Vec<f64>,
    /// Each row in those components, with the ideal at the origin.
    pub scores: Vec<(f64, f64)>,
    pub loadings: Vec<(f64, f64)>,
    /// The share of the variance that they hold.
    pub explained: f64,
}

/// Over two or more `columns` of rows of [`METRICS`], which are centred but not scaled. The ideal is not fitted.
fn performance_index(rows: &[[f64; 6]], columns: Range<usize>) -> Ranking {
    let from_ideal = |row: usize, column: usize| match columns.start + column {
        0 => (rows[row][0] / IDEAL_SNR_DB).clamp(-1.0, 1.0) - IDEAL[0],
        metric => rows[row][metric] - IDEAL[metric],
    };
    let offsets = Matrix::from_fn(rows.len(), columns.len(), from_ideal);
    let means = offsets.row_mean();
    let centred = Matrix::from_fn(rows.len(), columns.len(), |row, column| offsets[(row, column)] - means[column]);
    let principal = Principal::of(&(centred.transpose() * centred));
    let pairs =
        |matrix: &Matrix| (0..matrix.nrows()).map(|row| (matrix[(row, 0)], matrix[(row, 1)])).collect::<Vec<_>>();
    let scores = pairs(&(offsets * principal.leading(2)));
    Ranking {
        index: scores.iter().map(|(a, b)| a.hypot(*b)).collect(),
        scores,
        loadings: pairs(&principal.directions),
        explained: (principal.powers[0] + principal.powers[1]) / principal.powers.iter().sum::<f64>(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn presets_are_ordered_by_their_median_distance_from_the_ideal() {
        let row = |loss: f64| [IDEAL_SNR_DB * (1.0 - loss), 1.0 - loss, 1.0 - loss, 1.0 - loss, 1.0 - loss, loss];
        // The second preset is the best, although it fails one trial.
        let losses = [[0.3, 0.3, 0.3], [0.1, 0.9, 0.1], [0.2, 0.2, 0.2]];
        let review = Review::of_metrics(losses.concat().into_iter().map(row).collect(), 3, Vec::new());
        assert_eq!(review.order(), [1, 2, 0]);
        assert!((review.medians(&review.overall.index)[1] - 0.1 * 6f64.sqrt()).abs() < 1e-9);
        assert!((review.medians(&review.noise.index)[0] - 0.3 * 3f64.sqrt()).abs() < 1e-9);
    }

    #[test]
    fn the_ideal_scores_zero_and_no_index_exceeds_the_full_distance() {
        let mut random = numerics::random::Random::new(1);
        let mut rows: Vec<[f64; 6]> =
            (0..30).map(|_| [IDEAL_SNR_DB, 1.0, 1.0, 1.0, 1.0, 1.0].map(|top| top * random.uniform())).collect();
        rows.push([60.0, 1.0, 1.0, 1.0, 1.0, 0.0]);
        let index = performance_index(&rows, 0..6).index;
        assert_eq!(index[30], 0.0);
        for (mut row, index) in rows.into_iter().zip(index).take(30) {
            row[0] /= IDEAL_SNR_DB;
            let distance = row.iter().zip(IDEAL).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
            assert!(index > 0.0 && index <= distance);
        }
    }
}
