use super::shared::{
    DISTANCE_OUTPUTS, Histogram, MODEL_OUTPUTS, ModelParams, THETA_OUTPUTS, ks_panel, mixture, model_density,
    report_distance, report_theta, series,
};
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::point_process::{self, Kde, Rescaling, Waits};
use numerics::stats;

/// The mean μ = θ₀ + Σⱼ θⱼ·RRₙ₋ⱼ of `hdig-stationary` with Gaussian errors, fitted by least squares.
///
/// Departures: Only waits whose history holds no hole count.
///
/// Code: `point_process::stationary`
pub static GAUSSIAN: Method = Method {
    id: "hdg-gaussian",
    title: "Gaussian model of the next interval",
    question: "Would a symmetric law describe the next interval as well as the inverse Gaussian?",
    meaning: "Both laws take their mean from the last intervals. The one with the smaller KS distance and the higher likelihood fits better.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Meo, PhD thesis, chapter 8",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, MODEL_OUTPUTS, GAUSSIAN_OUTPUTS, DISTANCE_OUTPUTS, THETA_OUTPUTS, COMPARISON_OUTPUTS],
    run: &Typed(by_gaussian),
};

/// f(x) = Σ φ((x − RRₙ)/h)/(N·h), with the Gaussian density φ.
///
/// Departures: The thesis's equation lacks 1/h, and it gives no h; the default is (4/3N)^0.2 robust standard
/// deviations.
///
/// Code: `point_process::kde`
pub static KDE: Method = Method {
    id: "rr-kde",
    title: "Kernel density of the intervals",
    question: "How are the intervals distributed, if no law is assumed?",
    meaning: "A smoothed histogram. It always fits its own intervals closely, and knows nothing of their order.",
    outputs: &[SERIES_OUTPUTS, KDE_OUTPUTS, COMPARISON_OUTPUTS, DISTANCE_OUTPUTS],
    run: &Typed(by_kde),
    ..GAUSSIAN
};

outputs! { GAUSSIAN_OUTPUTS {
    MEAN_RR: "mean_rr", "Mean RR", "ms", decimals(0);
    CONDITIONAL_SD: "sd_rr", "SD of RR, given its history", "ms", decimals(1), headline;
    LOG_LIKELIHOOD: "log_likelihood", "Log-likelihood", "", decimals(1);
    LOG_LIKELIHOOD_HDIG: "log_likelihood_hdig", "Log-likelihood, inverse Gaussian", "", decimals(1);
}}

outputs! { KDE_OUTPUTS {
    MODE: "mode", "Commonest interval", "ms", decimals(0), headline;
    SD_RR: "sd_rr", "SD of RR", "ms", decimals(1);
    SKEWNESS: "skewness", "Skewness", "", decimals(2), headline;
    BANDWIDTH: "bandwidth", "Bandwidth", "ms", significant(3);
}}

outputs! { COMPARISON_OUTPUTS {
    KS_DISTANCE_HDIG: "ks_distance_hdig", "Inverse Gaussian: KS distance", "", decimals(3);
    KS_DISTANCE_HDG: "ks_distance_hdg", "Gaussian: KS distance", "", decimals(3);
    KS_DISTANCE_KDE: "ks_distance_kde", "Kernel density: KS distance", "", decimals(3);
}}

fn by_gaussian(input: &Input, params: &ModelParams) -> Result<Findings> {
    let (_, waits, mut findings) = params.waits(input)?;
    let model = point_process::gaussian(&waits)?;
    findings.add(MEAN_RR, 1000.0 * stats::mean(&model.means_s));
    findings.add(CONDITIONAL_SD, 1000.0 * model.sd_s);
    report_distance(&mut findings, &model.rescaling(&waits)?);
    report_theta(&mut findings, &model.theta);
    findings.add(LOG_LIKELIHOOD, model.log_likelihood());
    let rival = point_process::stationary(&waits).map(|rival| rival.log_likelihood(&waits));
    findings.add(LOG_LIKELIHOOD_HDIG, rival);
    compare(&mut findings, &waits.waits_s, &Kde::new(&waits.waits_s, None)?, Ok(&waits))?;
    Ok(findings)
}

