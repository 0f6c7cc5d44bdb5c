//! How regular the intervals are: approximate, sample and multiscale entropy, in nats.

use super::ROUNDING_MS;
use crate::hrv::RrSeries;
use crate::{Error, Result};
use numerics::{Seconds, Span, complexity::regularity, stats};

const FEWEST_INTERVALS: usize = 10;
const HOUR_S: f64 = 3600.0;
const DAY_S: f64 = 24.0 * HOUR_S;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entropy {
    /// Pincus, PNAS 88:2297, 1991; Sassi (2000, section 2.5 and appendix C).
    Approximate,
    /// Richman and Moorman, Am J Physiol Heart Circ Physiol 278:H2039, 2000.
    Sample,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tolerance {
    /// A share of the standard deviation, over n − 1, of the intervals analysed.
    OfSpread(f64),
    Milliseconds(f64),
}

/// Templates of `length` intervals match if no two of their intervals differ by more than the tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Templates {
    pub length: usize,
    pub tolerance: Tolerance,
}

impl Default for Templates {
    fn default() -> Self {
        Self { length: 2, tolerance: Tolerance::OfSpread(0.2) }
    }
}

impl Templates {
    pub fn tolerance_ms(&self, rr_ms: &[f64]) -> f64 {
        match self.tolerance {
            Tolerance::OfSpread(share) => share * stats::std_dev(rr_ms),
            Tolerance::Milliseconds(tolerance) => tolerance,
        }
    }
}

impl Entropy {
    pub fn of(self, rr_ms: &[f64], templates: Templates) -> Result<f64> {
        Error::require(FEWEST_INTERVALS.max(templates.length + 2), rr_ms.len(), "usable intervals")?;
        let tolerance = templates.tolerance_ms(rr_ms) + ROUNDING_MS;
        let entropy = match self {
            Self::Approximate => regularity::approximate_entropy(rr_ms, templates.length, tolerance),
            Self::Sample => regularity::sample_entropy(rr_ms, templates.length, tolerance),
        };
        let remedy = "widen the tolerance, shorten the templates or select a longer span";
        entropy.ok_or_else(|| Error::Unsuitable(format!("No two templates match; {remedy}.")))
    }

    /// Of a span that intervals cover by half or more.
    fn of_span(self, series: &RrSeries, span: Span, templates: Templates) -> Option<f64> {
        self.of(covering(series, span)?, templates).ok()
    }

    /// Of each hour from the first beat that is at least half covered, with that hour's own tolerance.
    pub fn by_hour(self, series: &RrSeries, templates: Templates) -> Vec<(Span, f64)> {
        let origin = series.span.start.0;
        let mut starts: Vec<f64> =
            series.times_s.iter().map(|time| origin + ((time - origin) / HOUR_S).floor() * HOUR_S).collect();
        starts.dedup();
        let hours = starts.into_iter().map(|start| Span::new(start, start + HOUR_S));
        hours.filter_map(|hour| Some((hour, self.of_span(series, hour, templates)?))).collect()
    }

    /// Of the first night from 00:00 to 06:00, in one piece. `start_clock` is the time of day at 0 s.
    pub fn at_night(self, series: &RrSeries, start_clock: Option<Seconds>, templates: Templates) -> Result<f64> {
        let night = six_hours_from(0, series, start_clock)?;
        self.of(&series.rr_ms[night.positions_in(&series.times_s)], templates)
    }

    /// The mean of the hourly values of the first afternoon from 12:00 to 18:00.
    pub fn by_day(self, series: &RrSeries, start_clock: Option<Seconds>, templates: Templates) -> Result<f64> {
        let start = six_hours_from(12, series, start_clock)?.start.0;
        let hours = (0..6).map(|hour| start + f64::from(hour) * HOUR_S).map(|start| Span::new(start, start + HOUR_S));
        let values: Vec<f64> = hours.filter_map(|hour| self.of_span(series, hour, templates)).collect();
        Error::require(1, values.len(), "usable hour from 12:00 to 18:00").map(|()| stats::mean(&values))
    }
}

