//! Whether a canceller would take ventricular far field out of a channel, or its own waves.
//!
//! A template holds whatever keeps step with the QRS. That may be the only wave of a beat, or one of the waves of a
//! flutter with fixed conduction.

use super::activation;
use super::cancel::{self, Canceller};
use numerics::{Hertz, stats};

/// With more atrial waves per beat than this, the atria are faster than the ventricles.
const FAST: f64 = 1.5;
/// A wave this long after a QRS is clear of its far field.
const CLEAR_S: f64 = 0.1;
const JITTER_S: f64 = 0.015;
/// A wave from this long before a QRS until it is clear lies under the template.
const AHEAD_S: f64 = 0.06;

fn waves_in(signal: &[f64], rate: Hertz) -> Vec<f64> {
    activation::detect(signal, rate, &Default::default()).unwrap_or_default()
}

fn outpace(waves_s: &[f64], qrs_s: &[f64]) -> bool {
    waves_s.len() as f64 > FAST * qrs_s.len() as f64
}

/// Whether the atria are faster than the ventricles, and cancelling leaves their waves intact.
///
/// `signal` is some seconds without a gap, and `qrs_s` count from its first sample.
pub fn is_safe_to_cancel(signal: &[f64], rate: Hertz, qrs_s: &[f64]) -> bool {
    let waves_s = waves_in(signal, rate);
    outpace(&waves_s, qrs_s) && !breaks_train(signal, rate, &waves_s, qrs_s)
}

/// Whether a canceller would take the channel's own waves: nearly all of them fall on a QRS, as in nodal re-entry, or
/// it breaks an even train. Far field alone cannot be told from the first case.
pub fn erases_waves(signal: &[f64], rate: Hertz, qrs_s: &[f64]) -> bool {
    let waves_s = waves_in(signal, rate);
    if qrs_s.len() < cancel::LEAST_BEATS || waves_s.len() < cancel::LEAST_BEATS {
        return false;
    }
    let is_on_qrs = |wave_s: &&f64| qrs_s.iter().any(|beat_s| (-AHEAD_S..CLEAR_S).contains(&(*wave_s - beat_s)));
    4 * waves_s.iter().filter(is_on_qrs).count() >= 3 * waves_s.len()
        || outpace(&waves_s, qrs_s) && breaks_train(signal, rate, &waves_s, qrs_s)
}

/// Whether the waves are evenly spaced and in step with the QRS, and no longer even once it is cancelled.
fn breaks_train(signal: &[f64], rate: Hertz, waves_s: &[f64], qrs_s: &[f64]) -> bool {
    // Far field that runs into a wave moves its mark, so the recorded train is allowed to be less even.
    if !(keep_step(waves_s, qrs_s) && are_even(waves_s, 0.4)) {
        return false;
    }
    let delay = cancel::delay(signal, rate, qrs_s);
    let done = cancel::cancel(signal, rate, qrs_s, &cancel::Settings { delay, ..cancel::Settings::of(Canceller::Tms) });
    let left_s = done.map(|done| waves_in(&done.signal, rate));
    !left_s.is_ok_and(|left_s| outpace(&left_s, qrs_s) && are_even(&left_s, 0.25))
}

/// Whether the first clear wave follows most beats after the same time.
fn keep_step(waves_s: &[f64], qrs_s: &[f64]) -> bool {
    let lag = |beat_s: &f64| Some(waves_s.get(waves_s.partition_point(|wave_s| *wave_s < beat_s + CLEAR_S))? - beat_s);
    let lags_s: Vec<f64> = qrs_s.iter().filter_map(lag).collect();
    let usual_s = stats::median(&lags_s);
    4 * lags_s.iter().filter(|lag_s| (*lag_s - usual_s).abs() <= JITTER_S).count() >= 3 * lags_s.len()
}

/// Whether nine intervals in ten lie within a share of their mean.
fn are_even(waves_s: &[f64], share: f64) -> bool {
    let intervals_s: Vec<f64> = waves_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let mean_s = stats::mean(&intervals_s);
    10 * intervals_s.iter().filter(|own_s| (*own_s / mean_s - 1.0).abs() <= share).count() >= 9 * intervals_s.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::egm::simulate::atrial::{self, RATE, Rhythm};
    use numerics::{Seconds, random::Random};

    /// Eight seconds of waves 240 ms apart, and beats whose far field comes `lag_s` after every `ratio`th wave.
    fn flutter(ratio: usize, lag_s: f64, far_field: f64) -> (Vec<f64>, Vec<f64>) {
        let waves_s: Vec<f64> = (0..32).map(|wave| 0.2 + 0.24 * f64::from(wave)).collect();
        let qrs_s: Vec<f64> = waves_s.iter().step_by(ratio).map(|wave_s| wave_s + lag_s).collect();
        let spikes = |times_s: &[f64], width_s: f64, now_s: f64| -> f64 {
            times_s.iter().map(|at_s| (now_s - at_s) / width_s).map(|x| x * (-x * x / 2.0).exp()).sum()
        };
        let sample = |(noise, n): (&f64, u32)| {
            let now_s = f64::from(n) / RATE.0;
            spikes(&waves_s, 0.003, now_s) + far_field * spikes(&qrs_s, 0.006, now_s) + 0.005 * noise
        };
        (Random::new(1).normals(8000).iter().zip(0..).map(sample).collect(), qrs_s)
    }

    #[test]
    fn flutter_is_cancelled_only_where_its_waves_are_clear_of_the_qrs() {
        for ratio in [2, 3, 4] {
            for (lag_s, far_field) in [(0.0, 0.0), (0.0, 1.0), (0.03, 1.0), (0.21, 1.0), (0.12, 1.0)] {
                let (signal, qrs_s) = flutter(ratio, lag_s, far_field);
                assert_eq!(is_safe_to_cancel(&signal, RATE, &qrs_s), lag_s == 0.12, "{ratio}:1 after {lag_s} s");
                assert_eq!(erases_waves(&signal, RATE, &qrs_s), lag_s != 0.12, "{ratio}:1 after {lag_s} s");
            }
        }
    }

    #[test]
    fn fibrillation_is_cancelled() {
        for (rhythm, seed) in [Rhythm::Wells1, Rhythm::Wells2, Rhythm::Wells3].into_iter().cycle().zip(0..12) {
            let settings = atrial::Settings { duration: Seconds(8.0), seed, ..atrial::Settings::of(rhythm) };
            let truth = atrial::simulate(&settings).unwrap();
            assert!(is_safe_to_cancel(&truth.bipoles[0].signal(), RATE, &truth.qrs_s), "{rhythm:?} {seed}");
            assert!(!erases_waves(&truth.bipoles[0].signal(), RATE, &truth.qrs_s), "{rhythm:?} {seed}");
        }
    }
}
