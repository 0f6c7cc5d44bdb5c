//! The continuous wavelet transform with derivatives of a Gaussian.

use crate::dsp::detrend;
use crate::dsp::fft::{self, Complex64};
use std::f64::consts::{PI, TAU};

/// A wavelet is zero beyond this many scales from its centre.
pub const REACH: f64 = 8.0;
/// And its spectrum beyond this many radians a scale.
const BANDWIDTH: f64 = 9.0;

/// A wavelet of unit energy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivative {
    /// The Mexican hat, (1 − t²)·exp(−t²/2), which ignores lines.
    Second,
    /// (3t − t³)·exp(−t²/2), which ignores parabolas.
    Third,
}

impl Derivative {
    /// ∫ψ(t)·exp(iωt) dt.
    fn response(self, omega: f64) -> Complex64 {
        let bell = TAU.sqrt() / PI.powf(0.25) * omega * omega * (-omega * omega / 2.0).exp();
        match self {
            Self::Second => Complex64::new(2.0 / 3_f64.sqrt() * bell, 0.0),
            Self::Third => Complex64::new(0.0, (8.0 / 15_f64).sqrt() * omega * bell),
        }
    }
}

/// A series less its mean, ready to be transformed at any scale.
pub struct Transform {
    spectrum: Vec<Complex64>,
    count: usize,
}

impl Transform {
    pub fn new(values: &[f64]) -> Self {
        let mut centred = values.to_vec();
        detrend::remove_mean(&mut centred);
        Self { spectrum: fft::forward(&centred, values.len().next_power_of_two()), count: values.len() }
    }

    /// Σ x[i]·ψ((i − b) / scale) / scale at each b. Within [`REACH`] scales of an end it feels that end.
    pub fn at(&self, scale: f64, wavelet: Derivative) -> Vec<f64> {
        let length = self.count.next_power_of_two();
        // The wavelet's spectrum is known and narrow. Sampling adds its images, which matter at the smallest scales.
        let per_bin = TAU * scale / length as f64;
        let mut product = vec![Complex64::default(); self.spectrum.len()];
        let reach = (BANDWIDTH / per_bin) as isize;
        for image in -reach..=reach {
            let bin = image.rem_euclid(length as isize) as usize;
            if let Some(sum) = product.get_mut(bin) {
                *sum += self.spectrum[bin] * wavelet.response(per_bin * image as f64);
            }
        }
        let mut transform = fft::inverse(product, length);
        transform.truncate(self.count);
        transform
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn wavelets_have_unit_energy_and_the_transform_equals_its_sum() {
        let values = Random::new(1).normals(300);
        let second: fn(f64) -> f64 = |t| 2.0 / 3_f64.sqrt() * (1.0 - t * t);
        let third: fn(f64) -> f64 = |t| (8.0 / 15_f64).sqrt() * (3.0 * t - t.powi(3));
        for (derivative, polynomial) in [(Derivative::Second, second), (Derivative::Third, third)] {
            let wavelet = |t: f64| polynomial(t) * (-t * t / 2.0).exp() / PI.powf(0.25);
            let energy: f64 = (-800..=800).map(|step| wavelet(0.01 * f64::from(step)).powi(2) * 0.01).sum();
            assert!((energy - 1.0).abs() < 1e-9);
            for scale in [1.0, 2.0, 7.5] {
                let centred = |i: usize| values[i] - crate::stats::mean(&values);
                let sum: f64 = (0..300).map(|i| centred(i) * wavelet((i as f64 - 140.0) / scale) / scale).sum();
                assert!((Transform::new(&values).at(scale, derivative)[140] - sum).abs() < 1e-9, "{scale}");
            }
        }
    }
}
