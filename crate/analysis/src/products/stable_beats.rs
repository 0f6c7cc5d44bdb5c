//! The beats and leads on which repolarisation is measured.

use super::UsableLeads;
use crate::{Input, Product};
use methods::Result;
use methods::lead_set::{LeadChoice, LeadSet};
use methods::repolarisation::preparation::prepared_leads;
use methods::repolarisation::windows::{Criteria, Window};
use numerics::Span;
use std::rc::Rc;

/// One window of the span's usable leads, filtered for the measurement of T waves.
#[derive(Clone, PartialEq)]
pub struct PreparedLeads {
    pub leads: LeadChoice,
    pub window: Span,
}

impl Product for PreparedLeads {
    type Output = LeadSet;
    /// A window takes about 10 MB.
    const KEPT: usize = 1;

    fn compute(&self, input: &Input) -> Result<Rc<LeadSet>> {
        prepared_leads(&input.get(UsableLeads(self.leads))?.leads, self.window).map(Rc::new)
    }
}

/// The stable beats and good leads in one window of the span.
#[derive(Clone, PartialEq)]
pub struct StableBeats {
    pub leads: LeadChoice,
    pub window: Span,
    pub criteria: Criteria,
}

impl Product for StableBeats {
    type Output = Window;
    /// Over three days of ten-minute windows.
    const KEPT: usize = 512;

    fn compute(&self, input: &Input) -> Result<Rc<Window>> {
        let beats = input.over(self.window).beats()?;
        let ecg = input.get(PreparedLeads { leads: self.leads, window: self.window })?;
        Ok(Window::of(self.window, &beats, &ecg, &self.criteria).into())
    }
}
