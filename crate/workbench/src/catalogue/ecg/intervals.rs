//! What the entries that measure waves have in common.

use crate::Output;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::resting::MedianBeat;
use methods::waves::{BeatLimits, Limit};
use numerics::Span;
use recording::Channel;

pub struct Interval {
    pub key: &'static str,
    pub label: &'static str,
    pub length_ms: fn(&BeatLimits) -> Option<f64>,
    pub ends: [Limit; 2],
    /// Why there may be none.
    absence: &'static str,
}

const NO_P: &str = "Most beats show no P wave.";

pub const QT: Interval = Interval {
    key: "qt",
    label: "QT",
    length_ms: BeatLimits::qt_ms,
    ends: [Limit::QrsOn, Limit::TOff],
    absence: "Most beats show no whole T wave.",
};

pub const INTERVALS: [Interval; 4] = [
    Interval {
        key: "p_duration",
        label: "P duration",
        length_ms: BeatLimits::p_ms,
        ends: [Limit::POn, Limit::POff],
        absence: NO_P,
    },
    Interval { key: "pr", label: "PR", length_ms: BeatLimits::pr_ms, ends: [Limit::POn, Limit::QrsOn], absence: NO_P },
    Interval {
        key: "qrs",
        label: "QRS",
        length_ms: BeatLimits::qrs_ms,
        ends: [Limit::QrsOn, Limit::QrsOff],
        absence: "Most beats show no whole QRS complex.",
    },
    QT,
];

impl Interval {
    pub fn absence(&self) -> Error {
        Error::Unsuitable(self.absence.into())
    }

    pub fn of(&self, limits: &BeatLimits) -> Result<f64> {
        (self.length_ms)(limits).ok_or_else(|| self.absence())
    }
}

pub const CORRECTED_BY_HAND: &str = "corrected by hand";

/// The remark for a value that rests on `limits` in these beats.
pub fn edit_remark<'a>(beats: impl IntoIterator<Item = &'a BeatLimits>, limits: &[Limit]) -> Option<&'static str> {
    beats.into_iter().any(|beat| beat.is_corrected(limits)).then_some(CORRECTED_BY_HAND)
}

/// A median beat's interval, whose label names the time covered where that is less than the selection.
pub fn of_median_beat(input: &Input, output: Output) -> Output {
    if median_beat_span(input.span) == input.span {
        return output;
    }
    Output { label: format!("{}, first {MEDIAN_BEAT_S} s", output.label).into(), ..output }
}

/// The P wave, the QRS complex, and the ST segment with the T wave.
pub fn wave_spans(limits: &BeatLimits) -> [Option<Span>; 3] {
    [(limits.p_on_s, limits.p_off_s), (limits.qrs_on_s, limits.qrs_off_s), (limits.qrs_off_s, limits.t_off_s)]
        .map(|(start, end)| Some(Span::new(start?, end?)))
}

/// Shades each wave, at the positions that `place` gives to times.
pub fn shading(beats: &[BeatLimits], place: impl Fn(f64) -> f64) -> [Layer; 3] {
    [(0, "P", Colour::Green), (1, "QRS", Colour::Red), (2, "ST and T", Colour::Sky)].map(|(wave, name, colour)| {
        let spans = beats.iter().filter_map(|beat| wave_spans(beat)[wave]);
        Layer::spans(name, colour, spans.map(|span| (place(span.start.0), place(span.end.0))))
    })
}

/// A median beat's time as milliseconds from its QRS onset.
pub fn from_onset_ms(beat: &MedianBeat, time_s: f64) -> f64 {
    1e3 * (time_s - beat.limits.qrs_on_s.unwrap_or(beat.limits.r_s))
}

/// One lead of a median beat, from a little before its first limit to a little after its last.
pub fn median_trace(beat: &MedianBeat, lead: &Channel) -> Result<Vec<(f64, f64)>> {
    let BeatLimits { p_on_s, r_s, t_off_s, .. } = beat.limits;
    let start_s = p_on_s.unwrap_or(r_s - 0.2) - 0.06;
    let end_s = t_off_s.unwrap_or(r_s + 0.4) + 0.1;
    // In tenths of a second, so that the picture stays still while a limit is nudged.
    let shown = Span::new((10.0 * start_s).floor() / 10.0, (10.0 * end_s).ceil() / 10.0);
    Ok(super::strip::trace(lead, shown)?.into_iter().map(|(at, level)| (from_onset_ms(beat, at), level)).collect())
}

/// Some leads of a median beat, one over another, with its waves shaded.
pub fn median_panel(beat: &MedianBeat, leads: &[Channel]) -> Result<Panel> {
    let unit = leads.first().map_or("", super::strip::amplitude_unit);
    let panel = Panel::new(Axis::linear("From QRS onset", "ms"), Axis::linear("Level", unit));
    let traces = leads.iter().map(|lead| Ok(Layer::line("", Colour::Ink, median_trace(beat, lead)?)));
    let shaded = panel.with_all(shading(&[beat.limits], |time_s| from_onset_ms(beat, time_s)));
    Ok(shaded.with_all(traces.collect::<Result<Vec<_>>>()?))
}
