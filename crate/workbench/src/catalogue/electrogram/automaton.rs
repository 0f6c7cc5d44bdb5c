use super::selection::timed;
use super::survey::{relative, spectrum_panel};
use crate::catalogue::prelude::*;
use methods::egm::prepare;
use methods::egm::rate::spectral::Dominant;
use methods::egm::rate::{Band, foa};
use methods::egm::simulate::automaton::{COLUMNS, ELECTRODES_CM, RATE, ROWS, Scenario, Sheet, centre_cm};
use numerics::Seconds;
use numerics::dsp::spectrum::Window;

/// Cells rest, fire and recover, with a duration and speed that depend on their last rest. An electrode sees −Σ
/// ∇V·∇(1/r).
///
/// Code: `egm::simulate::automaton`
pub static METHOD: Method = Method {
    id: "sim-automaton-egm",
    title: "Wavefronts and their electrograms",
    question: "What electrogram does a plane wave, a focus, a rotor or fibrillation produce?",
    meaning: "A deflection is written as a front passes under the electrodes. The more fronts break up, the lower the \
              periodic share p1.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Barquero Pérez, PhD thesis, section 2.4",
    includes: &[],
    example: &examples::TWO_WAVEFRONTS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    /// Pacing from the left edge or the centre every 400 ms, a wave round an obstacle, or fibrillation.
    "Scenario" scenario: Scenario = Scenario::Rotor;
    /// The length of the electrograms. The animation shows the first 2 s.
    "Duration" duration: f64 = 2.0, in 2.0..=6.0, "s";
    /// The same seed gives the same patches of tissue in fibrillation.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

outputs! { OUTPUTS {
    FIRING_RATE: "firing_rate", "Firing rate under the electrode", "Hz", decimals(2), headline;
    F0_UNIPOLAR: "f0_unipolar", "Unipolar f0", "Hz", decimals(2), headline;
    P1_UNIPOLAR: "p1_unipolar", "Unipolar p1", "", decimals(2), headline;
    F0_BIPOLAR: "f0_bipolar", "Bipolar f0", "Hz", decimals(2);
    P1_BIPOLAR: "p1_bipolar", "Bipolar p1", "", decimals(2);
}}

const FRAMES: usize = 100;
const FRAME_S: f64 = 0.02;
/// One cell in so many is drawn, each way.
const STRIDE: usize = 3;

fn run(_: &Input, params: &Params) -> Result<Findings> {
    let sheet = Sheet::run(params.scenario, Seconds(params.duration), params.seed);
    let [unipolar, beside] = sheet.unipolar();
    let bipolar: Vec<f64> = unipolar.iter().zip(&beside).map(|(first, second)| first - second).collect();
    let mut findings = Findings::default();
    let band = Band::new(2.0, 15.0)?;
    let mut spectra = spectrum_panel();
    findings.add(FIRING_RATE, sheet.firing_rate_hz());
    findings.table("signal").numbers("time_s", (0..bipolar.len()).map(|n| n as f64 / RATE.0));
    let mut traces = Vec::new();
    let electrograms = [
        ("unipolar", "Unipolar", &unipolar, [F0_UNIPOLAR, P1_UNIPOLAR]),
        ("bipolar", "Bipolar", &bipolar, [F0_BIPOLAR, P1_BIPOLAR]),
    ];
    for (n, (key, name, signal, [f0, p1])) in electrograms.into_iter().enumerate() {
        let series = prepare::centred(signal)?;
        let analysis = foa::foa(&series, RATE, &foa::Settings { band, bandwidth: 30.0, literal: false })?;
        findings.add(f0, analysis.f0);
        findings.add(p1, analysis.organisation());
        findings.table("signal").numbers(key, signal.iter().copied());
        let spectrum = Dominant::of(&series, RATE, Window::Hann, band)?.spectrum;
        spectra = spectra.with(Layer::line(name, Colour::nth(n), relative(&spectrum, &spectrum.values, 30.0)));
        let peak = series.iter().fold(0.0, |peak: f64, value| peak.max(value.abs()));
        let lane: Vec<f64> = series.iter().map(|value| n as f64 + 0.5 * value / peak).collect();
        traces.push(Layer::line("", Colour::nth(n), timed(&lane, 0.0, RATE)));
    }
    findings.note("The tissue is simulated, with restitution curves that are the project's own.");

    let columns = (1..COLUMNS).step_by(STRIDE);
    let rows = (1..ROWS).step_by(STRIDE);
    let frame = |frame: usize| {
        let voltage = |column, row| (100.0 * sheet.voltage(column, row, Seconds(frame as f64 * FRAME_S))).round();
        // Empty rows above and below, because a heat map's outer cells stretch to the edge of its panel.
        let heights = [-0.02].into_iter().chain(rows.clone().map(centre_cm)).chain([1.02]).collect();
        let strip =
            |column| [f64::NAN].into_iter().chain(rows.clone().map(move |row| voltage(column, row))).chain([f64::NAN]);
        let voltages = columns.clone().flat_map(strip).collect();
        Layer::heat_map("Voltage (%)", columns.clone().map(centre_cm).collect(), heights, voltages).in_frame(frame)
    };
    let tissue = Panel::new(Axis::linear("x", "cm").between(0.0, 2.0), Axis::linear("y", "cm").between(0.0, 1.0))
        .with_equal_scales()
        .with_all((0..FRAMES).map(frame))
        .with(Layer::marks("Electrodes", Colour::Red, ELECTRODES_CM));
    let cursor = |frame: usize| Layer::vertical_rules("", Colour::Red, [frame as f64 * FRAME_S]).in_frame(frame);
    let signals = Panel::new(
        Axis::linear("Time", "s").between(0.0, params.duration),
        Axis::categories("", ["Unipolar", "Bipolar"]),
    )
    .with_all(traces)
    .with_all((0..FRAMES).map(cursor));
    findings.figure(
        Figure::new("Simulated tissue and electrograms", [tissue, signals]).in_columns(2).animated(4.0 * FRAME_S),
    );
    findings.figure(Figure::new("Spectra", [spectra]));
    Ok(findings)
}
