use super::drawing::{over_time, with_spans};
use super::shared::{SegmentParams, TraceParams};
use crate::catalogue::prelude::*;
use methods::ctg::thesis::{COARSE_RATE, Mantel, Minute, Segment, Variability};
use std::ops::Range;

/// On 2.5 s means of the interval T: STV = mean |Tᵢ₊₁ − Tᵢ| and Delta = max T − min T in each minute. LTI is the
/// interquartile range of √(Tᵢ² + Tᵢ₊₁²) in three minutes.
///
/// Code: `ctg::thesis::variability`
pub static METHOD: Method = Method {
    id: "fhr-variability",
    title: "Foetal heart rate variability",
    question: "How variable is the trace between its events?",
    meaning: "STV is the mean step between 2.5 s means of the interval, Delta their range in a minute, and LTI their spread over three. Large accelerations and decelerations are left out.",
    field: Field::Ctg,
    needs: Needs::Ctg,
    reference: "Sassi, PhD thesis, section 4.3.4",
    includes: &[],
    example: &examples::LABOUR,
    outputs: &[],
    run: &Typed(run),
};

parameters! { Params {
    ..trace: TraceParams;
    ..segments: SegmentParams;
}}

/// Key, label, unit and how to read it.
type Index<T> = (&'static str, &'static str, &'static str, fn(&T) -> f64);

const BY_MINUTE: [Index<Minute>; 5] = [
    ("stv", "STV", "ms", |minute| minute.stv_ms),
    ("delta", "Delta", "ms", |minute| minute.delta_ms),
    ("delta_bpm", "Delta as a rate", "bpm", |minute| minute.delta_bpm),
    ("interval_index", "Interval index", "", |minute| minute.interval_index),
    ("yeh_index", "Yeh's index", "", |minute| minute.yeh_index),
];

const BY_SEGMENT: [Index<Segment>; 4] = [
    ("lti", "LTI", "ms", |segment| segment.lti_ms),
    ("mean_interval", "Mean interval", "ms", |segment| segment.mean_ms),
    ("sd_interval", "SD of the interval", "ms", |segment| segment.sd_ms),
    ("apen", "Approximate entropy", "", |segment| segment.apen),
];

pub fn report(found: &mut Findings, variability: &Result<Variability>) {
    let known = || variability.as_ref().map_err(Clone::clone);
    for (key, label, unit, index) in BY_MINUTE {
        found.value(key, label, unit, known().and_then(|known| known.over_minutes(index)));
    }
    for (key, label, unit, index) in BY_SEGMENT {
        found.value(key, label, unit, known().and_then(|known| known.over_segments(index)));
    }
}

fn add_columns<T>(table: &mut crate::Table, indices: &[Index<T>], rows: &[T]) {
    for (key, _, unit, index) in indices {
        table.numbers(&if *unit == "ms" { format!("{key}_ms") } else { key.to_string() }, rows.iter().map(index));
    }
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (trace, mut found) = params.trace.trace(input)?;
    let quality = params.trace.quality(input)?;
    let variability = Variability::of(&quality, &Mantel::of(&quality)?, params.segments.fewest_segments);
    report(&mut found, &variability);
    ["stv", "delta", "lti"].into_iter().for_each(|key| found.values[key].headline());
    let Variability { minutes, segments } = variability.unwrap_or_else(|reason| {
        found.note(reason.to_string());
        Variability::default()
    });
    found.value("segments", "Segments used", "", segments.len());

    let span = |positions: &Range<usize>| trace.span_of(positions.clone(), COARSE_RATE);
    add_columns(
        with_spans(found.table("minutes"), minutes.iter().map(|one| span(&one.positions))),
        &BY_MINUTE,
        &minutes,
    );
    let table = with_spans(found.table("segments"), segments.iter().map(|one| span(&one.positions)));
    add_columns(table, &BY_SEGMENT, &segments);
    let middle = |positions: &Range<usize>| (span(positions).start.0 + span(positions).end.0) / 2.0;
    let trend = |name, colour, index: fn(&Minute) -> f64| {
        Layer::points(name, colour, minutes.iter().map(|minute| (middle(&minute.positions), index(minute))))
    };
    let lti = segments.iter().map(|segment| (middle(&segment.positions), segment.lti_ms));
    let panels = [
        over_time(trace.span(), "Short term", "ms").with(trend("STV", Colour::Blue, |minute| minute.stv_ms)),
        over_time(trace.span(), "Long term", "ms")
            .with(trend("Delta", Colour::Orange, |minute| minute.delta_ms))
            .with(Layer::marks("LTI", Colour::Green, lti)),
    ];
    found.figure(Figure::new("Trends", panels));
    Ok(found)
}
