//! The span, the leads and the figures that the methods on the atrial signal share.

use super::episodes::RhythmParams;
use crate::catalogue::prelude::*;
use crate::numbers::elapsed;
use methods::atrial::cancellation::cancel;
use methods::atrial::tq::TqSignal;
use methods::lead_set::{LeadChoice, LeadSet};
use methods::waves::Lead;
use methods::{Error, leads};
use numerics::{Hertz, Seconds, Span};
use std::rc::Rc;

/// A shorter episode holds too few waves to be measured by itself.
const SHORTEST_EPISODE_S: f64 = 8.0;
/// A selection up to this long is measured whole.
const STRIP_S: f64 = 120.0;
/// From this burden up, a selection of some minutes is measured whole too.
const THROUGHOUT: f64 = 0.9;
pub const NO_PROGNOSIS: &str =
    "As a predictor of the outcome of ablation, this index did not hold up in the thesis's larger cohort.";

parameters! { SourceParams in "atrial-signal" {
    /// Independent means I, II and V1 to V6, where the recording has them.
    "Leads" leads: LeadChoice = LeadChoice::Independent;
    /// Whether to keep to the episodes of fibrillation in a selection of over two minutes.
    "Episodes only" episodes_only: bool = true;
}}

parameters! { TqParams in "atrial-signal" {
    ..source: SourceParams;
    /// How much of the selection, or of its longest episode, is used.
    "Length" length: f64 = 120.0, in 5.0..=300.0, "s";
    /// The leads are resampled to this, so that recordings compare. The thesis has 1000 Hz.
    "Working rate" working_rate: f64 = 250.0, in 100.0..=1000.0, "Hz";
}}

parameters! { LeadParams {
    ..tq: TqParams;
    /// If left open it is V1, or else lead II, or else the first.
    "Lead" lead: Option<String> = None;
}}

outputs! { TQ_OUTPUTS {
    TQ_DURATION: "tq_duration", "TQ time used", "s", decimals(1);
    LEADS: "leads", "Leads used", "", decimals(0);
}}

impl SourceParams {
    /// The ordered spans to measure, of which there is at least one.
    pub fn spans(&self, input: &Input, findings: &mut Findings) -> Result<Vec<Span>> {
        if !self.episodes_only {
            return Ok(vec![input.span]);
        }
        let episodes = input.get(shared::<RhythmParams>(input).request())?;
        let duration_s = input.span.duration().0;
        let is_throughout = episodes.burden() >= THROUGHOUT;
        if is_throughout && duration_s <= READ_WHOLE_S {
            return Ok(vec![input.span]);
        }
        if duration_s <= STRIP_S && !episodes.spans.is_empty() {
            findings.note(format!(
                "Only {:.0} % of this selection was judged to be in fibrillation; select an episode to measure it alone.",
                100.0 * episodes.burden()
            ));
            return Ok(vec![input.span]);
        }
        let long: Vec<Span> =
            episodes.spans.iter().copied().filter(|span| span.duration().0 >= SHORTEST_EPISODE_S).collect();
        if long.is_empty() {
            findings.note(format!(
                "No episode of fibrillation of {SHORTEST_EPISODE_S} s or more was found, so this may describe P waves, \
                 flutter or noise."
            ));
            return Ok(vec![input.span]);
        }
        Ok(long)
    }

    /// The start of the longest of [`Self::spans`].
    pub fn span(&self, input: &Input, length_s: f64, findings: &mut Findings) -> Result<Span> {
        let spans = self.spans(input, findings)?.into_iter();
        let longest = spans.max_by(|a, b| a.duration().0.total_cmp(&b.duration().0)).unwrap_or(input.span);
        let span = Span::new(longest.start.0, longest.end.0.min(longest.start.0 + length_s));
        if span != input.span {
            findings.note(format!("Measured from {} to {}.", elapsed(span.start.0, 0), elapsed(span.end.0, 0)));
        }
        Ok(span)
    }

    pub fn leads(&self, input: &Input, span: Span, findings: &mut Findings) -> Result<Vec<Lead>> {
        let selection = input.over(span).get(UsableLeads(self.leads))?;
        findings.notes.extend(selection.notes.clone());
        Ok(selection.leads.clone())
    }
}

