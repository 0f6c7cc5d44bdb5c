//! The autocorrelation of unevenly spaced samples, at any lag.

use crate::{Error, Result};
use numerics::{
    Hertz, Seconds,
    dsp::{fft, lomb},
    stats,
};
use std::f64::consts::TAU;

/// The table has this many lags to the mean spacing: 5 ms at 75 bpm.
const LAGS_PER_SPACING: f64 = 160.0;
/// The spectrum has at least this many bins to each that the longest segment resolves.
const OVERSAMPLING: f64 = 4.0;
const MOST_LAGS: f64 = 4e6;
const LISTED_LAGS: u32 = 1200;

/// A table from lag zero on. Straight lines join its entries, which keeps it positive semidefinite.
#[derive(Clone, Debug, PartialEq)]
pub struct Autocorrelation {
    step_s: f64,
    values: Vec<f64>,
}

impl Autocorrelation {
    pub fn tabulate(step: Seconds, longest_lag: Seconds, at: impl Fn(f64) -> f64) -> Self {
        let lags = 0..=(longest_lag.0 / step.0).ceil() as usize;
        Self { step_s: step.0, values: lags.map(|lag| at(lag as f64 * step.0)).collect() }
    }

    /// The inverse transform of the mean Lomb periodogram, each at unit area and up to half its own sampling rate.
    ///
    /// Each segment is its times and its values of mean zero. With `longest_lag`, Parzen's window brings the result to
    /// zero there: that smooths its spectrum and keeps it non-negative, which cutting it off would not.
    pub fn by_lomb(segments: &[(&[f64], &[f64])], longest_lag: Option<Seconds>) -> Result<Self> {
        let usable: Vec<_> =
            segments.iter().filter(|(times, values)| times.len() > 2 && stats::rms(values) > 1e-6).collect();
        let span_s = |times: &[f64]| times[times.len() - 1] - times[0];
        let spacings: Vec<f64> = usable.iter().map(|(times, _)| span_s(times) / (times.len() - 1) as f64).collect();
        let longest_s = usable.iter().map(|(times, _)| span_s(times)).fold(0.0, f64::max);
        let step_s = stats::mean(&spacings) / LAGS_PER_SPACING;
        if usable.is_empty() || OVERSAMPLING * longest_s / step_s > MOST_LAGS {
            return Err(Error::Unsuitable("Needs intervals that vary, at a heart's pace; these do not.".into()));
        }
        let length = ((OVERSAMPLING * longest_s / step_s) as usize).next_power_of_two();
        let bin = Hertz(1.0 / (length as f64 * step_s));
        let mut spectrum = vec![fft::Complex64::default(); length / 2 + 1];
        for ((times, values), spacing_s) in usable.into_iter().zip(spacings) {
            let powers =
                lomb::periodogram(times, values, bin, spectrum.len().min((0.5 / spacing_s / bin.0) as usize + 1));
            let total: f64 = powers.iter().sum();
            spectrum.iter_mut().zip(powers).for_each(|(sum, power)| sum.re += power / total);
        }
        let lags = fft::inverse(spectrum, length);
        let reach = longest_lag.map_or(f64::INFINITY, |lag| lag.0 / step_s);
        let reach = if longest_lag.is_some() { reach.min((length / 2) as f64) } else { reach };
        let kept = 0..=(reach.ceil() as usize).min(length / 2);
        Ok(Self { step_s, values: kept.map(|lag| lags[lag] / lags[0] * parzen(lag as f64 / reach)).collect() })
    }

    pub fn at(&self, lag_s: f64) -> f64 {
        let place = lag_s.abs() / self.step_s;
        let before = (place as usize).min(self.values.len());
        let [near, far] = [before, before + 1].map(|lag| self.values.get(lag).copied().unwrap_or(0.0));
        near + (place - before as f64) * (far - near)
    }

    /// The one-sided spectrum, per hertz, at a frequency below the sampling rate.
    pub fn density(&self, frequency_hz: f64) -> f64 {
        let stride = LAGS_PER_SPACING as usize / 4;
        let term = |(lag, value): (usize, &f64)| value * (TAU * frequency_hz * lag as f64 * self.step_s).cos();
        let sum: f64 = self.values.iter().enumerate().step_by(stride).map(term).sum();
        (4.0 * sum - 2.0 * self.values[0]) * stride as f64 * self.step_s
    }

    pub fn reach_s(&self) -> f64 {
        self.values.len() as f64 * self.step_s
    }

    /// Evenly spaced lags from zero to its reach.
    pub fn lags_s(&self) -> impl Iterator<Item = f64> {
        (0..=LISTED_LAGS).map(|lag| self.reach_s() * f64::from(lag) / f64::from(LISTED_LAGS))
    }

    /// The first of those lags at which it has fallen to a half.
    pub fn half_lag_s(&self) -> f64 {
        self.lags_s().find(|&lag| self.at(lag) <= 0.5).unwrap_or(f64::NAN)
    }

    /// Frequencies up to 0.5 Hz, 2 mHz apart, each with its density.
    pub fn spectrum(&self) -> Vec<(f64, f64)> {
        (0..=250).map(|bin| 0.002 * f64::from(bin)).map(|frequency| (frequency, self.density(frequency))).collect()
    }

    /// The highest local maximum of the spectrum above the very low band.
    pub fn peak_hz(&self) -> Result<f64> {
        let spectrum = self.spectrum();
        let is_peak = |three: &&[(f64, f64)]| three[1].0 >= 0.04 && three[1].1 > three[0].1.max(three[2].1);
        let highest = spectrum.windows(3).filter(is_peak).map(|three| three[1]).max_by(|a, b| a.1.total_cmp(&b.1));
        highest
            .map(|(frequency, _)| frequency)
            .ok_or_else(|| Error::Unsuitable("The spectrum has no peak above 0.04 Hz.".into()))
    }
}

fn parzen(share: f64) -> f64 {
    if share < 0.5 { 1.0 - 6.0 * share * share * (1.0 - share) } else { 2.0 * (1.0 - share).max(0.0).powi(3) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;

    #[test]
    fn a_cosine_halves_after_a_sixth_of_its_period_and_peaks_at_its_frequency() {
        let correlation = Autocorrelation::tabulate(Seconds(0.005), Seconds(60.0), |lag| (TAU * 0.1 * lag).cos());
        assert!((correlation.half_lag_s() - 10.0 / 6.0).abs() < 0.05);
        assert!((correlation.peak_hz().unwrap() - 0.1).abs() < 1e-9);
    }

    #[test]
    fn a_jittered_tone_gives_its_cosine_at_short_lags() {
        let mut random = Random::new(1);
        let times: Vec<f64> = (0..375).map(|n| 0.8 * f64::from(n) + random.between(-0.08, 0.08)).collect();
        let tone: Vec<f64> = times.iter().map(|time| (TAU * 0.1 * time).sin()).collect();
        let correlation = Autocorrelation::by_lomb(&[(&times, &tone)], None).unwrap();
        for lag in (-100..100).map(|step| 0.0731 * f64::from(step)) {
            assert!((correlation.at(lag) - (TAU * 0.1 * lag).cos()).abs() < 0.04, "{lag}");
        }
        let area: f64 = (0..600).map(|bin| 0.001 * correlation.density(0.001 * (f64::from(bin) + 0.5))).sum();
        assert!((area - 1.0).abs() < 0.01 && correlation.density(0.1) > 200.0, "{area}");
        assert!(Autocorrelation::by_lomb(&[(&times, &[0.0; 375])], None).is_err());
    }
}
