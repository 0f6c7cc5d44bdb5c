//! The parameters, values and figures that the point process methods share.

use crate::catalogue::hrv::rr::RrParams;
use crate::catalogue::prelude::*;
use methods::hrv::RrSeries;
use methods::point_process::{Criterion, Model, Moments, Rescaling, Waits, search_order};
use numerics::stats;

outputs! { MODEL_OUTPUTS {
    ORDER: "order", "Order", "", decimals(0);
    MODELLED: "modelled", "Intervals with a full history", "", decimals(0);
}}

outputs! { THETA_OUTPUTS {
    THETA_0: "theta_0", "θ₀", "s", decimals(3);
    THETA: "theta_*", "Weight of interval −*", "", decimals(3);
}}

outputs! { DISTANCE_OUTPUTS {
    KS_DISTANCE: "ks_distance", "KS distance", "", decimals(3), headline;
    KS_BOUND: "ks_bound", "Its 95 % bound", "", decimals(3);
}}

outputs! { MOMENT_OUTPUTS {
    MEAN_RR: "mean_rr", "Mean RR", "ms", decimals(0), headline;
    SD_RR: "sd_rr", "SD of RR", "ms", decimals(1), headline;
    SKEWNESS: "skewness", "Skewness", "", decimals(2), headline;
    MEAN_HR: "mean_hr", "Mean heart rate", "bpm", decimals(1);
    MEAN_INSTANT_HR: "mean_instant_hr", "Mean of 60/RR", "bpm", decimals(1);
    SD_HR: "sd_hr", "SD of heart rate", "bpm", decimals(1), headline;
}}

parameters! { ModelParams {
    ..rr: RrParams;
    /// How many earlier intervals set the mean of the next. At 0 it is the mean interval; auto chooses by AIC.
    "Order" order: Option<usize> = Some(5), in 0..=20;
}}

impl ModelParams {
    pub fn waits(&self, input: &Input) -> Result<(RrSeries, Waits, Findings)> {
        let (series, mut findings) = series(&self.rr, input)?;
        let order =
            self.order.map_or_else(|| search_order(&series, 10, Criterion::Akaike).map(|search| search.best), Ok)?;
        let waits = Waits::new(&series, order)?;
        findings.add(ORDER, order);
        findings.add(MODELLED, waits.count());
        Ok((series, waits, findings))
    }
}

pub fn series(params: &RrParams, input: &Input) -> Result<(RrSeries, Findings)> {
    let (series, mut findings) = params.series(input)?;
    if 10 * series.rejected.iter().filter(|interval| interval.cause != methods::hrv::Cause::Hole).count() > series.total
    {
        findings.note(
            "To describe an irregular rhythm, such as the ventricular response in fibrillation, keep the artefacts.",
        );
    }
    Ok((series, findings))
}

pub fn report_moments(findings: &mut Findings, series: &RrSeries, moments: Result<Moments>) {
    let of = |pick: fn(Moments) -> f64| moments.clone().map(pick);
    findings.add(MEAN_RR, of(|all| 1000.0 * all.mean_rr_s));
    findings.add(SD_RR, of(|all| 1000.0 * all.sd_rr_s));
    findings.add(SKEWNESS, of(|all| all.skewness));
    findings.add(MEAN_HR, methods::hrv::mean_rate(series));
    findings.add(MEAN_INSTANT_HR, of(|all| all.mean_instant_hr_bpm));
    findings.add(SD_HR, of(|all| all.sd_hr_bpm));
}

pub fn report_theta(findings: &mut Findings, theta: &[f64]) {
    findings.add(THETA_0, theta[0]);
    for (lag, &weight) in theta.iter().enumerate().skip(1) {
        findings.add(THETA.of(lag, lag), weight);
    }
}

pub fn report_distance(findings: &mut Findings, rescaling: &Rescaling) {
    findings.add(KS_DISTANCE, rescaling.distance);
    findings.add(KS_BOUND, rescaling.bound);
}

/// At most about `most` of the numbers under `count`, evenly spread.
pub fn thinned(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count).step_by(count.div_ceil(most).max(1))
}

/// A histogram of intervals as a density, without the farthest thousandth on each side.
pub struct Histogram {
    pub panel: Panel,
    range_s: (f64, f64),
}

impl Histogram {
    pub fn new(waits_s: &[f64]) -> Self {
        let panel = Panel::new(Axis::linear("RR", "ms"), Axis::linear("Density", "1/s"));
        let mut sorted = waits_s.to_vec();
        sorted.sort_by(f64::total_cmp);
        let kept = &sorted[sorted.len() / 1000..sorted.len() - sorted.len() / 1000];
        let Some((&low, &high)) = kept.first().zip(kept.last()) else { return Self { panel, range_s: (0.0, 0.0) } };
        // Bins hold equally many of the values that a sampled recording can give, or they would form a comb.
        let steps: Vec<f64> = kept.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 1.5e-3).collect();
        let tick = if 4 * steps.len() < kept.len() { stats::median(&steps).clamp(1e-3, 0.01) } else { 1e-3 }.max(1e-3);
        let width = tick * ((high - low) / (kept.len() as f64).sqrt().clamp(8.0, 60.0) / tick).ceil().max(1.0);
        let bin = |wait: f64| ((wait - low + tick / 2.0) / width).floor();
        let bars = kept.chunk_by(|&a, &b| bin(a) == bin(b)).map(|alike| {
            (
                1000.0 * (low - tick / 2.0 + width * (bin(alike[0]) + 0.5)),
                alike.len() as f64 / sorted.len() as f64 / width,
            )
        });
        Self {
            panel: panel.with(Layer::bars("Intervals", Colour::Sky, bars)),
            range_s: (low - 2.0 * width, high + 2.0 * width),
        }
    }

    pub fn grid_s(&self, points: usize) -> impl Iterator<Item = f64> + use<> {
        let low = self.range_s.0.max(0.0);
        let high = self.range_s.1;
        (0..points).map(move |n| low + (high - low) * n as f64 / (points - 1) as f64)
    }

    pub fn with(self, name: &str, colour: Colour, density: &dyn Fn(f64) -> f64) -> Self {
        let curve = Layer::line(name, colour, self.grid_s(240).map(|wait| (1000.0 * wait, density(wait))));
        Self { panel: self.panel.with(curve), ..self }
    }
}

/// The mean over the waits of the density that a model gives each.
pub fn mixture(waits: &Waits, density: impl Fn(usize) -> f64) -> f64 {
    stats::mean(&thinned(waits.count(), 4000).map(density).collect::<Vec<f64>>())
}

pub fn model_density(model: &Model, waits: &Waits, wait_s: f64) -> f64 {
    mixture(waits, |n| model.law(waits, n).ln_density(wait_s).exp())
}

/// The bounds are those of the first curve.
pub fn ks_panel(curves: &[(&str, Colour, &Rescaling)]) -> Panel {
    let bound = curves.first().map_or(0.0, |curve| curve.2.bound.min(0.5));
    let band = [0.0, bound, 1.0 - bound, 1.0].map(|x| (x, (x - bound).max(0.0), (x + bound).min(1.0)));
    let lines = curves.iter().map(|&(name, colour, rescaling)| {
        Layer::line(name, colour, rescaling.plot().step_by(rescaling.uniforms.len().div_ceil(1000)))
    });
    Panel::new(
        Axis::linear("Uniform quantile", "").between(0.0, 1.0),
        Axis::linear("Rescaled quantile", "").between(0.0, 1.0),
    )
    .with(Layer::band("95 % bounds", Colour::Grey, band))
    .with_all(lines)
}
