//! The user's corrections of wave limits, applied to single beats.

use super::median_beat::DetectedMedianBeat;
use super::{BeatsInUse, median_beat_span};
use crate::work::REACH_S;
use crate::{Edit, Input, Sources};
use methods::Result;
use methods::waves::{BeatLimits, Limit, Surroundings};
use numerics::Span;
use std::collections::HashSet;

pub(super) fn has_limit_edits(input: &Input) -> bool {
    input.edits(Sources::LIMIT_EDITS).next().is_some()
}

/// What bounds the limits of one among consecutive `beats`.
pub fn surroundings(input: &Input, beats: &[BeatLimits], beat: usize) -> Result<Surroundings> {
    let holes = &input.get(BeatsInUse)?.beats.holes;
    let (before, after) = holes.split_at(holes.partition_point(|hole| hole.start.0 <= beats[beat].r_s));
    let start_s = before.last().map_or(0.0, |hole| hole.end.0);
    let end_s = after.first().map_or(input.recording().duration(), |hole| hole.start).0;
    Ok(Surroundings {
        previous: beats[..beat].last().copied(),
        next: beats.get(beat + 1).copied(),
        signal: Span::new(start_s, end_s),
    })
}

/// Consecutive beats after the edits. A limit that was set in a beat itself does not follow the median beat's.
pub(super) fn corrected_waves(input: &Input, detected: &[BeatLimits]) -> Result<Vec<BeatLimits>> {
    let marks_s: Vec<f64> = detected.iter().map(|beat| beat.r_s).collect();
    let mut beats = detected.to_vec();
    let mut set_singly = HashSet::new();
    let mut correct = |beat: usize, limit, to_s| {
        surroundings(input, &beats, beat).map(|around| beats[beat].correct(limit, to_s, around))
    };
    for edit in input.edits(Sources::LIMIT_EDITS) {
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
                for (beat, to_s) in followers(&input.over(span), detected, covered.collect(), limit, from_mark_s)? {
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
    input: &Input,
    detected: &[BeatLimits],
    covered: Vec<usize>,
    limit: Limit,
    from_mark_s: Option<f64>,
) -> Result<Vec<(usize, Option<f64>)>> {
    if covered.is_empty() {
        return Ok(Vec::new());
    }
    // Later edits may have left the span without a median beat.
    let Ok(median) = input.over(median_beat_span(input.span)).get(DetectedMedianBeat) else { return Ok(Vec::new()) };
    let beats = &input.get(BeatsInUse)?.beats;
    let label_at = |mark_s: f64| beats.labels[beats.times_s.partition_point(|&time_s| time_s < mark_s)];
    let label = label_at(median.members_s[0]);
    let follower = |beat: usize| {
        let offset_s = detected[beat].get(limit)? - median.limits.get(limit)? + median.limits.r_s;
        Some((beat, from_mark_s.map(|time_s| time_s + offset_s)))
    };
    Ok(covered.into_iter().filter(|&beat| label_at(detected[beat].r_s) == label).filter_map(follower).collect())
}
