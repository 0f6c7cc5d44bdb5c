//! The wave limits that every method and the viewer work from.

use super::BeatsInUse;
use super::leads::judged_leads;
use super::limit_edits::{corrected_waves, has_limit_edits};
use crate::portable::Content;
use crate::{Input, Product, Sources};
use methods::Result;
use methods::waves::{BLOCK_S, BeatLimits, Delineator, Lead, MARGIN_S, Reading, across_leads};
use numerics::{Seconds, Span};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// The limits, across leads, of each of the span's beats, with the user's corrections.
#[derive(Clone, PartialEq)]
pub struct Waves;

impl Product for Waves {
    type Output = Vec<BeatLimits>;
    const KEPT: usize = 2;

    fn compute(&self, input: &Input) -> Result<Rc<Vec<BeatLimits>>> {
        waves_in(input, input.beat_span()).map(Rc::new)
    }
}

/// As [`Waves`], for the beats in any span.
pub fn waves_in(input: &Input, span: Span) -> Result<Vec<BeatLimits>> {
    with_corrections(input, span, |span| detected_waves(input, span))
}

/// As [`waves_in`], handing over on the way what each lead shows of each beat. Those readings are too many to keep.
pub fn waves_with_readings(input: &Input, span: Span, mut visitor: impl FnMut(&[Reading])) -> Result<Vec<BeatLimits>> {
    let leads = judged_leads(input)?;
    let times_s = &input.get(BeatsInUse)?.beats.times_s;
    with_corrections(input, span, |widened| {
        let mut limits = Vec::new();
        input.get(WaveModel)?.visit(&leads, times_s, widened, input.progress, |readings| {
            if span.contains(Seconds(readings[0].limits.r_s)) {
                visitor(readings);
            }
            limits.push(across_leads(readings));
        })?;
        Ok(limits)
    })
}

/// The limits that one of the surface leads shows by itself in the span.
pub fn waves_in_lead(input: &Input, lead: usize) -> Result<Vec<BeatLimits>> {
    let leads = judged_leads(input)?;
    if leads.len() == 1 {
        return waves_in(input, input.span);
    }
    let times_s = &input.get(BeatsInUse)?.beats.times_s;
    input.get(WaveModel)?.limits(&leads[lead..=lead], times_s, input.span, input.progress)
}

fn with_corrections(
    input: &Input,
    span: Span,
    detect: impl FnOnce(Span) -> Result<Vec<BeatLimits>>,
) -> Result<Vec<BeatLimits>> {
    if !has_limit_edits(input) {
        return detect(span);
    }
    // The beat on either side bounds the corrections of the first and the last.
    let times_s = &input.get(BeatsInUse)?.beats.times_s;
    let inside = span.positions_in(times_s);
    let start_s = times_s[..inside.start].last().copied().unwrap_or(span.start.0);
    let end_s = times_s.get(inside.end).map_or(span.end.0, |time_s| time_s.next_up());
    let mut beats = corrected_waves(input, &detect(Span::new(start_s, end_s))?)?;
    beats.retain(|beat| span.contains(Seconds(beat.r_s)));
    Ok(beats)
}

/// The delineator's own limits, put together from the blocks that `span` touches.
pub(super) fn detected_waves(input: &Input, span: Span) -> Result<Vec<BeatLimits>> {
    let leads = judged_leads(input)?;
    let times_s = &input.get(BeatsInUse)?.beats.times_s;
    let wanted_s = &times_s[span.positions_in(times_s)];
    let mut indices: Vec<u64> = wanted_s.iter().map(|time_s| (time_s / BLOCK_S) as u64).collect();
    indices.dedup();
    let blocks: Vec<WaveBlock> = indices.into_iter().map(|index| WaveBlock::new(index, times_s, &leads)).collect();

    // Preparing the leads is costly, so consecutive blocks that are not known yet share one pass.
    let unknown: Vec<&WaveBlock> = blocks.iter().filter(|block| !input.is_known(*block)).collect();
    for run in unknown.chunk_by(|a, b| b.index == a.index + 1).filter(|run| run.len() > 1) {
        let covered = Span { start: run[0].span().start, end: run[run.len() - 1].span().end };
        let limits = input.get(WaveModel)?.limits(&leads, times_s, covered, input.progress)?;
        let marks_s = &times_s[covered.positions_in(times_s)];
        for &block in run {
            let inside = Rc::new(limits[block.span().positions_in(marks_s)].to_vec());
            input.workspace.keep(block.clone(), inside.clone());
            input.offer(Content::Waves(block.clone(), inside));
        }
    }
    let mut limits = Vec::with_capacity(wanted_s.len());
    for block in blocks {
        limits.extend(input.get(block)?.iter().filter(|beat| span.contains(Seconds(beat.r_s))));
    }
    Ok(limits)
}

#[derive(Clone, PartialEq)]
struct WaveModel;

impl Product for WaveModel {
    type Output = Delineator;
    const IS_WHOLE: bool = true;
    const MODEL: Sources = Sources::WAVE_MODEL;

    fn compute(&self, _: &Input) -> Result<Rc<Delineator>> {
        Ok(Rc::default())
    }
}

/// One block of the delineator's. The request holds all that the limits depend on, so an edit elsewhere leaves it be.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct WaveBlock {
    index: u64,
    /// The beats in and around it.
    times_s: Vec<f64>,
    /// For each lead, the spans in and around it that are of no use.
    unusable: Vec<Vec<Span>>,
}

impl WaveBlock {
    fn new(index: u64, times_s: &[f64], leads: &[Lead]) -> Self {
        let start_s = index as f64 * BLOCK_S;
        let around = Span::new(start_s - MARGIN_S, start_s + BLOCK_S + MARGIN_S);
        let nearby = |lead: &Lead| lead.unusable.iter().filter_map(|span| span.intersection(around)).collect();
        Self {
            index,
            times_s: times_s[around.positions_in(times_s)].into(),
            unusable: leads.iter().map(nearby).collect(),
        }
    }

    fn span(&self) -> Span {
        Span::new(self.index as f64 * BLOCK_S, (self.index + 1) as f64 * BLOCK_S)
    }
}

impl Product for WaveBlock {
    type Output = Vec<BeatLimits>;
    const IS_WHOLE: bool = true;
    const MODEL: Sources = Sources::WAVE_MODEL;
    /// The second is for undo.
    const KEPT: usize = 2;

    fn shelf(&self) -> u64 {
        self.index
    }

    fn compute(&self, input: &Input) -> Result<Rc<Vec<BeatLimits>>> {
        let channels = input.leads()?.into_iter().zip(self.unusable.clone());
        let leads: Vec<Lead> = channels.map(|(channel, unusable)| Lead { channel, unusable }).collect();
        let limits = Rc::new(input.get(WaveModel)?.limits(&leads, &self.times_s, self.span(), &|_| ())?);
        input.offer(Content::Waves(self.clone(), limits.clone()));
        Ok(limits)
    }
}
