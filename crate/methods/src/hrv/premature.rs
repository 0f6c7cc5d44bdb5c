//! Premature beats, told by their timing alone.

use super::series::spans_a_hole;
use numerics::{dsp::rolling, stats};
use recording::{BeatLabel, Beats};

/// A step between intervals is abrupt beyond this many times the median step of the 91 around it,
const STEP_FACTOR: f64 = 4.0;
const STEP_REACH: usize = 45;
/// but never under the first of these shares of the cycle, and always over the second.
const STEP_SHARES: (f64, f64) = (0.1, 0.28);
/// Stands in for the steps that premature beats hide, which in bigeminy are all of them.
const TYPICAL_STEP_SHARE: f64 = 0.04;
const CYCLE_REACH: usize = 10;
/// The sinus node can speed up abruptly too, so a run must be this much faster than the cycle before it.
const RUN_SHARE: f64 = 0.72;
const LONGEST_RUN: usize = 30;

/// Labels the premature beats of a series that has no labels, and leaves any other series alone.
///
/// A beat or a run is premature if the intervals shorten abruptly into it and lengthen abruptly out of it. A single
/// beat with a fully compensatory pause is called ventricular and any other supraventricular; only the shape of the
/// QRS can confirm either. A beat that merely splits one cycle in two is left to the artefact rule.
pub fn label_by_timing(beats: &mut Beats) {
    if beats.labelled {
        return;
    }
    let mut rr_ms = beats.intervals_ms();
    rr_ms.iter_mut().zip(spans_a_hole(beats)).filter(|(_, hole)| *hole).for_each(|(rr, _)| *rr = f64::NAN);
    // A premature interval and its pause average to about one cycle, so this holds in bigeminy too.
    let pair_means: Vec<f64> = (0..rr_ms.len()).map(|n| stats::mean(&rr_ms[n..rr_ms.len().min(n + 2)])).collect();
    let cycles = rolling::median(&pair_means, CYCLE_REACH);
    // No step under the least share is abrupt, which rules out most intervals at once.
    let may_be_early = |&n: &usize| is_early(rr_ms[n - 1], rr_ms[n], cycles[n], STEP_SHARES.0 * cycles[n]);
    let suspects: Vec<usize> = (1..rr_ms.len()).filter(may_be_early).collect();
    // Frequent ectopy inflates the usual step, so each pass measures it without the beats found so far.
    for _ in 0..3 {
        let earlier = beats.labels.clone();
        let mut next = 1;
        for (&first, abrupt) in suspects.iter().zip(abrupt_steps(&rr_ms, &cycles, &earlier, &suspects)) {
            if first >= next
                && let Some((count, label)) = premature_run(&rr_ms[first - 1..], cycles[first], abrupt)
            {
                beats.labels[first + 1..=first + count].fill(label);
                next = first + 1 + count;
            }
        }
        if beats.labels == earlier {
            break;
        }
    }
    beats.labelled = true;
}

/// For the interval at each of `places`, the smallest step that the sinus node would not make there.
fn abrupt_steps(rr_ms: &[f64], cycles: &[f64], labels: &[BeatLabel], places: &[usize]) -> Vec<f64> {
    let step = |n: usize| {
        let sinus = n > 0 && labels[n - 1..=n + 1].iter().all(|&label| label == BeatLabel::Normal);
        if sinus { (rr_ms[n] - rr_ms[n - 1]).abs() } else { TYPICAL_STEP_SHARE * cycles[n] }
    };
    let usual = rolling::median_at(&(0..rr_ms.len()).map(step).collect::<Vec<f64>>(), STEP_REACH, places);
    let bounded =
        |(usual, cycle): (&f64, &f64)| (STEP_FACTOR * usual).max(STEP_SHARES.0 * cycle).min(STEP_SHARES.1 * cycle);
    usual.iter().zip(places.iter().map(|&place| &cycles[place])).map(bounded).collect()
}

/// The second test keeps the return from a pause from counting as early.
fn is_early(before: f64, interval: f64, cycle: f64, abrupt: f64) -> bool {
    before - interval > abrupt && cycle - interval > abrupt / 2.0
}

/// How many premature beats come straight after the first of `rr_ms`, and of which kind.
fn premature_run(rr_ms: &[f64], cycle: f64, abrupt: f64) -> Option<(usize, BeatLabel)> {
    let (&before, ahead) = rr_ms.split_first()?;
    if !is_early(before, ahead[0], cycle, abrupt) {
        return None;
    }
    let sinus = before.min(cycle + abrupt);
    let recovered = |&count: &usize| ahead[count] - ahead[count - 1] > abrupt && ahead[count] > sinus - abrupt;
    let count = (1..ahead.len().min(LONGEST_RUN + 1)).find(recovered)?;
    let run = &ahead[..count];
    let splits_a_cycle = |pair: f64| (pair - cycle).abs() < 0.1 * cycle;
    if count == 1 {
        let compensated = run[0] + ahead[1] > 1.92 * before.min(cycle);
        let label = if compensated { BeatLabel::Ventricular } else { BeatLabel::Supraventricular };
        let extra = splits_a_cycle(run[0] + ahead[1]) || splits_a_cycle(before + run[0]);
        return (!extra).then_some((1, label));
    }
    let fast = stats::mean(run) < RUN_SHARE * sinus && run[0].min(run[1]) < RUN_SHARE * sinus;
    let extra = count == 2 && splits_a_cycle(run[0] + run[1]) && ahead[2] < cycle + abrupt;
    (fast && !extra).then_some((count, BeatLabel::Supraventricular))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::{EcgSettings, rhythm};

    fn letters(rr_ms: &[f64]) -> String {
        let mut beats = Beats::from_intervals(&[&[900.0; 12], rr_ms, &[900.0; 12]].concat());
        label_by_timing(&mut beats);
        beats.labels[13..13 + rr_ms.len()].iter().map(|label| label.letter()).collect()
    }

    #[test]
    fn singles_and_runs_are_found() {
        assert_eq!(letters(&[560.0, 1240.0, 900.0, 620.0, 960.0]), "VNNSN");
        assert_eq!(letters(&[540.0, 410.0, 400.0, 450.0, 1050.0]), "SSSSN");
    }

    #[test]
    fn pauses_extra_detections_and_sinus_surges_are_not_premature() {
        assert_eq!(letters(&[1800.0, 900.0, 1800.0, 900.0, 400.0, 500.0]), "NNNNNN");
        assert_eq!(letters(&[790.0, 720.0, 680.0, 690.0, 740.0, 950.0]), "NNNNNN");
    }

    #[test]
    fn simulated_ectopy_is_found_bigeminy_included() {
        for settings in [
            EcgSettings { bigeminy: true, ..EcgSettings::default() },
            EcgSettings { supraventricular_fraction: 0.5, ..EcgSettings::default() },
            EcgSettings { ventricular_fraction: 0.15, supraventricular_fraction: 0.1, ..EcgSettings::default() },
            EcgSettings { ventricular_fraction: 0.05, heart_rate_bpm: 150.0, ..EcgSettings::default() },
        ] {
            let truth = rhythm(&settings).unwrap();
            let mut labelled = Beats::unlabelled(truth.times_s.clone());
            label_by_timing(&mut labelled);
            // The first and last intervals lack a neighbour to be compared with.
            for beat in 2..truth.len() - 1 {
                let [labelled, truth] = [&labelled, &truth].map(|beats| beats.labels[beat] == BeatLabel::Normal);
                assert_eq!(labelled, truth, "beat {beat} of {settings:?}");
            }
        }
    }
}
