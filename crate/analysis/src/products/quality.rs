//! How much of a span can be analysed.

use super::{BeatsInUse, CtgTrace};
use crate::{Input, Product};
use methods::Result;
use numerics::Span;
use recording::Kind;
use std::rc::Rc;

/// A list of intervals marks no gaps, but a longer interval than this is surely one.
const LONGEST_INTERVAL_S: f64 = 30.0;

/// The share of the span in which beats are known or, in a cardiotocogram, in which this trace has a heart rate.
#[derive(Clone, PartialEq)]
pub struct UsablePercent(pub CtgTrace);

impl Product for UsablePercent {
    type Output = f64;

    fn compute(&self, input: &Input) -> Result<Rc<f64>> {
        if input.recording().kind == Kind::Ctg {
            let trace = input.get(self.0.clone())?;
            let present = trace.bpm.iter().filter(|bpm| bpm.is_finite()).count();
            return Ok((100.0 * present as f64 / trace.bpm.len() as f64).into());
        }
        let beats = &input.get(BeatsInUse)?.beats;
        let silences = beats.times_s.windows(2).filter(|pair| pair[1] - pair[0] > LONGEST_INTERVAL_S);
        let unknown = silences.map(|pair| Span::new(pair[0], pair[1])).chain(beats.holes.iter().copied());
        let usable = input.span.without(&Span::merged(unknown.collect()));
        let usable_s = usable.iter().fold(0.0, |sum, part| sum + part.duration().0);
        Ok((100.0 * usable_s / input.span.duration().0).clamp(0.0, 100.0).into())
    }
}
