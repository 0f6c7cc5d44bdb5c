//! One beat's T waves as w₁·T + w₂·dT/dt, with one dominant wave T for all leads (thesis, section 4.2).
//!
//! Equation 4.4 of the thesis prints a second derivative, where its expansion requires the first. The scale and sign
//! of T are free and would leak into the factors' variation, so its area is held at −1.

use numerics::Hertz;
use numerics::linalg::pca::{Principal, second_moments};
use numerics::linalg::symmetric::{Symmetric, dot};

/// A wave whose lobes cancel to less than this share of their sum has no area to be scaled by.
const LEAST_NET_AREA: f64 = 0.2;

#[derive(Clone, Debug)]
pub struct Fit {
    /// In 1/ms.
    pub wave: Vec<f64>,
    /// In 1/ms².
    pub slope: Vec<f64>,
    /// For each lead, w₁ in its unit times ms, and w₂ in its unit times ms².
    pub factors: Vec<[f64; 2]>,
}

/// The samples between which the slope at `index` is taken, and the reciprocal of the time between them.
fn stencil(index: usize, length: usize, step_ms: f64) -> (usize, usize, f64) {
    let low = index.saturating_sub(1);
    let high = (index + 1).min(length - 1);
    (low, high, 1.0 / ((high - low) as f64 * step_ms))
}

impl Fit {
    /// Starts from the first singular vector, then refines the wave and the factors in turn. `None` if the wave has
    /// no area. The leads must be equally long.
    pub fn of(leads: &[&[f64]], rate: Hertz, iterations: usize) -> Option<Self> {
        let length = leads.first().map(|lead| lead.len()).filter(|&length| length > 4)?;
        let step_ms = 1e3 / rate.0;
        let direction = Principal::of(&second_moments(leads)).leading(1);
        let mut fit = Self::to_wave(leads, blend(leads, |lead| direction[(lead, 0)], length), step_ms)?;
        for _ in 0..iterations {
            fit = Self::to_wave(leads, fit.refined_wave(leads, step_ms)?, step_ms)?;
        }
        Some(fit)
    }

    pub fn fitted(&self, lead: usize) -> Vec<f64> {
        let [first, second] = self.factors[lead];
        self.wave.iter().zip(&self.slope).map(|(wave, slope)| first * wave + second * slope).collect()
    }

    fn to_wave(leads: &[&[f64]], mut wave: Vec<f64>, step_ms: f64) -> Option<Self> {
        let net = wave.iter().sum::<f64>();
        let gross = wave.iter().map(|value| value.abs()).sum::<f64>();
        (net.abs() > LEAST_NET_AREA * gross).then_some(())?;
        wave.iter_mut().for_each(|value| *value /= -net * step_ms);
        let stencils = (0..wave.len()).map(|index| stencil(index, wave.len(), step_ms));
        let slope: Vec<f64> = stencils.map(|(low, high, scale)| (wave[high] - wave[low]) * scale).collect();
        let waves = dot(&wave, &wave);
        let cross = dot(&wave, &slope);
        let slopes = dot(&slope, &slope);
        let determinant = Some(waves * slopes - cross * cross).filter(|determinant| *determinant > 0.0)?;
        let least_squares = |lead: &&[f64]| {
            let (on_wave, on_slope) = (dot(lead, &wave), dot(lead, &slope));
            [slopes * on_wave - cross * on_slope, waves * on_slope - cross * on_wave].map(|factor| factor / determinant)
        };
        Some(Self { factors: leads.iter().map(least_squares).collect(), wave, slope })
    }

    /// The least-squares wave for these factors: a pentadiagonal system.
    fn refined_wave(&self, leads: &[&[f64]], step_ms: f64) -> Option<Vec<f64>> {
        let length = self.wave.len();
        let product = |a: usize, b: usize| self.factors.iter().map(|factors| factors[a] * factors[b]).sum::<f64>();
        let firsts = product(0, 0);
        let cross = product(0, 1);
        let seconds = product(1, 1);
        let [mut right, by_second] = [0, 1].map(|order| blend(leads, |lead| self.factors[lead][order], length));
        // Each row's diagonal entry, then the two to its left.
        let mut bands = vec![[firsts, 0.0, 0.0]; length];
        for (index, by_second) in by_second.into_iter().enumerate() {
            let (low, high, scale) = stencil(index, length, step_ms);
            for (column, weight) in [(low, -scale), (high, scale)] {
                right[column] += weight * by_second;
                bands[column][0] += seconds * weight * weight;
                bands[index.max(column)][index.abs_diff(column)] +=
                    cross * weight * if index == column { 2.0 } else { 1.0 };
            }
            bands[high][high - low] -= seconds * scale * scale;
        }
        Symmetric::banded(length, |row| row.saturating_sub(2), |row, column| bands[row][row - column]).solve(right)
    }
}

fn blend(leads: &[&[f64]], weight: impl Fn(usize) -> f64, length: usize) -> Vec<f64> {
    let mut sums = vec![0.0; length];
    for (index, lead) in leads.iter().enumerate() {
        let weight = weight(index);
        sums.iter_mut().zip(*lead).for_each(|(sum, value)| *sum += weight * value);
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bell(first: f64, second: f64) -> Vec<f64> {
        let at = |ms: f64| (first - second * ms / 900.0) * (-ms * ms / 1800.0).exp();
        (-100..=100).map(|index| at(2.0 * f64::from(index))).collect()
    }

    #[test]
    fn waves_that_obey_the_model_are_fitted() {
        let leads = [bell(1.0, 10.0), bell(-0.5, 12.0), bell(0.3, -15.0)];
        let fit = Fit::of(&leads.each_ref().map(Vec::as_slice), Hertz(500.0), 50).unwrap();
        assert!((2.0 * fit.wave.iter().sum::<f64>() + 1.0).abs() < 1e-12);
        for (lead, samples) in leads.iter().enumerate() {
            assert!(fit.fitted(lead).iter().zip(samples).all(|(fitted, sample)| (fitted - sample).abs() < 2e-3));
        }
    }

    #[test]
    fn a_wave_without_area_is_refused() {
        for leads in [[bell(0.0, 10.0), bell(0.0, -4.0)], [bell(0.0, 0.0), bell(0.0, 0.0)]] {
            assert!(Fit::of(&leads.each_ref().map(Vec::as_slice), Hertz(500.0), 10).is_none());
        }
    }
}
