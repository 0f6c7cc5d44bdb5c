use super::time_of_day::ClockParams;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::holter::{Clock, series_within};
use methods::hrv::{self, TimeDomain};
use numerics::{Seconds, Span, stats};
use recording::BeatLabel;

/// The rate, SDNN, RMSSD and premature beats of each hour of the clock.
///
/// Departures: Without a time of day, hours count from the start.
///
/// Code: `holter::clock`
pub static METHOD: Method = Method {
    id: "holter-trend",
    title: "Hourly trend",
    question: "How do rate, variability and ectopy change over the hours?",
    meaning: "The band runs from the longest to the shortest normal interval of each moment. Click it to see the trace there.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Steinberg et al., ISHNE-HRS consensus on ambulatory ECG, Heart Rhythm 14:e55, 2017",
    includes: &[],
    example: &examples::RR_DAY,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    BEATS: "beats", "Beats", "", decimals(0), headline;
    MEAN_HR: "mean_hr", "Heart rate", "bpm", decimals(1), headline;
    SLOWEST_HOUR: "slowest_hour", "Slowest hour", "bpm", decimals(0), headline;
    FASTEST_HOUR: "fastest_hour", "Fastest hour", "bpm", decimals(0), headline;
}}

parameters! { Params {
    ..rr: RrParams;
    ..clock: ClockParams;
}}

const MOMENTS: usize = 720;

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let ((series, mut findings), beats) = (params.rr.series(input)?, input.beats()?);
    let clock = params.clock.clock(input);
    let hours = clock.unwrap_or(Clock(Seconds(0.0))).hours(input.beat_span());
    let hours: Vec<Span> = hours.into_iter().filter(|hour| hour.duration().0 > 1e-3).collect();
    let indices: Vec<_> = hours.iter().map(|&hour| hrv::time_domain(&series_within(&series, &[hour]))).collect();
    let hourly = |pick: fn(&TimeDomain) -> &Result<f64>| -> Vec<f64> {
        indices.iter().map(|hour| pick(hour).clone().unwrap_or(f64::NAN)).collect()
    };
    let count = |wanted: &dyn Fn(BeatLabel) -> bool| -> Vec<f64> {
        let labels = hours.iter().map(|hour| &beats.labels[hour.positions_in(&beats.times_s)]);
        labels.map(|labels| labels.iter().filter(|&&label| wanted(label)).count() as f64).collect()
    };
    let (rates, sdnn, rmssd) =
        (hourly(|hour| &hour.mean_hr_bpm), hourly(|hour| &hour.sdnn_ms), hourly(|hour| &hour.rmssd_ms));
    let (slowest, fastest) = stats::extent(rates.iter().copied()).unwrap_or((f64::NAN, f64::NAN));
    findings.add(BEATS, beats.len());
    findings.add(MEAN_HR, hrv::mean_rate(&series));
    findings.add(SLOWEST_HOUR, slowest);
    findings.add(FASTEST_HOUR, fastest);

    let table = findings.table("hours");
    if let Some(clock) = clock {
        table.text("clock", hours.iter().map(|hour| clock.at(hour.start.0)[..5].to_owned()));
    }
    table
        .numbers("start_s", hours.iter().map(|hour| hour.start.0))
        .numbers("beats", count(&|_| true))
        .numbers("min_hr_bpm", hourly(|hour| &hour.min_hr_bpm))
        .numbers("mean_hr_bpm", rates)
        .numbers("max_hr_bpm", hourly(|hour| &hour.max_hr_bpm))
        .numbers("sdnn_ms", sdnn.clone())
        .numbers("rmssd_ms", rmssd.clone())
        .numbers("supraventricular", count(&|label| label == BeatLabel::Supraventricular))
        .numbers("ventricular", count(&|label| label == BeatLabel::Ventricular));
    findings.note(clock.map_or("The file gives no time of day, so hours count from its start.".into(), |clock| {
        format!("The recording starts at {}.", clock.at(0.0))
    }));

    let step_s = (input.span.duration().0 / MOMENTS as f64).max(10.0);
    let moments = (0..MOMENTS)
        .map(|index| input.span.start.0 + index as f64 * step_s)
        .take_while(|&start| start < input.span.end.0);
    let moments: Vec<_> = moments
        .map(|start| {
            let part = series_within(&series, &[Span::new(start, start + step_s)]);
            let (short, long) = stats::extent(part.rr_ms.iter().copied()).unwrap_or((f64::NAN, f64::NAN));
            (start + step_s / 2.0, 6e4 / long, hrv::mean_rate(&part).unwrap_or(f64::NAN), 6e4 / short)
        })
        .collect();
    let nights = clock.map(|clock| clock.daily(input.span, 0.0, 6.0)).unwrap_or_default();
    let over_time = |axis| {
        Panel::new(Axis::time(), axis).with(Layer::spans(
            "00:00 to 06:00",
            Colour::Grey,
            nights.iter().map(|night| (night.start.0, night.end.0)),
        ))
    };
    let rate = over_time(Axis::linear("Heart rate", "bpm"))
        .with(Layer::band("Range", Colour::Sky, moments.iter().map(|at| (at.0, at.1, at.3))))
        .with(Layer::line("Mean", Colour::Blue, moments.iter().map(|at| (at.0, at.2))));
    let steps = |values: &[f64]| -> Vec<_> {
        hours.iter().zip(values).flat_map(|(hour, &value)| [(hour.start.0, value), (hour.end.0, value)]).collect()
    };
    let variability = over_time(Axis::linear("Variability", "ms"))
        .with(Layer::line("SDNN", Colour::Blue, steps(&sdnn)))
        .with(Layer::line("RMSSD", Colour::Orange, steps(&rmssd)));
    findings.figure(Figure::new("Heart rate", [rate]));
    findings.figure(Figure::new("Variability by hour", [variability]));
    Ok(findings)
}
