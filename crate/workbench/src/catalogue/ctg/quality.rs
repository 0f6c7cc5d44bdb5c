use super::drawing::{over_time, points, shading, with_spans};
use super::shared::{SegmentParams, TRACE_OUTPUTS, TraceParams};
use crate::catalogue::prelude::*;
use methods::ctg::thesis::{Quality, RATE};

/// An interval T′ may follow T if T − 0.43·D < T′ < T + D, with D = T − 300 ms. Samples that fail are rejected, and so
/// are islands of up to 10 s, until none is left.
///
/// Departures: D is at least 20 ms, since the printed rule accepts nothing from 200 bpm up.
pub static METHOD: Method = Method {
    id: "ctg-quality-artifacts",
    title: "Quality of the heart rate trace",
    question: "Which parts of the trace are usable?",
    meaning: "A sample is rejected if the heart could not have reached it from the one before. A three-minute segment is usable if under 5 % of it is lost.",
    field: Field::Ctg,
    needs: Needs::Ctg,
    reference: "van Geijn et al., 1980, as in Sassi, PhD thesis, sections 4.3.2 and 4.5.1",
    includes: &[],
    example: &examples::LABOUR,
    outputs: &[TRACE_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..trace: TraceParams;
    ..segments: SegmentParams;
}}

outputs! { OUTPUTS {
    SIGNAL_LOSS: "signal_loss", "Signal loss", "%", decimals(1), headline;
    REJECTED: "rejected", "Rejected as artefact", "%", decimals(1), headline;
    USABLE_SEGMENTS: "usable_segments", "Usable segments", "", decimals(0), headline;
    SEGMENTS: "segments", "Segments", "", decimals(0);
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (trace, mut findings) = params.trace.trace(input)?;
    let quality = params.trace.quality(input)?;
    let Quality { recorded, accepted, segments } = &*quality;
    let rejected = recorded.iter().zip(accepted).map(|(bpm, kept)| if kept.is_nan() { *bpm } else { f64::NAN });
    let rejected: Vec<f64> = rejected.collect();
    let share = 100.0 * rejected.iter().filter(|bpm| !bpm.is_nan()).count() as f64 / recorded.len() as f64;
    let usable = segments.iter().map(|(_, lost)| Quality::is_sufficient(*lost));
    findings.add(SIGNAL_LOSS, trace.loss_percent(&trace.bpm));
    findings.add(REJECTED, share);
    findings.add(USABLE_SEGMENTS, usable.clone().filter(|&good| good).count());
    findings.add(SEGMENTS, segments.len());
    if let Err(reason) = quality.sufficient(params.segments.fewest_segments) {
        findings.note(format!("Too little is usable for the variability indices. {reason}"));
    }
    let spans = segments.iter().map(|(positions, _)| trace.span_of(positions.clone(), RATE));
    with_spans(findings.steps("segments"), spans.clone())
        .numbers("lost_samples", segments.iter().map(|(_, lost)| *lost as f64))
        .text("usable", usable.clone().map(|good| if good { "yes" } else { "no" }));

    let whole = trace.span();
    let marks = points(&trace, &rejected, RATE, whole).into_iter().filter(|point| !point.1.is_nan());
    let panel = over_time(whole, "Heart rate", "bpm")
        .with(shading(
            "Usable segment",
            Colour::Green,
            spans.zip(usable).filter(|pair| pair.1).map(|pair| pair.0),
            whole,
        ))
        .with(shading("No signal", Colour::Grey, trace.gaps(recorded, RATE), whole))
        .with(Layer::line("Accepted", Colour::Ink, points(&trace, accepted, RATE, whole)))
        .with(Layer::points("Rejected", Colour::Red, marks));
    findings.figure(Figure::new("Trace and mask", [panel]));
    Ok(findings)
}
