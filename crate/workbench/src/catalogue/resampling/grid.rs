//! The parameters, values and figures that every resampling of the intervals shares.

use crate::catalogue::hrv::rr::RrParams;
use crate::catalogue::hrv::spectrum::{BandParams, report};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::hrv::{RrSeries, SpectrumSettings};
use methods::resampling::{Interpolator, Kernel, Loss, Resampled, Segments};
use numerics::Hertz;

outputs! { SEGMENT_OUTPUTS {
    SEGMENTS: "segments", "Segments used", "", decimals(0);
    SEGMENTS_DROPPED: "segments_dropped", "Segments dropped", "", decimals(0);
}}

outputs! { REGULARISATION_OUTPUTS {
    REGULARISATION: "regularisation", "Regularisation", "", significant(3);
}}

parameters! { SegmentParams {
    ..rr: RrParams;
    /// A segment with more of its time in holes or left-out intervals is dropped.
    "Most unusable time" most_invalid: f64 = 10.0, in 0.0..=50.0, "%";
}}

impl SegmentParams {
    pub fn cut(&self, input: &Input) -> Result<(RrSeries, Segments, Findings)> {
        let (series, mut findings) = self.rr.series(input)?;
        let segments = Segments::new(&series, self.most_invalid / 100.0)?;
        findings.add(SEGMENTS, segments.used.len());
        findings.add(SEGMENTS_DROPPED, segments.dropped);
        if segments.dropped > 0 {
            let dropped = segments.dropped;
            let all = segments.dropped + segments.used.len();
            findings.note(format!(
                "{dropped} of {all} segments dropped, for over {} % of unusable time.",
                self.most_invalid
            ));
        }
        Ok((series, segments, findings))
    }
}

parameters! { GridParams {
    ..segments: SegmentParams;
    ..bands: BandParams;
    /// The rate of the even grid.
    "Resampling rate" resampling: f64 = 2.0, in 1.0..=10.0, "Hz";
}}

impl GridParams {
    pub fn rate(&self) -> Result<Hertz> {
        let top = self.bands.hf_limit;
        let needed = 2.0 * self.bands.hf_limit;
        if self.resampling < needed {
            return Err(Error::Setting(format!("HF reaches {top} Hz; resample at {needed} Hz or more.")));
        }
        Ok(Hertz(self.resampling))
    }

    /// Adds the even series and its band powers, and gives the panel of its spectrum.
    pub fn report(&self, findings: &mut Findings, parts: &[Resampled]) -> Result<Panel> {
        findings
            .table("resampled")
            .numbers("time_s", parts.iter().flat_map(|part| part.times_s.iter().copied()))
            .numbers("rr_ms", parts.iter().flat_map(|part| part.rr_ms.iter().copied()));
        findings
            .note(format!("Window: hann, on each segment less its line; resampled at {} Hz.", short(self.resampling)));
        let settings = SpectrumSettings { bands: self.bands.limits(), ..SpectrumSettings::default() };
        let spectrum = Resampled::spectrum(parts, self.rate()?, &settings.bands);
        report(findings, spectrum.as_ref().map_err(Clone::clone), &settings)
    }
}

/// The intervals of one segment, to draw its reconstructions on.
pub fn segment_panel(series: &RrSeries, part: &Resampled) -> Panel {
    let inside = part.span.positions_in(&series.times_s);
    let intervals = pairs(&series.times_s[inside.clone()], &series.rr_ms[inside]);
    Panel::new(Axis::time(), Axis::linear("RR", "ms")).with(Layer::points("Intervals", Colour::Grey, intervals))
}

pub fn curve(name: &str, colour: Colour, part: &Resampled) -> Layer {
    Layer::line(name, colour, pairs(&part.times_s, &part.rr_ms))
}

/// γ as given, or else by cross-validation.
pub fn regularisation(
    gamma: Option<f64>,
    segments: &Segments,
    findings: &mut Findings,
    with: impl Fn(f64) -> Interpolator,
) -> Result<f64> {
    let gamma = gamma.map_or_else(|| segments.cross_validated(&with), Ok)?;
    findings.add(REGULARISATION, gamma);
    findings.note("Smoothing lowers the band powers, the weakest most; compare them only at equal settings.");
    Ok(gamma)
}

parameters! { LossParams {
    /// The power of the noise over that of the signal; more smooths more. Auto chooses it by cross-validation.
    "γ" gamma: Option<f64> = Some(0.1), in 0.001..=10.0;
    /// An error beyond γ·C robust standard deviations pulls no harder. Auto puts that limit at 0.3.
    "C" c: Option<f64> = None, in 0.1..=10000.0;
    /// Smaller errors are ignored, in robust standard deviations.
    "ε" epsilon: f64 = 0.0, in 0.0..=2.0, "SD";
}}

impl LossParams {
    pub fn regression(&self, kernel: &Kernel, gamma: f64) -> Interpolator {
        let loss = Loss { epsilon: self.epsilon, gamma, c: self.c.unwrap_or(0.3 / gamma) };
        Interpolator::Regression { kernel: kernel.clone(), loss }
    }
}
