use super::unless_misset;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::complexity::spectral_slope::{RawSpectrum, self_affinity};
use numerics::Hertz;

/// α is minus the slope of ln P on ln f over every bin of the raw periodogram in a band. From 1 to 3 it gives H = (α −
/// 1)/2.
///
/// Code: `hrv::complexity::spectral_slope`, `hrv::complexity`
pub static METHOD: Method = Method {
    id: "spectral-slope",
    title: "Spectral slope",
    question: "Does slow variability follow a 1/f law?",
    meaning: "Power falls as 1/f to the power α: 0 for white noise, 1 for 1/f noise, 2 for a random walk. It takes hours to measure well.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Kobayashi and Musha, IEEE Trans Biomed Eng 29:456, 1982; Sassi, PhD thesis, 2000, section 2.3.1",
    includes: &[],
    example: &examples::RR_NIGHT,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ALPHA: "alpha", "Spectral exponent α", "", decimals(2), headline;
    R_SQUARED: "r_squared", "R² of the fit", "", decimals(2);
    HURST: "hurst", "Self-affinity exponent H", "", decimals(2);
    DIMENSION: "dimension", "Fractal dimension, 1/H", "", decimals(2);
}}

const MOST_DRAWN: usize = 5000;

parameters! { BandParams {
    /// Where the fit starts. At 0 it takes the slowest frequency that the series holds.
    "Lowest frequency" lowest: f64 = 0.0, in 0.0..=0.5, "Hz";
    /// Where the fit ends.
    "Highest frequency" highest: f64 = 0.04, in 0.001..=1.0, "Hz";
}}

parameters! { Params {
    ..rr: RrParams;
    ..band: BandParams;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let panel = report(&mut findings, &series.rr_ms, &params.band)?;
    findings.figure(Figure::new("Spectrum", [panel]));
    Ok(findings)
}

/// Adds the exponent and gives the panel.
pub fn report(findings: &mut Findings, rr_ms: &[f64], band: &BandParams) -> Result<Panel> {
    let spectrum = RawSpectrum::new(rr_ms);
    let fit = |spectrum: &RawSpectrum| spectrum.fit(Hertz(band.lowest), Hertz(band.highest));
    let law = unless_misset(spectrum.as_ref().map_err(Clone::clone).and_then(fit))?;
    let alpha = law.clone().map(|law| -law.exponent);
    findings.add(ALPHA, alpha.clone());
    findings.add(R_SQUARED, law.clone().map(|law| law.r_squared));
    let affinity = alpha.and_then(self_affinity);
    findings.add(HURST, affinity.clone());
    findings.add(DIMENSION, affinity.map(f64::recip));

    let panel = Panel::new(Axis::log("Frequency", "Hz"), Axis::log("Power", "ms²/Hz"));
    let (Ok(spectrum), Ok(law)) = (spectrum, law) else { return Ok(panel) };
    let [first, end] =
        [law.range.0, law.range.1.next_up()].map(|edge| spectrum.frequencies_hz.partition_point(|&hz| hz < edge));
    let fitted = pairs(&spectrum.frequencies_hz[first..end], &spectrum.density_ms2_per_hz[first..end]);
    let step = (end - first).div_ceil(MOST_DRAWN);
    let drawn = fitted.enumerate().filter(|(bin, _)| *bin < MOST_DRAWN || bin % step == 0).map(|(_, point)| point);
    Ok(panel
        .with(Layer::points("Fitted bins", Colour::Sky, drawn))
        .with(Layer::line("Averaged", Colour::Ink, spectrum.averaged(20.0)))
        .with(Layer::line(&format!("α = {:.2}", -law.exponent), Colour::Red, law.ends())))
}
