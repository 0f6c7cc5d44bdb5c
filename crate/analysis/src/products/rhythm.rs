//! The episodes of atrial fibrillation that methods work from or warn of.

use super::beats::is_labelled_by_timing;
use super::{Waves, waves_in};
use crate::{Input, Product};
use methods::Result;
use methods::atrial::episodes::{Episodes, Evidence};
use numerics::Span;
use recording::Kind;
use std::rc::Rc;

/// P waves are read throughout a selection up to this long, and around the ends of the episodes in a longer one.
pub const READ_WHOLE_S: f64 = 600.0;
/// Fibrillation is worth a caveat from the usual least length of a clinical episode, or from half of a short span.
const NOTABLE_S: f64 = 30.0;
const NOTABLE_BURDEN: f64 = 0.5;

/// Whether there is a signal in which to look for P waves.
pub fn has_ecg(input: &Input) -> bool {
    input.recording().kind != Kind::Rr && input.leads().is_ok()
}

/// From the intervals alone, or helped by P waves where there is an ECG.
#[derive(Clone, PartialEq)]
pub struct Fibrillation {
    pub use_p_waves: bool,
}

impl Product for Fibrillation {
    type Output = Episodes;

    fn compute(&self, input: &Input) -> Result<Rc<Episodes>> {
        if self.use_p_waves && !has_ecg(input) {
            return input.get(Self { use_p_waves: false });
        }
        let beats = input.beats()?;
        let mut evidence = Evidence::of(&beats, !is_labelled_by_timing(input));
        if self.use_p_waves && input.span.duration().0 <= READ_WHOLE_S {
            evidence.add_p_waves(&input.get(Waves)?);
        } else if self.use_p_waves {
            let inside = |span: Span| span.intersection(input.span);
            evidence.check_ends(|span| inside(span).map_or(Ok(Vec::new()), |span| waves_in(&input.quiet(), span)))?;
        }
        Ok(evidence.episodes().into())
    }
}

/// The burden of [`Fibrillation`] in percent, if it is enough to warn of. Every warning comes from here.
#[derive(Clone, PartialEq)]
pub struct FibrillationCaveat(pub Fibrillation);

impl Product for FibrillationCaveat {
    type Output = Option<f64>;

    fn compute(&self, input: &Input) -> Result<Rc<Option<f64>>> {
        let is_notable =
            |episodes: &Episodes| episodes.fibrillating_s >= NOTABLE_S || episodes.burden() >= NOTABLE_BURDEN;
        // P waves are costly, and are read only to confirm what the intervals suggest.
        if !is_notable(&*input.get(Fibrillation { use_p_waves: false })?) {
            return Ok(None.into());
        }
        let episodes = input.quiet().get(self.0.clone())?;
        Ok(is_notable(&episodes).then(|| 100.0 * episodes.burden()).into())
    }
}
