//! The de-shape short-time Fourier transform (Lin, Su and Wu, J Fourier Anal Appl 24:451, 2018), and the beat
//! tracker that follows its ridge (Su and Wu, Front Appl Math Stat 3:2, 2017).
//!
//! The lead is rectified first, since a biphasic complex has no power at the heart rate itself.

use super::leads::{at_rate, between, highest};
use numerics::{
    Hertz, Seconds,
    dsp::{fft, rolling, spectrum::Window},
    nn::elementwise,
    stats,
};
use std::ops::Range;

pub const FETAL_HZ: Range<f64> = 1.0..3.2;
pub const MATERNAL_HZ: Range<f64> = 0.7..2.2;

const RATE: Hertz = Hertz(100.0);
const WINDOW: usize = 501;
const HOP: usize = 20;
const BINS: usize = 1024;
const QUEFRENCY_OVERSAMPLING: usize = 4;
const GRID_HZ: f64 = 0.02;
const GAMMA: f64 = 0.3;
const RIDGE_PENALTY: f64 = 10.0;
/// A longer jump would cost more than twenty empty frames.
const LONGEST_JUMP: usize = 6;
const TEMPO_PENALTY: f64 = 50.0;

/// Each map has a row per frame, with a value per frequency.
pub struct Deshaped {
    pub frequencies_hz: Vec<f64>,
    pub plain: Vec<Vec<f64>>,
    pub deshaped: Vec<Vec<f64>>,
    /// The lead at 100 Hz, less its running median.
    spikes: Vec<f64>,
}

impl Deshaped {
    pub const FRAME: Seconds = Seconds(HOP as f64 / RATE.0);

    pub fn of(row: &[f64], rate: Hertz, band_hz: Range<f64>) -> Self {
        let slow = at_rate(row, rate, RATE);
        let spikes: Vec<f64> =
            slow.iter().zip(rolling::median(&slow, 5)).map(|(value, median)| value - median).collect();
        let steps = ((band_hz.end - band_hz.start) / GRID_HZ).round() as usize;
        let frequencies_hz: Vec<f64> = (0..=steps).map(|step| band_hz.start + GRID_HZ * step as f64).collect();
        let weights = Window::Hamming.weights(WINDOW);
        let mut plain = Vec::new();
        let mut deshaped = Vec::new();
        for centre in (0..spikes.len()).step_by(HOP) {
            let start = centre.saturating_sub(WINDOW / 2).min(spikes.len().saturating_sub(WINDOW));
            let mut frame: Vec<f64> = spikes[start..].iter().take(WINDOW).map(|value| value.abs()).collect();
            let mean = stats::mean(&frame);
            frame.iter_mut().zip(&weights).for_each(|(value, weight)| *value = (*value - mean) * weight);
            let sizes: Vec<f64> = fft::forward(&frame, BINS).iter().map(|bin| bin.norm_sqr().sqrt()).collect();
            let mut roots: Vec<f32> = sizes.iter().map(|&size| size as f32).collect();
            elementwise::ln(&mut roots);
            roots.iter_mut().for_each(|log| *log *= GAMMA as f32);
            elementwise::exp(&mut roots);
            let roots = roots.into_iter().map(|root| f64::from(root).into()).collect();
            let cepstrum = fft::inverse(roots, BINS * QUEFRENCY_OVERSAMPLING);
            let sizes: Vec<f64> =
                frequencies_hz.iter().map(|hz| between(&sizes, hz / RATE.0 * BINS as f64).max(0.0)).collect();
            let mask = |hz: &f64| between(&cepstrum, RATE.0 / hz * QUEFRENCY_OVERSAMPLING as f64).max(0.0);
            deshaped.push(frequencies_hz.iter().zip(&sizes).map(|(hz, size)| size * mask(hz)).collect());
            plain.push(sizes);
        }
        Self { frequencies_hz, plain, deshaped, spikes }
    }

