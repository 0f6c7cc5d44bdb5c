use super::shared::{SourceParams, cancelled, position};
use crate::catalogue::prelude::*;
use methods::atrial::{frequency::RATE, tq::band_pass};
use methods::lead_set::{LeadSet, SETTLING};
use numerics::stats;

/// The ECG less a template of the QRST complex at each beat.
///
/// Code: `atrial::cancellation`
pub static METHOD: Method = Method {
    id: "aa-qrst-cancellation",
    title: "Atrial signal by QRST cancellation",
    question: "What is left of the ECG once the ventricles' complexes are subtracted?",
    meaning: "The signal stays continuous, so it has a spectrum. Spikes at the beats mean that their shape varies.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Average beat subtraction, with a template for each shape and a fit to each QRS",
    includes: &[],
    example: &examples::PERSISTENT_AF,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..source: SourceParams;
    /// How much of the selection, or of its longest episode, is used.
    "Length" length: f64 = 60.0, in 5.0..=300.0, "s";
    /// If left open it is V1, or else lead II, or else the first.
    "Lead" lead: Option<String> = None;
}}

outputs! { OUTPUTS {
    RMS: "rms", "RMS of the atrial signal", "mV", significant(3), headline;
    REMOVED: "removed", "Power removed", "%", decimals(1), headline;
}}

const SHOWN_S: f64 = 8.0;

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let mut findings = Findings::default();
    let span = params.source.span(input, params.length, &mut findings)?;
    let mut ecg = LeadSet::read(&params.source.leads(input, span, &mut findings)?, span, SETTLING, RATE)?;
    let atrial = cancelled(input, ecg.clone())?;
    ecg.filter(&band_pass(RATE));
    let lead = position(input, &ecg.names, params.lead.as_deref())?;
    let range = ecg.range(span);
    let [before, after] = [&ecg, &atrial].map(|set| {
        stats::rms(&set.rows[lead][range.clone()].iter().copied().filter(|value| value.is_finite()).collect::<Vec<_>>())
    });
    findings.add(RMS.in_unit(ecg.unit()), after);
    findings.add(REMOVED, 100.0 * (1.0 - (after / before).powi(2)));
    findings.note(format!("The lead is {}.", ecg.names[lead]));
    let table = findings.table("signal");
    table.numbers("time_s", range.clone().map(|index| atrial.time_s(index)));
    for (name, row) in atrial.names.iter().zip(&atrial.rows) {
        table.numbers(name, row[range.clone()].iter().copied());
    }
    let panels = [("ECG", &ecg, Colour::Ink), ("Atrial signal", &atrial, Colour::Blue)].map(|(title, set, colour)| {
        let points = range.clone().take((SHOWN_S * RATE.0) as usize).map(|at| (set.time_s(at), set.rows[lead][at]));
        Panel::new(Axis::time(), Axis::linear(&set.names[lead], set.unit()))
            .with(Layer::line("", colour, points))
            .titled(title)
    });
    findings.figure(Figure::new("Before and after", panels));
    Ok(findings)
}
