//! Noisy spans: where the detector cannot make up its mind, and where there is activity but no beat.

use super::networks::Odds;
use super::rhythm::REFRACTORY;
use super::scan::Survey;
use super::trace::{SECOND, Trace, median};
use super::{Reason, Unusable, evidence};
use numerics::dsp::peaks::highest;

use numerics::nn::perceptron::logistic;
use numerics::{Seconds, Span};
use std::ops::Range;

/// Seconds either side over which doubt is summed.
const REACH: usize = 2;
/// A span is noisy from this many expected errors per beat.
const MOST_DOUBT: f32 = 0.42;
/// A beat with these log odds shows that there is an ECG.
const SURE: f32 = 3.0;
/// So does the middle one of five likely beats that are less than this many working samples apart.
const RUN_GAP: usize = SECOND * 8 / 5;
/// What a recurring shape adds to them.
const RECURRENCE: f32 = 2.5;
/// A longer stretch without a sure beat is either a pause or no ECG.
const GAP_S: f64 = 3.0;
/// What is left out next to the sure beat at each end of such a stretch: its own waves.
const AFTER_BEAT_S: f64 = 0.45;
const BEFORE_BEAT_S: f64 = 0.25;
/// Noisy spans closer than this are joined.
const ISLAND_S: f64 = 2.0;
/// A quiet stretch longer than this is taken for a loose lead, not for a pause.
const LONGEST_PAUSE_S: f64 = 60.0;

/// One second of one lead.
#[derive(Clone, Copy)]
struct Activity {
    /// The highest value of the broad envelope; NaN where the lead is unusable.
    top: f32,
    /// The height of the sharp envelope between its peaks.
    floor: f32,
    /// The size of the steps between the lead's own samples, which shows the hum and hiss that filters remove.
    roughness: f32,
}

/// What the scan notes down for [`Self::spans`].
pub struct NoiseLog {
    activity: Vec<Vec<Activity>>,
    /// The times of the sure beats.
    sure_s: Vec<f64>,
    doubtful: Vec<Vec<Span>>,
}

impl NoiseLog {
    pub fn new(leads: usize) -> Self {
        Self { activity: vec![Vec::new(); leads], sure_s: Vec::new(), doubtful: vec![Vec::new(); leads] }
    }

    /// `chosen` holds the positions of the candidates that are beats.
    pub fn note(&mut self, block: Span, traces: &[Trace], survey: &Survey, odds: &Odds, chosen: &[usize]) {
        let Survey { grid, candidates, .. } = survey;
        let second_at = |time_s: f64| (time_s - grid.start_s).ceil() as usize;
        let seconds = second_at(block.start.0)..second_at(block.end.0);
        for (trace, activity) in traces.iter().zip(&mut self.activity) {
            activity.extend(seconds.clone().map(|second| {
                let samples = second * SECOND..(second + 1) * SECOND;
                let is_usable = trace.usable[samples.start + SECOND / 2];
                let top = if is_usable { highest(&trace.broad.envelope[samples]) } else { f32::NAN };
                Activity {
                    top,
                    floor: trace.sharp.levels[second].floor,
                    roughness: trace.roughness(grid.time_s(second * SECOND)),
                }
            }));
        }
        // A recurring shape counts as a beat even if the networks were not trained on its like.
        let recurs =
            |index: usize| survey.evidence.iter().any(|lead| lead[index].as_ref().is_some_and(evidence::recurs));
        let mut log_odds = odds.joint.clone();
        chosen.iter().filter(|&&index| recurs(index)).for_each(|&index| log_odds[index] += RECURRENCE);
        let is_sure = |&position: &usize| {
            let run = &chosen[position.saturating_sub(2)..(position + 3).min(chosen.len())];
            let is_unbroken =
                run.len() == 5 && run.windows(2).all(|pair| candidates[pair[1]].at - candidates[pair[0]].at < RUN_GAP);
            log_odds[chosen[position]] > SURE
                || is_unbroken && run.iter().map(|&index| logistic(log_odds[index])).sum::<f32>() > 3.5
        };
        let sure = (0..chosen.len()).filter(is_sure).map(|position| grid.time_s(candidates[chosen[position]].at));
        self.sure_s.extend(sure.filter(|&time_s| block.contains(Seconds(time_s))));

        let joint = doubt(survey, chosen, |index| Some(log_odds[index]));
        let alone: Vec<Vec<f32>> = odds.alone.iter().map(|lead| doubt(survey, chosen, |index| lead[index])).collect();

        for second in seconds {
            let span = Span::new(grid.time_s(second * SECOND), grid.time_s((second + 1) * SECOND).min(block.end.0));
            // If the combined leads are clear, the best lead counts as usable even if it is noisy alone.
            let usable = (0..alone.len()).filter(|&lead| traces[lead].usable[second * SECOND + SECOND / 2]);
            let best = usable.min_by(|&a, &b| alone[a][second].total_cmp(&alone[b][second]));
            for (lead, spans) in self.doubtful.iter_mut().enumerate() {
                let fails_alone = best.is_some_and(|best| best != lead && alone[lead][second] > MOST_DOUBT);
                if joint[second] > MOST_DOUBT || fails_alone || traces[lead].is_drone(second) {
                    spans.push(span);
                }
            }
        }
    }

