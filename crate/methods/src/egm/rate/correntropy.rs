//! The fundamental rate as the lowest tall peak of the correntropy spectral density (Barquero Pérez, section 3.2).
//!
//! A peak counts only where the ordinary spectrum has power too, because the kernel invents difference tones.
//! Departing from the thesis, a lower peak must also have the tallest as a harmonic; otherwise it is noise or another
//! wavefront, and no fundamental.

use super::Band;
use super::spectral::{peaks, welch};
use crate::egm::prepare;
use crate::{Error, Result};
use numerics::dsp::spectrum::{Density, Window};
use numerics::{
    Hertz,
    dsp::{detrend, fft},
    stats,
};
use std::f64::consts::TAU;

pub struct Correntropy {
    pub f0: f64,
    /// Silverman's kernel width, in the unit of the series.
    pub sigma: f64,
    /// V at lags from 0 to half the series.
    pub by_lag: Vec<f64>,
    /// That of the lags.
    pub rate: Hertz,
    /// On the frequencies of `spectrum`.
    pub density: Vec<f64>,
    pub spectrum: Density,
    pub threshold: f64,
}

/// The kernel width, and the mean Gaussian kernel of the differences at each lag.
pub fn by_lag(series: &[f64]) -> (f64, Vec<f64>) {
    let deviation = stats::std_dev(series);
    let quartiles = stats::quantile(series, 0.75) - stats::quantile(series, 0.25);
    // Between noiseless spikes the quartiles differ by rounding alone.
    let spread = if quartiles > 1e-3 * deviation { deviation.min(quartiles / 1.34) } else { deviation };
    let sigma = 0.9 * spread * (series.len() as f64).powf(-0.2);
    let scaled: Vec<f32> = series.iter().map(|value| (value / sigma) as f32).collect();
    let at = |lag: usize| {
        let mut sums = [0.0f32; 8];
        let pairs = scaled.len() - lag;
        for (a, b) in scaled[lag..].chunks(8).zip(scaled.chunks(8)) {
            sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += bell(a - b));
        }
        f64::from(sums.iter().sum::<f32>()) / pairs as f64 / (sigma * TAU.sqrt())
    };
    (sigma, (0..=series.len() / 2).map(at).collect())
}

/// exp(−x²/2) within 10⁻⁵, in plain arithmetic that the processor can do for several values at once.
#[inline]
fn bell(x: f32) -> f32 {
    let y = (x * x).min(64.0) / 16.0;
    let eighth_root = 1.0 / (1.0 + y * (1.0 + y * (0.5 + y * (1.0 / 6.0 + y * (1.0 / 24.0 + y / 120.0)))));
    let fourth_root = eighth_root * eighth_root;
    (fourth_root * fourth_root) * (fourth_root * fourth_root)
}

/// `series` has no mean and no gap. It is thinned to about 120 Hz.
pub fn correntropy(series: &[f64], rate: Hertz, band: Band) -> Result<Correntropy> {
    let smooth = if rate.0 >= 240.0 { prepare::low_passed(series.to_vec(), rate, 30.0) } else { series.to_vec() };
    let (series, rate) = prepare::thinned(&smooth, rate, 120.0);
    Error::require(32, series.len(), "samples")?;
    let (sigma, by_lag) = by_lag(&prepare::centred(&series)?);
    let mut both_ways: Vec<f64> = by_lag[1..].iter().rev().chain(&by_lag).copied().collect();
    detrend::remove_mean(&mut both_ways);
    let weights = Window::Hann.weights(both_ways.len());
    both_ways.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
    let spectrum = welch(&series, rate, Window::Hann, series.len(), 8);
    let density: Vec<f64> =
        fft::forward(&both_ways, 2 * (spectrum.values.len() - 1)).iter().map(|bin| bin.norm()).collect();

    let step = spectrum.step().0;
    let highest = |peaks: &[(f64, f64)]| peaks.iter().map(|peak| peak.1).fold(0.0, f64::max);
    let gate = 0.1 * highest(&peaks(&spectrum.values, step, band));
    let mut kept = peaks(&density, step, band);
    kept.retain(|peak| spectrum.values[(peak.0 / step).round() as usize] >= gate);
    let threshold = 0.5 * highest(&kept);
    let (tallest, _) = *kept.iter().max_by(|a, b| a.1.total_cmp(&b.1)).ok_or_else(|| band.no_peak())?;
    let resolution_hz = rate.0 / series.len() as f64;
    let explains_tallest = |at: f64| (tallest / (tallest / at).round().max(1.0) - at).abs() <= resolution_hz / 2.0;
    let f0 =
        kept.into_iter().find(|peak| peak.1 >= threshold && explains_tallest(peak.0)).map_or(tallest, |peak| peak.0);
    Ok(Correntropy { f0, sigma, by_lag, rate, density, spectrum, threshold })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_kernel_is_gaussian() {
        assert!((0..2000).map(|n| n as f32 / 100.0).all(|x| (super::bell(x) - (-x * x / 2.0).exp()).abs() < 1e-5));
    }
}
