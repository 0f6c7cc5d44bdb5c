//! The selection in windows, each with its stable beats and good leads.

use crate::catalogue::prelude::*;
use methods::lead_set::{LeadChoice, equal_parts};
use methods::repolarisation::windows::{Criteria, Rule, Window};
use numerics::{Seconds, Span};
use std::rc::Rc;

parameters! { StableParams in "stable" {
    /// Independent means I, II and V1 to V6, where the recording has them.
    "Leads" leads: LeadChoice = LeadChoice::Independent;
    /// The selection is cut into equal windows of about this length, each with its own reference interval.
    "Window" window: f64 = 600.0, in 30.0..=1800.0, "s";
    /// Keeps the most beats that the tolerances allow, or just the fewest beats nearest to the mean interval.
    "Rule" rule: Rule = Rule::MostBeats;
    /// How far a beat's last interval may lie from the reference.
    "Last interval" last_tolerance: f64 = 25.0, in 1.0..=200.0, "ms";
    /// How far the interval before that may lie from the reference.
    "Earlier interval" earlier_tolerance: f64 = 50.0, in 1.0..=400.0, "ms";
    /// A window with fewer stable beats gives no V-index.
    "Fewest beats" fewest_beats: usize = 64, in 10..=1000;
    /// A lead is good if its QRS complexes correlate with their mean by more than this, on average.
    "Least QRS correlation" least_correlation: f64 = 0.9, in 0.0..=0.999;
}}

impl StableParams {
    pub fn criteria(&self) -> Criteria {
        Criteria {
            rule: self.rule,
            tolerances_ms: [self.last_tolerance, self.earlier_tolerance],
            fewest_beats: self.fewest_beats,
            least_correlation: self.least_correlation,
        }
    }

    pub fn spans(&self, input: &Input) -> Vec<Span> {
        equal_parts(input.span, Seconds(self.window))
    }

    /// Reports progress up to the window's end.
    pub fn stable_beats(&self, input: &Input, window: Span) -> Result<Rc<Window>> {
        let stable = input.get(StableBeats { leads: self.leads, window, criteria: self.criteria() })?;
        (input.progress)((window.end - input.span.start).0 / input.span.duration().0);
        Ok(stable)
    }
}
