use super::*;
use crate::simulate::{EcgSettings, SimulatedEcg, ecg};
use numerics::{Hertz, SampleIndex, Seconds, Span, random::Random};
use recording::{BeatLabel, Channel};
use std::f64::consts::TAU;

const INNER: Span = Span::new(1.0, 19.0);

fn simulated(settings: EcgSettings) -> SimulatedEcg {
    ecg(&EcgSettings { duration: Seconds(20.0), ..settings }).unwrap()
}

fn limits_in(channels: &[Channel], times_s: &[f64], span: Span) -> Vec<BeatLimits> {
    let leads: Vec<Lead> = channels.iter().cloned().map(Lead::from).collect();
    Delineator::default().limits(&leads, times_s, span, &|_| ()).unwrap()
}

fn altered(lead: &Channel, change: impl Fn(f64, f64) -> f64) -> Channel {
    let samples = lead.read(SampleIndex(0), usize::MAX).unwrap().into_iter().enumerate();
    let samples = samples.map(|(index, value)| change(index as f64 / lead.rate.0, value)).collect();
    Channel::from_samples("II", "", lead.rate, samples)
}

/// A simulated wave leaves the baseline with no slope, so what can be seen of it is shorter than the truth.
fn assert_near_truth(heart: &SimulatedEcg, channels: &[Channel], case: &str) {
    let times_s = &heart.beats.times_s;
    let beats = limits_in(channels, times_s, INNER);
    assert_eq!(beats.len(), INNER.positions_in(times_s).len());
    for (measured, beat) in beats.iter().zip(INNER.positions_in(times_s)) {
        let truth = heart.waves[beat];
        let is_normal = heart.beats.labels[beat] == BeatLabel::Normal;
        let expected = [
            (truth.p.map(|p| p.onset_s), 0.025),
            (truth.p.map(|p| p.peak_s), 0.02),
            (truth.p.map(|p| p.end_s), 0.025),
            (Some(truth.qrs.onset_s), 0.02),
            (Some(truth.qrs.end_s), 0.025),
            (Some(truth.t.peak_s), 0.015),
            (Some(truth.t.end_s), 0.03),
        ];
        for (limit, (expected, tolerance)) in Limit::ALL.into_iter().zip(expected) {
            let error = measured.get(limit).zip(expected).map(|(measured, expected)| measured - expected);
            let tolerance = if is_normal { tolerance } else { 1.5 * tolerance };
            let agrees = error.map_or(measured.get(limit) == expected, |error| error.abs() < tolerance);
            assert!(agrees, "{case}: {limit:?} of beat {beat} is off by {error:?}");
        }
    }
}

#[test]
fn limits_follow_the_simulated_truth() {
    let usual = EcgSettings::default;
    for (case, settings) in [
        ("twelve leads", EcgSettings { leads: 12, ..usual() }),
        ("100 Hz", EcgSettings { rate: Hertz(100.0), ..usual() }),
        ("a fractional rate", EcgSettings { rate: Hertz(2048.5), ..usual() }),
        ("slow", EcgSettings { heart_rate_bpm: 40.0, ..usual() }),
        ("fast", EcgSettings { heart_rate_bpm: 120.0, ..usual() }),
        ("tall T", EcgSettings { t_wave_scale: 4.0, ..usual() }),
        ("inverted T", EcgSettings { t_wave_scale: -1.0, ..usual() }),
        ("hum and wander", EcgSettings { mains_mv: 0.3, baseline_mv: 1.0, ..usual() }),
        ("bigeminy", EcgSettings { bigeminy: true, ..usual() }),
    ] {
        let heart = simulated(settings);
        assert_near_truth(&heart, &heart.recording.channels, case);
    }
}

#[test]
fn counts_upside_down_and_a_flat_lead_do_no_harm() {
    let heart = simulated(EcgSettings::default());
    let lead = &heart.recording.channels[0];
    assert_near_truth(&heart, &[altered(lead, |_, mv| 2048.0 - 400.0 * mv), altered(lead, |_, _| 0.0)], "counts");
}

