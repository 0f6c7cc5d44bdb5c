//! Ways in which a 1/f spectrum can arise (Sassi, 2000, section 2.3.1).

use numerics::{dsp::noise, random::Random};
use serde::{Deserialize, Serialize};

const MEAN_MS: f64 = 800.0;
const SPREAD_MS: f64 = 50.0;
/// The powers of ten of the shortest and the longest time constant, in beats.
const DECADES: (f64, f64) = (0.5, 4.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum NoiseModel {
    /// A sum of inputs, each of which takes a new Gaussian value at its own mean pace (Phys Rev E 54:2154, 1996).
    HausdorffPeng,
    /// Short segments of white noise or of a random walk, on a trend of joined lines (Am J Physiol 276:R1, 1999).
    PilgramKaplan,
    /// Filtered Gaussian noise, which has a single scaling exponent.
    Gaussian,
    /// The same, but the noise's size follows a log-normal cascade, which makes it multifractal.
    Cascade,
}

#[derive(Clone, Debug, PartialEq)]
pub struct NoiseSettings {
    pub model: NoiseModel,
    pub beats: usize,
    /// Of Hausdorff and Peng: how many inputs, and the slowest one's amplitude over the fastest one's.
    pub inputs: usize,
    pub balance: f64,
    /// Of Pilgram and Kaplan. The white noise has unit variance; the other two are standard deviations of a step.
    pub segment: usize,
    pub walk_step: f64,
    pub trend_step: f64,
    /// Of the two filtered noises' spectrum.
    pub exponent: f64,
    /// The standard deviation of the logarithm of each of the cascade's factors.
    pub intermittency: f64,
    pub seed: u64,
}

impl Default for NoiseSettings {
    fn default() -> Self {
        Self {
            model: NoiseModel::HausdorffPeng,
            beats: 100_000,
            inputs: 8,
            balance: 1.0,
            segment: 32,
            walk_step: 0.5,
            trend_step: 0.01,
            exponent: 1.0,
            intermittency: 0.25,
            seed: 1,
        }
    }
}

/// Intervals in ms, with a mean of 800 and a standard deviation of 50.
pub fn one_over_f(settings: &NoiseSettings) -> Vec<f64> {
    let random = &mut Random::new(settings.seed);
    let values = match settings.model {
        NoiseModel::HausdorffPeng => summed_inputs(settings, random),
        NoiseModel::PilgramKaplan => joined_segments(settings, random),
        NoiseModel::Gaussian => noise::power_law(settings.beats, settings.exponent, random),
        NoiseModel::Cascade => cascade(settings, random),
    };
    noise::standardised(&values[..settings.beats]).iter().map(|value| MEAN_MS + SPREAD_MS * value).collect()
}

fn summed_inputs(settings: &NoiseSettings, random: &mut Random) -> Vec<f64> {
    let mut sums = vec![0.0; settings.beats];
    for input in 0..settings.inputs {
        let slowness = input as f64 / (settings.inputs - 1).max(1) as f64;
        let chance = 10_f64.powf(-DECADES.0 - slowness * (DECADES.1 - DECADES.0));
        let amplitude = settings.balance.powf(slowness);
        let mut state = random.normal();
        for sum in &mut sums {
            if random.uniform() < chance {
                state = random.normal();
            }
            *sum += amplitude * state;
        }
    }
    sums
}

fn joined_segments(settings: &NoiseSettings, random: &mut Random) -> Vec<f64> {
    let mut values = Vec::new();
    let mut trend = 0.0;
    while values.len() < settings.beats {
        let is_white = random.uniform() < 0.5;
        let slope = settings.trend_step * random.normal();
        let mut walk = 0.0;
        for draw in random.normals(settings.segment) {
            trend += slope;
            walk += settings.walk_step * draw;
            values.push(trend + if is_white { draw } else { walk });
        }
    }
    values
}

fn cascade(settings: &NoiseSettings, random: &mut Random) -> Vec<f64> {
    let mut white = random.normals(settings.beats.next_power_of_two());
    for level in 1..white.len().ilog2() {
        for part in white.chunks_mut(1 << level) {
            let factor = (settings.intermittency * random.normal()).exp();
            part.iter_mut().for_each(|value| *value *= factor);
        }
    }
    noise::coloured(&white, settings.exponent)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::complexity::{spectral_slope::RawSpectrum, structure::Structure};
    use numerics::Hertz;

    fn slope(settings: &NoiseSettings) -> f64 {
        -RawSpectrum::new(&one_over_f(settings)).unwrap().fit(Hertz(0.0), Hertz(0.04)).unwrap().exponent
    }

    #[test]
    fn balanced_inputs_give_one_over_f_and_unbalanced_ones_do_not() {
        assert!((slope(&NoiseSettings::default()) - 1.0).abs() < 0.15);
        assert!(slope(&NoiseSettings { balance: 100.0, ..NoiseSettings::default() }) > 1.5);
    }

    #[test]
    fn joined_segments_lie_between_white_noise_and_a_walk() {
        let exponent = slope(&NoiseSettings { model: NoiseModel::PilgramKaplan, ..NoiseSettings::default() });
        assert!((0.7..1.5).contains(&exponent), "{exponent}");
    }

    #[test]
    fn only_the_cascade_spreads_the_exponents() {
        let [gaussian, cascade] = [NoiseModel::Gaussian, NoiseModel::Cascade].map(|model| {
            let rr = one_over_f(&NoiseSettings { model, exponent: 2.0, ..NoiseSettings::default() });
            let h = Structure::new(&rr, 10..=500).unwrap().exponents().unwrap();
            h[0] - h[9]
        });
        assert!(gaussian.abs() < 0.05 && cascade > 0.15, "{gaussian}, {cascade}");
    }
}
