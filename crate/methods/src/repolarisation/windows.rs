//! The stable beats and good leads of a window of some minutes (sections 4.3.2 and 4.3.3).

use super::preparation::qrs_correlation;
use super::stable::{self, Stable};
use crate::lead_set::LeadSet;
use crate::{Error, Result};
use numerics::{Span, stats};
use recording::Beats;

pub const FEWEST_LEADS: usize = 3;

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    MostBeats,
    NarrowestBand,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Criteria {
    pub rule: Rule,
    /// For a beat's last interval and the one before it.
    pub tolerances_ms: [f64; 2],
    pub fewest_beats: usize,
    pub least_correlation: f64,
}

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

impl Window {
    /// From the beats in `span` and the [prepared leads](super::preparation::prepared_leads) around it.
    pub fn of(span: Span, beats: &Beats, ecg: &LeadSet, criteria: &Criteria) -> Self {
        let stable = match criteria.rule {
            Rule::MostBeats => stable::most_beats(beats, criteria.tolerances_ms),
            Rule::NarrowestBand => stable::narrowest_band(beats, criteria.fewest_beats),
        };
        let times_s: Vec<f64> = stable.beats.iter().map(|&beat| beats.times_s[beat]).collect();
        let rr_ms = stable.beats.iter().map(|&beat| 1e3 * (beats.times_s[beat] - beats.times_s[beat - 1])).collect();
        let correlations: Vec<f64> = (0..ecg.rows.len()).map(|lead| qrs_correlation(ecg, lead, &times_s)).collect();
        let good = (0..ecg.rows.len()).filter(|&lead| correlations[lead] > criteria.least_correlation).collect();
        Self { span, stable, times_s, rr_ms, correlations, good }
    }

    /// Passes if there are enough stable beats and good leads for a V-index.
    pub fn require_enough(&self, fewest_beats: usize) -> Result<()> {
        Error::require(fewest_beats, self.times_s.len(), "stable beats in a window")?;
        Error::require(FEWEST_LEADS, self.good.len(), "leads with steady QRS complexes")
    }
}

/// Means over the windows that have a value; NaN where none has.
pub struct Summary {
    pub reference_ms: f64,
    /// One per lead.
    pub correlations: Vec<f64>,
    pub good_leads: usize,
    /// How many windows have enough for a V-index.
    pub usable_windows: usize,
}

impl Summary {
    pub fn of(windows: &[&Window], leads: usize, criteria: &Criteria) -> Self {
        let correlation = |lead: usize| mean_of_known(windows.iter().map(|window| window.correlations[lead]));
        let correlations: Vec<f64> = (0..leads).map(correlation).collect();
        Self {
            reference_ms: mean_of_known(windows.iter().map(|window| window.stable.reference_ms)),
            good_leads: correlations.iter().filter(|&&correlation| correlation > criteria.least_correlation).count(),
            usable_windows: windows
                .iter()
                .filter(|window| window.require_enough(criteria.fewest_beats).is_ok())
                .count(),
            correlations,
        }
    }
}

/// NaN if none is finite.
pub(super) fn mean_of_known(values: impl IntoIterator<Item = f64>) -> f64 {
    stats::mean(&values.into_iter().filter(|value| value.is_finite()).collect::<Vec<_>>())
}
