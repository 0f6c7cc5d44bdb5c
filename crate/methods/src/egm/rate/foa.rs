//! Fourier organisation analysis: the fundamental rate whose harmonics, with a sideband each way, fit a signal best
//! (Barquero Pérez, section 2.3).
//!
//! The least residual alone belongs to a subharmonic, whose model holds the true one. So each candidate is scored by
//! the Bayesian information criterion of its best number of harmonics, refined without sidebands, and multiplied up
//! if every mth harmonic holds 80 % of the fitted power.

use super::harmonic_fit::{Fit, RIDGE, dirichlet, harmonics_with_sidebands};
use super::{Band, vertex};
use crate::Result;
use crate::egm::prepare;
use numerics::dsp::fft::{self, Complex64};
use numerics::linalg::symmetric::{Symmetric, dot};
use numerics::{Hertz, dsp::detrend};
use std::f64::consts::PI;

/// Steps of the finest grid in one bin Δ, and how many of them lie between candidates.
const FINE: usize = 32;
const STRIDE: usize = 4;
const MOST_HARMONICS: usize = 30;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub band: Band,
    /// The highest harmonic, in Hz.
    pub bandwidth: f64,
    /// Takes the least residual, as the thesis states its rule.
    pub literal: bool,
}

pub struct Foa {
    pub f0: f64,
    /// Three sinusoids for each harmonic.
    pub fit: Fit,
    /// Each candidate rate, and the share of the energy that all its harmonics leave.
    pub scan: Vec<(f64, f64)>,
}

impl Foa {
    /// The share p1 of the energy that the harmonics explain.
    pub fn organisation(&self) -> f64 {
        1.0 - self.fit.unexplained
    }

    /// What p1 is for white noise, on average.
    pub fn chance(&self) -> f64 {
        (2.0 * self.fit.frequencies_hz.len() as f64 / self.fit.fitted.len() as f64).min(1.0)
    }

    /// The frequency of the largest sinusoid.
    pub fn dominant(&self) -> f64 {
        let pairs = self.fit.frequencies_hz.iter().zip(self.fit.amplitudes());
        pairs.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(self.f0, |largest| *largest.0)
    }

    /// The sum of the three amplitudes at each harmonic.
    pub fn moduli(&self) -> Vec<f64> {
        self.fit.amplitudes().chunks(3).map(|three| three.iter().sum()).collect()
    }
}

/// Projections on sinusoids whose frequencies are whole steps of the finest grid, all from one transform.
struct Grid {
    products: Vec<Complex64>,
    kernel: Vec<f64>,
    step_hz: f64,
    /// The highest harmonic, in steps.
    top: usize,
    count: usize,
    energy: f64,
}

impl Grid {
    fn new(signal: &[f64], rate: Hertz, bandwidth: f64) -> Self {
        let count = signal.len();
        let length = FINE * signal.len();
        let step_hz = rate.0 / length as f64;
        let top = ((bandwidth / step_hz) as usize + FINE / 2).min((length / 2).saturating_sub(2 * FINE));
        let centred = |(step, bin): (usize, &Complex64)| {
            bin * Complex64::cis(PI * step as f64 * (count - 1) as f64 / length as f64)
        };
        let products = fft::forward(signal, length).iter().take(top + FINE + 1).enumerate().map(centred).collect();
        let kernel = (0..=2 * (top + FINE)).map(|step| dirichlet(step as f64 / length as f64, count)).collect();
        Self { products, kernel, step_hz, top, count, energy: dot(signal, signal) }
    }

    /// The energy that each frequency explains beyond those before it.
    fn gains(&self, steps: &[usize]) -> Vec<f64> {
        let whitened = |sign: f64, part: fn(Complex64) -> f64| {
            let entry = |i: usize, j: usize| {
                (self.kernel[steps[i].abs_diff(steps[j])] + sign * self.kernel[steps[i] + steps[j]]) / 2.0
            };
            let gram = Symmetric::from_fn(steps.len(), entry).plus_diagonal(|_| RIDGE * self.count as f64);
            gram.whitened(steps.iter().map(|&step| part(self.products[step])).collect())
                .unwrap_or_else(|| vec![0.0; steps.len()])
        };
        whitened(1.0, |z| z.re).into_iter().zip(whitened(-1.0, |z| z.im)).map(|(a, b)| a * a + b * b).collect()
    }

