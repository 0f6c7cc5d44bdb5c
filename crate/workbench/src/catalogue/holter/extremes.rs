use super::moment::moment;
use crate::catalogue::hrv::rr::RrParams;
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
    outputs: &[],
    run: &Typed(run),
};

parameters! { Params {
    ..rr: RrParams;
    /// The rate is the mean over this many successive intervals.
    "Averaged intervals" averaged: usize = 5, in 1..=100;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut found) = params.rr.series(input)?;
    let [slowest, fastest] = methods::hrv::rate_extremes(&series, params.averaged);
    slowest.clone().or(fastest.clone())?;
    for (key, name, stretch) in [("max_hr", "Fastest", fastest), ("min_hr", "Slowest", slowest)] {
        found.value(key, name, "bpm", stretch.clone().map(|stretch| stretch.rate_bpm)).headline();
        found.value(
            &format!("{key}_time"),
            &format!("{name} at"),
            "s",
            stretch.clone().map(|stretch| stretch.span.start.0),
        );
        if let Ok(stretch) = stretch {
            found.figure(Figure::new(name, [moment(input, &format!("{:.0} bpm", stretch.rate_bpm), stretch.span)?]));
        }
    }
    Ok(found)
}
