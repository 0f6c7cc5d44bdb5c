//! Removes ventricular far field from an atrial electrogram by template subtraction (Rivolta, sections 1.2 and 2.3).
//!
//! The template is subtracted before the beat updates it, and it alone is tapered. Each window is taken about the
//! level of the samples around it, so an offset leaves no step.

use crate::{Error, Result};
use numerics::linalg::symmetric::{dot, squared_distance};
use numerics::optimise::particle_swarm::Search;
use numerics::random::Random;
use numerics::{Hertz, Seconds};
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;
use std::ops::Range;

const FIRST_BEATS: usize = 20;
pub const LEAST_BEATS: usize = 3;
const RAMP: Seconds = Seconds(0.01);
const BACKGROUND_REACH: Seconds = Seconds(2.0);
/// The weights α, β and δ of the fitness, and its widest angle θ as a share of π.
const WEIGHTS: [f64; 3] = [7.0, 1.0, 1.0];
const WIDEST_ANGLE: f64 = 0.4;
pub const BEST_FITNESS: f64 = WEIGHTS[0] + WEIGHTS[1];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Canceller {
    /// The running template as it is.
    Tms,
    /// The template modulated by the exact solver.
    #[default]
    Mtms,
    /// The template modulated by particle swarms.
    Mpso,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub canceller: Canceller,
    pub window: Seconds,
    /// The share γ of each beat that enters the template.
    pub adaptation: f64,
    /// Updates before subtracting, as the thesis's equation 1.5 does. That shrinks the atrial signal by 1 − γ.
    pub update_first: bool,
    /// From the QRS time to the centre of the window.
    pub delay: Seconds,
    pub seed: u64,
}

impl Settings {
    pub fn of(canceller: Canceller) -> Self {
        Self { canceller, window: Seconds(0.1), adaptation: 0.1, update_first: false, delay: Seconds(0.0), seed: 1 }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Cancelled {
    pub signal: Vec<f64>,
    /// The samples that were changed, a range per beat.
    pub windows: Vec<Range<usize>>,
    /// The fitness J that each beat reached. Empty for plain subtraction.
    pub fitness: Vec<f64>,
    /// The best J by iteration, for the beat that took the swarms longest.
    pub longest_search: Vec<f64>,
}

/// The windows about `centres_s` that are whole and do not overlap an earlier one.
fn windows(signal: &[f64], rate: Hertz, centres_s: &[f64], delay_s: f64, length: usize) -> Vec<Range<usize>> {
    let mut windows: Vec<Range<usize>> = Vec::new();
    for centre_s in centres_s {
        let start = ((centre_s + delay_s) * rate.0).round() - (length / 2) as f64;
        let range = start as usize..(start as usize).saturating_add(length);
        let is_whole = signal.get(range.clone()).is_some_and(|part| part.iter().all(|value| value.abs() < 1e60));
        if start >= 0.0 && is_whole && windows.last().is_none_or(|last| last.end <= range.start) {
            windows.push(range);
        }
    }
    windows
}

/// When the far field comes after the QRS times: the centre of energy of the mean complex within 60 ms of them.
pub fn delay(signal: &[f64], rate: Hertz, qrs_s: &[f64]) -> Seconds {
    let length = rate.count(Seconds(0.12));
    let mut sum = vec![0.0; length];
    for window in windows(signal, rate, qrs_s, 0.0, length) {
        sum.iter_mut().zip(&signal[window]).for_each(|(sum, value)| *sum += value);
    }
    numerics::dsp::detrend::remove_mean(&mut sum);
    let moment: f64 = sum.iter().enumerate().map(|(n, value)| (n as f64 - (length / 2) as f64) * value * value).sum();
    let samples = (moment / dot(&sum, &sum)).round();
    Seconds(if samples.is_finite() { samples / rate.0 } else { 0.0 })
}

/// The signal with NaN in each window, which leaves what is free of ventricular activity.
pub(super) fn between(signal: &[f64], windows: &[Range<usize>]) -> Vec<f64> {
    let mut free = signal.to_vec();
    windows.iter().for_each(|window| free[window.clone()].fill(f64::NAN));
    free
}

#[derive(Clone, Copy)]
struct Background {
    level: f64,
    power: f64,
    slope_power: f64,
}

impl Background {
    fn of(free: &[f64]) -> Option<Self> {
        let mut count = 0.0;
        let mut sum = 0.0;
        let mut squares = 0.0;
        let mut steps = 0.0;
        let mut step_squares = 0.0;
        let origin = free.iter().find(|value| value.is_finite())?;
        for pair in free.windows(2).filter(|pair| pair[0].is_finite()) {
            let value = pair[0] - origin;
            let step = pair[1] - pair[0];
            (count, sum, squares) = (count + 1.0, sum + value, squares + value * value);
            if step.is_finite() {
                (steps, step_squares) = (steps + 1.0, step_squares + step * step);
            }
        }
        let (mean, slope_power) = (sum / count, step_squares / steps);
        let power = (squares / count - mean * mean).max(0.0);
        slope_power.is_finite().then_some(Self { level: origin + mean, power, slope_power })
    }

    /// The power of a residue and that of its slope, over the background's.
    fn ratios(self, residue: &[f64]) -> [f64; 2] {
        let steps = squared_distance(residue, &residue[1..]);
        let count = residue.len() as f64;
        let ratio = |power: f64, bound: f64| if power == 0.0 { 0.0 } else { power / bound };
        [ratio(dot(residue, residue) / count, self.power), ratio(steps / (count - 1.0), self.slope_power)]
    }
}

struct Beat<'a> {
    samples: &'a [f64],
    template: &'a [f64],
    background: Background,
}

impl Beat<'_> {
    fn fitness(&self, residue: &[f64]) -> f64 {
        let reward = |ratio: f64| if ratio <= 1.0 { 1.0 } else { -(ratio - 1.0).min(1e30).powi(3) };
        let along = dot(self.samples, self.template) - dot(residue, self.template);
        let energy = squared_distance(self.samples, residue);
        let cosine = along / (energy * dot(self.template, self.template)).sqrt();
        let angle = if cosine.is_finite() { cosine.clamp(-1.0, 1.0).acos() / PI } else { 0.0 };
        let [power, slope] = self.background.ratios(residue).map(reward);
        WEIGHTS[0] * power + WEIGHTS[1] * slope + WEIGHTS[2] * (reward(angle / WIDEST_ANGLE) - 1.0)
    }

