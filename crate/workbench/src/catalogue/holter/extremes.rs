use super::moment::moment;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;

/// The highest and the lowest rate, as beats over time, of a few successive intervals.
///
/// Departures: Programs differ in how many intervals they average, so that is a parameter.
///
/// Code: `hrv::rate`
pub static METHOD: Method = Method {
    id: "rate-extremes",
    title: "Fastest and slowest",
    question: "When is the heart fastest and slowest, and what does the trace look like there?",
    meaning: "A lone premature beat counts together with its pause. By default runs of them do not count; they are on the card for ectopic beats.",
    field: Field::Ecg,
    needs: Needs::Beats,
    reference: "Steinberg et al., ISHNE-HRS consensus on ambulatory ECG, Heart Rhythm 14:e55, 2017",
    includes: &[],
    example: &examples::ECTOPY,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    MAX_HR: "max_hr", "Fastest", "bpm", decimals(0), headline;
    MAX_HR_TIME: "max_hr_time", "Fastest at", "s", decimals(0);
    MIN_HR: "min_hr", "Slowest", "bpm", decimals(0), headline;
    MIN_HR_TIME: "min_hr_time", "Slowest at", "s", decimals(0);
}}

parameters! { Params {
    ..rr: RrParams;
    /// The rate is the mean over this many successive intervals.
    "Averaged intervals" averaged: usize = 5, in 1..=100;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let [slowest, fastest] = methods::hrv::rate_extremes(&series, params.averaged);
    slowest.clone().or(fastest.clone())?;
    for (rate, time, stretch) in [(MAX_HR, MAX_HR_TIME, fastest), (MIN_HR, MIN_HR_TIME, slowest)] {
        let name = rate.label.to_string();
        findings.add(rate, stretch.clone().map(|stretch| stretch.rate_bpm));
        findings.add(time, stretch.clone().map(|stretch| stretch.span.start.0));
        if let Ok(stretch) = stretch {
            findings.figure(Figure::new(name, [moment(input, &format!("{:.0} bpm", stretch.rate_bpm), stretch.span)?]));
        }
    }
    Ok(findings)
}
