use crate::catalogue::prelude::*;

use methods::breathing::{BreathingSettings, breathing};
use numerics::{Hertz, Seconds, Span, stats};

/// Each lead's QRS size and the intervals are taken as signals of breathing. In each window the rate is the peak of
/// their summed spectra, counting only those that are peaked.
///
/// Code: `breathing::breathing`
pub static METHOD: Method = Method {
    id: "breathing-rate",
    title: "Breathing rate",
    question: "How fast is the breathing, judged from the ECG?",
    meaning: "Breathing changes the size of the QRS complex and the heart rate. Under 9 a minute, it moves power from HF to LF.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Bailón, Sörnmo and Laguna, IEEE Trans Biomed Eng 53:1273, 2006",
    includes: &[],
    example: &examples::REST,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    BREATHING_RATE: "breathing_rate", "Breathing rate", "1/min", decimals(1), headline;
    CLEAR: "clear", "Windows with a clear rhythm", "%", decimals(0), headline;
}}

parameters! { Params {
    /// Each estimate comes from this much time.
    "Window" breathing_window: f64 = 40.0, in 20.0..=300.0, "s";
    /// Auto is 5 with an ECG, and 9 from intervals alone, where slower rhythms may be the baroreflex's.
    "Slowest rate" slowest: Option<f64> = None, in 3.0..=60.0, "1/min";
    /// No rate above half the heart rate can be seen.
    "Fastest rate" fastest: f64 = 42.0, in 10.0..=100.0, "1/min";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let leads = input.leads().unwrap_or_default();
    let slowest = params.slowest.unwrap_or(if leads.is_empty() { 9.0 } else { 5.0 });
    let [slowest, fastest] = [slowest, params.fastest].map(|per_minute| Hertz(per_minute / 60.0));
    let settings = BreathingSettings { window: Seconds(params.breathing_window), slowest, fastest };
    let result = breathing(&leads, &input.beats()?, &settings, input.progress)?;

    let mut findings = Findings::default();
    findings.add(BREATHING_RATE, result.median_per_minute());
    findings.add(CLEAR, result.clear_percent());
    findings
        .table("windows")
        .numbers("time_s", result.times_s.clone())
        .numbers("rate_per_minute", result.per_minute.clone());
    if leads.is_empty() {
        findings.note("Without an ECG the rate comes from the intervals alone, which is less sure.");
    }
    let range = Axis::linear("Breathing rate", "1/min").between(0.0, params.fastest);
    let rates = Layer::points("", Colour::Blue, pairs(&result.times_s, &result.per_minute));
    findings.figure(Figure::new("Rate", [Panel::new(Axis::time(), range).with(rates)]));
    let signals = result.sources.iter().take(4).enumerate().map(|(index, source)| {
        let inside = Span::new(input.span.start.0, input.span.start.0 + 60.0).positions_in(&source.times_s);
        let values = &source.values[inside.clone()];
        let mean = stats::mean(values);
        let changes = values.iter().map(|value| 100.0 * (value / mean - 1.0));
        Layer::line(&source.name, Colour::nth(index), source.times_s[inside].iter().copied().zip(changes))
    });
    let panel = Panel::new(Axis::time(), Axis::linear("Change of QRS size or RR", "%")).with_all(signals);
    findings.figure(Figure::new("First minute", [panel]));
    Ok(findings)
}
