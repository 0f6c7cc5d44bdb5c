//! The artefact rule of Sassi (2000, section 3.2.1), which was made for day-long series.
//!
//! Where the thesis is silent: the limit on steps is the fitted law's upper 1/1000 tail, filters reflect the series at
//! its ends, and both intervals of an ectopic or unclassified beat are corrected. The time across a hole is dropped.

use super::distribution::levy::{Increments, Loss};
use super::series::spans_a_hole;
use super::{Artefacts, RrSeries, complexity::ROUNDING_MS};
use crate::{Error, Result};
use numerics::stats;
use recording::{BeatLabel, Beats};

const LONGEST_MS: f64 = 10_000.0;
const BASELINE_TAPS: [f64; 17] = [1.0 / 17.0; 17];
/// A five-point Hann window, which is all that remains of a windowed sinc with so low a cut-off.
const SMOOTHING_TAPS: [f64; 5] = [1.0 / 12.0, 0.25, 1.0 / 3.0, 0.25, 1.0 / 12.0];
const LARGEST_STEP_LIMIT_MS: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    /// Over 10 s.
    Impossible,
    Unclassified,
    Ectopic,
    /// Over ten standard deviations from the baseline.
    Outlier,
    /// Over four, and reached by a step beyond the limit.
    Jump,
}

impl Flag {
    pub const ALL: [Self; 5] = [Self::Impossible, Self::Unclassified, Self::Ectopic, Self::Outlier, Self::Jump];

