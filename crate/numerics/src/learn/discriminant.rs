//! Linear and quadratic discriminants: a Gaussian for each class, by maximum likelihood.
//!
//! A covariance S is shrunk to (1 − s)·S + s·I, which suits features of unit variance.

use super::logistic::Linear;
use super::{Rows, Sample};
use crate::linalg::symmetric::dot;
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

/// Keeps constant and duplicated features from making a covariance singular.
const LEAST_SHRINKAGE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// `None` takes features / (features + rows), which vanishes as rows become plentiful.
    pub shrinkage: Option<f64>,
    /// Otherwise the priors are the classes' shares of the rows.
    pub equal_priors: bool,
}

struct Class {
    count: usize,
    mean: Vec<f64>,
    scatter: DMatrix<f64>,
    log_prior: f64,
}

/// The negative class and the positive one.
fn classes(sample: &Sample, settings: Settings) -> [Class; 2] {
    [false, true].map(|side| {
        let members: Vec<usize> = (0..sample.count()).filter(|&row| sample.is_positive(row) == side).collect();
        let mut centred = DMatrix::from_vec(sample.rows.width, members.len(), sample.rows.part(&members).values);
        let mean: Vec<f64> = centred.row_iter().map(|feature| feature.sum() / members.len() as f64).collect();
        centred.iter_mut().zip(mean.iter().cycle()).for_each(|(value, mean)| *value -= mean);
        let prior = if settings.equal_priors { 0.5 } else { members.len() as f64 / sample.count() as f64 };
        Class { count: members.len(), mean, scatter: &centred * centred.transpose(), log_prior: prior.ln() }
    })
}

/// The inverse of the covariance's Cholesky factor.
fn whitening(scatter: &DMatrix<f64>, count: usize, settings: Settings) -> Option<DMatrix<f64>> {
    let width = scatter.nrows();
    let shrinkage = settings.shrinkage.unwrap_or(width as f64 / (width + count) as f64).max(LEAST_SHRINKAGE);
    let identity = DMatrix::identity(width, width);
    let covariance = scatter * ((1.0 - shrinkage) / count as f64) + &identity * shrinkage;
    covariance.cholesky()?.l().solve_lower_triangular(&identity)
}

/// Both classes share one covariance. `None` if that cannot be inverted.
pub fn linear(sample: &Sample, settings: Settings) -> Option<Linear> {
    let [negative, positive] = classes(sample, settings);
    let whitening = whitening(&(&negative.scatter + &positive.scatter), sample.count(), settings)?;
    let gap = DMatrix::from_fn(sample.rows.width, 1, |row, _| positive.mean[row] - negative.mean[row]);
    let weights = (whitening.transpose() * (&whitening * gap)).as_slice().to_vec();
    let midpoint = (dot(&weights, &positive.mean) + dot(&weights, &negative.mean)) / 2.0;
    Some(Linear { weights, intercept: positive.log_prior - negative.log_prior - midpoint })
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Gaussian {
    mean: Vec<f64>,
    whitening: Rows,
    /// The log of the prior over the root of the covariance's determinant.
    offset: f64,
}

impl Gaussian {
    fn log_density(&self, row: &[f64]) -> f64 {
        let centred: Vec<f64> = row.iter().zip(&self.mean).map(|(value, mean)| value - mean).collect();
        self.offset - self.whitening.iter().map(|axis| dot(axis, &centred).powi(2)).sum::<f64>() / 2.0
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quadratic {
    negative: Gaussian,
    positive: Gaussian,
}

impl Quadratic {
    /// `None` if a covariance cannot be inverted.
    pub fn fit(sample: &Sample, settings: Settings) -> Option<Self> {
        let width = sample.rows.width;
        let [negative, positive] = classes(sample, settings).map(|class| {
            let whitening = whitening(&class.scatter, class.count, settings)?;
            Some(Gaussian {
                mean: class.mean,
                offset: class.log_prior + (0..width).map(|axis| whitening[(axis, axis)].ln()).sum::<f64>(),
                whitening: Rows::from_fn(width, width, |row, column| whitening[(row, column)]),
            })
        });
        Some(Self { negative: negative?, positive: positive? })
    }

    /// The log odds.
    pub fn score(&self, row: &[f64]) -> f64 {
        self.positive.log_density(row) - self.negative.log_density(row)
    }

    pub fn takes(&self, width: usize) -> bool {
        [&self.negative, &self.positive]
            .iter()
            .all(|class| class.mean.len() == width && class.whitening.has_shape(width, width))
    }
}
