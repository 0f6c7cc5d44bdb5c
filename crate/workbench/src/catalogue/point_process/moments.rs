use super::shared::{Histogram, MOMENT_OUTPUTS, report_moments, series};
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS, tachogram};
use crate::catalogue::prelude::*;
use methods::point_process::Moments;

/// The mean, standard deviation and skewness m₃/m₂^1.5 of the intervals, and the mean and standard deviation of 60/RR.
///
/// Departures: The thesis prints the standard deviation without its root. Its mean rate is `mean_instant_hr`; `mean_hr`
/// is beats over time.
///
/// Code: `point_process::moments`
pub static METHOD: Method = Method {
    id: "rr-moments",
    title: "Moments of the intervals",
    question: "How fast, how variable and how skewed is the rhythm?",
    meaning: "No model is assumed. A positive skewness means a tail of long intervals. In atrial fibrillation, set artefacts to keep.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Meo, PhD thesis, section 8.2.2",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, MOMENT_OUTPUTS],
    run: &Typed(run),
};

fn run(input: &Input, params: &RrParams) -> Result<Findings> {
    let (series, mut findings) = series(params, input)?;
    report_moments(&mut findings, &series, Moments::of_series(&series));
    let rr_s: Vec<f64> = series.rr_ms.iter().map(|rr| rr / 1000.0).collect();
    findings.figure(Figure::new("Histogram", [Histogram::new(&rr_s).panel]));
    findings.figure(Figure::new("Tachogram", [tachogram(&series)]));
    Ok(findings)
}
