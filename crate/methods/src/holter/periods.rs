//! The rate and its variability in parts of a long recording.

use super::{Clock, series_within};
use crate::Result;
use crate::hrv::{self, PeriodogramSettings, RrSeries, Spectrum, TimeDomain};
use numerics::{Seconds, Span, stats};
use recording::{BeatLabel, Beats};

/// A shorter part of an hour is only a rounding error at the end of the span.
const SHORTEST_HOUR_S: f64 = 1e-3;

pub struct Hour {
    pub span: Span,
    pub indices: TimeDomain,
    pub beats: usize,
    pub supraventricular: usize,
    pub ventricular: usize,
}

/// The time-domain indices and the counts of beats in each hour of the clock that `span` reaches into.
pub fn hourly(series: &RrSeries, beats: &Beats, clock: Clock, span: Span) -> Vec<Hour> {
    let measure = |span: Span| {
        let labels = &beats.labels[span.positions_in(&beats.times_s)];
        let count = |wanted: BeatLabel| labels.iter().filter(|&&label| label == wanted).count();
        Hour {
            span,
            indices: hrv::time_domain(&series_within(series, &[span])),
            beats: labels.len(),
            supraventricular: count(BeatLabel::Supraventricular),
            ventricular: count(BeatLabel::Ventricular),
        }
    };
    clock.hours(span).into_iter().filter(|hour| hour.duration().0 > SHORTEST_HOUR_S).map(measure).collect()
}

/// The rates are NaN in a window without intervals.
pub struct RateRange {
    pub middle_s: f64,
    /// Of the longest interval.
    pub lowest_bpm: f64,
    pub mean_bpm: f64,
    /// Of the shortest interval.
    pub highest_bpm: f64,
}

/// The heart rate in up to `most` successive windows over `span`, each at least `shortest` long.
pub fn rate_ranges(series: &RrSeries, span: Span, most: usize, shortest: Seconds) -> Vec<RateRange> {
    let step_s = (span.duration().0 / most as f64).max(shortest.0);
    let measure = |start_s: f64| {
        let part = series_within(series, &[Span::new(start_s, start_s + step_s)]);
        let (shortest_ms, longest_ms) = stats::extent(part.rr_ms.iter().copied()).unwrap_or((f64::NAN, f64::NAN));
        RateRange {
            middle_s: start_s + step_s / 2.0,
            lowest_bpm: 60_000.0 / longest_ms,
            mean_bpm: hrv::mean_rate(&part).unwrap_or(f64::NAN),
            highest_bpm: 60_000.0 / shortest_ms,
        }
    };
    let starts_s = (0..most).map(|window| span.start.0 + window as f64 * step_s);
    starts_s.take_while(|&start_s| start_s < span.end.0).map(measure).collect()
}

/// The same hours of every day, such as the nights.
pub struct Period {
    pub series: RrSeries,
    pub indices: TimeDomain,
    /// The periodogram with its default settings.
    pub spectrum: Result<Spectrum>,
    /// The sum of the intervals in use.
    pub hours: f64,
}

impl Period {
    /// Pools the intervals that end in the ordered, disjoint `spans`.
    pub fn of(series: &RrSeries, spans: &[Span]) -> Self {
        let series = series_within(series, spans);
        Self {
            indices: hrv::time_domain(&series),
            spectrum: hrv::periodogram(&series, &PeriodogramSettings::default()),
            hours: series.rr_ms.iter().fold(0.0, |sum, rr_ms| sum + rr_ms / 3.6e6),
            series,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::Artefacts;

    #[test]
    fn a_rate_that_doubles_at_midnight_shows_in_the_hours_the_windows_and_the_night() {
        let mut beats = Beats::from_intervals(&[vec![1000.0; 1799], vec![500.0; 7202]].concat());
        beats.labels[2000] = BeatLabel::Ventricular;
        let series = RrSeries::new(&beats, Artefacts::Keep);
        let clock = Clock(Seconds(23.5 * 3600.0));
        let span = Span::new(0.0, 5400.0);

        let hours = hourly(&series, &beats, clock, span);
        assert_eq!(hours.iter().map(|hour| (hour.beats, hour.ventricular)).collect::<Vec<_>>(), [(1801, 0), (7200, 1)]);
        assert_eq!(hours[1].indices.mean_hr_bpm, Ok(120.0));

        let ranges = rate_ranges(&series, span, 2, Seconds(10.0));
        assert_eq!((ranges[0].middle_s, ranges[0].lowest_bpm, ranges[0].highest_bpm), (1350.0, 60.0, 120.0));
        assert_eq!(ranges[1].mean_bpm, 120.0);

        let night = Period::of(&series, &clock.daily(span, 0.0, 6.0));
        assert!((night.hours - 1.0).abs() < 1e-9);
    }
}
