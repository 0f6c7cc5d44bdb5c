//! Polarity, shape, rate, gain and length.

use super::*;

#[test]
fn a_lead_upside_down_gives_the_same_times_and_is_reported() {
    let (leads, truth) = simulated(&EcgSettings { ventricular_fraction: 0.1, ..minute() });
    let upright = detected_in(&leads);
    let inverted = detected_in(&[altered(&leads[0], |_, value| -value)]);
    assert_one_mark_each(&truth.times_s, &upright, 0.02, "upright");
    assert_one_mark_each(&upright.beats.times_s, &inverted, 1e-5, "inverted");
    assert_eq!(upright.beats.labels, inverted.beats.labels);
    assert_eq!((upright.leads[0].inverted, inverted.leads[0].inverted), (false, true));
}

#[test]
fn every_shape_and_heart_rate_gets_one_mark_per_beat() {
    let at = |heart_rate_bpm| EcgSettings { heart_rate_bpm, ..minute() };
    let rates = [30.0, 45.0, 100.0, 150.0, 190.0, 220.0].map(at);
    let shapes = [
        EcgSettings { t_wave_scale: 6.0, ..minute() },
        EcgSettings { t_wave_scale: -6.0, ..minute() },
        EcgSettings { t_wave_scale: 5.0, ..at(130.0) },
        EcgSettings { t_wave_scale: 6.0, ..at(35.0) },
        EcgSettings { qrs_width_scale: 2.0, ..minute() },
        EcgSettings { qrs_width_scale: 1.8, t_wave_scale: -3.0, ..at(160.0) },
        EcgSettings { qrs_width_scale: 0.5, ..at(200.0) },
        EcgSettings { bigeminy: true, ..minute() },
        EcgSettings { bigeminy: true, ..at(130.0) },
        EcgSettings { mains_mv: 1.0, baseline_mv: 2.0, ..minute() },
        EcgSettings { mains_mv: 1.0, mains: Hertz(60.0), ..minute() },
    ];
    for settings in rates.into_iter().chain(shapes) {
        for leads in [1, 3] {
            let settings = EcgSettings { leads, ..settings.clone() };
            let (leads, truth) = simulated(&settings);
            assert_one_mark_each(&truth.times_s, &detected_in(&leads), 0.05, &format!("{settings:?}"));
        }
    }
}

#[test]
fn a_tiny_complex_is_found_also_after_a_sudden_loss_of_gain() {
    let (leads, truth) = simulated(&minute());
    let coarse = altered(&leads[0], |_, value| (value * 0.08 / 0.005).round() * 0.005);
    let shrinking = altered(&leads[0], |time_s, value| if time_s > 30.0 { 0.15 * value } else { value });
    assert_one_mark_each(&truth.times_s, &detected_in(&[coarse]), 0.02, "0.1 mV in steps of 5 µV");
    assert_one_mark_each(&truth.times_s, &detected_in(&[shrinking]), 0.02, "shrinking");
}

#[test]
fn marks_scatter_by_a_fraction_of_a_sample_at_every_rate() {
    for rate in [100.0, 128.0, 257.3, 1000.0, 10_000.0] {
        let (leads, truth) = simulated(&EcgSettings { rate: Hertz(rate), duration: Seconds(40.0), ..minute() });
        let agreement = assert_one_mark_each(&truth.times_s, &detected_in(&leads), 0.005, &format!("{rate} Hz"));
        assert!(agreement.timing_sd_ms.unwrap() < 0.6, "{rate} Hz: {:?} ms", agreement.timing_sd_ms);
    }
}

#[test]
fn leads_may_differ_in_rate() {
    let at = |rate| simulated(&EcgSettings { rate: Hertz(rate), leads: 2, ..minute() });
    let ((slow, truth), (fast, _)) = (at(128.0), at(999.5));
    let detection = detected_in(&[slow[0].clone(), fast[1].clone()]);
    assert_one_mark_each(&truth.times_s, &detection, 0.005, "mixed rates");
    assert!(detection.leads.iter().all(|lead| lead.usable_fraction > 0.999));
}

#[test]
fn marks_do_not_jump_between_blocks() {
    let (leads, truth) = simulated(&EcgSettings { duration: Seconds(1100.0), rate: Hertz(128.0), ..minute() });
    let agreement = assert_one_mark_each(&truth.times_s, &detected_in(&leads), 0.005, "two epochs");
    assert!(agreement.timing_sd_ms.unwrap() < 0.6, "{:?} ms", agreement.timing_sd_ms);
}

#[test]
fn unit_and_offset_change_nothing() {
    let (leads, _) = simulated(&EcgSettings { ventricular_fraction: 0.1, leads: 2, ..minute() });
    let in_millivolts = detected_in(&leads);
    for (gain, offset) in [(1e-3, 0.0), (1e3, 0.0), (200.0, 1024.0), (5e4, 8e6), (1e-9, 0.0)] {
        let detection = detected_in(&[altered(&leads[0], |_, value| gain * value + offset), leads[1].clone()]);
        assert_one_mark_each(&in_millivolts.beats.times_s, &detection, 1e-4, &format!("gain {gain}"));
        assert_eq!(detection.beats.labels, in_millivolts.beats.labels);
    }
}

#[test]
fn a_few_seconds_are_enough() {
    for (duration_s, leads) in [(10.0, 12), (10.0, 1), (4.0, 1), (2.0, 1)] {
        let (leads, truth) = simulated(&EcgSettings { duration: Seconds(duration_s), leads, ..minute() });
        assert_one_mark_each(&truth.times_s, &detected_in(&leads), 0.03, &format!("{duration_s} s"));
    }
}

#[test]
fn a_few_samples_give_no_beats_and_none_give_an_error() {
    let lead = |count: usize, rate| Channel::from_samples("II", "mV", Hertz(rate), vec![0.1; count]);
    assert!([1, 2, 50, 361].into_iter().all(|count| detected_in(&[lead(count, 360.0)]).beats.is_empty()));
    let refusal = |leads: &[Channel]| detect(leads, &|_| ()).unwrap_err().to_string();
    assert!(refusal(&[lead(0, 360.0)]).contains("no samples") && refusal(&[]).contains("no samples"));
    assert!(refusal(&[lead(500, 10.0)]).contains("correct the rate"));
}
