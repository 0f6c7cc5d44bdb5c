//! The parameters that several methods on a cardiotocogram have.

use crate::catalogue::prelude::*;
use methods::ctg::thesis::Quality;
use methods::ctg::{Analysis, Criteria, EventRule, Trace};
use std::rc::Rc;

parameters! { TraceParams {
    /// Auto takes the foetal heart rate with most signal, and fills its gaps from a second sensor on the same heart.
    "Heart rate channel" fhr_channel: Option<String> = None;
}}

parameters! { EventParams {
    /// "consensus" keeps the excursions that experts would likely mark; "figo" keeps all of 15 bpm and 15 s.
    "Event rule" rule: EventRule = EventRule::default();
}}

parameters! { TocoParams {
    /// "prominence" takes the peaks that stand out, and suits labour. The thesis asks for "both" of 60 s at 7.5 and 30 s at 10 above the median, or "either".
    "Contraction criteria" criteria: Criteria = Criteria::Prominence;
}}

parameters! { SegmentParams {
    /// The indices need this many three-minute segments with under 5 % signal loss.
    "Fewest segments" fewest_segments: usize = 5, in 1..=100;
}}

impl TraceParams {
    /// With findings that say which channel was used.
    pub fn trace(&self, input: &Input) -> Result<(Rc<Trace>, Findings)> {
        let trace = input.ctg_trace(self.fhr_channel.as_deref())?;
        let found = Findings { notes: trace.notes.clone(), ..Findings::default() };
        Ok((trace, found))
    }

    pub fn analysis(&self, input: &Input, rule: EventRule) -> Result<Rc<Analysis>> {
        input.ctg_analysis(self.fhr_channel.as_deref(), rule)
    }

    pub fn quality(&self, input: &Input) -> Result<Rc<Quality>> {
        input.ctg_quality(self.fhr_channel.as_deref())
    }
}
