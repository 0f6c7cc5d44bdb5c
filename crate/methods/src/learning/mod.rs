//! Predicting an outcome of two classes from a table of features, and measuring honestly how well that goes.

pub mod cautions;
pub mod classifier;
pub mod effort;
pub mod measures;
pub mod model;
pub mod noise;
pub mod recipe;
pub mod simulate;
pub mod stability;
pub mod validation;

use crate::cohort::design::Design;
use numerics::learn::{Rows, Sample};

/// A design of two groups, with its subjects as the groups that folds keep together.
pub fn sample_of(design: &Design) -> Sample {
    let features = &design.features;
    Sample {
        rows: Rows::from_fn(design.rows.len(), features.len(), |row, column| features[column].values[row]),
        classes: design.groups.clone(),
        groups: design.subjects.clone(),
    }
}

#[cfg(test)]
mod tests;
