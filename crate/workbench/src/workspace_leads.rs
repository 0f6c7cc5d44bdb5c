//! The leads that a multilead method can rely on.

use crate::Input;
use methods::beats::Reason;
use methods::lead_set::{LeadChoice, LeadSet};
use methods::leads::{STANDARD_LEADS, standard_name};
use methods::resting::{Mismatch, limb_lead_mismatch};
use methods::waves::Lead;
use methods::{Error, Result};
use numerics::{Hertz, Seconds, Span, stats};
use recording::Channel;

/// A lead is dropped if it is unusable for over this share of the span, beyond what the best lead loses.
const MOST_LOST: f64 = 0.1;
/// With this many standard leads, a recording is taken for a 12-lead ECG.
const STANDARD_SET: usize = 7;
/// A lead is dropped too if its noise, in the middle of the span, is over this multiple of the median lead's.
const MOST_NOISE_RATIO: f64 = 5.0;
const HARMLESS_NOISE_MV: f64 = 0.025;
const PROBE_S: f64 = 6.0;

impl Input<'_> {
    /// The leads, with a number after each name that has come before.
    pub(crate) fn distinct_leads(&self) -> Result<Vec<Channel>> {
        let leads = self.leads()?;
        let named = |(index, lead): (usize, &Channel)| {
            let mut lead = lead.clone();
            if leads[..index].iter().any(|earlier| earlier.name == lead.name) {
                lead.name = format!("{} #{}", lead.name, index + 1);
            }
            lead
        };
        Ok(leads.iter().enumerate().map(named).collect())
    }

    /// The chosen leads that are usable in the span, and a note for each that is missing or dropped, and for
    /// gains that disagree.
    pub(crate) fn sound_leads(&self, choice: LeadChoice) -> Result<(Vec<Lead>, Vec<String>)> {
        let mut leads = self.judged_leads()?;
        leads.iter_mut().zip(self.distinct_leads()?).for_each(|(lead, named)| lead.channel = named);
        let losses = (0..leads.len()).map(|lead| self.loss(lead, &leads[lead])).collect::<Result<Vec<_>>>()?;
        let least_s = losses.iter().map(|loss| loss.0).fold(f64::INFINITY, f64::min);
        if least_s >= self.span.duration().0 {
            return Err(Error::Unsuitable("No lead is usable in this selection; choose another span.".into()));
        }
        let recorded: Vec<&str> = leads.iter().filter_map(|lead| standard_name(&lead.channel.name)).collect();
        let is_standard_set = recorded.len() >= STANDARD_SET;
        let independent = STANDARD_LEADS[..2].iter().chain(&STANDARD_LEADS[6..]);
        let missing = independent.filter(|name| is_standard_set && !recorded.contains(name));
        let mut notes: Vec<String> = missing.map(|name| format!("Lead {name} was not recorded.")).collect();
        let mut losses = losses.into_iter();
        leads.retain(|lead| {
            let dropped = losses.next().filter(|loss| loss.0 > least_s + MOST_LOST * self.span.duration().0);
            notes.extend(dropped.map(|(_, fault)| format!("Lead {} is {fault} and was left out.", lead.channel.name)));
            dropped.is_none()
        });
        let rough = self.remembered("rough leads", || self.rough_leads(&leads))?;
        let mut rough = rough.iter().copied();
        leads.retain(|lead| {
            let is_rough = rough.next() == Some(true);
            notes.extend(is_rough.then(|| format!("Lead {} is noisy and was left out.", lead.channel.name)));
            !is_rough
        });
        notes.extend(self.gain_warning()?);
        let kept = choice.among(&leads.iter().map(|lead| &*lead.channel.name).collect::<Vec<_>>(), is_standard_set);
        let chosen = leads.into_iter().enumerate().filter(|(index, _)| kept.contains(index));
        Ok((chosen.map(|(_, lead)| lead).collect(), notes))
    }

    /// Judged on the beats of the median beat's span.
    pub(crate) fn limb_lead_mismatch(&self) -> Result<Option<Mismatch>> {
        let span = self.median_beat_span();
        limb_lead_mismatch(self.judged_leads()?, &self.over(span).beats()?.times_s, span)
    }

    pub(crate) fn gain_warning(&self) -> Result<Option<String>> {
        Ok(self.limb_lead_mismatch()?.and_then(|mismatch| mismatch.warning()))
    }

    /// Which leads have noise that leaves their beats clear, but would drown small waves.
    fn rough_leads(&self, leads: &[Lead]) -> Result<Vec<bool>> {
        let middle_s = (self.span.start.0 + self.span.end.0) / 2.0;
        let probe = Span::new(middle_s - PROBE_S / 2.0, middle_s + PROBE_S / 2.0).intersection(self.span);
        let set = LeadSet::read(leads, probe.unwrap_or(self.span), Seconds(0.0), Hertz(250.0))?;
        let noises = set.noises();
        let usual = stats::median(&noises.iter().copied().filter(|noise| noise.is_finite()).collect::<Vec<_>>());
        // Without a unit, the usual lead's range stands for a millivolt.
        let ranges = set.rows.iter().filter_map(|row| stats::extent(row.iter().copied())).map(|(low, high)| high - low);
        let millivolt = if set.is_calibrated { 1.0 } else { stats::median(&ranges.collect::<Vec<_>>()) };
        let most = (MOST_NOISE_RATIO * usual).max(HARMLESS_NOISE_MV * millivolt);
        Ok(noises.iter().map(|&noise| noise > most).collect())
    }

    /// For how many seconds of the span a lead is of no use, and mostly why.
    fn loss(&self, index: usize, lead: &Lead) -> Result<(f64, &'static str)> {
        let Some(report) = self.automatic()?.leads.get(index) else {
            // A recording that brings its own beats has not been searched for faults.
            let (first, count) = lead.channel.locate(self.median_beat_span());
            let is_flat =
                stats::extent(lead.channel.read(first, count as usize)?).is_none_or(|(low, high)| low == high);
            return Ok((if is_flat { self.span.duration().0 } else { 0.0 }, "flat"));
        };
        let faults = [
            (Reason::Noisy, "noisy"),
            (Reason::Clipped, "clipped"),
            (Reason::Flat, "flat"),
            (Reason::Missing, "missing"),
        ];
        let lost = faults.map(|(reason, name)| {
            let own = report.unusable.iter().filter(|fault| fault.reason == reason);
            (own.filter_map(|fault| fault.span.intersection(self.span)).map(|part: Span| part.duration().0).sum(), name)
        });
        let worst =
            lost.into_iter().fold((0.0, ""), |worst, next: (f64, _)| if next.0 > worst.0 { next } else { worst });
        Ok((lost.iter().map(|own| own.0).sum(), worst.1))
    }
}
