//! Autoregressive models and their spectra. Frequencies are in cycles per sample.

use crate::dsp::fft::{self, Complex64};
use crate::{Hertz, dsp::spectrum::Density, stats::whiteness::Correlogram};
use nalgebra::{DMatrix, Schur};
use std::f64::consts::TAU;

/// Beyond this many lags, Fourier transforms are quicker than sums.
const MOST_SUMMED_LAGS: usize = 128;

/// The biased autocorrelation at lags 0 to `longest_lag`, pooled so that no product spans two stretches.
pub fn autocorrelation(stretches: &[Vec<f64>], longest_lag: usize) -> Vec<f64> {
    let count: usize = stretches.iter().map(Vec::len).sum();
    if longest_lag > MOST_SUMMED_LAGS {
        let mut sums = vec![0.0; longest_lag + 1];
        for stretch in stretches {
            let length = (stretch.len() + longest_lag.min(stretch.len())).next_power_of_two();
            let power = fft::forward(stretch, length).iter().map(|bin| bin.norm_sqr().into()).collect();
            let products = fft::inverse(power, length).into_iter().take(stretch.len());
            sums.iter_mut().zip(products).for_each(|(sum, product)| *sum += product / count as f64);
        }
        return sums;
    }
    let products = |stretch: &[f64], lag| stretch.iter().zip(stretch.iter().skip(lag)).map(|(a, b)| a * b).sum::<f64>();
    (0..=longest_lag)
        .map(|lag| stretches.iter().map(|stretch| products(stretch, lag)).sum::<f64>() / count as f64)
        .collect()
}

/// x[n] = −Σ a[k]·x[n−k] + w[n], where w is white.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// a[1] to a[order].
    pub coefficients: Vec<f64>,
    pub noise_variance: f64,
}

impl Model {
    /// The Yule-Walker models of order 0, 1, 2 and so on, by the Levinson-Durbin recursion.
    ///
    /// The list ends early at a model that leaves nothing to predict.
    pub fn of_each_order(autocorrelation: &[f64]) -> Vec<Self> {
        let first = autocorrelation.first().map(|&power| Self { coefficients: Vec::new(), noise_variance: power });
        let next = |Self { coefficients, noise_variance }: &Self| {
            let order = coefficients.len() + 1;
            let predicted: f64 =
                coefficients.iter().zip(autocorrelation[..order].iter().rev()).map(|(a, r)| a * r).sum();
            let reflection = -(autocorrelation.get(order)? + predicted) / noise_variance;
            let updated = coefficients.iter().zip(coefficients.iter().rev()).map(|(a, mirror)| a + reflection * mirror);
            (reflection.abs() < 1.0).then(|| Self {
                coefficients: updated.chain([reflection]).collect(),
                noise_variance: noise_variance * (1.0 - reflection * reflection),
            })
        };
        std::iter::successors(first, next).collect()
    }

    pub fn order(&self) -> usize {
        self.coefficients.len()
    }

    /// Akaike's criterion per sample, for a fit to `count` samples.
    pub fn aic(&self, count: usize) -> f64 {
        2.0 * self.order() as f64 / count as f64 + self.noise_variance.ln()
    }

    /// The errors of prediction one step ahead, from the first sample that has a full past.
    pub fn residuals(&self, signal: &[f64]) -> Vec<f64> {
        let error = |recent: &[f64]| recent.iter().rev().zip(self.polynomial()).map(|(x, a)| x * a).sum();
        signal.windows(self.order() + 1).map(error).collect()
    }

    /// Ljung and Box's p-value for the residuals being white, over `lags` lags. `None` unless they exceed the order.
    pub fn whiteness(&self, stretches: &[Vec<f64>], lags: usize) -> Option<f64> {
        let residuals: Vec<Vec<f64>> = stretches.iter().map(|stretch| self.residuals(stretch)).collect();
        let correlogram = Correlogram::new(&residuals, lags)?;
        correlogram.p_value(correlogram.ljung_box(), self.order())
    }

    fn polynomial(&self) -> impl Iterator<Item = f64> {
        std::iter::once(1.0).chain(self.coefficients.iter().copied())
    }

    /// The density at the bins of a transform of `length`, which must exceed the order.
    pub fn density(&self, length: usize, rate: Hertz) -> Density {
        let response = fft::forward(&self.polynomial().collect::<Vec<f64>>(), length);
        Density::from_two_sided(rate, length, |bin| self.noise_variance / rate.0 / response[bin].norm_sqr())
    }

