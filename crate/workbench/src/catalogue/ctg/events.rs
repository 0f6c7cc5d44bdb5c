use super::drawing::{CUT_OUTPUTS, report_cuts, with_spans};
use super::shared::{EventParams, TRACE_OUTPUTS, TocoParams, TraceParams};
use super::strip::Strip;
use crate::catalogue::prelude::*;
use methods::ctg::{Analysis, Contractions, Event, EventKind, Response, mean_over};

/// Small networks weight each 4 s by its chance of lying at rest, and an iterated weighted median of those gives the
/// baseline. A logistic regression keeps or drops each excursion of 10 bpm and 10 s.
///
/// Code: `ctg::baseline`, `ctg::events`
pub static METHOD: Method = Method {
    id: "ctg-events",
    title: "Baseline, accelerations and decelerations",
    question: "Where does the foetal heart rate rest, and when does it leave that level?",
    meaning: "Area is the beats gained or lost against the baseline. Lag runs from a contraction's peak to the nadir. Where events fill most of the time the baseline is a judgement, so check it on the strip.",
    field: Field::Ctg,
    needs: Needs::Ctg,
    reference: "An iterated weighted median, after Boudet et al., Comput Biol Med 114:103468, 2019, and a choice of events fitted to the experts' consensus in FHRMA",
    includes: &[],
    example: &examples::LABOUR,
    outputs: &[TRACE_OUTPUTS, OUTPUTS, CUT_OUTPUTS, DECELERATION_OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..trace: TraceParams;
    ..events: EventParams;
    ..toco: TocoParams;
    /// 1 is usual in Europe and 3 in North America.
    "Paper speed" paper_speed: usize = 1, in 1..=3, "cm/min";
}}

outputs! { OUTPUTS {
    BASELINE: "baseline", "Mean baseline", "bpm", decimals(0), headline;
    ACCELERATIONS: "accelerations", "Accelerations", "", decimals(0), headline;
    DECELERATIONS: "decelerations", "Decelerations", "", decimals(0), headline;
    SIGNAL_LOSS: "signal_loss", "Signal loss", "%", decimals(1), headline;
}}

outputs! { DECELERATION_OUTPUTS {
    DEPTH: "depth", "Mean depth of decelerations", "bpm", decimals(0);
    AREA: "area", "Total area of decelerations", "beats", decimals(0);
    LAG: "lag", "Mean lag", "s", decimals(0);
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (trace, mut findings) = params.trace.trace(input)?;
    let analysis = params.trace.analysis(input, params.events.rule)?;
    let contractions = input.get(UterineContractions(params.toco.criteria));
    let baseline = mean_over(analysis.supported_baseline(&trace, trace.span()), "second of signal");
    findings.add(BASELINE, baseline);
    findings.add(ACCELERATIONS, analysis.of_kind(EventKind::Acceleration).count());
    findings.add(DECELERATIONS, analysis.of_kind(EventKind::Deceleration).count());
    findings.add(SIGNAL_LOSS, trace.loss_percent(&analysis.bpm));

    let events = &analysis.events;
    let table = findings.steps("events").text("kind", events.iter().map(|event| event.kind.name()));
    with_spans(table, events.iter().map(|event| event.span))
        .numbers("peak_s", events.iter().map(|event| event.peak_s))
        .numbers("amplitude_bpm", events.iter().map(|event| event.amplitude_bpm))
        .numbers("area_beats", events.iter().map(|event| event.area_beats))
        .numbers("confidence", events.iter().map(|event| event.confidence));
    report_cuts(&mut findings, &events.iter().map(|event| event.cut).collect::<Vec<_>>());
    report_decelerations(&mut findings, &analysis, contractions.as_deref().map_err(Clone::clone));

    let strip = Strip { trace: &trace, analysis: &analysis, contractions: contractions.as_deref().ok() };
    strip.report(&mut findings, params.paper_speed);
    findings.figure(strip.whole());
    for twin in trace.other_twins() {
        // A twin with too little signal gives its reason when it is chosen.
        let other = CtgTrace { channel: Some(twin.into()) };
        let Ok(analysis) = input.get(CtgAnalysis(other.clone(), params.events.rule)) else { continue };
        findings.figure(Strip { trace: &*input.get(other)?, analysis: &analysis, ..strip }.whole());
    }
    Ok(findings)
}

fn report_decelerations(findings: &mut Findings, analysis: &Analysis, contractions: Result<&Contractions>) {
    let events: Vec<&Event> = analysis.of_kind(EventKind::Deceleration).collect();
    let list = contractions.as_ref().map_or(&[][..], |contractions| &contractions.list);
    let responses: Vec<_> = events.iter().map(|event| Response::of(event, list)).collect();
    let column = |of: fn(Response) -> f64| responses.iter().map(move |response| response.map_or(f64::NAN, of));
    let depths = events.iter().map(|event| event.amplitude_bpm);
    let areas = events.iter().map(|event| event.area_beats);
    findings.add(DEPTH, mean_over(depths.clone(), "deceleration"));
    findings.add(AREA, areas.clone().fold(0.0, |sum, area| sum + area));
    let lag =
        contractions.and_then(|_| mean_over(column(|response| response.lag_s), "deceleration near a contraction"));
    findings.add(LAG, lag);
    let onset_to_nadir = |event: &&Event| if event.cut.start { f64::NAN } else { event.peak_s - event.span.start.0 };
    with_spans(findings.table("decelerations"), events.iter().map(|event| event.span))
        .numbers("nadir_s", events.iter().map(|event| event.peak_s))
        .numbers("depth_bpm", depths)
        .numbers("area_beats", areas)
        .numbers("onset_to_nadir_s", events.iter().map(onset_to_nadir))
        .numbers("contraction_peak_s", column(|response| response.contraction_peak_s))
        .numbers("lag_s", column(|response| response.lag_s))
        .text(
            "late_timing",
            responses
                .iter()
                .map(|response| response.map_or("", |response| if response.is_late { "yes" } else { "no" })),
        )
        .text("cut", events.iter().map(|event| event.cut.name()));
    let unpaired = responses.iter().filter(|response| response.is_none()).count();
    if unpaired > 0 {
        findings
            .note(format!("No lag for {unpaired} of {} decelerations: no contraction was found near.", events.len()));
    }
}
