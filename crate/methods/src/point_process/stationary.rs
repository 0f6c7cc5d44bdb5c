//! One model for the whole selection.

use super::fit::{Likelihood, Normal};
use super::{Model, Rescaling, Waits};
use crate::{Error, Result};
use numerics::stats::special::{normal_cdf, normal_density};
use numerics::{linalg::symmetric::dot, stats};

fn predictable() -> Error {
    Error::Unsuitable("Needs intervals with some chance in them; these follow exactly from their past.".into())
}

/// The history-dependent inverse Gaussian model. At order 0 its mean is the mean interval.
pub fn stationary(waits: &Waits) -> Result<Model> {
    Likelihood { waits, first: 0, weights: vec![1.0; waits.count()], open: None }.maximise(None).ok_or_else(predictable)
}

impl Model {
    pub fn log_likelihood(&self, waits: &Waits) -> f64 {
        (0..waits.count()).map(|n| self.law(waits, n).ln_density(waits.waits_s[n])).sum()
    }

    pub fn rescaling(&self, waits: &Waits) -> Result<Rescaling> {
        Rescaling::new((0..waits.count()).map(|n| -self.law(waits, n).ln_survival(waits.waits_s[n])).collect())
    }
}

/// The same mean with Gaussian errors.
#[derive(Clone, Debug, PartialEq)]
pub struct GaussianModel {
    /// One for each wait.
    pub means_s: Vec<f64>,
    pub sd_s: f64,
    /// As [`Model::theta`].
    pub theta: Vec<f64>,
}

/// By least squares.
pub fn gaussian(waits: &Waits) -> Result<GaussianModel> {
    let equations = Normal::of_columns(&waits.columns, 0, &waits.waits_s, &vec![1.0; waits.count()]);
    let weights = equations.solve().ok_or_else(predictable)?;
    let means_s: Vec<f64> = (0..waits.count()).map(|n| dot(&weights, waits.history(n))).collect();
    let errors: Vec<f64> = waits.waits_s.iter().zip(&means_s).map(|(wait, mean)| wait - mean).collect();
    let sd_s = Some(stats::rms(&errors)).filter(|&sd| sd > 1e-6 * waits.centre_s).ok_or_else(predictable)?;
    Ok(GaussianModel { means_s, sd_s, theta: Model { weights, shape: f64::NAN }.theta(waits) })
}

impl GaussianModel {
    /// That of wait `n`.
    pub fn density(&self, n: usize, wait_s: f64) -> f64 {
        normal_density((wait_s - self.means_s[n]) / self.sd_s) / self.sd_s
    }

    pub fn log_likelihood(&self) -> f64 {
        self.means_s.len() as f64 * (normal_density(1.0) / self.sd_s).ln()
    }

    pub fn rescaling(&self, waits: &Waits) -> Result<Rescaling> {
        Rescaling::of_survivals(
            waits.waits_s.iter().zip(&self.means_s).map(|(wait, mean)| normal_cdf((mean - wait) / self.sd_s)),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::{Artefacts, RrSeries};
    use crate::point_process::testing::simulate;
    use recording::Beats;

    #[test]
    fn both_models_recover_the_simulated_weights() {
        let waits = Waits::new(&simulate(5000, 16.0, 1, |_, last| 0.45 + 0.4 * last), 1).unwrap();
        let model = stationary(&waits).unwrap();
        let comparator = gaussian(&waits).unwrap();
        for theta in [model.theta(&waits), comparator.theta.clone()] {
            assert!((theta[0] - 0.45).abs() < 0.04 && (theta[1] - 0.4).abs() < 0.04, "{theta:?}");
        }
        assert!((model.shape - 16.0).abs() < 1.0 && model.log_likelihood(&waits) > comparator.log_likelihood() + 50.0);
        let [right, wrong] = [model.rescaling(&waits), comparator.rescaling(&waits)].map(Result::unwrap);
        assert!(right.distance < right.bound && wrong.distance > wrong.bound);
    }

    #[test]
    fn short_series_are_never_rejected_and_mostly_prefer_the_true_law() {
        let distances = |seed| {
            let waits = Waits::new(&simulate(80, 16.0, seed, |_, last| 0.45 + 0.4 * last), 1).unwrap();
            let true_model = stationary(&waits).unwrap().rescaling(&waits).unwrap();
            assert!(true_model.distance < true_model.bound);
            (true_model.distance, gaussian(&waits).unwrap().rescaling(&waits).unwrap().distance)
        };
        let (true_model, other): (Vec<f64>, Vec<f64>) = (0..300).map(distances).unzip();
        assert!((stats::mean(&true_model) - 0.070).abs() < 0.005 && (stats::mean(&other) - 0.087).abs() < 0.007);
        assert!(true_model.iter().zip(other).filter(|(true_model, other)| **true_model < *other).count() > 200);
    }

    #[test]
    fn a_rhythm_without_chance_is_refused() {
        let series = |rr_ms: &[f64]| RrSeries::new(&Beats::from_intervals(rr_ms), Artefacts::Keep);
        assert!(Waits::new(&series(&[800.0; 100]), 1).is_err());
        let alternating = Waits::new(&series(&[600.0, 1000.0].repeat(50)), 3).unwrap();
        assert_eq!(
            (stationary(&alternating).err(), gaussian(&alternating).err()),
            (Some(predictable()), Some(predictable()))
        );
    }
}
