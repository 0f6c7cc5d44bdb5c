//! Candidates that the networks are unsure of, judged by the nearby candidates that look the same.

use super::candidates::Candidate;
use super::shapes::{Cutout, Shape};
use super::trace::Trace;

/// Log odds within this of 0 are unsure.
const UNSURE: f32 = 3.5;
/// Candidates either side among which twins are sought.
const REACH: usize = 24;
const TWIN: f32 = 0.95;
const FEWEST_TWINS: usize = 3;
/// A twin's log odds are clamped to this.
const LOUDEST: f32 = 6.0;

/// The log odds, with each unsure one moved halfway to the mean of its twins.
pub fn consult(traces: &[Trace], candidates: &[Candidate], log_odds: &[f32]) -> Vec<f32> {
    let cut = |index: usize| traces.iter().map(move |trace| Cutout::new(trace, candidates[index].at));
    let mut other_beat = Vec::new();
    let revised = |(index, &prior_odds): (usize, &f32)| {
        if prior_odds.abs() > UNSURE {
            return prior_odds;
        }
        let shape = Shape::of(&cut(index).collect::<Vec<_>>());
        let mut sum = 0.0;
        let mut count = 0;
        for other in index.saturating_sub(REACH)..(index + REACH + 1).min(candidates.len()) {
            if other != index && (0.75..1.33).contains(&(candidates[other].height / candidates[index].height)) {
                other_beat.clear();
                other_beat.extend(cut(other));
                if shape.align(&other_beat).similarity > TWIN {
                    (sum, count) = (sum + log_odds[other].clamp(-LOUDEST, LOUDEST), count + 1);
                }
            }
        }
        if count < FEWEST_TWINS { prior_odds } else { 0.5 * (prior_odds + sum / count as f32) }
    };
    log_odds.iter().enumerate().map(revised).collect()
}
