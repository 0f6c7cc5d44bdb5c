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
    let mut found = Findings::default();
    let Detected { selection, marks, .. } = params.detect(input, params.selection(input)?, &mut found)?;
    let cycles: Vec<Vec<(f64, f64)>> = marks.iter().map(|own| activation::cycles(&own.times_s, &own.unknown)).collect();
    let lengths: Vec<Vec<f64>> = cycles.iter().map(|own| own.iter().map(|cycle| cycle.1).collect()).collect();
    let (main, own) = (&cycles[selection.main], &lengths[selection.main]);
    Error::require(1, own.len(), "cycle between activations")?;
    found.add(CYCLE_LENGTH, stats::mean(own));
    found.add(RATE, 1000.0 / stats::mean(own));
    found.add(MEDIAN, stats::median(own));
    found.add(SD, Error::require(2, own.len(), "cycles").map(|()| stats::std_dev(own)));
    found.add(CYCLES, own.len());
    let each = |statistic: fn(&[f64]) -> f64| lengths.iter().map(|own| statistic(own)).collect::<Vec<f64>>();
    found
        .shown_table("channels")
        .text("channel", selection.names())
        .numbers("cycle_length_ms", each(stats::mean))
        .numbers("median_ms", each(stats::median))
        .numbers("sd_ms", each(stats::std_dev))
        .numbers("rate_hz", each(|own| 1000.0 / stats::mean(own)));
    found
        .table("cycles")
        .numbers("time_s", main.iter().map(|cycle| cycle.0))
        .numbers("cycle_length_ms", own.iter().copied());

    let axis = || Axis::linear("Cycle length", "ms");
    let points = main.iter().copied().step_by(main.len().div_ceil(20_000));
    let series = Panel::new(Axis::time(), axis()).with(Layer::points("", Colour::Blue, points));
    let spread = Panel::new(axis(), Axis::linear("Cycles", "%")).with(Layer::bars("", Colour::Blue, histogram(own)));
    found.figure(Figure::new("Cycle by cycle", [series, spread]));
    if lengths.len() > 1 {
        found.figure(Figure::new(
            "Across channels",
            [bar_panel("Channel", selection.names(), axis(), &each(stats::mean))],
        ));
    }
    Ok(found)
}
