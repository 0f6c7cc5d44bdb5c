//! The one time axis of all that is exported from a span.

use crate::{Beats, Recording};
use numerics::{Hertz, Span};

/// A span of a recording, whose times count from its first sample.
#[derive(Clone, Copy)]
pub struct Window {
    span: Span,
    pub origin_s: f64,
    pub duration_s: f64,
}

/// The rate of the fastest channel, or else that at which the beats were counted.
pub(super) fn finest_rate(recording: &Recording) -> Option<Hertz> {
    let fastest = recording.channels.iter().map(|channel| channel.rate.0).reduce(f64::max);
    fastest.map(Hertz).or(recording.frame_rate)
}

impl Window {
    pub fn new(recording: &Recording, span: Span) -> Self {
        let origin = finest_rate(recording).map_or(span.start, |rate| rate.time_of(rate.index_at(span.start)));
        let durations_s = recording.channels.iter().map(|channel| channel.locate(span).1 as f64 / channel.rate.0);
        let duration_s = durations_s.reduce(f64::max).unwrap_or(span.end.0 - origin.0);
        Self { span, origin_s: origin.0, duration_s: duration_s.max(0.0) }
    }

    /// The span's end counts as inside, because a series ends with a beat.
    pub fn contains(&self, time_s: f64) -> bool {
        (self.span.start.0..=self.span.end.0).contains(&time_s)
    }

    /// A time of the recording as a time of the export. One just before the first sample moves onto it.
    pub fn time(&self, time_s: f64) -> f64 {
        (time_s - self.origin_s).max(0.0)
    }

    /// The part of a span that lies inside, in times of the export.
    pub fn part(&self, span: Span) -> Option<Span> {
        let inside = span.intersection(self.span)?;
        let (start_s, end_s) = (self.time(inside.start.0), self.time(inside.end.0));
        (start_s < end_s).then_some(Span::new(start_s, end_s))
    }

    /// Beats that lie inside, in times of the export.
    pub(super) fn beats(&self, beats: &Beats) -> Beats {
        Beats {
            times_s: beats.times_s.iter().map(|&time_s| self.time(time_s)).collect(),
            labels: beats.labels.clone(),
            labelled: beats.labelled,
            holes: beats.holes.iter().filter_map(|&hole| self.part(hole)).collect(),
        }
    }
}
