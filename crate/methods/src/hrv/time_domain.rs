//! Statistics of the intervals and of their successive differences.

use super::{RrSeries, mean_rate, rate_extremes};
use crate::{Error, Result};
use numerics::{Span, stats};

const SEGMENT_S: f64 = 300.0;
/// A recording's beats span a little less than the recording, so its last segment may fall short by this much.
const SEGMENT_SHORTFALL_S: f64 = 5.0;
/// The lowest and highest heart rates are means over this many successive intervals.
const EXTREME_RATE_INTERVALS: usize = 5;
/// Keeps a difference of exactly 50 ms from exceeding 50 ms by a rounding error.
const ROUNDING_MS: f64 = 1e-4;
const BIN_MS: f64 = 1000.0 / 128.0;
const MOST_BINS: f64 = 400.0;

/// Standard deviations are over n − 1.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeDomain {
    pub mean_rr_ms: Result<f64>,
    pub median_rr_ms: Result<f64>,
    pub min_rr_ms: Result<f64>,
    pub max_rr_ms: Result<f64>,
    pub sdnn_ms: Result<f64>,
    /// SDNN over the mean interval.
    pub cv_percent: Result<f64>,
    pub iqr_ms: Result<f64>,
    /// The median absolute deviation from the median, over 0.6745.
    pub mad_ms: Result<f64>,
    pub rmssd_ms: Result<f64>,
    pub sdsd_ms: Result<f64>,
    pub nn50: Result<f64>,
    /// Shares of the successive differences.
    pub pnn50_percent: Result<f64>,
    pub pnn20_percent: Result<f64>,
    /// Beats over time, ectopic ones included.
    pub mean_hr_bpm: Result<f64>,
    /// Over five successive intervals.
    pub min_hr_bpm: Result<f64>,
    pub max_hr_bpm: Result<f64>,
    /// Of the rate from beat to beat.
    pub sd_hr_bpm: Result<f64>,
    pub sdann_ms: Result<f64>,
    pub sdnn_index_ms: Result<f64>,
    /// The number of successive differences used.
    pub differences: usize,
    /// Those behind SDANN and the SDNN index.
    pub segments: Vec<Segment>,
    pub histogram: Histogram,
}

/// Five minutes, at least half of them covered by intervals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub span: Span,
    pub mean_rr_ms: f64,
    pub sdnn_ms: f64,
}

/// The intervals in bins of 1/128 s, or a multiple of that where their range is very wide.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Histogram {
    pub width_ms: f64,
    pub centres_ms: Vec<f64>,
    pub counts: Vec<usize>,
}

/// The indices of the Task Force (Circulation 93:1043, 1996) and the robust ones of Sassi (2000, section 2.1).
///
/// Sassi centres the median absolute deviation on the mean; here it is centred on the median, to be robust.
pub fn time_domain(series: &RrSeries) -> TimeDomain {
    let rr = &series.rr_ms[..];
    let differences: Vec<f64> = series.pairs_ms().map(|(before, after)| after - before).collect();
    let rates: Vec<f64> = rr.iter().map(|rr| 60_000.0 / rr).collect();
    let of_intervals = |needed, value: f64| {
        Error::require(needed, rr.len(), if needed == 1 { "usable interval" } else { "usable intervals" })
            .map(|()| value)
    };
    let of_differences = |needed, value: f64| {
        let things = if needed == 1 { "pair of successive intervals" } else { "pairs of successive intervals" };
        Error::require(needed, differences.len(), things).map(|()| value)
    };
    let count_over = |limit: f64| differences.iter().filter(|step| step.abs() > limit + ROUNDING_MS).count() as f64;
    let mean = stats::mean(rr);
    let sdnn = stats::std_dev(rr);
    let (shortest, longest) = stats::extent(rr.iter().copied()).unwrap_or_default();
    let [slowest, fastest] = rate_extremes(series, EXTREME_RATE_INTERVALS);
    let segments = segments(series);
    let (segment_means, segment_spreads): (Vec<f64>, Vec<f64>) =
        segments.iter().map(|segment| (segment.mean_rr_ms, segment.sdnn_ms)).unzip();
    let of_segments = |value: f64| require_two_segments(series, segments.len()).map(|()| value);
    TimeDomain {
        mean_rr_ms: of_intervals(1, mean),
        median_rr_ms: of_intervals(1, stats::median(rr)),
        min_rr_ms: of_intervals(1, shortest),
        max_rr_ms: of_intervals(1, longest),
        sdnn_ms: of_intervals(2, sdnn),
        cv_percent: of_intervals(2, 100.0 * sdnn / mean),
        iqr_ms: of_intervals(2, stats::quantile(rr, 0.75) - stats::quantile(rr, 0.25)),
        mad_ms: of_intervals(2, stats::robust_std_dev(rr)),
        rmssd_ms: of_differences(1, stats::rms(&differences)),
        sdsd_ms: of_differences(2, stats::std_dev(&differences)),
        nn50: of_differences(1, count_over(50.0)),
        pnn50_percent: of_differences(1, 100.0 * count_over(50.0) / differences.len() as f64),
        pnn20_percent: of_differences(1, 100.0 * count_over(20.0) / differences.len() as f64),
        mean_hr_bpm: mean_rate(series),
        min_hr_bpm: slowest.map(|stretch| stretch.rate_bpm),
        max_hr_bpm: fastest.map(|stretch| stretch.rate_bpm),
        sd_hr_bpm: of_intervals(2, stats::std_dev(&rates)),
        sdann_ms: of_segments(stats::std_dev(&segment_means)),
        sdnn_index_ms: of_segments(stats::mean(&segment_spreads)),
        differences: differences.len(),
        segments,
        histogram: histogram(rr),
    }
}