    /// The spectrum split by poles, in order of frequency (Baselli et al., IEEE Trans Biomed Eng 44:1092, 1997).
    ///
    /// `None` where the poles cannot be found or are not distinct.
    pub fn components(&self) -> Option<Vec<Component>> {
        let order = Some(self.order()).filter(|&order| order > 0)?;
        let companion = DMatrix::from_fn(order, order, |row, column| match row {
            0 => -self.coefficients[column],
            _ => f64::from(row == column + 1),
        });
        let poles = Schur::try_new(companion, f64::EPSILON, 10_000)?.complex_eigenvalues();
        let component = |(index, &pole): (usize, &Complex64)| {
            let others = poles.iter().enumerate().filter(|&(other, _)| other != index);
            let inner: Complex64 = others.map(|(_, other)| 1.0 - other / pole).product();
            let outer: Complex64 = poles.iter().map(|other| 1.0 - other * pole).product();
            let pair = if pole.im > 0.0 { 2.0 } else { 1.0 };
            Component { pole, residue: pair * self.noise_variance / (inner * outer) }
        };
        let mut components: Vec<_> =
            poles.iter().enumerate().filter(|(_, pole)| pole.im >= 0.0).map(component).collect();
        components.sort_by(|a, b| a.frequency().total_cmp(&b.frequency()));
        components.iter().all(|component| component.residue.is_finite()).then_some(components)
    }
}

/// The share of a spectrum that belongs to one real pole or one conjugate pair. It can be negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Component {
    /// Of a pair, the one above the real axis.
    pub pole: Complex64,
    /// The component's autocorrelation at lag k is the real part of residue·poleᵏ.
    residue: Complex64,
}

impl Component {
    pub fn frequency(&self) -> f64 {
        self.pole.arg().abs() / TAU
    }

    pub fn power(&self) -> f64 {
        self.residue.re
    }

    /// 1 − pole·e^(∓j2πf).
    fn factors(&self, frequency: f64) -> [Complex64; 2] {
        [-TAU, TAU].map(|turn| 1.0 - self.pole * Complex64::cis(turn * frequency))
    }

    /// The one-sided density.
    pub fn density(&self, frequency: f64) -> f64 {
        let [behind, ahead] = self.factors(frequency);
        2.0 * (self.residue * (behind.inv() + ahead.inv() - 1.0)).re
    }

    /// The integral of the density from 0 to `frequency`, in closed form.
    pub fn power_below(&self, frequency: f64) -> f64 {
        let frequency = frequency.min(0.5);
        let [behind, ahead] = self.factors(frequency);
        2.0 * (self.residue * (frequency + (behind.ln() - ahead.ln()) / Complex64::new(0.0, TAU))).re
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// Poles 0.9 at ±0.1 and 0.85 at ±0.25 cycles per sample.
    fn two_resonances() -> Model {
        let a = -1.8 * (0.1 * TAU).cos();
        let b = 0.81;
        let c = 0.7225;
        Model { coefficients: vec![a, b + c, a * c, b * c], noise_variance: 1.0 }
    }

    #[test]
    fn components_have_the_powers_found_by_quadrature() {
        let components = two_resonances().components().unwrap();
        let below = |frequency| components.iter().map(|component| component.power_below(frequency)).sum::<f64>();
        let actual = [
            below(0.5),
            components[0].power(),
            components[1].power(),
            below(0.15) - below(0.04),
            below(0.4) - below(0.15),
        ];
        for (actual, expected) in actual.into_iter().zip([5.02686, 4.16523, 0.86164, 3.60302, 1.16983]) {
            assert!((actual - expected).abs() < 1e-5, "{actual} for {expected}");
        }
    }

    #[test]
    fn components_add_up_to_the_density_real_poles_included() {
        let model = Model { coefficients: vec![-0.9, 0.7, -0.3], noise_variance: 2.0 };
        let components = model.components().unwrap();
        let density = model.density(64, Hertz(1.0));
        for bin in 1..32 {
            let sum: f64 = components.iter().map(|component| component.density(bin as f64 / 64.0)).sum();
            assert!((sum - density.values[bin]).abs() < 1e-9);
        }
    }

    #[test]
    fn a_simulated_process_is_recovered_and_only_its_full_order_whitens_it() {
        let truth = two_resonances();
        let mut signal = Random::new(1).normals(20_000);
        for n in 4..signal.len() {
            signal[n] -= (0..4).map(|k| truth.coefficients[k] * signal[n - 1 - k]).sum::<f64>();
        }
        let stretches = [signal[..9000].to_vec(), signal[11_000..].to_vec()];
        let models = Model::of_each_order(&autocorrelation(&stretches, 4));
        assert!(models[4].coefficients.iter().zip(&truth.coefficients).all(|(a, b)| (a - b).abs() < 0.03));
        assert!(models[4].whiteness(&stretches, 30).unwrap() > 0.01);
        assert!(models[2].whiteness(&stretches, 30).unwrap() < 1e-6);
    }

    #[test]
    fn silence_has_no_model() {
        assert_eq!(Model::of_each_order(&[0.0; 5]).len(), 1);
    }
}
