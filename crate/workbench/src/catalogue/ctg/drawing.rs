//! The panels that figures of a cardiotocogram are made of.

use crate::catalogue::prelude::*;
use methods::ctg::{Contractions, Cut, RATE, Trace, coarser, thesis};
use numerics::{Hertz, Span};

const MOST_POINTS: usize = 8000;

outputs! { CUT_OUTPUTS {
    CUT_EVENTS: "cut_events", "Events cut by lost signal", "", decimals(0);
}}

/// The part in `shown` of a series that starts with the trace, with each value in the middle of the time it covers.
pub fn points(trace: &Trace, values: &[f64], rate: Hertz, shown: Span) -> Vec<(f64, f64)> {
    let positions = trace.positions_of(shown, rate, values.len());
    let size = positions.len().div_ceil(MOST_POINTS).max(1);
    let times = positions.clone().step_by(size).map(|at| trace.start_s + (at as f64 + size as f64 / 2.0) / rate.0);
    times.zip(coarser(&values[positions], size)).collect()
}

pub fn shading(name: &str, colour: Colour, spans: impl IntoIterator<Item = Span>, shown: Span) -> Layer {
    let visible = spans.into_iter().filter_map(|span| span.intersection(shown));
    Layer::spans(name, colour, visible.map(|span| (span.start.0, span.end.0)))
}

pub fn over_time(shown: Span, label: &str, unit: &str) -> Panel {
    Panel::new(Axis::time().between(shown.start.0, shown.end.0), Axis::linear(label, unit))
}

/// A heart rate with its gaps shaded.
pub fn heart_rate(trace: &Trace, bpm: &[f64], rate: Hertz, shown: Span) -> Panel {
    over_time(shown, "Heart rate", "bpm")
        .with(shading("No signal", Colour::Grey, trace.gaps(bpm, rate), shown))
        .with(Layer::line(trace.twin().unwrap_or("FHR"), Colour::Ink, points(trace, bpm, rate, shown)))
}

pub fn uterine(trace: &Trace, contractions: &Contractions, shown: Span) -> Panel {
    over_time(shown, "Uterine activity", "")
        .with(shading("No signal", Colour::Grey, trace.gaps(&trace.toco, RATE), shown))
        .with(shading(
            "Contraction",
            Colour::Purple,
            contractions.list.iter().map(|contraction| contraction.span),
            shown,
        ))
        .with(Layer::line("Toco", Colour::Ink, points(trace, &trace.recorded_toco, RATE, shown)))
        .with(Layer::line("Resting tone", Colour::Blue, points(trace, &contractions.tone, thesis::RATE, shown)))
}

/// Adds the columns `start_s`, `end_s` and `duration_s`.
pub fn with_spans(table: &mut crate::Table, spans: impl IntoIterator<Item = Span>) -> &mut crate::Table {
    let spans: Vec<Span> = spans.into_iter().collect();
    table
        .numbers("start_s", spans.iter().map(|span| span.start.0))
        .numbers("end_s", spans.iter().map(|span| span.end.0))
        .numbers("duration_s", spans.iter().map(|span| span.duration().0))
}

/// Adds the column `cut` to the table `events`, and says how many events lost signal has cut.
pub fn report_cuts(findings: &mut Findings, cuts: &[Cut]) {
    findings.table("events").text("cut", cuts.iter().map(|cut| cut.name()));
    let count = cuts.iter().filter(|cut| cut.is_cut()).count();
    findings.add(CUT_EVENTS, count);
    if count > 0 {
        findings.note(format!(
            "Lost signal or an end of the trace cuts {count} of {} events, which may be longer and larger than measured.",
            cuts.len()
        ));
    }
}
