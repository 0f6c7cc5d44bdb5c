//! Power spectral densities of evenly sampled signals.

use crate::{Hertz, dsp::fft};
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Window {
    Rectangular,
    Bartlett,
    #[default]
    Hann,
    Hamming,
    Blackman,
}

impl Window {
    /// The weight at `offset` from the centre, where the edges are at ±1.
    pub fn at(self, offset: f64) -> f64 {
        let angle = PI * offset;
        match self {
            _ if offset.abs() > 1.0 => 0.0,
            Self::Rectangular => 1.0,
            Self::Bartlett => 1.0 - offset.abs(),
            Self::Hann => 0.5 + 0.5 * angle.cos(),
            Self::Hamming => 0.54 + 0.46 * angle.cos(),
            Self::Blackman => 0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos(),
        }
    }

    /// The periodic form, as used before a Fourier transform.
    pub fn weights(self, count: usize) -> Vec<f64> {
        (0..count).map(|n| self.at(2.0 * n as f64 / count as f64 - 1.0)).collect()
    }
}

/// A one-sided density in the signal's unit squared per hertz. Its values times its step add up to the power.
#[derive(Clone, Debug, PartialEq)]
pub struct Density {
    /// From 0 Hz to half the rate.
    pub values: Vec<f64>,
    rate: Hertz,
    /// That of the transform.
    length: usize,
}

impl Density {
    /// From a function that gives the two-sided density at each bin of a transform of `length`.
    pub fn from_two_sided(rate: Hertz, length: usize, two_sided: impl Fn(usize) -> f64) -> Self {
        Self { values: (0..=length / 2).map(|bin| sides(bin, length) * two_sided(bin)).collect(), rate, length }
    }

    /// The periodogram of `signal` times `weights`, padded with zeros to `length`. Padding adds no power.
    pub fn periodogram(signal: &[f64], weights: &[f64], length: usize, rate: Hertz) -> Self {
        let tapered: Vec<f64> = signal.iter().zip(weights).map(|(value, weight)| value * weight).collect();
        let scale = rate.0 * weights.iter().map(|weight| weight * weight).sum::<f64>();
        let bins = fft::forward(&tapered, length);
        Self::from_two_sided(rate, length, |bin| bins[bin].norm_sqr() / scale)
    }

    /// Blackman and Tukey's estimate: the autocorrelation is tapered to zero at `longest_lag` samples.
    ///
    /// The signal must have been padded to twice its length. Values that the taper's side lobes push below zero
    /// become zero.
    pub fn smoothed(&self, window: Window, longest_lag: f64) -> Self {
        let two_sided = self.values.iter().enumerate().map(|(bin, value)| (value / sides(bin, self.length)).into());
        let mut correlation = fft::inverse(two_sided.collect(), self.length);
        for (lag, value) in correlation.iter_mut().enumerate() {
            *value *= window.at(lag.min(self.length - lag) as f64 / longest_lag);
        }
        let bins = fft::forward(&correlation, self.length);
        Self::from_two_sided(self.rate, self.length, |bin| bins[bin].re.max(0.0))
    }

    pub fn step(&self) -> Hertz {
        Hertz(self.rate.0 / self.length as f64)
    }

    pub fn frequencies_hz(&self) -> Vec<f64> {
        (0..self.values.len()).map(|bin| bin as f64 * self.step().0).collect()
    }

    /// The frequency of each bin that reaches into a band, and the power it has there.
    fn shares(&self, band_hz: Range<f64>) -> impl Iterator<Item = (f64, f64)> {
        let step = self.step().0;
        self.values.iter().enumerate().filter_map(move |(bin, value)| {
            let centre = bin as f64 * step;
            let low = (centre - step / 2.0).max(0.0);
            let high = (centre + step / 2.0).min(self.rate.0 / 2.0);
            let inside = (high.min(band_hz.end) - low.max(band_hz.start)) / (high - low);
            (inside > 0.0).then_some((centre, value * step * inside))
        })
    }