    /// For a block in which no lead has a sample.
    pub fn note_gap(&mut self, block: Span) {
        let seconds = (block.end.0.ceil() - block.start.0) as usize;
        for activity in &mut self.activity {
            activity.resize(activity.len() + seconds, Activity { top: f32::NAN, floor: 0.0, roughness: 0.0 });
        }
    }

    /// The spans that each lead loses to noise or to silence, in no order.
    pub fn spans(self, duration_s: f64) -> Vec<Vec<Unusable>> {
        let mut noisy = self.doubtful;
        let mut leads: Vec<Vec<Unusable>> = vec![Vec::new(); noisy.len()];
        for next in 0..=self.sure_s.len() {
            let before = next.checked_sub(1).map(|index| self.sure_s[index]);
            let after = self.sure_s.get(next).copied();
            let length_s = after.unwrap_or(duration_s) - before.unwrap_or(0.0);
            if length_s <= GAP_S {
                continue;
            }
            let span = Span::new(
                before.map_or(0.0, |time| time + AFTER_BEAT_S),
                after.map_or(duration_s, |time| time - BEFORE_BEAT_S),
            );
            let near = &self.sure_s[next.saturating_sub(4)..(next + 4).min(self.sure_s.len())];
            let states: Vec<Option<bool>> = self.activity.iter().map(|lead| is_quiet(lead, span, near)).collect();
            let is_pause =
                before.is_some() && after.is_some() && length_s <= LONGEST_PAUSE_S || length_s <= 2.0 * GAP_S;
            for (lead, state) in states.into_iter().enumerate() {
                match state {
                    Some(false) => noisy[lead].push(span),
                    Some(true) if !is_pause => leads[lead].push(Unusable { span, reason: Reason::Flat }),
                    _ => {}
                }
            }
        }
        for (spans, noisy) in leads.iter_mut().zip(noisy) {
            // What looks like a beat or two between noisy spans is more often noise as well.
            let noisy = Span::merged(noisy);
            for run in noisy.chunk_by(|a, b| (b.start - a.end).0 < ISLAND_S) {
                spans.push(Unusable {
                    span: Span { start: run[0].start, end: run[run.len() - 1].end },
                    reason: Reason::Noisy,
                });
            }
        }
        leads
    }
}

/// For each second, the errors to be expected around it per beat: beats that may be false, and peaks that may be beats.
fn doubt(survey: &Survey, chosen: &[usize], log_odds: impl Fn(usize) -> Option<f32>) -> Vec<f32> {
    let mut sums = vec![(0.0, 0.0); survey.grid.seconds];
    let mut passed = 0;
    for (index, candidate) in survey.candidates.iter().enumerate() {
        let is_beat = chosen.get(passed) == Some(&index);
        passed += usize::from(is_beat);
        let mut beats = chosen[passed.saturating_sub(1)..].iter().take(2);
        let is_within_beat =
            !is_beat && beats.any(|&beat| survey.candidates[beat].at.abs_diff(candidate.at) < REFRACTORY);
        if let Some(log_odds) = log_odds(index).filter(|_| !is_within_beat) {
            let (errors, beats) = &mut sums[candidate.at / SECOND];
            *errors += logistic(if is_beat { -log_odds } else { log_odds });
            *beats += f32::from(is_beat);
        }
    }
    let around = |second: usize| {
        let near = &sums[second.saturating_sub(REACH)..(second + REACH + 1).min(sums.len())];
        near.iter().map(|sum| sum.0).sum::<f32>() / (near.iter().map(|sum| sum.1).sum::<f32>() + 2.0)
    };
    (0..sums.len()).map(around).collect()
}

/// Whether a lead is as calm through `span` as it is between the beats at `near_s`. `None` if it is unusable there.
fn is_quiet(lead: &[Activity], span: Span, near_s: &[f64]) -> Option<bool> {
    let usable = |seconds: Range<usize>| lead[seconds].iter().filter(|second| !second.top.is_nan());
    let inside = || usable(span.start.0.ceil() as usize..(span.end.0 as usize).max(span.start.0.ceil() as usize));
    let near = || near_s.iter().flat_map(|&time| usable(time as usize..time as usize + 1));
    inside().next()?;
    let typical = |seconds: &mut dyn Iterator<Item = &Activity>| {
        let seconds: Vec<&Activity> = seconds.collect();
        let of =
            |part: fn(&Activity) -> f32| median(&mut seconds.iter().map(|second| part(second)).collect::<Vec<_>>());
        Activity {
            top: of(|second| second.top),
            floor: of(|second| second.floor),
            roughness: of(|second| second.roughness),
        }
    };
    let (inside, usual) = (typical(&mut inside()), typical(&mut near()));
    Some(
        inside.top < 0.35 * usual.top && inside.floor <= 1.7 * usual.floor && inside.roughness <= 2.0 * usual.roughness,
    )
}
