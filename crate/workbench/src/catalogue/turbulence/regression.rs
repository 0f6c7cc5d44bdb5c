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
    outputs: &[],
    run: &Typed(run),
};

type Predictor = fn(&Observation) -> f64;

/// Each one's key, name and unit.
const PREDICTORS: [(&str, &str, &str, Predictor); 3] = [
    ("scl", "Sinus cycle", "ms", |one| one.cycle_ms),
    ("ci", "Coupling interval", "ms", |one| one.coupling_ms),
    ("cin", "Relative coupling", "", |one| one.relative_coupling),
];

fn run(input: &Input, params: &SelectionParams) -> Result<Findings> {
    let (observations, _, mut found) = observe(input, params, "")?;
    let panels = PREDICTORS.map(|(key, name, unit, predictor)| {
        let regression = regress(&observations, predictor);
        let of = || regression.clone();
        let per_unit = if unit.is_empty() { "ms/beat" } else { "ms/beat per ms" };
        let mut value = |suffix: &str, label: &str, unit: &str, measured: Result<f64>| {
            found.value(&format!("{key}_{suffix}"), &format!("{name}: {label}"), unit, measured).headline =
                suffix == "r";
        };
        value("r", "R", "", of().map(|found| found.line.correlation));
        value("slope", "slope", per_unit, of().map(|found| found.line.slope));
        value("intercept", "intercept", "ms/beat", of().map(|found| found.line.intercept));
        value("f", "F", "", of().map(|found| found.f));
        value("p", "p", "", of().map(|found| found.p));
        let ends = stats::extent(observations.iter().map(predictor)).zip(of().ok());
        let line = ends.into_iter().flat_map(|((low, high), found)| [low, high].map(|x| (x, found.line.at(x))));
        Panel::new(Axis::linear(name, unit), Axis::linear("Turbulence slope", "ms/beat"))
            .with(Layer::points(
                "",
                Colour::Blue,
                observations.iter().map(|one| (predictor(one), one.slope_ms_per_beat)),
            ))
            .with(Layer::line("", Colour::Red, line))
    });
    found.figure(Figure::new("Regressions", panels).in_columns(3));
    if observations.windows(2).any(|pair| pair[0].group == pair[1].group) {
        found.note("Beats of one subject are not independent, so these p-values are too small.");
    }
    found
        .table("tachograms")
        .numbers("cycle_ms", observations.iter().map(|one| one.cycle_ms))
        .numbers("coupling_ms", observations.iter().map(|one| one.coupling_ms))
        .numbers("relative_coupling", observations.iter().map(|one| one.relative_coupling))
        .numbers("ts_ms_per_beat", observations.iter().map(|one| one.slope_ms_per_beat));
    Ok(found)
}
