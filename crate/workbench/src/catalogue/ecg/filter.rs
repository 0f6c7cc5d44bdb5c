use super::strip::{amplitude_axis, amplitude_unit, chosen_lead, trace};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::ecg_filter::{FilterSettings, Mains};
use numerics::dsp::spectrum::{Density, Window};
use numerics::{Hertz, Seconds, Span, stats};

/// A second-order high-pass, subtraction of the mains hum with two harmonics, and a fourth-order low-pass.
///
/// Code: `ecg_filter`
pub static METHOD: Method = Method {
    id: "ecg-filter",
    title: "ECG filter",
    question: "What is left of the ECG without baseline wander, mains hum and muscle noise?",
    meaning: "No wave moves in time. A low corner on the low-pass lowers the R wave; a high one on the baseline bends \
              the ST segment.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Butterworth filters, run forwards and backwards",
    includes: &[],
    example: &examples::ECTOPY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    /// The lead to show. Lead II or the first one, if left open.
    "Lead" lead: Option<String> = None;
    /// Slower changes are removed. 0 keeps them.
    "Baseline corner" baseline: f64 = FilterSettings::default().baseline.0, in 0.0..=5.0, "Hz";
    /// The frequency of the hum to remove, in Hz; auto looks for it in the spectrum.
    "Mains" mains: Mains = Mains::Auto;
    /// Faster changes are removed. 0 keeps them.
    "Low-pass corner" low_pass: f64 = FilterSettings::default().low_pass.0, in 0.0..=1000.0, "Hz";
}}

outputs! { OUTPUTS {
    REMOVED: "removed", "Removed, RMS", "mV", significant(3), headline;
    BASELINE: "baseline", "Baseline corner", "Hz", significant(2), headline;
    MAINS: "mains", "Mains hum", "Hz", decimals(0), headline;
    LOW_PASS: "low_pass", "Low-pass corner", "Hz", decimals(0), headline;
}}

const SHOWN_S: f64 = 10.0;

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let lead = chosen_lead(input, params.lead.as_deref())?;
    let settings =
        FilterSettings { baseline: Hertz(params.baseline), mains: params.mains, low_pass: Hertz(params.low_pass) };
    let plan = settings.plan(&lead)?;
    let shown = Span::new(input.span.start.0, input.span.end.0.min(input.span.start.0 + SHOWN_S));
    let raw = trace(&lead, shown)?;
    let clean = trace(&plan.apply(&lead), shown)?;
    let [before, after] = [&raw, &clean].map(|trace| trace.iter().map(|point| point.1).collect::<Vec<_>>());
    let removed: Vec<f64> = before.iter().zip(&after).map(|(a, b)| a - b).filter(|value| value.is_finite()).collect();

    let mut findings = Findings::default();
    let size = Error::require(2, removed.len(), "samples").map(|()| stats::std_dev(&removed));
    findings.add(REMOVED.in_unit(amplitude_unit(&lead)), size);
    let stages = [
        (BASELINE, plan.baseline, params.baseline != 0.0),
        (MAINS, plan.mains, params.mains != Mains::Off),
        (LOW_PASS, plan.low_pass, params.low_pass != 0.0),
    ];
    for (output, frequency, is_wanted) in stages {
        let reason = match (is_wanted, &*output.key, params.mains) {
            (false, ..) => "This filter is turned off.",
            (true, "mains", Mains::Auto) => "No hum stands out at 50 or 60 Hz.",
            _ => "The sampling rate is too low to hold this frequency.",
        };
        let measured = frequency.map(|frequency| frequency.0).ok_or_else(|| Error::Unsuitable(reason.into()));
        findings.add(output, measured).headline = frequency.is_some();
    }
    findings
        .table("signal")
        .numbers("time_s", raw.iter().map(|point| point.0))
        .numbers("raw", before.iter().copied())
        .numbers("filtered", after.iter().copied());
    if shown != input.span {
        findings.note(format!("These results cover the first {SHOWN_S} s of the selection."));
    }

    let panels =
        [("As recorded", Colour::Grey, raw), ("Filtered", Colour::Blue, clean)].map(|(title, colour, trace)| {
            Panel::new(Axis::time(), amplitude_axis(&lead)).titled(title).with(Layer::line("", colour, trace))
        });
    findings.figure(Figure::new("Before and after", panels));
    let density_unit = if lead.unit.is_empty() { "uncalibrated".into() } else { format!("{}²/Hz", lead.unit) };
    let spectra = Panel::new(Axis::linear("Frequency", "Hz"), Axis::log("Power density", &density_unit))
        .with(Layer::line("As recorded", Colour::Grey, spectrum(&before, lead.rate)))
        .with(Layer::line("Filtered", Colour::Blue, spectrum(&after, lead.rate)));
    if !spectra.layers.is_empty() {
        findings.figure(Figure::new("Spectrum", [spectra]));
    }
    Ok(findings)
}

/// Welch's estimate up to 200 Hz, less what lies more than 90 dB under its peak.
fn spectrum(samples: &[f64], rate: Hertz) -> Vec<(f64, f64)> {
    let length = rate.count(Seconds(2.0));
    let weights = Window::Hann.weights(length);
    let whole = samples.windows(length).step_by(length / 2).filter(|piece| stats::mean(piece).is_finite());
    let periodogram = |piece: &[f64]| {
        let level = stats::mean(piece);
        Density::periodogram(&piece.iter().map(|value| value - level).collect::<Vec<_>>(), &weights, length, rate)
    };
    let pieces: Vec<Density> = whole.map(periodogram).collect();
    let Some(first) = pieces.first() else { return Vec::new() };
    let mean = |bin: usize| pieces.iter().map(|piece| piece.values[bin]).sum::<f64>() / pieces.len() as f64;
    let means: Vec<f64> = (0..first.values.len()).map(mean).collect();
    let floor = 1e-9 * means.iter().copied().fold(0.0, f64::max);
    let shown = first.frequencies_hz().into_iter().zip(means).filter(|point| point.0 <= 200.0);
    shown.map(|(frequency, density)| (frequency, if density > floor { density } else { f64::NAN })).collect()
}
