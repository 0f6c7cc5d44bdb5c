//! The time of day in a recording.

use crate::hrv::RrSeries;
use numerics::{Seconds, Span};

const HOUR_S: f64 = 3600.0;
const DAY_S: f64 = 24.0 * HOUR_S;

/// Holds the time of day at the recording's start, from midnight.
#[derive(Clone, Copy, Debug)]
pub struct Clock(pub Seconds);

impl Clock {
    /// As `hh:mm:ss`.
    pub fn at(self, time_s: f64) -> String {
        let seconds = ((self.0.0 + time_s + 1e-6).rem_euclid(DAY_S)) as u32;
        format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    }

    /// The parts of `span` in each hour of the clock.
    pub fn hours(self, span: Span) -> Vec<Span> {
        self.repeating(span, 0.0, HOUR_S, HOUR_S)
    }

    /// The parts of `span` from one hour of the day to another, which may be past midnight.
    pub fn daily(self, span: Span, from_hour: f64, until_hour: f64) -> Vec<Span> {
        self.repeating(span, from_hour * HOUR_S, (until_hour - from_hour).rem_euclid(24.0) * HOUR_S, DAY_S)
    }

    fn repeating(self, span: Span, phase_s: f64, length_s: f64, period_s: f64) -> Vec<Span> {
        let first = span.start.0 - (span.start.0 + self.0.0 - phase_s).rem_euclid(period_s);
        let starts = (0..).map(|count| first + f64::from(count) * period_s).take_while(|&start| start < span.end.0);
        starts.filter_map(|start| Span::new(start, start + length_s).intersection(span)).collect()
    }
}

/// The intervals that end inside the ordered, disjoint `spans`, with those left out. None follows another across a cut.
pub fn series_within(series: &RrSeries, spans: &[Span]) -> RrSeries {
    let mut part = RrSeries::default();
    for inside in spans.iter().map(|span| span.positions_in(&series.times_s)) {
        part.times_s.extend(&series.times_s[inside.clone()]);
        part.rr_ms.extend(&series.rr_ms[inside.clone()]);
        part.follows.extend(inside.clone().map(|index| index > inside.start && series.follows[index]));
    }
    for span in spans {
        let [from, to] = [span.start, span.end].map(|time| series.rejected.partition_point(|one| one.time_s < time.0));
        part.rejected.extend(&series.rejected[from..to]);
    }
    if let Some((first, last)) = part.times_s.first().zip(part.times_s.last()) {
        part.span = Span::new(first - part.rr_ms[0] / 1000.0, *last);
    }
    RrSeries { total: part.len() + part.rejected.iter().filter(|one| !one.corrected).count(), ..part }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::Artefacts;
    use recording::Beats;

    #[test]
    fn a_night_runs_past_midnight() {
        let clock = Clock(Seconds(5.5 * HOUR_S));
        let span = Span::new(0.0, DAY_S);
        assert_eq!(clock.daily(span, 23.0, 6.0), [Span::new(0.0, 1800.0), Span::new(17.5 * HOUR_S, DAY_S)]);
        assert_eq!(clock.hours(span).len(), 25);
        assert_eq!(clock.at(19.0 * HOUR_S + 1.0), "00:30:01");
    }

    #[test]
    fn no_difference_spans_a_cut() {
        let series = RrSeries::new(&Beats::from_intervals(&[1000.0; 10]), Artefacts::Keep);
        let part = series_within(&series, &[Span::new(1.5, 3.5), Span::new(6.5, 8.5)]);
        assert_eq!((part.times_s, part.follows), (vec![2.0, 3.0, 7.0, 8.0], vec![false, true, false, true]));
    }
}
