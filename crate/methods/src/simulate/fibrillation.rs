//! Fibrillatory waves, and the ventricles' response to them.

use super::leads::Lead;
use crate::{Error, Result};
use numerics::{Hertz, Span, random::Random, stats};
use std::f64::consts::{PI, TAU};

/// The waves swell and fade over this long at an episode's ends.
const RAMP_S: f64 = 0.1;
/// The size of the main source on each of the leads' eight independent sources. V1 is the third.
const MAIN_PATTERN: [f64; 8] = [0.6, -0.1, 1.0, 0.7, 0.45, 0.3, 0.22, 0.18];

#[derive(Clone, Debug, PartialEq)]
pub struct Fibrillation {
    /// In these there is no P wave and no sinus rhythm.
    pub episodes: Vec<Span>,
    /// The main source's mean rate, around which it drifts by 0.2 Hz.
    pub frequency: Hertz,
    /// Mean peak-to-peak size in V1, which sees the main source alone.
    pub amplitude_mv: f64,
    /// The number of sources, from 1 to 8. The others are weaker and a little faster.
    pub rank: usize,
    pub ventricular_rate_bpm: f64,
    /// The standard deviation of the logarithm of the intervals, which are independent.
    pub irregularity: f64,
}

impl Default for Fibrillation {
    /// Throughout the recording.
    fn default() -> Self {
        Self {
            episodes: vec![Span::new(-1.0, f64::INFINITY)],
            frequency: Hertz(6.0),
            amplitude_mv: 0.12,
            rank: 3,
            ventricular_rate_bpm: 80.0,
            irregularity: 0.2,
        }
    }
}

/// A rounded sawtooth with one maximum in each cycle.
fn sawtooth(phase: f64) -> f64 {
    let (sine, cosine) = phase.sin_cos();
    sine * (1.0 + 0.4 * cosine)
}

impl Fibrillation {
    pub(super) fn check(&self) -> Result<()> {
        Error::require_within("fibrillatory amplitude in mV", self.amplitude_mv, 0.0, 2.0)?;
        Error::require_within("ventricular rate in bpm", self.ventricular_rate_bpm, 30.0, 200.0)?;
        Error::require_within("irregularity", self.irregularity, 0.0, 0.5)
    }

    /// From 0 outside the episodes to 1 inside.
    pub(super) fn presence(&self, time_s: f64) -> f64 {
        let depths = self.episodes.iter().map(|episode| (time_s - episode.start.0).min(episode.end.0 - time_s));
        (depths.fold(0.0, f64::max) / RAMP_S).min(1.0)
    }

    pub(super) fn interval_s(&self, random: &mut Random) -> f64 {
        60.0 / self.ventricular_rate_bpm * (self.irregularity * (random.normal() - self.irregularity / 2.0)).exp()
    }

    /// Adds the waves that `lead` sees to `samples`, whose times are given by position.
    pub(super) fn add_waves(&self, lead: &Lead, samples: &mut [f64], time_of: impl Fn(usize) -> f64) {
        let cycle = (0..360).map(|degree| sawtooth(f64::from(degree).to_radians()));
        let scale = stats::extent(cycle).map_or(0.0, |(low, high)| self.amplitude_mv / (high - low));
        for source in 0..self.rank {
            let order = source as f64;
            let pattern = |place: usize| match (source, place) {
                (0, _) => MAIN_PATTERN[place],
                (_, 2) => 0.0,
                _ => 0.25 * (PI * (order - 1.0) * ((place - usize::from(place > 2)) as f64 + 0.5) / 7.0).cos(),
            };
            let size = scale * lead.noise.iter().map(|&(place, weight)| weight * pattern(place as usize)).sum::<f64>();
            let frequency = self.frequency.0 * (1.0 + 0.07 * order);
            let drift = 0.1 + 0.013 * order;
            for (index, sample) in samples.iter_mut().enumerate() {
                let time_s = time_of(index);
                let phase = TAU * (frequency * time_s).fract() + 0.2 / drift * (TAU * drift * time_s).sin() + order;
                let swell = 1.0 + (0.15 + 0.4 * order.min(1.0)) * (TAU * (0.08 - 0.009 * order) * time_s + order).sin();
                *sample += size * self.presence(time_s) * swell * sawtooth(phase);
            }
        }
    }
}
