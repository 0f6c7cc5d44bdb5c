//! Electrograms without their ventricular far field.

use super::BeatsInUse;
use crate::{Input, Product, Sources};
use methods::egm::cancel::{self, Canceller};
use methods::egm::channels::{self, Site};
use methods::egm::{cleaned, far_field, prepare};
use methods::{Error, Result};
use numerics::{Hertz, Span};
use recording::{Channel, Kind, Recording};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// Far field is judged in a stretch that reaches this far to either side.
const PROBE_REACH_S: f64 = 4.0;
const FEWEST_BEATS_TO_JUDGE: usize = 10;

/// Whether and how a method cancels ventricular far field first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Cancel {
    #[default]
    Auto,
    Off,
    Tms,
    Mtms,
}

/// The recording as the viewer and exports see it: its own channels, and after them those that the work derives.
///
/// With cleaning, these are "NAME cleaned" for each intracardiac channel outside the ventricles. They follow the beats.
#[derive(Clone, PartialEq)]
pub struct WithDerivedChannels;

impl Product for WithDerivedChannels {
    type Output = Recording;
    const IS_WHOLE: bool = true;

    fn compute(&self, input: &Input) -> Result<Rc<Recording>> {
        let mut recording = input.recording().clone();
        if let Some(canceller) = input.work(Sources::CLEANING).cleaning {
            for channel in cleanable(input.recording()) {
                recording.channels.push(cancelled(input, channel, canceller)?);
            }
        }
        Ok(recording.into())
    }
}

fn may_hold_far_field(channel: &Channel) -> bool {
    channels::is_intracardiac(channel)
        && channels::site(channel) != Some(Site::Ventricle)
        && !channel.name.ends_with(cleaned::SUFFIX)
}

fn cleanable(recording: &Recording) -> impl Iterator<Item = &Channel> {
    // An exported file may hold cleaned channels already.
    let is_cleaned = |raw: &Channel| {
        recording.channels.iter().any(|other| other.name.strip_suffix(cleaned::SUFFIX) == Some(&raw.name))
    };
    let is_egm = recording.kind == Kind::Egm;
    recording.channels.iter().filter(move |channel| is_egm && may_hold_far_field(channel) && !is_cleaned(channel))
}

pub(crate) fn require_cleanable(input: &Input) -> Result<()> {
    if cleanable(input.recording()).next().is_none() {
        return Err(Error::Unsuitable(format!(
            "{} has no intracardiac channel outside the ventricles left to clean; check its kind and channels.",
            input.recording().name
        )));
    }
    // Edits may take beats away, and then a block stays as it is.
    if input.workspace.work().edits.is_empty() {
        Error::require(cancel::LEAST_BEATS, input.get(BeatsInUse)?.beats.len(), "beats to cancel far field")?;
    }
    input.get(WithDerivedChannels).map(drop)
}

fn cancelled(input: &Input, channel: &Channel, canceller: Canceller) -> Result<Channel> {
    cleaned::cleaned(channel, &input.get(BeatsInUse)?.beats.times_s, cancel::Settings::of(canceller))
}

fn exported_cleaning(input: &Input) -> Option<Canceller> {
    input.workspace.carried.as_ref()?.cleaning
}

/// The user's choice, here or before the recording was exported.
pub(crate) fn cleaning_of(input: &Input) -> Option<Canceller> {
    input.work(Sources::CLEANING).cleaning.or(exported_cleaning(input))
}

/// The intracardiac channels. Cleaned ones that were exported beside their sources count as derived, as they did then.
pub fn analysed_bipoles(input: &Input) -> Vec<Channel> {
    let all = channels::intracardiac(input.recording());
    let has_source = |channel: &Channel| {
        channel.name.strip_suffix(cleaned::SUFFIX).is_some_and(|name| all.iter().any(|source| source.name == name))
    };
    all.iter().filter(|channel| exported_cleaning(input).is_none() || !has_source(channel)).cloned().collect()
}

/// What cancels the far field in this channel, if anything does.
pub fn canceller_for(input: &Input, channel: &Channel, cancel: Cancel) -> Option<Canceller> {
    match cancel {
        Cancel::Off => None,
        Cancel::Tms => Some(Canceller::Tms),
        Cancel::Mtms => Some(Canceller::Mtms),
        Cancel::Auto if !may_hold_far_field(channel) => None,
        Cancel::Auto => cleaning_of(input).or_else(|| is_safe_to_cancel(input, channel).then_some(Canceller::Tms)),
    }
}

/// The channel as it is analysed.
pub fn without_far_field(input: &Input, channel: &Channel, cancel: Cancel) -> Result<Channel> {
    match canceller_for(input, channel, cancel) {
        Some(canceller) => cancelled(input, channel, canceller),
        None => Ok(channel.clone()),
    }
}

/// Judged in the middle of the recording.
fn is_safe_to_cancel(input: &Input, channel: &Channel) -> bool {
    if input.recording().kind != Kind::Egm {
        return false;
    }
    let Ok(detection) = input.get(BeatsInUse) else { return false };
    let qrs_s = &detection.beats.times_s;
    qrs_s.len() >= FEWEST_BEATS_TO_JUDGE
        && holds_around(channel, qrs_s, qrs_s[qrs_s.len() / 2], far_field::is_safe_to_cancel)
}

/// Whether cancelling takes the own waves of the recorded channel of this name, at the span's start, middle or end.
#[derive(Clone, PartialEq)]
pub struct ErasesWaves(pub String);

impl Product for ErasesWaves {
    type Output = bool;
    const KEPT: usize = 256;

    fn compute(&self, input: &Input) -> Result<Rc<bool>> {
        let qrs_s = &input.get(BeatsInUse)?.beats.times_s;
        let probes_s = [1.0, 3.0, 5.0].map(|sixths| input.span.start.0 + input.span.duration().0 * sixths / 6.0);
        let erases =
            |channel| probes_s.iter().any(|&time_s| holds_around(channel, qrs_s, time_s, far_field::erases_waves));
        Ok(input.recording().channels.iter().find(|channel| channel.name == self.0).is_some_and(erases).into())
    }
}

/// Applies `test` to the longest stretch without a gap around a time, with its QRS times.
fn holds_around(channel: &Channel, qrs_s: &[f64], middle_s: f64, test: fn(&[f64], Hertz, &[f64]) -> bool) -> bool {
    let rate = channel.rate;
    let (first, count) = channel.locate(Span::new((middle_s - PROBE_REACH_S).max(0.0), middle_s + PROBE_REACH_S));
    let samples = prepare::require_rate(rate).ok().and_then(|()| channel.read(first, count as usize).ok());
    let mut next_s = rate.time_of(first).0;
    let runs = samples.iter().flat_map(|all| all.split(|value| !value.is_finite())).map(|run| {
        let start_s = next_s;
        next_s += (run.len() + 1) as f64 / rate.0;
        (start_s, run)
    });
    runs.max_by_key(|(_, run)| run.len()).is_some_and(|(start_s, run)| {
        let inside = &qrs_s[Span::new(start_s, start_s + run.len() as f64 / rate.0).positions_in(qrs_s)];
        test(run, rate, &inside.iter().map(|time_s| time_s - start_s).collect::<Vec<_>>())
    })
}
