//! Generalised structure functions (Sassi, 2000, section 2.3.3).

use super::{ROUNDING_MS, require_ascending, spread_ms, too_regular};
use crate::{Error, Result};
use numerics::complexity::scaling::{PowerLaw, difference_moments, log_spaced};
use std::ops::RangeInclusive;

/// Moments are of the orders q from 1 to this.
pub const ORDERS: usize = 10;
pub const LAGS: RangeInclusive<usize> = 100..=5000;
const PER_DECADE: f64 = 90.0;

/// One value for each order.
pub type ByOrder = [f64; ORDERS];

/// S(Δ, q), the mean of |RR[n + Δ] − RR[n]| to the power q.
#[derive(Clone, Debug, PartialEq)]
pub struct Structure {
    /// In beats.
    pub lags: Vec<f64>,
    /// The q-th root of each moment, in ms.
    pub roots_ms: Vec<ByOrder>,
}

impl Structure {
    /// At 90 lags a decade, or every lag where that is fewer. The series must be twice as long as the last.
    pub fn new(rr_ms: &[f64], lags: RangeInclusive<usize>) -> Result<Self> {
        let (first, last) = lags.into_inner();
        require_ascending("lags", first as f64, last as f64)?;
        if rr_ms.len() < 2 * last {
            return Err(Error::Unsuitable(format!(
                "Lags of up to {last} need {} intervals and this selection has {}; shorten the lags or select more.",
                2 * last,
                rr_ms.len()
            )));
        }
        spread_ms(rr_ms, 2)?;
        let lags = log_spaced(first.max(1), last, PER_DECADE);
        let roots_ms = lags.iter().map(|&lag| roots(rr_ms, lag)).collect();
        Ok(Self { lags: lags.into_iter().map(|lag| lag as f64).collect(), roots_ms })
    }

    /// h_q: the log-log slope of each moment over all the lags, divided by q.
    pub fn exponents(&self) -> Result<ByOrder> {
        if self.roots_ms.iter().any(|roots| roots[0] < ROUNDING_MS) {
            return Err(too_regular());
        }
        slopes(&self.lags, &self.roots_ms, 0.0, f64::INFINITY)
    }
}

fn roots(rr_ms: &[f64], lag: usize) -> ByOrder {
    let count = rr_ms.len() - lag;
    let sums = difference_moments(&rr_ms[..count], &rr_ms[lag..]);
    std::array::from_fn(|index| (sums[index] / count as f64).powf(1.0 / (index + 1) as f64))
}

/// The log-log slope of each order, over the scales from `low` to `high`.
pub(super) fn slopes(scales: &[f64], rows: &[ByOrder], low: f64, high: f64) -> Result<ByOrder> {
    let mut slopes = [0.0; ORDERS];
    for (index, slope) in slopes.iter_mut().enumerate() {
        let column: Vec<f64> = rows.iter().map(|row| row[index]).collect();
        *slope = PowerLaw::fit(scales, &column, low, high).ok_or_else(too_regular)?.exponent;
    }
    Ok(slopes)
}

/// The singularity spectrum D(k), the least over q ≥ 0 of q·(k − h_q) + 1, across the slopes of q·h_q.
pub fn singularity_spectrum(exponents: &ByOrder) -> Vec<(f64, f64)> {
    let orders = || exponents.iter().enumerate().map(|(index, &h)| ((index + 1) as f64, h));
    let slopes = orders().zip(orders().skip(1)).map(|((q, h), (next_q, next_h))| next_q * next_h - q * h);
    let (low, high) = numerics::stats::extent(slopes.chain([exponents[0]])).unwrap_or_default();
    let dimension = |k: f64| orders().map(|(q, h)| q * (k - h) + 1.0).fold(1.0, f64::min);
    (0..=40).map(|step| low + (high - low) * f64::from(step) / 40.0).map(|k| (k, dimension(k))).collect()
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use numerics::{random::Random, stats::stable::Stable};
    use std::f64::consts::PI;

    fn exponents(rr_ms: &[f64]) -> ByOrder {
        Structure::new(rr_ms, LAGS).unwrap().exponents().unwrap()
    }

    #[test]
    fn gaussian_noises_have_one_exponent() {
        let structure = Structure::new(&white(100_000, 1), LAGS).unwrap();
        // (2σ)^q·Γ((q + 1) / 2) / √π
        for (index, moment) in [(0, 1.0 / PI.sqrt()), (1, 0.5), (3, 0.75_f64)] {
            assert_within(structure.roots_ms[7][index], 100.0 * moment.powf(1.0 / (index + 1) as f64), 1.0);
        }
        structure.exponents().unwrap().iter().for_each(|&h| assert_within(h, 0.0, 0.01));
        exponents(&pink(100_000, 1)).iter().for_each(|&h| assert_within(h, 0.06, 0.02));
        assert_within(exponents(&walk(100_000, 1))[0], 0.5, 0.08);
    }

    #[test]
    fn a_levy_flight_has_many() {
        let law = Stable::new(1.5, 1.0);
        let mut random = Random::new(1);
        let mut spread = |_| {
            let h = exponents(&walk_of((0..50_000).map(|_| law.draw(&mut random)).collect()));
            h[0] - h[9]
        };
        assert!((0..5).map(&mut spread).sum::<f64>() / 5.0 > 0.3);
    }

    #[test]
    fn a_ramp_is_smooth_and_a_parabola_of_exponents_has_a_parabolic_spectrum() {
        let ramp: Vec<f64> = (0..103).map(f64::from).collect();
        Structure::new(&ramp, 1..=50).unwrap().exponents().unwrap().iter().for_each(|&h| assert_within(h, 1.0, 1e-9));
        // h = 0.5 − 0.02·q has D = 1 − (k − 0.5)² / 0.08, which whole orders meet within 0.005.
        for (k, dimension) in singularity_spectrum(&std::array::from_fn(|index| 0.48 - 0.02 * index as f64)) {
            assert_within(dimension, 1.0 - (k - 0.5).powi(2) / 0.08, 0.0051);
        }
    }
}
