//! The signals of a cardiotocogram, and the analyses that its methods and the viewer share.

use crate::{Input, Numbers};
use methods::Result;
use methods::ctg::thesis::Quality;
use methods::ctg::{Analysis, Contraction, Contractions, Criteria, Event, EventRule, RATE, SECONDLY, Trace};
use numerics::Span;
use serde::Serialize;
use std::rc::Rc;

/// What the viewer draws over a cardiotocogram.
#[derive(Debug, Serialize)]
pub struct CtgOverlay {
    /// The time of the first baseline value.
    pub start_s: f64,
    pub step_s: f64,
    /// Missing where the signal is lost for long.
    pub baseline_bpm: Numbers,
    pub events: Vec<Event>,
    /// Empty without uterine activity.
    pub contractions: Vec<Contraction>,
    /// Where the heart rate is lost, rejected or left out.
    pub losses: Vec<Span>,
}

impl Input<'_> {
    /// The baseline, events and contractions of the span, at the default settings.
    pub fn ctg_overlay(&self) -> Result<CtgOverlay> {
        let (trace, analysis) = (self.ctg_trace(None)?, self.ctg_analysis(None, EventRule::default())?);
        let contractions = self.ctg_contractions(Criteria::Prominence);
        Ok(CtgOverlay {
            start_s: trace.start_s + 0.5 / SECONDLY.0,
            step_s: 1.0 / SECONDLY.0,
            baseline_bpm: Numbers(analysis.supported_baseline(&trace, trace.span())),
            events: analysis.events.clone(),
            contractions: contractions.map(|found| found.list.clone()).unwrap_or_default(),
            losses: trace.gaps(&analysis.bpm, RATE),
        })
    }

    pub(crate) fn ctg_trace(&self, channel: Option<&str>) -> Result<Rc<Trace>> {
        self.remembered(&format!("ctg trace {channel:?}"), || {
            Trace::read(self.recording(), self.span, &self.excluded(), channel)
        })
    }

    pub(crate) fn ctg_analysis(&self, channel: Option<&str>, rule: EventRule) -> Result<Rc<Analysis>> {
        self.remembered(&format!("ctg analysis {channel:?} {rule:?}"), || {
            Analysis::of(&*self.ctg_trace(channel)?, rule)
        })
    }

    pub(crate) fn ctg_quality(&self, channel: Option<&str>) -> Result<Rc<Quality>> {
        self.remembered(&format!("ctg quality {channel:?}"), || Quality::of(&*self.ctg_trace(channel)?))
    }

    pub(crate) fn ctg_contractions(&self, criteria: Criteria) -> Result<Rc<Contractions>> {
        self.remembered(&format!("contractions {criteria:?}"), || Contractions::of(&*self.ctg_trace(None)?, criteria))
    }
}
