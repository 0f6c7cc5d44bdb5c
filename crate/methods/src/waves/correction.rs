//! How far a limit may be moved by hand.

use super::{BeatLimits, Limit};
use numerics::Span;

/// A moved limit stays this far from its neighbours, so that no wave shrinks to nothing.
const LEAST_GAP_S: f64 = 0.002;

/// What lies around a beat.
#[derive(Clone, Copy)]
pub struct Surroundings {
    pub previous: Option<BeatLimits>,
    pub next: Option<BeatLimits>,
    /// The unbroken stretch of signal that holds the beat.
    pub signal: Span,
}

impl BeatLimits {
    /// The earliest and latest time of `limit`: between the beat's other limits and its mark, after the previous QRS
    /// complex and before the next. Only a P wave may overlap the T wave before it.
    pub fn range(&self, limit: Limit, around: Surroundings) -> [f64; 2] {
        let position = limit as usize;
        let times = |limits: &'static [Limit]| limits.iter().filter_map(|&other| self.get(other));
        let precedes_mark = position <= Limit::QrsOn as usize;
        let is_atrial = position < Limit::QrsOn as usize;
        let previous_end = around.previous.map(|beat| {
            let qrs_end = beat.qrs_off_s.unwrap_or(beat.r_s);
            if is_atrial { qrs_end } else { beat.t_off_s.or(beat.t_peak_s).unwrap_or(qrs_end) }
        });
        let next_onset = around.next.map(|beat| beat.qrs_on_s.unwrap_or(beat.r_s));

        let earlier = times(&Limit::ALL[..position]).chain((!precedes_mark).then_some(self.r_s)).chain(previous_end);
        let later = times(&Limit::ALL[position + 1..]).chain(precedes_mark.then_some(self.r_s)).chain(next_onset);
        let earliest = earlier.fold(around.signal.start.0, f64::max);
        let latest = later.fold(around.signal.end.0, f64::min);
        [earliest + LEAST_GAP_S, latest - LEAST_GAP_S]
    }

    /// Puts `limit` as near to `to_s` as its [`Self::range`] allows, or removes it. Without room it stays as it is.
    pub fn correct(&mut self, limit: Limit, to_s: Option<f64>, around: Surroundings) {
        let [earliest, latest] = self.range(limit, around);
        if to_s.is_none() || earliest <= latest {
            *self.slot(limit) = to_s.map(|time_s| time_s.clamp(earliest, latest));
            self.corrected[limit as usize] = true;
        }
    }

    /// Whether the user has set any of `limits`.
    pub fn is_corrected(&self, limits: &[Limit]) -> bool {
        limits.iter().any(|&limit| self.corrected[limit as usize])
    }
}
