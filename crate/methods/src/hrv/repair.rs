//! Replacement of short runs of faulty intervals.

use super::Cause;
use numerics::{dsp::spline::Spline, stats};
use std::ops::Range;

/// A longer run would be mostly invention, so it stays a hole.
const LONGEST_RUN_CYCLES: f64 = 6.0;
/// Sound intervals on each side that shape the replacement.
const SUPPORT: usize = 3;

pub(super) struct Repairer<'a> {
    beat_times_s: &'a [f64],
    causes: &'a [Option<Cause>],
    valid_times_s: Vec<f64>,
    valid_rr_ms: Vec<f64>,
}

impl<'a> Repairer<'a> {
    pub fn new(beat_times_s: &'a [f64], rr_ms: &[f64], causes: &'a [Option<Cause>]) -> Self {
        let valid = (0..rr_ms.len()).filter(|&n| causes[n].is_none());
        let (valid_times_s, valid_rr_ms) = valid.map(|n| (beat_times_s[n + 1], rr_ms[n])).unzip();
        Self { beat_times_s, causes, valid_times_s, valid_rr_ms }
    }

    /// The end times and lengths of the intervals that replace a whole run of faulty ones, if it can be repaired.
    ///
    /// The run is divided evenly into as many cycles as fit. That is all it takes to remove an extra beat or insert a
    /// missed one. Any other run takes its lengths from a cubic spline, held within the range of its neighbours.
    pub fn replace(&self, run: Range<usize>) -> Option<Vec<(f64, f64)>> {
        let causes = &self.causes[run.clone()];
        if run.start == 0 || run.end == self.causes.len() || causes.contains(&Some(Cause::Hole)) {
            return None;
        }
        let start = self.beat_times_s[run.start];
        let end = self.beat_times_s[run.end];
        let next = self.valid_times_s.partition_point(|&time| time <= start);
        let support = next.saturating_sub(SUPPORT)..self.valid_times_s.len().min(next + SUPPORT);
        let times_s = &self.valid_times_s[support.clone()];
        let rr_ms = &self.valid_rr_ms[support];
        let length_ms = 1000.0 * (end - start);
        let cycles = (length_ms / stats::median(rr_ms)).round().max(1.0);
        if cycles > LONGEST_RUN_CYCLES {
            return None;
        }
        let miscounted = causes.iter().all(|cause| matches!(cause, Some(Cause::Extra | Cause::Missed)));
        let spline = Spline::new(times_s, rr_ms);
        let (shortest, longest) = stats::extent(rr_ms.iter().copied())?;
        let interval =
            |time| (time, if miscounted { length_ms / cycles } else { spline.at(time).clamp(shortest, longest) });
        Some((0..cycles as u8).rev().map(|left| interval(end - (end - start) * f64::from(left) / cycles)).collect())
    }
}