#[test]
fn fibrillation_has_no_p_waves() {
    // One beat without its P wave, repeated at random intervals over a 6 Hz wave that waxes and wanes.
    let heart = simulated(EcgSettings { baseline_mv: 0.0, heart_rate_bpm: 90.0, ..EcgSettings::default() });
    let lead = &heart.recording.channels[0];
    let waves = heart.waves[3];
    let (first, count) = lead.locate(Span::new(waves.qrs.onset_s, waves.t.end_s));
    let beat = lead.read(first, count as usize).unwrap();
    let wave = |t: f64| 0.04 * (1.0 + 0.4 * (1.7 * t).sin()) * (TAU * 6.0 * t + 2.0 * (2.3 * t).sin()).sin();
    let mut samples: Vec<f64> = (0..10_000).map(|n| wave(f64::from(n) / 500.0)).collect();
    let mut random = Random::new(1);
    let mut onset = 100;
    let mut times_s = Vec::new();
    while onset < 9700 {
        samples[onset..].iter_mut().zip(&beat).for_each(|(sample, beat)| *sample += beat);
        times_s.push(onset as f64 / 500.0 + waves.qrs.peak_s - waves.qrs.onset_s);
        onset += random.between(230.0, 520.0) as usize;
    }
    let beats = limits_in(&[Channel::from_samples("II", "mV", lead.rate, samples)], &times_s, INNER);
    assert!(beats.len() > 20 && beats.iter().all(|beat| beat.p_on_s.is_none() && beat.qt_ms().is_some()));
}

#[test]
fn across_leads_a_wave_runs_from_the_first_onset_to_the_last_end() {
    let reading = |onset_s, end_s, uncertainty_s| Reading {
        limits: BeatLimits { qrs_on_s: Some(onset_s), qrs_off_s: Some(end_s), ..BeatLimits::bare(1.0) },
        uncertainty_s: [uncertainty_s; 7],
        p_confidence: None,
    };
    let sharp = [reading(0.95, 1.04, 0.002), reading(0.97, 1.06, 0.002)];
    assert!((across_leads(&sharp).qrs_ms().unwrap() - 110.0).abs() < 1e-9);
    let with_an_uncertain_lead = [sharp[0], sharp[1], reading(0.8, 1.2, 0.03)];
    assert!((across_leads(&with_an_uncertain_lead).qrs_ms().unwrap() - 110.0).abs() < 1e-9);
}

#[test]
fn a_gap_costs_only_the_wave_that_it_cuts() {
    let heart = simulated(EcgSettings::default());
    let cut_s = heart.waves[6].t.peak_s;
    let lead = altered(&heart.recording.channels[0], |t, mv| if (t - cut_s).abs() < 0.02 { f64::NAN } else { mv });
    for measured in limits_in(&[lead], &heart.beats.times_s, INNER) {
        assert!(measured.pr_ms().is_some() && measured.qrs_ms().is_some());
        assert_eq!(measured.t_off_s.is_none(), measured.r_s == heart.beats.times_s[6]);
    }
}

#[test]
fn a_beat_has_the_same_limits_in_any_span() {
    let heart = ecg(&EcgSettings { duration: Seconds(70.0), ..EcgSettings::default() }).unwrap();
    let channels = &heart.recording.channels;
    let times_s = &heart.beats.times_s;
    let part = Span::new(29.5, 36.0);
    let whole = limits_in(channels, times_s, Span::new(0.0, 70.0));
    assert_eq!(limits_in(channels, times_s, part), whole[part.positions_in(times_s)]);
}

#[test]
fn limits_keep_their_order_whatever_the_input() {
    let mut random = Random::new(2);
    for length in [0, 1, 7, 40, 3000] {
        let noise = [0, 1].map(|_| Channel::from_samples("II", "", Hertz(250.0), random.normals(length)));
        let times_s: Vec<f64> = (0..60).map(|n| f64::from(n * n) / 200.0).collect();
        for channels in [&noise[..1], &noise] {
            for measured in limits_in(channels, &times_s, Span::new(0.0, 20.0)) {
                assert!(Limit::ALL.into_iter().filter_map(|limit| measured.get(limit)).is_sorted(), "{measured:?}");
            }
        }
    }
}
