//! The baseline as an iterated weighted median, on means of 4 s.
//!
//! The scheme is that of Boudet et al. (Comput Biol Med 114:103468, 2019): a first median over a wide window, then
//! narrower ones that discount what lies far from the last. The weights, windows and constants are Heartbench's own.

use super::series::{between, smoothed};

/// Medians are taken at every so many values, and interpolated.
const STRIDE: usize = 8;
/// Each round's reach in values, and the distance in bpm from the last baseline that halves a weight.
const ROUNDS: [(usize, f64); 4] = [(300, f64::INFINITY), (180, 20.0), (110, 14.0), (70, 10.0)];
/// The previous baseline's weight, as a share of a usual window's. It prevails where a window holds only events.
const INERTIA: f64 = 0.02;
/// Keeps a window without any signal defined.
const LEAST_WEIGHT: f64 = 1e-6;

/// Weights by whole bpm.
struct Histogram([f64; 256]);

impl Histogram {
    fn add(&mut self, bpm: f64, weight: f64) {
        self.0[((bpm + 0.5) as usize).min(255)] += weight;
    }

    fn median(&self) -> f64 {
        let mut left = self.0.iter().sum::<f64>() / 2.0;
        for (bin, &weight) in self.0.iter().enumerate() {
            if weight >= left {
                return bin as f64 - 0.5 + left / weight;
            }
            left -= weight;
        }
        f64::NAN
    }
}

/// Weights also fall with the square of what is left of `reach`. `last` enters as one more value.
pub(super) fn running_median(bpm: &[f64], weights: &[f64], reach: usize, last: Option<(&[f64], f64)>) -> Vec<f64> {
    let taper: Vec<f64> = (0..=reach).map(|away| (1.0 - away as f64 / (reach + 1) as f64).powi(2)).collect();
    let window = 2.0 * taper.iter().sum::<f64>();
    let median = |centre: usize| {
        let mut histogram = Histogram([0.0; 256]);
        for at in centre.saturating_sub(reach)..bpm.len().min(centre + reach + 1) {
            histogram.add(bpm[at], (weights[at] + LEAST_WEIGHT) * taper[at.abs_diff(centre)]);
        }
        if let Some((levels, vote)) = last {
            histogram.add(levels[centre], vote * window);
        }
        histogram.median()
    };
    let medians = smoothed(&(0..bpm.len()).step_by(STRIDE).map(median).collect::<Vec<f64>>(), 1);
    (0..bpm.len()).map(|at| between(&medians, at as f64 / STRIDE as f64)).collect()
}

/// `resting` is the chance that each value is a signal and belongs to no event.
pub(super) fn iterated(bpm: &[f64], resting: &[f64]) -> Vec<f64> {
    let vote = INERTIA * numerics::stats::mean(resting);
    ROUNDS[1..].iter().fold(running_median(bpm, resting, ROUNDS[0].0, None), |last, &(reach, tolerance)| {
        let nearness = bpm.iter().zip(&last).map(|(bpm, level)| 1.0 / (1.0 + ((bpm - level) / tolerance).powi(4)));
        let weights: Vec<f64> = nearness.zip(resting).map(|(nearness, resting)| nearness * resting).collect();
        running_median(bpm, &weights, reach, Some((&last, vote)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_follows_the_weight_and_not_the_count() {
        let bpm = [100.0, 100.0, 100.0, 140.0].repeat(100);
        let weights = [0.001, 0.001, 0.001, 1.0].repeat(100);
        assert!(iterated(&bpm, &weights).iter().all(|level| (level - 140.0).abs() < 0.01));
    }
}
