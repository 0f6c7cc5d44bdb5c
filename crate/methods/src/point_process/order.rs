//! How many past intervals the mean should depend on (Meo, PhD thesis, equation 8.10).

use crate::hrv::RrSeries;
use crate::{Error, Result};
use numerics::{dsp::autoregression, stats};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Criterion {
    /// 2(q + 1)/N + ln E, where E is the variance of the prediction error.
    Akaike,
    /// As printed, with 2·ln E. That halves the penalty, so noise wins higher orders.
    Thesis,
}

#[derive(Clone, Debug, PartialEq)]
pub struct OrderSearch {
    pub best: usize,
    /// From order 1 on: the criterion, and the standard deviation of the prediction error in seconds.
    pub scores: Vec<f64>,
    pub errors_s: Vec<f64>,
}

/// By the Levinson-Durbin recursion, up to order `highest` or a third of the series. No product spans a hole.
pub fn search_order(series: &RrSeries, highest: usize, criterion: Criterion) -> Result<OrderSearch> {
    Error::require(9, series.len(), "intervals")?;
    let centre_ms = stats::mean(&series.rr_ms);
    let runs: Vec<Vec<f64>> =
        series.runs_ms().map(|run| run.iter().map(|rr| (rr - centre_ms) / 1000.0).collect()).collect();
    let correlation = autoregression::autocorrelation(&runs, highest.min(series.len() / 3));
    let models = autoregression::Model::of_each_order(&correlation);
    let factor = if criterion == Criterion::Thesis { 2.0 } else { 1.0 };
    let score = |model: &autoregression::Model| {
        2.0 * (model.order() + 1) as f64 / series.len() as f64 + factor * model.noise_variance.ln()
    };
    let scores: Vec<f64> = models[1..].iter().map(score).collect();
    let best = (0..scores.len()).min_by(|&a, &b| scores[a].total_cmp(&scores[b]));
    let best = best.filter(|_| correlation[0].sqrt() > 1e-11 * centre_ms);
    let best = best.ok_or(Error::AllAlike { things: "intervals" })?;
    Ok(OrderSearch {
        best: best + 1,
        scores,
        errors_s: models[1..].iter().map(|model| model.noise_variance.sqrt()).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::point_process::testing::simulate;

    #[test]
    fn independent_intervals_mostly_choose_the_lowest_order_unless_the_penalty_is_halved() {
        for (criterion, expected) in [(Criterion::Akaike, 0.74), (Criterion::Thesis, 0.32)] {
            let best = |seed| search_order(&simulate(80, 16.0, seed, |_, _| 0.75), 10, criterion).unwrap().best;
            let share = (0..1000).filter(|&seed| best(seed) == 1).count() as f64 / 1000.0;
            assert!((share - expected).abs() < 0.06, "{criterion:?}: {share}");
        }
    }
}
