//! Tests of whether residuals are white.

use crate::dsp::autoregression::autocorrelation;
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// P(χ² > `statistic`). `None` without degrees of freedom or a finite statistic.
pub fn chi_squared_p(statistic: f64, degrees: usize) -> Option<f64> {
    let law = ChiSquared::new(degrees as f64).ok()?;
    statistic.is_finite().then(|| law.sf(statistic))
}

/// The normalised autocorrelation of residuals, from lag 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Correlogram {
    pub correlations: Vec<f64>,
    count: f64,
}

impl Correlogram {
    /// `None` unless the residuals outnumber the lags and have some power.
    pub fn new(stretches: &[Vec<f64>], lags: usize) -> Option<Self> {
        let count = stretches.iter().map(Vec::len).sum::<usize>();
        let products = autocorrelation(stretches, lags);
        let correlations = products[1..].iter().map(|product| product / products[0]).collect();
        (count > lags && products[0].is_normal()).then_some(Self { correlations, count: count as f64 })
    }

    fn by_lag(&self) -> impl Iterator<Item = (f64, f64)> {
        self.correlations.iter().enumerate().map(|(index, &correlation)| (index as f64 + 1.0, correlation))
    }

    /// White noise stays within this at 95 % of lags.
    pub fn limit(&self, lag: f64) -> f64 {
        1.96 * (self.count - lag).sqrt() / self.count
    }

    /// The share of lags beyond their limit. Anderson's test passes under 0.05.
    pub fn share_outside(&self) -> f64 {
        let outside = self.by_lag().filter(|&(lag, correlation)| correlation.abs() > self.limit(lag));
        outside.count() as f64 / self.correlations.len() as f64
    }

    pub fn box_pierce(&self) -> f64 {
        self.count * self.correlations.iter().map(|correlation| correlation * correlation).sum::<f64>()
    }

    pub fn ljung_box(&self) -> f64 {
        let sum: f64 = self.by_lag().map(|(lag, correlation)| correlation * correlation / (self.count - lag)).sum();
        self.count * (self.count + 2.0) * sum
    }

    /// The p-value of either statistic, where `fitted` coefficients gave the residuals.
    pub fn p_value(&self, statistic: f64, fitted: usize) -> Option<f64> {
        chi_squared_p(statistic, self.correlations.len().checked_sub(fitted)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn white_noise_passes_ljung_and_box_far_more_often_than_anderson() {
        let mut random = Random::new(1);
        for count in [200, 360] {
            let all: Vec<_> =
                (0..1000).filter_map(|_| Correlogram::new(&[random.normals(count)], count / 10)).collect();
            let anderson = all.iter().filter(|correlogram| correlogram.share_outside() < 0.05).count();
            let ljung_box = all
                .iter()
                .filter(|correlogram| correlogram.p_value(correlogram.ljung_box(), 0).unwrap() > 0.05)
                .count();
            assert!((330..=510).contains(&anderson) && (920..=970).contains(&ljung_box), "{anderson}, {ljung_box}");
        }
    }

    #[test]
    fn an_alternating_series_has_its_correlations_at_few_lags_and_at_many() {
        for lags in [2, 300] {
            let correlogram = Correlogram::new(&[[1.0, -1.0].repeat(250), [1.0, -1.0].repeat(250)], lags).unwrap();
            let expected = |lag: usize| (-1_f64).powi(lag as i32) * (500 - lag) as f64 / 500.0;
            assert!((1..=lags).all(|lag| (correlogram.correlations[lag - 1] - expected(lag)).abs() < 1e-12));
            assert!(
                (correlogram.box_pierce() - (1..=lags).map(|lag| 1e3 * expected(lag).powi(2)).sum::<f64>()).abs()
                    < 1e-6
            );
        }
    }
}