fn segments(series: &RrSeries) -> Vec<Segment> {
    let origin = series.span.start.0;
    // An interval that ends on a boundary lies wholly in the segment before it.
    let number = |time_s: f64| ((time_s - origin) / SEGMENT_S).ceil();
    let mut rest = &series.rr_ms[..];
    let segment = |times_s: &[f64]| {
        let rr = rest.split_off(..times_s.len())?;
        let end = origin + number(times_s[0]) * SEGMENT_S;
        let covered = rr.len() > 1 && rr.iter().sum::<f64>() / 1000.0 >= SEGMENT_S / 2.0;
        (covered && end <= series.span.end.0 + SEGMENT_SHORTFALL_S).then(|| Segment {
            span: Span::new(end - SEGMENT_S, end),
            mean_rr_ms: stats::mean(rr),
            sdnn_ms: stats::std_dev(rr),
        })
    };
    series.times_s.chunk_by(|&a, &b| number(a) == number(b)).filter_map(segment).collect()
}

fn require_two_segments(series: &RrSeries, segments: usize) -> Result<()> {
    let duration = series.span.duration().0;
    if duration + SEGMENT_SHORTFALL_S < 2.0 * SEGMENT_S {
        return Err(Error::TooShort { needed_s: 2.0 * SEGMENT_S, found_s: duration });
    }
    Error::require(2, segments, "five-minute segments that are at least half usable")
}

fn histogram(rr_ms: &[f64]) -> Histogram {
    let Some((shortest, longest)) = stats::extent(rr_ms.iter().copied()) else { return Histogram::default() };
    let width_ms = BIN_MS * ((longest - shortest) / BIN_MS / MOST_BINS).ceil().max(1.0);
    // Centring bins on multiples of the width keeps intervals sampled at 128 Hz off their edges.
    let first = (shortest / width_ms).round();
    let bin = |rr: f64| ((rr / width_ms).round() - first) as usize;
    let mut counts = vec![0; bin(longest) + 1];
    rr_ms.iter().for_each(|&rr| counts[bin(rr)] += 1);
    Histogram { width_ms, centres_ms: (0..counts.len()).map(|bin| (first + bin as f64) * width_ms).collect(), counts }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::Artefacts;
    use crate::hrv::testing::{as_given, assert_near};
    use numerics::random::Random;
    use recording::{BeatLabel, Beats};

    #[test]
    fn six_intervals_give_what_arithmetic_gives() {
        let indices = time_domain(&as_given(&[800.0, 850.0, 790.0, 800.0, 760.0, 800.0]));
        assert_near(&indices.mean_hr_bpm, 75.0, 1e-12);
        assert_near(&indices.sdnn_ms, (4200.0_f64 / 5.0).sqrt(), 1e-12);
        assert_near(&indices.rmssd_ms, (9400.0_f64 / 5.0).sqrt(), 1e-12);
        assert_near(&indices.sdsd_ms, (9400.0_f64 / 4.0).sqrt(), 1e-12);
        assert_eq!((indices.nn50, indices.pnn50_percent, indices.pnn20_percent), (Ok(1.0), Ok(20.0), Ok(80.0)));
        assert_eq!((indices.min_hr_bpm, indices.histogram.counts.iter().sum()), (Ok(75.0), 6));
    }

    #[test]
    fn white_noise_has_the_gaussian_ratios() {
        let rr: Vec<f64> = Random::new(1).normals(50_000).iter().map(|value| 1000.0 + 40.0 * value).collect();
        let indices = time_domain(&as_given(&rr));
        assert_near(&indices.rmssd_ms, 40.0 * 2.0_f64.sqrt(), 0.02);
        assert_near(&indices.iqr_ms, 40.0 * 1.349, 0.02);
        assert_near(&indices.mad_ms, 40.0, 0.02);
        assert_near(&indices.sdnn_index_ms, 40.0, 0.02);
    }

    #[test]
    fn sdann_uses_whole_segments_only() {
        let indices = time_domain(&as_given(&[&[1000.0; 300][..], &[750.0; 400], &[500.0; 400]].concat()));
        assert_near(&indices.sdann_ms, 250.0 / 2.0_f64.sqrt(), 1e-12);
        assert_eq!(indices.sdnn_index_ms, Ok(0.0));
    }

    #[test]
    fn no_difference_spans_a_hole() {
        let mut beats = Beats::from_intervals(&[&[800.0; 10][..], &[500.0, 1200.0], &[900.0; 10]].concat());
        (beats.labels[11], beats.labelled) = (BeatLabel::Ventricular, true);
        let indices = time_domain(&RrSeries::new(&beats, Artefacts::Exclude));
        assert_eq!((indices.rmssd_ms, indices.differences, indices.mean_rr_ms), (Ok(0.0), 18, Ok(850.0)));
    }

    #[test]
    fn a_short_series_gives_what_it_can_and_says_what_the_rest_needs() {
        let ten_seconds = time_domain(&as_given(&[1000.0; 10]));
        assert_eq!(ten_seconds.sdnn_ms, Ok(0.0));
        assert!(matches!(ten_seconds.sdann_ms, Err(Error::TooShort { needed_s: 600.0, found_s: 9.5..10.5 })));
        let nothing = time_domain(&RrSeries::new(&Beats::default(), Artefacts::Exclude));
        assert!(matches!(nothing.sdnn_ms, Err(Error::TooFew { needed: 2, found: 0, .. })));
    }
}
