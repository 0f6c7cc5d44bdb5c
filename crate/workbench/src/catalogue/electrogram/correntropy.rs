use super::survey::{SURVEY_OUTPUTS, SurveyParams, relative, spectrum_panel};
use crate::catalogue::prelude::*;
use methods::egm::rate::correntropy::correntropy;
use methods::egm::survey::Window;

/// V(m) is the mean of exp(−(xₙ − xₙ₋ₘ)²/2σ²), with Silverman's σ. f₀ is the lowest tall peak of the spectrum of V.
///
/// Code: `egm::rate::correntropy`
pub static METHOD: Method = Method {
    id: "correntropy-f0",
    title: "Rate by correntropy",
    question: "What is the rate when a harmonic dominates the spectrum?",
    meaning: "Correntropy peaks at every multiple of the cycle, whatever the size of the waves. f0 is the lowest tall \
              peak of its spectrum.",
    field: Field::Electrogram,
    needs: Needs::EgmOrEcg,
    reference: "Barquero Pérez, PhD thesis, section 3.2",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS, SURVEY_OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    F0: "f0", "Fundamental rate", "Hz", decimals(2), headline;
    SIGMA: "sigma", "Kernel width", "", significant(3);
}}

fn run(input: &Input, params: &SurveyParams) -> Result<Findings> {
    let of = |window: &Window| correntropy(&window.series, window.rate, window.band);

    let (findings, typical) =
        params.survey(input, OUTPUTS, &|window| of(window).map(|estimate| vec![estimate.f0, estimate.sigma]))?;
    let estimate = of(&typical.window)?;
    let top_hz = params.highest.max(20.0);
    let lags = estimate.by_lag.iter().enumerate().map(|(lag, &value)| (lag as f64 / estimate.rate.0, value));
    let by_lag =
        Panel::new(Axis::linear("Lag", "s"), Axis::linear("Correntropy", "")).with(Layer::line("", Colour::Blue, lags));
    let shown = pairs(&estimate.spectrum.frequencies_hz(), &estimate.density)
        .filter(|point| (0.5..=top_hz).contains(&point.0))
        .fold(0.0, |top, point| point.1.max(top));
    let spectra = spectrum_panel()
        .with(Layer::line(
            "Ordinary spectrum",
            Colour::Grey,
            relative(&estimate.spectrum, &estimate.spectrum.values, top_hz),
        ))
        .with(Layer::line(
            "Correntropy spectrum",
            Colour::Blue,
            relative(&estimate.spectrum, &estimate.density, top_hz),
        ))
        .with(Layer::horizontal_rules("Threshold", Colour::Orange, [estimate.threshold / shown]))
        .with(Layer::vertical_rules("f0", Colour::Red, [estimate.f0]));
    typical.finish(findings, [Figure::new("A typical window", [by_lag, spectra])])
}
