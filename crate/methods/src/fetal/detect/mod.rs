//! Foetal beats in abdominal leads. `docs/fetal-ecg.md` describes the steps and their limits.

mod confidence;
mod coupling;
mod foetus;
mod matched;
mod mother;
#[cfg(test)]
mod tests;
mod track;

pub(super) use coupling::is_tied;
pub(super) use mother::aligned;

use super::cancel::{typical, without_mother};
use super::leads::{Stretch, blocks, highest, median_interval, window};
use super::sources;
use crate::{Error, Progress, Result};
use confidence::{confidence, is_a_heart};
use foetus::Foetus;
use numerics::{Hertz, Seconds, Span, dsp::iir::Filter, linalg::symmetric::dot, stats};
use recording::Channel;

pub(super) const RATE: Hertz = Hertz(500.0);
const BLOCK: Seconds = Seconds(60.0);
const MARGIN: Seconds = Seconds(3.0);
const SHORTEST_S: f64 = 5.0;
const LONGEST_HOURS: f64 = 72.0;
/// More leads are reduced to this many principal components.
const MOST_LEADS: usize = 6;
/// No foetal interval is longer, so the beats in such a gap are unknown.
const LONGEST_INTERVAL_S: f64 = 1.5;
/// The power of a P wave lies below this frequency, and that of a foetal QRS above it.
const BROAD: Hertz = Hertz(16.0);
const SHORTEST_ATRIAL_S: f64 = 0.5;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Hearts {
    /// Empty if there is no foetal signal.
    pub fetal_s: Vec<f64>,
    /// For each foetal beat, from 0 to 1.
    pub confidence: Vec<f64>,
    pub maternal_s: Vec<f64>,
    /// Where every lead is missing or flat.
    pub missing: Vec<Span>,
    /// Where no foetal beats could be followed, the missing spans included.
    pub lost: Vec<Span>,
}

/// Finds both hearts, a minute at a time. A recording without a foetal signal gives no foetal beats, not an error.
pub fn detect(leads: &[Channel], progress: Progress) -> Result<Hearts> {
    let duration_s = leads.iter().map(|lead| lead.duration().0).fold(0.0, f64::max);
    if !(SHORTEST_S..=3600.0 * LONGEST_HOURS).contains(&duration_s) {
        return Err(Error::Unsuitable(format!(
            "Needs {SHORTEST_S} s to {LONGEST_HOURS} hours of abdominal leads; this recording has {duration_s:.1} s. Check its rate."
        )));
    }
    let mut hearts = Hearts::default();
    let mut earlier: [Vec<f64>; 2] = Default::default();
    for (core, wide) in blocks(Span::new(0.0, duration_s), BLOCK, MARGIN) {
        let stretch = Stretch::read(leads, wide, RATE, &[])?;
        hearts.missing.extend(stretch.holes().into_iter().filter(|hole| hole.duration().0 > 0.05));
        let Search { stretch, mother, foetus, confidence } = Search::best(stretch);
        let times = |beats: &[f64]| beats.iter().map(|&at| stretch.time_of(at)).collect();
        earlier = [in_step(times(&mother), &earlier[0]), in_step(times(&foetus.beats), &earlier[1])];
        // Each block starts a little early, so that a beat on the border is not lost to both.
        let is_new = |time: f64, known: &[f64]| {
            time >= (core.start.0 - 0.1).max(0.0)
                && time < core.end.0
                && known.last().is_none_or(|last| time > last + 0.2)
        };
        for &time in &earlier[0] {
            if is_new(time, &hearts.maternal_s) {
                hearts.maternal_s.push(time);
            }
        }
        for (&time, confidence) in earlier[1].iter().zip(confidence) {
            let is_seen = !hearts.missing.iter().any(|hole| hole.contains(Seconds(time)));
            if confidence > 0.0 && is_seen && is_new(time, &hearts.fetal_s) {
                hearts.fetal_s.push(time);
                hearts.confidence.push(confidence);
            }
        }
        progress(core.end.0 / duration_s);
    }
    hearts.missing = Span::merged(hearts.missing);
    let edges = [&[0.0], &hearts.fetal_s[..], &[duration_s]].concat();
    let gaps = edges.windows(2).filter(|pair| pair[1] - pair[0] > LONGEST_INTERVAL_S);
    let inside = |pair: &[f64]| {
        Span::new(
            if pair[0] > 0.0 { pair[0] + 0.1 } else { 0.0 },
            pair[1] - if pair[1] < duration_s { 0.1 } else { 0.0 },
        )
    };
    hearts.lost = Span::merged(gaps.map(inside).chain(hearts.missing.iter().copied()).collect());
    Ok(hearts)
}

struct Search {
    stretch: Stretch,
    mother: Vec<f64>,
    foetus: Foetus,
    confidence: Vec<f64>,
}

impl Search {
    fn of(stretch: Stretch) -> Self {
        let stretch = prepared(stretch);
        let (mother, foetus) = if stretch.is_empty() { Default::default() } else { both(&stretch) };
        Self { confidence: confidence(&foetus), stretch, mother, foetus }
    }

    /// One mix of the leads serves the whole block, so a lead that is there for only a part of it can spoil the rest.
    fn best(stretch: Stretch) -> Self {
        let sureness = |search: &Self| search.confidence.iter().sum::<f64>();
        let without = stretch.without_broken_leads().map(Self::of);
        let all = Self::of(stretch);
        without.filter(|other| sureness(other) > sureness(&all)).unwrap_or(all)
    }
}

