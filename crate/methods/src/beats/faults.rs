//! Missing, flat and clipped stretches, found in a lead's own samples.

use super::Reason;
use numerics::dsp::gaps;
use numerics::{Hertz, Seconds, stats};
use std::ops::Range;

/// One value held this long is no ECG: even the baseline of a pause moves.
const FLAT: Seconds = Seconds(1.5);
/// The shortest clipped run that counts. It also sets the stride of the search.
const SHORTEST_STAY: Seconds = Seconds(0.03);
/// Clipped runs closer than this belong to one episode.
const RAIL_GAP: Seconds = Seconds(0.4);
/// An episode needs this much time at the rails. A cut-off R peak has less, and still marks its beat.
const RAIL_TIME: Seconds = Seconds(0.25);
/// Larger values are no measurement, and their squares would overflow single precision.
const LARGEST: f32 = 1e15;

pub type Fault = (Range<usize>, Reason);

/// Copies `raw` to `samples` without its offset, bridges each fault with a line and returns the faults.
pub fn repair(raw: &[f64], rate: Hertz, samples: &mut Vec<f32>) -> Vec<Fault> {
    let offset = raw.iter().copied().find(|value| value.abs() < f64::from(LARGEST)).unwrap_or(0.0);
    samples.clear();
    samples.extend(raw.iter().map(|value| (value - offset) as f32));
    let mut faults = missing(samples);
    faults.extend(stuck(samples, rate));
    faults.sort_by_key(|(range, _)| range.start);
    let mut ranges: Vec<_> = faults.iter().map(|(range, _)| range.clone()).collect();
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges.into_iter().for_each(|range| bridge(samples, range));
    faults
}

fn is_present(value: f32) -> bool {
    value.abs() < LARGEST
}

fn missing(samples: &[f32]) -> Vec<Fault> {
    // A fold without early exit vectorises.
    if samples.iter().fold(true, |all, &value| all & is_present(value)) {
        return Vec::new();
    }
    gaps::runs(samples, |value| !is_present(value)).into_iter().map(|gap| (gap, Reason::Missing)).collect()
}

/// The runs of one value that are at least `shortest` samples long.
fn constant_runs(samples: &[f32], shortest: usize) -> Vec<Range<usize>> {
    let stride = (shortest / 2).max(1);
    let mut runs = Vec::new();
    let mut at = 0;
    while at + stride < samples.len() {
        let value = samples[at];
        if (value == samples[at + stride]) & (value == samples[at + stride / 2]) && is_present(value) {
            let start = at - samples[..at].iter().rev().take_while(|&&other| other == value).count();
            let end = at + samples[at..].iter().take_while(|&&other| other == value).count();
            if end - start >= shortest {
                runs.push(start..end);
            }
            at = end;
        } else {
            at += stride;
        }
    }
    runs
}

fn stuck(samples: &[f32], rate: Hertz) -> Vec<Fault> {
    let runs = constant_runs(samples, rate.count(SHORTEST_STAY).max(3));
    if runs.iter().map(Range::len).sum::<usize>() < rate.count(RAIL_TIME).min(samples.len()) {
        return Vec::new();
    }
    let coarse = samples.iter().step_by(samples.len() / 512 + 1).filter(|&&value| is_present(value));
    let mut coarse: Vec<f64> = coarse.map(|&value| f64::from(value)).collect();
    let [low, middle, high] = [0.02, 0.5, 0.98].map(|share| stats::quantile_in_place(&mut coarse, share) as f32);
    let is_rail = |value: f32| {
        let beyond = |sign: f32| samples.iter().any(|&other| sign * (other - value) > 0.0 && is_present(other));
        (value >= high && !beyond(1.0)) || (value <= low && !beyond(-1.0))
    };
    // A noiseless baseline can be the lowest value, but it is also the usual one, and there is no second rail.
    let rails: Vec<_> = runs.iter().filter(|run| is_rail(samples[run.start])).collect();
    let both_rails = rails.iter().any(|run| samples[run.start] != samples[rails[0].start]);
    let stays: Vec<_> = rails.into_iter().filter(|run| both_rails || samples[run.start] != middle).collect();

    let mut faults = Vec::new();
    for episode in stays.chunk_by(|a, b| b.start - a.end < rate.count(RAIL_GAP)) {
        let whole = episode[0].start..episode[episode.len() - 1].end;
        let at_rail: usize = episode.iter().map(|run| run.len()).sum();
        if at_rail >= rate.count(RAIL_TIME) && 3 * at_rail >= whole.len() {
            faults.push((whole, Reason::Clipped));
        }
    }
    let is_flat = |run: &Range<usize>| run.len() >= rate.count(FLAT).min(samples.len());
    let flat = runs.iter().filter(|run| is_flat(run) && !faults.iter().any(|(range, _)| range.contains(&run.start)));
    let flat: Vec<_> = flat.map(|run| (run.clone(), Reason::Flat)).collect();
    faults.extend(flat);
    faults
}

fn bridge(samples: &mut [f32], range: Range<usize>) {
    let before = range.start.checked_sub(1).map(|at| samples[at]);
    let after = samples.get(range.end).copied();
    let from = before.or(after).unwrap_or(0.0);
    let to = after.or(before).unwrap_or(0.0);
    let step = (to - from) / (range.len() + 1) as f32;
    samples[range].iter_mut().enumerate().for_each(|(index, value)| *value = from + step * (index + 1) as f32);
}
