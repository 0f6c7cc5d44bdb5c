//! What held-out predictions say of a classifier.

use super::validation::{HeldOut, Prediction};
use crate::{Error, Result};
use numerics::random::Random;
use numerics::stats::{self, roc};

const RESAMPLES: usize = 1000;
const LEAST_SUBJECTS_RESAMPLED: usize = 5;

/// NaN unless both classes occur.
pub fn auc_of(predictions: &[Prediction]) -> f64 {
    let (scores, positive): (Vec<f64>, Vec<bool>) =
        predictions.iter().map(|prediction| (prediction.score, prediction.is_positive)).unzip();
    roc::auc(&scores, &positive).unwrap_or(f64::NAN)
}

/// The mean over the repeats of the AUC of all their folds together.
pub fn auc(held_out: &HeldOut) -> f64 {
    stats::mean(&held_out.repeats.iter().map(|repeat| auc_of(repeat)).collect::<Vec<_>>())
}

/// The central 95 % of the AUC over resamples of whole subjects. The predictions are not refitted.
pub fn auc_interval(held_out: &HeldOut, seed: u64) -> Result<[f64; 2]> {
    let mut repeats = held_out.repeats.clone();
    repeats.iter_mut().for_each(|repeat| repeat.sort_by(|a, b| a.score.total_cmp(&b.score)));
    let mut subjects: Vec<usize> = repeats.iter().flatten().map(|prediction| prediction.subject).collect();
    subjects.sort_unstable();
    subjects.dedup();
    Error::require(LEAST_SUBJECTS_RESAMPLED, subjects.len(), "subjects")?;
    let mut random = Random::new(seed);
    let mut aucs = Vec::new();
    for _ in 0..RESAMPLES {
        let mut draws = vec![0.0; subjects[subjects.len() - 1] + 1];
        subjects.iter().for_each(|_| draws[subjects[random.below(subjects.len())]] += 1.0);
        let mean = repeats.iter().map(|repeat| weighted_auc(repeat, &draws)).sum::<f64>() / repeats.len() as f64;
        aucs.extend(mean.is_finite().then_some(mean));
    }
    Ok([0.025, 0.975].map(|share| stats::quantile_in_place(&mut aucs, share)))
}

fn weighted_auc(ascending: &[Prediction], draws: &[f64]) -> f64 {
    let mut negatives = 0.0;
    let mut positives = 0.0;
    let mut won = 0.0;
    for tied in ascending.chunk_by(|a, b| a.score == b.score) {
        let mut weights = [0.0; 2];
        tied.iter().for_each(|prediction| weights[usize::from(prediction.is_positive)] += draws[prediction.subject]);
        won += weights[1] * (negatives + weights[0] / 2.0);
        (negatives, positives) = (negatives + weights[0], positives + weights[1]);
    }
    won / (negatives * positives)
}

/// Rows by their true class and then by the predicted one, negative first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Confusion(pub [[f64; 2]; 2]);

impl Confusion {
    /// A probability above `cutoff` is a positive call.
    pub fn of(predictions: &[Prediction], cutoff: f64) -> Self {
        let mut counts = [[0.0; 2]; 2];
        predictions.iter().for_each(|prediction| {
            counts[usize::from(prediction.is_positive)][usize::from(prediction.probability > cutoff)] += 1.0
        });
        Self(counts)
    }

    /// The mean counts of a repeat.
    pub fn mean(held_out: &HeldOut, cutoff: f64) -> Self {
        Self(
            Self::of(&held_out.repeats.concat(), cutoff)
                .0
                .map(|row| row.map(|count| count / held_out.repeats.len() as f64)),
        )
    }

    fn sizes(&self) -> [f64; 2] {
        self.0.map(|row| row[0] + row[1])
    }

    pub fn prevalence(&self) -> f64 {
        self.sizes()[1] / (self.sizes()[0] + self.sizes()[1])
    }

    pub fn accuracy(&self) -> f64 {
        (self.0[0][0] + self.0[1][1]) / (self.sizes()[0] + self.sizes()[1])
    }

    /// The accuracy of always naming the larger class.
    pub fn baseline(&self) -> f64 {
        self.prevalence().max(1.0 - self.prevalence())
    }

    pub fn sensitivity(&self) -> f64 {
        self.0[1][1] / self.sizes()[1]
    }

    pub fn specificity(&self) -> f64 {
        self.0[0][0] / self.sizes()[0]
    }

    pub fn f1(&self) -> f64 {
        2.0 * self.0[1][1] / (self.sizes()[1] + self.0[0][1] + self.0[1][1])
    }
}

/// The mean squared error of the probabilities.
pub fn brier(predictions: &[Prediction]) -> f64 {
    predictions
        .iter()
        .map(|prediction| (prediction.probability - f64::from(prediction.is_positive)).powi(2))
        .sum::<f64>()
        / predictions.len() as f64
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CalibrationBin {
    pub predicted: f64,
    pub observed: f64,
    /// In one repeat.
    pub rows: f64,
    /// Wilson's 95 % interval of `observed`, which takes rows as independent.
    pub interval: [f64; 2],
}

/// Three to ten bins of about equal size, by probability. Equal probabilities share a bin.
pub fn calibration(held_out: &HeldOut) -> Vec<CalibrationBin> {
    let mut all = held_out.repeats.concat();
    all.sort_by(|a, b| a.probability.total_cmp(&b.probability));
    let size = all.len().div_ceil((all.len() / held_out.repeats.len() / 20).clamp(3, 10));
    let mut rest = all.as_slice();
    let mut bins = Vec::new();
    while !rest.is_empty() {
        let top = rest[size.min(rest.len()) - 1].probability;
        let (in_bin, later) = rest.split_at(rest.partition_point(|prediction| prediction.probability <= top).max(1));
        let count = in_bin.len() as f64;
        let rows = in_bin.len() as f64 / held_out.repeats.len() as f64;
        let observed = in_bin.iter().filter(|prediction| prediction.is_positive).count() as f64 / count;
        let pull = 1.96 * 1.96 / rows;
        let reach = (pull * observed * (1.0 - observed) + pull * pull / 4.0).sqrt();
        let interval = [-reach, reach].map(|reach| (observed + pull / 2.0 + reach) / (1.0 + pull));
        bins.push(CalibrationBin {
            predicted: in_bin.iter().map(|prediction| prediction.probability).sum::<f64>() / count,
            observed,
            rows,
            interval,
        });
        rest = later;
    }
    bins
}
