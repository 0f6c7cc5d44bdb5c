//! Parameters that the classifying entries share.

use crate::catalogue::prelude::*;
use methods::learning::classifier::Learner;
use methods::learning::recipe::{Recipe, Selection};
use methods::learning::validation::Plan;
use numerics::learn::network::Activation;
use numerics::learn::scaler::Scaling;
use numerics::learn::svm::Kernel;
use numerics::learn::{Sample, discriminant};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Above this, one dealing of the folds differs little from the next.
const MOST_ROWS_REPEATED: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    Logistic,
    Lda,
    Qda,
    Knn,
    Svm,
    Mlp,
}

impl Family {
    pub const NAMED: [(Self, &str); 6] = [
        (Self::Logistic, "logistic"),
        (Self::Lda, "lda"),
        (Self::Qda, "qda"),
        (Self::Knn, "knn"),
        (Self::Svm, "svm"),
        (Self::Mlp, "mlp"),
    ];
}

parameters! { ModelParams {
    /// Logistic regression, a linear or quadratic discriminant, nearest neighbours, a support vector machine or a neural
    /// network.
    "Model" model: Family = Family::Logistic;
}}

parameters! { FitParams {
    /// Quantile scaling undoes skew and tames outliers; standard scaling only centres and divides by the SD.
    "Scaling" scaling: Scaling = Scaling::Quantile;
    /// The ridge on the weights. Auto tunes it inside each fold for logistic, and is 1 for mlp.
    "Penalty" penalty: Option<f64> = None, in 0.0..=1e6;
    /// For lda and qda: how far the covariance is drawn towards independence. Auto is features / (features + rows).
    "Shrinkage" shrinkage: Option<f64> = None, in 0.0..=1.0;
    /// For knn: how many rows vote.
    "Neighbours" neighbours: usize = 10, in 1..=200;
    /// For svm: the shape of the boundary.
    "Kernel" kernel: Kernel = Kernel::Gaussian;
    /// For svm: the price of a row inside the margin.
    "Cost" cost: f64 = 1.0, in 0.001..=1000.0;
}}

impl FitParams {
    /// The network has Sassi's layers.
    pub fn recipe(&self, family: Family, selection: Selection) -> Recipe {
        let gaussian = discriminant::Settings { shrinkage: self.shrinkage, equal_priors: false };
        let learner = match family {
            Family::Logistic => Learner::Logistic { penalty: self.penalty },
            Family::Lda => Learner::Lda(gaussian),
            Family::Qda => Learner::Qda(gaussian),
            Family::Knn => Learner::Knn { neighbours: self.neighbours, weighted: false },
            Family::Svm => Learner::Svm { kernel: self.kernel, cost: self.cost },
            Family::Mlp => {
                let penalty = self.penalty.unwrap_or(1.0);
                Learner::Network { hidden: &[12, 8], activation: Activation::Tanh, penalty, steps: 100 }
            }
        };
        Recipe { scaling: self.scaling, selection, learner }
    }
}

parameters! { SelectParams {
    /// Each fold keeps this many features, chosen by mRMR on its training rows. Auto keeps all.
    "Features kept" select: Option<usize> = None, in 1..=1000;
}}

impl SelectParams {
    pub fn selection(&self) -> Selection {
        self.select.map_or(Selection::All, Selection::Best)
    }
}

parameters! { DealParams {
    /// How often the folds are dealt anew. Auto is 5 up to 500 rows, and 1 above.
    "Repeats" repeats: Option<usize> = None, in 1..=20;
    /// The same seed gives the same folds and permutations.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

impl DealParams {
    /// With no number of folds, or one for each subject, there is only one way to deal them.
    pub fn plan(&self, sample: &Sample, folds: Option<usize>) -> Plan {
        let folds = folds.filter(|&count| count < sample.members().len());
        let repeats = self.repeats.unwrap_or(if sample.count() <= MOST_ROWS_REPEATED { 5 } else { 1 });
        Plan { folds, repeats: if folds.is_some() { repeats } else { 1 }, balanced: false, seed: self.seed }
    }
}

parameters! { TestParams {
    ..deal: DealParams;
    /// How often the outcome is shuffled to find p. Auto takes up to 99, as a second or two allow.
    "Permutations" permutations: Option<usize> = None, in 0..=9999;
    /// A probability above this is a positive call.
    "Cut-off" cutoff: f64 = 0.5, in 0.0..=1.0;
}}
