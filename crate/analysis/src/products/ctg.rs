//! The signals of a cardiotocogram, and what is found in them. Without a `channel`, the one with most signal is taken.

use crate::{Input, Product, Sources};
use methods::Result;
use methods::ctg::thesis::Quality;
use methods::ctg::{Analysis, Contractions, Criteria, EventRule, Trace};
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub struct CtgTrace {
    pub channel: Option<String>,
}

impl Product for CtgTrace {
    type Output = Trace;

    fn compute(&self, input: &Input) -> Result<Rc<Trace>> {
        Trace::read(input.recording(), input.span, &input.excluded(), self.channel.as_deref()).map(Rc::new)
    }
}

/// The baseline, accelerations and decelerations.
#[derive(Clone, PartialEq)]
pub struct CtgAnalysis(pub CtgTrace, pub EventRule);

impl Product for CtgAnalysis {
    type Output = Analysis;
    const MODEL: Sources = Sources::CTG_MODEL;

    fn compute(&self, input: &Input) -> Result<Rc<Analysis>> {
        let Self(trace, rule) = self;
        Analysis::of(&*input.get(trace.clone())?, *rule).map(Rc::new)
    }
}

/// The artefacts and the segments that Sassi's rules accept.
#[derive(Clone, PartialEq)]
pub struct CtgQuality(pub CtgTrace);

impl Product for CtgQuality {
    type Output = Quality;

    fn compute(&self, input: &Input) -> Result<Rc<Quality>> {
        Quality::of(&*input.get(self.0.clone())?).map(Rc::new)
    }
}

#[derive(Clone, PartialEq)]
pub struct UterineContractions(pub Criteria);

impl Product for UterineContractions {
    type Output = Contractions;

    fn compute(&self, input: &Input) -> Result<Rc<Contractions>> {
        Contractions::of(&*input.get(CtgTrace { channel: None })?, self.0).map(Rc::new)
    }
}
