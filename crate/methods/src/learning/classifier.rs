//! The six classifiers behind one interface. Each takes scaled features without gaps.

use crate::{Error, Result};
use numerics::learn::discriminant::{self, Quadratic};
use numerics::learn::knn::Nearest;
use numerics::learn::logistic::{self, Linear};
use numerics::learn::network::{Activation, Network};
use numerics::learn::svm::{Kernel, Machine};
use numerics::learn::{Sample, probability};
use numerics::random::Random;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Learner {
    /// Without a penalty given, each fit tunes its own.
    Logistic {
        penalty: Option<f64>,
    },
    Lda(discriminant::Settings),
    Qda(discriminant::Settings),
    Knn {
        neighbours: usize,
        weighted: bool,
    },
    Svm {
        kernel: Kernel,
        cost: f64,
    },
    Network {
        hidden: &'static [usize],
        activation: Activation,
        penalty: f64,
        steps: usize,
    },
}

/// Written to model files as it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Classifier {
    Logistic { penalty: f64, linear: Linear },
    Lda(Linear),
    Qda(Quadratic),
    Knn(Nearest),
    Svm(Machine),
    Network(Network),
}

/// What a fit will be asked for. Scores alone spare a support vector machine its calibration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Scores,
    Probabilities,
}

impl Learner {
    pub fn fit(self, sample: &Sample, wanted: Wanted, random: &mut Random) -> Result<Classifier> {
        let singular = || Error::Unsuitable("The features' covariance is singular; raise the shrinkage.".into());
        Ok(match self {
            Self::Logistic { penalty } => {
                let penalty = penalty.unwrap_or_else(|| logistic::tuned_penalty(sample, random));
                Classifier::Logistic { penalty, linear: logistic::fit(sample, penalty) }
            }
            Self::Lda(settings) => Classifier::Lda(discriminant::linear(sample, settings).ok_or_else(singular)?),
            Self::Qda(settings) => Classifier::Qda(Quadratic::fit(sample, settings).ok_or_else(singular)?),
            Self::Knn { neighbours, weighted } => Classifier::Knn(Nearest::fit(sample, neighbours, weighted)),
            Self::Svm { kernel, cost } => {
                let mut machine = Machine::fit(sample, kernel, cost);
                if wanted == Wanted::Probabilities {
                    machine.calibrate(sample, cost, random);
                }
                Classifier::Svm(machine)
            }
            Self::Network { hidden, activation, penalty, steps } => {
                let mut network = Network::untrained(sample.rows.width, hidden, activation, random);
                network.train(sample, penalty, steps);
                Classifier::Network(network)
            }
        })
    }
}

impl Classifier {
    /// Log odds, save for a share of the votes from neighbours and a distance in margins from support vectors.
    pub fn score(&self, row: &[f64]) -> f64 {
        match self {
            Self::Logistic { linear, .. } | Self::Lda(linear) => linear.score(row),
            Self::Qda(quadratic) => quadratic.score(row),
            Self::Knn(nearest) => nearest.score(row),
            Self::Svm(machine) => machine.score(row),
            Self::Network(network) => network.score(row),
        }
    }

    pub fn probability(&self, score: f64) -> f64 {
        match self {
            Self::Knn(_) => score,
            Self::Svm(machine) => machine.probability(score),
            _ => probability(score),
        }
    }

    pub fn linear(&self) -> Option<&Linear> {
        match self {
            Self::Logistic { linear, .. } | Self::Lda(linear) => Some(linear),
            _ => None,
        }
    }

    pub fn holds_training_rows(&self) -> bool {
        matches!(self, Self::Knn(_) | Self::Svm(_))
    }

    /// Whether all its parts fit each other and this many features.
    pub fn takes(&self, width: usize) -> bool {
        match self {
            Self::Logistic { linear, .. } | Self::Lda(linear) => linear.weights.len() == width,
            Self::Qda(quadratic) => quadratic.takes(width),
            Self::Knn(nearest) => nearest.takes(width),
            Self::Svm(machine) => machine.takes(width),
            Self::Network(network) => network.takes(width),
        }
    }
}
