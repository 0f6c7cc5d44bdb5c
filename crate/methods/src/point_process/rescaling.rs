//! Goodness of fit by time rescaling (Brown et al., Neural Comput 14:325, 2002).

use crate::{Error, Result};
use numerics::dsp::{autoregression, detrend};

const LAGS: usize = 10;

/// Under the true model the integrals τ of the hazard over each wait are independent, and 1 − exp(−τ) is uniform.
#[derive(Clone, Debug, PartialEq)]
pub struct Rescaling {
    /// The values 1 − exp(−τ), ascending.
    pub uniforms: Vec<f64>,
    /// Kolmogorov and Smirnov's statistic, and its 95 % bound, which is lenient for a model fitted to the same beats.
    pub distance: f64,
    pub bound: f64,
    /// Of the points of the KS plot.
    pub inside_percent: f64,
    /// That of τ at lags 1 to 10, and its 95 % bound.
    pub autocorrelation: Vec<f64>,
    pub autocorrelation_bound: f64,
}

impl Rescaling {
    pub fn new(mut rescaled: Vec<f64>) -> Result<Self> {
        Error::require(3, rescaled.len(), "intervals")?;
        let count = rescaled.len() as f64;
        let mut uniforms: Vec<f64> = rescaled.iter().map(|tau| -(-tau).exp_m1()).collect();
        uniforms.sort_by(f64::total_cmp);
        let gaps = || uniforms.iter().enumerate().map(|(k, z)| (z - (k as f64 + 0.5) / count).abs());
        let bound = 1.36 / count.sqrt();
        let lags = LAGS.min(rescaled.len() - 1);
        detrend::remove_mean(&mut rescaled);
        let covariance = autoregression::autocorrelation(&[rescaled], lags);
        Ok(Self {
            distance: gaps().fold(0.0, f64::max) + 0.5 / count,
            inside_percent: 100.0 * gaps().filter(|&gap| gap <= bound).count() as f64 / count,
            autocorrelation: covariance[1..].iter().map(|value| value / covariance[0]).collect(),
            autocorrelation_bound: 1.96 / count.sqrt(),
            bound,
            uniforms,
        })
    }

    /// From each wait's chance of having been longer.
    pub fn of_survivals(survivals: impl Iterator<Item = f64>) -> Result<Self> {
        Self::new(survivals.map(|survival| -survival.clamp(f64::MIN_POSITIVE, 1.0).ln()).collect())
    }

    /// The KS plot: each uniform quantile with the value that should equal it.
    pub fn plot(&self) -> impl Iterator<Item = (f64, f64)> {
        self.uniforms.iter().enumerate().map(|(k, &z)| ((k as f64 + 0.5) / self.uniforms.len() as f64, z))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;

    #[test]
    fn the_true_law_is_rejected_one_time_in_twenty() {
        let mut random = Random::new(1);
        let tests = (0..2000).map(|_| Rescaling::of_survivals((0..400).map(|_| random.uniform())).unwrap());
        let rejected = tests.filter(|test| test.distance > test.bound).count();
        assert!((65..125).contains(&rejected), "{rejected}");
    }

    #[test]
    fn the_distance_is_the_largest_gap_to_the_empirical_distribution() {
        let rescaling = Rescaling::of_survivals([0.9, 0.8, 0.7, 0.1].into_iter()).unwrap();
        assert!((rescaling.distance - 0.45).abs() < 1e-12);
    }
}
