use super::rr::{RrParams, SERIES_OUTPUTS};
use super::spectrum::SpectrumParams;
use crate::catalogue::prelude::*;
use methods::hrv::{self, Spectrum};
use numerics::{Seconds, stats};

/// The Hann periodogram of the resampled intervals in a moving window, with the band powers of each.
///
/// Code: `hrv::spectrum::spectrogram::spectrogram`
pub static METHOD: Method = Method {
    id: "hrv-spectrogram",
    title: "Spectrogram",
    question: "How does the spectrum of the intervals change over time?",
    meaning: "A bright ridge is a rhythm, such as breathing. A longer window sharpens frequency and blurs time.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Mainardi, Phil Trans R Soc A 367:255, 2009",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    LF: "lf", "Median LF", "ms²", significant(3), headline;
    HF: "hf", "Median HF", "ms²", significant(3), headline;
    HF_PEAK: "hf_peak", "Median HF peak", "Hz", decimals(3), headline;
}}

parameters! { Params {
    ..rr: RrParams;
    ..spectrum: SpectrumParams;
    /// LF needs two minutes, and HF one.
    "Window" length: f64 = 120.0, in 30.0..=1800.0, "s";
}}

const ROWS: usize = 100;
/// The colours cover this range below the highest densities.
const RANGE_DB: f64 = 40.0;

/// The mean density in each row, in dB above 1 ms²/Hz.
fn levels(spectrum: &Spectrum, row_hz: f64) -> impl Iterator<Item = f64> {
    let bin = |frequency: f64| spectrum.frequencies_hz.partition_point(|&at| at < frequency);
    (0..ROWS).map(move |row| {
        let first = bin(row as f64 * row_hz);
        let end = bin((row + 1) as f64 * row_hz);
        let inside = spectrum.density_ms2_per_hz.get(first..end.max(first + 1));
        inside.map_or(f64::NAN, |densities| 10.0 * stats::mean(densities).max(1e-6).log10())
    })
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let settings = params.spectrum.settings(hrv::Axis::Time);
    let columns = hrv::spectrogram(&series, Seconds(params.length), &settings)?;
    let times_s: Vec<f64> = columns.iter().map(|column| column.0).collect();
    let trend = |pick: fn(&Spectrum) -> &Result<f64>| -> Vec<f64> {
        columns
            .iter()
            .map(|(_, spectrum)| spectrum.as_ref().and_then(|at| pick(at).clone().ok()).unwrap_or(f64::NAN))
            .collect()
    };
    let lf = trend(|at| &at.lf.power_ms2);
    let hf = trend(|at| &at.hf.power_ms2);
    let peak = trend(|at| &at.hf.peak_hz);
    let known = |values: &[f64]| -> Vec<f64> { values.iter().copied().filter(|value| value.is_finite()).collect() };
    for (output, values) in [(LF, &lf), (HF, &hf), (HF_PEAK, &peak)] {
        let values = known(values);
        let median = methods::Error::require(1, values.len(), "window long enough for this band")
            .map(|()| stats::median(&values));
        findings.add(output, median);
    }
    findings
        .table("windows")
        .numbers("time_s", times_s.iter().copied())
        .numbers("lf_ms2", lf.iter().copied())
        .numbers("hf_ms2", hf.iter().copied())
        .numbers("hf_peak_hz", peak);
    findings.note(format!(
        "Hann windows of {} s; {}.",
        short(params.length),
        params.spectrum.describe(hrv::Axis::Time)
    ));

    let row_hz = 1.25 * settings.bands.hf.0 / ROWS as f64;
    let column =
        |spectrum: &Option<Spectrum>| spectrum.as_ref().map_or(vec![f64::NAN; ROWS], |at| levels(at, row_hz).collect());
    let mut z: Vec<f64> = columns.iter().flat_map(|(_, spectrum)| column(spectrum)).collect();
    let top = stats::quantile(&known(&z), 0.995);
    z.iter_mut()
        .filter(|level| level.is_finite())
        .for_each(|level| *level = (10.0 * level.clamp(top - RANGE_DB, top)).round() / 10.0);
    let rows = (0..ROWS).map(|row| (row as f64 + 0.5) * row_hz).collect();
    let map = Layer::heat_map("Power (dB above 1 ms²/Hz)", times_s.clone(), rows, z);
    findings.figure(Figure::new("Spectrogram", [Panel::new(Axis::time(), Axis::linear("Frequency", "Hz")).with(map)]));
    let bands = Panel::new(Axis::time(), Axis::linear("Power", "ms²"))
        .with(Layer::line("LF", Colour::Orange, pairs(&times_s, &lf)))
        .with(Layer::line("HF", Colour::Blue, pairs(&times_s, &hf)));
    findings.figure(Figure::new("Band powers", [bands]));
    Ok(findings)
}
