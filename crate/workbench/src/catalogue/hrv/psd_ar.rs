use super::rr::{RrParams, SERIES_OUTPUTS};
use super::spectrum::{BAND_OUTPUTS, SpectrumParams, frequency_unit, report};
use crate::catalogue::prelude::*;
use methods::hrv::{self, ArSettings, ArSpectrum};

/// P(f) = 2σ²T/|1 + Σₖ aₖ·exp(−2πi·f·k·T)|², with the Yule-Walker coefficients a, the residual variance σ² and the
/// sampling step T. The order minimises 2k/N + ln σ².
///
/// Code: `hrv::spectrum::autoregressive::autoregressive`
pub static METHOD: Method = Method {
    id: "psd-ar",
    title: "Spectrum (autoregressive)",
    question: "Which few rhythms make up the variability?",
    meaning: "A model gives a smooth spectrum, and a frequency and power for each rhythm. Its shape depends on the order.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Sassi, PhD thesis, 2000, section 2.2.2",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, BAND_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ORDER: "order", "Model order", "", decimals(0);
    NOISE_VARIANCE: "noise_variance", "Residual variance", "ms²", significant(3);
    WHITENESS_P: "whiteness_p", "Whiteness of residuals, p", "", significant(2);
}}

parameters! { Params {
    ..rr: RrParams;
    ..spectrum: SpectrumParams;
    /// Whether the intervals are resampled in time or taken one a beat.
    "Axis" axis: hrv::Axis = hrv::Axis::Beats;
    /// Auto chooses from 8 to 20 by Akaike's criterion, among the orders that leave white residuals.
    "Model order" order: Option<usize> = None, in 1..=60;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let settings = ArSettings { spectrum: params.spectrum.settings(params.axis), order: params.order };
    let fitted = hrv::autoregressive(&series, &settings);
    let model = || fitted.as_ref().map_err(Clone::clone);
    let order = model().map_or(String::new(), |model| format!(" of order {}", model.order));
    findings.note(format!("Yule-Walker model{order}; {}.", params.spectrum.describe(params.axis)));
    let panel = report(&mut findings, model().map(|model| &model.spectrum), &settings.spectrum)?;
    findings.add(ORDER, model().map(|model| model.order));
    findings.add(NOISE_VARIANCE, model().map(|model| model.noise_variance_ms2));
    findings.add(WHITENESS_P, model().and_then(|model| model.whiteness_p.clone()));
    findings.figure(Figure::new("Spectrum", [panel]));
    if let Ok(model) = model() {
        add_components(&mut findings, model, &settings);
    }
    Ok(findings)
}

fn add_components(findings: &mut Findings, model: &ArSpectrum, settings: &ArSettings) {
    let parts = &model.components;
    findings
        .table("components")
        .numbers("frequency_hz", parts.iter().map(|part| part.frequency_hz))
        .numbers("power_ms2", parts.iter().map(|part| part.power_ms2));

    let unit = frequency_unit(settings.spectrum.axis);
    let top = settings.spectrum.bands.hf.0 * 1.25;
    let curves = parts.iter().filter(|part| part.frequency_hz <= top).enumerate().map(|(index, part)| {
        // Away from its peak a component is flat, and a tenth of the points draws it as well.
        let flat = 0.02 * part.density_ms2_per_hz.iter().fold(0.0, |most: f64, density| most.max(density.abs()));
        let all = pairs(&model.spectrum.frequencies_hz, &part.density_ms2_per_hz).filter(|at| at.0 <= top).enumerate();
        let curve = all.filter(|(step, at)| step % 10 == 0 || at.1.abs() > flat).map(|(_, at)| at);
        Layer::line(&format!("{:.3} {unit}", part.frequency_hz), Colour::nth(index), curve)
    });
    let components = Panel::new(Axis::linear("Frequency", unit), Axis::linear("Power", &format!("ms²/{unit}")));
    findings.figure(Figure::new("Components", [components.with_all(curves)]));

    let circle = (0..=96).map(|step| (f64::from(step) * std::f64::consts::TAU / 96.0).sin_cos());
    let poles = parts.iter().flat_map(|part| [part.pole, (part.pole.0, -part.pole.1)]);
    let plane = Panel::new(Axis::linear("Real part", ""), Axis::linear("Imaginary part", ""))
        .with_equal_scales()
        .with(Layer::line("Unit circle", Colour::Grey, circle))
        .with(Layer::marks("Poles", Colour::Blue, poles));
    findings.figure(Figure::new("Poles", [plane]));
}
