//! The artefact rule of Lipponen and Tarvainen, J Med Eng Technol 43:173, 2019.
//!
//! Departures from the paper:
//! - Both thresholds have floors. Without them a very regular or coarsely sampled series has thresholds near zero,
//!   and so has steady deep breathing, whose steps are large but all alike.
//! - A long, short or ectopic interval must also lie well away from the median, which spares the slowing of a sigh.
//! - An extra beat is joined to whichever neighbour better restores the median.
//! - Intervals already left out take no part, and no step is measured across them.

use super::Cause;
use numerics::dsp::rolling;

const ALPHA: f64 = 5.2;
const C1: f64 = 0.13;
const C2: f64 = 0.17;
const THRESHOLD_REACH: usize = 45;
const MEDIAN_REACH: usize = 5;
/// No threshold is under this share of the median interval, or this many times the median size of what it tests.
const FLOOR_SHARE: f64 = 0.17;
const FLOOR_FACTOR: f64 = 2.5;
/// The shares of the median by which an interval must exceed it to be long, or fall below it to be short.
const LONG_SHARE: f64 = 0.5;
const SHORT_SHARE: f64 = 0.25;
/// An ectopic beat shortens one of its two intervals by at least this share of the median.
const ECTOPIC_SHARE: f64 = 0.1;
/// A missed or extra beat is recognised if mending it comes within this share of the median.
const MENDED_SHARE: f64 = 0.2;

/// Gives a cause to each artefact among the intervals that have none yet.
pub(super) fn mark(rr_ms: &[f64], causes: &mut [Option<Cause>]) {
    let positions: Vec<usize> = (0..rr_ms.len()).filter(|&position| causes[position].is_none()).collect();
    let rule = Rule::new(rr_ms, &positions);
    let mut n = 0;
    while n < positions.len() {
        let Some((cause, first, last)) = rule.classify(n) else {
            n += 1;
            continue;
        };
        for &position in &positions[first..=last] {
            // The first half of a split cycle may have been taken for a short interval.
            if causes[position].is_none() || cause == Cause::Extra {
                causes[position] = Some(cause);
            }
        }
        n = last + 1;
    }
}

struct Rule {
    rr: Vec<f64>,
    median: Vec<f64>,
    /// The paper's dRR: the step into each interval, over its threshold. NaN after a hole.
    step: Vec<f64>,
    /// The paper's mRR: the distance from the median, doubled below it, over its threshold.
    deviation: Vec<f64>,
}

impl Rule {
    fn new(rr_ms: &[f64], positions: &[usize]) -> Self {
        let rr: Vec<f64> = positions.iter().map(|&position| rr_ms[position]).collect();
        let median = rolling::median(&rr, MEDIAN_REACH);
        let step = |n: usize| if n > 0 && positions[n - 1] + 1 == positions[n] { rr[n] - rr[n - 1] } else { f64::NAN };
        let deviation = |n: usize| (rr[n] - median[n]) * if rr[n] < median[n] { 2.0 } else { 1.0 };
        let step = over_threshold((0..rr.len()).map(step).collect(), &median);
        let deviation = over_threshold((0..rr.len()).map(deviation).collect(), &median);
        Self { rr, median, step, deviation }
    }

    fn step_into(&self, n: usize) -> Option<f64> {
        self.step.get(n).copied().filter(|step| !step.is_nan())
    }

    /// The cause, if interval `n` is an artefact, and the first and last interval that it spoils.
    fn classify(&self, n: usize) -> Option<(Cause, usize, usize)> {
        let excess = self.rr[n] / self.median[n] - 1.0;
        let short = excess < -SHORT_SHARE && self.stands_out(n);
        let long = excess > LONG_SHARE && self.stands_out(n);
        if short && let Some(half) = self.other_half(n) {
            Some((Cause::Extra, n.min(half), n.max(half)))
        } else if long && (self.rr[n] / 2.0 / self.median[n] - 1.0).abs() < MENDED_SHARE {
            Some((Cause::Missed, n, n))
        } else if self.follows_an_ectopic_beat(n + 1) && !self.is_whole_cycles(n + 1) {
            Some((Cause::Ectopic, n, n + 1))
        } else {
            (short || long).then_some((if short { Cause::Short } else { Cause::Long }, n, n))
        }
    }

    /// Whether interval `n` is better explained by a missed or an extra beat.
    fn is_whole_cycles(&self, n: usize) -> bool {
        self.rr[n] > 2.0 * (1.0 - MENDED_SHARE / 2.0) * self.median[n] || self.other_half(n).is_some()
    }

    /// Whether the beat that starts interval `n` is out of place: a large step between two in the other direction.
    fn follows_an_ectopic_beat(&self, n: usize) -> bool {
        let Some(step) = self.step_into(n).filter(|step| step.abs() > 1.0) else { return false };
        let opposed = |other| self.step_into(other).is_some_and(|other| -step.signum() * other > C1 * step.abs() + C2);
        let shortened = self.rr[n - 1].min(self.rr[n]) < (1.0 - ECTOPIC_SHARE) * self.median[n];
        shortened && opposed(n - 1) && opposed(n + 1)
    }

    /// Whether interval `n` is far from the median, or reached and left by large steps.
    fn stands_out(&self, n: usize) -> bool {
        let away = self.deviation[n].signum();
        // Beside a hole or an end, the step that cannot be seen is taken to be large.
        let entered = |at| self.step_into(at).is_none_or(|step| away * step > 1.0);
        let left = |at| self.step_into(at).is_none_or(|step| away * step < -1.0);
        let size = self.deviation[n].abs();
        let seen = |at| self.step_into(at).is_some();
        let entered = entered(n) || (seen(n) && seen(n - 1) && entered(n - 1));
        size > 3.0 || (size > 1.0 && entered && (left(n + 1) || (seen(n + 2) && left(n + 2))))
    }

    /// The neighbour with which interval `n` adds up to one cycle.
    fn other_half(&self, n: usize) -> Option<usize> {
        let neighbours = [self.step_into(n).map(|_| n - 1), self.step_into(n + 1).map(|_| n + 1)];
        let misfit = |other: usize| ((self.rr[n] + self.rr[other]) / self.median[n] - 1.0).abs();
        let best = neighbours.into_iter().flatten().min_by(|&a, &b| misfit(a).total_cmp(&misfit(b)));
        best.filter(|&other| misfit(other) < MENDED_SHARE)
    }
}

fn over_threshold(mut values: Vec<f64>, median_rr: &[f64]) -> Vec<f64> {
    let sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
    let quartiles = rolling::quantiles(&sizes, THRESHOLD_REACH, [0.25, 0.5, 0.75]);
    for ((value, [lower, middle, upper]), median) in values.iter_mut().zip(quartiles).zip(median_rr) {
        *value /= (ALPHA * (upper - lower) / 2.0).max(FLOOR_FACTOR * middle).max(FLOOR_SHARE * median);
    }
    values
}
