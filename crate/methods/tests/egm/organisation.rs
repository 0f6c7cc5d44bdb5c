use crate::assert_near;
use heartbench_methods::egm::activation::{self, Settings};
use heartbench_methods::egm::organisation::{Bipole, organisation};
use heartbench_methods::egm::prepare::Source;
use heartbench_methods::egm::rate::{Band, spectral};
use heartbench_methods::egm::similarity::similarity;
use heartbench_methods::egm::simulate::atrial::{self, RATE, Rhythm};
use heartbench_methods::egm::simulate::spike_train::SpikeTrain;
use numerics::random::Random;
use numerics::{Hertz, Span, stats};
use recording::Channel;
use std::f64::consts::{FRAC_PI_3, TAU};

fn atria(rhythm: Rhythm) -> Vec<atrial::Bipole> {
    atrial::simulate(&atrial::Settings { bipoles: 3, ..atrial::Settings::of(rhythm) }).unwrap().bipoles
}

fn marks(signal: &[f64]) -> Vec<f64> {
    activation::detect(signal, RATE, &Settings::default()).unwrap()
}

#[test]
fn activations_are_found_within_10_ms() {
    for rhythm in [Rhythm::Sinus, Rhythm::Flutter, Rhythm::Wells1] {
        let bipole = &atria(rhythm)[0];
        let marks_s = marks(&bipole.atrial());
        let hits =
            bipole.activations_s.iter().filter(|&time| marks_s.iter().any(|mark| (mark - time).abs() <= 0.01)).count();
        assert!(
            hits * 100 > 95 * marks_s.len().max(bipole.activations_s.len()),
            "{rhythm:?}: {hits} of {}",
            marks_s.len()
        );
    }
}

#[test]
fn the_wells_types_come_out_in_order() {
    let indices = [(Rhythm::Wells1, 255.0), (Rhythm::Wells2, 100.0), (Rhythm::Wells3, 20.0)].map(|(rhythm, shape)| {
        let bipoles = atria(rhythm);
        let intervals: Vec<f64> = bipoles[0].activations_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert_near(stats::mean(&intervals), 0.143, 0.004);
        assert_near(stats::std_dev(&intervals) / 0.143 * f64::sqrt(shape), 1.05, 0.17);
        let signals = [0, 1, 2].map(|n| bipoles[n].atrial());
        let times = [0, 1, 2].map(|n| marks(&signals[n]));
        let (series, rate) = Source::Auto.series(&signals[0], RATE).unwrap();
        let concentration = spectral::concentration(&series, rate, Band::new(3.0, 15.0).unwrap()).unwrap();
        if rhythm != Rhythm::Wells3 {
            assert_near(concentration.dominant.frequency, 7.0, 0.3);
        }
        let three = [0, 1, 2].map(|n| Bipole { signal: &signals[n], activations_s: &times[n] });
        let alike = similarity(&signals[0], RATE, &times[0], FRAC_PI_3).unwrap().index;
        [concentration.index, alike, organisation(three, RATE, 1).unwrap().degrees[0]]
    });
    assert!((0..3).all(|n| indices[0][n] > indices[1][n] && indices[1][n] > indices[2][n]), "{indices:?}");
}

#[test]
fn a_clean_train_has_its_rate_and_identical_waves_at_any_gain() {
    let train = SpikeTrain { rate: RATE, ..SpikeTrain::at(5.0) }.samples(&mut Random::new(1));
    for gain in [1e-3, 1e4] {
        let signal: Vec<f64> = train.iter().map(|value| gain * value).collect();
        let marks_s = marks(&signal);
        assert!(activation::cycles(&marks_s, &[]).iter().all(|cycle| (cycle.1 - 200.0).abs() <= 2.0), "{marks_s:?}");
        assert_eq!(similarity(&signal, RATE, &marks_s, FRAC_PI_3).unwrap().index, 1.0);
    }
}

#[test]
fn no_cycle_spans_a_gap_or_is_lost_between_blocks() {
    let mut samples: Vec<f64> = (0..25_000).map(|n| (TAU * 5.0 * f64::from(n) / 250.0).sin()).collect();
    samples[10_000..10_500].fill(f64::NAN);
    let channel = Channel::from_samples("ECG", "mV", Hertz(250.0), samples);
    let (times, unknown) = activation::in_channel(&channel, Span::new(0.0, 100.0), &Settings::default()).unwrap();
    let cycles = activation::cycles(&times, &unknown);
    assert_eq!((cycles.len(), unknown), (488, vec![Span::new(40.0, 42.0)]));
    assert!(cycles.iter().all(|cycle| (cycle.1 - 200.0).abs() < 5.0));
}
