//! Labels, clusters and confidence.

use super::*;
use heartbench_methods::hrv::{Artefacts, RrSeries};
use recording::BeatLabel;

fn ectopy() -> EcgSettings {
    EcgSettings { duration: Seconds(200.0), ventricular_fraction: 0.08, supraventricular_fraction: 0.05, ..minute() }
}

#[test]
fn premature_beats_get_their_class() {
    for settings in [
        ectopy(),
        EcgSettings { leads: 3, heart_rate_bpm: 110.0, ..ectopy() },
        EcgSettings { qrs_width_scale: 1.6, leads: 2, ..ectopy() },
        EcgSettings { bigeminy: true, ..minute() },
        EcgSettings { supraventricular_fraction: 0.5, ..minute() },
    ] {
        let (leads, truth) = simulated(&settings);
        let detection = detected_in(&leads);
        assert_one_mark_each(&truth.times_s, &detection, 0.05, "ectopy");
        // The ends lack the intervals to compare with.
        let inner = 3..truth.len() - 1;
        let letters =
            |beats: &Beats| beats.labels[inner.clone()].iter().map(|label| label.letter()).collect::<String>();
        assert_eq!(letters(&detection.beats), letters(&truth), "{settings:?}");
    }
}

#[test]
fn deep_breathing_is_not_ectopy() {
    for (breathing, heart_rate_bpm, respiratory_ms) in [(0.1, 60.0, 200.0), (0.25, 55.0, 150.0), (0.3, 75.0, 70.0)] {
        let settings = EcgSettings { breathing: Hertz(breathing), heart_rate_bpm, respiratory_ms, ..minute() };
        let labels = detected_in(&simulated(&settings).0).beats.labels;
        assert!(labels.len() > 50 && labels.iter().all(|&label| label == BeatLabel::Normal), "{settings:?}");
    }
}

#[test]
fn wide_beats_after_a_pulse_are_paced() {
    let (leads, truth) =
        simulated(&EcgSettings { rate: Hertz(500.0), qrs_width_scale: 2.0, t_wave_scale: -2.0, ..minute() });
    let is_pulse = |time_s: f64| truth.times_s.iter().any(|beat_s| (0.08..0.084).contains(&(beat_s - time_s)));
    let detection = detected_in(&[altered(&leads[0], |time_s, value| value + 2.0 * f64::from(is_pulse(time_s)))]);
    assert_one_mark_each(&truth.times_s, &detection, 0.1, "paced");
    assert!(detection.beats.labels.iter().all(|&label| label == BeatLabel::Paced), "{:?}", detection.beats.labels);
}

#[test]
fn ventricular_beats_have_a_cluster_of_their_own() {
    let (leads, truth) = simulated(&ectopy());
    let detection = detected_in(&leads);
    let expected: Vec<u16> = truth.labels.iter().map(|&label| u16::from(label == BeatLabel::Ventricular)).collect();
    assert_eq!(detection.clusters, expected);
}

#[test]
fn only_a_distorted_beat_is_doubtful() {
    let (leads, truth) = simulated(&minute());
    let jolt = |since_s: f64| 1.5 * (-(since_s / 0.04).powi(2)).exp() * (90.0 * since_s).sin();
    let detection = detected_in(&[altered(&leads[0], |time_s, value| value + jolt(time_s - truth.times_s[30]))]);
    assert_eq!(detection.doubtful().collect::<Vec<_>>(), [30]);
}

#[test]
fn no_interval_of_the_normal_series_touches_a_premature_beat() {
    let (leads, truth) = simulated(&ectopy());
    let [measured, expected] =
        [&detected_in(&leads).beats, &truth].map(|beats| RrSeries::new(beats, Artefacts::Exclude));
    assert!(measured.follows == expected.follows && measured.len() < truth.len() - 30);
    assert!(measured.times_s.iter().zip(&expected.times_s).all(|(a, b)| (a - b).abs() < 0.005));
}