    pub fn name(self) -> &'static str {
        match self {
            Self::Impossible => "impossible",
            Self::Unclassified => "unclassified",
            Self::Ectopic => "ectopic",
            Self::Outlier => "outlier",
            Self::Jump => "jump",
        }
    }

    fn of_label(label: BeatLabel) -> Option<Self> {
        match label {
            BeatLabel::Normal | BeatLabel::Paced => None,
            BeatLabel::Supraventricular | BeatLabel::Ventricular => Some(Self::Ectopic),
            BeatLabel::Unknown => Some(Self::Unclassified),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct BaselineCorrection {
    pub given: RrSeries,
    /// At the same times.
    pub corrected: RrSeries,
    pub flags: Vec<Option<Flag>>,
    /// The standard deviation about the baseline.
    pub spread_ms: f64,
    /// Without a fit, 1000 ms applies.
    pub step_limit_ms: Result<f64>,
}

pub fn correct_by_baseline(beats: &Beats) -> Result<BaselineCorrection> {
    let given = RrSeries::new(beats, Artefacts::Keep);
    let possible = |rr: &f64| 0.0 < *rr && *rr <= LONGEST_MS;
    let plausible: Vec<f64> = given.rr_ms.iter().copied().filter(possible).collect();
    Error::require(BASELINE_TAPS.len(), plausible.len(), "intervals of up to 10 s")?;
    let mean = stats::mean(&plausible);
    let rr: Vec<f64> = given.rr_ms.iter().map(|rr| if possible(rr) { *rr } else { mean }).collect();

    let errors: Vec<f64> = rr.iter().zip(smoothed_both_ways(&rr, &BASELINE_TAPS)).map(|(rr, base)| rr - base).collect();
    let spread_ms = stats::std_dev(&errors);
    let steps: Vec<f64> = rr.iter().zip([mean].iter().chain(&rr)).map(|(rr, before)| rr - before).collect();
    let step_limit_ms = step_limit_ms(&steps);
    let limit = step_limit_ms.clone().unwrap_or(LARGEST_STEP_LIMIT_MS);

    let ends = beats.labels.windows(2).zip(spans_a_hole(beats)).filter(|(_, hole)| !hole).map(|(ends, _)| ends);
    let flag = |(n, ends): (usize, &[BeatLabel])| {
        let beyond = |spreads: f64| errors[n].abs() > spreads * spread_ms + ROUNDING_MS;
        (!possible(&given.rr_ms[n]))
            .then_some(Flag::Impossible)
            .or(Flag::of_label(ends[1]))
            .or(Flag::of_label(ends[0]))
            .or(beyond(10.0).then_some(Flag::Outlier))
            .or((beyond(4.0) && steps[n].abs() > limit).then_some(Flag::Jump))
    };
    let flags: Vec<Option<Flag>> = ends.enumerate().map(flag).collect();
    let corrected = RrSeries { rr_ms: replaced(&rr, &flags)?, ..given.clone() };
    Ok(BaselineCorrection { given, corrected, flags, spread_ms, step_limit_ms })
}

fn step_limit_ms(steps_ms: &[f64]) -> Result<f64> {
    let histogram = Increments::new(steps_ms, 20.0, 200.0).map_err(|_| {
        Error::Unsuitable("The steps are too few or too small to fit a law, so a limit of 1000 ms applies.".into())
    })?;
    Ok(histogram.fit(Loss::Logarithmic).quantile(0.999).min(LARGEST_STEP_LIMIT_MS))
}

fn replaced(rr_ms: &[f64], flags: &[Option<Flag>]) -> Result<Vec<f64>> {
    let valid: Vec<usize> = (0..rr_ms.len()).filter(|&n| flags[n].is_none()).collect();
    Error::require(1, valid.len(), "interval between normal beats")?;
    let bridge = |n: usize| {
        let next = valid.partition_point(|&position| position < n);
        let before = valid[next.saturating_sub(1)];
        let after = valid[next.min(valid.len() - 1)];
        let share = if after == before { 0.0 } else { (n - before) as f64 / (after - before) as f64 };
        rr_ms[before] + share * (rr_ms[after] - rr_ms[before])
    };
    let smooth = smoothed_both_ways(&(0..rr_ms.len()).map(bridge).collect::<Vec<f64>>(), &SMOOTHING_TAPS);
    Ok((0..rr_ms.len()).map(|n| if flags[n].is_some() { smooth[n] } else { rr_ms[n] }).collect())
}

/// Symmetric taps run forward and backward are the same as two centred passes. The values must outnumber the taps' reach.
fn smoothed_both_ways(values: &[f64], taps: &[f64]) -> Vec<f64> {
    let reach = taps.len() / 2;
    let last = values.len() - 1;
    let reflected = |shifted: usize| last - last.abs_diff(shifted.abs_diff(reach));
    let pass = |values: &[f64]| -> Vec<f64> {
        (0..=last).map(|n| taps.iter().enumerate().map(|(k, tap)| tap * values[reflected(n + k)]).sum()).collect()
    };
    pass(&pass(values))
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::{dsp::noise, random::Random, stats::stable::Stable};

    #[test]
    fn doubled_intervals_are_the_outliers_and_nothing_unflagged_changes() {
        let truth: Vec<f64> =
            noise::power_law(100_000, 1.3, &mut Random::new(1)).iter().map(|value| 800.0 + 60.0 * value).collect();
        let doubled = |n: usize| n % 2000 == 1000;
        let rr: Vec<f64> = truth.iter().enumerate().map(|(n, rr)| if doubled(n) { 2.0 * rr } else { *rr }).collect();
        let correction = correct_by_baseline(&Beats::from_intervals(&rr)).unwrap();
        for (n, flag) in correction.flags.iter().enumerate() {
            assert_eq!(*flag == Some(Flag::Outlier), doubled(n), "{n}");
            assert!((correction.corrected.rr_ms[n] - truth[n]).abs() < if flag.is_some() { 60.0 } else { 1e-6 }, "{n}");
        }
    }

    #[test]
    fn the_step_limit_is_the_laws_thousandth_and_catches_smaller_jumps() {
        let law = Stable::new(1.7, 20.0);
        let mut random = Random::new(1);
        let limit = step_limit_ms(&(0..100_000).map(|_| law.draw(&mut random)).collect::<Vec<f64>>()).unwrap();
        assert!((limit / 237.5 - 1.0).abs() < 0.08, "{limit}");
        let mut rr: Vec<f64> = random.normals(5000).iter().map(|value| 800.0 + 25.0 * value).collect();
        rr[999..1001].copy_from_slice(&[800.0, 1000.0]);
        assert_eq!(correct_by_baseline(&Beats::from_intervals(&rr)).unwrap().flags[1000], Some(Flag::Jump));
    }

    #[test]
    fn labelled_beats_and_endless_intervals_return_to_the_line() {
        let line = |n: usize| 700.0 + n as f64;
        let mut rr: Vec<f64> = (0..100).map(line).collect();
        (rr[30], rr[31], rr[70]) = (500.0, 961.0, 20_000.0);
        let mut beats = Beats::from_intervals(&rr);
        beats.labels[31] = BeatLabel::Ventricular;
        let correction = correct_by_baseline(&beats).unwrap();
        assert_eq!(
            [30, 31, 70].map(|n| correction.flags[n].unwrap()),
            [Flag::Ectopic, Flag::Ectopic, Flag::Impossible]
        );
        assert!((0..100).all(|n| (correction.corrected.rr_ms[n] - line(n)).abs() < 1e-6));
    }
}
