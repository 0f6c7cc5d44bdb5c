//! The parameters that several methods on a cardiotocogram have.

use crate::catalogue::prelude::*;
use methods::ctg::thesis::Quality;
use methods::ctg::{Analysis, Criteria, EventRule, Trace};
use std::rc::Rc;

parameters! { TraceParams in "trace" {
    /// Auto takes the foetal heart rate with most signal, and fills its gaps from a second sensor on the same heart.
    "Heart rate channel" fhr_channel: Option<String> = None;
}}

parameters! { EventParams in "events" {
    /// "consensus" keeps the excursions that experts would likely mark; "figo" keeps all of 15 bpm and 15 s.
    "Event rule" rule: EventRule = EventRule::default();
}}

parameters! { TocoParams in "contractions" {
    /// "prominence" takes the peaks that stand out, and suits labour. The thesis asks for "both" of 60 s at 7.5 and 30 s at 10 above the median, or "either".
    "Contraction criteria" criteria: Criteria = Criteria::Prominence;
}}

parameters! { SegmentParams in "segments" {
    /// The indices need this many three-minute segments with under 5 % signal loss.
    "Fewest segments" fewest_segments: usize = 5, in 1..=100;
}}

outputs! { TRACE_OUTPUTS {
    TWIN: "twin", "Twin", "", decimals(0);
}}

impl TraceParams {
    pub fn request(&self) -> CtgTrace {
        CtgTrace { channel: self.fhr_channel.clone() }
    }

    /// With findings that say which channel was used and, of twins, name it beside every value.
    pub fn trace(&self, input: &Input) -> Result<(Rc<Trace>, Findings)> {
        let trace = input.get(self.request())?;
        let mut findings = Findings::default();
        if let [main, others @ ..] = &trace.sensors[..] {
            findings
                .notes
                .extend(others.iter().map(|other| format!("{main} is analysed, and {other} fills its gaps.")));
            for twin in trace.other_twins() {
                findings
                    .note(format!("{main} is analysed. {twin} differs from it; choose that channel to analyse it."));
            }
            findings.qualifier = trace.twin().map(Into::into);
            // A batch row shows no remarks, so the twin is a value too.
            if let Some(position) = trace.twins.iter().position(|twin| twin == main) {
                findings.add(TWIN, position + 1);
            }
        }
        Ok((trace, findings))
    }

    pub fn analysis(&self, input: &Input, rule: EventRule) -> Result<Rc<Analysis>> {
        input.get(CtgAnalysis(self.request(), rule))
    }

    pub fn quality(&self, input: &Input) -> Result<Rc<Quality>> {
        input.get(CtgQuality(self.request()))
    }
}
