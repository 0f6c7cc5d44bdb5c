//! The intervals around each ventricular beat that can be used.

use crate::hrv::{label_by_timing, spans_a_hole};
use crate::{Error, Result};
use numerics::stats;
use recording::{BeatLabel, Beats};

/// The sinus intervals before the premature beat.
pub const BEFORE: usize = 5;
const SINUS_RANGE_MS: std::ops::RangeInclusive<f64> = 300.0..=2000.0;
const LARGEST_JUMP_MS: f64 = 200.0;
/// Of the reference interval.
const LARGEST_DEVIATION: f64 = 0.2;

/// The default is the standard of Bauer et al., J Am Coll Cardiol 52:1353, 2008.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rules {
    /// The sinus intervals after the pause; 15 or more.
    pub after: usize,
    /// The shares of the reference interval by which the beat must be early and its pause long.
    pub prematurity: f64,
    pub pause_excess: f64,
    /// Whether the sinus intervals must keep within the standard's limits.
    pub screen_sinus: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Self { after: 15, prematurity: 0.2, pause_excess: 0.2, screen_sinus: true }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tachogram {
    /// That of the ventricular beat.
    pub time_s: f64,
    pub before_ms: [f64; BEFORE],
    pub coupling_ms: f64,
    pub pause_ms: f64,
    pub after_ms: Vec<f64>,
}

impl Tachogram {
    /// The sinus cycle length.
    pub fn reference_ms(&self) -> f64 {
        stats::mean(&self.before_ms)
    }

    /// The coupling interval over the interval before it.
    pub fn relative_coupling(&self) -> f64 {
        self.coupling_ms / self.before_ms[BEFORE - 1]
    }

    /// Every interval in order.
    pub fn intervals_ms(&self) -> Vec<f64> {
        [&self.before_ms[..], &[self.coupling_ms, self.pause_ms], &self.after_ms].concat()
    }

    fn from_intervals(time_s: f64, rr_ms: &[f64]) -> Self {
        Self {
            time_s,
            before_ms: std::array::from_fn(|n| rr_ms[n]),
            coupling_ms: rr_ms[BEFORE],
            pause_ms: rr_ms[BEFORE + 1],
            after_ms: rr_ms[BEFORE + 2..].to_vec(),
        }
    }

    fn fault(&self, rules: &Rules) -> Option<Rejection> {
        let reference = self.reference_ms();
        let steady = |run: &[f64]| {
            run.iter().all(|rr| SINUS_RANGE_MS.contains(rr) && (rr / reference - 1.0).abs() <= LARGEST_DEVIATION)
                && run.windows(2).all(|pair| (pair[1] - pair[0]).abs() <= LARGEST_JUMP_MS)
        };
        if rules.screen_sinus && !(steady(&self.before_ms) && steady(&self.after_ms)) {
            Some(Rejection::Irregular)
        } else if self.coupling_ms > (1.0 - rules.prematurity) * reference {
            Some(Rejection::NotEarly)
        } else {
            (self.pause_ms < (1.0 + rules.pause_excess) * reference).then_some(Rejection::NoPause)
        }
    }
}

/// Why a ventricular beat gave no tachogram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    Incomplete,
    NotIsolated,
    Irregular,
    NotEarly,
    NoPause,
}

impl Rejection {
    pub const ALL: [Self; 5] = [Self::Incomplete, Self::NotIsolated, Self::Irregular, Self::NotEarly, Self::NoPause];

    pub fn name(self) -> &'static str {
        match self {
            Self::Incomplete => "near an end or a hole",
            Self::NotIsolated => "near another beat that is not sinus",
            Self::Irregular => "irregular sinus intervals",
            Self::NotEarly => "not early enough",
            Self::NoPause => "pause too short",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub tachograms: Vec<Tachogram>,
    /// One for each other ventricular beat.
    pub rejections: Vec<Rejection>,
}

impl Selection {
    pub fn ventricular_beats(&self) -> usize {
        self.tachograms.len() + self.rejections.len()
    }

    /// Passes if there are at least `needed` tachograms.
    pub fn require(&self, needed: usize) -> Result<()> {
        let found = self.tachograms.len();
        let all = self.ventricular_beats();
        if found >= needed.max(1) {
            return Ok(());
        }
        let needed = if needed > 1 { format!("{needed} ventricular beats") } else { "a ventricular beat".into() };
        let found = if all == 0 { "no ventricular beat".into() } else { format!("{found} among its {all}") };
        Err(Error::Unsuitable(format!("Needs {needed} amid steady sinus rhythm; this selection has {found}.")))
    }

