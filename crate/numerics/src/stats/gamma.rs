//! The gamma distribution, fitted by maximum likelihood.

use crate::{optimise::nelder_mead::bisect, stats};
use statrs::function::gamma::{digamma, ln_gamma};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GammaLaw {
    pub shape: f64,
    pub rate: f64,
}

impl GammaLaw {
    /// `None` unless the values are positive and not all alike.
    pub fn fit(values: &[f64]) -> Option<Self> {
        let mean = stats::mean(values);
        let gap = -values.iter().map(|value| (value / mean).ln()).sum::<f64>() / values.len() as f64;
        // ln k − ψ(k) lies between 1/2k and 1/k.
        let shape = || bisect(&|shape| gap - shape.ln() + digamma(shape), 0.5 / gap, 1.0 / gap);
        (gap.is_finite() && gap > 1e-9 && mean > 0.0).then(shape).map(|shape| Self { shape, rate: shape / mean })
    }

    pub fn density(&self, x: f64) -> f64 {
        self.rate * ((self.shape - 1.0) * (self.rate * x).ln() - self.rate * x - ln_gamma(self.shape)).exp()
    }

    /// The highest density. `None` where it grows without bound at zero.
    pub fn peak(&self) -> Option<f64> {
        (self.shape > 1.0).then(|| self.density((self.shape - 1.0) / self.rate))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn a_sum_of_four_squared_gaussians_has_shape_two() {
        let normals = Random::new(1).normals(80_000);
        let law =
            GammaLaw::fit(&normals.chunks(4).map(|x| x.iter().map(|x| x * x).sum()).collect::<Vec<f64>>()).unwrap();
        assert!((law.shape - 2.0).abs() < 0.05 && (law.rate - 0.5).abs() < 0.015);
        assert!((law.peak().unwrap() - 0.5 / std::f64::consts::E).abs() < 0.005);
        assert_eq!([GammaLaw::fit(&[2.0; 9]), GammaLaw::fit(&[0.0, 1.0]), GammaLaw::fit(&[])], [None; 3]);
    }
}
