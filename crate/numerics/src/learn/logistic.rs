//! Logistic regression with a ridge on the slopes, for features of about unit size.

use super::{Sample, add_scaled, cross_entropy, folds, lbfgs};
use crate::linalg::symmetric::dot;
use crate::random::Random;
use serde::{Deserialize, Serialize};

/// The penalties that tuning tries, in this order.
pub const PENALTIES: [f64; 10] = [1000.0, 300.0, 100.0, 30.0, 10.0, 3.0, 1.0, 0.3, 0.1, 0.03];
const INNER_FOLDS: usize = 5;
/// For samples too small to split.
const UNTUNED_PENALTY: f64 = 1.0;

/// Log odds that are linear in the features.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Linear {
    pub weights: Vec<f64>,
    pub intercept: f64,
}

impl Linear {
    pub fn score(&self, row: &[f64]) -> f64 {
        self.intercept + dot(&self.weights, row)
    }
}

/// Minimises the summed cross-entropy plus `penalty`/2 times the squared weights.
pub fn fit(sample: &Sample, penalty: f64) -> Linear {
    let mut weights = without_features(sample);
    improve(sample, penalty, &mut weights, 1e-10);
    Linear { intercept: weights.pop().unwrap_or_default(), weights }
}

/// Weights and then the intercept.
fn without_features(sample: &Sample) -> Vec<f64> {
    let positives = sample.positives() as f64;
    let mut point = vec![0.0; sample.rows.width];
    point.push((positives.max(0.5) / (sample.count() as f64 - positives).max(0.5)).ln());
    point
}

fn improve(sample: &Sample, penalty: f64, point: &mut Vec<f64>, tolerance: f64) {
    let width = sample.rows.width;
    let mut cost = |point: &[f64], gradient: &mut [f64]| {
        let weights = &point[..width];
        gradient.fill(0.0);
        add_scaled(gradient, penalty, weights);
        // Logarithms are slow, so one is taken of the product of many terms.
        let mut loss = penalty / 2.0 * dot(weights, weights);
        let mut product = 1.0;
        for (row, &class) in sample.rows.iter().zip(&sample.classes) {
            let sign = if class > 0 { 1.0 } else { -1.0 };
            let margin = sign * (point[width] + dot(weights, row));
            let tail = (-margin.abs()).exp();
            let error = -sign * if margin > 0.0 { tail } else { 1.0 } / (1.0 + tail);
            add_scaled(gradient, error, row);
            gradient[width] += error;
            loss -= margin.min(0.0);
            product *= 1.0 + tail;
            if product > 1e200 {
                loss += std::mem::replace(&mut product, 1.0).ln();
            }
        }
        loss + product.ln()
    };
    lbfgs::minimise(&mut cost, point, 1.0 / (penalty + sample.count() as f64 / 2.0), tolerance, 500);
}

/// The penalty with the least cross-entropy on groups held out of this sample. The search goes from strong to weak,
/// and ends after two that bring no gain.
pub fn tuned_penalty(sample: &Sample, random: &mut Random) -> f64 {
    let splits = folds::splits(&folds::stratified(sample, INNER_FOLDS, random));
    let mut fits: Vec<_> = (splits.iter().map(|split| (sample.part(&split.training), &split.held_out)))
        .filter(|(training, _)| training.has_both_classes())
        .map(|(training, held_out)| (without_features(&training), training, held_out))
        .collect();
    if fits.len() < 2 {
        return UNTUNED_PENALTY;
    }
    let mut best = 0;
    let mut least = f64::INFINITY;
    for (place, &penalty) in PENALTIES.iter().enumerate() {
        let mut loss = 0.0;
        for (point, training, held_out) in &mut fits {
            improve(training, penalty, point, 2e-5 * training.count() as f64);
            let log_odds = |row: usize| point[sample.rows.width] + dot(point, sample.rows.row(row));
            loss += held_out.iter().map(|&row| cross_entropy(log_odds(row), sample.is_positive(row))).sum::<f64>();
        }
        if loss < least {
            (best, least) = (place, loss);
        } else if place == best + 2 {
            break;
        }
    }
    PENALTIES[best]
}
