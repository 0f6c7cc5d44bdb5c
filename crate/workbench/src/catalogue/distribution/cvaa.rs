use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::hrv::distribution::amplitudes::amplitudes;
use methods::hrv::distribution::density::{Bins, Grid};

/// The law x^ν·exp(−bx) is fitted by maximum likelihood to the Hilbert envelope of the intervals' Mexican-hat transform
/// at one scale.
///
/// Departures: The ends, where the wavelet overhangs, are dropped. The mode is ν/b, which the thesis inverts.
///
/// Code: `hrv::distribution::amplitudes`
pub static METHOD: Method = Method {
    id: "cvaa",
    title: "Variation amplitudes",
    question: "Do the sizes of the rhythm's swings follow one law?",
    meaning: "Gaussian noise gives ν near 2.1. Lower values mean that calm and restless stretches alternate. It is meant for about six hours.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Ivanov et al., Nature 383:323, 1996; Sassi, PhD thesis, 2000, section 2.1.4",
    includes: &[],
    example: &examples::RR_NIGHT,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    NU: "nu", "Shape ν", "", decimals(2), headline;
    B: "b", "Rate b", "1/ms", significant(3);
    MEAN_AMPLITUDE: "mean_amplitude", "Mean amplitude", "ms", significant(3), headline;
    PEAK_DENSITY: "peak_density", "Peak density", "1/ms", significant(3);
}}

const BINS_TO_THE_MEAN: f64 = 10.0;
const MOST_DRAWN: usize = 10_000;

parameters! { Params {
    ..rr: RrParams;
    /// The wavelet's scale. It answers most to swings about four times as long.
    "Scale" scale: f64 = 8.0, in 2.0..=256.0, "beats";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let swings = amplitudes(&series.rr_ms, params.scale)?;
    let law = swings.law;
    let mean = swings.law.shape / swings.law.rate;
    let unbounded = || Error::Unsuitable("The law has no peak, as ν is not positive.".into());
    findings.add(NU, law.shape - 1.0);
    findings.add(B, law.rate);
    findings.add(MEAN_AMPLITUDE, mean);
    findings.add(PEAK_DENSITY, law.peak().ok_or_else(unbounded));

    let bins = Bins::new(&swings.envelope_ms, mean / BINS_TO_THE_MEAN, Grid::FromZero)?.densities();
    let (peak, x, y) = match law.peak() {
        Some(peak) => (peak, Axis::linear("Amplitude × peak density", ""), Axis::linear("Density / peak density", "")),
        None => (1.0, Axis::linear("Amplitude", "ms"), Axis::linear("Density", "1/ms")),
    };
    let rescaled = |(amplitude, density): (f64, f64)| (amplitude * peak, density / peak);
    findings
        .table("density")
        .numbers("amplitude_ms", bins.iter().map(|bin| bin.0))
        .numbers("density_per_ms", bins.iter().map(|bin| bin.1));
    let curve = (1..=200).map(|step| 0.025 * mean * f64::from(step)).map(|at| (at, law.density(at)));
    let panel = Panel::new(x, y)
        .with(Layer::points("Measured", Colour::Blue, bins.into_iter().filter(|bin| bin.0 < 5.0 * mean).map(rescaled)))
        .with(Layer::line(&format!("Gamma, ν = {:.2}", law.shape - 1.0), Colour::Red, curve.map(rescaled)));
    findings.figure(Figure::new("Distribution", [panel]));

    let times_s = &series.times_s[swings.margin..];
    let step = swings.envelope_ms.len().div_ceil(MOST_DRAWN);
    let panel = Panel::new(Axis::time(), Axis::linear("Variation", "ms"))
        .with(Layer::line("Wavelet transform", Colour::Sky, pairs(times_s, &swings.variation_ms).step_by(step)))
        .with(Layer::line("Amplitude", Colour::Ink, pairs(times_s, &swings.envelope_ms).step_by(step)));
    findings.figure(Figure::new("Amplitude", [panel]));
    Ok(findings)
}
