//! Mains hum, seen as a narrow line in the spectra of short pieces of a signal.

use super::spectrum::{self, Density, Window};
use crate::{Hertz, Seconds, dsp::detrend, stats};

pub const MAINS: [Hertz; 2] = [Hertz(50.0), Hertz(60.0)];
/// How many times the density on either side of it a hum must have.
const LEAST_PROMINENCE: f64 = 3.0;

pub struct Hum {
    spectra: Vec<Density>,
}

impl Hum {
    /// Short enough that the harmonics of a steady pulse train merge and cannot pass for hum.
    pub const PIECE: Seconds = Seconds(1.5);
    pub const MOST_PIECES: usize = 20;

    /// From pieces spread over `samples`.
    pub fn of(samples: &[f64], rate: Hertz) -> Self {
        let pieces = spectrum::segments(samples.len(), rate.count(Self::PIECE), 0.5);
        let step = pieces.len().div_ceil(Self::MOST_PIECES);
        Self::of_pieces(pieces.into_iter().step_by(step).map(|piece| samples[piece].to_vec()).collect(), rate)
    }

    /// From equally long pieces of a signal that is not in memory. Those with a gap are left out.
    pub fn of_pieces(pieces: Vec<Vec<f64>>, rate: Hertz) -> Self {
        Self::through(Window::Hann, pieces, rate)
    }

    /// From every whole second, untapered, so that each whole frequency has a bin of its own.
    pub fn of_every_second(samples: &[f64], rate: Hertz) -> Self {
        let seconds = samples.chunks_exact(rate.count(Seconds(1.0)).max(1));
        Self::through(Window::Rectangular, seconds.map(<[f64]>::to_vec).collect(), rate)
    }

    fn through(window: Window, mut pieces: Vec<Vec<f64>>, rate: Hertz) -> Self {
        pieces.retain(|piece| stats::mean(piece).is_finite());
        let weights = window.weights(pieces.first().map_or(0, Vec::len));
        let spectrum = |mut piece: Vec<f64>| {
            detrend::remove_mean(&mut piece);
            Density::periodogram(&piece, &weights, piece.len(), rate)
        };
        Self { spectra: pieces.into_iter().map(spectrum).collect() }
    }

    /// How many times its surroundings the density at `frequency` is, if that makes it a hum.
    ///
    /// It is the median over the pieces, so that a burst of noise in one cannot hide the hum in the others.
    pub fn prominence(&self, frequency: Hertz) -> Option<f64> {
        let ratio = |spectrum: &Density| {
            let density = |from: f64, to: f64| spectrum.power(frequency.0 + from..frequency.0 + to) / (to - from);
            density(-0.5, 0.5) / density(-4.0, -1.5).max(density(1.5, 4.0))
        };
        let ratios: Vec<f64> = self.spectra.iter().map(ratio).filter(|ratio| !ratio.is_nan()).collect();
        Some(stats::median(&ratios)).filter(|&prominence| prominence > LEAST_PROMINENCE)
    }

    /// Whether the median bin at `frequency` is over four times the mean of those 3 Hz to either side.
    ///
    /// This suits [`Self::of_every_second`], where a steady hum falls into one bin.
    pub fn has_line(&self, frequency: Hertz) -> bool {
        let [below, line, above] = [-3.0, 0.0, 3.0].map(|shift_hz| {
            let bin = |spectrum: &Density| ((frequency.0 + shift_hz) / spectrum.step().0).round() as usize;
            let densities = self.spectra.iter().filter_map(|spectrum| spectrum.values.get(bin(spectrum)));
            stats::median(&densities.copied().collect::<Vec<f64>>())
        });
        line > 2.0 * (below + above)
    }

    /// The share of the power above 1 Hz that lies within 2 Hz of 50 or 60 Hz, whichever holds more.
    pub fn share(&self) -> f64 {
        let power = |from: f64, to: f64| self.spectra.iter().map(|spectrum| spectrum.power(from..to)).sum::<f64>();
        let [fifty, sixty] = MAINS.map(|mains| power(mains.0 - 2.0, mains.0 + 2.0));
        fifty.max(sixty) / power(1.0, f64::INFINITY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use std::f64::consts::TAU;

    #[test]
    fn a_tone_in_white_noise_is_found_with_its_share_of_the_power() {
        let mut samples = Random::new(1).normals(20_000);
        for (index, value) in samples.iter_mut().enumerate() {
            *value += 2.0 * (TAU * 60.0 * index as f64 / 500.0).sin();
        }
        samples[100] = f64::NAN;
        let hum = Hum::of(&samples, Hertz(500.0));
        assert_eq!(MAINS.map(|mains| hum.prominence(mains).is_some()), [false, true]);
        let by_second = Hum::of_every_second(&samples, Hertz(500.0));
        assert_eq!(MAINS.map(|mains| by_second.has_line(mains)), [false, true]);
        // The tone has a power of 2, and the noise has 1 spread over 250 Hz.
        let expected = (2.0 + 4.0 / 250.0) / (2.0 + 249.0 / 250.0);
        assert!((hum.share() - expected).abs() < 0.02);
    }

    #[test]
    fn a_flat_or_empty_signal_does_not_hum() {
        for samples in [&[][..], &[3.0; 2000], &[f64::NAN; 2000]] {
            assert_eq!(Hum::of(samples, Hertz(500.0)).prominence(Hertz(50.0)), None);
            assert!(!Hum::of_every_second(samples, Hertz(500.0)).has_line(Hertz(50.0)));
        }
    }
}
