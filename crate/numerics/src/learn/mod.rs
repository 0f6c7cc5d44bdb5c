//! Clustering, kernel regression and classifiers of two classes, with their scaling, selection and folds.
//!
//! The fitted classifiers are written to model files as they are, so their field names are a file format.

pub mod discriminant;
pub mod folds;
pub mod k_means;
pub mod knn;
pub mod lbfgs;
pub mod logistic;
pub mod mrmr;
pub mod network;
mod product;
mod sample;
pub mod scaler;
pub mod svm;
pub mod svr;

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
