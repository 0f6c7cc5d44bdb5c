//! Which rhythms the capacities respond to (Rivolta, PhD thesis, section 5.2.2.1).

use super::{Anchored, Scales};
use crate::Result;
use numerics::random::Random;
use std::f64::consts::{FRAC_2_PI, TAU};

/// A Gaussian second-order autoregressive process of unit variance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resonator {
    /// That of the poles, in cycles per sample.
    pub frequency: f64,
    /// Under 1. The thesis does not give it.
    pub radius: f64,
}

impl Resonator {
    fn weights(&self) -> [f64; 2] {
        [2.0 * self.radius * (TAU * self.frequency).cos(), -self.radius * self.radius]
    }

    /// At lags 0 to `longest_lag`, and at least to 2.
    fn autocorrelation(&self, longest_lag: usize) -> Vec<f64> {
        let [last, second_last] = self.weights();
        let mut correlation = vec![1.0, last / (1.0 - second_last)];
        for lag in 2..=longest_lag.max(2) {
            correlation.push(last * correlation[lag - 1] + second_last * correlation[lag - 2]);
        }
        correlation
    }

    /// Stationary from the first sample on.
    pub fn sample(&self, count: usize, random: &mut Random) -> Vec<f64> {
        let [last, second_last] = self.weights();
        let correlation = self.autocorrelation(2);
        let drive = (1.0 - last * correlation[1] - second_last * correlation[2]).max(0.0).sqrt();
        let first = random.normal();
        let mut values = vec![first, correlation[1] * first + (1.0 - correlation[1].powi(2)).sqrt() * random.normal()];
        for n in 2..count {
            values.push(last * values[n - 1] + second_last * values[n - 2] + drive * random.normal());
        }
        values.truncate(count);
        values
    }

    /// The exact DC, which is also −AC. The steps at scales T and s are jointly Gaussian, so the mean of one where
    /// the other is positive is √(2/π) times their covariance over the other's standard deviation.
    pub fn expected_capacity(&self, t: usize, s: usize) -> f64 {
        let correlation = self.autocorrelation(2 * t.max(s));
        let taps = |width: usize| (-(width as isize)..width as isize).map(move |k| (k, (k as f64 + 0.5).signum()));
        let covariance = |a: usize, b: usize| {
            let products = taps(a).flat_map(|(i, u)| taps(b).map(move |(j, v)| (i.abs_diff(j), u * v)));
            products.map(|(lag, sign)| sign * correlation[lag]).sum::<f64>() / (4 * a * b) as f64
        };
        FRAC_2_PI.sqrt() * covariance(t, s) / covariance(t, t).sqrt()
    }

    /// The mean DC and AC of `runs` series of `count` samples.
    pub fn measured_capacities(&self, scales: Scales, runs: usize, count: usize, seed: u64) -> Result<[f64; 2]> {
        let mut random = Random::new(seed);
        mean_capacities(scales, runs, || self.sample(count, &mut random))
    }

    /// The pole frequency, on the thesis's grid of 0.01 rad, at which the capacity is largest.
    pub fn most_sensitive_frequency(radius: f64, t: usize, s: usize) -> f64 {
        let capacities = Self::grid().map(|frequency| (frequency, Self { frequency, radius }.expected_capacity(t, s)));
        capacities.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(f64::NAN, |peak| peak.0)
    }

    /// Pole phases from 0 to π in steps of 0.01 rad, as cycles per sample.
    pub fn grid() -> impl Iterator<Item = f64> + Clone {
        (0..=314).map(|step| 0.01 * f64::from(step) / TAU)
    }
}

pub(super) fn mean_capacities(scales: Scales, runs: usize, mut draw: impl FnMut() -> Vec<f64>) -> Result<[f64; 2]> {
    let mut means = [0.0; 2];
    for _ in 0..runs {
        let capacities = Anchored::new(&draw()).capacities(scales)?;
        means[0] += capacities.deceleration.resting_on(1)? / runs as f64;
        means[1] += capacities.acceleration.resting_on(1)? / runs as f64;
    }
    Ok(means)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sampled_capacities_are_opposite_and_match_the_closed_form() {
        for (frequency, t, s) in [(0.04, 10, 10), (0.08, 1, 5), (0.3, 1, 2), (0.12, 5, 2)] {
            let process = Resonator { frequency, radius: 0.95 };
            let [dc, ac] = process.measured_capacities(Scales { t, s, l: 40 }, 30, 3000, 1).unwrap();
            let expected = process.expected_capacity(t, s);
            assert!((dc + ac).abs() < 0.01 && (dc - expected).abs() < 0.015, "{frequency}: {dc} {ac} {expected}");
        }
    }

    #[test]
    fn sensitivity_peaks_near_0_371_over_s() {
        for s in [5, 10] {
            assert!((s as f64 * Resonator::most_sensitive_frequency(0.95, s, s) - 0.371).abs() < 0.05);
        }
    }
}
