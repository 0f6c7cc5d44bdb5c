//! The power of an electrogram at each scale of a continuous db2 transform (Baldazzi, chapter 10).
//!
//! Powers come from one Fourier transform by Parseval's theorem, so they include the coefficients that overhang the
//! window. The signal's mean is removed first, so that an offset makes no step there.

use numerics::dsp::wavelet::{self, Wavelet, threshold};
use numerics::{
    dsp::{detrend, fft},
    stats,
};
use std::ops::RangeInclusive;

pub const SCALES: RangeInclusive<usize> = 2..=35;
/// Holds 350 samples and the longest kernel.
const PADDED: usize = 512;
const CASCADE_LEVELS: usize = 10;

pub struct Cwt {
    db2: Option<Wavelet>,
    kernels: Vec<Vec<f64>>,
    /// The squared response of each kernel, with the weights that Parseval's sum gives the bins.
    responses: Vec<Vec<f64>>,
}

/// The integral of the db2 wavelet from 0, at steps of 2⁻¹⁰.
fn integrated_wavelet() -> Vec<f64> {
    let root = 3f64.sqrt();
    let low = [1.0 + root, 3.0 + root, 3.0 - root, 1.0 - root].map(|tap| tap / 4.0);
    let mut values = vec![low[3], -low[2], low[1], -low[0]];
    for _ in 1..CASCADE_LEVELS {
        let mut finer = vec![0.0; 2 * values.len() + 2];
        for (n, value) in values.iter().enumerate() {
            finer[2 * n..].iter_mut().zip(low).for_each(|(sum, tap)| *sum += value * tap);
        }
        values = finer;
    }
    let mut integral = vec![0.0];
    values
        .iter()
        .for_each(|value| integral.push(integral[integral.len() - 1] + value / f64::from(1 << CASCADE_LEVELS)));
    integral
}

impl Cwt {
    /// `denoise` soft-thresholds two undecimated db2 levels first, at the universal threshold.
    pub fn new(denoise: bool) -> Self {
        let integral = integrated_wavelet();
        let kernel = |scale: usize| -> Vec<f64> {
            let at = |n: usize| integral[((n << CASCADE_LEVELS) / scale).min(integral.len() - 1)];
            (0..3 * scale).map(|n| (scale as f64).sqrt() * (at(n + 1) - at(n))).collect()
        };
        let kernels: Vec<Vec<f64>> = SCALES.map(kernel).collect();
        let weighted = |(bin, value): (usize, fft::Complex64)| {
            value.norm_sqr() * if bin % (PADDED / 2) == 0 { 1.0 } else { 2.0 } / PADDED as f64
        };
        let responses = kernels
            .iter()
            .map(|kernel| fft::forward(kernel, PADDED).into_iter().enumerate().map(weighted).collect())
            .collect();
        Self { db2: Wavelet::named("db2").filter(|_| denoise), kernels, responses }
    }

    fn prepared(&self, signal: &[f64]) -> Vec<f64> {
        let mut clean = signal.to_vec();
        if let Some(db2) = &self.db2 {
            let reach = db2.reach(2);
            let steps = signal.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<f64>>();
            // Differences show the noise as the finest details do, and are known before the transform starts.
            let level = stats::robust_std_dev(&steps) / 2f64.sqrt() * threshold::universal(signal.len());
            let rebuilt = db2.edit_stationary(&wavelet::mirrored(signal, reach, reach), 2, &mut |band| {
                threshold::soft(band.coefficients, level)
            });
            clean.copy_from_slice(&rebuilt[reach..][..signal.len()]);
        }
        detrend::remove_mean(&mut clean);
        clean
    }

    /// The mean squared coefficient at each scale, for up to 400 samples.
    pub fn powers(&self, signal: &[f64]) -> Vec<f64> {
        let spectrum: Vec<f64> =
            fft::forward(&self.prepared(signal), PADDED).iter().map(|bin| bin.norm_sqr()).collect();
        self.responses
            .iter()
            .map(|response| numerics::linalg::symmetric::dot(response, &spectrum) / signal.len() as f64)
            .collect()
    }

    /// The sum and the standard deviation of the five largest powers.
    pub fn features(&self, signal: &[f64]) -> [f64; 2] {
        let mut powers = self.powers(signal);
        powers.sort_by(|a, b| b.total_cmp(a));
        [powers[..5].iter().sum(), stats::std_dev(&powers[..5])]
    }

    /// The coefficient at each scale, for each sample in turn.
    pub fn scalogram(&self, signal: &[f64]) -> Vec<f64> {
        let clean = self.prepared(signal);
        let at = |n: usize, kernel: &Vec<f64>| -> f64 {
            kernel
                .iter()
                .enumerate()
                .filter_map(|(k, tap)| Some(tap * clean.get((n + k).checked_sub(kernel.len() / 2)?)?))
                .sum()
        };
        (0..clean.len()).flat_map(|n| self.kernels.iter().map(move |kernel| at(n, kernel))).collect()
    }
}
