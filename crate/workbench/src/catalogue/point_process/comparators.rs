use super::shared::{Histogram, ModelParams, ks_panel, mixture, model_density, report_distance, report_theta, series};
use crate::catalogue::hrv::rr::RrParams;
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
    outputs: &[],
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
    outputs: &[],
    run: &Typed(by_kde),
    ..GAUSSIAN
};

fn by_gaussian(input: &Input, params: &ModelParams) -> Result<Findings> {
    let (_, waits, mut found) = params.waits(input)?;
    let model = point_process::gaussian(&waits)?;
    found.value("mean_rr", "Mean RR", "ms", 1000.0 * stats::mean(&model.means_s));
    found.value("sd_rr", "SD of RR, given its history", "ms", 1000.0 * model.sd_s).headline();
    report_distance(&mut found, &model.rescaling(&waits)?);
    report_theta(&mut found, &model.theta);
    found.value("log_likelihood", "Log-likelihood", "", model.log_likelihood());
    let rival = point_process::stationary(&waits).map(|rival| rival.log_likelihood(&waits));
    found.value("log_likelihood_hdig", "Log-likelihood, inverse Gaussian", "", rival);
    compare(&mut found, &waits.waits_s, &Kde::new(&waits.waits_s, None)?, Ok(&waits))?;
    Ok(found)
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
    let (series, mut found) = series(&params.rr, input)?;
    let rr_s: Vec<f64> = series.rr_ms.iter().map(|rr| rr / 1000.0).collect();
    let kde = Kde::new(&rr_s, params.bandwidth.map(|bandwidth| bandwidth / 1000.0))?;
    let (low, high) = stats::extent(rr_s.iter().copied()).unwrap_or_default();
    let (low, high) = (low - 4.0 * kde.bandwidth, high + 4.0 * kde.bandwidth);
    let grid_s = || (0..params.points).map(|n| low + (high - low) * n as f64 / (params.points - 1) as f64);
    found
        .table("density")
        .numbers("rr_ms", grid_s().map(|rr| 1000.0 * rr))
        .numbers("density_per_ms", grid_s().map(|rr| kde.density(rr) / 1000.0));
    let candidates = Histogram::new(&rr_s).grid_s(2000).map(|rr| (rr, kde.density(rr)));
    let mode = candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(f64::NAN, |peak| peak.0);
    let (spread, skewness) = kde.spread_and_skewness(&rr_s);
    found.value("mode", "Commonest interval", "ms", 1000.0 * mode).headline();
    found.value("sd_rr", "SD of RR", "ms", 1000.0 * spread);
    found.value("skewness", "Skewness", "", skewness).headline();
    found.value("bandwidth", "Bandwidth", "ms", 1000.0 * kde.bandwidth);
    let rescaling = compare(&mut found, &rr_s, &kde, Waits::new(&series, params.order).as_ref().map_err(Clone::clone))?;
    report_distance(&mut found, &rescaling);
    Ok(found)
}

/// Draws the three densities and their KS curves, as far as the models can be fitted, and gives the kernel density's.
fn compare(found: &mut Findings, rr_s: &[f64], kde: &Kde, waits: Result<&Waits>) -> Result<Rescaling> {
    let mut histogram = Histogram::new(rr_s).with("Kernel density", Colour::Green, &|wait| kde.density(wait));
    let inverse = waits.clone().and_then(|waits| Ok((point_process::stationary(waits)?, waits)));
    let normal = waits.and_then(|waits| Ok((point_process::gaussian(waits)?, waits)));
    if let Ok((model, waits)) = &inverse {
        histogram = histogram.with("Inverse Gaussian", Colour::Blue, &|wait| model_density(model, waits, wait));
    }
    if let Ok((model, waits)) = &normal {
        histogram = histogram.with("Gaussian", Colour::Orange, &|wait| mixture(waits, |n| model.density(n, wait)));
    }
    let own = kde.rescaling(rr_s)?;
    let tests = [
        ("hdig", "Inverse Gaussian", Colour::Blue, inverse.and_then(|(model, waits)| model.rescaling(waits))),
        ("hdg", "Gaussian", Colour::Orange, normal.and_then(|(model, waits)| model.rescaling(waits))),
        ("kde", "Kernel density", Colour::Green, Ok(own.clone())),
    ];
    for (key, name, _, test) in &tests {
        let distance = test.as_ref().map(|test| test.distance).map_err(Clone::clone);
        found.value(&format!("ks_distance_{key}"), &format!("{name}: KS distance"), "", distance);
    }
    let curves: Vec<_> =
        tests.iter().filter_map(|(_, name, colour, test)| Some((*name, *colour, test.as_ref().ok()?))).collect();
    found.figure(Figure::new("Densities", [histogram.panel]));
    found.figure(Figure::new("KS plot", [ks_panel(&curves)]));
    Ok(own)
}
