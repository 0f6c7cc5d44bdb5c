use crate::assert_near;
use heartbench_methods::egm::prepare::Source;
use heartbench_methods::egm::rate::correntropy::{by_lag, correntropy};
use heartbench_methods::egm::rate::harmonic_fit::{Fit, harmonics_with_sidebands};
use heartbench_methods::egm::rate::spectral::{Dominant, regularity_and_organisation};
use heartbench_methods::egm::rate::{Band, foa, multicomponent::two_rates};
use heartbench_methods::egm::simulate::automaton::{self, Scenario, Sheet};
use heartbench_methods::egm::simulate::spike_train::SpikeTrain;
use numerics::dsp::spectrum::Window;
use numerics::random::Random;
use numerics::{Hertz, Seconds, stats};
use std::f64::consts::TAU;

const ICD: Hertz = Hertz(128.0);
const BAND: Band = Band { low: 2.0, high: 15.0 };
const FOA: foa::Settings = foa::Settings { band: BAND, bandwidth: 30.0, literal: false };

fn harmonics(f0: f64, amplitudes: &[f64]) -> Vec<f64> {
    let at = |n: u32| {
        amplitudes.iter().zip(1..).map(|(a, k)| a * (TAU * f0 * f64::from(k * n) / ICD.0 + f64::from(k)).cos()).sum()
    };
    (0..768).map(at).collect()
}

#[test]
fn spectral_indices_of_tones() {
    let dominant =
        |amplitudes: &[f64]| Dominant::of(&harmonics(4.0, amplitudes), ICD, Window::Rectangular, BAND).unwrap();
    assert_near(dominant(&[0.5, 1.0, 0.3]).frequency, 8.0, 0.01);
    assert_near(dominant(&[1.0]).bandwidth, 0.583 / 6.0, 0.002);
    let indices = |amplitudes| {
        regularity_and_organisation(&dominant(amplitudes).spectrum, 4.0, 0.5, Band { low: 2.0, high: 30.0 })
    };
    assert!(indices(&[1.0])[0] > 0.95);
    let [regularity, organisation] = indices(&[1.0, 1.0]);
    assert!(organisation <= 1.0);
    assert_near(regularity, organisation / 2.0, 0.01);
}

#[test]
fn foa_finds_the_fundamental_where_the_literal_rule_finds_a_subharmonic() {
    let mut random = Random::new(1);
    let settings = foa::Settings { band: Band { low: 1.0, high: 10.0 }, ..FOA };
    for (f0, amplitudes) in [(4.0, &[0.5, 1.0, 0.3][..]), (5.0, &[1.0]), (1.21, &[1.0, 1.0, 0.8, 0.6, 0.4])] {
        let noisy: Vec<f64> = harmonics(f0, amplitudes).iter().map(|value| value + 0.25 * random.normal()).collect();
        assert_near(foa::foa(&noisy, ICD, &settings).unwrap().f0, f0, 0.05);
        assert!(foa::foa(&noisy, ICD, &foa::Settings { literal: true, ..settings }).unwrap().f0 < 1.5);
    }
}

#[test]
fn a_harmonic_fit_takes_all_of_a_harmonic_sum_and_its_share_of_noise() {
    let left =
        |signal: &[f64]| Fit::new(signal, ICD, harmonics_with_sidebands(4.7, 30.0, ICD, 768)).unwrap().unexplained;
    assert!(left(&harmonics(4.7, &[5e3, 1e4, 3e3])) < 1e-9);
    let mut random = Random::new(1);
    let shares: Vec<f64> = (0..200).map(|_| 1.0 - left(&random.normals(768))).collect();
    assert_near(stats::mean(&shares), 37.0 / 768.0, 0.002);
}

#[test]
fn correntropy_of_white_noise() {
    let (sigma, values) = by_lag(&Random::new(1).normals(3000));
    assert_near(stats::mean(&values[1..]), 1.0 / (TAU * (sigma * sigma + 2.0)).sqrt(), 0.006);
}

#[test]
fn spike_trains_give_their_rate_and_no_harmonic() {
    let mut random = Random::new(1);
    let mut misses = Vec::new();
    for step in 0..=24 {
        for (snr_db, jitter_s) in [(None, 0.0), (Some(0.0), 0.0), (Some(5.0), 0.005), (Some(20.0), 0.01)] {
            let f0 = 4.0 + 0.25 * f64::from(step);
            let train = SpikeTrain { snr_db, jitter: Seconds(jitter_s), ..SpikeTrain::at(f0) };
            let signal: Vec<f64> = train.samples(&mut random).iter().map(|value| 40.0 * value + 7.0).collect();
            let (series, rate) = Source::Auto.series(&signal, train.rate).unwrap();
            let estimates = [foa::foa(&series, rate, &FOA).unwrap().f0, correntropy(&series, rate, BAND).unwrap().f0];
            misses.extend(
                estimates.iter().any(|estimate| (estimate - f0).abs() > 0.05).then_some((f0, snr_db, estimates)),
            );
        }
    }
    assert!(misses.is_empty(), "{misses:?}");
}

#[test]
fn two_trains_are_told_apart() {
    let mut random = Random::new(1);
    for (one, others) in [(5.0, [12.9, 8.5, 6.3]), (10.0, [13.4, 6.3, 8.2]), (12.0, [4.7, 5.1, 14.5])] {
        for other in others {
            let train = SpikeTrain { rates_hz: vec![one, other], ..SpikeTrain::at(one) };
            let (series, rate) = Source::Auto.series(&train.samples(&mut random), train.rate).unwrap();
            let estimate = two_rates(&series, rate, BAND).unwrap();
            assert!(estimate.unexplained[1] <= estimate.unexplained[0] && estimate.is_resolved);
            assert_near(estimate.rates[0].min(estimate.rates[1]), f64::min(one, other), 0.1);
            assert_near(estimate.rates[0].max(estimate.rates[1]), f64::max(one, other), 0.1);
        }
    }
}

#[test]
fn the_sheet_is_paced_circled_and_broken_up() {
    let [plane, focal, rotor, fibrillation] =
        [Scenario::Plane, Scenario::Focal, Scenario::Rotor, Scenario::Fibrillation].map(|scenario| {
            let sheet = Sheet::run(scenario, Seconds(2.0), 1);
            let (series, rate) = Source::Signal.series(&sheet.unipolar()[0], automaton::RATE).unwrap();
            let estimate = foa::foa(&series, rate, &FOA).unwrap();
            (sheet.firing_rate_hz(), estimate.f0, estimate.organisation())
        });
    println!("{plane:?} {focal:?} {rotor:?} {fibrillation:?}");
    for (firing, f0, organisation) in [plane, focal] {
        assert_near(firing, 2.5, 0.01);
        assert_near(f0, 2.5, 0.1);
        assert!(organisation >= 0.9 && organisation > fibrillation.2);
    }
    assert_near(rotor.0, 4.0, 0.4);
    assert_near(rotor.1, rotor.0, 0.1);
    assert!(fibrillation.0 > 5.0);
}
