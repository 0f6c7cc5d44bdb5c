use super::selection::SELECTION_OUTPUTS;
use super::{observations::observe, selection::SelectionParams};
use crate::catalogue::prelude::*;
use methods::turbulence::{Observation, regress};
use numerics::stats;

/// The least-squares line of each beat's turbulence slope on the sinus cycle length, on the coupling interval, and on
/// that interval over the one before it.
///
/// Departures: The sinus cycle length is taken to be the mean of the five intervals before the beat.
///
/// Code: `turbulence::regression`
pub static METHOD: Method = Method {
    id: "hrt-linear-regression",
    title: "Turbulence against rate and prematurity",
    question: "Does the turbulence slope follow the heart rate, or how early the beat came?",
    meaning: "Each beat is a point. The coupling interval grows with the sinus cycle, so its own line can slope the wrong way; the relative coupling is free of that.",
    field: Field::Hrv,
    needs: Needs::BeatsOrTable,
    reference: "Barquero Pérez, PhD thesis, 2014, section 6.4.1",
    includes: &[],
    example: &examples::TURBULENCE,
    outputs: &[SELECTION_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    R: "*_r", "*: R", "", decimals(2), headline;
    SLOPE: "*_slope", "*: slope", "ms/beat per ms", significant(3);
    INTERCEPT: "*_intercept", "*: intercept", "ms/beat", decimals(2);
    F: "*_f", "*: F", "", decimals(2);
    P: "*_p", "*: p", "", significant(2);
}}

type Predictor = fn(&Observation) -> f64;

/// Each one's key, name and unit.
const PREDICTORS: [(&str, &str, &str, Predictor); 3] = [
    ("scl", "Sinus cycle", "ms", |beat| beat.cycle_ms),
    ("ci", "Coupling interval", "ms", |beat| beat.coupling_ms),
    ("cin", "Relative coupling", "", |beat| beat.relative_coupling),
];

fn run(input: &Input, params: &SelectionParams) -> Result<Findings> {
    let (observations, _, mut findings) = observe(input, params, "")?;
    let panels = PREDICTORS.map(|(key, name, unit, predictor)| {
        let regression = regress(&observations, predictor);
        let of = || regression.clone();
        let slope = if unit.is_empty() { SLOPE.in_unit("ms/beat") } else { SLOPE };
        findings.add(R.of(key, name), of().map(|fit| fit.line.correlation));
        findings.add(slope.of(key, name), of().map(|fit| fit.line.slope));
        findings.add(INTERCEPT.of(key, name), of().map(|fit| fit.line.intercept));
        findings.add(F.of(key, name), of().map(|fit| fit.f));
        findings.add(P.of(key, name), of().map(|fit| fit.p));
        let ends = stats::extent(observations.iter().map(predictor)).zip(of().ok());
        let line = ends.into_iter().flat_map(|((low, high), fit)| [low, high].map(|x| (x, fit.line.at(x))));
        Panel::new(Axis::linear(name, unit), Axis::linear("Turbulence slope", "ms/beat"))
            .with(Layer::points(
                "",
                Colour::Blue,
                observations.iter().map(|beat| (predictor(beat), beat.slope_ms_per_beat)),
            ))
            .with(Layer::line("", Colour::Red, line))
    });
    findings.figure(Figure::new("Regressions", panels).in_columns(3));
    if observations.windows(2).any(|pair| pair[0].group == pair[1].group) {
        findings.note("Beats of one subject are not independent, so these p-values are too small.");
    }
    findings
        .table("tachograms")
        .numbers("cycle_ms", observations.iter().map(|beat| beat.cycle_ms))
        .numbers("coupling_ms", observations.iter().map(|beat| beat.coupling_ms))
        .numbers("relative_coupling", observations.iter().map(|beat| beat.relative_coupling))
        .numbers("ts_ms_per_beat", observations.iter().map(|beat| beat.slope_ms_per_beat));
    Ok(findings)
}
