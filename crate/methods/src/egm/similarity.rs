//! How alike the waves of one electrogram are (Faes et al., IEEE Trans Biomed Eng 49:1504, 2002).

use crate::{Error, Result};
use numerics::linalg::symmetric::dot;
use numerics::{Hertz, Seconds, dsp::detrend};

pub const WAVE: Seconds = Seconds(0.09);
/// Pairs grow with the square of this, so a longer record gives an even sample of its waves.
pub const MOST_WAVES: usize = 400;

/// The 90 ms about a sample without their mean, thinned to about 1 kHz. `None` at an end or a gap.
pub(super) fn excerpt(signal: &[f64], rate: Hertz, at: usize) -> Option<Vec<f64>> {
    let length = rate.count(WAVE);
    let part = signal.get(at.checked_sub(length / 2)?..)?.get(..length)?;
    let mut samples: Vec<f64> = part.iter().step_by(((rate.0 / 1000.0) as usize).max(1)).copied().collect();
    detrend::remove_mean(&mut samples);
    dot(&samples, &samples).is_normal().then_some(samples)
}

/// An [`excerpt`] of unit length.
pub(super) fn wave(signal: &[f64], rate: Hertz, at: usize) -> Option<Vec<f64>> {
    let mut samples = excerpt(signal, rate, at)?;
    let scale = dot(&samples, &samples).sqrt().recip();
    samples.iter_mut().for_each(|value| *value *= scale);
    Some(samples)
}

pub struct Similarity {
    /// The share of pairs of waves that lie less than the angle apart.
    pub index: f64,
    pub waves: Vec<Vec<f64>>,
}

/// `times_s` count from the first sample. The usual `angle` is π/3.
pub fn similarity(signal: &[f64], rate: Hertz, times_s: &[f64], angle: f64) -> Result<Similarity> {
    let sampled = times_s.iter().step_by(times_s.len().div_ceil(MOST_WAVES).max(1));
    let waves: Vec<Vec<f64>> = sampled.filter_map(|&time| wave(signal, rate, rate.count(Seconds(time)))).collect();
    Error::require(2, waves.len(), "whole waves")?;
    let least = angle.cos();
    let alike = |n: usize| waves[..n].iter().filter(|other| dot(other, &waves[n]) > least).count();
    let pairs = waves.len() * (waves.len() - 1) / 2;
    Ok(Similarity { index: (0..waves.len()).map(alike).sum::<usize>() as f64 / pairs as f64, waves })
}
