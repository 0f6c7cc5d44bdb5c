//! Series that the tests share.

use super::InverseGaussian;
use crate::hrv::{Artefacts, RrSeries};
use numerics::random::Random;
use recording::Beats;

/// By the transformation of Michael, Schucany and Haas, which owes nothing to the distribution function under test.
pub fn draw(InverseGaussian { mean, shape }: InverseGaussian, random: &mut Random) -> f64 {
    let spread = mean * random.normal().powi(2) / (2.0 * shape);
    let short = mean * (1.0 + spread - (spread * (2.0 + spread)).sqrt());
    if random.uniform() <= mean / (mean + short) { short } else { mean * mean / short }
}

/// Each wait has the mean that `mean` gives for its number and the wait before it.
pub fn simulate(count: usize, shape: f64, seed: u64, mean: impl Fn(usize, f64) -> f64) -> RrSeries {
    let mut random = Random::new(seed);
    let mut last = 0.75;
    let next = |n| {
        last = draw(InverseGaussian { mean: mean(n, last), shape }, &mut random);
        1000.0 * last
    };
    RrSeries::new(&Beats::from_intervals(&(0..count).map(next).collect::<Vec<f64>>()), Artefacts::Keep)
}
