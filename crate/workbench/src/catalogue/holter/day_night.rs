use super::time_of_day::ClockParams;
use crate::Output;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::holter::Period;
use methods::hrv::Spectrum;

/// The time-domain and spectral indices of the intervals in the day's hours and in the night's, each pooled over the
/// days.
///
/// Departures: Day and night are hours of the clock, not waking and sleep.
///
/// Code: `holter::clock`, `holter::periods`
pub static METHOD: Method = Method {
    id: "day-night",
    title: "Day against night",
    question: "How do rate and variability differ between day and night?",
    meaning: "The hours are those of the clock, not of sleep. Set them from a diary if there is one.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Task Force of the ESC and NASPE, Circulation 93:1043, 1996",
    includes: &[],
    example: &examples::RR_DAY,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    MEAN_HR: "*_mean_hr", "Heart rate, *", "bpm", decimals(1), headline;
    SDNN: "*_sdnn", "SDNN, *", "ms", decimals(1);
    RMSSD: "*_rmssd", "RMSSD, *", "ms", decimals(1), headline;
    PNN50: "*_pnn50", "pNN50, *", "%", decimals(1);
    LF: "*_lf", "LF power, *", "ms²", significant(3);
    HF: "*_hf", "HF power, *", "ms²", significant(3);
    LF_HF: "*_lf_hf", "LF/HF, *", "", significant(3);
    HOURS: "*_hours", "Time used, *", "h", decimals(2);
    NIGHT_DAY_DIFFERENCE: "night_day_difference", "Mean RR, night less day", "ms", decimals(0);
}}

parameters! { Params {
    ..rr: RrParams;
    ..clock: ClockParams;
    /// The hour of the clock at which the day starts.
    "Day from" day_from: f64 = 8.0, in 0.0..=24.0, "h";
    /// The hour at which it ends.
    "Day until" day_until: f64 = 21.0, in 0.0..=24.0, "h";
    /// The hour at which the night starts, before or after midnight.
    "Night from" night_from: f64 = 0.0, in 0.0..=24.0, "h";
    /// The hour at which it ends.
    "Night until" night_until: f64 = 6.0, in 0.0..=24.0, "h";
}}

fn values(period: &Period) -> [(Output, Result<f64>); 8] {
    let spectral = |pick: fn(&Spectrum) -> &Result<f64>| {
        period.spectrum.as_ref().map_err(Clone::clone).and_then(|spectrum| pick(spectrum).clone())
    };
    [
        (MEAN_HR, period.indices.mean_hr_bpm.clone()),
        (SDNN, period.indices.sdnn_ms.clone()),
        (RMSSD, period.indices.rmssd_ms.clone()),
        (PNN50, period.indices.pnn50_percent.clone()),
        (LF, spectral(|spectrum| &spectrum.lf.power_ms2)),
        (HF, spectral(|spectrum| &spectrum.hf.power_ms2)),
        (LF_HF, spectral(|spectrum| &spectrum.lf_hf)),
        (HOURS, Ok(period.hours)),
    ]
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let unknown =
        || Error::Unsuitable("The file gives no time of day; set the parameter Start time (start_hour).".into());
    let clock = params.clock.clock(input).ok_or_else(unknown)?;
    let (series, mut findings) = params.rr.series(input)?;
    let hours = [("day", params.day_from, params.day_until), ("night", params.night_from, params.night_until)];
    let periods = hours.map(|(_, from, until)| Period::of(&series, &clock.daily(input.beat_span(), from, until)));
    let [day, night] = [0, 1].map(|period| {
        let (name, from, until) = hours[period];
        let absent = Error::Unsuitable(format!("No beats lie in the {name}, from {from} to {until} h."));
        let is_empty = periods[period].series.total == 0;
        values(&periods[period])
            .map(|(output, value)| (output.of(name, name), if is_empty { Err(absent.clone()) } else { value }))
    });
    let [(_, day_rate), ..] = &day;
    let [(_, night_rate), ..] = &night;
    let [day_rr_ms, night_rr_ms] = periods.each_ref().map(|period| numerics::stats::mean(&period.series.rr_ms));
    let difference = day_rate.clone().and(night_rate.clone()).map(|_| night_rr_ms - day_rr_ms);
    for (output, value) in day.into_iter().zip(night).flat_map(<[_; 2]>::from) {
        findings.add(output, value);
    }
    findings.add(NIGHT_DAY_DIFFERENCE, difference);

    let outlines =
        periods.iter().zip([("Day", Colour::Orange), ("Night", Colour::Blue)]).map(|(period, (name, colour))| {
            let histogram = &period.indices.histogram;
            let shares = histogram
                .counts
                .iter()
                .map(|&count| 100.0 * count as f64 / (period.series.len() as f64 * histogram.width_ms));
            Layer::line(name, colour, histogram.centres_ms.iter().copied().zip(shares))
        });
    let panel = Panel::new(Axis::linear("RR", "ms"), Axis::linear("Intervals", "% per ms")).with_all(outlines);
    findings.figure(Figure::new("Intervals by day and night", [panel]));
    Ok(findings)
}
