use super::inner::InnerParams;
use crate::Output;
use crate::catalogue::prelude::*;
use methods::Error;
use numerics::{Span, stats};

/// The values of another method in windows of one length, a step apart.
///
/// Departures: Those of the chosen method.
pub static METHOD: Method = Method {
    id: "sliding-windows",
    title: "Any index over time",
    question: "How does an index change as a window slides along the recording?",
    meaning: "Each point is the chosen method on the window around it. The headline is the median of the windows.",
    field: Field::Hrv,
    needs: Needs::Signal,
    reference: "That of the chosen method",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    WINDOWS: "windows", "Windows", "", decimals(0);
    MEDIAN: "median_*", "*", "", significant(3), headline;
}}

parameters! { Params {
    ..inner: InnerParams;
    /// The length of each window. Auto is five minutes, or a quarter of a shorter recording.
    "Window" length: Option<f64> = None, in 1.0..=86400.0, "s";
    /// From one window's start to the next. Auto is a fifth of the window, or up to a whole one on a long recording.
    "Step" step: Option<f64> = None, in 0.1..=86400.0, "s";
}}

const USUAL_WINDOWS: f64 = 300.0;
const MOST_WINDOWS: usize = 20_000;

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let duration_s = input.span.duration().0;
    let length_s = params.length.unwrap_or((duration_s / 4.0).clamp(1.0, 300.0));
    Error::require(length_s.ceil() as usize, duration_s.ceil() as usize, "seconds for one window")?;
    let step_s = params.step.unwrap_or((duration_s / USUAL_WINDOWS).clamp(length_s / 5.0, length_s));
    let count = ((duration_s - length_s) / step_s + 1e-9) as usize + 1;
    if count > MOST_WINDOWS {
        return Err(Error::Limit(format!(
            "That makes {count} windows, and the limit is {MOST_WINDOWS}; take a longer step."
        )));
    }
    let starts = (0..count).map(|index| input.span.start.0 + index as f64 * step_s);
    let spans: Vec<_> = starts.map(|start| Span::new(start, input.span.end.0.min(start + length_s))).collect();
    let sweep = params.inner.sweep(input, &spans)?;

    let mut findings = Findings::default();
    findings.add(WINDOWS, count);
    let table = findings.table("windows");
    table
        .numbers("start_s", spans.iter().map(|span| span.start.0))
        .numbers("end_s", spans.iter().map(|span| span.end.0));
    for (key, (_, numbers)) in &sweep.columns {
        table.numbers(key, numbers.iter().copied());
    }
    for key in &sweep.chosen {
        let (value, numbers) = &sweep.columns[key];
        let known: Vec<f64> = numbers.iter().copied().filter(|number| number.is_finite()).collect();
        let median = MEDIAN.of(key, &value.label).in_unit(&value.unit);
        findings.add(Output { digits: value.digits, ..median }, stats::median(&known));
        let points = || spans.iter().map(|span| span.start.0 + length_s / 2.0).zip(numbers.iter().copied());
        let panel = Panel::new(Axis::time(), Axis::linear(&value.label, &value.unit))
            .with(Layer::line("", Colour::Blue, points()))
            .with(Layer::points("", Colour::Blue, points().filter(|_| count <= 100)));
        findings.figure(Figure::new(&value.label, [panel]));
    }
    findings.note(format!("{count} windows of {} s, {} s apart.", short(length_s), short(step_s)));
    findings.notes.extend(sweep.first_reason.map(|reason| format!("Some windows have no value. {reason}")));
    Ok(findings)
}
