use super::local::LocalParams;
use super::shared::{DISTANCE_OUTPUTS, MODEL_OUTPUTS, ModelParams, ks_panel, report_distance};
use crate::catalogue::hrv::rr::SERIES_OUTPUTS;
use crate::catalogue::prelude::*;
use methods::point_process::{self, Kde, Tracker};

/// Under the true model z = 1 − exp(−∫λ), with the hazard λ integrated over each wait, is uniform. The distance is the
/// Kolmogorov-Smirnov statistic of z, with the 95 % bound 1.36/√n.
///
/// Departures: The thesis's equations 8.11 and 8.12 misprint the limits of the integral.
///
/// Code: `point_process::rescaling`
pub static METHOD: Method = Method {
    id: "time-rescaling-gof",
    title: "Fit of the point process model",
    question: "Does the model describe these beats?",
    meaning: "Under the right model the rescaled intervals are uniform and independent: the curve stays within its bounds, and so does their autocorrelation. A long recording rejects any simple model.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Brown et al., Neural Comput 14:325, 2002; Meo, PhD thesis, section 8.3.2",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, MODEL_OUTPUTS, DISTANCE_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    INSIDE: "inside", "Points within the bounds", "%", decimals(1), headline;
    LAGS_OUTSIDE: "lags_outside", "Lags beyond their bounds", "", decimals(0), headline;
    TESTED: "tested", "Intervals tested", "", decimals(0);
}}

#[derive(PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Tested {
    Stationary,
    Local,
    Gaussian,
    Kde,
}

parameters! { Params {
    ..base: ModelParams;
    ..local: LocalParams;
    /// The inverse Gaussian model, fitted once or before each beat, or one of its two comparators.
    "Model" model: Tested = Tested::Stationary;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (_, waits, mut findings) = params.base.waits(input)?;
    let rescaling = match params.model {
        Tested::Stationary => point_process::stationary(&waits)?.rescaling(&waits),
        Tested::Local => Tracker::new(&waits, params.local.settings(false)).rescaling(),
        Tested::Gaussian => point_process::gaussian(&waits)?.rescaling(&waits),
        Tested::Kde => Kde::new(&waits.waits_s, None)?.rescaling(&waits.waits_s),
    }?;
    report_distance(&mut findings, &rescaling);
    findings.add(INSIDE, rescaling.inside_percent);
    let correlations = &rescaling.autocorrelation;
    let bound = rescaling.autocorrelation_bound;
    let outside = correlations.iter().filter(|value| value.abs() > bound).count();
    findings.add(LAGS_OUTSIDE, outside);
    findings.add(TESTED, rescaling.uniforms.len());
    if params.model != Tested::Local {
        findings.note("The model was fitted to the beats that test it, so the bounds are lenient.");
    }
    let lags: Vec<f64> = (1..=correlations.len()).map(|lag| lag as f64).collect();
    let independence = Panel::new(Axis::linear("Lag", "beats"), Axis::linear("Autocorrelation", ""))
        .with(Layer::band("95 % bounds", Colour::Grey, [0.5, lags.len() as f64 + 0.5].map(|lag| (lag, -bound, bound))))
        .with(Layer::bars("", Colour::Blue, pairs(&lags, correlations)));
    findings.figure(
        Figure::new("Rescaled intervals", [ks_panel(&[("", Colour::Blue, &rescaling)]), independence]).in_columns(2),
    );
    findings.table("autocorrelation").numbers("lag_beats", lags).numbers("correlation", correlations.iter().copied());
    Ok(findings)
}
