use super::shared::{LeadParams, TQ_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::atrial::cycle_length::{FEWEST_CYCLES, spacings_ms};
use methods::atrial::irregularity::{MOST_SAMPLES, irregularity};
use numerics::complexity::information::Binned;
use numerics::stats;

/// SampEn = −ln(A/B) as in `sample-entropy`, on one lead of the TQ signal. QSE = SampEn + ln 2r.
///
/// Departures: The thesis leaves QSE undefined, so it is Lake's, with r in standard deviations. No template crosses a
/// junction.
///
/// Code: `atrial::irregularity`
pub static SAMPLE_ENTROPY: Method = Method {
    id: "aa-sample-entropy",
    title: "Atrial sample entropy",
    question: "How irregular is the atrial signal in one lead?",
    meaning: "Higher is less regular. It falls as the working rate rises, so compare values at one rate only. The \
              quadratic form adds ln 2r, for a tolerance r.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Meo, PhD thesis, chapters 4 to 6, with Lake's quadratic sample entropy",
    includes: &["aa-qse"],
    example: &examples::PERSISTENT_AF,
    outputs: &[TQ_OUTPUTS, ENTROPY_OUTPUTS],
    run: &Typed(sample_entropy),
};

/// The median spacing, from 83 to 333 ms, of successive prominent maxima within one TQ interval.
///
/// Departures: The thesis gives no algorithm.
///
/// Code: `atrial::cycle_length::spacings_ms`
pub static CYCLE_LENGTH: Method = Method {
    id: "af-cycle-length",
    title: "Fibrillatory cycle length",
    question: "How long is it from one fibrillatory wave to the next?",
    meaning: "The median spacing of prominent maxima between beats. Short TQ intervals favour short cycles, so compare it \
              with the fibrillatory frequency.",
    reference: "Meo, PhD thesis, chapter 5",
    includes: &[],
    outputs: &[TQ_OUTPUTS, CYCLE_OUTPUTS],
    run: &Typed(cycle_length),
    ..SAMPLE_ENTROPY
};

parameters! { Params {
    ..lead: LeadParams;
    /// How many samples a template has.
    "Template length" template: usize = 2, in 1..=4, "samples";
    /// Two samples match if they differ by no more than this.
    "Tolerance" tolerance: f64 = 0.2, in 0.02..=1.0, "SD";
}}

outputs! { ENTROPY_OUTPUTS {
    SAMPEN: "sample_entropy", "Sample entropy", "", decimals(3), headline;
    QSE: "qse", "Quadratic sample entropy", "", decimals(3), headline;
}}

outputs! { CYCLE_OUTPUTS {
    MEDIAN_CYCLE: "cycle_length", "Cycle length", "ms", decimals(0), headline;
    CYCLE_LENGTH_IQR: "cycle_length_iqr", "Interquartile range", "ms", decimals(0), headline;
    CYCLES: "cycles", "Cycles", "", decimals(0);
}}

fn sample_entropy(input: &Input, params: &Params) -> Result<Findings> {
    let (signal, lead, mut findings) = params.lead.signal(input)?;
    let at = |tolerance| irregularity(&signal, lead, params.template, tolerance);
    let entropy = at(params.tolerance)?;
    findings.add(SAMPEN, entropy.sample_entropy);
    findings.add(QSE, entropy.quadratic);
    findings
        .note(format!("The signal is at {} Hz, and the tolerance in standard deviations.", short(signal.leads.rate.0)));
    if signal.leads.samples() > MOST_SAMPLES {
        findings.note(format!("Only the first {MOST_SAMPLES} samples were used."));
    }
    let sweep = [0.1, 0.15, 0.2, 0.3].into_iter().filter_map(|tolerance| Some((tolerance, at(tolerance).ok()?)));
    let (plain, quadratic): (Vec<_>, Vec<_>) =
        sweep.map(|(r, entropy)| ((r, entropy.sample_entropy), (r, entropy.quadratic))).unzip();
    let panel = Panel::new(Axis::linear("Tolerance", "SD"), Axis::linear("Entropy", "nats"))
        .with(Layer::line("Sample entropy", Colour::Blue, plain))
        .with(Layer::line("Quadratic", Colour::Orange, quadratic))
        .with(Layer::points(
            "",
            Colour::Ink,
            [entropy.sample_entropy, entropy.quadratic].map(|value| (params.tolerance, value)),
        ));
    findings.figure(Figure::new("Against the tolerance", [panel]));
    Ok(findings)
}

fn cycle_length(input: &Input, params: &LeadParams) -> Result<Findings> {
    let (signal, lead, mut findings) = params.signal(input)?;
    let spacings = spacings_ms(&signal, lead);
    Error::require(FEWEST_CYCLES, spacings.len(), "whole atrial cycles between beats")?;
    let median = stats::median(&spacings);
    findings.add(MEDIAN_CYCLE, median);
    let spread = stats::quantile(&spacings, 0.75) - stats::quantile(&spacings, 0.25);
    findings.add(CYCLE_LENGTH_IQR, spread);
    findings.add(CYCLES, spacings.len());
    let histogram = Binned::of_width(&spacings, 5.0);
    let bars = histogram.centres().into_iter().zip(histogram.counts()).map(|(centre, count)| (centre, count as f64));
    let panel = Panel::new(Axis::linear("Cycle length", "ms").between(75.0, 340.0), Axis::linear("Cycles", ""))
        .with(Layer::bars("", Colour::Blue, bars))
        .with(Layer::vertical_rules("Median", Colour::Red, [median]));
    findings.figure(Figure::new("Cycle lengths", [panel]));
    Ok(findings)
}
