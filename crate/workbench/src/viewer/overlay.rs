//! What the viewer draws over electrograms and cardiotocograms, by the shared settings that the cards follow too.

use crate::catalogue::{EventParams, TocoParams};
use crate::shared::{activation_rule, shared};
use crate::{Input, Numbers};
use analysis::products::{self, CtgAnalysis, CtgTrace, UterineContractions, WithDerivedChannels};
use methods::Result;
use methods::ctg::{Contraction, Event, RATE, SECONDLY};
use numerics::Span;
use recording::Kind;
use serde::Serialize;

#[derive(Serialize, schemars::JsonSchema)]
pub struct Activations {
    /// A position in the recording's channels.
    channel: usize,
    times_s: Vec<f64>,
}

#[derive(Serialize, schemars::JsonSchema)]
pub struct Overlay {
    activations: Vec<Activations>,
    /// Absent too if the trace cannot be analysed, for which its cards give the reason.
    ctg: Option<CtgOverlay>,
}

/// What the viewer draws over a cardiotocogram. Channels are positions in the recording's.
#[derive(Debug, Serialize, schemars::JsonSchema)]
pub struct CtgOverlay {
    /// Each foetus with enough signal.
    pub hearts: Vec<HeartOverlay>,
    pub toco_channel: Option<usize>,
    /// Empty without uterine activity.
    pub contractions: Vec<Contraction>,
    /// Where the uterine activity is lost, flat or left out.
    pub toco_losses: Vec<Span>,
}

#[derive(Debug, Serialize, schemars::JsonSchema)]
pub struct HeartOverlay {
    /// Those that follow this heart.
    pub channels: Vec<usize>,
    /// The time of the first baseline value.
    pub start_s: f64,
    pub step_s: f64,
    /// NaN where the signal is lost for long.
    #[schemars(with = "Vec<f64>")]
    pub baseline_bpm: Numbers,
    pub events: Vec<Event>,
    /// Where the heart rate is lost, rejected or left out.
    pub losses: Vec<Span>,
}

/// A channel in which activations cannot be sought is left out, and costs no other.
pub fn overlay(input: &Input, channels: &[usize]) -> Overlay {
    let activations = channels.iter().filter_map(|&position| {
        let channel = input.get(WithDerivedChannels).ok()?.channels.get(position)?.clone();
        Some(Activations { channel: position, times_s: activations(input, channel).ok()? })
    });
    let ctg = (input.recording().kind == Kind::Ctg).then(|| ctg_overlay(input).ok()).flatten();
    Overlay { activations: activations.collect(), ctg }
}

/// The activation times of a channel in the span.
pub fn activations(input: &Input, channel: recording::Channel) -> Result<Vec<f64>> {
    let rule = activation_rule(input);
    Ok(input.get(products::Activations { channel, rule })?.times_s.clone())
}

/// The baselines, events and contractions of the span.
pub fn ctg_overlay(input: &Input) -> Result<CtgOverlay> {
    let trace = input.get(CtgTrace { channel: None })?;
    let mut hearts = vec![heart_overlay(input, None)?];
    hearts.extend(trace.other_twins().filter_map(|twin| heart_overlay(input, Some(twin.into())).ok()));
    let contractions = input.get(UterineContractions(shared::<TocoParams>(input).criteria));
    Ok(CtgOverlay {
        hearts,
        toco_channel: trace.toco_channel.as_ref().and_then(|name| channel_position(input, name)),
        contractions: contractions.map(|contractions| contractions.list.clone()).unwrap_or_default(),
        toco_losses: trace.gaps(&trace.toco, RATE),
    })
}

fn heart_overlay(input: &Input, channel: Option<String>) -> Result<HeartOverlay> {
    let request = CtgTrace { channel };
    let trace = input.get(request.clone())?;
    let analysis = input.get(CtgAnalysis(request, shared::<EventParams>(input).rule))?;
    Ok(HeartOverlay {
        channels: trace.sensors.iter().filter_map(|name| channel_position(input, name)).collect(),
        start_s: trace.start_s + 0.5 / SECONDLY.0,
        step_s: 1.0 / SECONDLY.0,
        baseline_bpm: Numbers(analysis.supported_baseline(&trace, trace.span())),
        events: analysis.events.clone(),
        losses: trace.gaps(&analysis.bpm, RATE),
    })
}

fn channel_position(input: &Input, name: &str) -> Option<usize> {
    input.recording().channels.iter().position(|channel| channel.name == name)
}
