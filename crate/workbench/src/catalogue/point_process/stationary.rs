use super::shared::{
    DISTANCE_OUTPUTS, Histogram, MODEL_OUTPUTS, MOMENT_OUTPUTS, ModelParams, THETA_OUTPUTS, model_density,
    report_distance, report_moments, report_theta,
};
use crate::catalogue::hrv::rr::SERIES_OUTPUTS;
use crate::catalogue::prelude::*;
use methods::point_process;

/// The wait w for the next beat has the density √(κ/2πw³)·exp(−κ(w − μ)²/2μ²w), with μ = θ₀ + Σⱼ θⱼ·RRₙ₋ⱼ. One
/// maximum-likelihood fit gives θ and κ, and so the SD √(μ³/κ) and the skewness 3·√(μ/κ).
///
/// Departures: Only waits whose history holds no hole count.
///
/// Code: `point_process::stationary`
pub static METHOD: Method = Method {
    id: "hdig-stationary",
    title: "Point process model",
    question: "Which law gives the time of the next beat?",
    meaning: "The wait is inverse Gaussian, with a mean that follows the last intervals. Its SD is what they leave unexplained, and its skewness is three times that over the mean.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Barbieri et al., Am J Physiol 288:H424, 2005; Meo, PhD thesis, section 8.2.1",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, MODEL_OUTPUTS, MOMENT_OUTPUTS, DISTANCE_OUTPUTS, THETA_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    KAPPA: "kappa", "Shape κ", "s", significant(3);
    LOG_LIKELIHOOD: "log_likelihood", "Log-likelihood", "", decimals(1);
}}

const MOST_DRAWN: usize = 600;

fn run(input: &Input, params: &ModelParams) -> Result<Findings> {
    let (series, waits, mut findings) = params.waits(input)?;
    let model = point_process::stationary(&waits)?;
    report_moments(&mut findings, &series, Ok(model.moments(&waits)));
    report_distance(&mut findings, &model.rescaling(&waits)?);
    findings.add(KAPPA, model.shape);
    report_theta(&mut findings, &model.theta(&waits));
    findings.add(LOG_LIKELIHOOD, model.log_likelihood(&waits));

    let histogram =
        Histogram::new(&waits.waits_s).with("Model", Colour::Ink, &|wait| model_density(&model, &waits, wait));
    findings.figure(Figure::new("Density", [histogram.panel]));
    let drawn = || (0..waits.count().min(MOST_DRAWN)).map(|n| (waits.times_s[n], model.law(&waits, n).moments()));
    let band = drawn()
        .map(|(time, law)| (time, 1000.0 * (law.mean_rr_s - law.sd_rr_s), 1000.0 * (law.mean_rr_s + law.sd_rr_s)));
    let observed = pairs(&waits.times_s, &waits.waits_s).take(MOST_DRAWN).map(|(time, wait)| (time, 1000.0 * wait));
    let panel = Panel::new(Axis::time(), Axis::linear("RR", "ms"))
        .with(Layer::band("μ ± σ", Colour::Sky, band))
        .with(Layer::line("Predicted μ", Colour::Blue, drawn().map(|(time, law)| (time, 1000.0 * law.mean_rr_s))))
        .with(Layer::points("Observed", Colour::Ink, observed));
    findings.figure(Figure::new(if waits.count() > MOST_DRAWN { "First predictions" } else { "Predictions" }, [panel]));
    Ok(findings)
}
