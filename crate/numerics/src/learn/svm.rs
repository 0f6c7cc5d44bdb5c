//! The soft-margin support vector classifier, by sequential minimal optimisation with second-order choice of each pair
//! (Fan, Chen and Lin, J Mach Learn Res 6:1889, 2005).

use super::{Rows, Sample, folds, probability};
use crate::linalg::symmetric::dot;
use crate::linalg::symmetric::squared_distance;
use crate::optimise::nelder_mead::bisect;
use crate::random::Random;
use serde::{Deserialize, Serialize};

/// The largest violation of the optimality conditions that is left.
const TOLERANCE: f64 = 1e-3;
const MOST_STEPS_PER_ROW: usize = 200;

/// With p features, each of about unit size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Kernel {
    /// exp(−|x − y|²/p)
    Gaussian,
    /// (1 + x·y/p)³
    Cubic,
    /// x·y/p
    Linear,
}

impl Kernel {
    fn between(self, a: &[f64], b: &[f64]) -> f64 {
        let width = a.len() as f64;
        match self {
            Self::Gaussian => (-squared_distance(a, b) / width).exp(),
            Self::Cubic => (1.0 + dot(a, b) / width).powi(3),
            Self::Linear => dot(a, b) / width,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    kernel: Kernel,
    support_vectors: Rows,
    weights: Vec<f64>,
    intercept: f64,
    /// Log odds per unit of score.
    slope: f64,
}

impl Machine {
    /// Memory grows to four bytes for each pair of a row and a support vector.
    pub fn fit(sample: &Sample, kernel: Kernel, cost: f64) -> Self {
        let count = sample.count();
        let rows = &sample.rows;
        let diagonal: Vec<f64> = rows.iter().map(|row| kernel.between(row, row)).collect();
        let mut gram: Vec<Vec<f32>> = vec![Vec::new(); count];
        let compute = |gram: &mut [Vec<f32>], at: usize| {
            if gram[at].is_empty() {
                gram[at] = rows.iter().map(|row| kernel.between(row, rows.row(at)) as f32).collect();
            }
        };
        // A weight is a multiplier with its class's sign. An error is that sign less the score without the intercept.
        let mut errors: Vec<f64> = (0..count).map(|row| if sample.is_positive(row) { 1.0 } else { -1.0 }).collect();
        let ceilings: Vec<f64> = errors.iter().map(|sign| (sign * cost).max(0.0)).collect();
        let mut weights = vec![0.0; count];
        let mut intercept = 0.0;
        for _ in 0..MOST_STEPS_PER_ROW * count {
            let mut up = 0;
            let mut highest = f64::NEG_INFINITY;
            let mut lowest = f64::INFINITY;
            for row in 0..count {
                if errors[row] > highest && weights[row] < ceilings[row] {
                    (up, highest) = (row, errors[row]);
                }
                if errors[row] < lowest && weights[row] > ceilings[row] - cost {
                    lowest = errors[row];
                }
            }
            intercept = (highest + lowest) / 2.0;
            if highest - lowest < TOLERANCE {
                break;
            }
            compute(&mut gram, up);
            let mut down = up;
            let mut best_gain = 0.0;
            let mut step = 0.0;
            for (row, &shared) in gram[up].iter().enumerate() {
                let gap = highest - errors[row];
                if gap > 0.0 && weights[row] > ceilings[row] - cost {
                    let curvature = (diagonal[up] + diagonal[row] - 2.0 * f64::from(shared)).max(1e-12);
                    if gap * gap > best_gain * curvature {
                        (down, best_gain, step) = (row, gap * gap / curvature, gap / curvature);
                    }
                }
            }
            compute(&mut gram, down);
            let room_up = ceilings[up] - weights[up];
            let room_down = weights[down] - (ceilings[down] - cost);
            let step = step.min(room_up).min(room_down);
            weights[up] = if step == room_up { ceilings[up] } else { weights[up] + step };
            weights[down] = if step == room_down { ceilings[down] - cost } else { weights[down] - step };
            for (error, (&raised, &lowered)) in errors.iter_mut().zip(gram[up].iter().zip(&gram[down])) {
                *error -= step * (f64::from(raised) - f64::from(lowered));
            }
        }
        let support: Vec<usize> = (0..count).filter(|&row| weights[row] != 0.0).collect();
        weights.retain(|&weight| weight != 0.0);
        Self { kernel, support_vectors: rows.part(&support), weights, intercept, slope: 1.0 }
    }

    /// Fits Platt's sigmoid to scores held out in three folds. It has no offset, so the score's sign stays the answer.
    pub fn calibrate(&mut self, sample: &Sample, cost: f64, random: &mut Random) {
        let positives = sample.positives() as f64;
        let targets = [1.0 / (sample.count() as f64 - positives + 2.0), (positives + 1.0) / (positives + 2.0)];
        let mut cases = Vec::new();
        for split in folds::splits(&folds::stratified(sample, 3, random)) {
            let training = sample.part(&split.training);
            if training.has_both_classes() {
                let inner = Self::fit(&training, self.kernel, cost);
                let case =
                    |&row: &usize| (inner.score(sample.rows.row(row)), targets[usize::from(sample.is_positive(row))]);
                cases.extend(split.held_out.iter().map(case));
            }
        }
        if !cases.is_empty() {
            let gradient =
                |slope: f64| cases.iter().map(|(score, target)| score * (probability(slope * score) - target)).sum();
            self.slope = bisect(&gradient, 0.01, 20.0);
        }
    }

    /// ±1 on the margins.
    pub fn score(&self, row: &[f64]) -> f64 {
        let terms = self.support_vectors.iter().zip(&self.weights);
        terms.fold(self.intercept, |sum, (vector, weight)| sum + weight * self.kernel.between(vector, row))
    }

    pub fn probability(&self, score: f64) -> f64 {
        probability(self.slope * score)
    }

    pub fn takes(&self, width: usize) -> bool {
        self.support_vectors.has_shape(self.weights.len(), width)
    }
}
