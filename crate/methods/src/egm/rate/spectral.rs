//! The dominant frequency, and how much of the power lies at it and at its harmonics.

use super::{Band, vertex};
use crate::Result;
use numerics::dsp::spectrum::{self, Density, Window};
use numerics::{Hertz, dsp::detrend};

/// The mean periodogram of half-overlapping segments, each without its mean and padded at least `padding` times.
pub fn welch(signal: &[f64], rate: Hertz, window: Window, length: usize, padding: usize) -> Density {
    let length = length.min(signal.len());
    let weights = window.weights(length);
    let padded = (length * padding).next_power_of_two();
    let segments = spectrum::segments(signal.len(), length, 0.5);
    let mut mean = Density::from_two_sided(rate, padded, |_| 0.0);
    for segment in &segments {
        let mut part = signal[segment.clone()].to_vec();
        detrend::remove_mean(&mut part);
        let one = Density::periodogram(&part, &weights, padded, rate);
        mean.values.iter_mut().zip(one.values).for_each(|(mean, value)| *mean += value / segments.len() as f64);
    }
    mean
}

/// The frequency and height of each local maximum in a band, in ascending order.
pub(super) fn peaks(values: &[f64], step_hz: f64, band: Band) -> Vec<(f64, f64)> {
    let tops = values.windows(3).zip(1..).filter(|(three, _)| three[1] > three[0] && three[1] >= three[2]);
    let placed = tops.map(|(three, bin)| ((f64::from(bin) + vertex(three[0], three[1], three[2])) * step_hz, three[1]));
    // A rate on the very edge of the band may be estimated just beyond it.
    placed.filter(|peak| (band.low - 0.05..=band.high + 0.05).contains(&peak.0)).collect()
}

pub struct Dominant {
    pub frequency: f64,
    /// The width of the peak at 75 % of its height, in Hz.
    pub bandwidth: f64,
    pub spectrum: Density,
}

impl Dominant {
    /// The highest peak of one periodogram of the whole series, padded eight times.
    pub fn of(series: &[f64], rate: Hertz, window: Window, band: Band) -> Result<Self> {
        Self::in_spectrum(welch(series, rate, window, series.len(), 8), band)
    }

    pub fn in_spectrum(spectrum: Density, band: Band) -> Result<Self> {
        let values = &spectrum.values;
        let step = spectrum.step().0;
        let tallest = peaks(values, step, band).into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let (frequency, height) = tallest.ok_or_else(|| band.no_peak())?;
        let top = (frequency / step).round() as usize;
        let level = 0.75 * height;
        let reach = |side: Vec<f64>| {
            let last = side.windows(2).position(|pair| pair[1] < level);
            last.map_or(side.len() as f64, |n| n as f64 + (side[n] - level) / (side[n] - side[n + 1]))
        };
        let bandwidth = step * (reach(values[top..].to_vec()) + reach(values[..=top].iter().rev().copied().collect()));
        Ok(Self { frequency, bandwidth, spectrum })
    }
}

/// The bands of ± `half_width` about the first `count` multiples of a rate, cut to `within` and to each other.
pub fn harmonic_bands(rate_hz: f64, count: usize, half_width: f64, within: Band) -> Vec<(f64, f64)> {
    let half = half_width.min(rate_hz / 2.0);
    let bands =
        (1..=count).map(|k| k as f64 * rate_hz).map(|at| ((at - half).max(within.low), (at + half).min(within.high)));
    bands.filter(|band| band.0 < band.1).collect()
}

/// The share of the power `within` a band that lies in some disjoint parts of it.
pub fn share(spectrum: &Density, bands: &[(f64, f64)], within: Band) -> f64 {
    bands.iter().map(|band| spectrum.power(band.0..band.1)).sum::<f64>() / spectrum.power(within.low..within.high)
}

/// The regularity index, for the band about `rate_hz`, and the organisation index, for five harmonics.
pub fn regularity_and_organisation(spectrum: &Density, rate_hz: f64, half_width: f64, within: Band) -> [f64; 2] {
    [1, 5].map(|count| share(spectrum, &harmonic_bands(rate_hz, count, half_width, within), within))
}

pub struct Concentration {
    pub index: f64,
    pub dominant: Dominant,
    pub bands: Vec<(f64, f64)>,
}

/// The share of the power from 2.5 to 20 Hz within 0.75 Hz of the dominant frequency and its harmonics (after
/// Everett et al., 2001), by Welch's method with segments of 4.096 s.
pub fn concentration(series: &[f64], rate: Hertz, band: Band) -> Result<Concentration> {
    let within = Band { low: band.low.min(2.5), high: band.high.max(20.0) };
    let dominant = Dominant::in_spectrum(welch(series, rate, Window::Hann, (4.096 * rate.0) as usize, 2), band)?;
    let bands = harmonic_bands(dominant.frequency, 20, 0.75, within);
    Ok(Concentration { index: share(&dominant.spectrum, &bands, within), dominant, bands })
}
