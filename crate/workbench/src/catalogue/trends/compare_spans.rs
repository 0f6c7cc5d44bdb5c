use super::inner::InnerParams;
use crate::catalogue::prelude::*;
use analysis::NamedSpan;
use methods::Error;
use numerics::Span;

/// The values of another method in each named span, side by side.
///
/// Departures: Those of the chosen method.
pub static METHOD: Method = Method {
    id: "compare-spans",
    title: "Spans side by side",
    question: "How does an index differ between named parts of the recording, such as rest and tilt?",
    meaning: "Most indices depend on the length of their span, so compare spans of like length.",
    field: Field::Hrv,
    needs: Needs::Signal,
    reference: "That of the chosen method",
    includes: &[],
    example: &examples::ECTOPY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    SPANS: "spans", "Spans", "", decimals(0), headline;
}}

parameters! { Params {
    ..inner: InnerParams;
    /// Such as "rest=0-300, tilt=5:30-10:30". Empty takes the spans named on the page, or else the two halves.
    "Spans" spans: String = String::new();
}}

const MOST_SPANS: usize = 50;

/// Seconds, `m:ss` or `h:mm:ss`.
fn seconds(text: &str) -> Option<f64> {
    text.split(':').try_fold(0.0, |total, part| Some(60.0 * total + part.trim().parse::<f64>().ok()?))
}

fn parsed(text: &str) -> Option<NamedSpan> {
    let (name, times) = text.rsplit_once('=')?;
    let (start, end) = times.split_once('-')?;
    let span = Span::new(seconds(start)?, seconds(end)?);
    (span.start < span.end).then(|| NamedSpan { name: name.trim().into(), span })
}

fn chosen_spans(input: &Input, text: &str) -> Result<Vec<NamedSpan>> {
    let wrong =
        |part: &str| Error::Setting(format!("\"{part}\" is no span; write NAME=START-END, such as rest=0-300."));
    let parts = text.split([',', ';']).map(str::trim).filter(|part| !part.is_empty());
    let mut spans: Vec<_> = parts.map(|part| parsed(part).ok_or_else(|| wrong(part))).collect::<Result<_>>()?;
    if spans.is_empty() {
        spans = input.named_spans().into();
    }
    if spans.is_empty() {
        let start = input.span.start.0;
        let end = input.span.end.0;
        let halves = [("First half", start, (start + end) / 2.0), ("Second half", (start + end) / 2.0, end)];
        spans = halves.map(|(name, start, end)| NamedSpan { name: name.into(), span: Span::new(start, end) }).into();
    }
    Error::require_within("number of spans", spans.len() as f64, 1.0, MOST_SPANS as f64)?;
    let whole = Span::new(0.0, input.recording().duration().0);
    let mut taken = vec!["key".to_owned(), "value".into(), "unit".into()];
    for NamedSpan { name, span } in &mut spans {
        let beyond =
            || Error::Unsuitable(format!("The span \"{name}\" lies beyond the end of the recording; move it."));
        *span = span.intersection(whole).ok_or_else(beyond)?;
        // Names become columns, which must differ.
        while taken.contains(name) {
            name.push('′');
        }
        taken.push(name.clone());
    }
    Ok(spans)
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let named = chosen_spans(input, &params.spans)?;
    let sweep = params.inner.sweep(input, &named.iter().map(|named| named.span).collect::<Vec<_>>())?;
    let mut findings = Findings::default();
    findings.add(SPANS, named.len());
    findings
        .table("spans")
        .text("name", named.iter().map(|named| &named.name))
        .numbers("start_s", named.iter().map(|named| named.span.start.0))
        .numbers("end_s", named.iter().map(|named| named.span.end.0));
    let mut rows: Vec<_> = sweep.columns.iter().collect();
    rows.sort_by_key(|(key, _)| !sweep.chosen.contains(key));
    let table = findings.shown_table("comparison");
    table.text("value", rows.iter().map(|(_, (value, _))| &value.label));
    for (position, named) in named.iter().enumerate() {
        table.numbers(&named.name, rows.iter().map(|(_, (_, numbers))| numbers[position]));
    }
    table.text("unit", rows.iter().map(|(_, (value, _))| &value.unit)).text("key", rows.iter().map(|(key, _)| *key));
    for key in &sweep.chosen {
        let (value, numbers) = &sweep.columns[key];
        let across = Axis::categories("Span", named.iter().map(|named| &named.name));
        let bars = Layer::bars("", Colour::Blue, (0..).map(f64::from).zip(numbers.iter().copied()));
        findings.figure(Figure::new(
            &value.label,
            [Panel::new(across, Axis::linear(&value.label, &value.unit)).with(bars)],
        ));
    }
    findings.notes.extend(sweep.first_reason.map(|reason| format!("Some spans have no value. {reason}")));
    Ok(findings)
}
