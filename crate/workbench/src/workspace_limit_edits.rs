//! The user's corrections of wave limits, applied to single beats and to the median beat.

use crate::Input;
use crate::study::edits::{Edit, REACH_S};
use methods::Result;
use methods::resting::MedianBeat;
use methods::waves::{BeatLimits, Limit, Surroundings};
use numerics::Span;
use std::collections::HashSet;

impl Input<'_> {
    pub(crate) fn has_limit_edits(&self) -> bool {
        self.edits().iter().any(|edit| matches!(edit, Edit::MoveLimit { .. } | Edit::MoveMedianLimit { .. }))
    }

    /// Of one among consecutive `beats`.
    pub(crate) fn surroundings(&self, beats: &[BeatLimits], beat: usize) -> Result<Surroundings> {
        let holes = &self.detection()?.beats.holes;
        let (before, after) = holes.split_at(holes.partition_point(|hole| hole.start.0 <= beats[beat].r_s));
        let start_s = before.last().map_or(0.0, |hole| hole.end.0);
        let end_s = after.first().map_or(self.recording().duration(), |hole| hole.start).0;
        let (previous, next) = (beats[..beat].last().copied(), beats.get(beat + 1).copied());
        Ok(Surroundings { previous, next, signal: Span::new(start_s, end_s) })
    }

    /// Consecutive beats after the edits. A limit that was set in a beat itself does not follow the median beat's.
    pub(crate) fn corrected_waves(&self, detected: &[BeatLimits]) -> Result<Vec<BeatLimits>> {
        let marks_s: Vec<f64> = detected.iter().map(|beat| beat.r_s).collect();
        let mut beats = detected.to_vec();
        let mut set_singly = HashSet::new();
        let mut correct = |beat: usize, limit, to_s| {
            self.surroundings(&beats, beat).map(|around| beats[beat].correct(limit, to_s, around))
        };
        for edit in self.edits() {
            match *edit {
                Edit::MoveLimit { time_s, limit, to_s } => {
                    if let Some(beat) = Span::new(time_s - REACH_S, time_s + REACH_S).positions_in(&marks_s).next() {
                        correct(beat, limit, to_s)?;
                        set_singly.insert((beat, limit));
                    }
                }
                Edit::MoveMedianLimit { start_s, end_s, limit, from_mark_s } => {
                    let span = Span::new(start_s, end_s);
                    let covered = span.positions_in(&marks_s).filter(|&beat| !set_singly.contains(&(beat, limit)));
                    for (beat, to_s) in self.over(span).followers(detected, covered.collect(), limit, from_mark_s)? {
                        correct(beat, limit, to_s)?;
                    }
                }
                _ => {}
            }
        }
        Ok(beats)
    }

    /// Those of the `covered` beats that have the median beat's label, each with its limit shifted as the median's was.
    fn followers(
        &self,
        detected: &[BeatLimits],
        covered: Vec<usize>,
        limit: Limit,
        from_mark_s: Option<f64>,
    ) -> Result<Vec<(usize, Option<f64>)>> {
        // Later edits may have left the span without a median beat.
        let Some(median) = (!covered.is_empty()).then(|| self.detected_median_beat().ok()).flatten() else {
            return Ok(Vec::new());
        };
        let beats = &self.detection()?.beats;
        let label_at = |mark_s: f64| beats.labels[beats.times_s.partition_point(|&time_s| time_s < mark_s)];
        let label = label_at(median.members_s[0]);
        let follower = |beat: usize| {
            let offset_s = detected[beat].get(limit)? - median.limits.get(limit)? + median.limits.r_s;
            Some((beat, from_mark_s.map(|time_s| time_s + offset_s)))
        };
        Ok(covered.into_iter().filter(|&beat| label_at(detected[beat].r_s) == label).filter_map(follower).collect())
    }

    /// Applies the edits that were made on this very median beat.
    pub(crate) fn correct_median_beat(&self, median: &mut MedianBeat) {
        for edit in self.edits() {
            if let Edit::MoveMedianLimit { start_s, end_s, limit, from_mark_s } = *edit {
                let edited = Span::new(start_s, end_s.min(self.recording().duration().0));
                if self.over(edited).median_beat_span() == self.median_beat_span() {
                    median.correct(limit, from_mark_s);
                }
            }
        }
    }
}
