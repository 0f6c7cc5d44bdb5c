use super::show;
use crate::catalogue::prelude::*;
use methods::{Error, fetal};
use numerics::{Span, stats};
use recording::Beats;

/// The mother's beats are tracked and subtracted. A Viterbi search finds trains of beats in each lead and independent
/// component of the rest, and a matched filter over leads and time refines the best.
///
/// Departures: The matched filter, and the rules that refuse noise and the mother's remnant, are the project's own.
///
/// Code: `fetal::detect`
pub static METHOD: Method = Method {
    id: "fetal-beats",
    title: "Foetal beats",
    question: "Where are the foetus's heartbeats in the abdominal leads, and how fast do the two hearts beat?",
    meaning: "The confidence says how far the beats nearby stand out from noise. Where they do not, none is reported.",
    field: Field::Fetal,
    needs: Needs::FetalEcg,
    reference: "After Varanini et al., Physiol Meas 35:1607, 2014, with an adaptive matched filter and rhythm tracking",
    includes: &[],
    example: &examples::PREGNANCY,
    outputs: &[show::RATE_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

/// The traces and mean beats come from this much of the span.
const SEPARATED_S: f64 = 60.0;
const FASTEST_LIKELY_BPM: f64 = 140.0;

parameters! { Params {
    /// The lead whose separation is drawn. Auto takes the one with the clearest foetal beats.
    "Lead shown" lead: Option<String> = None;
}}

outputs! { OUTPUTS {
    COVERAGE: "coverage", "Time with foetal beats", "%", decimals(1), headline;
    CONFIDENCE: "confidence", "Mean confidence", "%", decimals(0);
}}

fn is_dead(lead: &recording::Channel, span: Span) -> bool {
    let (first, count) = lead.locate(span);
    lead.read(first, count as usize).is_ok_and(|samples| stats::extent(samples).is_none_or(|(low, high)| low == high))
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let leads = show::abdominal_leads(input)?;
    let hearts = input.get(BothHearts)?;
    let foetus = input.beats()?;
    let mother = Beats { holes: hearts.missing.clone(), ..Beats::unlabelled(hearts.maternal_s.clone()) };
    let mother = mother.within(input.span);
    let detection = input.get(BeatsInUse)?;
    let confidence = &detection.confidence[input.beat_span().positions_in(&detection.beats.times_s)];
    let confidence: Vec<f64> = confidence.iter().map(|&share| 100.0 * f64::from(share)).collect();

    let mut findings = Findings::default();
    let rates = show::report_rates(&mut findings, &foetus, &mother);
    findings.table("beats").numbers("confidence_percent", confidence.iter().copied());
    let lost_s: f64 = foetus.holes.iter().map(|hole| hole.duration().0).sum();
    let followed = 100.0 * (1.0 - lost_s / input.span.duration().0);
    findings.add(COVERAGE, followed);
    let mean = Error::require(1, confidence.len(), "foetal beat").map(|()| stats::mean(&confidence));
    findings.add(CONFIDENCE, mean);
    if foetus.is_empty() {
        findings.note(
            "No foetal signal was found: no second heart stands out from the noise. \
             Check that these are abdominal leads, or try other electrode positions.",
        );
    }
    if fetal::median_heart_rate(&mother).is_some_and(|bpm| bpm > FASTEST_LIKELY_BPM) {
        findings
            .note("The mother's rate is unusually high; check the sampling rate, and that the leads are abdominal.");
    }
    let others = input.recording().channels.iter().filter(|channel| leads.iter().all(|lead| lead.name != channel.name));
    let others: Vec<&str> = others.map(|channel| channel.name.as_str()).collect();
    if !others.is_empty() {
        findings.note(format!("Not abdominal leads, and so not used: {}.", others.join(", ")));
    }

    let middle = foetus.times_s.get(foetus.len() / 2).copied().unwrap_or(input.span.start.0);
    let start = (middle - SEPARATED_S / 2.0).min(input.span.end.0 - SEPARATED_S).max(input.span.start.0);
    let span = Span::new(start, input.span.end.0.min(start + SEPARATED_S));
    let parts = fetal::separate(&leads, span, &input.excluded(), &mother.times_s, &foetus.times_s)?;
    let dead: Vec<&str> = leads.iter().filter(|lead| is_dead(lead, span)).map(|lead| lead.name.as_str()).collect();
    if !dead.is_empty() {
        findings.note(format!("Flat or missing, and so not used: {}.", dead.join(", ")));
    }
    let lead = show::shown_lead(params.lead.as_deref(), &leads, &parts, &foetus.times_s)?;
    findings.figure(show::separation(&parts, &leads, lead, &foetus.times_s));
    let ends = [(input.span.start.0, 0.0), (input.span.end.0, 0.0)].into_iter().filter(|_| foetus.is_empty());
    let lost = foetus.holes.iter().flat_map(|hole| [(hole.start.0, 0.0), (hole.end.0, 0.0)]);
    let mut curve: Vec<(f64, f64)> = pairs(&foetus.times_s, &confidence).chain(lost).chain(ends).collect();
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    let confidence_panel = Panel::new(Axis::time(), Axis::linear("Confidence", "%").between(0.0, 105.0));
    findings.figure(Figure::new(
        "Rates and confidence",
        [rates, confidence_panel.with(Layer::line("", Colour::Green, curve))],
    ));
    show::report_leads(&mut findings, &parts, &leads, &foetus.times_s);
    if span != input.span {
        findings.note(format!("The mean beats are those from {} to {} s.", short(span.start.0), short(span.end.0)));
    }
    Ok(findings)
}
