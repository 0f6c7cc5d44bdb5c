//! Chooses the beats among the candidates by dynamic programming over their odds and their spacing.

use super::trace::{SECOND, median};

/// No two beats are closer than this many working samples: 200 ms.
pub const REFRACTORY: usize = SECOND / 5;
/// A candidate with lower log odds is never a beat, however well it fits the rhythm.
const HOPELESS: f32 = -6.0;
/// Intervals each side that set the expected one.
const NEIGHBOURS: usize = 6;
/// The log weight of an interval so long that beats are absent from it.
const PAUSE: f32 = -2.0;

/// The rhythm around a candidate.
#[derive(Clone, Copy)]
struct Expectation {
    interval: f32,
    /// The scatter of intervals, as a share of the expected one.
    spread: f32,
}

impl Expectation {
    /// The log weight of an interval: a peak at the expected interval, above a floor for ectopic beats and pauses.
    fn weigh(self, interval: f32) -> f32 {
        let ratio = interval / self.interval;
        let deviation = (ratio - 1.0) / self.spread;
        let peak = 0.3 / self.spread / (1.0 + 0.25 * deviation * deviation).powi(2);
        let shelf = if ratio < 1.0 { 0.35 * (ratio / 0.65).min(1.0).powi(2) } else { 0.35 / ratio.powi(2) };
        let weight = (peak + shelf).ln();
        if ratio > 1.0 { weight.max(PAUSE) } else { weight }
    }
}

/// The positions, among the ascending candidates `at`, of those that are beats.
pub fn select(at: &[usize], log_odds: &[f32]) -> Vec<usize> {
    let hopeful: Vec<usize> = (0..at.len()).filter(|&index| log_odds[index] > HOPELESS).collect();
    let (at, log_odds): (Vec<usize>, Vec<f32>) = hopeful.iter().map(|&index| (at[index], log_odds[index])).unzip();

    let mut chosen = best_path(&at, &log_odds, 0.0, |_, _| 0.0);
    if chosen.len() > 3 && chosen.len() < at.len() {
        let beats: Vec<usize> = chosen.iter().map(|&index| at[index]).collect();
        let intervals: Vec<f32> = beats.windows(2).map(|pair| (pair[1] - pair[0]) as f32).collect();
        let expected: Vec<Expectation> =
            (0..intervals.len()).step_by(3).map(|index| expect(&intervals, index)).collect();
        let near = |&at: &usize| expected[(beats.partition_point(|&beat| beat < at) / 3).min(expected.len() - 1)];
        let expected: Vec<Expectation> = at.iter().map(near).collect();
        chosen = best_path(&at, &log_odds, PAUSE, |index, interval| expected[index].weigh(interval));
    }
    chosen.into_iter().map(|index| hopeful[index]).collect()
}

fn expect(intervals: &[f32], index: usize) -> Expectation {
    let near = &intervals[index.saturating_sub(NEIGHBOURS)..(index + NEIGHBOURS + 1).min(intervals.len())];
    let values = &mut [0.0; 2 * NEIGHBOURS + 1][..near.len()];
    values.copy_from_slice(near);
    let interval = median(values).min(2.0 * SECOND as f32);
    values.iter_mut().for_each(|value| *value = (*value / interval - 1.0).abs());
    Expectation { interval, spread: (0.04 + 1.5 * median(values)).min(0.5) }
}

/// The chain with the highest sum of log odds and interval weights. Every long interval weighs `pause`.
fn best_path(at: &[usize], log_odds: &[f32], pause: f32, weigh: impl Fn(usize, f32) -> f32) -> Vec<usize> {
    const LONG: usize = SECOND * 5 / 2;
    let mut chains: Vec<(f32, Option<usize>)> = Vec::with_capacity(at.len());
    let mut distant = (0.0, None);
    let mut first_near = 0;
    for index in 0..at.len() {
        while at[index] - at[first_near] > LONG {
            if chains[first_near].0 > distant.0 {
                distant = (chains[first_near].0, Some(first_near));
            }
            first_near += 1;
        }
        let mut best = (distant.0 + if distant.1.is_some() { pause } else { 0.0 }, distant.1);
        for before in (first_near..index).rev().filter(|&before| at[index] - at[before] >= REFRACTORY) {
            // Prunes chains that lag by more than any interval's weight can make up.
            if chains[before].0 + 2.5 > best.0 {
                let total = chains[before].0 + weigh(index, (at[index] - at[before]) as f32);
                if total > best.0 {
                    best = (total, Some(before));
                }
            }
        }
        chains.push((best.0 + log_odds[index], best.1));
    }
    let last = (0..at.len()).max_by(|&a, &b| chains[a].0.total_cmp(&chains[b].0)).filter(|&last| chains[last].0 > 0.0);
    let mut path: Vec<usize> = std::iter::successors(last, |&index| chains[index].1).collect();
    path.reverse();
    path
}
