//! The median beat of a span's first minute.

use super::leads::judged_leads;
use super::limit_edits::has_limit_edits;
use super::waves::detected_waves;
use super::{BeatsInUse, Waves};
use crate::{Edit, Input, Product, Sources};
use methods::Result;
use methods::resting::MedianBeat;
use methods::waves::{BeatLimits, Limit};
use numerics::Span;
use std::rc::Rc;

pub const MEDIAN_BEAT_S: f64 = 60.0;

/// The part of a selection that gives its median beat.
pub fn median_beat_span(selection: Span) -> Span {
    Span::new(selection.start.0, selection.end.0.min(selection.start.0 + MEDIAN_BEAT_S))
}

/// With the delineator's own limits.
#[derive(Clone, PartialEq)]
pub(super) struct DetectedMedianBeat;

impl Product for DetectedMedianBeat {
    type Output = MedianBeat;
    const MODEL: Sources = Sources::WAVE_MODEL;

    fn compute(&self, input: &Input) -> Result<Rc<MedianBeat>> {
        let span = median_beat_span(input.span);
        let detection = input.get(BeatsInUse)?;
        let clusters = &detection.clusters[span.positions_in(&detection.beats.times_s)];
        MedianBeat::of(&judged_leads(input)?, &detection.beats.within(span), clusters).map(Rc::new)
    }
}

/// With the corrections of its own limits, and those that most of its beats share.
#[derive(Clone, PartialEq)]
pub struct CorrectedMedianBeat;

impl Product for CorrectedMedianBeat {
    type Output = MedianBeat;

    fn compute(&self, input: &Input) -> Result<Rc<MedianBeat>> {
        let part = input.over(median_beat_span(input.span));
        let detected = part.get(DetectedMedianBeat)?;
        let members_among = |beats: &[BeatLimits]| -> Vec<BeatLimits> {
            beats.iter().copied().filter(|beat| detected.members_s.contains(&beat.r_s)).collect()
        };
        let members = members_among(&part.get(Waves)?);
        let mut median = MedianBeat::clone(&detected);
        if has_limit_edits(input) {
            median.follow(&members_among(&detected_waves(&part, part.beat_span())?), &members);
        }
        // What is left of fibrillatory waves repeats in a median beat, and may pass for a P wave.
        if 2 * members.iter().filter(|beat| beat.p_on_s.is_some()).count() < members.len() {
            median.limits = median.limits.without_p();
        }
        for edit in input.edits(Sources::LIMIT_EDITS) {
            if let Edit::MoveMedianLimit { start_s, end_s, limit, from_mark_s } = *edit
                && median_beat_span(Span::new(start_s, end_s.min(input.recording().duration().0))) == part.span
            {
                median.correct(limit, from_mark_s);
            }
        }
        if median.limits.is_corrected(&[Limit::QrsOn]) { median.levelled().map(Rc::new) } else { Ok(median.into()) }
    }
}
