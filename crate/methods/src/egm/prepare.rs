//! The filtered forms of an electrogram that detection and rate estimation start from.

use super::rate::spectral::welch;
use crate::{Error, Result};
use numerics::dsp::hum::Hum;
use numerics::dsp::iir::Filter;
use numerics::dsp::spectrum::Window;
use numerics::linalg::symmetric::dot;
use numerics::{Hertz, Seconds, stats};
use serde::{Deserialize, Serialize};

/// What shows the activations: the envelope of sharp deflections, or a smooth signal as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    #[default]
    Auto,
    Envelope,
    Signal,
}

pub fn require_rate(rate: Hertz) -> Result<()> {
    if (100.0..=20_000.0).contains(&rate.0) {
        return Ok(());
    }
    Err(Error::Unsuitable(format!("Needs a sampling rate from 100 Hz to 20 kHz, not {} Hz; check the rate.", rate.0)))
}

/// The signal less its mean. It must vary and have no gap.
pub fn centred(signal: &[f64]) -> Result<Vec<f64>> {
    let level = stats::mean(signal);
    let spread = stats::std_dev(signal);
    if !(spread < 1e60 && spread > 1e-60 && spread > 1e-10 * level.abs()) {
        return Err(Error::Unsuitable(
            "The signal is flat, broken by a gap or out of range; choose another channel or span.".into(),
        ));
    }
    Ok(signal.iter().map(|value| value - level).collect())
}

/// Zero-phase Butterworth band-pass of order 2. An upper corner that the rate cannot hold is left out.
pub fn band_passed(signal: &[f64], rate: Hertz, low_hz: f64, high_hz: f64) -> Vec<f64> {
    let mut filter = Filter::high_pass(2, Hertz(low_hz), rate);
    if high_hz < 0.45 * rate.0 {
        filter = filter.then(Filter::low_pass(2, Hertz(high_hz), rate));
    }
    let mut filtered = signal.to_vec();
    filter.zero_phase(&mut filtered, rate.count(Seconds(2.0 / low_hz)));
    filtered
}

pub fn low_passed(mut signal: Vec<f64>, rate: Hertz, corner_hz: f64) -> Vec<f64> {
    if corner_hz < 0.45 * rate.0 {
        Filter::low_pass(4, Hertz(corner_hz), rate).zero_phase(&mut signal, rate.count(Seconds(4.0 / corner_hz)));
    }
    signal
}

/// Botteron and Smith's envelope: 40 to 250 Hz, rectified, and low-passed at 20 Hz.
pub fn envelope(signal: &[f64], rate: Hertz) -> Vec<f64> {
    // Zeros at the ends, because the filter's point reflection would turn one noisy end sample into a wave.
    let rectified = band_passed(signal, rate, 40.0, 250.0).into_iter().map(f64::abs);
    let mut smooth = low_passed([0.0].into_iter().chain(rectified).chain([0.0]).collect(), rate, 20.0);
    smooth.pop();
    smooth.remove(0);
    smooth
}

/// Whether a centred signal has neither the spikes of activations nor the smoothness of slow waves.
pub fn is_noise(signal: &[f64]) -> bool {
    stats::kurtosis(signal) < 3.5 && dot(signal, signal.get(1..).unwrap_or_default()) < 0.7 * dot(signal, signal)
}

/// The share of the power above 1 Hz that lies within 2 Hz of 50 or 60 Hz, whichever holds more.
pub fn mains_share(signal: &[f64], rate: Hertz) -> f64 {
    Hum::of(signal, rate).share()
}

/// Every few samples of a signal that holds nothing above a quarter of `least_rate_hz`.
pub fn thinned(signal: &[f64], rate: Hertz, least_rate_hz: f64) -> (Vec<f64>, Hertz) {
    let step = ((rate.0 / least_rate_hz) as usize).max(1);
    (signal.iter().step_by(step).copied().collect(), Hertz(rate.0 / step as f64))
}

impl Source {
    /// Settles `Auto` for a signal without gaps. The envelope serves unless there is next to nothing above 40 Hz, or
    /// what is there is steady noise and the signal itself has a clear spectral peak, or the sharper one.
    pub fn settled(self, signal: &[f64], rate: Hertz) -> Self {
        if self != Self::Auto {
            return self;
        }
        let length = rate.count(Seconds(2.0));
        let spectrum = welch(signal, rate, Window::Hann, length, 1);
        let share = |low: f64, high: f64| spectrum.power(low..high) / spectrum.power(1.0..rate.0);
        if share(35.0, rate.0) < 0.04 {
            return Self::Signal;
        }
        let envelope = envelope(signal, rate);
        if share(1.0, 30.0) < 0.35 || stats::std_dev(&envelope) > 0.7 * stats::mean(&envelope) {
            return Self::Envelope;
        }
        let sharpness = |spectrum: &numerics::dsp::spectrum::Density| {
            let peak = spectrum.peak(2.0..15.0).map_or(0.0, |peak| peak.0);
            spectrum.power(peak - 0.75..peak + 0.75) / spectrum.power(1.25..20.0)
        };
        let is_sharper = sharpness(&spectrum) > sharpness(&welch(&envelope, rate, Window::Hann, length, 1)).min(0.3);
        if is_sharper { Self::Signal } else { Self::Envelope }
    }

    /// The series whose periodicity is measured, without its mean. An envelope is thinned to about 120 Hz.
    pub fn series(self, signal: &[f64], rate: Hertz) -> Result<(Vec<f64>, Hertz)> {
        let signal = centred(signal)?;
        if self.settled(&signal, rate) == Self::Signal {
            return Ok((signal, rate));
        }
        let (thin, rate) = thinned(&envelope(&signal, rate), rate, 120.0);
        Ok((centred(&thin)?, rate))
    }
}