fn covering(series: &RrSeries, span: Span) -> Option<&[f64]> {
    let rr_ms = &series.rr_ms[span.positions_in(&series.times_s)];
    (rr_ms.iter().sum::<f64>() >= 500.0 * span.duration().0).then_some(rr_ms)
}

fn six_hours_from(hour: u8, series: &RrSeries, start_clock: Option<Seconds>) -> Result<Span> {
    let clock = start_clock.ok_or_else(|| Error::Unsuitable("Needs the time of day, which this file lacks.".into()))?;
    let first = f64::from(hour) * HOUR_S - clock.0;
    let mut starts: Vec<f64> = series.times_s.iter().map(|time| time - (time - first).rem_euclid(DAY_S)).collect();
    starts.dedup_by(|a, b| (*a - *b).abs() < HOUR_S);
    let mut spans = starts.into_iter().map(|start| Span::new(start, start + 6.0 * HOUR_S));
    spans
        .find(|&span| covering(series, span).is_some())
        .ok_or_else(|| Error::Unsuitable(format!("Needs three usable hours from {hour:02}:00 to {:02}:00.", hour + 6)))
}

/// Sample entropy of the means of 1, 2 and up to `scales` intervals, with the tolerance of scale 1 throughout.
///
/// Costa, Goldberger and Peng, Phys Rev Lett 89:068102, 2002.
pub fn multiscale(rr_ms: &[f64], templates: Templates, scales: usize) -> Vec<Result<f64>> {
    let fixed = Templates { tolerance: Tolerance::Milliseconds(templates.tolerance_ms(rr_ms)), ..templates };
    let at = |scale: usize| {
        Error::require(FEWEST_INTERVALS * scale, rr_ms.len(), "usable intervals")?;
        Entropy::Sample.of(&regularity::coarse_grained(rr_ms, scale), fixed)
    };
    (1..=scales).map(at).collect()
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use crate::hrv::testing::as_given;

    #[test]
    fn rounding_of_beat_times_does_not_break_ties() {
        let steady = as_given(&[812.3; 2000]).rr_ms;
        let stepping = as_given(&[800.1, 820.1, 820.1].repeat(500)).rr_ms;
        let exactly_the_step = Templates { length: 2, tolerance: Tolerance::Milliseconds(20.0) };
        for entropy in [Entropy::Approximate, Entropy::Sample] {
            assert_eq!(entropy.of(&steady, Templates::default()), Ok(0.0));
            assert_eq!(entropy.of(&stepping, exactly_the_step), Ok(0.0));
        }
    }

    #[test]
    fn white_noise_loses_entropy_with_scale_and_pink_noise_keeps_it() {
        let at = |rr: &[f64], scale: usize| multiscale(rr, Templates::default(), scale).pop().unwrap().unwrap();
        // −ln erf(0.1·√scale)
        assert_within(at(&white(30_000, 1), 4), -0.222_703_f64.ln(), 0.04);
        assert_within(at(&white(30_000, 1), 9), -0.328_627_f64.ln(), 0.04);
        assert_within(at(&pink(30_000, 1), 9), at(&pink(30_000, 1), 3), 0.1);
    }

    #[test]
    fn day_and_night_follow_the_clock() {
        // From 15:00: nine hours of noise, then a steady night.
        let series = as_given(&[white(40_490, 1), vec![800.0; 27_100]].concat());
        let clock = Some(Seconds(15.0 * HOUR_S));
        let templates = Templates::default();
        assert_eq!(Entropy::Sample.at_night(&series, clock, templates), Ok(0.0));
        assert_within(Entropy::Sample.by_day(&series, Some(Seconds(12.0 * HOUR_S)), templates).unwrap(), 2.185, 0.03);
        assert!(Entropy::Sample.by_day(&series, Some(Seconds(19.0 * HOUR_S)), templates).is_err());
        assert!(Entropy::Sample.at_night(&series, None, templates).is_err());
        assert_eq!(Entropy::Sample.by_hour(&series, templates).len(), 15);
    }
}
