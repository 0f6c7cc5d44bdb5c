//! What the page's viewer draws: any span of a recording, reduced to the width of a screen.

mod envelope;
mod marks;
mod overlay;
pub mod queries;

pub use overlay::{CtgOverlay, Overlay, activations, ctg_overlay, overlay};

use crate::Workspace;
use analysis::products::{BeatsInUse, FetalChannel, WithDerivedChannels};
use envelope::Envelopes;
use marks::{BeatMarks, Shade};
use methods::beats::Detection;
use methods::ecg_filter::{self, FilterSettings};
use methods::{Result, egm};
use numerics::{SampleIndex, Span, stats};
use recording::{Annotation, Channel, Kind, Recording};
use serde::{Deserialize, Serialize};
use std::collections::hash_map::{Entry, HashMap};
use std::rc::Rc;

const MOST_COLUMNS: usize = 16_384;
const MOST_ANNOTATIONS: usize = 200;

#[derive(Clone, Debug, Deserialize, schemars::JsonSchema)]
#[schemars(extend("required" = ["start_s", "end_s", "columns", "channels"]))]
pub struct ViewRequest {
    #[serde(flatten)]
    pub span: Span,
    /// The width in device pixels.
    pub columns: usize,
    /// Positions in the recording's channels.
    pub channels: Vec<usize>,
    /// Whether to take out baseline wander, mains and muscle noise.
    #[serde(default)]
    pub filtered: bool,
    /// Whether to take the mother's ECG out of abdominal leads.
    #[serde(default)]
    pub without_mother: bool,
}

#[derive(Debug, Default, Serialize, schemars::JsonSchema)]
pub struct View {
    pub traces: Vec<Trace>,
    /// The interval before each beat, in ms.
    pub intervals: Option<Trace>,
    pub beats: BeatMarks,
    pub shades: Vec<Shade>,
    pub annotations: Vec<Annotation>,
    /// False if asking again will fill in more.
    pub complete: bool,
}

/// Evenly spaced samples, or the lowest and highest of evenly spaced groups. NaN is a gap.
#[derive(Debug, Default, Serialize, schemars::JsonSchema)]
pub struct Trace {
    pub start_s: f64,
    pub step_s: f64,
    pub low: Vec<f32>,
    /// Empty where `low` holds the samples themselves.
    pub high: Vec<f32>,
}

/// How a channel is best laid out.
#[derive(Debug, Serialize, schemars::JsonSchema)]
pub struct Lane {
    pub millivolts_per_unit: Option<f64>,
    /// The usual lowest and highest values of a few seconds.
    pub low: f64,
    pub high: f64,
    /// Its row from the top, from 0.
    pub place: usize,
    /// Whether it is scaled to its own range and not with the surface leads, as an intracardiac channel is.
    pub own_scale: bool,
}

#[derive(Default)]
pub struct Viewer {
    /// What the renderings were made from. Its derived channels change with the work.
    recording: Rc<Recording>,
    /// By a request's `filtered` and `without_mother`.
    renderings: HashMap<(bool, bool), Rendering>,
}

/// The channels as one choice of processing shows them.
#[derive(Default)]
struct Rendering {
    channels: HashMap<usize, Channel>,
    envelopes: Envelopes,
}

/// The beats in use, if they take no search.
fn known_beats(workspace: &Workspace) -> Option<Rc<Detection>> {
    workspace.knows_beats().then(|| workspace.whole().get(BeatsInUse).ok())?
}

fn processed(workspace: &Workspace, index: usize, channel: &Channel, request: &ViewRequest) -> Result<Channel> {
    let channel =
        if request.without_mother { workspace.whole().get(FetalChannel(index))? } else { channel.clone().into() };
    if request.filtered {
        ecg_filter::filtered(&channel, &FilterSettings::default())
    } else {
        Ok(Rc::unwrap_or_clone(channel))
    }
}

impl Viewer {
    pub fn view(&mut self, workspace: &Workspace, request: &ViewRequest) -> Result<View> {
        let (span, columns) = (request.span, request.columns.clamp(1, MOST_COLUMNS));
        let recording = workspace.whole().get(WithDerivedChannels)?;
        if !Rc::ptr_eq(&recording, &self.recording) {
            *self = Self { recording: recording.clone(), ..Self::default() };
        }
        let channels: Vec<_> =
            request.channels.iter().filter_map(|&index| Some((index, recording.channels.get(index)?))).collect();
        let rendering = self.renderings.entry((request.filtered, request.without_mother)).or_default();
        for &(index, channel) in &channels {
            if let Entry::Vacant(place) = rendering.channels.entry(index) {
                place.insert(processed(workspace, index, channel, request)?);
            }
        }
        let drawn: Vec<_> = channels.iter().map(|(index, _)| (*index, &rendering.channels[index])).collect();
        let (traces, complete) = rendering.envelopes.traces(&drawn, span, columns)?;
        let shown = |note: &&Annotation| note.time_s < span.end.0 && note.time_s + note.duration_s >= span.start.0;
        let annotations = recording.annotations.iter().filter(shown).take(MOST_ANNOTATIONS).cloned().collect();
        let mut view = View { traces, annotations, complete, ..View::default() };
        if let Some(detection) = known_beats(workspace) {
            view.intervals = Some(marks::intervals(&detection.beats, span, columns));
            view.beats = marks::beats(&detection, span, columns);
            view.shades = marks::shades(&detection, &channels, span, columns);
        } else {
            view.shades = workspace
                .whole()
                .excluded()
                .into_iter()
                .map(|span| Shade { span, reason: None, channel: None })
                .collect();
        }
        Ok(view)
    }
}

/// Judges each channel by a few windows spread over it.
pub fn lanes(recording: &Recording) -> Result<Vec<Lane>> {
    const WINDOWS: u64 = 9;
    const WINDOW_SAMPLES: usize = 2500;
    let (channels, is_egm) = (&recording.channels, recording.kind == Kind::Egm);
    let mut extents = vec![(Vec::new(), Vec::new()); channels.len()];
    // Window by window, because channels share their bytes.
    for window in 0..WINDOWS {
        for (channel, (lows, highs)) in channels.iter().zip(&mut extents) {
            let samples = channel.read(SampleIndex(channel.length / WINDOWS * window), WINDOW_SAMPLES)?;
            if let Some((low, high)) = stats::extent(samples).filter(|(low, high)| low < high) {
                lows.push(low);
                highs.push(high);
            }
        }
    }
    let lane = |(channel, (lows, highs)): (&Channel, (Vec<f64>, Vec<f64>))| {
        let (low, high) = if lows.is_empty() { (-0.5, 0.5) } else { (stats::median(&lows), stats::median(&highs)) };
        let own_scale = is_egm && egm::channels::is_intracardiac(channel);
        Lane { millivolts_per_unit: channel.millivolts_per_unit(), low, high, place: 0, own_scale }
    };
    let mut lanes: Vec<Lane> = channels.iter().zip(extents).map(lane).collect();
    let order = if is_egm { egm::channels::order(channels) } else { (0..lanes.len()).collect() };
    order.into_iter().enumerate().for_each(|(place, position)| lanes[position].place = place);
    Ok(lanes)
}
