//! From the network's probabilities to each beat's limits.
//!
//! Each onset and offset is an expected value. Outwards from a wave's core, the probability of still being inside the
//! wave falls from 1 to 0. The sum of these probabilities is the expected distance to the limit, which is finer than a
//! sample and has the least squared error.

use super::excerpt::Excerpt;
use super::network::{RATE, WaveProbabilities};
use super::p_confidence::{Candidate, confidences};
use super::{BeatLimits, Limit};
use numerics::{Seconds, dsp::fir};

/// How far a mark may lie from the most probable instant of its QRS complex.
const MARK_ERROR: Seconds = Seconds(0.06);
const LONGEST_PR: Seconds = Seconds(0.5);
/// How far the T peak may move to a turning point of the trace.
const PEAK_REACH: Seconds = Seconds(0.032);
/// Probabilities this near to 0 or 1 count as certain, so that a long wave's small doubts do not add up.
const SLACK: f32 = 0.04;

/// What one lead shows of one beat.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reading {
    pub limits: BeatLimits,
    /// For each of [`Limit::ALL`], its uncertainty, in seconds.
    pub(super) uncertainty_s: [f64; 7],
    /// The confidence in a P wave, from 0 to 1; `None` where the lead is missing before the beat.
    pub(super) p_confidence: Option<f32>,
}

/// A position in samples, with its uncertainty.
#[derive(Clone, Copy)]
struct Edge {
    at: f64,
    uncertainty: f64,
}

/// Walks away from `start`, given the probability of being inside at each step. `None` if the steps end inside.
fn edge(start: usize, direction: f64, inside: impl Iterator<Item = f32>) -> Option<Edge> {
    let mut still_inside = 1.0_f32;
    let mut distance = 0.5;
    let mut uncertainty = 0.0;
    for probability in inside {
        still_inside = still_inside.min((probability - SLACK) / (1.0 - 2.0 * SLACK));
        if still_inside <= 0.0 {
            break;
        }
        distance += still_inside;
        uncertainty += still_inside * (1.0 - still_inside);
    }
    (still_inside < 0.5)
        .then_some(Edge { at: start as f64 + direction * f64::from(distance), uncertainty: uncertainty.into() })
}

struct Reader<'a> {
    excerpt: &'a Excerpt,
    probabilities: &'a [WaveProbabilities],
}

