use super::drawing::{over_time, with_spans};
use super::shared::{SegmentParams, TRACE_OUTPUTS, TraceParams};
use crate::Output;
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
    outputs: &[TRACE_OUTPUTS, INDEX_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..trace: TraceParams;
    ..segments: SegmentParams;
}}

outputs! { INDEX_OUTPUTS {
    STV: "stv", "STV", "ms", decimals(1);
    DELTA: "delta", "Delta", "ms", decimals(1);
    DELTA_BPM: "delta_bpm", "Delta as a rate", "bpm", decimals(1);
    INTERVAL_INDEX: "interval_index", "Interval index", "", significant(3);
    YEH_INDEX: "yeh_index", "Yeh's index", "", significant(3);
    LTI: "lti", "LTI", "ms", decimals(1);
    MEAN_INTERVAL: "mean_interval", "Mean interval", "ms", decimals(0);
    SD_INTERVAL: "sd_interval", "SD of the interval", "ms", decimals(1);
    APEN: "apen", "Approximate entropy", "", decimals(3);
}}

outputs! { OUTPUTS {
    SEGMENTS: "segments", "Segments used", "", decimals(0);
}}

/// An output, and how to read it from a minute or a segment.
type Index<T> = (Output, fn(&T) -> f64);

const BY_MINUTE: [Index<Minute>; 5] = [
    (STV, |minute| minute.stv_ms),
    (DELTA, |minute| minute.delta_ms),
    (DELTA_BPM, |minute| minute.delta_bpm),
    (INTERVAL_INDEX, |minute| minute.interval_index),
    (YEH_INDEX, |minute| minute.yeh_index),
];

const BY_SEGMENT: [Index<Segment>; 4] = [
    (LTI, |segment| segment.lti_ms),
    (MEAN_INTERVAL, |segment| segment.mean_ms),
    (SD_INTERVAL, |segment| segment.sd_ms),
    (APEN, |segment| segment.apen),
];

pub fn report(findings: &mut Findings, variability: &Result<Variability>) {
    let known = || variability.as_ref().map_err(Clone::clone);
    for (output, index) in BY_MINUTE {
        findings.add(output, known().and_then(|known| known.over_minutes(index)));
    }
    for (output, index) in BY_SEGMENT {
        findings.add(output, known().and_then(|known| known.over_segments(index)));
    }
}

fn add_columns<T>(table: &mut crate::Table, indices: &[Index<T>], rows: &[T]) {
    for (Output { key, unit, .. }, index) in indices {
        table.numbers(&if unit == "ms" { format!("{key}_ms") } else { key.to_string() }, rows.iter().map(index));
    }
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (trace, mut findings) = params.trace.trace(input)?;
    let quality = params.trace.quality(input)?;
    let variability = Variability::of(&quality, &Mantel::of(&quality)?, params.segments.fewest_segments);
    report(&mut findings, &variability);
    ["stv", "delta", "lti"].into_iter().for_each(|key| findings.values[key].headline());
    let Variability { minutes, segments } = variability.unwrap_or_else(|reason| {
        findings.note(reason.to_string());
        Variability::default()
    });
    findings.add(SEGMENTS, segments.len());

    let span = |positions: &Range<usize>| trace.span_of(positions.clone(), COARSE_RATE);
    add_columns(
        with_spans(findings.table("minutes"), minutes.iter().map(|minute| span(&minute.positions))),
        &BY_MINUTE,
        &minutes,
    );
    let table = with_spans(findings.table("segments"), segments.iter().map(|segment| span(&segment.positions)));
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
    findings.figure(Figure::new("Trends", panels));
    Ok(findings)
}
