use super::rr::{RrParams, tachogram};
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
    outputs: &[],
    run: &Typed(run),
};

fn run(input: &Input, params: &RrParams) -> Result<Findings> {
    let (series, mut found) = params.series(input)?;
    let indices = methods::hrv::time_domain(&series);
    found.value("mean_rr", "Mean RR", "ms", indices.mean_rr_ms).headline();
    found.value("sdnn", "SDNN", "ms", indices.sdnn_ms).headline();
    found.value("rmssd", "RMSSD", "ms", indices.rmssd_ms).headline();
    found.value("pnn50", "pNN50", "%", indices.pnn50_percent).headline();
    found.value("nn50", "NN50", "", indices.nn50);
    found.value("pnn20", "pNN20", "%", indices.pnn20_percent);
    found.value("sdsd", "SDSD", "ms", indices.sdsd_ms);
    found.value("sdann", "SDANN", "ms", indices.sdann_ms);
    found.value("sdnn_index", "SDNN index", "ms", indices.sdnn_index_ms);
    found.value("mean_hr", "Heart rate", "bpm", indices.mean_hr_bpm);
    found.value("min_hr", "Lowest heart rate", "bpm", indices.min_hr_bpm);
    found.value("max_hr", "Highest heart rate", "bpm", indices.max_hr_bpm);
    found.value("sd_hr", "SD of heart rate", "bpm", indices.sd_hr_bpm);
    found.value("median_rr", "Median RR", "ms", indices.median_rr_ms);
    found.value("min_rr", "Shortest RR", "ms", indices.min_rr_ms);
    found.value("max_rr", "Longest RR", "ms", indices.max_rr_ms);
    found.value("cv", "Coefficient of variation", "%", indices.cv_percent);
    found.value("iqr", "Interquartile range", "ms", indices.iqr_ms);
    found.value("mad", "Scaled median absolute deviation", "ms", indices.mad_ms);
    found.value("differences", "Successive differences used", "", indices.differences);

    let segments = &indices.segments;
    found
        .table("segments")
        .numbers("start_s", segments.iter().map(|segment| segment.span.start.0))
        .numbers("end_s", segments.iter().map(|segment| segment.span.end.0))
        .numbers("mean_rr_ms", segments.iter().map(|segment| segment.mean_rr_ms))
        .numbers("sdnn_ms", segments.iter().map(|segment| segment.sdnn_ms));

    let histogram = &indices.histogram;
    let bars = histogram.centres_ms.iter().zip(&histogram.counts).map(|(&centre, &count)| (centre, count as f64));
    let distribution = Panel::new(Axis::linear("RR", "ms"), Axis::linear("Intervals", "count"));
    found.figure(Figure::new("Tachogram", [tachogram(&series)]));
    found.figure(Figure::new("Histogram", [distribution.with(Layer::bars("", Colour::Blue, bars))]));
    Ok(found)
}
