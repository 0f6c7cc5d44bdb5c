//! The leads that a multilead method can rely on.

use super::{AutomaticBeats, BeatsInUse, median_beat_span};
use crate::{Input, Product};
use methods::beats::Reason;
use methods::lead_set::{LeadChoice, LeadSet};
use methods::leads::{STANDARD_LEADS, standard_name};
use methods::resting::{Mismatch, limb_lead_mismatch};
use methods::waves::Lead;
use methods::{Error, Result};
use numerics::{Hertz, Seconds, Span, stats};
use recording::Channel;
use std::rc::Rc;

/// A lead is dropped if it is unusable for over this share of the span, beyond what the best lead loses.
const MOST_LOST: f64 = 0.1;
/// With this many standard leads, a recording is taken for a 12-lead ECG.
const STANDARD_SET: usize = 7;
/// A lead is dropped too if its noise, in the middle of the span, is over this multiple of the median lead's.
const MOST_NOISE_RATIO: f64 = 5.0;
const HARMLESS_NOISE_MV: f64 = 0.025;
const PROBE_S: f64 = 6.0;

/// The surface leads, with a number after each name that has come before.
pub fn distinct_leads(input: &Input) -> Result<Vec<Channel>> {
    let recorded = input.leads()?;
    let mut leads = recorded.clone();
    for (index, lead) in leads.iter_mut().enumerate() {
        if recorded[..index].iter().any(|earlier| earlier.name == lead.name) {
            lead.name = format!("{} #{}", lead.name, index + 1);
        }
    }
    Ok(leads)
}

/// The surface leads, each with the spans in which it is of no use.
pub(super) fn judged_leads(input: &Input) -> Result<Vec<Lead>> {
    let detection = input.get(BeatsInUse)?;
    let judged = |(index, channel): (usize, Channel)| {
        let faults = detection.leads.get(index).into_iter().flat_map(|report| &report.unusable);
        let holes = detection.beats.holes.iter().copied();
        Lead { channel, unusable: faults.map(|fault| fault.span).chain(holes).collect() }
    };
    Ok(input.leads()?.into_iter().enumerate().map(judged).collect())
}

/// How badly the limb leads miss their equations, judged on the beats of the median beat's span.
#[derive(Clone, PartialEq)]
pub struct LimbLeadMismatch;

impl Product for LimbLeadMismatch {
    type Output = Option<Mismatch>;

    fn compute(&self, input: &Input) -> Result<Rc<Option<Mismatch>>> {
        let span = median_beat_span(input.span);
        limb_lead_mismatch(judged_leads(input)?, &input.over(span).beats()?.times_s, span).map(Rc::new)
    }
}

pub struct LeadSelection {
    pub leads: Vec<Lead>,
    /// One for each lead that is missing or dropped, and one for gains that disagree.
    pub notes: Vec<String>,
}

/// The chosen leads that are usable in the span.
#[derive(Clone, PartialEq)]
pub struct UsableLeads(pub LeadChoice);

impl Product for UsableLeads {
    type Output = LeadSelection;

    fn compute(&self, input: &Input) -> Result<Rc<LeadSelection>> {
        let mut leads = judged_leads(input)?;
        for (lead, renamed) in leads.iter_mut().zip(distinct_leads(input)?) {
            lead.channel = renamed;
        }
        let recorded: Vec<&str> = leads.iter().filter_map(|lead| standard_name(&lead.channel.name)).collect();
        let is_standard_set = recorded.len() >= STANDARD_SET;
        let independent = STANDARD_LEADS[..2].iter().chain(&STANDARD_LEADS[6..]);
        let missing = independent.filter(|name| is_standard_set && !recorded.contains(name));
        let notes = missing.map(|name| format!("Lead {name} was not recorded.")).collect();

        let mut selection = LeadSelection { leads, notes };
        selection.leave_out(lasting_faults(input, &selection.leads)?);
        selection.leave_out(noise_faults(input, &selection.leads)?);
        selection.notes.extend(input.get(LimbLeadMismatch)?.iter().filter_map(Mismatch::warning));

        let names: Vec<&str> = selection.leads.iter().map(|lead| lead.channel.name.as_str()).collect();
        let chosen = self.0.among(&names, is_standard_set);
        let mut is_chosen = (0..).map(|position| chosen.contains(&position));
        selection.leads.retain(|_| is_chosen.next() == Some(true));
        Ok(selection.into())
    }
}

