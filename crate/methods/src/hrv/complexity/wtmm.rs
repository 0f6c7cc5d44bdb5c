//! The wavelet-transform modulus-maxima method, without chaining (Sassi, 2000, section 2.3.4).
//!
//! The thesis pads the intervals with zeros, and that step of some 800 ms outweighs everything else at high orders.
//! Here the mean is removed, maxima near the ends are dropped, and the sums are scaled up to make good the loss.

use super::structure::{ByOrder, ORDERS, slopes};
use super::{ROUNDING_MS, require_ascending, spread_ms};
use crate::{Error, Result};
use numerics::dsp::gaussian_wavelets::{Derivative, Transform};

const SMALLEST_SCALE: f64 = 2.0;
const SCALE_STEP: f64 = 1.15;
/// Maxima within this many scales of an end are dropped.
const MARGIN: f64 = 5.0;
/// The series must be this many times as long as the largest scale.
const LENGTH_IN_SCALES: f64 = 20.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Maxima {
    /// In beats.
    pub scales: Vec<f64>,
    /// Z(a, q), the sum of the maxima of |T| to the power q.
    pub partition: Vec<ByOrder>,
    /// The log-log slopes of the partition function.
    pub tau: ByOrder,
}

impl Maxima {
    /// Fits the scales from `lowest` to `highest`. `visit` sees each scale's modulus and the positions of its maxima.
    pub fn new(rr_ms: &[f64], lowest: f64, highest: f64, visit: &mut dyn FnMut(&[f64], &[usize])) -> Result<Self> {
        require_ascending("scales", lowest, highest)?;
        let steps = (0..100).map(|step| SMALLEST_SCALE * SCALE_STEP.powi(step));
        let scales: Vec<f64> = steps.take_while(|&scale| scale <= highest).collect();
        if scales.iter().filter(|&&scale| scale >= lowest).count() < 3 {
            return Err(Error::Setting("The fit needs three scales; widen their range to a factor of 1.6.".into()));
        }
        let count = rr_ms.len() as f64;
        let needed = (LENGTH_IN_SCALES * highest).ceil();
        if count < needed {
            return Err(Error::Unsuitable(format!(
                "Scales of up to {highest} need {needed} intervals and this selection has {count}; lower the largest scale or select more."
            )));
        }
        spread_ms(rr_ms, 2)?;
        let transform = Transform::new(rr_ms);
        let sums = |&scale: &f64| {
            let modulus: Vec<f64> = transform.at(scale, Derivative::Third).into_iter().map(f64::abs).collect();
            let margin = (MARGIN * scale).ceil() as usize;
            let is_peak =
                |&n: &usize| (modulus[n] > modulus[n - 1]) & (modulus[n] >= modulus[n + 1]) && modulus[n] > ROUNDING_MS;
            let peaks: Vec<usize> = (margin..modulus.len() - margin).filter(is_peak).collect();
            visit(&modulus, &peaks);
            let mut sums = [0.0; ORDERS];
            for &peak in &peaks {
                let mut term = count / (count - 2.0 * margin as f64);
                for sum in &mut sums {
                    term *= modulus[peak];
                    *sum += term;
                }
            }
            sums
        };
        let partition: Vec<ByOrder> = scales.iter().map(sums).collect();
        Ok(Self { tau: slopes(&scales, &partition, lowest, highest)?, scales, partition })
    }

    /// h_q = (τ + 1) / q, which corresponds to the exponent of the structure functions.
    pub fn exponents(&self) -> ByOrder {
        std::array::from_fn(|index| (self.tau[index] + 1.0) / (index + 1) as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    fn tau(rr_ms: &[f64]) -> ByOrder {
        Maxima::new(rr_ms, 16.0, 700.0, &mut |_, _| ()).unwrap().tau
    }

    #[test]
    fn noises_have_their_exponents_and_no_edge_pins_the_high_orders() {
        for (rr, expected) in [(white(22_000, 1), -1.5), (pink(22_000, 1), -1.0), (walk(22_000, 1), -0.5)] {
            assert_within(tau(&rr)[0], expected, 0.15);
        }
        assert!(tau(&white(22_000, 1))[9] < -5.0);
    }

    #[test]
    fn a_parabola_changes_nothing() {
        let rr = pink(22_000, 1);
        let bent: Vec<f64> = rr.iter().enumerate().map(|(n, rr)| rr + 200.0 * (n as f64 / 22_000.0).powi(2)).collect();
        assert_within(tau(&bent)[0], tau(&rr)[0], 0.02);
    }
}
