//! The beats and unusable spans of a view.

use super::Trace;
use methods::beats::{Detection, Reason};
use numerics::Span;
use recording::{BeatLabel, Beats, Channel};
use serde::Serialize;

/// Closer beats than this cannot be told apart, and only those that are not normal are shown.
const COLUMNS_PER_BEAT: usize = 3;

#[derive(Debug, Default, Serialize, schemars::JsonSchema)]
pub struct BeatMarks {
    pub time_s: Vec<f64>,
    pub label: Vec<BeatLabel>,
    pub doubtful: Vec<bool>,
    /// Whether every beat is listed, with a neighbour on each side of the view.
    pub all: bool,
}

#[derive(Debug, Serialize, schemars::JsonSchema)]
pub struct Shade {
    #[serde(flatten)]
    pub span: Span,
    /// `None` where the user or a beats file left the span out.
    pub reason: Option<Reason>,
    /// A position in the recording's channels, or `None` for all of them.
    pub channel: Option<usize>,
}

pub(super) fn beats(detection: &Detection, span: Span, columns: usize) -> BeatMarks {
    let Beats { times_s, labels, .. } = &detection.beats;
    let inside = span.positions_in(times_s);
    let all = inside.len() * COLUMNS_PER_BEAT <= columns;
    let mut listed: Vec<usize> = (inside.start.saturating_sub(1)..times_s.len().min(inside.end + 1)).collect();
    if !all {
        let column = |index: usize| ((times_s[index] - span.start.0) / span.duration().0 * columns as f64) as i64;
        listed.retain(|&index| labels[index] != BeatLabel::Normal);
        listed.dedup_by_key(|index| column(*index));
    }
    BeatMarks {
        time_s: listed.iter().map(|&index| times_s[index]).collect(),
        label: listed.iter().map(|&index| labels[index]).collect(),
        doubtful: listed.iter().map(|&index| detection.confidence[index] < Detection::DOUBTFUL_BELOW).collect(),
        all,
    }
}

/// The shortest and longest interval in each column, between beats of one class.
pub(super) fn intervals(beats: &Beats, span: Span, columns: usize) -> Trace {
    let step_s = span.duration().0 / columns as f64;
    let (mut low, mut high) = (vec![f32::NAN; columns], vec![f32::NAN; columns]);
    let inside = span.positions_in(&beats.times_s);
    for end in inside.start.max(1)..beats.len().min(inside.end + 1) {
        let (from_s, to_s) = (beats.times_s[end - 1], beats.times_s[end]);
        let next_hole = beats.holes.get(beats.holes.partition_point(|hole| hole.end.0 <= from_s));
        if beats.labels[end - 1] != beats.labels[end] || next_hole.is_some_and(|hole| hole.start.0 < to_s) {
            continue;
        }
        let [first, last] = [from_s, to_s].map(|time_s| (((time_s - span.start.0) / step_s) as usize).min(columns - 1));
        let rr_ms = (1000.0 * (to_s - from_s)) as f32;
        for column in first..=last {
            (low[column], high[column]) = (low[column].min(rr_ms), high[column].max(rr_ms));
        }
    }
    Trace { start_s: span.start.0 + step_s / 2.0, step_s, low, high }
}

pub(super) fn shades(detection: &Detection, channels: &[(usize, &Channel)], span: Span, columns: usize) -> Vec<Shade> {
    let explained = Span::merged(detection.unusable.iter().map(|unusable| unusable.span).collect());
    let holes = detection.beats.holes.iter().flat_map(|hole| hole.without(&explained)).map(|span| (span, None, None));
    let everywhere = detection.unusable.iter().map(|unusable| (unusable.span, Some(unusable.reason), None));
    let in_one_lead = channels.iter().flat_map(|&(index, channel)| {
        let spans =
            detection.leads.iter().find(|lead| lead.name == channel.name).into_iter().flat_map(|lead| &lead.unusable);
        spans.map(move |unusable| (unusable.span, Some(unusable.reason), Some(index)))
    });
    let visible = holes.chain(everywhere).chain(in_one_lead).filter(|(shaded, ..)| shaded.intersection(span).is_some());
    let mut shades: Vec<_> = visible.map(|(span, reason, channel)| Shade { span, reason, channel }).collect();
    let column_s = span.duration().0 / columns as f64;
    shades.dedup_by(|next, kept| {
        let adjoins = next.channel == kept.channel && (0.0..column_s).contains(&(next.span.end - kept.span.end).0);
        if adjoins {
            kept.span.end = next.span.end;
        }
        adjoins
    });
    shades
}
