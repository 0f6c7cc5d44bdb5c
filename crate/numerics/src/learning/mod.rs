//! Classifiers of two classes, and what surrounds them: scaling, selection and folds.
//!
//! The fitted types are written to model files as they are, so their field names are a file format.

pub mod descent;
pub mod discriminant;
pub mod folds;
pub mod logistic;
pub mod margin;
pub mod nearest;
pub mod network;
mod product;
pub mod relevance;
mod sample;
pub mod scaler;

pub use sample::{Rows, Sample};

/// The probability that has these log odds.
pub fn probability(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// Minus the log likelihood of one case.
fn cross_entropy(log_odds: f64, is_positive: bool) -> f64 {
    (if is_positive { -log_odds } else { log_odds }).max(0.0) + (-log_odds.abs()).exp().ln_1p()
}

fn add_scaled(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

#[cfg(test)]
mod tests;
