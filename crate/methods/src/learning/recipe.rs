//! Everything that is learnt from data, as one step: imputation, scaling, selection, tuning and the fit.
//!
//! Validation hands this step its training rows and nothing else, so that no part of it can see a held-out row.

use super::classifier::{Classifier, Learner, Wanted};
use crate::{Error, Result};
use numerics::learn::mrmr::{self, Pick};
use numerics::learn::scaler::{Scaler, Scaling};
use numerics::learn::{Rows, Sample};
use numerics::random::Random;

/// Of the total mRMR score (Baldazzi, section 10.3).
pub const KEPT_SHARE: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    All,
    /// The first so many by mRMR.
    Best(usize),
    /// The first by mRMR that hold 80 % of the total score.
    MostOfTheScore,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Recipe {
    pub scaling: Scaling,
    pub selection: Selection,
    pub learner: Learner,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trained {
    /// The position of each feature in use, and its scaler.
    pub inputs: Vec<(usize, Scaler)>,
    pub classifier: Classifier,
}

fn scaled(sample: &Sample, scaling: Scaling) -> (Vec<Scaler>, Sample) {
    let mut columns: Vec<Vec<f64>> = (0..sample.rows.width).map(|column| sample.rows.column(column)).collect();
    let scalers = columns.iter_mut().map(|values| Scaler::fit(values, scaling)).collect();
    (scalers, sample.with_rows(Rows::from_fn(sample.count(), columns.len(), |row, column| columns[column][row])))
}

/// Every feature in the order of mRMR, with gaps filled by the median.
pub fn ranking(sample: &Sample) -> Vec<Pick> {
    mrmr::ranked(&scaled(sample, Scaling::Standard).1, sample.rows.width)
}

impl Selection {
    fn kept(self, sample: &Sample) -> Vec<usize> {
        let picks = match self {
            Self::All => return (0..sample.rows.width).collect(),
            Self::Best(count) => mrmr::ranked(sample, count.max(1)),
            Self::MostOfTheScore => {
                let mut picks = mrmr::ranked(sample, sample.rows.width);
                picks.truncate(mrmr::count_reaching(
                    &picks.iter().map(|pick| pick.score).collect::<Vec<_>>(),
                    KEPT_SHARE,
                ));
                picks
            }
        };
        let mut kept: Vec<usize> = picks.iter().map(|pick| pick.feature).collect();
        kept.sort_unstable();
        kept
    }
}

impl Recipe {
    pub fn train(&self, sample: &Sample, wanted: Wanted, random: &mut Random) -> Result<Trained> {
        if !sample.has_both_classes() {
            return Err(Error::Unsuitable(
                "A training fold holds one class only; add subjects of the rarer class, or use more folds.".into(),
            ));
        }
        let (scalers, mut sample) = scaled(sample, self.scaling);
        let kept = self.selection.kept(&sample);
        if kept.len() < sample.rows.width {
            sample.rows = sample.rows.with_columns(&kept);
        }
        let inputs = scalers.into_iter().enumerate().filter(|input| kept.binary_search(&input.0).is_ok()).collect();
        Ok(Trained { inputs, classifier: self.learner.fit(&sample, wanted, random)? })
    }
}

impl Trained {
    /// Of a row of all the features, as measured.
    pub fn score(&self, row: &[f64]) -> f64 {
        self.classifier
            .score(&self.inputs.iter().map(|(column, scaler)| scaler.apply(row[*column])).collect::<Vec<_>>())
    }
}
