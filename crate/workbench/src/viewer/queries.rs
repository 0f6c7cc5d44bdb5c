//! What the editor asks about beats.

use super::known_beats;
use crate::{Input, Workspace};
use analysis::NO_CLUSTER;
use analysis::products::{BeatsInUse, BothHearts, surroundings, waves_in};
use methods::Result;
use methods::beats::Detection;
use methods::fetal;
use methods::waves::{BeatLimits, Limit};
use numerics::{SampleIndex, Span, stats};
use recording::{BeatLabel, Channel, Kind};
use serde::{Deserialize, Serialize};

/// How far a new mark moves to reach a peak.
const SNAP_S: f64 = 0.06;

#[derive(Clone, Copy, Debug, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Seek {
    Nearest,
    Next,
    Previous,
    NextDoubtful,
    PreviousDoubtful,
}

#[derive(Debug, PartialEq, Serialize, schemars::JsonSchema)]
pub struct BeatFacts {
    pub time_s: f64,
    pub label: BeatLabel,
    pub confidence: f32,
    /// The number of beats of its shape, itself included.
    pub alike: usize,
    /// In the whole recording.
    pub doubtful: usize,
}

fn position(detection: &Detection, time_s: f64, seek: Seek) -> Option<usize> {
    let times = &detection.beats.times_s;
    let (before, after) = (times.partition_point(|&time| time < time_s), times.partition_point(|&time| time <= time_s));
    match seek {
        Seek::Nearest => (before.saturating_sub(1)..times.len().min(before + 1))
            .min_by(|&a, &b| (times[a] - time_s).abs().total_cmp(&(times[b] - time_s).abs())),
        Seek::Next => (after < times.len()).then_some(after),
        Seek::Previous => before.checked_sub(1),
        Seek::NextDoubtful => detection.doubtful().find(|&beat| beat >= after).or(detection.doubtful().next()),
        Seek::PreviousDoubtful => {
            detection.doubtful().take_while(|&beat| beat < before).last().or(detection.doubtful().last())
        }
    }
}

/// Beats that came without a signal have no shape, so each is alone in its cluster.
fn alike(detection: &Detection, beat: usize) -> impl Iterator<Item = f64> {
    let cluster = detection.clusters[beat];
    let has_shape = cluster != NO_CLUSTER && !detection.leads.is_empty();
    let members = (0..detection.clusters.len())
        .filter(move |&other| other == beat || has_shape && detection.clusters[other] == cluster);
    members.map(|member| detection.beats.times_s[member])
}

pub fn seek_beat(workspace: &Workspace, time_s: f64, seek: Seek) -> Option<BeatFacts> {
    let detection = &*known_beats(workspace)?;
    let beat = position(detection, time_s, seek)?;
    Some(BeatFacts {
        time_s: detection.beats.times_s[beat],
        label: detection.beats.labels[beat],
        confidence: detection.confidence[beat],
        alike: alike(detection, beat).count(),
        doubtful: detection.doubtful().count(),
    })
}

/// The times, to the millisecond, of all beats shaped like the one nearest to `time_s`.
pub fn cluster_of(workspace: &Workspace, time_s: f64) -> Vec<f64> {
    let Some(detection) = known_beats(workspace) else { return Vec::new() };
    let times_s = position(&detection, time_s, Seek::Nearest).into_iter().flat_map(|beat| alike(&detection, beat));
    times_s.map(|time_s| (time_s * 1e3).round() / 1e3).collect()
}

#[derive(Serialize, schemars::JsonSchema)]
pub struct MovableLimits {
    limits: BeatLimits,
    /// The earliest and latest time of each limit, in their order.
    ranges_s: [[f64; 2]; 7],
}

/// The limits of the beats in `span`, with how far each may be moved.
pub fn movable_limits(input: &Input, span: Span) -> Result<Vec<MovableLimits>> {
    let beats = waves_in(input, span)?;
    let movable = |(beat, &limits): (usize, &BeatLimits)| {
        let around = surroundings(input, &beats, beat)?;
        Ok(MovableLimits { limits, ranges_s: Limit::ALL.map(|limit| limits.range(limit, around)) })
    };
    beats.iter().enumerate().map(movable).collect()
}

/// Where a beat goes that is added at `time_s` in a channel. In abdominal leads, the largest wave is the mother's.
pub fn snapped(workspace: &Workspace, channel: usize, time_s: f64) -> Result<f64> {
    if workspace.recording.kind == Kind::FetalEcg {
        let whole = workspace.whole();
        let leads = fetal::abdominal_leads(&workspace.recording)?;
        let maternal_s = &whole.get(BothHearts)?.maternal_s;
        let fetal_s = &whole.get(BeatsInUse)?.beats.times_s;
        let near = Span::new(time_s - SNAP_S, time_s + SNAP_S);
        return Ok(fetal::locate_complex(&leads, maternal_s, fetal_s, near)?.unwrap_or(time_s));
    }
    workspace.recording.channels.get(channel).map_or(Ok(time_s), |channel| nearest_peak(channel, time_s))
}

/// The time of the largest deflection close to `time_s`.
fn nearest_peak(channel: &Channel, time_s: f64) -> Result<f64> {
    let read = |reach_s: f64| {
        let (first, count) = channel.locate(Span::new(time_s - reach_s, time_s + reach_s));
        channel.read(first, count as usize).map(|samples| (first.0, samples))
    };
    let around: Vec<f64> = read(4.0 * SNAP_S)?.1.into_iter().filter(|sample| sample.is_finite()).collect();
    let (level, (first, samples)) = (stats::median(&around), read(SNAP_S)?);
    let sizes = (first..).zip(samples).map(|(index, sample)| (index, (sample - level).abs()));
    let peak = sizes.filter(|(_, size)| *size > 0.0).max_by(|a, b| a.1.total_cmp(&b.1));
    Ok(peak.map_or(time_s, |(index, _)| channel.rate.time_of(SampleIndex(index)).0))
}