impl TqParams {
    /// The joined TQ intervals, and findings that say what they hold.
    pub fn signal(&self, input: &Input) -> Result<(Rc<TqSignal>, Findings)> {
        let mut findings = Findings::default();
        let span = self.source.span(input, self.length, &mut findings)?;
        self.source.leads(input, span, &mut findings)?;
        let signal = input.over(span).get(JoinedTq { leads: self.source.leads, rate: Hertz(self.working_rate) })?;
        findings.add(TQ_DURATION, signal.duration().0);
        findings.add(LEADS, signal.leads.rows.len());
        Ok((signal, findings))
    }
}

impl LeadParams {
    /// As [`TqParams::signal`], with the position of the lead.
    pub fn signal(&self, input: &Input) -> Result<(Rc<TqSignal>, usize, Findings)> {
        let (signal, mut findings) = self.tq.signal(input)?;
        let lead = position(input, &signal.leads.names, self.lead.as_deref())?;
        let name = &signal.leads.names[lead];
        let is_substitute = self.lead.is_none() && leads::standard_name(name).is_some_and(|standard| standard != "V1");
        findings.note(format!("The lead is {name}{}.", if is_substitute { ", for want of a usable V1" } else { "" }));
        Ok((signal, lead, findings))
    }
}

/// Where the lead asked for is among those in use. Without a name it is V1, lead II or the first.
pub fn position(input: &Input, used: &[String], name: Option<&str>) -> Result<usize> {
    let standard = |wanted| used.iter().position(|lead| leads::standard_name(lead) == Some(wanted));
    let Some(name) = name else { return Ok(standard("V1").or(standard("II")).unwrap_or(0)) };
    let recorded = distinct_leads(input)?;
    let name = &recorded[leads::position(&recorded, name)?].name;
    used.iter().position(|lead| lead == name).ok_or_else(|| {
        let is_usable = |all: Rc<LeadSelection>| all.leads.iter().any(|lead| lead.channel.name == *name);
        Error::Unsuitable(match (input.get(UsableLeads(LeadChoice::All)).is_ok_and(is_usable), used.join(", ")) {
            (true, used) => {
                format!("Lead {name} is not among those in use; choose one of {used}, or set the leads to all.")
            }
            (false, used) => format!("Lead {name} is flat, noisy or missing here; choose one of {used}."),
        })
    })
}

/// The leads around `span` with their QRST complexes cancelled.
pub fn cancelled(input: &Input, ecg: LeadSet) -> Result<LeadSet> {
    let detection = input.get(BeatsInUse)?;
    let span = Span::new(ecg.start_s - 0.5, ecg.time_s(ecg.samples()) + 0.1);
    let clusters = &detection.clusters[span.positions_in(&detection.beats.times_s)];
    cancel(ecg, &detection.beats.within(span), clusters)
}

/// How much of the joined signal a figure shows.
const SHOWN: Seconds = Seconds(5.0);

/// The start of a row of `signal` that begins at sample `first`.
pub fn shown<'a>(signal: &'a TqSignal, row: &'a [f64], first: usize) -> impl Iterator<Item = (f64, f64)> + 'a {
    (first..signal.leads.rate.count(SHOWN)).map(|index| signal.leads.time_s(index)).zip(row.iter().copied())
}

/// The start of one lead, with its junctions.
pub fn joined_panel(signal: &TqSignal, lead: usize) -> Panel {
    let junctions = signal.pieces.iter().skip(1).map(|piece| signal.leads.time_s(piece.start));
    Panel::new(Axis::linear("Joined TQ time", "s"), Axis::linear(&signal.leads.names[lead], signal.leads.unit()))
        .with(Layer::vertical_rules("Junction", Colour::Grey, junctions.take_while(|&time_s| time_s < SHOWN.0)))
        .with(Layer::line("", Colour::Ink, shown(signal, &signal.leads.rows[lead], 0)))
}

/// Values against the positions of categories.
pub fn in_order(values: &[f64]) -> impl Iterator<Item = (f64, f64)> + '_ {
    (0..).map(f64::from).zip(values.iter().copied())
}

/// A panel with a place for each lead.
pub fn by_lead(signal: &TqSignal, label: &str, unit: &str) -> Panel {
    Panel::new(Axis::categories("Lead", &signal.leads.names), Axis::linear(label, unit))
}

/// A table that starts with the leads' names.
pub fn lead_table<'a>(findings: &'a mut Findings, signal: &TqSignal) -> &'a mut crate::Table {
    findings.table("leads").text("lead", &signal.leads.names)
}

/// A column's name with the unit of amplitudes.
pub fn in_unit(signal: &TqSignal, name: &str) -> String {
    format!("{name}_{}", signal.leads.unit().to_lowercase())
}