    /// A bin on the edge of the band counts in proportion, so adjoining bands add up.
    pub fn power(&self, band_hz: Range<f64>) -> f64 {
        self.shares(band_hz).map(|(_, power)| power).sum()
    }

    /// The power-weighted mean frequency of a band that holds some power.
    pub fn centroid(&self, band_hz: Range<f64>) -> Hertz {
        let moment: f64 = self.shares(band_hz.clone()).map(|(frequency, power)| frequency * power).sum();
        Hertz(moment / self.power(band_hz))
    }

    /// Where the density is highest in a band, if any bin lies there.
    pub fn peak(&self, band_hz: Range<f64>) -> Option<Hertz> {
        let bins = self.frequencies_hz().into_iter().zip(&self.values);
        let inside = bins.filter(|(frequency, _)| band_hz.contains(frequency));
        inside.max_by(|a, b| a.1.total_cmp(b.1)).map(|(frequency, _)| Hertz(frequency))
    }
}

/// How many bins of the two-sided spectrum fold onto this one.
fn sides(bin: usize, length: usize) -> f64 {
    if bin == 0 || 2 * bin == length { 1.0 } else { 2.0 }
}

/// Welch's segments of `count` samples. They overlap by at least the share `overlap`, and by more where that is
/// needed to reach the last sample. A signal shorter than `length` is one segment.
pub fn segments(count: usize, length: usize, overlap: f64) -> Vec<Range<usize>> {
    let slack = count.saturating_sub(length);
    let steps = slack.div_ceil(((length as f64 * (1.0 - overlap)).round() as usize).max(1));
    let start = |step: usize| (step as u64 * slack as u64 / steps.max(1) as u64) as usize;
    (0..=steps).map(start).map(|start| start..start + length.min(count)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{random::Random, stats};

    #[test]
    fn the_density_adds_up_to_the_mean_square_padded_or_not() {
        let signal = Random::new(1).normals(301);
        for length in [301, 302, 1024] {
            let density = Density::periodogram(&signal, &Window::Rectangular.weights(301), length, Hertz(4.0));
            let expected = stats::rms(&signal).powi(2);
            assert!((density.values.iter().sum::<f64>() * density.step().0 - expected).abs() < 1e-10);
            assert!((density.power(0.0..0.777) + density.power(0.777..2.0) - expected).abs() < 1e-10);
        }
    }

    #[test]
    fn a_sine_has_half_its_squared_amplitude_under_every_window() {
        let signal: Vec<f64> = (0..400).map(|n| 3.0 * (PI * f64::from(n) / 4.0).sin()).collect();
        for window in [Window::Rectangular, Window::Bartlett, Window::Hann, Window::Hamming, Window::Blackman] {
            let density = Density::periodogram(&signal, &window.weights(400), 400, Hertz(4.0));
            assert!((density.power(0.3..0.7) - 4.5).abs() < 1e-3, "{window:?}");
            assert_eq!(density.peak(0.0..2.0), Some(Hertz(0.5)));
        }
    }

    #[test]
    fn a_lag_window_flattens_white_noise_and_keeps_its_power() {
        let raw = Density::periodogram(&Random::new(1).normals(8000), &[1.0; 8000], 16_000, Hertz(2.0));
        let smooth = raw.smoothed(Window::Bartlett, 20.0);
        assert!((smooth.power(0.0..1.0) - raw.power(0.0..1.0)).abs() < 1e-10);
        assert!(smooth.values[1..8000].iter().all(|value| (value - 1.0).abs() < 0.15));
    }

    #[test]
    fn segments_cover_every_sample() {
        assert_eq!(segments(200, 100, 0.5), [0..100, 50..150, 100..200]);
        assert_eq!(segments(160, 100, 0.5), [0..100, 30..130, 60..160]);
        assert_eq!(segments(60, 100, 0.5).pop(), Some(0..60));
    }
}
