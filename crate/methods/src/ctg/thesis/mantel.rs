//! The baseline, accelerations and decelerations of Mantel et al. (Int J Biomed Comput 25:261 and 273, 1990), with
//! the changes of the thesis's table 4.1.

use super::{Quality, RATE, inverted};
use crate::Result;
use crate::ctg::series::{excursions, group_means_of_signal, present, signal_extent, summit};
use crate::ctg::{Cut, Trace};
use numerics::dsp::gaps::{filled, runs};
use numerics::{Hertz, stats};
use std::ops::Range;

/// Of the means of five samples.
pub const COARSE_RATE: Hertz = Hertz(0.4);
pub(super) const GROUP: usize = 5;

const SHORTEST_MS: usize = 300;
const LONGEST_MS: usize = 600;
const AREA_BEFORE_PEAK: f64 = 0.167;
const GATE_MS: f64 = 60.0;
const GAIN: f64 = 0.05;
/// How far above and below the baseline the trace may go in each round before it is trimmed, in bpm.
const TRIMS: [(f64, f64); 4] = [(20.0, 20.0), (15.0, 20.0), (10.0, 20.0), (5.0, 20.0)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    LargeAcceleration,
    SmallAcceleration,
    Deceleration,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Deviation {
    pub size: Size,
    /// At [`COARSE_RATE`].
    pub positions: Range<usize>,
    pub amplitude_bpm: f64,
    pub cut: Cut,
}

/// Series at [`COARSE_RATE`].
#[derive(Clone, Debug)]
pub struct Mantel {
    /// NaN where lost or rejected.
    pub bpm: Vec<f64>,
    pub baseline_bpm: Vec<f64>,
    /// The peak of the histogram, around which the filter is gated.
    pub reference_bpm: f64,
    pub deviations: Vec<Deviation>,
}

/// The first clear peak of the histogram, coming from the long intervals.
fn reference_ms(intervals: &[f64]) -> f64 {
    let mut counts = [0usize; LONGEST_MS - SHORTEST_MS + 1];
    for interval in intervals {
        if let Some(count) = LONGEST_MS.checked_sub(interval.round() as usize).and_then(|bin| counts.get_mut(bin)) {
            *count += 1;
        }
    }
    let total: usize = counts.iter().sum();
    // The histogram cannot speak for a rate that is mostly below 100 or above 200 bpm.
    if 2 * total < intervals.len() {
        return stats::median(intervals);
    }
    let mut passed = 0;
    let peak = (0..counts.len()).find(|&bin| {
        passed += counts[bin];
        let mut neighbours = counts[bin.saturating_sub(1)..bin].iter().chain(counts[bin + 1..].iter().take(5));
        passed as f64 >= AREA_BEFORE_PEAK * total as f64 && neighbours.all(|&other| counts[bin] > other)
    });
    (LONGEST_MS - peak.or((0..counts.len()).max_by_key(|&bin| counts[bin])).unwrap_or(0)) as f64
}

fn low_passed(intervals: &[f64], reference: f64) -> Vec<f64> {
    let gated = |level: f64, &value: &f64| {
        if (value - reference).abs() <= GATE_MS { level + GAIN * (value - level) } else { level }
    };
    let mut level = intervals.iter().rev().fold(reference, gated);
    let mut levels = Vec::with_capacity(intervals.len());
    for interval in intervals {
        level = gated(level, interval);
        levels.push(level);
    }
    for value in levels.iter_mut().rev() {
        level += GAIN * (*value - level);
        *value = level;
    }
    levels
}

fn heights(bpm: &[f64], baseline_bpm: &[f64], side: f64) -> Vec<f64> {
    bpm.iter().zip(baseline_bpm).map(|(bpm, baseline)| side * (bpm - baseline)).collect()
}

fn baseline(bpm: &[f64], reference: f64) -> Vec<f64> {
    let filter = |bpm: &[f64]| -> Vec<f64> {
        let intervals: Vec<f64> = bpm.iter().copied().map(inverted).collect();
        low_passed(&intervals, reference).into_iter().map(inverted).collect()
    };
    TRIMS.into_iter().fold(filter(bpm), |baseline, (above, below)| {
        let mut trimmed = bpm.to_vec();
        for (side, limit) in [(1.0, above), (-1.0, below)] {
            let heights = heights(bpm, &baseline, side);
            for run in runs(&heights, |height| height > 0.0) {
                if heights[run.clone()].iter().any(|&height| height > limit) {
                    trimmed[run.clone()].copy_from_slice(&baseline[run]);
                }
            }
        }
        filter(&trimmed)
    })
}

/// Runs beyond 5 bpm that peak beyond 10, joined across dips of up to 12.5 s and split by signal loss.
fn deviations(bpm: &[f64], baseline_bpm: &[f64]) -> Vec<Deviation> {
    let mut deviations = Vec::new();
    for (side, fewest) in [(1.0, 6), (-1.0, 12)] {
        let heights = heights(bpm, baseline_bpm, side);
        for positions in excursions(&heights, 5.0, 5).into_iter().filter(|run| run.len() >= fewest) {
            let amplitude_bpm = summit(&heights[positions.clone()]).1;
            let size = match (side > 0.0, amplitude_bpm > 15.0) {
                (true, true) => Size::LargeAcceleration,
                (true, false) => Size::SmallAcceleration,
                (false, _) => Size::Deceleration,
            };
            let cut = Cut::of(&positions, |at| bpm.get(at).is_some_and(|bpm| !bpm.is_nan()));
            deviations.extend((amplitude_bpm > 10.0).then_some(Deviation { size, positions, amplitude_bpm, cut }));
        }
    }
    deviations.sort_by_key(|deviation| deviation.positions.start);
    deviations
}

impl Mantel {
    pub fn of(quality: &Quality) -> Result<Self> {
        Trace::require_signal(&quality.accepted, RATE)?;
        let bpm = group_means_of_signal(&quality.accepted, GROUP);
        let intervals: Vec<f64> = present(&bpm).into_iter().map(inverted).collect();
        let reference = reference_ms(&intervals);
        // The filter would take the silence around the signal for a held rate.
        let heard = signal_extent(&bpm);
        let mut baseline_bpm = vec![f64::NAN; bpm.len()];
        baseline_bpm[heard.clone()].copy_from_slice(&baseline(&filled(&bpm[heard]), reference));
        let deviations = deviations(&bpm, &baseline_bpm);
        Ok(Self { bpm, baseline_bpm, reference_bpm: inverted(reference), deviations })
    }

    pub fn count(&self, size: Size) -> usize {
        self.deviations.iter().filter(|deviation| deviation.size == size).count()
    }

    /// Per hour of accepted signal.
    pub fn per_hour(&self, size: Size) -> f64 {
        3600.0 * COARSE_RATE.0 * self.count(size) as f64 / present(&self.bpm).len() as f64
    }

    /// The baseline wherever there is a signal.
    pub fn supported_baseline(&self) -> Vec<f64> {
        self.baseline_bpm.iter().zip(&self.bpm).filter(|(_, bpm)| !bpm.is_nan()).map(|(level, _)| *level).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::trace;
    use super::*;

    fn worst_error(level: f64, bpm: impl Fn(f64) -> f64) -> f64 {
        let mantel = Mantel::of(&Quality::of(&trace(1800, bpm)).unwrap()).unwrap();
        mantel.baseline_bpm.iter().map(|bpm| (bpm - level).abs()).fold(0.0, f64::max)
    }

    #[test]
    fn a_constant_is_its_own_baseline() {
        for level in [80.0, 140.0, 210.0] {
            assert!(worst_error(level, |_| level) < 1e-6);
        }
    }

    #[test]
    fn sparse_bumps_do_not_lift_the_baseline() {
        let bump = |time: f64| (6.0 - (time % 300.0 - 150.0).abs() / 3.0).clamp(0.0, 1.0);
        assert!(worst_error(140.0, |time| 140.0 + 25.0 * bump(time)) < 2.0);
    }

    #[test]
    fn rectangles_are_sorted_by_height_and_length() {
        let size = |(height, points): (f64, usize)| {
            let bpm = [vec![140.0; 20], vec![140.0 + height; points], vec![140.0; 20]].concat();
            deviations(&bpm, &vec![140.0; bpm.len()]).first().map(|deviation| deviation.size)
        };
        assert_eq!(
            [(20.0, 8), (12.0, 8), (20.0, 4), (-20.0, 16), (-20.0, 8)].map(size),
            [Some(Size::LargeAcceleration), Some(Size::SmallAcceleration), None, Some(Size::Deceleration), None]
        );
    }
}
