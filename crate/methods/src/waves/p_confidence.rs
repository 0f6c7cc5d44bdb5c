//! The confidence that a candidate is a P wave and not a fibrillatory wave.
//!
//! A single fibrillatory wave can look like a P wave, but only a P wave recurs at one distance before each QRS complex.

use super::excerpt::Excerpt;
use std::ops::Range;

/// On either side of a beat.
const NEIGHBOURS: usize = 5;
/// A wave this probable needs no repetition, so that a changing PR interval does not hide it.
const CERTAIN: f32 = 0.97;
/// Beats with a less probable wave, such as ventricular ones, are not expected to repeat another's.
const PLAUSIBLE: f32 = 0.3;
/// A neighbour repeats a wave if it has this share of its height at the same place.
const LEAST_ECHO: f32 = 0.3;
/// The shares of repeating neighbours from which a wave begins to count, and counts fully.
const REPETITION: Range<f32> = 0.4..0.85;

/// The likeliest P wave before a beat.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Candidate {
    pub probability: f32,
    /// Its onset, peak and end, in samples from the beat's mark.
    pub offsets: [f64; 3],
}

/// The confidence, from 0 to 1, for each of the excerpt's beats. `None` where the lead is missing.
pub(super) fn confidences(excerpt: &Excerpt, candidates: &[Option<Candidate>]) -> Vec<Option<f32>> {
    let around = |beat: usize| beat.saturating_sub(NEIGHBOURS)..candidates.len().min(beat + NEIGHBOURS + 1);
    let supported = |beat: usize| {
        let Candidate { probability, offsets } = candidates[beat]?;
        let height = |beat: usize| height_over_chord(&excerpt.smooth, offsets.map(|at| at + excerpt.marks[beat]));
        let is_plausible = |other: &usize| candidates[*other].is_some_and(|other| other.probability > PLAUSIBLE);
        let others = around(beat).filter(|other| *other != beat).filter(is_plausible);
        let repeating = others.clone().filter(|&other| height(other) / height(beat) > LEAST_ECHO).count();
        let share = repeating as f32 / others.count().max(1) as f32;
        let support = ((share - REPETITION.start) / (REPETITION.end - REPETITION.start)).clamp(0.0, 1.0);
        Some(if probability > CERTAIN { probability } else { probability * support })
    };
    let supported: Vec<Option<f32>> = (0..candidates.len()).map(supported).collect();
    let confidence = |beat: usize| {
        let near = supported[around(beat)].iter().flatten();
        Some(candidates[beat]?.probability * (near.clone().sum::<f32>() / near.count() as f32).sqrt())
    };
    (0..candidates.len()).map(confidence).collect()
}

fn height_over_chord(trace: &[f32], [onset, peak, end]: [f64; 3]) -> f32 {
    let level = |position: f64| trace.get(position.round() as usize).copied().unwrap_or_default();
    level(peak) - level(onset) - ((peak - onset) / (end - onset)) as f32 * (level(end) - level(onset))
}
