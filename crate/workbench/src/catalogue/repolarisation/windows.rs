//! The selection in windows, each with its stable beats and good leads.

use crate::catalogue::prelude::*;
use methods::lead_set::{LeadChoice, LeadSet, SETTLING};
use methods::repolarisation::preparation::{RATE, prepare, qrs_correlation};
use methods::repolarisation::stable::{self, Stable};
use methods::waves::Lead;
use numerics::{Span, stats};

pub const FEWEST_LEADS: usize = 3;

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    MostBeats,
    NarrowestBand,
}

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

pub struct Window {
    pub span: Span,
    pub stable: Stable,
    /// The time of each stable beat, and the interval before it.
    pub times_s: Vec<f64>,
    pub rr_ms: Vec<f64>,
    /// One per lead; NaN without stable beats.
    pub correlations: Vec<f64>,
    /// The positions of the good leads.
    pub good: Vec<usize>,
}

impl StableParams {
    pub fn spans(&self, input: &Input) -> Vec<Span> {
        let count = (input.span.duration().0 / self.window).round().max(1.0);
        let edge = |index: usize| input.span.start.0 + input.span.duration().0 * index as f64 / count;
        (0..count as usize).map(|index| Span::new(edge(index), edge(index + 1))).collect()
    }

    /// A window, and its leads as filtered.
    pub fn read(&self, input: &Input, leads: &[Lead], span: Span) -> Result<(Window, LeadSet)> {
        let beats = input.over(span).beats()?;
        let stable = match self.rule {
            Rule::MostBeats => stable::most_beats(&beats, [self.last_tolerance, self.earlier_tolerance]),
            Rule::NarrowestBand => stable::narrowest_band(&beats, self.fewest_beats),
        };
        let times_s: Vec<f64> = stable.beats.iter().map(|&beat| beats.times_s[beat]).collect();
        let rr_ms = stable.beats.iter().map(|&beat| 1e3 * (beats.times_s[beat] - beats.times_s[beat - 1])).collect();
        let mut ecg = LeadSet::read(leads, span, SETTLING, RATE)?;
        prepare(&mut ecg);
        let correlations: Vec<f64> = (0..leads.len()).map(|lead| qrs_correlation(&ecg, lead, &times_s)).collect();
        let good = (0..leads.len()).filter(|&lead| correlations[lead] > self.least_correlation).collect();
        (input.progress)((span.end - input.span.start).0 / input.span.duration().0);
        Ok((Window { span, stable, times_s, rr_ms, correlations, good }, ecg))
    }
}

/// NaN if none is finite.
pub fn mean_of_known(values: impl IntoIterator<Item = f64>) -> f64 {
    stats::mean(&values.into_iter().filter(|value| value.is_finite()).collect::<Vec<_>>())
}
