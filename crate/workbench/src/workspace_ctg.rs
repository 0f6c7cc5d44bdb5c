//! The signals of a cardiotocogram, and the analyses that its methods and the viewer share.

use crate::{Input, Numbers};
use methods::Result;
use methods::ctg::thesis::Quality;
use methods::ctg::{Analysis, Contraction, Contractions, Criteria, Event, EventRule, RATE, SECONDLY, Trace};
use numerics::Span;
use serde::Serialize;
use std::rc::Rc;

/// What the viewer draws over a cardiotocogram. Channels are positions in the recording's.
#[derive(Debug, Serialize)]
pub struct CtgOverlay {
    /// Each foetus with enough signal.
    pub hearts: Vec<HeartOverlay>,
    pub toco_channel: Option<usize>,
    /// Empty without uterine activity.
    pub contractions: Vec<Contraction>,
    /// Where the uterine activity is lost, flat or left out.
    pub toco_losses: Vec<Span>,
}

#[derive(Debug, Serialize)]
pub struct HeartOverlay {
    /// Those that follow this heart.
    pub channels: Vec<usize>,
    /// The time of the first baseline value.
    pub start_s: f64,
    pub step_s: f64,
    /// Missing where the signal is lost for long.
    pub baseline_bpm: Numbers,
    pub events: Vec<Event>,
    /// Where the heart rate is lost, rejected or left out.
    pub losses: Vec<Span>,
}

impl Input<'_> {
    /// The baselines, events and contractions of the span, at the default settings.
    pub fn ctg_overlay(&self) -> Result<CtgOverlay> {
        let trace = self.ctg_trace(None)?;
        let mut hearts = vec![self.heart_overlay(None)?];
        hearts.extend(trace.other_twins().filter_map(|twin| self.heart_overlay(Some(twin)).ok()));
        let contractions = self.ctg_contractions(Criteria::Prominence);
        Ok(CtgOverlay {
            hearts,
            toco_channel: trace.toco_channel.as_ref().and_then(|name| self.channel_position(name)),
            contractions: contractions.map(|found| found.list.clone()).unwrap_or_default(),
            toco_losses: trace.gaps(&trace.toco, RATE),
        })
    }

    fn heart_overlay(&self, channel: Option<&str>) -> Result<HeartOverlay> {
        let (trace, analysis) = (self.ctg_trace(channel)?, self.ctg_analysis(channel, EventRule::default())?);
        Ok(HeartOverlay {
            channels: trace.sensors.iter().filter_map(|name| self.channel_position(name)).collect(),
            start_s: trace.start_s + 0.5 / SECONDLY.0,
            step_s: 1.0 / SECONDLY.0,
            baseline_bpm: Numbers(analysis.supported_baseline(&trace, trace.span())),
            events: analysis.events.clone(),
            losses: trace.gaps(&analysis.bpm, RATE),
        })
    }

    fn channel_position(&self, name: &str) -> Option<usize> {
        self.recording().channels.iter().position(|channel| channel.name == name)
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
