use super::rr::{RrParams, SERIES_OUTPUTS};
use super::spectrum::{BAND_OUTPUTS, BandParams, in_words, report};
use crate::catalogue::prelude::*;
use methods::hrv::{self, LombSettings, SpectrumSettings, Window};
use numerics::Seconds;

/// At each frequency, the power of the least-squares sinusoid through the intervals at their own times.
///
/// Departures: Lomb's own periodogram has one segment and no taper: `window=rectangular`, `segment=auto` and
/// `detrend=mean`.
///
/// Code: `hrv::spectrum::lomb::lomb`
pub static METHOD: Method = Method {
    id: "psd-lomb",
    title: "Spectrum (Lomb)",
    question: "At which frequencies do the intervals vary, without resampling them?",
    meaning: "Sinusoids are fitted to the intervals at their own times, so no spline dulls HF. Each missing beat spreads a little of the slow power over all bands.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Lomb, Astrophys Space Sci 39:447, 1976; Laguna, Moody and Mark, IEEE Trans Biomed Eng 45:698, 1998",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, BAND_OUTPUTS],
    run: &Typed(run),
};

#[derive(PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Trend {
    Mean,
    Linear,
}

parameters! { Params {
    ..rr: RrParams;
    ..bands: BandParams;
    /// What each segment loses first.
    "Detrending" detrend: Trend = Trend::Linear;
    /// The taper of each segment. Lomb's own periodogram is rectangular.
    "Window" window: Window = Window::Hann;
    /// Shorter segments give a smoother, coarser spectrum. Auto takes the series whole.
    "Segment length" segment: Option<f64> = Some(300.0), in 10.0..=604800.0, "s";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let bands = params.bands.limits();
    let remove_line = params.detrend == Trend::Linear;
    let settings = LombSettings { bands, window: params.window, segment: params.segment.map(Seconds), remove_line };
    let segments = params.segment.map_or("one segment".into(), |length| format!("segments of up to {length} s"));
    let window = in_words(&params.window);
    let detrend = in_words(&params.detrend);
    findings.note(format!("Window: {window}, {segments}; detrending: {detrend}; not resampled."));
    let spectrum = hrv::lomb(&series, &settings);
    let panel = report(
        &mut findings,
        spectrum.as_ref().map_err(Clone::clone),
        &SpectrumSettings { bands, ..Default::default() },
    )?;
    findings.figure(Figure::new("Spectrum", [panel]));
    Ok(findings)
}
