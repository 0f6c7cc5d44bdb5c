//! The episodes of atrial fibrillation that methods work from or warn of.

use crate::Input;
use methods::Result;
use methods::atrial::episodes::{Episodes, Evidence};
use std::rc::Rc;

/// P waves are read throughout a selection up to this long, and around the ends of the episodes in a longer one.
pub(crate) const READ_WHOLE_S: f64 = 600.0;

impl Input<'_> {
    /// Whether there is a signal in which to look for P waves.
    pub(crate) fn has_ecg(&self) -> bool {
        self.recording().kind != recording::Kind::Rr && self.leads().is_ok()
    }

    /// A pointer to its workflow, if most of the span is in fibrillation. P waves are read only to confirm that.
    pub(crate) fn fibrillation_advice(&self) -> Result<Option<String>> {
        let is_mostly = self.fibrillation(false)?.burden() >= 0.5 && self.fibrillation(true)?.burden() >= 0.5;
        let advice = "Most of this span is as irregular as atrial fibrillation; see the atrial-fibrillation workflow.";
        Ok(is_mostly.then(|| advice.into()))
    }

    /// From the intervals alone, or helped by P waves where there is an ECG.
    pub fn fibrillation(&self, use_p_waves: bool) -> Result<Rc<Episodes>> {
        let use_p_waves = use_p_waves && self.has_ecg();
        self.remembered(&format!("fibrillation {use_p_waves}"), || {
            let beats = self.beats()?;
            let mut evidence = Evidence::of(&beats, !self.is_labelled_by_timing());
            if use_p_waves && self.span.duration().0 <= READ_WHOLE_S {
                evidence.add_p_waves(&self.span_waves()?);
            } else if use_p_waves {
                let mut quiet = self.over(self.span);
                quiet.progress = &|_| ();
                evidence
                    .check_ends(|span| span.intersection(self.span).map_or(Ok(Vec::new()), |span| quiet.waves(span)))?;
            }
            Ok(evidence.episodes())
        })
    }
}
