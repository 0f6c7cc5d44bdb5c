use super::rr::{RrParams, SERIES_OUTPUTS};
use super::spectrum::{BAND_OUTPUTS, SpectrumParams, in_words, report};
use crate::catalogue::prelude::*;
use methods::hrv::{self, PeriodogramSettings, Window};
use numerics::Seconds;

/// P(f) = 2·mean(|DFT(w·x)|²)/(fs·Σw²) over the detrended segments x of the resampled intervals, with the taper w. A
/// band's power is the integral of P over it.
///
/// Code: `hrv::spectrum::periodogram::periodogram`
pub static METHOD: Method = Method {
    id: "psd-periodogram",
    title: "Spectrum (Welch)",
    question: "At which frequencies do the intervals vary?",
    meaning: "HF power follows breathing; LF power holds the baroreflex's rhythm near 0.1 Hz. Slow breathing moves power from HF to LF.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Welch, IEEE Trans Audio Electroacoust 15:70, 1967; Sassi, PhD thesis, 2000, section 2.2.1",
    includes: &["psd-welch"],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, BAND_OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..rr: RrParams;
    ..spectrum: SpectrumParams;
    /// Whether the intervals are resampled in time or taken one a beat.
    "Axis" axis: hrv::Axis = hrv::Axis::Time;
    /// The taper of each segment.
    "Window" window: Window = Window::Hann;
    /// Shorter segments give a smoother, coarser spectrum. Auto transforms the series whole.
    "Segment length" segment: Option<f64> = Some(300.0), in 10.0..=604800.0, "s";
    /// The share of a segment that the next one repeats.
    "Overlap" overlap: f64 = 50.0, in 0.0..=95.0, "%";
    /// Draws a finer curve and adds no power.
    "Zero padding" zero_padding: bool = true;
    /// Smooths the spectrum by tapering the autocorrelation to zero at this lag. Auto does not smooth.
    "Longest lag" longest_lag: Option<f64> = None, in 2.0..=604800.0, "s";
    /// The taper of the autocorrelation.
    "Lag window" lag_window: Window = Window::Bartlett;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let settings = PeriodogramSettings {
        spectrum: params.spectrum.settings(params.axis),
        window: params.window,
        segment: params.segment.map(Seconds),
        overlap: params.overlap / 100.0,
        zero_padding: params.zero_padding,
        longest_lag: params.longest_lag.map(Seconds),
        lag_window: params.lag_window,
    };
    let segments = params.segment.map_or("one segment".into(), |length| format!("segments of up to {length} s"));
    findings.note(format!(
        "Window: {}, {segments}; {}.",
        in_words(&params.window),
        params.spectrum.describe(params.axis)
    ));
    let spectrum = hrv::periodogram(&series, &settings);
    let panel = report(&mut findings, spectrum.as_ref().map_err(Clone::clone), &settings.spectrum)?;
    findings.figure(Figure::new("Spectrum", [panel]));
    Ok(findings)
}