parameters! { ByKde {
    ..rr: RrParams;
    /// The SD of each kernel. Auto is (4/3n)^0.2 robust standard deviations of the intervals.
    "Bandwidth" bandwidth: Option<f64> = None, in 0.1..=500.0, "ms";
    /// The number of rows in the table of the density.
    "Grid points" points: usize = 300, in 10..=5000;
    /// The order of the two models that it is compared with.
    "Order" order: usize = 5, in 0..=20;
}}

fn by_kde(input: &Input, params: &ByKde) -> Result<Findings> {
    let (series, mut findings) = series(&params.rr, input)?;
    let rr_s: Vec<f64> = series.rr_ms.iter().map(|rr| rr / 1000.0).collect();
    let kde = Kde::new(&rr_s, params.bandwidth.map(|bandwidth| bandwidth / 1000.0))?;
    let (low, high) = stats::extent(rr_s.iter().copied()).unwrap_or_default();
    let low = low - 4.0 * kde.bandwidth;
    let high = high + 4.0 * kde.bandwidth;
    let grid_s = || (0..params.points).map(|n| low + (high - low) * n as f64 / (params.points - 1) as f64);
    findings
        .table("density")
        .numbers("rr_ms", grid_s().map(|rr| 1000.0 * rr))
        .numbers("density_per_ms", grid_s().map(|rr| kde.density(rr) / 1000.0));
    let candidates = Histogram::new(&rr_s).grid_s(2000).map(|rr| (rr, kde.density(rr)));
    let mode = candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(f64::NAN, |peak| peak.0);
    let (spread, skewness) = kde.spread_and_skewness(&rr_s);
    findings.add(MODE, 1000.0 * mode);
    findings.add(SD_RR, 1000.0 * spread);
    findings.add(SKEWNESS, skewness);
    findings.add(BANDWIDTH, 1000.0 * kde.bandwidth);
    let rescaling =
        compare(&mut findings, &rr_s, &kde, Waits::new(&series, params.order).as_ref().map_err(Clone::clone))?;
    report_distance(&mut findings, &rescaling);
    Ok(findings)
}

/// Draws the three densities and their KS curves, as far as the models can be fitted, and gives the kernel density's.
fn compare(findings: &mut Findings, rr_s: &[f64], kde: &Kde, waits: Result<&Waits>) -> Result<Rescaling> {
    let mut histogram = Histogram::new(rr_s).with("Kernel density", Colour::Green, &|wait| kde.density(wait));
    let inverse = waits.clone().and_then(|waits| Ok((point_process::stationary(waits)?, waits)));
    let normal = waits.and_then(|waits| Ok((point_process::gaussian(waits)?, waits)));
    if let Ok((model, waits)) = &inverse {
        histogram = histogram.with("Inverse Gaussian", Colour::Blue, &|wait| model_density(model, waits, wait));
    }
    if let Ok((model, waits)) = &normal {
        histogram = histogram.with("Gaussian", Colour::Orange, &|wait| mixture(waits, |n| model.density(n, wait)));
    }
    let by_kernel = kde.rescaling(rr_s)?;
    let tests = [
        (KS_DISTANCE_HDIG, "Inverse Gaussian", Colour::Blue, inverse.and_then(|(model, waits)| model.rescaling(waits))),
        (KS_DISTANCE_HDG, "Gaussian", Colour::Orange, normal.and_then(|(model, waits)| model.rescaling(waits))),
        (KS_DISTANCE_KDE, "Kernel density", Colour::Green, Ok(by_kernel.clone())),
    ];
    for (output, _, _, test) in &tests {
        let distance = test.as_ref().map(|test| test.distance).map_err(Clone::clone);
        findings.add(output.clone(), distance);
    }
    let curves: Vec<_> =
        tests.iter().filter_map(|(_, name, colour, test)| Some((*name, *colour, test.as_ref().ok()?))).collect();
    findings.figure(Figure::new("Densities", [histogram.panel]));
    findings.figure(Figure::new("KS plot", [ks_panel(&curves)]));
    Ok(by_kernel)
}
