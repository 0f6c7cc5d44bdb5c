//! The inverse Gaussian law: the time that a drifting random walk takes to reach a threshold.

use super::Moments;
use numerics::stats::special::{mills_ratio, normal_cdf, normal_density};
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InverseGaussian {
    /// μ, in seconds.
    pub mean: f64,
    /// κ, in seconds. A larger one narrows the law.
    pub shape: f64,
}

impl InverseGaussian {
    /// The skewness is 3·σ/μ: under this law it measures spread, not the asymmetry of the data.
    pub fn moments(&self) -> Moments {
        let Self { mean, shape } = *self;
        Moments {
            mean_rr_s: mean,
            sd_rr_s: (mean.powi(3) / shape).sqrt(),
            skewness: 3.0 * (mean / shape).sqrt(),
            mean_instant_hr_bpm: 60.0 * (1.0 / mean + 1.0 / shape),
            sd_hr_bpm: 60.0 / shape * (2.0 + shape / mean).sqrt(),
        }
    }

    fn scores(&self, wait: f64) -> [f64; 2] {
        [-1.0, 1.0].map(|sign| (self.shape / wait).sqrt() * (wait / self.mean + sign))
    }

    pub fn ln_density(&self, wait: f64) -> f64 {
        if wait <= 0.0 {
            return f64::NEG_INFINITY;
        }
        ((self.shape / (TAU * wait.powi(3))).ln() - self.scores(wait)[0].powi(2)) / 2.0
    }

    /// Written with Mills's ratio, since the usual factor exp(2κ/μ) overflows in sinus rhythm.
    pub fn cdf(&self, wait: f64) -> f64 {
        if wait <= 0.0 {
            return 0.0;
        }
        let [near, far] = self.scores(wait);
        normal_cdf(near) + normal_density(near) * mills_ratio(far)
    }

    /// Less the integral of the hazard up to `wait`.
    pub fn ln_survival(&self, wait: f64) -> f64 {
        if wait <= self.mean {
            return (-self.cdf(wait)).ln_1p();
        }
        let [near, far] = self.scores(wait);
        (mills_ratio(near) - mills_ratio(far)).max(f64::MIN_POSITIVE).ln() - (near * near + TAU.ln()) / 2.0
    }

    /// The rate of beats, per second, after waiting this long.
    pub fn hazard(&self, wait: f64) -> f64 {
        (self.ln_density(wait) - self.ln_survival(wait)).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::point_process::testing::simulate;

    #[test]
    fn the_closed_forms_match_their_figures_and_a_large_sample() {
        let listed = |m: Moments| [m.skewness, m.sd_rr_s, m.mean_instant_hr_bpm, m.sd_hr_bpm, m.mean_rr_s];
        let exact = listed(InverseGaussian { mean: 0.75, shape: 16.0 }.moments());
        let sampled = listed(Moments::of_series(&simulate(200_000, 16.0, 1, |_, _| 0.75)).unwrap());
        for (n, expected) in [0.6495, 0.1624, 83.75, 18.11, 0.75].into_iter().enumerate() {
            assert!((exact[n] / expected - 1.0).abs() < 3e-4, "{exact:?}");
            assert!((sampled[n] / expected - 1.0).abs() < if n == 0 { 0.04 } else { 0.006 }, "{sampled:?}");
        }
    }

    #[test]
    fn the_density_and_the_hazard_integrate_to_the_distribution() {
        for shape in [16.0, 5000.0] {
            let law = InverseGaussian { mean: 0.75, shape };
            for end in [0.74, 0.77, 1.5] {
                let integral = |of: &dyn Fn(f64) -> f64| {
                    (0..50_000).map(|n| of((f64::from(n) + 0.5) * end / 5e4) * end / 5e4).sum::<f64>()
                };
                assert!((integral(&|wait| law.ln_density(wait).exp()) - law.cdf(end)).abs() < 1e-6);
                let rescaled = integral(&|wait| law.hazard(wait));
                assert!((1.0 - (-rescaled).exp() - law.cdf(end)).abs() < 1e-6);
                assert!((rescaled / law.ln_survival(end) + 1.0).abs() < 1e-5);
            }
        }
    }
}