    fn residue(&self, weights: &[f64]) -> Vec<f64> {
        self.samples.iter().zip(self.template).zip(weights).map(|((z, t), w)| z - w * t).collect()
    }

    /// The plain residue, shrunk until both powers are within the background's. That is an optimum unless it turns
    /// the template too far, in which case the same is tried with multiples of the template.
    fn exact(&self) -> Vec<f64> {
        let shrunk = |weight: f64| {
            let plain = self.residue(&vec![weight; self.samples.len()]);
            let [power, slope] = self.background.ratios(&plain);
            let factor = ((1.0 - 1e-9) / power.max(slope).sqrt()).min(1.0);
            plain.into_iter().map(|value| factor * value).collect::<Vec<f64>>()
        };
        let mut best = shrunk(1.0);
        for weight in [1.5, 2.0, 3.0, 5.0] {
            if self.fitness(&best) >= BEST_FITNESS {
                break;
            }
            let other = shrunk(weight);
            if self.fitness(&other) > self.fitness(&best) {
                best = other;
            }
        }
        best
    }

    fn by_swarms(&self, random: &mut Random) -> (Vec<f64>, Vec<f64>) {
        let centre = vec![1.0; self.samples.len()];
        let search = Search { centre: &centre, radius: 0.5, enough: 0.999 * BEST_FITNESS, most_iterations: 1000 };
        let (weights, history) = search.maximise(&|weights| self.fitness(&self.residue(weights)), random);
        (self.residue(&weights), history)
    }
}

/// `qrs_s` ascend and count from the first sample. Beats that touch a gap or an end are left as they are.
pub fn cancel(signal: &[f64], rate: Hertz, qrs_s: &[f64], settings: &Settings) -> Result<Cancelled> {
    super::prepare::require_rate(rate)?;
    let length = rate.count(settings.window).max(4);
    let mut windows = windows(signal, rate, qrs_s, settings.delay.0, length);
    let free = between(signal, &windows);
    let reach = rate.count(BACKGROUND_REACH);
    let mut backgrounds = Vec::new();
    windows.retain(|window| {
        let around = Background::of(&free[window.start.saturating_sub(reach)..(window.end + reach).min(free.len())]);
        backgrounds.extend(around);
        around.is_some()
    });
    Error::require(LEAST_BEATS, windows.len(), "whole ventricular complexes")?;
    let samples_of = |beat: usize| signal[windows[beat].clone()].iter().map(|z| z - backgrounds[beat].level).collect();
    let beats: Vec<Vec<f64>> = (0..windows.len()).map(samples_of).collect();
    let first = &beats[..beats.len().min(FIRST_BEATS)];
    let mut running: Vec<f64> =
        (0..length).map(|n| first.iter().map(|beat| beat[n]).sum::<f64>() / first.len() as f64).collect();
    let ramp = rate.count(RAMP) as f64;
    let taper = |n: usize| ((n.min(length - 1 - n) as f64 + 0.5) / ramp).min(1.0);

    let mut done = Cancelled { signal: signal.to_vec(), ..Default::default() };
    let mut random = Random::new(settings.seed);
    for ((samples, window), &background) in beats.iter().zip(&windows).zip(&backgrounds) {
        let updated: Vec<f64> = running.iter().zip(samples).map(|(t, z)| t + settings.adaptation * (z - t)).collect();
        let used = if settings.update_first { &updated } else { &running };
        let template: Vec<f64> = used.iter().enumerate().map(|(n, value)| taper(n) * value).collect();
        let beat = Beat { samples, template: &template, background };
        let residue = match settings.canceller {
            Canceller::Tms => beat.residue(&vec![1.0; length]),
            Canceller::Mtms => beat.exact(),
            Canceller::Mpso => {
                let (residue, history) = beat.by_swarms(&mut random);
                if history.len() > done.longest_search.len() {
                    done.longest_search = history;
                }
                residue
            }
        };
        done.fitness.extend((settings.canceller != Canceller::Tms).then(|| beat.fitness(&residue)));
        done.signal[window.clone()].iter_mut().zip(residue).for_each(|(out, value)| *out = value + background.level);
        running = updated;
    }
    Ok(Cancelled { windows, ..done })
}
