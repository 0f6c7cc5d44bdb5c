use super::strip::strip;
use crate::catalogue::prelude::*;
use methods::beats::{Reason, Unusable};
use numerics::Span;
use recording::Channel;

/// A span of a lead is unusable if it is missing, flat, clipped or noisy. The recording loses time only where every
/// lead fails.
///
/// Departures: The rules are the project's own.
///
/// Code: `beats::quality`
pub static METHOD: Method = Method {
    id: "signal-quality",
    title: "Signal quality",
    question: "Where is the signal flat, clipped, missing or too noisy to use?",
    meaning: "Time is lost only where every lead fails. Such spans hold no beats, and no interval crosses them.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Heartbench's own rules, from the samples and from the beat detector's doubt",
    includes: &[],
    example: &examples::LOOSE_ELECTRODES,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {} }

outputs! { OUTPUTS {
    USABLE: "usable", "Usable", "%", decimals(1), headline;
    UNUSABLE: "unusable", "Unusable", "s", decimals(1), headline;
    SPANS: "spans", "Unusable spans", "", decimals(0), headline;
    FLAT: "flat", "Flat", "s", decimals(1);
    CLIPPED: "clipped", "Clipped", "s", decimals(1);
    NOISY: "noisy", "Noisy", "s", decimals(1);
    MISSING: "missing", "Missing", "s", decimals(1);
}}

const ALL_LEADS: &str = "All leads";
/// The close-up starts this long before the span that it shows.
const LEAD_IN_S: f64 = 4.0;
const CLOSE_UP_S: f64 = 12.0;
const CLOSE_UP_LEADS: usize = 3;

/// The key, name and colour of each reason.
const REASONS: [(Reason, &str, &str, Colour); 4] = [
    (Reason::Flat, "flat", "Flat", Colour::Blue),
    (Reason::Clipped, "clipped", "Clipped", Colour::Purple),
    (Reason::Noisy, "noisy", "Noisy", Colour::Red),
    (Reason::Missing, "missing", "Missing", Colour::Grey),
];

fn run(input: &Input, _: &Params) -> Result<Findings> {
    let leads = input.leads()?;
    // Beats from a file say nothing of the signal.
    let in_use = input.get(BeatsInUse)?;
    let has_given_beats = in_use.leads.is_empty();
    let detection = if has_given_beats { input.get(SurfaceBeats)? } else { in_use };
    let lost = within(&detection.unusable, input.span);
    let per_lead: Vec<Vec<Unusable>> = detection.leads.iter().map(|lead| within(&lead.unusable, input.span)).collect();
    let usable_percent = |spans: &[Unusable]| (100.0 * (1.0 - total_s(spans, None) / input.span.duration().0)).max(0.0);

    let mut findings = Findings::default();
    findings.add(USABLE, usable_percent(&lost));
    findings.add(UNUSABLE, total_s(&lost, None));
    findings.add(SPANS, lost.len());
    for (output, (reason, ..)) in [FLAT, CLIPPED, NOISY, MISSING].into_iter().zip(REASONS) {
        findings.add(output, total_s(&lost, Some(reason)));
    }
    let names = || detection.leads.iter().map(|lead| &lead.name);
    add_spans(findings.table("spans"), lost.iter());
    let table = findings.table("leads").text("lead", names());
    table.numbers("usable_percent", per_lead.iter().map(|spans| usable_percent(spans)));
    for (reason, key, ..) in REASONS {
        table.numbers(&format!("{key}_s"), per_lead.iter().map(|spans| total_s(spans, Some(reason))));
    }
    let owners = names().zip(&per_lead).flat_map(|(name, spans)| std::iter::repeat_n(name, spans.len()));
    add_spans(findings.table("lead_spans").text("lead", owners), per_lead.iter().flatten());
    if has_given_beats {
        findings.note("The other results use the beats of the file, so they do not leave these spans out.");
    }

    let mut rows: Vec<(&str, &[Unusable])> =
        names().map(String::as_str).zip(per_lead.iter().map(Vec::as_slice)).collect();
    if rows.len() > 1 {
        rows.push((ALL_LEADS, &lost));
    }
    findings.figure(Figure::new("Signal quality", [timeline(&rows, input.span)]));
    if let Some(longest) = lost.iter().max_by(|a, b| a.span.duration().0.total_cmp(&b.span.duration().0)) {
        let start_s = (longest.span.start.0 - LEAD_IN_S).max(input.span.start.0);
        let shown = Span::new(start_s, input.span.end.0.min(start_s + CLOSE_UP_S));
        let panel = |(lead, spans): (&Channel, &Vec<Unusable>)| {
            let spans = within(spans, shown);
            let shades = REASONS.map(|(reason, _, name, colour)| Layer::spans(name, colour, limits(&spans, reason)));
            Ok(strip(lead, &detection.beats, shown)?.with_all(shades))
        };
        let panels: Result<Vec<Panel>> = leads.iter().zip(&per_lead).take(CLOSE_UP_LEADS).map(panel).collect();
        findings.figure(Figure::new("Start of the longest unusable span", panels?));
    }
    Ok(findings)
}

fn within(spans: &[Unusable], window: Span) -> Vec<Unusable> {
    spans.iter().filter_map(|whole| Some(Unusable { span: whole.span.intersection(window)?, ..*whole })).collect()
}

fn total_s(spans: &[Unusable], only: Option<Reason>) -> f64 {
    let counted = spans.iter().filter(|unusable| only.is_none_or(|reason| reason == unusable.reason));
    counted.fold(0.0, |sum, unusable| sum + unusable.span.duration().0)
}

fn limits(spans: &[Unusable], reason: Reason) -> impl Iterator<Item = (f64, f64)> {
    spans.iter().filter(move |other| other.reason == reason).map(|other| (other.span.start.0, other.span.end.0))
}

fn add_spans<'a>(table: &mut crate::Table, spans: impl Iterator<Item = &'a Unusable> + Clone) {
    let key = |reason| REASONS.iter().find(|style| style.0 == reason).map_or("", |style| style.1);
    table
        .numbers("start_s", spans.clone().map(|unusable| unusable.span.start.0))
        .numbers("end_s", spans.clone().map(|unusable| unusable.span.end.0))
        .text("reason", spans.map(|unusable| key(unusable.reason)));
}

/// A line for each row, the first on top, with a block on it for each unusable span.
fn timeline(rows: &[(&str, &[Unusable])], span: Span) -> Panel {
    const GAP: f64 = f64::NAN;
    // A lost second of a whole day must still show.
    let narrowest_s = span.duration().0 / 600.0;
    let levels = || rows.iter().rev().zip(0..).map(|((_, spans), level)| (*spans, f64::from(level)));
    let lines = levels().flat_map(|(_, level)| [(span.start.0, level), (span.end.0, level), (span.end.0, GAP)]);
    let blocks = REASONS.map(|(reason, _, name, colour)| {
        let corners = levels().flat_map(|(spans, level)| {
            let widened = limits(spans, reason).map(|(start, end)| Span::new(start, end.max(start + narrowest_s)));
            let low = level - 0.3;
            let high = level + 0.3;
            Span::merged(widened.collect())
                .into_iter()
                .flat_map(move |Span { start, end }| [(start.0, low, high), (end.0, low, high), (end.0, GAP, GAP)])
        });
        Layer::band(name, colour, corners)
    });
    let names = rows.iter().rev().map(|(name, _)| *name);
    Panel::new(Axis::time().between(span.start.0, span.end.0), Axis::categories("", names))
        .with(Layer::line("", Colour::Green, lines))
        .with_all(blocks)
}
