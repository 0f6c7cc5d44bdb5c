//! Artefacts and usable segments (sections 4.3.2 and 4.5.1), after van Geijn et al. (1980).

use super::{RATE, inverted};
use crate::ctg::Trace;
use crate::ctg::series::group_means_of_signal;
use crate::{Error, Result};
use numerics::dsp::gaps::{filled, runs};
use std::ops::Range;

/// Three minutes.
pub const SEGMENT: usize = 360;
const MOST_LOST: usize = 17;
const LONGEST_ISLAND: usize = 20;

/// Series at [`RATE`].
#[derive(Clone, Debug)]
pub struct Quality {
    /// NaN where lost.
    pub recorded: Vec<f64>,
    /// NaN where lost or rejected.
    pub accepted: Vec<f64>,
    /// Each whole segment from the first sample with a signal, and how many of its samples are lost.
    pub segments: Vec<(Range<usize>, usize)>,
}

/// Equation 4.1 in terms of intervals. As printed it accepts nothing from 200 bpm up, so its width has a floor.
fn may_follow(bpm: f64, next_bpm: f64) -> bool {
    let (interval, next) = (inverted(bpm), inverted(next_bpm));
    let room = (interval - 300.0).max(20.0);
    interval - 0.43 * room < next && next < interval + room
}

/// One pass. Says whether it rejected anything.
fn reject(bpm: &mut [f64]) -> bool {
    let fits: Vec<bool> = filled(bpm).windows(2).map(|pair| may_follow(pair[0], pair[1])).collect();
    let (mut changed, mut owed) = (false, false);
    for (step, value) in bpm.iter_mut().skip(1).enumerate() {
        if value.is_nan() {
            owed |= !fits[step];
        } else if std::mem::take(&mut owed) || !fits[step] || !fits[step.saturating_sub(1)] {
            (*value, changed) = (f64::NAN, true);
        }
    }
    for island in runs(bpm, |bpm| !bpm.is_nan()) {
        if island.len() <= LONGEST_ISLAND {
            bpm[island].fill(f64::NAN);
            changed = true;
        }
    }
    changed
}

impl Quality {
    pub fn of(trace: &Trace) -> Result<Self> {
        let recorded = group_means_of_signal(&trace.bpm, 2);
        Trace::require_signal(&recorded, RATE)?;
        let mut accepted = recorded.clone();
        // Each pass widens the gaps that are too steep, so a few dozen flatten the largest jump.
        while reject(&mut accepted) {}
        let first = recorded.iter().position(|bpm| !bpm.is_nan()).unwrap_or(0);
        let segments = recorded[first..].chunks_exact(SEGMENT).zip((first..).step_by(SEGMENT));
        let segments = segments
            .map(|(values, start)| (start..start + SEGMENT, values.iter().filter(|bpm| bpm.is_nan()).count()))
            .collect();
        Ok(Self { recorded, accepted, segments })
    }

    pub fn is_sufficient(lost: usize) -> bool {
        lost <= MOST_LOST
    }

    /// The segments of sufficient quality, if there are at least `fewest`.
    pub fn sufficient(&self, fewest: usize) -> Result<Vec<Range<usize>>> {
        let good: Vec<_> =
            self.segments.iter().filter(|(_, lost)| Self::is_sufficient(*lost)).map(|(at, _)| at.clone()).collect();
        Trace::require_signal(&self.accepted, RATE)?;
        Error::require(fewest, good.len(), "three-minute segments with under 5 % signal loss").map(|()| good)
    }

    /// In ms, with what is lost or rejected interpolated.
    pub(super) fn intervals(&self) -> Vec<f64> {
        filled(&self.accepted).into_iter().map(inverted).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::trace;
    use super::*;

    #[test]
    fn the_accepted_range_is_that_of_the_equation() {
        assert_eq!([107.68, 107.70, 160.73, 160.74].map(|next| may_follow(140.0, next)), [false, true, true, false]);
        assert!(may_follow(205.0, 205.0));
    }

    #[test]
    fn a_segment_may_lose_seventeen_samples() {
        for (lost, good) in [(17.0, 1), (18.0, 0)] {
            let trace = trace(180, |time| if (50.0..50.0 + lost / 2.0).contains(&time) { f64::NAN } else { 140.0 });
            assert_eq!(Quality::of(&trace).unwrap().sufficient(0).unwrap().len(), good);
        }
    }

    #[test]
    fn a_drop_to_half_the_rate_is_removed_whole() {
        let quality = Quality::of(&trace(180, |time| if (60.0..70.0).contains(&time) { 70.0 } else { 140.0 })).unwrap();
        assert!(filled(&quality.accepted).iter().all(|&bpm| bpm == 140.0));
        assert!(quality.accepted.iter().filter(|bpm| bpm.is_nan()).count() <= 24);
    }
}
