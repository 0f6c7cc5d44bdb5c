//! What is different about a recording of abdominal leads: its beats are the foetus's.

use crate::Workspace;
use methods::Result;
use methods::beats::{Detection, Reason, Unusable};
use methods::fetal::{self, Hearts};
use numerics::Span;
use recording::{Beats, Channel};

pub(crate) fn detection(hearts: &Hearts) -> Detection {
    let mut beats = Beats { holes: hearts.lost.clone(), ..Beats::unlabelled(hearts.fetal_s.clone()) };
    methods::hrv::label_by_timing(&mut beats);
    let because = |reason: Reason| move |span: Span| Unusable { span, reason };
    let noisy = hearts.lost.iter().flat_map(|span| span.without(&hearts.missing)).map(because(Reason::Noisy));
    let mut unusable: Vec<Unusable> =
        noisy.chain(hearts.missing.iter().copied().map(because(Reason::Missing))).collect();
    unusable.sort_by(|a, b| a.span.start.0.total_cmp(&b.span.start.0));
    let confidence = hearts.confidence.iter().map(|&confidence| confidence as f32).collect();
    Detection {
        clusters: vec![0; beats.len()],
        beats,
        leads: Vec::new(),
        unusable,
        confidence,
        maternal_s: hearts.maternal_s.clone(),
    }
}

impl Workspace {
    /// Adopted beats bring the mother's with them, which spares a second search.
    fn maternal_s(&self) -> Result<&[f64]> {
        let adopted_s = &self.automatic(&|_| ())?.maternal_s;
        Ok(if adopted_s.is_empty() { &self.hearts(&|_| ())?.maternal_s } else { adopted_s })
    }

    /// An abdominal lead without the mother's ECG. Any other channel stays as it is.
    pub(crate) fn without_mother(&self, channel: &Channel) -> Result<Channel> {
        if !fetal::abdominal_leads(&self.recording)?.iter().any(|lead| lead.name == channel.name) {
            return Ok(channel.clone());
        }
        Ok(fetal::fetal_channel(channel, self.maternal_s()?, &self.automatic(&|_| ())?.beats.times_s))
    }

    /// The time of the foetal complex in `near`, if there is any signal.
    pub(crate) fn fetal_complex(&self, near: Span) -> Result<Option<f64>> {
        let fetal_s = &self.detection(&|_| ())?.beats.times_s;
        fetal::locate_complex(&fetal::abdominal_leads(&self.recording)?, self.maternal_s()?, fetal_s, near)
    }
}
