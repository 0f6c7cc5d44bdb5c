//! Fills a feature's missing values and brings it to a common scale, by what was seen in training alone.

use crate::stats::special::{normal_cdf, normal_density};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// Standardised values are kept within this, so that no later product overflows.
const FARTHEST: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Scaling {
    /// To Gaussian scores by quantile, which undoes skew and tames outliers, and then as `Standard`.
    Quantile,
    /// To a mean of 0 and a standard deviation of 1.
    Standard,
}

/// Gaussian scores from −2.5 to 2.5, each with its quantile and density. The ends stand for the extremes.
static LEVELS: LazyLock<[[f64; 3]; 21]> = LazyLock::new(|| {
    std::array::from_fn(|level| {
        let score = (level as f64 - 10.0) / 4.0;
        let share = if level % 20 == 0 { level as f64 / 20.0 } else { normal_cdf(score) };
        [score, share, normal_density(score)]
    })
});

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scaler {
    /// Stands in for a missing value: the median.
    fill: f64,
    /// Ascending values with their scores, joined by lines and level beyond the ends. Empty for no such step.
    knots: Vec<(f64, f64)>,
    mean: f64,
    /// 0 for a feature that did not vary, which is then ignored.
    spread: f64,
}

impl Scaler {
    /// Also scales `values`, in which anything not finite is missing.
    pub fn fit(values: &mut [f64], scaling: Scaling) -> Self {
        let mut known: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        known.sort_unstable_by(f64::total_cmp);
        let mut scaler =
            Self { fill: known.first().copied().unwrap_or(0.0), knots: Vec::new(), mean: 0.0, spread: 0.0 };
        if known.first() != known.last() {
            scaler.fill = quantile(&known, 0.5);
            if scaling == Scaling::Quantile {
                scaler.knots = knots(&known);
            }
            values.iter_mut().for_each(|value| *value = scaler.shaped(*value));
            let mean = crate::stats::mean(values);
            let spread = crate::stats::population_variance(values).sqrt();
            if spread.is_finite() {
                (scaler.mean, scaler.spread) = (mean, spread);
            }
        }
        values.iter_mut().for_each(|value| *value = scaler.standardised(*value));
        scaler
    }

    pub fn apply(&self, value: f64) -> f64 {
        self.standardised(self.shaped(value))
    }

    fn shaped(&self, value: f64) -> f64 {
        let value = if value.is_finite() { value } else { self.fill };
        match self.knots.partition_point(|knot| knot.0 <= value) {
            0 => self.knots.first().map_or(value, |first| first.1),
            all if all == self.knots.len() => self.knots[all - 1].1,
            above => {
                let low = self.knots[above - 1];
                let high = self.knots[above];
                low.1 + (high.1 - low.1) * ((value - low.0) / (high.0 - low.0)).clamp(0.0, 1.0)
            }
        }
    }

    fn standardised(&self, value: f64) -> f64 {
        if self.spread > 0.0 { ((value - self.mean) / self.spread).clamp(-FARTHEST, FARTHEST) } else { 0.0 }
    }

    /// For a scaler read from a file.
    pub fn is_sound(&self) -> bool {
        self.spread >= 0.0 && self.knots.is_sorted_by(|a, b| a.0 <= b.0)
    }
}

fn quantile(sorted: &[f64], share: f64) -> f64 {
    let position = share * (sorted.len() - 1) as f64;
    let below = sorted[position as usize];
    let above = sorted[position.ceil() as usize];
    (below + 2.0 * (position.fract() * (above / 2.0 - below / 2.0))).clamp(below, above)
}

/// Levels that fall on one value share their mean score.
fn knots(sorted: &[f64]) -> Vec<(f64, f64)> {
    let levels = LEVELS.map(|[score, share, density]| (quantile(sorted, share), score, density));
    let knot = |tied: &[(f64, f64, f64)]| {
        let weight: f64 = tied.iter().map(|level| level.2).sum();
        (tied[0].0, tied.iter().map(|level| level.1 * level.2).sum::<f64>() / weight)
    };
    levels.chunk_by(|a, b| a.0 == b.0).map(knot).collect()
}
