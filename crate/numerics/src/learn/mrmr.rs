//! Minimum redundancy, maximum relevance, in its quotient form (Ding and Peng, J Bioinform Comput Biol 3:185, 2005).
//!
//! Information is measured on ten quantile bins, or fewer where a joint histogram would have under five rows a cell.

use super::Sample;
use crate::complexity::information::{Binned, entropy};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    pub feature: usize,
    /// The information shared with the outcome, in bits.
    pub relevance: f64,
    /// The mean information shared with each earlier pick, in bits.
    pub redundancy: f64,
    /// The relevance, less the share of the feature's entropy that is redundant.
    pub score: f64,
}

struct Variable {
    binned: Binned,
    entropy: f64,
}

impl Variable {
    fn of(places: Vec<usize>, bins: usize) -> Self {
        let binned = Binned { places, bins, lowest: 0.0, width: 1.0 };
        Self { entropy: entropy(&binned.counts()), binned }
    }

    /// Equal values share the bin of their middle rank.
    fn by_quantile(values: &[f64], bins: usize) -> Self {
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
        let mut places = vec![0; values.len()];
        let mut below = 0;
        for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
            tied.iter().for_each(|&row| places[row] = (2 * below + tied.len()) * bins / (2 * values.len()));
            below += tied.len();
        }
        Self::of(places, bins)
    }

    fn shared_with(&self, other: &Self) -> f64 {
        (self.entropy + other.entropy - entropy(&self.binned.joint_counts(&other.binned))).max(0.0)
    }
}

/// The first `count` picks among features that have no missing values.
pub fn ranked(sample: &Sample, count: usize) -> Vec<Pick> {
    let bins = (sample.count() / 5).isqrt().clamp(2, 10);
    let outcome = Variable::of(sample.classes.iter().map(|&class| class.min(1)).collect(), 2);
    let variables: Vec<Variable> =
        (0..sample.rows.width).map(|column| Variable::by_quantile(&sample.rows.column(column), bins)).collect();
    let unpicked = |(feature, variable): (usize, &Variable)| Pick {
        feature,
        relevance: variable.shared_with(&outcome),
        redundancy: 0.0,
        score: 0.0,
    };
    let mut left: Vec<Pick> = variables.iter().enumerate().map(unpicked).collect();
    let mut picks = Vec::new();
    while picks.len() < count {
        let quotient = |at: usize| left[at].relevance / left[at].redundancy.max(1e-9);
        let Some(best) = (0..left.len()).rev().max_by(|&a, &b| quotient(a).total_cmp(&quotient(b))) else { break };
        let pick = left.remove(best);
        let variable = &variables[pick.feature];
        picks.push(Pick {
            score: pick.relevance * (1.0 - pick.redundancy / variable.entropy.max(1e-9)).max(0.0),
            ..pick
        });
        for other in &mut left {
            other.redundancy +=
                (variables[other.feature].shared_with(variable) - other.redundancy) / picks.len() as f64;
        }
    }
    picks
}

/// How many of the first scores it takes to reach a share of their total. At least one.
pub fn count_reaching(scores: &[f64], share: f64) -> usize {
    let mut missing = share * scores.iter().sum::<f64>();
    let reaches = |score: &f64| {
        missing -= score;
        missing <= 0.0
    };
    scores.iter().position(reaches).map_or(scores.len(), |last| last + 1)
}
