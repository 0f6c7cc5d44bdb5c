//! Where the tocodynamometer records nothing.
//!
//! A belt that has come off gives a flat line at any level. The limits are Heartbench's own.

use super::trace::PER_SECOND;
use numerics::dsp::gaps::runs;
use numerics::stats::extent;

/// A trace is flat if it stays within a range, in the monitor's units, for so many seconds. The rests of labour are
/// shorter, and the mother's breathing ripples a longer one.
const FLAT: [(f64, usize); 2] = [(1.0, 300), (2.0, 600)];
/// A tocodynamometer that reaches or leaves a level by a larger step was off, not at rest.
const DROPOUT_STEP: f64 = 5.0;
/// A level other than zero must be held this long to be a dropout.
const SHORTEST_HELD: usize = 60 * PER_SECOND;

/// The uterine activity with NaN in its dropouts and flat stretches.
pub(super) fn without_dropouts(recorded: &[f64]) -> Vec<f64> {
    let mut toco = recorded.to_vec();
    let mut end = 0;
    for held in recorded.chunk_by(|a, b| a == b) {
        let start = end;
        let level = held[0];
        end += held.len();
        let mut neighbours = [start.wrapping_sub(1), end].into_iter().filter_map(|at| recorded.get(at));
        let is_abrupt = neighbours.all(|value| value.is_nan() || (value - level).abs() > DROPOUT_STEP);
        if is_abrupt && (level == 0.0 || held.len() >= SHORTEST_HELD) {
            toco[start..end].fill(f64::NAN);
        }
    }
    let seconds: Vec<_> = recorded.chunks(PER_SECOND).map(|second| extent(second.iter().copied())).collect();
    for (range, length_s) in FLAT {
        let is_flat: Vec<bool> = seconds.windows(length_s).map(|window| stays_within(window, range)).collect();
        for starts in runs(&is_flat, |is_flat| is_flat) {
            let end = (starts.end - 1 + length_s) * PER_SECOND;
            toco[starts.start * PER_SECOND..end.min(recorded.len())].fill(f64::NAN);
        }
    }
    toco
}

/// From the lowest and highest value of each second. A second without any ends the stretch.
fn stays_within(seconds: &[Option<(f64, f64)>], range: f64) -> bool {
    let mut lowest = f64::INFINITY;
    let mut highest = f64::NEG_INFINITY;
    seconds.iter().all(|second| {
        second.is_some_and(|(low, high)| {
            (lowest, highest) = (lowest.min(low), highest.max(high));
            highest - lowest <= range
        })
    })
}
