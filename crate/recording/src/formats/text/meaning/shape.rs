//! What the course of a column's numbers shows, where its name shows nothing.

use numerics::stats::{kurtosis, mean, median, population_variance, quantile};

/// Enough of a column to judge it by.
const SAMPLE: usize = 100_000;

/// The first finite values.
pub fn sample(values: &[f64]) -> Vec<f64> {
    values.iter().copied().filter(|value| !value.is_nan()).take(SAMPLE).collect()
}

pub fn steps(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

pub fn share(values: &[f64], test: impl Fn(f64) -> bool) -> f64 {
    values.iter().filter(|&&value| test(value)).count() as f64 / values.len().max(1) as f64
}

pub fn is_whole(values: &[f64]) -> bool {
    values.iter().all(|value| value.fract() == 0.0)
}

/// Whether the values rise as the times of events do, a few faults aside.
pub fn is_rising(values: &[f64]) -> bool {
    let steps = steps(values);
    let range = values.last().zip(values.first()).map_or(0.0, |(last, first)| last - first);
    // A few intervals can rise by chance, but not by a large part of their own size.
    share(&steps, |step| step > 0.0) > 0.9 && (values.len() > 20 || range > 0.5 * values[0].abs())
}

/// Whether the values advance as a clock does, even one that is coarser than the rows.
pub fn is_advancing(values: &[f64]) -> bool {
    let steps = steps(values);
    let (forward, back) = (share(&steps, |step| step > 0.0), share(&steps, |step| step < 0.0));
    forward > 0.0 && back <= 0.2 * forward
}

/// The usual step from row to row, also where several rows share a value.
pub fn typical_step(values: &[f64]) -> f64 {
    let steps = steps(values);
    let forward: Vec<f64> = steps.iter().copied().filter(|&step| step > 0.0).collect();
    median(&forward) * forward.len() as f64 / steps.len() as f64
}

/// Whether nearly all steps are equal, give or take the rounding of the values.
pub fn is_even(values: &[f64]) -> bool {
    let steps = steps(values);
    let usual = median(&steps);
    usual > 0.0 && share(&steps, |step| (step - usual).abs() <= 0.01 * usual) > 0.9
}

pub fn is_counter(values: &[f64]) -> bool {
    is_whole(values) && share(&steps(values), |step| step == 1.0) > 0.9
}

fn correlation_with_next(values: &[f64]) -> f64 {
    let centre = mean(values);
    let products: f64 = values.windows(2).map(|pair| (pair[0] - centre) * (pair[1] - centre)).sum();
    products / values.len() as f64 / population_variance(values)
}

/// Whether the values all have the size of RR intervals, in seconds or whole milliseconds, even if they only rise.
pub fn fits_intervals(values: &[f64]) -> bool {
    let all_within = |range: std::ops::Range<f64>| values.iter().all(|value| range.contains(value));
    values.len() > 10 && (all_within(0.25..2.5) || all_within(250.0..2500.0) && is_whole(values))
}

/// Whether a value says little about the next, as with rows that are subjects.
pub fn is_unordered(values: &[f64]) -> bool {
    correlation_with_next(values) < 0.5
}

/// Whether neighbours are alike, as samples are and subjects are not.
pub fn is_smooth(values: &[f64]) -> bool {
    values.len() >= 100 && correlation_with_next(values) > 0.8 && correlation_with_next(&steps(values)) > 0.0
}

/// Whether the values are an ECG, which in raw counts can have just the size of RR intervals in ms.
///
/// A QRS complex is a rare, steep slope over several samples, and it recurs. The large steps of an RR series come
/// from premature and missed beats, which the next step reverses, or from breathing, where they are not rare.
pub fn is_waveform(values: &[f64]) -> bool {
    if values.len() < 100 {
        return false;
    }
    let steps = steps(values);
    let sizes: Vec<f64> = steps.iter().map(|step| step.abs()).collect();
    let (persistence, usual) = (correlation_with_next(&steps), quantile(&sizes, 0.6));
    // Flags and codes mostly stand still.
    usual > 0.0
        && (persistence > 0.1 && quantile(&sizes, 0.99) > 7.0 * usual
            || persistence > 0.5 && kurtosis(&steps) > 4.5 && values.len() >= 1000
            || has_recurring_peaks(values))
        || persistence > 0.3 && quantile(&sizes, 0.99) > 10.0 * quantile(&sizes, 0.75) && is_smooth(values)
}

fn has_recurring_peaks(values: &[f64]) -> bool {
    const SHORTEST_CYCLE: usize = 30;
    let rises: Vec<f64> = values.windows(5).map(|run| (run[4] - run[0]).abs()).collect();
    let threshold = (0.5 * quantile(&rises, 0.995)).max(4.0 * median(&rises));
    let mut onsets: Vec<f64> = Vec::new();
    let mut latest = None;
    for (index, _) in rises.iter().enumerate().filter(|(_, rise)| **rise > threshold) {
        if latest.is_none_or(|latest| index - latest > SHORTEST_CYCLE) {
            onsets.push(index as f64);
        }
        latest = Some(index);
    }
    let cycles = steps(&onsets);
    let usual = median(&cycles);
    cycles.len() >= 8 && share(&cycles, |cycle| (cycle - usual).abs() < 0.2 * usual) > 0.75
}
