//! The pass over a recording: blocks of signal in, beats out.

use super::candidates::{self, Candidate};
use super::epoch::DetectedBeats;
use super::evidence::{self, Evidence};
use super::networks::Networks;
use super::noise::NoiseLog;
use super::rhythm::{self, REFRACTORY};
use super::shapes::Cutout;
use super::trace::{Grid, RATE, Trace};
use super::{Reason, Unusable, pacing, quality, twins};
use crate::Result;
use numerics::Span;
use recording::Channel;

/// The longest stretch filtered at once, and the context read on each side of it.
const BLOCK_S: f64 = 120.0;
const MARGIN_S: f64 = 6.0;

/// Splits a recording into blocks of nearly equal length that start on whole seconds.
pub fn blocks(duration_s: f64) -> Vec<Span> {
    let count = (duration_s / BLOCK_S).ceil() as usize;
    let edge =
        |index: usize| if index == count { duration_s } else { (duration_s * index as f64 / count as f64).floor() };
    (0..count).map(|index| Span::new(edge(index), edge(index + 1))).collect()
}

/// The candidates of one block and what each lead shows of them.
pub struct Survey {
    pub grid: Grid,
    pub candidates: Vec<Candidate>,
    pub evidence: Vec<Vec<Option<Evidence>>>,
}

pub struct Scanner<'a> {
    traces: Vec<Trace<'a>>,
    pub duration_s: f64,
    raw: Vec<f64>,
    envelope: Vec<f32>,
    last_beat_s: f64,
    /// The faults of each lead so far, in no order.
    faults: Vec<Vec<Unusable>>,
    noise: NoiseLog,
}

impl<'a> Scanner<'a> {
    pub fn new(leads: &'a [Channel], duration_s: f64) -> Self {
        let after_end = |lead: &Channel| {
            let span = Span::new(lead.duration().0, duration_s);
            // Leads of different rates end up to a sample apart.
            Vec::from_iter(
                (span.duration().0 * lead.rate.0 > 1.0).then_some(Unusable { span, reason: Reason::Missing }),
            )
        };
        Self {
            traces: leads.iter().map(Trace::new).collect(),
            duration_s,
            raw: Vec::new(),
            envelope: Vec::new(),
            last_beat_s: f64::NEG_INFINITY,
            faults: leads.iter().map(after_end).collect(),
            noise: NoiseLog::new(leads.len()),
        }
    }

    pub fn survey(&mut self, block: Span) -> Result<Survey> {
        let start_s = (block.start.0 - MARGIN_S).max(-1.0);
        let end_s = (block.end.0 + MARGIN_S).min(self.duration_s.ceil() + 1.0);
        let grid = Grid { start_s, seconds: (end_s - start_s).ceil() as usize };
        for trace in &mut self.traces {
            trace.load(grid, &mut self.raw)?;
        }
        let candidates = candidates::find(&self.traces, &mut self.envelope);
        let evidence = self.traces.iter().map(|trace| evidence::gather(trace, &candidates)).collect();
        Ok(Survey { grid, candidates, evidence })
    }

    /// Adds the beats of the next block to `found`.
    pub fn scan(&mut self, block: Span, networks: &Networks, detected: &mut DetectedBeats) -> Result<()> {
        let with_margins = Span::new((block.start.0 - MARGIN_S).max(0.0), block.end.0 + MARGIN_S);
        if self.traces.iter().all(|trace| trace.channel.is_gap(with_margins)) {
            self.skip(block);
            return Ok(());
        }
        let survey = self.survey(block)?;
        let Survey { grid, candidates, evidence } = &survey;
        let at: Vec<usize> = candidates.iter().map(|candidate| candidate.at).collect();
        let mut odds = networks.log_odds(evidence);
        odds.joint = twins::consult(&self.traces, candidates, &odds.joint);
        let chosen = rhythm::select(&at, &odds.joint);
        self.noise.note(block, &self.traces, &survey, &odds, &chosen);
        let mut bends = Vec::new();
        for (&index, centre) in chosen.iter().zip(candidates::centres(candidates, &odds.joint, &chosen)) {
            let time_s = grid.time_s(centre);
            // Two blocks can place a beat on opposite sides of their seam, so this one looks back a little.
            let is_new = (time_s - self.last_beat_s) * RATE.0 > REFRACTORY as f64 - 0.5;
            if is_new && time_s > block.start.0 - 0.1 && time_s < block.end.0 {
                self.last_beat_s = time_s;
                detected.times_s.push(time_s);
                detected.log_odds.push(odds.joint[index]);
                detected
                    .pulses
                    .push(self.traces.iter().any(|trace| pacing::has_pulse(trace, centre, time_s, &mut bends)));
                detected.cutouts.extend(self.traces.iter().map(|trace| Cutout::new(trace, centre)));
            }
        }
        for (trace, faults) in self.traces.iter().zip(&mut self.faults) {
            let inside = |fault: &Unusable| Some(Unusable { span: fault.span.intersection(block)?, ..*fault });
            faults.extend(trace.faults.iter().filter_map(inside));
        }
        Ok(())
    }

    /// A gap of weeks must not cost the time of weeks of signal.
    fn skip(&mut self, block: Span) {
        self.noise.note_gap(block);
        for faults in &mut self.faults {
            faults.push(Unusable { span: block, reason: Reason::Missing });
        }
    }

    /// The ordered, disjoint unusable spans of each lead, once every block is scanned.
    pub fn unusable(self) -> Vec<Vec<Unusable>> {
        let noise = self.noise.spans(self.duration_s);
        self.faults.into_iter().zip(noise).map(|(faults, noise)| quality::tidy(&[faults, noise].concat())).collect()
    }
}
