use super::selection::SELECTION_OUTPUTS;
use super::{observations::observe, selection::SelectionParams};
use crate::catalogue::prelude::*;
use methods::turbulence::{self, Estimate, Observation, Surface, SurfaceSettings};
use numerics::stats;

/// w = (ΦᵀΦ + λI)⁻¹ΦᵀTS, where Φ holds standardised powers of the sinus cycle length and the coupling interval, and
/// their product. R² is cross-validated, and intervals come from the bootstrap.
///
/// Departures: The thesis gives neither λ nor the number of resamples.
///
/// Code: `turbulence::surface::surface`
pub static METHOD: Method = Method {
    id: "hrt-ridge",
    title: "Turbulence against rate and prematurity together",
    question: "How do the sinus cycle and the coupling interval jointly shape the turbulence slope?",
    meaning: "R² is measured on beats that the fit did not see. The terms are collinear, so read the two effects rather than the single weights.",
    field: Field::Hrv,
    needs: Needs::BeatsOrTable,
    reference: "Barquero Pérez, PhD thesis, 2014, sections 6.4.2 and 6.4.3",
    includes: &["ridge-cv-bootstrap"],
    example: &examples::TURBULENCE,
    outputs: &[SELECTION_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    R2: "r2", "Held-out R²", "", decimals(2), headline;
    MSE: "mse", "Held-out squared error", "(ms/beat)²", significant(3);
    LAMBDA: "lambda", "λ", "", significant(3);
    EFFECT: "*_effect", "Effect of the *", "ms/beat per ms", significant(3), headline;
    EFFECT_LOW: "*_effect_low", "Effect of the *, 2.5 %", "ms/beat per ms", significant(3);
    EFFECT_HIGH: "*_effect_high", "Effect of the *, 97.5 %", "ms/beat per ms", significant(3);
}}

const GRID: usize = 40;

parameters! { Params {
    ..selection: SelectionParams;
    /// The highest power of the cycle and of the coupling interval.
    "Order" order: usize = 2, in 2..=3;
    /// The penalty on the standardised weights. Auto chooses it by cross-validation.
    "λ" lambda: Option<f64> = None, in 0.0..=1000000.0;
    /// For a table: further columns to fit, such as "age, sex".
    "Covariates" covariates: String = String::new();
    /// Drops the terms whose interval holds zero, one at a time.
    "Prune" prune: bool = false;
    /// How many bootstrap resamples give the intervals.
    "Resamples" resamples: usize = 1000, in 100..=2000;
    /// The same seed gives the same folds and resamples.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (observations, covariates, mut findings) = observe(input, &params.selection, &params.covariates)?;
    let Params { lambda, prune, resamples, seed, .. } = *params;
    let settings = SurfaceSettings { cubic: params.order == 3, lambda, resamples, prune, seed };
    let surface = turbulence::surface(&observations, &settings)?;
    findings.add(R2, surface.r2);
    findings.add(MSE, surface.mse);
    findings.add(LAMBDA, surface.lambda);
    for ((key, name), effect) in [("scl", "cycle"), ("ci", "coupling")].into_iter().zip(surface.effects) {
        findings.add(EFFECT.of(key, name), effect.value);
        findings.add(EFFECT_LOW.of(key, name), effect.low);
        findings.add(EFFECT_HIGH.of(key, name), effect.high);
    }
    findings.figure(Figure::new("Fitted surface", [surface_panel(&surface, &observations)]));

    let names: Vec<String> = surface.term_names().map(Into::into).chain(covariates).collect();
    let column = |pick: fn(Estimate) -> f64| surface.weights.iter().map(move |weight| weight.map_or(f64::NAN, pick));
    let kept = || surface.weights.iter().enumerate().filter_map(|(n, weight)| Some((n as f64, (*weight)?)));
    let whiskers = kept().flat_map(|(n, weight)| [(n, weight.low), (n, weight.high), (n, f64::NAN)]);
    let weights = Panel::new(Axis::categories("Term", names.clone()), Axis::linear("Weight", "ms/beat per SD"))
        .with(Layer::horizontal_rules("", Colour::Grey, [0.0]))
        .with(Layer::line("95 % interval", Colour::Sky, whiskers))
        .with(Layer::points("Weight", Colour::Blue, kept().map(|(n, weight)| (n, weight.value))));
    findings.figure(Figure::new("Weights", [weights]));
    findings
        .table("weights")
        .text("term", names)
        .numbers("weight_ms_per_beat", column(|weight| weight.value))
        .numbers("low_ms_per_beat", column(|weight| weight.low))
        .numbers("high_ms_per_beat", column(|weight| weight.high));
    Ok(findings)
}

/// The surface is left blank at prematurities that no beat had.
fn surface_panel(surface: &Surface, observations: &[Observation]) -> Panel {
    let extent = |pick: fn(&Observation) -> f64| stats::extent(observations.iter().map(pick)).unwrap_or_default();
    let [cycles, couplings] = [extent(|beat| beat.cycle_ms), extent(|beat| beat.coupling_ms)].map(|(low, high)| {
        (0..=GRID).map(|n| low - 5.0 + (high - low + 10.0) * n as f64 / GRID as f64).collect::<Vec<f64>>()
    });
    let (earliest, latest) = extent(|beat| beat.coupling_ms / beat.cycle_ms);
    let height = |cycle: f64, coupling: f64| {
        let seen = (earliest - 0.02..=latest + 0.02).contains(&(coupling / cycle));
        if seen { surface.at(cycle, coupling) } else { f64::NAN }
    };
    let heights =
        cycles.iter().flat_map(|&cycle| couplings.iter().map(move |&coupling| height(cycle, coupling))).collect();
    Panel::new(Axis::linear("Sinus cycle", "ms"), Axis::linear("Coupling interval", "ms"))
        .with(Layer::heat_map("Slope (ms/beat)", cycles, couplings, heights))
        .with(Layer::points("", Colour::Red, observations.iter().map(|beat| (beat.cycle_ms, beat.coupling_ms))))
}
