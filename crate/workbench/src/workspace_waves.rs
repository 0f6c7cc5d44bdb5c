//! The wave limits that every method and the viewer work from.

use crate::Input;
use methods::Result;
use methods::resting::MedianBeat;
use methods::waves::{BeatLimits, Delineator, Lead, Limit, Reading, across_leads};
use numerics::{Seconds, Span};
use std::rc::Rc;

/// The median beat is that of the selection's first minute.
pub(crate) const MEDIAN_BEAT_S: f64 = 60.0;

impl Input<'_> {
    /// The limits, across leads, of each beat in `span`.
    pub fn waves(&self, span: Span) -> Result<Vec<BeatLimits>> {
        self.waves_and_readings(span, |_| ())
    }

    /// The limits of each of [`Self::beats`], found once for all the methods that ask.
    pub fn span_waves(&self) -> Result<Rc<Vec<BeatLimits>>> {
        self.remembered("waves", || self.waves(self.beat_span()))
    }

    /// As [`Self::waves`], handing over on the way what was found of each beat in each of [`Self::leads`].
    pub fn waves_and_readings(&self, span: Span, mut visitor: impl FnMut(&[Reading])) -> Result<Vec<BeatLimits>> {
        if !self.has_limit_edits() {
            return self.detected_waves(span, visitor);
        }
        // The beat on either side bounds the corrections of the first and the last.
        let times_s = &self.detection()?.beats.times_s;
        let inside = span.positions_in(times_s);
        let start_s = times_s[..inside.start].last().copied().unwrap_or(span.start.0);
        let end_s = times_s.get(inside.end).map_or(span.end.0, |time_s| time_s.next_up());
        let is_inside = |beat: &BeatLimits| span.contains(Seconds(beat.r_s));
        let detected = self.detected_waves(Span::new(start_s, end_s), |readings| {
            if is_inside(&readings[0].limits) {
                visitor(readings);
            }
        })?;
        Ok(self.corrected_waves(&detected)?.into_iter().filter(is_inside).collect())
    }

    fn detected_waves(&self, span: Span, mut visitor: impl FnMut(&[Reading])) -> Result<Vec<BeatLimits>> {
        let (leads, times_s) = (self.judged_leads()?, &self.detection()?.beats.times_s);
        let mut limits = Vec::new();
        Delineator::default().visit(&leads, times_s, span, self.progress, |readings| {
            visitor(readings);
            limits.push(across_leads(readings));
        })?;
        Ok(limits)
    }

    /// The limits that one of [`Self::leads`] shows by itself.
    pub fn waves_in_lead(&self, lead: usize, span: Span) -> Result<Vec<BeatLimits>> {
        let leads = self.judged_leads()?;
        if leads.len() == 1 {
            return self.waves(span);
        }
        Delineator::default().limits(&leads[lead..=lead], &self.detection()?.beats.times_s, span, self.progress)
    }

    /// With the corrections of its own limits, and those that most of its beats share.
    pub fn median_beat(&self) -> Result<MedianBeat> {
        let part = self.over(self.median_beat_span());
        let mut median = MedianBeat::clone(&*self.detected_median_beat()?);
        let members_s = median.members_s.clone();
        let members_among = |beats: &[BeatLimits]| -> Vec<BeatLimits> {
            beats.iter().copied().filter(|beat| members_s.contains(&beat.r_s)).collect()
        };
        let members = members_among(&part.span_waves()?);
        if self.has_limit_edits() {
            median.follow(&members_among(&part.detected_waves(part.beat_span(), |_| ())?), &members);
        }
        // What is left of fibrillatory waves repeats in a median beat, and may pass for a P wave.
        if 2 * members.iter().filter(|beat| beat.p_on_s.is_some()).count() < members.len() {
            median.limits = median.limits.without_p();
        }
        self.correct_median_beat(&mut median);
        if median.limits.is_corrected(&[Limit::QrsOn]) { median.levelled() } else { Ok(median) }
    }

    pub(crate) fn detected_median_beat(&self) -> Result<Rc<MedianBeat>> {
        let span = self.median_beat_span();
        self.over(span).remembered("median beat", || {
            let detection = self.detection()?;
            let clusters = &detection.clusters[span.positions_in(&detection.beats.times_s)];
            MedianBeat::of(&self.judged_leads()?, &detection.beats.within(span), clusters)
        })
    }

    pub(crate) fn median_beat_span(&self) -> Span {
        Span::new(self.span.start.0, self.span.end.0.min(self.span.start.0 + MEDIAN_BEAT_S))
    }

    /// The leads, each with the spans in which it is of no use.
    pub(crate) fn judged_leads(&self) -> Result<Vec<Lead>> {
        let detection = self.detection()?;
        let judged = |(index, channel)| {
            let own =
                detection.leads.get(index).into_iter().flat_map(|report: &methods::beats::LeadReport| &report.unusable);
            Lead { channel, unusable: own.map(|lost| lost.span).chain(detection.beats.holes.iter().copied()).collect() }
        };
        Ok(self.leads()?.into_iter().enumerate().map(judged).collect())
    }
}
