use super::activation::{Detected, DetectorParams};
use super::selection::{bar_panel, histogram};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::egm::activation;
use numerics::stats;

/// The intervals between successive activations, and their reciprocal as a rate.
///
/// Departures: The marks are those of `activation-detect`, and no interval crosses a gap.
///
/// Code: `egm::activation::cycles`
pub static METHOD: Method = Method {
    id: "cycle-length",
    title: "Cycle length",
    question: "How long is it from one activation to the next?",
    meaning: "The reference in time for the spectral rates. A histogram with peaks at half or twice the main one \
              points to split or missed waves.",
    field: Field::Electrogram,
    needs: Needs::EgmOrEcg,
    reference: "Barquero Pérez, PhD thesis, chapters 2 and 3",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    CYCLE_LENGTH: "cycle_length", "Mean cycle length", "ms", decimals(0), headline;
    RATE: "rate", "1 / cycle length", "Hz", decimals(2), headline;
    MEDIAN: "median", "Median cycle length", "ms", decimals(0);
    SD: "sd", "Standard deviation", "ms", decimals(1), headline;
    CYCLES: "cycles", "Cycles", "", decimals(0);
}}

fn run(input: &Input, params: &DetectorParams) -> Result<Findings> {
    let mut findings = Findings::default();
    let Detected { selection, marks, .. } = params.detect(input, params.selection(input)?, &mut findings)?;
    let cycles: Vec<Vec<(f64, f64)>> =
        marks.iter().map(|marks| activation::cycles(&marks.times_s, &marks.unknown)).collect();
    let lengths: Vec<Vec<f64>> = cycles.iter().map(|cycles| cycles.iter().map(|cycle| cycle.1).collect()).collect();
    let main = &cycles[selection.main];
    let main_ms = &lengths[selection.main];
    Error::require(1, main_ms.len(), "cycle between activations")?;
    findings.add(CYCLE_LENGTH, stats::mean(main_ms));
    findings.add(RATE, 1000.0 / stats::mean(main_ms));
    findings.add(MEDIAN, stats::median(main_ms));
    findings.add(SD, Error::require(2, main_ms.len(), "cycles").map(|()| stats::std_dev(main_ms)));
    findings.add(CYCLES, main_ms.len());
    let each =
        |statistic: fn(&[f64]) -> f64| lengths.iter().map(|lengths_ms| statistic(lengths_ms)).collect::<Vec<f64>>();
    findings
        .shown_table("channels")
        .text("channel", selection.names())
        .numbers("cycle_length_ms", each(stats::mean))
        .numbers("median_ms", each(stats::median))
        .numbers("sd_ms", each(stats::std_dev))
        .numbers("rate_hz", each(|lengths_ms| 1000.0 / stats::mean(lengths_ms)));
    findings
        .table("cycles")
        .numbers("time_s", main.iter().map(|cycle| cycle.0))
        .numbers("cycle_length_ms", main_ms.iter().copied());

    let axis = || Axis::linear("Cycle length", "ms");
    let points = main.iter().copied().step_by(main.len().div_ceil(20_000));
    let series = Panel::new(Axis::time(), axis()).with(Layer::points("", Colour::Blue, points));
    let spread =
        Panel::new(axis(), Axis::linear("Cycles", "%")).with(Layer::bars("", Colour::Blue, histogram(main_ms)));
    findings.figure(Figure::new("Cycle by cycle", [series, spread]));
    if lengths.len() > 1 {
        findings.figure(Figure::new(
            "Across channels",
            [bar_panel("Channel", selection.names(), axis(), &each(stats::mean))],
        ));
    }
    Ok(findings)
}