pub(super) fn prepared(stretch: Stretch) -> Stretch {
    let filter = Filter::high_pass(2, Hertz(5.0), RATE).then(Filter::low_pass(2, Hertz(110.0), RATE));
    let mut stretch = stretch.filtered(&filter).without_hum().standardised();
    if stretch.rows.len() > MOST_LEADS {
        let missing: Vec<bool> = (0..stretch.len()).map(|n| stretch.missing.iter().all(|lead| lead[n])).collect();
        stretch.rows = sources::whitened(&stretch.rows, MOST_LEADS);
        stretch.missing = vec![missing; stretch.rows.len()];
    }
    stretch
}

/// The mother's beats and the foetus's.
fn both(stretch: &Stretch) -> (Vec<f64>, Foetus) {
    let mut mother = mother::find(stretch);
    let mut foetus = foetus::find(stretch, &mother);
    // A strong foetus can be taken for the mother. The second heart is then the slower and has the broader complexes,
    // which are not tiny, as those of a foetus in bradycardia would be.
    if median_interval(&foetus.beats) > median_interval(&mother)
        && median_interval(&mother) < 0.6 * RATE.0
        && !foetus.is_maternal
        && is_a_heart(&foetus)
        && sharpness(stretch, &foetus.beats) < sharpness(stretch, &mother)
        && power(stretch, &foetus.beats) > 0.05 * power(stretch, &mother)
    {
        mother = mother::aligned(stretch, &foetus.beats);
        foetus = foetus::find(stretch, &mother);
    }
    let mut marks = centred(stretch, &mother);
    // Maternal beats of a second shape, such as ectopic ones, are cancelled next.
    if foetus.is_maternal && is_a_heart(&foetus) {
        let others = mother::aligned(stretch, &foetus.beats);
        let rest = Stretch { rows: without_mother(stretch, &others, &[]), ..stretch.clone() };
        let is_apart = |at: &f64| mother.iter().all(|other| (at - other).abs() > 0.3 * RATE.0);
        marks.extend(centred(stretch, &others).into_iter().filter(is_apart));
        marks.sort_by(f64::total_cmp);
        foetus = foetus::find(&rest, &mother);
        foetus.is_maternal |= is_tied(&foetus.beats, &others, RATE, rest.len());
    }
    foetus.beats = centred(stretch, &foetus.beats);
    foetus.is_maternal = foetus.is_maternal || is_atrial(stretch, &mother, &foetus.beats);
    (marks, foetus)
}

/// In complete heart block the mother's P waves are a rhythm of their own, at an adult's rate and too broad for a QRS.
fn is_atrial(stretch: &Stretch, mother: &[f64], beats: &[f64]) -> bool {
    median_interval(beats) > SHORTEST_ATRIAL_S * RATE.0 && {
        let rest = Stretch { rows: without_mother(stretch, mother, beats), ..stretch.clone() };
        sharpness(&rest, beats) < (std::f64::consts::TAU * BROAD.0 / RATE.0).powi(2)
    }
}

fn complexes(stretch: &Stretch, beats: &[f64], reach: usize) -> Vec<Vec<f64>> {
    let stack = |row: &[f64]| beats.iter().map(|at| window(row, at - reach as f64, 2 * reach + 1)).collect::<Vec<_>>();
    stretch.rows.iter().map(|row| typical(&stack(row))).collect()
}

fn power(stretch: &Stretch, beats: &[f64]) -> f64 {
    complexes(stretch, beats, RATE.count(Seconds(0.06))).iter().map(|complex| dot(complex, complex)).sum()
}

/// The power of the typical complex's derivative, divided by the power of the complex.
fn sharpness(stretch: &Stretch, beats: &[f64]) -> f64 {
    let complexes = complexes(stretch, beats, RATE.count(Seconds(0.06)));
    let slopes = complexes.iter().flat_map(|complex| complex.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)));
    slopes.sum::<f64>() / complexes.iter().map(|complex| dot(complex, complex)).sum::<f64>()
}

/// Moves all marks alike, to the peak of the typical complex.
fn centred(stretch: &Stretch, beats: &[f64]) -> Vec<f64> {
    let reach = RATE.count(Seconds(0.04));
    let complexes = complexes(stretch, beats, reach);
    let power = |n: usize| complexes.iter().filter_map(|complex| complex.get(n)).map(|value| value * value).sum();
    let shift = highest((0..=2 * reach).map(power)) as f64 - reach as f64;
    beats.iter().map(|at| at + shift).collect()
}

/// Shifts a block's marks to the previous block's fiducial point, so that the interval at the border is right.
fn in_step(times_s: Vec<f64>, earlier_s: &[f64]) -> Vec<f64> {
    let lag = |time: &f64| earlier_s.iter().map(|other| other - time).find(|lag| lag.abs() < 0.03);
    let lags: Vec<f64> = times_s.iter().filter_map(lag).collect();
    let shift = if lags.len() >= 4 { stats::median(&lags) } else { 0.0 };
    times_s.into_iter().map(|time| time + shift).collect()
}

fn band(stretch: &Stretch, low_hz: f64, high_hz: f64) -> Vec<Vec<f64>> {
    let filter =
        Filter::high_pass(2, Hertz(low_hz), stretch.rate).then(Filter::low_pass(4, Hertz(high_hz), stretch.rate));
    stretch.clone().filtered(&filter).rows
}

fn thinned(rows: &[Vec<f64>], step: usize) -> Vec<Vec<f64>> {
    rows.iter().map(|row| row.iter().copied().step_by(step).collect()).collect()
}
