use super::drawing::{heart_rate, uterine, with_spans};
use super::shared::{TRACE_OUTPUTS, TraceParams};
use crate::catalogue::prelude::*;
use methods::ctg::{Criteria, RATE, cleaned, mean_over};

/// The resting tone is a running median of the smoothed signal. Contractions are the spans that stay high and long
/// enough above it or, with `criteria=prominence`, the peaks that rise over both their feet.
///
/// Code: `ctg::contractions`, `ctg::uterine`
pub static METHOD: Method = Method {
    id: "toco-contractions",
    title: "Uterine contractions",
    question: "When does the uterus contract, and how often?",
    meaning: "A belt gives the timing of contractions but not their strength: heights are in the monitor's units, above the resting tone.",
    field: Field::Ctg,
    needs: Needs::Ctg,
    reference: "Sassi, PhD thesis, section 4.4",
    includes: &[],
    example: &examples::LABOUR,
    outputs: &[TRACE_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

parameters! { Params in "contractions" {
    ..trace: TraceParams;
    /// The thesis asks for "both" of 60 s at 7.5 and 30 s at 10 above the median, or "either". "prominence" takes the peaks that stand out, and suits labour.
    "Contraction criteria" criteria: Criteria = Criteria::Both;
}}

outputs! { OUTPUTS {
    CONTRACTIONS: "contractions", "Contractions", "", decimals(0), headline;
    PER_10_MIN: "per_10_min", "Contractions in 10 minutes", "", decimals(1), headline;
    DURATION: "duration", "Mean length", "s", decimals(0), headline;
    HEIGHT: "height", "Mean height", "", decimals(1);
    RESTING_TONE: "resting_tone", "Mean resting tone", "", decimals(1);
    SIGNAL_LOSS: "signal_loss", "Signal loss", "%", decimals(1);
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (trace, mut findings) = params.trace.trace(input)?;
    // The uterus is the same for both twins.
    findings.qualifier = None;
    let contractions = input.get(UterineContractions(params.criteria))?;
    let list = &contractions.list;
    let peaks = list.iter().map(|contraction| contraction.peak_s);
    let heights = list.iter().map(|contraction| contraction.height);
    findings.add(CONTRACTIONS, contractions.count());
    let per_10_min = contractions.per_hour(trace.span()).map(|rate| rate / 6.0);
    findings.add(PER_10_MIN, per_10_min);
    let lengths = list.iter().map(|contraction| contraction.span.duration().0);
    findings.add(DURATION, mean_over(lengths, "contraction"));
    findings.add(HEIGHT, mean_over(heights.clone(), "contraction"));
    findings.add(RESTING_TONE, mean_over(contractions.tone.iter().copied(), "sample"));
    findings.add(SIGNAL_LOSS, trace.loss_percent(&trace.toco));
    with_spans(findings.steps("contractions"), list.iter().map(|contraction| contraction.span))
        .numbers("peak_s", peaks)
        .numbers("height", heights);
    let panels =
        [heart_rate(&trace, &cleaned(&trace.bpm), RATE, trace.span()), uterine(&trace, &contractions, trace.span())];
    findings.figure(Figure::new("Contractions", panels));
    Ok(findings)
}
