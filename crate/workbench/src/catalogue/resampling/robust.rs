use super::grid::{
    GridParams, LossParams, REGULARISATION_OUTPUTS, SEGMENT_OUTPUTS, curve, regularisation, segment_panel,
};
use super::kernel::{self, KernelParams};
use crate::catalogue::hrv::rr::SERIES_OUTPUTS;
use crate::catalogue::hrv::spectrum::BAND_OUTPUTS;
use crate::catalogue::prelude::*;
use methods::hrv::{self, LombSettings};
use methods::resampling::{Resampled, Shape};
use numerics::stats;

/// `interp-svm` with the series' own autocorrelation as its kernel, in segments of about five minutes. The band powers
/// are set beside those from a Gaussian kernel and from the Lomb spectrum.
///
/// Departures: LF starts at 0.04 Hz, where this section of the thesis has 0.03. The thesis gives no γ, C or ε, and no
/// rule for choosing the kernel's segments.
///
/// Code: `resampling::segments`
pub static METHOD: Method = Method {
    id: "hrv-svm-resample",
    title: "Spectrum without editing",
    question: "What is the spectrum of the intervals if ectopic beats are left in?",
    meaning: "Set artefacts to keep: the robust curve passes outliers by. Its kernel favours the recording's own peaks and lowers the rest, so compare with the Lomb spectrum.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Barquero Pérez, PhD thesis, 2014, section 4.4.5",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, SEGMENT_OUTPUTS, REGULARISATION_OUTPUTS, BAND_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    LF_RBF: "lf_rbf", "LF power, RBF kernel", "ms²", significant(3);
    HF_RBF: "hf_rbf", "HF power, RBF kernel", "ms²", significant(3);
    LF_HF_RBF: "lf_hf_rbf", "LF/HF, RBF kernel", "", significant(3);
    LF_LOMB: "lf_lomb", "LF power, Lomb", "ms²", significant(3);
    HF_LOMB: "hf_lomb", "HF power, Lomb", "ms²", significant(3);
    LF_HF_LOMB: "lf_hf_lomb", "LF/HF, Lomb", "", significant(3);
}}

const SPECTROGRAM_BANDS: usize = 60;
/// A spectrogram shows this many decibels below its peak.
const DEPTH_DB: f64 = 45.0;

parameters! { Params {
    ..grid: GridParams;
    ..loss: LossParams;
    ..estimate: KernelParams;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, segments, mut findings) = params.grid.segments.cut(input)?;
    let table = params.estimate.of(&segments)?;
    let rate = params.grid.rate()?;
    let bands = params.grid.bands.limits();
    let kernel = Shape::Autocorrelation(table.clone()).into();
    let gamma =
        regularisation(params.loss.gamma, &segments, &mut findings, |gamma| params.loss.regression(&kernel, gamma))?;
    let by_autocorrelation = params.loss.regression(&kernel, gamma);
    let parts = segments.resample(&by_autocorrelation, rate, &|done| (input.progress)(0.8 * done))?;
    let by_rbf = params.loss.regression(&Shape::Gaussian.into(), gamma);
    let rbf_parts = segments.resample(&by_rbf, rate, &|done| (input.progress)(0.8 + 0.2 * done))?;

    let mut panel = params.grid.report(&mut findings, &parts)?;
    let top = 1.25 * bands.hf.0;
    let comparators = [
        ([LF_RBF, HF_RBF, LF_HF_RBF], "RBF kernel", Colour::Green, Resampled::spectrum(&rbf_parts, rate, &bands)),
        (
            [LF_LOMB, HF_LOMB, LF_HF_LOMB],
            "Lomb",
            Colour::Purple,
            hrv::lomb(&series, &LombSettings { bands, ..LombSettings::default() }),
        ),
    ];
    for ([lf, hf, ratio], name, colour, spectrum) in comparators {
        let of = || spectrum.as_ref().map_err(Clone::clone);
        findings.add(lf, of().and_then(|spectrum| spectrum.lf.power_ms2.clone()));
        findings.add(hf, of().and_then(|spectrum| spectrum.hf.power_ms2.clone()));
        findings.add(ratio, of().and_then(|spectrum| spectrum.lf_hf.clone()));
        let points = spectrum.iter().flat_map(|spectrum| pairs(&spectrum.frequencies_hz, &spectrum.density_ms2_per_hz));
        panel = panel.with(Layer::dashed(name, colour, points.filter(|at| at.0 <= top)));
    }
    findings.figure(Figure::new("Spectrum", [panel]));

    let roughness = |n: usize| segments.used[n].invalid + stats::rms(&segments.used[n].values);
    let worst = (0..parts.len()).max_by(|&a, &b| roughness(a).total_cmp(&roughness(b))).unwrap_or(0);
    let intervals = segment_panel(&series, &parts[worst])
        .with(curve("RBF kernel", Colour::Green, &rbf_parts[worst]))
        .with(curve("Autocorrelation kernel", Colour::Blue, &parts[worst]));
    findings.figure(Figure::new("Roughest segment", [intervals]));
    findings.figure(kernel::figure(&table));
    if parts.len() > 1 {
        let panels = [("Autocorrelation kernel", &parts), ("RBF kernel", &rbf_parts)];
        findings.figure(Figure::new(
            "Spectrograms",
            panels.map(|(title, parts)| spectrogram(parts, top.min(rate.0 / 2.0)).titled(title)),
        ));
    }
    Ok(findings)
}

/// Dropped segments stay blank.
fn spectrogram(parts: &[Resampled], top_hz: f64) -> Panel {
    let step = top_hz / SPECTROGRAM_BANDS as f64;
    let length_s = parts[0].span.duration().0;
    let mut times_s = Vec::<f64>::new();
    let mut levels = Vec::new();
    for part in parts {
        let middle = part.span.start.0 + length_s / 2.0;
        if let Some(&last) = times_s.last().filter(|&&last| middle - last > 1.5 * length_s) {
            times_s.extend([last + length_s, (middle - length_s).max(last + 1.01 * length_s)]);
            levels.extend([f64::NAN; 2 * SPECTROGRAM_BANDS]);
        }
        times_s.push(middle);
        let level = |band: usize| {
            10.0 * (part.density.power(step * band as f64..step * (band + 1) as f64) / step).max(1e-9).log10()
        };
        levels.extend((0..SPECTROGRAM_BANDS).map(level));
    }
    let floor = stats::extent(levels.iter().copied()).map_or(0.0, |(_, peak)| peak - DEPTH_DB);
    levels.iter_mut().filter(|level| **level < floor).for_each(|level| *level = floor);
    let frequencies = (0..SPECTROGRAM_BANDS).map(|band| step * (band as f64 + 0.5)).collect();
    Panel::new(Axis::time(), Axis::linear("Frequency", "Hz")).with(Layer::heat_map(
        "dB re 1 ms²/Hz",
        times_s,
        frequencies,
        levels,
    ))
}
