//! The heart rate: beats over time. Every mean, lowest and highest rate of a series comes from here.
//!
//! Ectopic beats are heartbeats, so they count even where their intervals are left out of the series.

use super::{Cause, Rejected, RrSeries};
use crate::{Error, Result};
use numerics::Span;
use recording::BeatLabel;

/// A longer interval is taken for time without a signal.
const LONGEST_INTERVAL_MS: f64 = 10_000.0;
/// An extreme may lie this far on the wrong side of the mean, as it can in a steady rhythm.
const ROUNDING_BPM: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub span: Span,
    pub rate_bpm: f64,
}

/// In bpm, from the intervals between beats of any label, as corrected if they were. Holes and gaps do not count.
pub fn mean_rate(series: &RrSeries) -> Result<f64> {
    let left_out = series.rejected.iter().filter(|interval| !interval.corrected && interval.cause != Cause::Hole);
    let all = series.rr_ms.iter().chain(left_out.map(|interval| &interval.rr_ms));
    let counted = all.filter(|&&rr_ms| rr_ms <= LONGEST_INTERVAL_MS);
    let (count, total_ms) = counted.fold((0, 0.0), |(count, total_ms), rr_ms| (count + 1, total_ms + rr_ms));
    Error::require(1, count, "usable interval")?;
    Ok(6e4 * count as f64 / total_ms)
}

/// What no stretch may split: one interval, or the two around a premature beat.
#[derive(Clone, Copy)]
struct Step {
    end_s: f64,
    length_ms: f64,
    intervals: usize,
}

impl Step {
    fn start_s(self) -> f64 {
        self.end_s - self.length_ms / 1e3
    }

    /// A lone premature beat with its pause, which together keep the pace of the sinus node.
    fn around_premature_beat([coupling, pause]: [Rejected; 2]) -> Option<Self> {
        let is_lone = coupling.labels[0] == BeatLabel::Normal && pause.labels[1] == BeatLabel::Normal;
        let is_premature = coupling.labels[1] != BeatLabel::Normal && coupling.rr_ms < pause.rr_ms;
        let are_left_out = [coupling, pause].iter().all(|one| one.cause == Cause::Ectopic && !one.corrected);
        // A still longer pause has a missed beat in it.
        let is_whole = pause.rr_ms < 4.0 * coupling.rr_ms;
        let step = Self { end_s: pause.time_s, length_ms: coupling.rr_ms + pause.rr_ms, intervals: 2 };
        (is_lone && is_premature && are_left_out && is_whole).then_some(step)
    }
}

fn steps(series: &RrSeries) -> Vec<Step> {
    let single = |end_s, length_ms| Step { end_s, length_ms, intervals: 1 };
    let mut steps: Vec<Step> =
        series.times_s.iter().zip(&series.rr_ms).map(|(&end_s, &rr_ms)| single(end_s, rr_ms)).collect();
    let paced = series.rejected.iter().filter(|interval| interval.cause == Cause::Paced && !interval.corrected);
    steps.extend(paced.map(|interval| single(interval.time_s, interval.rr_ms)));
    steps.extend(series.rejected.windows(2).filter_map(|pair| Step::around_premature_beat([pair[0], pair[1]])));
    steps.sort_by(|a, b| a.end_s.total_cmp(&b.end_s));
    steps
}

/// The shortest stretch of at least `count` intervals that starts with the first of `steps`.
fn stretch(steps: &[Step], count: usize) -> Option<Stretch> {
    let mut intervals = 0;
    let mut length_ms = 0.0;
    let last = steps.iter().find(|step| {
        (intervals, length_ms) = (intervals + step.intervals, length_ms + step.length_ms);
        intervals >= count
    })?;
    let span = Span::new(last.end_s - length_ms / 1e3, last.end_s);
    Some(Stretch { span, rate_bpm: 6e4 * intervals as f64 / length_ms })
}

/// The slowest and the fastest stretch of `count` successive intervals, or one more to take in a premature beat's pause.
///
/// Artefacts and runs of ectopic beats end a stretch. An extreme on the wrong side of the mean shows that they hide the
/// true one, and is withheld.
pub fn rate_extremes(series: &RrSeries, count: usize) -> [Result<Stretch>; 2] {
    let steps = steps(series);
    let runs = steps.chunk_by(|before, after| (after.start_s() - before.end_s).abs() < 1e-3);
    let stretches: Vec<Stretch> =
        runs.flat_map(|run| (0..run.len()).map_while(move |first| stretch(&run[first..], count))).collect();
    [(-1.0, "slowest"), (1.0, "fastest")].map(|(side, name)| {
        let further =
            |best: Stretch, next: Stretch| if side * (next.rate_bpm - best.rate_bpm) > 0.0 { next } else { best };
        let extreme = stretches.iter().copied().reduce(further).ok_or_else(|| {
            Error::Unsuitable(format!("Needs {count} successive usable intervals; this selection has fewer."))
        })?;
        if side * (extreme.rate_bpm - mean_rate(series)?) < -ROUNDING_BPM {
            return Err(Error::Unsuitable(format!(
                "The {name} beats lie outside any run of {count} usable intervals; keep the artefacts to include them."
            )));
        }
        Ok(extreme)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::Artefacts;
    use recording::Beats;

    #[test]
    fn extremes_are_means_over_the_asked_count() {
        let series = RrSeries::new(&Beats::from_intervals(&[1e3, 400.0, 600.0, 1e3, 2e3, 500.0]), Artefacts::Keep);
        let [slowest, fastest] = rate_extremes(&series, 2);
        assert_eq!(slowest, Ok(Stretch { span: Span::new(2.0, 5.0), rate_bpm: 40.0 }));
        assert_eq!(fastest, Ok(Stretch { span: Span::new(1.0, 2.0), rate_bpm: 120.0 }));
    }

    #[test]
    fn a_gap_is_no_slow_beat_and_a_corrected_beat_counts() {
        let rate = |odd_ms: f64, artefacts| {
            let beats = Beats::from_intervals(&[&[800.0; 20][..], &[odd_ms], &[800.0; 20]].concat());
            mean_rate(&RrSeries::new(&beats, artefacts)).unwrap()
        };
        assert!((rate(60_000.0, Artefacts::Exclude) - 75.0).abs() < 1e-6);
        assert!((rate(1600.0, Artefacts::Correct) - 75.0).abs() < 1e-6);
    }
}
