use super::time_of_day::ClockParams;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::holter::{self, Clock};
use methods::hrv::{self, TimeDomain};
use numerics::{Seconds, stats};

/// The rate, SDNN, RMSSD and premature beats of each hour of the clock.
///
/// Departures: Without a time of day, hours count from the start.
///
/// Code: `holter::clock`, `holter::periods`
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

const MOST_WINDOWS: usize = 720;
const SHORTEST_WINDOW: Seconds = Seconds(10.0);

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let beats = input.beats()?;
    let clock = params.clock.clock(input);
    let hours = holter::hourly(&series, &beats, clock.unwrap_or(Clock(Seconds(0.0))), input.beat_span());
    let hourly = |pick: fn(&TimeDomain) -> &Result<f64>| -> Vec<f64> {
        hours.iter().map(|hour| pick(&hour.indices).clone().unwrap_or(f64::NAN)).collect()
    };
    let rates = hourly(|hour| &hour.mean_hr_bpm);
    let sdnn = hourly(|hour| &hour.sdnn_ms);
    let rmssd = hourly(|hour| &hour.rmssd_ms);
    let (slowest, fastest) = stats::extent(rates.iter().copied()).unwrap_or((f64::NAN, f64::NAN));
    findings.add(BEATS, beats.len());
    findings.add(MEAN_HR, hrv::mean_rate(&series));
    findings.add(SLOWEST_HOUR, slowest);
    findings.add(FASTEST_HOUR, fastest);

    let table = findings.table("hours");
    if let Some(clock) = clock {
        table.text("clock", hours.iter().map(|hour| clock.at(hour.span.start.0)[..5].to_owned()));
    }
    table
        .numbers("start_s", hours.iter().map(|hour| hour.span.start.0))
        .numbers("beats", hours.iter().map(|hour| hour.beats as f64))
        .numbers("min_hr_bpm", hourly(|hour| &hour.min_hr_bpm))
        .numbers("mean_hr_bpm", rates)
        .numbers("max_hr_bpm", hourly(|hour| &hour.max_hr_bpm))
        .numbers("sdnn_ms", sdnn.clone())
        .numbers("rmssd_ms", rmssd.clone())
        .numbers("supraventricular", hours.iter().map(|hour| hour.supraventricular as f64))
        .numbers("ventricular", hours.iter().map(|hour| hour.ventricular as f64));
    findings.note(clock.map_or("The file gives no time of day, so hours count from its start.".into(), |clock| {
        format!("The recording starts at {}.", clock.at(0.0))
    }));

    let ranges = holter::rate_ranges(&series, input.span, MOST_WINDOWS, SHORTEST_WINDOW);
    let nights = clock.map(|clock| clock.daily(input.span, 0.0, 6.0)).unwrap_or_default();
    let over_time = |axis| {
        Panel::new(Axis::time(), axis).with(Layer::spans(
            "00:00 to 06:00",
            Colour::Grey,
            nights.iter().map(|night| (night.start.0, night.end.0)),
        ))
    };
    let rate = over_time(Axis::linear("Heart rate", "bpm"))
        .with(Layer::band("Range", Colour::Sky, ranges.iter().map(|at| (at.middle_s, at.lowest_bpm, at.highest_bpm))))
        .with(Layer::line("Mean", Colour::Blue, ranges.iter().map(|at| (at.middle_s, at.mean_bpm))));
    let steps = |values: &[f64]| -> Vec<_> {
        hours
            .iter()
            .zip(values)
            .flat_map(|(hour, &value)| [(hour.span.start.0, value), (hour.span.end.0, value)])
            .collect()
    };
    let variability = over_time(Axis::linear("Variability", "ms"))
        .with(Layer::line("SDNN", Colour::Blue, steps(&sdnn)))
        .with(Layer::line("RMSSD", Colour::Orange, steps(&rmssd)));
    findings.figure(Figure::new("Heart rate", [rate]));
    findings.figure(Figure::new("Variability by hour", [variability]));
    Ok(findings)
}
