//! The two hearts in abdominal leads, of which the foetus's gives the recording's beats.

use super::AutomaticBeats;
use crate::portable::Content;
use crate::{Input, Product};
use methods::Result;
use methods::beats::{Detection, Reason, Unusable};
use methods::fetal::{self, Hearts};
use numerics::Span;
use recording::{Beats, Channel};
use std::rc::Rc;

/// The mother's and the foetus's beats, as they were detected.
#[derive(Clone, PartialEq)]
pub struct BothHearts;

impl Product for BothHearts {
    type Output = Hearts;
    const IS_WHOLE: bool = true;

    fn compute(&self, input: &Input) -> Result<Rc<Hearts>> {
        let hearts = Rc::new(fetal::detect(&fetal::abdominal_leads(input.recording())?, input.progress)?);
        input.offer(Content::Hearts(hearts.clone()));
        Ok(hearts)
    }
}

/// The recording's channel at this position, without the mother's ECG if it is an abdominal lead.
#[derive(Clone, PartialEq)]
pub struct FetalChannel(pub usize);

impl Product for FetalChannel {
    type Output = Channel;
    const IS_WHOLE: bool = true;

    fn shelf(&self) -> u64 {
        self.0 as u64
    }

    fn compute(&self, input: &Input) -> Result<Rc<Channel>> {
        let channels = &input.recording().channels;
        methods::Error::require(self.0 + 1, channels.len(), "channels")?;
        let channel = &channels[self.0];
        if !fetal::abdominal_leads(input.recording())?.iter().any(|lead| lead.name == channel.name) {
            return Ok(channel.clone().into());
        }
        let maternal_s = &input.get(BothHearts)?.maternal_s;
        let fetal_s = &input.get(AutomaticBeats)?.beats.times_s;
        Ok(fetal::fetal_channel(channel, maternal_s, fetal_s).into())
    }
}

/// The foetus's beats, in the form that all detectors give.
pub fn fetal_detection(hearts: &Hearts) -> Detection {
    let mut beats = Beats { holes: hearts.lost.clone(), ..Beats::unlabelled(hearts.fetal_s.clone()) };
    methods::hrv::label_by_timing(&mut beats);
    let because = |reason: Reason| move |span: Span| Unusable { span, reason };
    let noisy = hearts.lost.iter().flat_map(|span| span.without(&hearts.missing)).map(because(Reason::Noisy));
    let missing = hearts.missing.iter().copied().map(because(Reason::Missing));
    let mut unusable: Vec<Unusable> = noisy.chain(missing).collect();
    unusable.sort_by(|a, b| a.span.start.0.total_cmp(&b.span.start.0));
    Detection {
        clusters: vec![0; beats.len()],
        beats,
        leads: Vec::new(),
        unusable,
        confidence: hearts.confidence.iter().map(|&confidence| confidence as f32).collect(),
        maternal_s: hearts.maternal_s.clone(),
    }
}
