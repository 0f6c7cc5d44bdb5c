//! Whether a channel hums, and at which frequency.

use super::fits;
use crate::Result;
use numerics::dsp::spectrum::{Density, Window};
use numerics::{Hertz, SampleIndex, Seconds, stats};
use recording::Channel;

/// Short enough that the harmonics of a steady heartbeat merge and cannot pass for hum.
const PIECE: Seconds = Seconds(1.5);
const MOST_PIECES: u64 = 20;
/// How many times the power on either side of it a hum must have.
const LEAST_PROMINENCE: f64 = 3.0;

/// 50 or 60 Hz, if the spectrum has a line there. It is judged on pieces spread over the channel.
pub fn find_mains(channel: &Channel) -> Result<Option<Hertz>> {
    let length = (channel.rate.count(PIECE) as u64).min(channel.length);
    let candidates = [Hertz(50.0), Hertz(60.0)].into_iter().filter(|mains| fits(*mains, channel.rate));
    if length < 64 {
        return Ok(None);
    }
    let (count, weights) = ((2 * channel.length / length - 1).min(MOST_PIECES), Window::Hann.weights(length as usize));
    let mut spectra = Vec::new();
    for piece in 0..count {
        let start = SampleIndex((channel.length - length) * piece / (count - 1).max(1));
        let mut samples = channel.read(start, length as usize)?;
        let level = stats::mean(&samples);
        if level.is_finite() {
            samples.iter_mut().for_each(|value| *value -= level);
            spectra.push(Density::periodogram(&samples, &weights, samples.len(), channel.rate));
        }
    }
    // The median, so that a burst of noise in one piece cannot hide the hum in the others.
    let prominence = |mains: Hertz| {
        let ratio = |spectrum: &Density| {
            let density = |from: f64, to: f64| spectrum.power(mains.0 + from..mains.0 + to) / (to - from);
            density(-0.5, 0.5) / density(-4.0, -1.5).max(density(1.5, 4.0))
        };
        stats::median(&spectra.iter().map(ratio).filter(|ratio| !ratio.is_nan()).collect::<Vec<_>>())
    };
    let lines = candidates.map(|mains| (mains, prominence(mains))).filter(|line| line.1 > LEAST_PROMINENCE);
    Ok(lines.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(mains, _)| mains))
}
