use super::survey::{SURVEY_OUTPUTS, SurveyParams, series_line, series_name};
use crate::catalogue::prelude::*;
use methods::egm::rate::foa::{Settings, foa};
use methods::egm::survey::Window;
use numerics::dsp::spline::Spline;

/// Sinusoids at k·f₀ and one bin to either side are fitted by least squares, giving ŝ. The periodic share is p1 =
/// ‖ŝ‖²/‖x‖², and pe = 1 − p1.
///
/// Departures: `literal` takes the least residual, as the thesis states its rule.
///
/// Code: `egm::rate::foa`
pub static METHOD: Method = Method {
    id: "foa",
    title: "Fourier organisation analysis",
    question: "What is the fundamental rate, and how much of the signal repeats at it?",
    meaning: "f0 is the rate even where a harmonic is taller. p1 near 1 is a periodic signal; compare it with what \
              noise would give.",
    field: Field::Electrogram,
    needs: Needs::EgmOrEcg,
    reference: "Barquero Pérez, PhD thesis, section 2.3",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS, SURVEY_OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..survey: SurveyParams;
    /// Harmonics are fitted up to this frequency.
    "Bandwidth" bandwidth: f64 = 30.0, in 10.0..=60.0, "Hz";
    /// Takes the rate of least residual, as the thesis states its rule. That tends to be a subharmonic.
    "Literal rule" literal: bool = false;
}}

outputs! { OUTPUTS {
    F0: "f0", "Fundamental rate", "Hz", decimals(2), headline;
    P1: "p1", "Periodic share p1", "", decimals(2), headline;
    PE: "pe", "Residual share pe", "", significant(2);
    P1_CHANCE: "p1_chance", "p1 of white noise", "", decimals(2);
    LARGEST_COMPONENT: "f_d", "Largest component", "Hz", decimals(2);
}}

/// The least by which p1 must exceed that of white noise for the rate to pass without a warning.
const LEAST_EXCESS: f64 = 0.15;

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let of = |window: &Window| {
        foa(
            &window.series,
            window.rate,
            &Settings { band: window.band, bandwidth: params.bandwidth, literal: params.literal },
        )
    };

    let (mut findings, typical) = params.survey.survey(input, OUTPUTS, &|window| {
        of(window).map(|analysis| {
            vec![analysis.f0, analysis.organisation(), analysis.fit.unexplained, analysis.chance(), analysis.dominant()]
        })
    })?;
    let window = &typical.window;
    let analysis = of(&typical.window)?;
    if analysis.organisation() < analysis.chance() + LEAST_EXCESS {
        findings.note("Hardly more of this signal repeats than of noise, so f0 is no rate to rely on.");
    }
    let harmonics: Vec<f64> = analysis.fit.frequencies_hz.chunks(3).map(|three| three[1]).collect();
    let moduli = analysis.moduli();
    findings
        .table("harmonics")
        .numbers("frequency_hz", harmonics.iter().copied())
        .numbers("modulus", moduli.iter().copied());

    let fit = Panel::new(Axis::time(), Axis::linear(series_name(window), ""))
        .with(series_line(window, "Measured", Colour::Grey, &window.series))
        .with(series_line(window, "Fit", Colour::Blue, &analysis.fit.fitted));
    let residual = Panel::new(Axis::time(), Axis::linear("Residual", "")).with(series_line(
        window,
        "",
        Colour::Orange,
        &analysis.fit.residual(&window.series),
    ));
    let scan = Panel::new(Axis::linear("Candidate rate", "Hz"), Axis::linear("Residual share", ""))
        .with(Layer::line("", Colour::Blue, analysis.scan.iter().copied()))
        .with(Layer::vertical_rules("f0", Colour::Red, [analysis.f0]));
    let spline = Spline::new(&harmonics, &moduli);
    let between =
        (10..=10 * harmonics.len()).map(|n| n as f64 * analysis.f0 / 10.0).map(|at| (at, spline.at(at).max(0.0)));
    let amplitudes = analysis.fit.amplitudes();
    let stems = pairs(&analysis.fit.frequencies_hz, &amplitudes)
        .flat_map(|(at, size)| [(at, 0.0), (at, size), (f64::NAN, f64::NAN)]);
    let envelope = Panel::new(Axis::linear("Frequency", "Hz"), Axis::linear("Amplitude", ""))
        .with(Layer::line("Components", Colour::Blue, stems))
        .with(Layer::dashed("Spectral envelope", Colour::Orange, between))
        .with(Layer::points("", Colour::Orange, pairs(&harmonics, &moduli)));
    typical.finish(
        findings,
        [Figure::new("A typical window", [fit, residual]), Figure::new("Rate and harmonics", [scan, envelope])],
    )
}
