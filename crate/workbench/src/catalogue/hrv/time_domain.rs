use super::rr::{RrParams, SERIES_OUTPUTS, tachogram};
use crate::catalogue::prelude::*;

/// SDNN is the standard deviation of the intervals, over n − 1. RMSSD = √mean(ΔRR²), and pNN50 is the percentage of
/// differences over 50 ms. SDANN and the SDNN index are the SD of the means and the mean of the SDs of five-minute
/// segments.
///
/// Departures: No difference spans a hole.
///
/// Code: `hrv::time_domain::time_domain`
pub static METHOD: Method = Method {
    id: "hrv-time-domain",
    title: "Time domain",
    question: "How fast is the heart, and how much do its intervals vary?",
    meaning: "SDNN measures all the variability and grows with the recording's length. RMSSD measures the change from one beat to the next.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Task Force of the ESC and NASPE, Circulation 93:1043, 1996; Sassi, PhD thesis, 2000, section 2.1",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    MEAN_RR: "mean_rr", "Mean RR", "ms", decimals(0), headline;
    SDNN: "sdnn", "SDNN", "ms", decimals(1), headline;
    RMSSD: "rmssd", "RMSSD", "ms", decimals(1), headline;
    PNN50: "pnn50", "pNN50", "%", decimals(1), headline;
    NN50: "nn50", "NN50", "", decimals(0);
    PNN20: "pnn20", "pNN20", "%", decimals(1);
    SDSD: "sdsd", "SDSD", "ms", decimals(1);
    SDANN: "sdann", "SDANN", "ms", decimals(1);
    SDNN_INDEX: "sdnn_index", "SDNN index", "ms", decimals(1);
    MEAN_HR: "mean_hr", "Heart rate", "bpm", decimals(1);
    MIN_HR: "min_hr", "Lowest heart rate", "bpm", decimals(0);
    MAX_HR: "max_hr", "Highest heart rate", "bpm", decimals(0);
    SD_HR: "sd_hr", "SD of heart rate", "bpm", decimals(1);
    MEDIAN_RR: "median_rr", "Median RR", "ms", decimals(0);
    MIN_RR: "min_rr", "Shortest RR", "ms", decimals(0);
    MAX_RR: "max_rr", "Longest RR", "ms", decimals(0);
    CV: "cv", "Coefficient of variation", "%", decimals(1);
    IQR: "iqr", "Interquartile range", "ms", decimals(1);
    MAD: "mad", "Scaled median absolute deviation", "ms", decimals(1);
    DIFFERENCES: "differences", "Successive differences used", "", decimals(0);
}}

fn run(input: &Input, params: &RrParams) -> Result<Findings> {
    let (series, mut findings) = params.series(input)?;
    let indices = methods::hrv::time_domain(&series);
    findings.add(MEAN_RR, indices.mean_rr_ms);
    findings.add(SDNN, indices.sdnn_ms);
    findings.add(RMSSD, indices.rmssd_ms);
    findings.add(PNN50, indices.pnn50_percent);
    findings.add(NN50, indices.nn50);
    findings.add(PNN20, indices.pnn20_percent);
    findings.add(SDSD, indices.sdsd_ms);
    findings.add(SDANN, indices.sdann_ms);
    findings.add(SDNN_INDEX, indices.sdnn_index_ms);
    findings.add(MEAN_HR, indices.mean_hr_bpm);
    findings.add(MIN_HR, indices.min_hr_bpm);
    findings.add(MAX_HR, indices.max_hr_bpm);
    findings.add(SD_HR, indices.sd_hr_bpm);
    findings.add(MEDIAN_RR, indices.median_rr_ms);
    findings.add(MIN_RR, indices.min_rr_ms);
    findings.add(MAX_RR, indices.max_rr_ms);
    findings.add(CV, indices.cv_percent);
    findings.add(IQR, indices.iqr_ms);
    findings.add(MAD, indices.mad_ms);
    findings.add(DIFFERENCES, indices.differences);

    let segments = &indices.segments;
    findings
        .table("segments")
        .numbers("start_s", segments.iter().map(|segment| segment.span.start.0))
        .numbers("end_s", segments.iter().map(|segment| segment.span.end.0))
        .numbers("mean_rr_ms", segments.iter().map(|segment| segment.mean_rr_ms))
        .numbers("sdnn_ms", segments.iter().map(|segment| segment.sdnn_ms));

    let histogram = &indices.histogram;
    let bars = histogram.centres_ms.iter().zip(&histogram.counts).map(|(&centre, &count)| (centre, count as f64));
    let distribution = Panel::new(Axis::linear("RR", "ms"), Axis::linear("Intervals", "count"));
    findings.figure(Figure::new("Tachogram", [tachogram(&series)]));
    findings.figure(Figure::new("Histogram", [distribution.with(Layer::bars("", Colour::Blue, bars))]));
    Ok(findings)
}
