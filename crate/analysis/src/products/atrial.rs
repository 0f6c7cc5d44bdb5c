//! The atrial signal of a surface ECG.

use super::{UsableLeads, waves_in};
use crate::{Input, Product};
use methods::atrial::tq::{self, TqSignal};
use methods::lead_set::{LeadChoice, LeadSet};
use methods::{Error, Result};
use numerics::{Hertz, Seconds};
use std::rc::Rc;

/// The span's TQ intervals in the usable leads, resampled and joined.
#[derive(Clone, PartialEq)]
pub struct JoinedTq {
    pub leads: LeadChoice,
    pub rate: Hertz,
}

impl Product for JoinedTq {
    type Output = TqSignal;

    fn compute(&self, input: &Input) -> Result<Rc<TqSignal>> {
        let waves = waves_in(input, input.span)?;
        Error::require(3, waves.len(), "beats")?;
        let leads = &input.get(UsableLeads(self.leads))?.leads;
        let ecg = LeadSet::read(leads, input.span, Seconds(0.0), self.rate)?;
        TqSignal::extract(ecg, &tq::intervals(&waves)).map(Rc::new)
    }
}
