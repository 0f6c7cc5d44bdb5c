//! Places that could be beats: the peaks of the leads' envelopes, averaged by quality.

use super::trace::{SECOND, Trace};
use numerics::dsp::peaks::{self, highest};

/// Working samples at each end of a block that hold no candidate, so that every window around one fits.
pub const EDGE: usize = SECOND * 3 / 4;
/// The lowest peak considered, as a share of a usual beat.
const LOWEST: f32 = 0.08;

#[derive(Clone, Copy)]
pub struct Candidate {
    /// The working sample.
    pub at: usize,
    /// The height of the averaged envelope; about 1 for a usual beat.
    pub height: f32,
    /// True for a tall peak with no taller one near it. Most of these are beats.
    pub prominent: bool,
}

/// `envelope` is a buffer kept between blocks.
pub fn find(traces: &[Trace], envelope: &mut Vec<f32>) -> Vec<Candidate> {
    average(traces, envelope);
    let mut candidates = Vec::new();
    for peak in peaks::local(&envelope[EDGE - 1..=envelope.len() - EDGE], LOWEST) {
        let at = EDGE - 1 + peak;
        let height = envelope[at];
        let tallest_within = |reach: usize| highest(&envelope[at - reach..=at + reach]);
        if height < tallest_within(6) {
            continue;
        }
        // A small wave this near a large one is its P or T wave, unless the large one is too large to be a beat.
        let neighbour = tallest_within(SECOND * 3 / 10);
        if height > 0.2 * neighbour.min(1.0) {
            candidates.push(Candidate { at, height, prominent: height >= neighbour && height > 0.4 });
        }
    }
    candidates
}

/// The centre of the complex that holds each chosen candidate.
///
/// A paced or notched complex has two peaks, and either may be chosen. A second peak counts if it looks like a beat
/// too, or if many of the block's beats have one at that distance.
pub fn centres(candidates: &[Candidate], log_odds: &[f32], chosen: &[usize]) -> Vec<usize> {
    const WIDEST: usize = SECOND * 3 / 20;
    const PLAY: usize = 2;
    let distance = |a: usize, b: usize| candidates[a].at.abs_diff(candidates[b].at);
    let peaks_near = |beat: usize| {
        (beat.saturating_sub(2)..(beat + 3).min(candidates.len())).filter(move |&peak| distance(peak, beat) <= WIDEST)
    };
    let is_tall = |peak: usize, beat: usize| peak != beat && candidates[peak].height > 0.5 * candidates[beat].height;
    let mut votes = [0; WIDEST + PLAY + 1];
    for &beat in chosen {
        peaks_near(beat).filter(|&peak| is_tall(peak, beat)).for_each(|peak| votes[distance(peak, beat)] += 1);
    }
    let is_habit = |gap: usize| 3 * votes[gap.saturating_sub(PLAY)..=gap + PLAY].iter().sum::<usize>() > chosen.len();
    let centre = |&beat: &usize| {
        let belongs = |&peak: &usize| {
            peak == beat
                || log_odds[peak] > 0.5 * log_odds[beat].abs()
                || is_tall(peak, beat) && is_habit(distance(peak, beat))
        };
        let (moment, total) = peaks_near(beat).filter(belongs).fold((0.0, 0.0), |(moment, total), peak| {
            let Candidate { at, height, .. } = candidates[peak];
            (moment + height * at as f32, total + height)
        });
        (moment / total).round() as usize
    };
    chosen.iter().map(centre).collect()
}

fn average(traces: &[Trace], envelope: &mut Vec<f32>) {
    envelope.resize(traces[0].wave.len(), 0.0);
    for (second, output) in envelope.as_chunks_mut::<SECOND>().0.iter_mut().enumerate() {
        let is_sound = |trace: &Trace| {
            trace.usable[second * SECOND..][..SECOND].iter().fold(true, |all, &is_usable| all & is_usable)
        };
        if traces.iter().all(is_sound) {
            // The weights are then the same all through the second.
            let total = traces.iter().fold(1e-9, |total, trace| total + trace.clarity(second));
            for (lead, trace) in traces.iter().enumerate() {
                let gain = trace.clarity(second) / total / trace.expected_peak(second);
                for (sum, height) in output.iter_mut().zip(&trace.broad.envelope[second * SECOND..][..SECOND]) {
                    *sum = gain * height + if lead == 0 { 0.0 } else { *sum };
                }
            }
            continue;
        }
        let mut sums = [0.0; SECOND];
        let mut weights = [1e-9; SECOND];
        for trace in traces {
            let clarity = trace.clarity(second);
            let scale = 1.0 / trace.expected_peak(second);
            let heights = &trace.broad.envelope[second * SECOND..][..SECOND];
            let usable = &trace.usable[second * SECOND..][..SECOND];
            for at in 0..SECOND {
                let weight = if usable[at] { clarity } else { 0.0 };
                sums[at] += weight * scale * heights[at];
                weights[at] += weight;
            }
        }
        *output = std::array::from_fn(|at| sums[at] / weights[at]);
    }
}