    fn harmonics(&self, f0: usize, most: usize) -> Vec<usize> {
        (1..=(self.top / f0).min(most)).map(|k| k * f0).collect()
    }

    /// The energy of each harmonic with its sidebands.
    fn harmonic_gains(&self, f0: usize) -> Vec<f64> {
        let steps: Vec<usize> =
            self.harmonics(f0, MOST_HARMONICS).iter().flat_map(|&at| [at - FINE, at, at + FINE]).collect();
        self.gains(&steps).chunks(3).map(|three| three.iter().sum()).collect()
    }

    /// The least criterion over the number of harmonics.
    fn criterion(&self, gains: &[f64]) -> f64 {
        let count = self.count as f64;
        let mut left = self.energy;
        let score = |(gain, k): (&f64, u32)| {
            left -= gain;
            // Below a thousandth of the energy, what is left is the grid's error.
            count * left.max(1e-3 * self.energy).ln() + 6.0 * f64::from(k) * count.ln()
        };
        gains.iter().zip(1..).map(score).fold(f64::INFINITY, f64::min)
    }

    /// The best rate within 1.5 Δ for plain harmonics, in steps.
    fn refined(&self, f0: usize) -> f64 {
        let first = f0 - 3 * FINE / 2;
        let last = (f0 + 3 * FINE / 2).min(self.top);
        let most = (self.top / last).min(MOST_HARMONICS);
        let energies: Vec<f64> = (first..=last).map(|f0| self.gains(&self.harmonics(f0, most)).iter().sum()).collect();
        let best = (0..energies.len()).max_by(|&a, &b| energies[a].total_cmp(&energies[b])).unwrap_or(0);
        let inside = energies.get(best.saturating_sub(1)..best + 2).filter(|_| best > 0);
        (first + best) as f64 + inside.map_or(0.0, |three| vertex(three[0], three[1], three[2]))
    }
}

/// `series` has no mean and no gap.
pub fn foa(series: &[f64], rate: Hertz, settings: &Settings) -> Result<Foa> {
    let band = settings.band;
    let bandwidth = settings.bandwidth.max(settings.band.high);
    let smooth = if rate.0 >= 8.0 * bandwidth {
        prepare::low_passed(series.to_vec(), rate, 1.5 * bandwidth)
    } else {
        series.to_vec()
    };
    let (mut thin, thin_rate) = prepare::thinned(&smooth, rate, 4.0 * bandwidth);
    detrend::remove_mean(&mut thin);
    let grid = Grid::new(&thin, thin_rate, bandwidth);
    // Below 4 Δ the sidebands fill the band and fit anything.
    let first = ((band.low / grid.step_hz) as usize).max(4 * FINE + 1);
    let last = ((band.high / grid.step_hz).ceil() as usize).min(grid.top);
    let mut scan = Vec::new();
    let mut best = None;
    for f0 in (first..=last).step_by(STRIDE) {
        let gains = grid.harmonic_gains(f0);
        let left = (1.0 - gains.iter().sum::<f64>() / grid.energy).max(0.0);
        let score = if settings.literal { left } else { grid.criterion(&gains) };
        if best.is_none_or(|(_, least)| score < least) {
            best = Some((f0, score));
        }
        scan.push((f0 as f64 * grid.step_hz, left));
    }
    let (chosen, _) = best.ok_or_else(|| band.no_peak())?;
    let mut steps = chosen as f64;
    if !settings.literal {
        steps = grid.refined(chosen);
        let gains = grid.harmonic_gains(chosen);
        let holds_most =
            |&m: &usize| gains.iter().skip(m - 1).step_by(m).sum::<f64>() >= 0.8 * gains.iter().sum::<f64>();
        if let Some(multiple) = (2..=(last + FINE) / chosen).rev().find(holds_most) {
            steps = grid.refined((multiple * steps.round() as usize).min(grid.top));
        }
    }
    let f0 = steps * grid.step_hz;
    Ok(Foa { f0, fit: Fit::new(series, rate, harmonics_with_sidebands(f0, bandwidth, rate, series.len()))?, scan })
}
