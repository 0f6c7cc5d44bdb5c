use super::*;
use crate::fetal::testing::{f1, leads, simulated};
use crate::simulate::{self, EcgSettings, abdomen::AbdomenSettings};

fn hearts_in(leads: &[Channel]) -> Hearts {
    detect(leads, &|_| ()).unwrap()
}

#[test]
fn both_hearts_are_followed_across_blocks() {
    let made = simulated(100.0, AbdomenSettings { snr_db: 3.0, ..Default::default() });
    let hearts = hearts_in(&leads(&made));
    assert!(f1(&made.fetal_s, &hearts.fetal_s, 0.02) > 0.99 && f1(&made.maternal_s, &hearts.maternal_s, 0.05) > 0.99);
    assert!(hearts.lost.is_empty() && stats::median(&hearts.confidence) > 0.95);
}

#[test]
fn the_hearts_are_told_apart_at_unusual_rates_and_strengths() {
    for (maternal_bpm, fetal_bpm, fetal_db) in [(70.0, 135.0, 8.0), (118.0, 95.0, -10.0), (75.0, 215.0, -10.0)] {
        let made = simulated(30.0, AbdomenSettings { maternal_bpm, fetal_bpm, fetal_db, ..Default::default() });
        let score = f1(&made.fetal_s, &hearts_in(&leads(&made)).fetal_s, 0.05);
        assert!(score > 0.97, "{fetal_bpm}: {score}");
    }
}

#[test]
fn missing_samples_cost_only_the_beats_that_no_lead_shows() {
    let mut made = simulated(40.0, AbdomenSettings::default());
    made.noise[0][3000..15_000].fill(f64::NAN);
    made.noise[1].iter_mut().step_by(501).for_each(|value| *value = f64::NAN);
    made.noise.iter_mut().for_each(|lead| lead[20_000..24_000].fill(f64::NAN));
    let hearts = hearts_in(&leads(&made));
    made.fetal_s.retain(|time| !(20.0..24.0).contains(time));
    assert!(f1(&made.fetal_s, &hearts.fetal_s, 0.05) > 0.97);
    assert!(hearts.lost.len() == 1 && hearts.lost[0].contains(Seconds(22.0)), "{:?}", hearts.lost);
}

#[test]
fn a_lead_that_comes_off_costs_no_beats() {
    for lead in 0..4 {
        let mut made = simulated(60.0, AbdomenSettings { snr_db: 3.0, ..Default::default() });
        made.noise[lead][25_000..].fill(f64::NAN);
        assert!(f1(&made.fetal_s, &hearts_in(&leads(&made)).fetal_s, 0.05) > 0.98, "{lead}");
    }
}

#[test]
fn blocked_p_waves_are_no_foetus_but_narrow_complexes_at_their_rate_are() {
    for (width_s, is_foetal) in [(0.02, false), (0.005, true)] {
        let mut made = simulated(30.0, AbdomenSettings { fetal_db: -200.0, snr_db: 30.0, ..Default::default() });
        let height = 0.2 * made.maternal[0].iter().fold(0.0, |top: f64, value| top.max(value.abs()));
        for (n, value) in made.noise.iter_mut().flat_map(|lead| lead.iter_mut().enumerate()) {
            *value += height * (-0.5 * ((n as f64 / made.rate.0 % 0.61 - 0.3) / width_s).powi(2)).exp();
        }
        assert_eq!(!hearts_in(&leads(&made)).fetal_s.is_empty(), is_foetal, "{width_s}");
    }
}

#[test]
fn one_heart_or_none_gives_no_foetal_beats() {
    let mother = simulated(40.0, AbdomenSettings { fetal_db: -200.0, ..Default::default() });
    let ectopic = EcgSettings { duration: Seconds(60.0), leads: 2, ventricular_fraction: 0.25, ..Default::default() };
    let fast = EcgSettings { heart_rate_bpm: 140.0, ventricular_fraction: 0.0, ..ectopic.clone() };
    let lone = |row: &[f64]| vec![Channel::from_samples("", "", mother.rate, row.to_vec())];
    let adults = [ectopic, fast].map(|settings| simulate::ecg(&settings).unwrap().recording.channels);
    for (case, leads) in [leads(&mother), lone(&mother.noise[0]), lone(&[1.0; 9000])].iter().chain(&adults).enumerate()
    {
        assert_eq!(hearts_in(leads).fetal_s, [0.0; 0], "case {case}");
    }
}
