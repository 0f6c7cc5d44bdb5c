use super::drawing::{heart_rate, points};
use super::shared::{TRACE_OUTPUTS, TraceParams};
use crate::catalogue::prelude::*;
use methods::ctg::Trace;
use methods::ctg::thesis::{COARSE_RATE, Mantel};
use numerics::stats;

/// Means of 2.5 s pass forwards and backwards through B ← B + 0.05·(T − B), which ignores intervals over 60 ms from the
/// histogram's reference peak. Four rounds trim the excursions and filter again.
///
/// Departures: A trace that lies mostly outside 100 to 200 bpm takes its median as the reference.
pub static METHOD: Method = Method {
    id: "fhr-baseline",
    title: "Mantel's baseline",
    question: "What is the resting heart rate, by the classical antepartum method?",
    meaning: "The baseline stays near one reference rate for the whole trace. That suits a recording before labour; in labour, ctg-events follows shifts better.",
    field: Field::Ctg,
    needs: Needs::Ctg,
    reference: "Mantel et al., 1990, as in Sassi, PhD thesis, section 4.3.3",
    includes: &[],
    example: &examples::LABOUR,
    outputs: &[TRACE_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    BASELINE: "baseline", "Mean baseline", "bpm", decimals(0), headline;
    BASELINE_MIN: "baseline_min", "Lowest baseline", "bpm", decimals(0), headline;
    BASELINE_MAX: "baseline_max", "Highest baseline", "bpm", decimals(0), headline;
    REFERENCE: "reference", "Reference rate", "bpm", decimals(0);
}}

fn run(input: &Input, params: &TraceParams) -> Result<Findings> {
    let (trace, mut findings) = params.trace(input)?;
    let mantel = Mantel::of(&*params.quality(input)?)?;
    let supported = mantel.supported_baseline();
    let (lowest, highest) = stats::extent(supported.iter().copied()).unwrap_or((f64::NAN, f64::NAN));
    findings.add(BASELINE, stats::mean(&supported));
    findings.add(BASELINE_MIN, lowest);
    findings.add(BASELINE_MAX, highest);
    findings.add(REFERENCE, mantel.reference_bpm);
    let times = (0..mantel.bpm.len()).map(|n| trace.start_s + (n as f64 + 0.5) / COARSE_RATE.0);
    findings
        .table("baseline")
        .numbers("time_s", times)
        .numbers("fhr_bpm", mantel.bpm.iter().copied())
        .numbers("baseline_bpm", mantel.baseline_bpm.iter().copied());
    findings.figure(Figure::new("Baseline", [panel(&trace, &mantel)]));
    Ok(findings)
}

pub fn panel(trace: &Trace, mantel: &Mantel) -> Panel {
    let baseline = points(trace, &mantel.baseline_bpm, COARSE_RATE, trace.span());
    heart_rate(trace, &mantel.bpm, COARSE_RATE, trace.span()).with(Layer::line("Baseline", Colour::Blue, baseline))
}
