use super::selection::{SELECTION_OUTPUTS, numbered};
use super::smoothing::{AFTER, ComparisonParams, Variant, response_panel};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::turbulence::{first_minima, turbulence_length};
use numerics::stats;

/// The number of beats from a tachogram's first local minimum to its second, raw and after each denoising.
///
/// Departures: Minima at an end do not count, and a level stretch counts once.
///
/// Code: `turbulence::shape`
pub static METHOD: Method = Method {
    id: "hrt-turbulence-length",
    title: "Turbulence length",
    question: "Is the answer to a ventricular beat one smooth oscillation?",
    meaning: "The beats from the first minimum to the second: 3 in white noise, 10 or more in a smooth response. Smoothing lengthens it by itself, so it proves no turbulence.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Barquero Pérez, PhD thesis, 2014, section 5.3.4",
    includes: &[],
    example: &examples::TURBULENCE,
    outputs: &[SELECTION_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    LENGTH: "length_*", "*: mean length", "beats", decimals(1), headline;
    DEFINED: "defined_*", "*: tachograms with two minima", "", decimals(0);
}}

fn run(input: &Input, params: &ComparisonParams) -> Result<Findings> {
    let (selection, variants, mut findings) = params.variants(input)?;
    findings.steps("tachograms").numbers("time_s", selection.tachograms.iter().map(|tachogram| tachogram.time_s));
    let mut histograms = Vec::new();
    for Variant { key, name, colour, curves } in &variants {
        let lengths: Vec<Option<f64>> = curves.iter().map(|curve| turbulence_length(curve)).collect();
        let defined: Vec<f64> = lengths.iter().flatten().copied().collect();
        let mean = Error::require(1, defined.len(), "tachogram with two minima").map(|()| stats::mean(&defined));
        findings.add(LENGTH.of(key, name), mean);
        findings.add(DEFINED.of(key, name), defined.len());
        let column = lengths.iter().map(|length| length.unwrap_or(f64::NAN));
        findings.table("tachograms").numbers(&format!("{key}_beats"), column);
        let count = |bin: f64| defined.iter().filter(|length| length.round() == bin).count() as f64;
        let bars = Layer::bars("", *colour, (2..AFTER - 1).map(|bin| (bin as f64, count(bin as f64))));
        histograms
            .push(Panel::new(Axis::linear("Length", "beats"), Axis::linear("Tachograms", "")).titled(*name).with(bars));
    }
    findings.figure(Figure::new("Lengths", histograms).in_columns(2));

    let shown = variants[1].curves.iter().position(|curve| first_minima(curve).is_some()).unwrap_or(0);
    let panels = variants.iter().map(|Variant { name, colour, curves, .. }| {
        let curve = &curves[shown];
        let minima = first_minima(curve).into_iter().flatten().map(|number| (number, curve[number as usize - 1]));
        let line = Layer::line("", *colour, numbered(1.0, curve));
        response_panel().titled(*name).with(line).with(Layer::marks("", Colour::Red, minima))
    });
    findings.figure(Figure::new("The minima of one beat", panels).in_columns(2));
    Ok(findings)
}
