//! Least squares on sinusoids of given frequencies.
//!
//! Time counts from the middle of the signal. Cosines and sines are then orthogonal, and the products within each
//! family are sums of two Dirichlet kernels.

use crate::{Error, Result};
use numerics::Hertz;
use numerics::dsp::fft::Complex64;
use numerics::linalg::symmetric::{Symmetric, dot};
use std::f64::consts::{PI, TAU};

/// As a share of the number of samples. Columns may coincide.
pub(super) const RIDGE: f64 = 1e-9;

/// The sum of cos 2πft over `count` centred samples, with f in cycles a sample.
pub(super) fn dirichlet(frequency: f64, count: usize) -> f64 {
    let angle = PI * frequency;
    let count = count as f64;
    if angle.sin().abs() < 1e-12 {
        count * (count * angle).cos() / angle.cos()
    } else {
        (count * angle).sin() / angle.sin()
    }
}

fn phasors(frequency: f64, count: usize) -> impl Iterator<Item = Complex64> {
    let turn = Complex64::cis(TAU * frequency);
    let first = Complex64::cis(-PI * frequency * (count as f64 - 1.0));
    std::iter::successors(Some(first), move |phasor| Some(phasor * turn)).take(count)
}

#[derive(Clone, Debug)]
pub struct Fit {
    pub frequencies_hz: Vec<f64>,
    /// Of the cosine and of the sine at each frequency.
    coefficients: Vec<(f64, f64)>,
    pub fitted: Vec<f64>,
    /// The share pe of the energy that is left.
    pub unexplained: f64,
    rate: Hertz,
}

impl Fit {
    /// A constant is fitted too, since sinusoids need not have whole cycles.
    pub fn new(signal: &[f64], rate: Hertz, frequencies_hz: Vec<f64>) -> Result<Self> {
        let count = signal.len();
        let cycles: Vec<f64> = frequencies_hz.iter().map(|hz| hz / rate.0).chain([0.0]).collect();
        let product = |&f: &f64| phasors(f, count).zip(signal).map(|(phasor, x)| phasor * x).sum::<Complex64>();
        let (cosines, sines): (Vec<f64>, Vec<f64>) = cycles.iter().map(product).map(|sum| (sum.re, sum.im)).unzip();
        let solve = |sign: f64, right: Vec<f64>| {
            let entry = |i: usize, j: usize| {
                (dirichlet(cycles[i] - cycles[j], count) + sign * dirichlet(cycles[i] + cycles[j], count)) / 2.0
            };
            Symmetric::from_fn(cycles.len(), entry).plus_diagonal(|_| RIDGE * count as f64).solve(right)
        };
        let (cosines, sines) = solve(1.0, cosines).zip(solve(-1.0, sines)).ok_or_else(|| {
            Error::Unsuitable("The harmonics cannot be told apart; lengthen the window or lower the bandwidth.".into())
        })?;
        let coefficients = cosines.into_iter().zip(sines).collect();
        let mut fit = Self { frequencies_hz, coefficients, fitted: vec![0.0; count], unexplained: 0.0, rate };
        fit.fitted = fit.part(0..cycles.len());
        let residual = fit.residual(signal);
        Ok(Self { unexplained: (dot(&residual, &residual) / dot(signal, signal)).min(1.0), ..fit })
    }

    /// The sum of the sinusoids at some positions in the list.
    pub fn part(&self, positions: std::ops::Range<usize>) -> Vec<f64> {
        let mut sum = vec![0.0; self.fitted.len()];
        for position in positions {
            let frequency = self.frequencies_hz.get(position).unwrap_or(&0.0);
            let (a, b) = self.coefficients[position];
            let phasors = phasors(frequency / self.rate.0, sum.len());
            sum.iter_mut().zip(phasors).for_each(|(sum, phasor)| *sum += a * phasor.re + b * phasor.im);
        }
        sum
    }

    pub fn residual(&self, signal: &[f64]) -> Vec<f64> {
        signal.iter().zip(&self.fitted).map(|(x, fitted)| x - fitted).collect()
    }

    /// One for each frequency.
    pub fn amplitudes(&self) -> Vec<f64> {
        self.coefficients.iter().take(self.frequencies_hz.len()).map(|(a, b)| a.hypot(*b)).collect()
    }
}

/// Each multiple of `f0` up to `bandwidth` between its two sidebands, which lie one bin of `count` samples away.
pub fn harmonics_with_sidebands(f0: f64, bandwidth: f64, rate: Hertz, count: usize) -> Vec<f64> {
    let bin = rate.0 / count as f64;
    let harmonics = ((bandwidth.min(rate.0 / 2.0 - 2.0 * bin) / f0 + 1e-3) as usize).max(1);
    (1..=harmonics).flat_map(|k| [-bin, 0.0, bin].map(|side| k as f64 * f0 + side)).collect()
}
