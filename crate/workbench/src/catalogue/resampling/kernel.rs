use super::grid::{SEGMENT_OUTPUTS, SegmentParams};
use crate::catalogue::hrv::rr::SERIES_OUTPUTS;
use crate::catalogue::prelude::*;

use methods::resampling::{Autocorrelation, Segments};
use numerics::Seconds;

/// r(τ) = Σ P(f)·cos(2πfτ)/Σ P(f), where P is the mean Lomb periodogram of the cleanest segments.
///
/// Departures: Parzen's window tapers the result to zero at the longest lag, which keeps it a valid kernel.
///
/// Code: `resampling::autocorrelation`
pub static METHOD: Method = Method {
    id: "autocorr-kernel-lomb",
    title: "Autocorrelation of the intervals",
    question: "How alike are two intervals a given time apart?",
    meaning: "The autocorrelation comes from the Lomb spectrum, so nothing is resampled. Robust resampling takes it as its kernel, and passes the frequencies where its spectrum is high.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Barquero Pérez, PhD thesis, 2014, sections 4.4.1 and 4.4.5",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, SEGMENT_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    HALF_LAG: "half_lag", "Lag at which it halves", "s", decimals(2), headline;
    PEAK_FREQUENCY: "peak_frequency", "Highest peak above 0.04 Hz", "Hz", decimals(3), headline;
}}

parameters! { KernelParams {
    /// The autocorrelation is the mean of this many of the cleanest segments.
    "Segments for the kernel" kernel_segments: usize = 20, in 1..=300;
    /// The autocorrelation is tapered to zero at this lag. A longer one has sharper spectral peaks.
    "Longest lag" longest_lag: f64 = 60.0, in 5.0..=120.0, "s";
}}

impl KernelParams {
    pub fn of(&self, segments: &Segments) -> Result<Autocorrelation> {
        segments.autocorrelation(self.kernel_segments, Seconds(self.longest_lag))
    }
}

parameters! { Params {
    ..segments: SegmentParams;
    ..kernel: KernelParams;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (_, segments, mut findings) = params.segments.cut(input)?;
    let kernel = params.kernel.of(&segments)?;
    findings.add(HALF_LAG, kernel.half_lag_s());
    findings.add(PEAK_FREQUENCY, kernel.peak_hz());
    findings
        .table("kernel")
        .numbers("lag_s", kernel.lags_s())
        .numbers("correlation", kernel.lags_s().map(|lag| kernel.at(lag)));
    findings.figure(figure(&kernel));
    Ok(findings)
}

pub fn figure(kernel: &Autocorrelation) -> Figure {
    let in_time = Panel::new(Axis::linear("Lag", "s"), Axis::linear("Correlation", "")).with(Layer::line(
        "",
        Colour::Blue,
        kernel.lags_s().map(|lag| (lag, kernel.at(lag))),
    ));
    let in_frequency = Panel::new(Axis::linear("Frequency", "Hz"), Axis::linear("Density", "1/Hz")).with(Layer::line(
        "",
        Colour::Blue,
        kernel.spectrum(),
    ));
    Figure::new("Kernel", [in_time, in_frequency]).in_columns(2)
}