impl Reader<'_> {
    fn before(&self, start: usize, probability: impl Fn(&WaveProbabilities) -> f32) -> Option<Edge> {
        edge(start, -1.0, self.probabilities[..start].iter().rev().map(probability))
    }

    fn after(&self, start: usize, probability: impl Fn(&WaveProbabilities) -> f32) -> Option<Edge> {
        edge(start, 1.0, self.probabilities[start + 1..].iter().map(probability))
    }

    fn covers(&self, from: Edge, to: Edge) -> bool {
        self.excerpt.covers(from.at - 1.0, to.at + 1.0)
    }

    fn most_probable(
        &self,
        among: std::ops::Range<usize>,
        probability: impl Fn(&WaveProbabilities) -> f32,
    ) -> Option<(usize, f32)> {
        among
            .filter_map(|index| Some((index, probability(self.probabilities.get(index)?))))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The most probable instant of the complex at `mark`, its onset and its end.
    fn qrs(&self, mark: f64) -> Option<(usize, Edge, Edge)> {
        let mark = mark.round() as usize;
        let reach = RATE.count(MARK_ERROR);
        let near = mark.saturating_sub(reach)..mark + reach + 1;
        let (core, top) = self.most_probable(near, |at| at.qrs).filter(|(_, top)| *top > 0.5)?;
        let onset = self.before(core, |at| at.qrs / top)?;
        let end = self.after(core, |at| at.qrs / top)?;
        self.covers(onset, end).then_some((core, onset, end))
    }

    /// The peak and end of the T wave after a complex, if it ends by `latest`.
    fn t(&self, core: usize, qrs_end: Edge, latest: f64) -> Option<[Edge; 2]> {
        let walk = |probability: fn(&WaveProbabilities) -> f32| {
            // Only this beat's complex counts as inside, or the walk would run on into the next.
            let own_qrs =
                |index: usize| if (index as f64) < qrs_end.at + 6.0 { self.probabilities[index].qrs } else { 0.0 };
            edge(
                core,
                1.0,
                (core + 1..self.probabilities.len())
                    .map(|index| own_qrs(index) + probability(&self.probabilities[index])),
            )
        };
        let peak = walk(|at| at.t_rise)?;
        let end = walk(|at| at.t_rise + at.t_fall)?;
        let end = Edge { at: end.at.min(latest), ..end };
        let is_wave = qrs_end.at + 1.0 < peak.at && peak.at + 1.0 < end.at && self.covers(qrs_end, end);
        is_wave.then(|| [Edge { at: self.turning_point(peak.at, qrs_end.at, end.at), ..peak }, end])
    }

    /// The trace's turning point nearest to `guess` and between two bounds; the guess if none is near.
    fn turning_point(&self, guess: f64, low: f64, high: f64) -> f64 {
        let reach = PEAK_REACH.0 * RATE.0;
        let turn = |index: usize| {
            let &[before, here, after] = self.excerpt.smooth.get(index - 1..)?.first_chunk()?;
            let (rise, fall) = (here - before, here - after);
            (rise * fall > 0.0).then(|| index as f64 + f64::from(0.5 * (rise - fall) / (rise + fall)))
        };
        let near = (guess - reach).max(low + 1.0).ceil() as usize..=(guess + reach).min(high - 1.0) as usize;
        near.filter_map(turn).min_by(|a, b| (a - guess).abs().total_cmp(&(b - guess).abs())).unwrap_or(guess)
    }

    /// The probability of a P wave between `earliest` and the complex, and the onset, peak and end of the likeliest.
    fn p(&self, earliest: f64, qrs_onset: Edge) -> (Option<f32>, Option<[Edge; 3]>) {
        let among = earliest.max(qrs_onset.at - LONGEST_PR.0 * RATE.0).ceil() as usize..qrs_onset.at as usize;
        let (core, top) = self.most_probable(among, |at| at.p).unwrap_or_default();
        let wave = || {
            let onset = self.before(core, |at| at.p / top)?;
            let end = self.after(core, |at| at.p / top)?;
            let onset = Edge { at: onset.at.max(earliest), ..onset };
            let end = Edge { at: end.at.min(qrs_onset.at), ..end };
            (onset.at + 3.0 < end.at && self.covers(onset, qrs_onset)).then(|| {
                [
                    onset,
                    Edge {
                        at: self.farthest_from_chord(onset.at, end.at),
                        uncertainty: onset.uncertainty.max(end.uncertainty),
                    },
                    end,
                ]
            })
        };
        let wave = if top > 0.1 { wave() } else { None };
        let is_seen = wave.is_some() || self.excerpt.covers(qrs_onset.at - 0.25 * RATE.0, qrs_onset.at);
        (is_seen.then_some(if wave.is_some() { top } else { 0.0 }), wave)
    }

    fn farthest_from_chord(&self, from: f64, to: f64) -> f64 {
        let wave = &self.excerpt.smooth[from.ceil() as usize..=to as usize];
        let slope = (wave[wave.len() - 1] - wave[0]) / (wave.len() - 1) as f32;
        let heights: Vec<f32> =
            wave.iter().zip(0_u16..).map(|(y, x)| (y - wave[0] - slope * f32::from(x)).abs()).collect();
        from.ceil() + f64::from(fir::summit(&heights).0)
    }
}

/// A reading for each of the excerpt's beats, whose marks are at `times_s`.
pub(super) fn read(excerpt: &Excerpt, probabilities: &[WaveProbabilities], times_s: &[f64]) -> Vec<Reading> {
    let reader = Reader { excerpt, probabilities };
    let complexes: Vec<_> = excerpt.marks.iter().map(|&mark| reader.qrs(mark)).collect();
    let mut readings = Vec::new();
    let mut candidates = vec![None; complexes.len()];
    let mut last_end = 0.0;
    for (index, (complex, &time_s)) in complexes.iter().zip(times_s).enumerate() {
        let mut reading = Reading { limits: BeatLimits::bare(time_s), ..Reading::default() };
        let mut note = |limits: &[Limit], edges: &[Edge]| {
            for (&limit, edge) in limits.iter().zip(edges) {
                *reading.limits.slot(limit) = Some(excerpt.time_of(edge.at));
                reading.uncertainty_s[limit as usize] = edge.uncertainty / RATE.0;
            }
        };
        if let Some((core, onset, end)) = *complex {
            let next_onset = complexes.get(index + 1).copied().flatten().map_or(f64::INFINITY, |next| next.1.at);
            let (probability, p) = reader.p(last_end, onset);
            let t = reader.t(core, end, next_onset);
            note(&[Limit::POn, Limit::PPeak, Limit::POff], p.as_ref().map_or(&[], |edges| edges));
            note(&[Limit::QrsOn, Limit::QrsOff], &[onset, end]);
            note(&[Limit::TPeak, Limit::TOff], t.as_ref().map_or(&[], |edges| edges));
            let offsets = p.map_or([0.0; 3], |edges| edges.map(|edge| edge.at - excerpt.marks[index]));
            candidates[index] = probability.map(|probability| Candidate { probability, offsets });
            last_end = t.map_or(end.at, |[_, t_end]| t_end.at);
        }
        readings.push(reading);
    }
    for (reading, confidence) in readings.iter_mut().zip(confidences(excerpt, &candidates)) {
        reading.p_confidence = confidence;
        if confidence.is_none_or(|confidence| confidence < 0.5) {
            reading.limits = reading.limits.without_p();
        }
    }
    readings
}