    /// The strongest smooth curve through the de-shaped map: a frequency per frame.
    pub fn ridge_hz(&self) -> Vec<f64> {
        let count = self.frequencies_hz.len();
        let mut scores = vec![0.0; count];
        let mut origins = Vec::<Vec<usize>>::new();
        for frame in &self.deshaped {
            let total = frame.iter().sum::<f64>().max(1e-300);
            let step = |bin: usize| {
                let reached = |from: usize| scores[from] - RIDGE_PENALTY * from.abs_diff(bin).pow(2) as f64;
                let first = bin.saturating_sub(LONGEST_JUMP);
                let from = first + highest((first..count.min(bin + LONGEST_JUMP + 1)).map(reached));
                (reached(from) + (frame[bin] / total + 1e-8).ln(), from)
            };
            let (next, from) = (0..count).map(step).unzip();
            scores = next;
            origins.push(from);
        }
        let mut bin = highest(scores);
        let mut ridge = vec![0.0; origins.len()];
        for (frequency, from) in ridge.iter_mut().zip(origins).rev() {
            (*frequency, bin) = (self.frequencies_hz[bin], from[bin]);
        }
        ridge
    }
}

/// The positions of the beats in `row`. The tracker invents beats in a pause.
pub fn peaks(row: &[f64], rate: Hertz, band_hz: Range<f64>) -> Vec<f64> {
    let map = Deshaped::of(row, rate, band_hz);
    let scale = stats::quantile(&map.spikes.iter().map(|value| value.abs()).collect::<Vec<f64>>(), 0.99) / 10.0;
    if scale.is_nan() || scale <= 0.0 {
        return Vec::new();
    }
    let ridge_hz = map.ridge_hz();
    let [up, down] = [1.0, -1.0].map(|sign| (sign, tracked(&map.spikes, sign / scale, &ridge_hz)));
    let (sign, (beats, _)) = if up.1.1 >= down.1.1 { up } else { down };
    let reach = rate.count(Seconds(0.01));
    let refined = |beat: &usize| {
        let first = ((*beat as f64 * rate.0 / RATE.0) as usize).saturating_sub(reach);
        (first + highest(row.iter().skip(first).take(2 * reach + 1).map(|value| sign * value))) as f64
    };
    beats.iter().map(refined).collect()
}

/// The best train through `gain` · `spikes` whose intervals stay near the ridge's, and its score.
fn tracked(spikes: &[f64], gain: f64, ridge_hz: &[f64]) -> (Vec<usize>, f64) {
    let mut scores = vec![0.0; spikes.len()];
    let mut origins = vec![None; spikes.len()];
    let logarithms: Vec<f64> = (0..1000).map(|gap| f64::from(gap).ln()).collect();
    for n in 0..spikes.len() {
        let period = RATE.0 / ridge_hz[n / HOP];
        // A train may start anywhere in its first cycle.
        let usual = period.ln();
        let mut best = if (n as f64) < period { 0.0 } else { f64::NEG_INFINITY };
        for gap in (period / 2.0) as usize..=n.min((2.0 * period) as usize) {
            let score = scores[n - gap] - TEMPO_PENALTY * (logarithms[gap] - usual).powi(2);
            if score > best {
                (best, origins[n]) = (score, Some(n - gap));
            }
        }
        scores[n] = best + gain * spikes[n];
    }
    let last = highest(scores.iter().copied());
    let mut beats: Vec<usize> = std::iter::successors(Some(last), |&n| origins[n]).collect();
    beats.reverse();
    (beats, scores[last])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fetal::testing::{f1, toy};

    #[test]
    fn the_second_harmonic_is_gone() {
        let map = Deshaped::of(&toy(0.0, 0.0).0, Hertz(1000.0), 0.5..10.0);
        let frame = &map.deshaped[50];
        let top = highest(frame.iter().copied());
        assert!((map.frequencies_hz[top] - 2.5).abs() < 0.041, "{}", map.frequencies_hz[top]);
        assert!(frame[220..=230].iter().all(|&harmonic| harmonic < 0.1 * frame[top]));
        assert!(map.plain[50][225] > 0.5 * map.plain[50][100]);
    }

    #[test]
    fn beats_are_found_at_any_scale_and_sign() {
        let (row, truth_s) = toy(0.03, 0.05);
        for gain in [1e-3, -50.0] {
            let positions = peaks(&row.iter().map(|value| gain * value).collect::<Vec<f64>>(), Hertz(1000.0), FETAL_HZ);
            assert_eq!(f1(&truth_s, &positions.iter().map(|at| at / 1e3).collect::<Vec<f64>>(), 0.02), 1.0);
        }
    }
}
