//! Removes what is not the foetal heart rate.

use super::trace::PER_SECOND;
use numerics::dsp::gaps::runs;
use std::ops::{Range, RangeInclusive};

const PLAUSIBLE_BPM: RangeInclusive<f64> = 50.0..=220.0;
/// No heart changes this much from one sample to the next.
const JUMP_BPM: f64 = 25.0;
const LONGEST_STRAY: usize = 30 * PER_SECOND;
const SHORTEST_ISLAND: usize = 2 * PER_SECOND;

/// Blanks implausible rates, islands of under 2 s, and pieces of under 30 s that the trace jumps to and back from:
/// doubled, halved or maternal rates. A longer stretch of the mother's rate stays.
pub fn cleaned(bpm: &[f64]) -> Vec<f64> {
    let mut bpm: Vec<f64> = bpm.iter().map(|&bpm| if PLAUSIBLE_BPM.contains(&bpm) { bpm } else { f64::NAN }).collect();
    // Removing one stray piece can expose another next to it.
    for _ in 0..2 {
        let pieces = pieces(&bpm);
        let mut before = f64::NAN;
        for pair in pieces.windows(2) {
            let piece = pair[0].clone();
            let next = &pair[1];
            let steps = [bpm[piece.start] - before, bpm[piece.end - 1] - bpm[next.start]];
            let strays = [1.0, -1.0].iter().any(|side| steps.iter().all(|step| side * step > JUMP_BPM));
            if strays && piece.len() < LONGEST_STRAY {
                bpm[piece].fill(f64::NAN);
            } else {
                before = bpm[piece.end - 1];
            }
        }
    }
    for island in runs(&bpm, |bpm| !bpm.is_nan()).into_iter().filter(|run| run.len() < SHORTEST_ISLAND) {
        bpm[island].fill(f64::NAN);
    }
    bpm
}

/// The stretches between gaps and jumps.
fn pieces(bpm: &[f64]) -> Vec<Range<usize>> {
    let mut end = 0;
    let placed = bpm.chunk_by(|a, b| (a - b).abs() <= JUMP_BPM).map(|piece| {
        end += piece.len();
        end - piece.len()..end
    });
    placed.filter(|piece| !bpm[piece.start].is_nan()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_halved_rate_goes_and_a_steep_deceleration_stays() {
        let dip = (0..80).map(|n| 140.0 - 70.0 * (1.0 - (f64::from(n) / 40.0 - 1.0).abs())).collect();
        let bpm = [vec![140.0; 200], vec![70.0; 80], vec![140.0; 200], dip, vec![140.0; 200]].concat();
        let gaps = runs(&cleaned(&bpm), f64::is_nan);
        assert_eq!((gaps.len(), gaps[0].clone()), (1, 200..280));
    }
}
