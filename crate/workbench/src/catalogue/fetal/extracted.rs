//! The foetal lead that the denoisers and the metrics start from.

use super::show;
use crate::catalogue::prelude::*;
use methods::fetal::{self, Stretch, deshape};
use methods::{Error, leads};
use numerics::{Hertz, Seconds, Span};
use recording::Channel;

parameters! { SourceParams {
    /// Auto takes the lead with the clearest foetal beats.
    "Lead" lead: Option<String> = None;
    /// Turn it off if the lead is a foetal ECG already.
    "Cancel the mother" cancel: bool = true;
}}

/// One lead without the mother.
pub struct Extracted {
    pub lead: Channel,
    pub stretch: Stretch,
    /// Positions of the foetal beats.
    pub beats: Vec<f64>,
}

/// The start of the span, with a note if that is not all of it.
pub fn opening(input: &Input, longest: Seconds, findings: &mut Findings) -> Span {
    let span = Span::new(input.span.start.0, input.span.end.0.min((input.span.start + longest).0));
    if span != input.span {
        findings.note(format!("From the first {} s of the span; select another span to see more.", longest.0));
    }
    span
}

pub fn require_beats(count: usize) -> Result<()> {
    if count < 8 {
        return Err(Error::Unsuitable(format!(
            "Needs 8 foetal beats, and {count} were found. If the lead is a foetal ECG already, set cancel to false."
        )));
    }
    Ok(())
}

impl SourceParams {
    pub fn extracted(&self, input: &Input, span: Span) -> Result<Extracted> {
        let mut leads = show::abdominal_leads(input)?;
        let excluded = input.excluded();
        let hearts = self.cancel.then(|| input.get(BothHearts)).transpose()?;
        let maternal_s = hearts.as_ref().map_or(&[][..], |hearts| &hearts.maternal_s);
        let knows_beats = self.cancel || input.has_own_beats();
        let fetal_s = knows_beats.then(|| input.beats()).transpose()?.map(|beats| beats.times_s);
        let known_s = fetal_s.as_deref().unwrap_or_default();
        let position = match &self.lead {
            Some(name) => leads::position(&leads, name)?,
            None if known_s.is_empty() || leads.len() == 1 => 0,
            None => show::clearest_lead(&fetal::separate(&leads, span, &excluded, maternal_s, known_s)?, known_s),
        };
        let lead = leads.swap_remove(position);
        let rate = Hertz(lead.rate.0.clamp(250.0, 2048.0));
        let stretch = fetal::fetal_lead(&lead, span, rate, &excluded, maternal_s, known_s)?;
        let beats = match fetal_s {
            Some(times_s) => stretch.positions_of(&times_s),
            None => deshape::peaks(&stretch.rows[0], rate, deshape::FETAL_HZ),
        };
        Ok(Extracted { lead, stretch, beats })
    }
}
