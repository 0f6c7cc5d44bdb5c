use super::Autocorrelation;
use numerics::{Hertz, Seconds};
use std::f64::consts::{PI, TAU};

/// A Gaussian is under 1e-17 beyond this many σ.
const GAUSSIAN_REACH: f64 = 9.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Gaussian,
    Sinc,
    Autocorrelation(Autocorrelation),
}

/// A positive semidefinite function of the lag, which is 1 at zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Kernel {
    pub shape: Shape,
    /// The Gaussian's σ or the sinc's first zero. `None` takes the mean spacing of the samples.
    pub width: Option<Seconds>,
    /// Moves the pass band to this frequency. The carrier is a cosine: with the sine of the thesis's equations 4.25
    /// and 4.26 the kernel would be antisymmetric.
    pub carrier: Hertz,
}

impl From<Shape> for Kernel {
    fn from(shape: Shape) -> Self {
        Self { shape, width: None, carrier: Hertz(0.0) }
    }
}

pub(super) fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { x.sin() / x }
}

impl Kernel {
    pub fn at(&self, lag_s: f64, spacing_s: f64) -> f64 {
        let widths = lag_s / self.width.map_or(spacing_s, |width| width.0);
        let envelope = match &self.shape {
            Shape::Gaussian => (-widths * widths / 2.0).exp(),
            Shape::Sinc => sinc(PI * widths),
            Shape::Autocorrelation(table) => table.at(lag_s),
        };
        if self.carrier.0 == 0.0 { envelope } else { envelope * (TAU * self.carrier.0 * lag_s).cos() }
    }

    /// The lag beyond which it is zero.
    pub fn reach_s(&self, spacing_s: f64) -> f64 {
        match &self.shape {
            Shape::Gaussian => GAUSSIAN_REACH * self.width.map_or(spacing_s, |width| width.0),
            Shape::Sinc => f64::INFINITY,
            Shape::Autocorrelation(table) => table.reach_s(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::{linalg::symmetric::Symmetric, random::Random};

    #[test]
    fn every_gram_matrix_is_positive_semidefinite() {
        let mut random = Random::new(1);
        let times: Vec<f64> = (0..120).map(|n| 0.8 * f64::from(n) + random.between(-0.3, 0.3)).collect();
        let noise = random.normals(120);
        let estimated = |lag| Shape::Autocorrelation(Autocorrelation::by_lomb(&[(&times, &noise)], lag).unwrap());
        for shape in [Shape::Gaussian, Shape::Sinc, estimated(None), estimated(Some(Seconds(20.0)))] {
            for carrier in [Hertz(0.0), Hertz(0.25)] {
                let kernel = Kernel { carrier, ..shape.clone().into() };
                let gram = Symmetric::from_fn(120, |a, b| kernel.at(times[a] - times[b], 0.8));
                assert!((gram.at(7, 7) - 1.0).abs() < 1e-12);
                assert!(gram.plus_diagonal(|_| 1e-9).solve(noise.clone()).is_some());
            }
        }
    }
}