/// For each lead, why it is to be left out, if it is.
type Faults = Vec<Option<&'static str>>;

impl LeadSelection {
    fn leave_out(&mut self, faults: Faults) {
        for (lead, fault) in std::mem::take(&mut self.leads).into_iter().zip(faults) {
            match fault {
                Some(fault) => self.notes.push(format!("Lead {} is {fault} and was left out.", lead.channel.name)),
                None => self.leads.push(lead),
            }
        }
    }
}

fn lasting_faults(input: &Input, leads: &[Lead]) -> Result<Faults> {
    let losses = leads.iter().enumerate().map(|(index, lead)| loss(input, index, lead)).collect::<Result<Vec<_>>>()?;
    let least_s = losses.iter().map(|loss| loss.lost_s).fold(f64::INFINITY, f64::min);
    let duration_s = input.span.duration().0;
    if least_s >= duration_s {
        return Err(Error::Unsuitable("No lead is usable in this selection; choose another span.".into()));
    }
    Ok(losses.iter().map(|loss| (loss.lost_s > least_s + MOST_LOST * duration_s).then_some(loss.cause)).collect())
}

/// Noise that leaves a lead's beats clear, but would drown small waves.
fn noise_faults(input: &Input, leads: &[Lead]) -> Result<Faults> {
    let middle_s = (input.span.start.0 + input.span.end.0) / 2.0;
    let probe = Span::new(middle_s - PROBE_S / 2.0, middle_s + PROBE_S / 2.0).intersection(input.span);
    let set = LeadSet::read(leads, probe.unwrap_or(input.span), Seconds(0.0), Hertz(250.0))?;
    let noises = set.noises();
    let usual = stats::median(&noises.iter().copied().filter(|noise| noise.is_finite()).collect::<Vec<_>>());
    // Without a unit, the usual lead's range stands for a millivolt.
    let ranges = set.rows.iter().filter_map(|row| stats::extent(row.iter().copied())).map(|(low, high)| high - low);
    let millivolt = if set.is_calibrated { 1.0 } else { stats::median(&ranges.collect::<Vec<_>>()) };
    let most = (MOST_NOISE_RATIO * usual).max(HARMLESS_NOISE_MV * millivolt);
    Ok(noises.iter().map(|&noise| (noise > most).then_some("noisy")).collect())
}

/// For how long a lead is of no use in the span, and mostly why.
struct Loss {
    lost_s: f64,
    cause: &'static str,
}

fn loss(input: &Input, index: usize, lead: &Lead) -> Result<Loss> {
    let detection = input.get(AutomaticBeats)?;
    let Some(report) = detection.leads.get(index) else {
        // A recording that brings its own beats has not been searched for faults.
        let (first, count) = lead.channel.locate(median_beat_span(input.span));
        let is_flat = stats::extent(lead.channel.read(first, count as usize)?).is_none_or(|(low, high)| low == high);
        return Ok(Loss { lost_s: if is_flat { input.span.duration().0 } else { 0.0 }, cause: "flat" });
    };
    let causes =
        [(Reason::Noisy, "noisy"), (Reason::Clipped, "clipped"), (Reason::Flat, "flat"), (Reason::Missing, "missing")];
    let losses = causes.map(|(reason, cause)| {
        let faults = report.unusable.iter().filter(|fault| fault.reason == reason);
        let parts = faults.filter_map(|fault| fault.span.intersection(input.span));
        Loss { lost_s: parts.map(|part| part.duration().0).sum(), cause }
    });
    let worst = losses.iter().fold(&losses[0], |worst, next| if next.lost_s > worst.lost_s { next } else { worst });
    Ok(Loss { lost_s: losses.iter().map(|loss| loss.lost_s).sum(), cause: worst.cause })
}
