//! Foetal intervals made ready for phase-rectified averaging (Rivolta, PhD thesis, section 5.3).

use numerics::{Seconds, Span, dsp::rolling};
use recording::Beats;

const NEIGHBOUR_REACH: usize = 10;
/// A longer gap stays a gap, where the thesis would fill it.
const LONGEST_FILLED_MS: f64 = 60_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    Sound,
    /// One of the equal parts of a gap.
    Filled,
    /// Too far from the interval before it.
    Jump,
}

#[derive(Clone, Copy, Debug)]
pub struct CleanSettings {
    pub longest_ms: f64,
    /// The share of its predecessor by which an interval may exceed it.
    pub largest_step: f64,
    /// Whether shortening is limited too. The thesis's rule trims decelerations alone.
    pub symmetric: bool,
}

/// Every interval enters the averages, but only a valid one may be an anchor.
#[derive(Clone, Debug, Default)]
pub struct Cleaned {
    /// When each interval ends.
    pub times_s: Vec<f64>,
    /// NaN for a gap too long to fill.
    pub rr_ms: Vec<f64>,
    pub flags: Vec<Flag>,
}

pub fn clean(beats: &Beats, settings: &CleanSettings) -> Cleaned {
    let rr_ms = beats.intervals_ms();
    let is_gap = |n: usize| {
        let hole = beats.holes.get(beats.holes.partition_point(|hole| hole.end.0 <= beats.times_s[n]));
        rr_ms[n] > settings.longest_ms || hole.is_some_and(|hole| hole.start.0 < beats.times_s[n + 1])
    };
    let known: Vec<f64> = (0..rr_ms.len()).map(|n| if is_gap(n) { f64::NAN } else { rr_ms[n] }).collect();
    let mut cleaned = Cleaned::default();
    for (n, usual) in rolling::median(&known, NEIGHBOUR_REACH).into_iter().enumerate() {
        let step = cleaned.rr_ms.last().map_or(0.0, |before| rr_ms[n] / before - 1.0);
        let (parts, each, flag) = if !is_gap(n) {
            let is_jump = step > settings.largest_step || (settings.symmetric && -step > settings.largest_step);
            (1, rr_ms[n], if is_jump { Flag::Jump } else { Flag::Sound })
        } else if rr_ms[n] <= LONGEST_FILLED_MS && usual >= 100.0 {
            let parts = (rr_ms[n] / usual).round().max(1.0);
            (parts as usize, rr_ms[n] / parts, Flag::Filled)
        } else {
            (1, f64::NAN, Flag::Filled)
        };
        for part in 1..=parts {
            cleaned.times_s.push(beats.times_s[n] + rr_ms[n] / 1e3 * part as f64 / parts as f64);
            cleaned.rr_ms.push(each);
            cleaned.flags.push(flag);
        }
    }
    cleaned
}

impl Cleaned {
    /// Joins what lies between each occlusion's `recovery` and the next occlusion.
    pub fn stable(&self, occlusions: &[Span], recovery: Seconds) -> Self {
        let is_stable = |&n: &usize| {
            !occlusions.iter().any(|span| Span { end: span.end + recovery, ..*span }.contains(Seconds(self.times_s[n])))
        };
        let kept: Vec<usize> = (0..self.flags.len()).filter(is_stable).collect();
        let pick = |values: &[f64]| kept.iter().map(|&n| values[n]).collect();
        Self {
            times_s: pick(&self.times_s),
            rr_ms: pick(&self.rr_ms),
            flags: kept.iter().map(|&n| self.flags[n]).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_is_split_without_changing_the_duration_and_jumps_are_flagged() {
        let rr_ms = [&[400.0; 12][..], &[2050.0], &[400.0; 5], &[500.0, 390.0, 400.0]].concat();
        let settings = CleanSettings { longest_ms: 1500.0, largest_step: 0.2, symmetric: false };
        let cleaned = clean(&Beats::from_intervals(&rr_ms), &settings);
        assert_eq!((&cleaned.rr_ms[12..17], &cleaned.flags[12..17]), (&[410.0; 5][..], &[Flag::Filled; 5][..]));
        assert_eq!(cleaned.rr_ms.iter().sum::<f64>(), rr_ms.iter().sum::<f64>());
        assert_eq!(cleaned.flags[22..], [Flag::Jump, Flag::Sound, Flag::Sound]);
        let both = clean(&Beats::from_intervals(&rr_ms), &CleanSettings { symmetric: true, ..settings });
        assert_eq!(both.flags[22..], [Flag::Jump, Flag::Jump, Flag::Sound]);
        assert_eq!(cleaned.stable(&[Span::new(1.0, 2.1)], Seconds(1.0)).rr_ms.len(), 20);
    }
}