    /// Interval by interval, at the time of the first.
    pub fn average(&self) -> Option<Tachogram> {
        let first = self.tachograms.first()?;
        let mut sums = vec![0.0; first.intervals_ms().len()];
        for tachogram in &self.tachograms {
            sums.iter_mut().zip(tachogram.intervals_ms()).for_each(|(sum, rr)| *sum += rr);
        }
        sums.iter_mut().for_each(|sum| *sum /= self.tachograms.len() as f64);
        Some(Tachogram::from_intervals(first.time_s, &sums))
    }
}

/// Barquero Pérez, PhD thesis, section 1.5. The limits on intervals apply to the sinus ones only. Beats without
/// labels are first given them by [`label_by_timing`].
pub fn select(beats: &Beats, rules: &Rules) -> Result<Selection> {
    let mut beats = beats.clone();
    label_by_timing(&mut beats);
    let rr_ms = beats.intervals_ms();
    let holes = spans_a_hole(&beats).collect::<Vec<bool>>();
    let around = |beat: usize| {
        let first = beat.checked_sub(BEFORE + 1).ok_or(Rejection::Incomplete)?;
        let last = beat + 1 + rules.after;
        if holes.get(first..last).is_none_or(|holes| holes.contains(&true)) {
            return Err(Rejection::Incomplete);
        }
        if (first..=last).any(|other| other != beat && beats.labels[other] != BeatLabel::Normal) {
            return Err(Rejection::NotIsolated);
        }
        let tachogram = Tachogram::from_intervals(beats.times_s[beat], &rr_ms[first..last]);
        tachogram.fault(rules).map_or(Ok(tachogram), Err)
    };
    let mut selection = Selection::default();
    for beat in (0..beats.len()).filter(|&beat| beats.labels[beat] == BeatLabel::Ventricular) {
        match around(beat) {
            Ok(tachogram) => selection.tachograms.push(tachogram),
            Err(rejection) => selection.rejections.push(rejection),
        }
    }
    Ok(selection)
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::Span;

    /// Just enough beats for one tachogram, with some intervals changed.
    fn one_beat(changes: &[(usize, f64)]) -> Beats {
        let mut rr_ms = [&[800.0; 5][..], &[500.0, 1100.0], &[800.0; 15]].concat();
        changes.iter().for_each(|&(n, rr)| rr_ms[n] = rr);
        let mut beats = Beats { labelled: true, ..Beats::from_intervals(&rr_ms) };
        beats.labels[6] = BeatLabel::Ventricular;
        beats
    }

    fn rejections(beats: &Beats) -> Vec<Rejection> {
        select(beats, &Rules::default()).unwrap().rejections
    }

    #[test]
    fn each_rule_rejects_what_it_should() {
        use Rejection::*;
        let selected = select(&one_beat(&[]), &Rules::default()).unwrap().tachograms;
        assert_eq!((selected[0].time_s, selected[0].coupling_ms, selected[0].pause_ms), (4.5, 500.0, 1100.0));
        assert_eq!(rejections(&one_beat(&[(5, 250.0), (6, 2100.0), (21, 955.0)])), []);
        assert_eq!(rejections(&one_beat(&[(5, 650.0)])), [NotEarly]);
        assert_eq!(rejections(&one_beat(&[(6, 950.0)])), [NoPause]);
        assert_eq!(rejections(&one_beat(&[(21, 965.0)])), [Irregular]);
        assert_eq!(rejections(&one_beat(&[(10, 690.0), (11, 900.0)])), [Irregular]);
        assert_eq!(rejections(&Beats { holes: vec![Span::new(10.0, 10.1)], ..one_beat(&[]) }), [Incomplete]);
        assert_eq!(rejections(&one_beat(&[]).within(Span::new(0.0, 17.0))), [Incomplete]);
        for other in [0, 22] {
            let mut beats = one_beat(&[]);
            beats.labels[other] = BeatLabel::Supraventricular;
            assert_eq!(rejections(&beats), [NotIsolated]);
        }
    }

    #[test]
    fn screening_can_be_lifted_and_labels_can_come_from_timing() {
        let lenient = Rules { screen_sinus: false, ..Rules::default() };
        assert_eq!(select(&one_beat(&[(21, 965.0)]), &lenient).unwrap().tachograms.len(), 1);
        assert_eq!(select(&Beats::unlabelled(one_beat(&[]).times_s), &Rules::default()).unwrap().tachograms.len(), 1);
    }
}
