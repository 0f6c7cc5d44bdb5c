//! The classical indices of section 4.3.4, on 2.5 s means of the interval.
//!
//! No difference spans a gap. LTI takes three minutes, as its definition says, and STV has no factor of 12.

use super::mantel::GROUP;
use super::{Mantel, Quality, Size, inverted};
use crate::Result;
use crate::ctg::series::{mean_over, present};
use numerics::dsp::gaps::runs;
use numerics::{complexity::regularity, stats};
use std::ops::Range;

const PER_MINUTE: usize = 24;
/// Half a minute.
const FEWEST_POINTS: usize = 12;

/// An index is NaN where too little of the minute is left.
#[derive(Clone, Debug)]
pub struct Minute {
    /// At the coarse rate.
    pub positions: Range<usize>,
    pub delta_ms: f64,
    pub delta_bpm: f64,
    pub stv_ms: f64,
    pub interval_index: f64,
    /// Yeh's: the mean over both halves of the minute.
    pub yeh_index: f64,
}

#[derive(Clone, Debug)]
pub struct Segment {
    /// At the coarse rate.
    pub positions: Range<usize>,
    pub lti_ms: f64,
    /// This and the following take in accelerations and decelerations.
    pub mean_ms: f64,
    pub sd_ms: f64,
    /// ApEn(1, 0.2 SD), on two samples a second.
    pub apen: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Variability {
    pub minutes: Vec<Minute>,
    pub segments: Vec<Segment>,
}

/// Of each two successive points; of none unless half a minute is unbroken.
fn of_pairs(intervals: &[f64], combine: fn(f64, f64) -> f64) -> Vec<f64> {
    let suffices = runs(intervals, |value| !value.is_nan()).iter().any(|run| run.len() >= FEWEST_POINTS);
    intervals.windows(2).map(|pair| combine(pair[0], pair[1])).filter(|value| suffices && !value.is_nan()).collect()
}

fn long_term_irregularity(intervals: &[f64]) -> f64 {
    let moduli = of_pairs(intervals, f64::hypot);
    stats::quantile(&moduli, 0.75) - stats::quantile(&moduli, 0.25)
}

impl Minute {
    fn of(all: &[f64], positions: Range<usize>) -> Self {
        let intervals = &all[positions.clone()];
        let there = Some(present(intervals)).filter(|there| there.len() >= FEWEST_POINTS);
        let (low, high) = there.and_then(stats::extent).unwrap_or((f64::NAN, f64::NAN));
        let steps = of_pairs(intervals, |a, b| (b - a).abs());
        let halves = intervals.chunks_exact(FEWEST_POINTS).map(|half| stats::std_dev(half) / stats::mean(half));
        Self {
            positions,
            delta_ms: high - low,
            delta_bpm: inverted(low) - inverted(high),
            stv_ms: stats::mean(&steps),
            interval_index: stats::std_dev(&steps) / stats::mean(&steps),
            yeh_index: mean_over(halves, "half").unwrap_or(f64::NAN),
        }
    }
}

impl Variability {
    /// Over the segments of sufficient quality, of which there must be `fewest`.
    pub fn of(quality: &Quality, mantel: &Mantel, fewest: usize) -> Result<Self> {
        let good = quality.sufficient(fewest)?;
        let all: Vec<f64> = mantel.bpm.iter().copied().map(inverted).collect();
        let mut quiet = all.clone();
        for deviation in mantel.deviations.iter().filter(|deviation| deviation.size != Size::SmallAcceleration) {
            quiet[deviation.positions.clone()].fill(f64::NAN);
        }
        let fine = quality.intervals();
        let mut minutes = Vec::new();
        let mut segments = Vec::new();
        for samples in good {
            let positions = samples.start / GROUP..samples.end / GROUP;
            let starts = positions.clone().step_by(PER_MINUTE);
            minutes.extend(starts.map(|start| Minute::of(&quiet, start..start + PER_MINUTE)));
            let there = present(&all[positions.clone()]);
            let fine = &fine[samples];
            segments.push(Segment {
                lti_ms: long_term_irregularity(&quiet[positions.clone()]),
                positions,
                mean_ms: stats::mean(&there),
                sd_ms: stats::std_dev(&there),
                apen: regularity::approximate_entropy(fine, 1, 0.2 * stats::std_dev(fine)).unwrap_or(f64::NAN),
            });
        }
        Ok(Self { minutes, segments })
    }

    pub fn over_minutes(&self, index: fn(&Minute) -> f64) -> Result<f64> {
        mean_over(self.minutes.iter().map(index), "minute with 30 s of varying signal outside large events")
    }

    pub fn over_segments(&self, index: fn(&Segment) -> f64) -> Result<f64> {
        mean_over(self.segments.iter().map(index), "segment with 30 s of signal outside large events")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_alternation_has_only_short_term_variability() {
        let intervals = [400.0, 410.0].repeat(36);
        let minute = Minute::of(&intervals, 0..24);
        assert_eq!((minute.stv_ms, minute.delta_ms, minute.interval_index), (10.0, 10.0, 0.0));
        assert!((minute.delta_bpm - 60_000.0 * 10.0 / (400.0 * 410.0)).abs() < 1e-9);
        assert!(long_term_irregularity(&intervals).abs() < 1e-9);
    }

    #[test]
    fn a_ramp_has_its_closed_forms() {
        let intervals: Vec<f64> = (400..472).map(f64::from).collect();
        let minute = Minute::of(&intervals, 0..24);
        assert_eq!((minute.stv_ms, minute.delta_ms), (1.0, 23.0));
        assert!((long_term_irregularity(&intervals) - 35.0 * 2f64.sqrt()).abs() < 0.01);
    }

    #[test]
    fn only_delta_does_without_an_unbroken_half_minute() {
        let minute = Minute::of(&[400.0, 410.0, f64::NAN].repeat(8), 0..24);
        assert!(minute.delta_ms == 10.0 && minute.stv_ms.is_nan() && minute.interval_index.is_nan());
    }
}
