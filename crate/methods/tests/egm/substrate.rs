use crate::assert_near;
use heartbench_methods::substrate::cwt::{Cwt, SCALES};
use heartbench_methods::substrate::points::Map;
use heartbench_methods::substrate::simulate::{Settings, scarred_ventricle};
use heartbench_methods::substrate::space::{Position, between, length};
use heartbench_methods::substrate::spectrum::Spectrum;
use heartbench_methods::substrate::{features, fragmentation, velocity::conduction, voltage::surroundings};
use numerics::random::Random;
use numerics::stats;
use std::f64::consts::TAU;

fn sine(hz: f64, gain: f64, count: u32) -> Vec<f64> {
    (0..count).map(|n| gain * (TAU * hz * f64::from(n) / 1000.0).sin()).collect()
}

#[test]
fn spectra_of_sines() {
    let fifty = Spectrum::of(&sine(50.0, 1.0, 500));
    let [mean, _, peak, share] = fifty.summary();
    for (actual, expected) in [(fifty.total(), 0.5), (mean, 50.0), (peak, 50.0), (share, 100.0), (fifty.f_high, 50.0)] {
        assert_near(actual, expected, 1e-9);
    }
    let forty = Spectrum::of(&sine(40.0, 1.0, 500));
    forty.bands()[1..3].iter().for_each(|&power| assert_near(power, 0.25, 1e-9));
    assert_near(forty.relative_bands().iter().sum(), 100.0, 1e-9);
}

#[test]
fn peaks_of_a_sine_and_of_noise() {
    assert_eq!([1e-3, 1.0, 50.0].map(|gain| fragmentation::peaks(&sine(20.0, gain, 350)).1.len()), [14; 3]);
    let mut random = Random::new(1);
    let counts: Vec<f64> = (0..50).map(|_| fragmentation::peaks(&random.normals(350)).1.len() as f64).collect();
    assert_near(stats::mean(&counts), 113.0, 3.0);
}

#[test]
fn wavelet_power_has_its_scale_and_its_gain() {
    let plain = Cwt::new(false);
    let denoising = Cwt::new(true);
    for (hz, scale) in [(40.0, 21.0), (100.0, 8.0)] {
        let powers = plain.powers(&sine(hz, 1.0, 350));
        assert_near(SCALES.zip(powers).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0 as f64, scale, 1.0);
    }
    let noise = Random::new(1).normals(350);
    assert_near(stats::mean(&plain.powers(&noise)), 1.0, 0.25);
    let [one, three] =
        [1.0, 3.0].map(|gain| denoising.features(&noise.iter().map(|value| gain * value).collect::<Vec<_>>()));
    (0..2).for_each(|n| assert_near(three[n] / one[n], 9.0, 1e-6));
    let mut spike = vec![0.0; 350];
    (spike[170], spike[180]) = (1.0, -1.0);
    let direct: f64 = plain.scalogram(&spike).iter().map(|value| value * value / 350.0).sum();
    assert_near(plain.powers(&spike).iter().sum(), direct, 1e-9);
}

#[test]
fn voltage_around_three_points() {
    let voltages = surroundings(&[[0.0; 3], [2.0, 0.0, 0.0], [0.0, 0.0, 7.0]], &[0.2, 1.0, 3.0], 6.0);
    for (actual, expected) in voltages[0].into_iter().zip([0.6, 0.45 / 1.25, 0.32f64.sqrt(), 0.5, 0.5, 0.0]) {
        assert_near(actual, expected, 1e-12);
    }
    assert_eq!(voltages[2], [3.0, 3.0, 0.0, 0.0, 0.0, 1.0]);
}

#[test]
fn a_plane_wave_has_its_speed_however_the_map_is_turned() {
    let mut random = Random::new(1);
    let mut flat: Vec<Position> =
        (0..200).map(|_| [random.between(0.0, 30.0), random.between(0.0, 30.0), 0.0]).collect();
    flat[1] = flat[2];
    let mut lats: Vec<f64> = flat.iter().map(|at| at[0] / 0.6).collect();
    lats[0] = f64::NAN;
    let turned: Vec<Position> = flat.iter().map(|at| [0.6 * at[0] + 9.0, at[1], 0.8 * at[0] - 4.0]).collect();
    for (positions, expected) in [(&flat, [0.6, 0.0, 0.0]), (&turned, [0.36, 0.0, 0.48])] {
        let per_point = conduction(positions, &lats, 6.0, 0.0);
        assert!(
            per_point
                .iter()
                .all(|point| length(between(point.velocity.unwrap(), expected)) < 1e-6 && point.disorder < 1e-3)
        );
        assert_near(per_point[0].lat_ms, flat[0][0] / 0.6, 1e-6);
    }
    assert!(conduction(&flat, &[5.0; 200], 6.0, 0.0).iter().all(|point| point.velocity.is_none()));
}

#[test]
fn a_simulated_scar_shows_in_the_features() {
    let truth = scarred_ventricle(&Settings { points: 800, patients: 2, ..Settings::default() });
    let map = Map::read(truth.recording.table.as_ref().unwrap()).unwrap();
    let per_point = features::conduction(&map, 6.0, 0.3);
    let errors = per_point
        .iter()
        .zip(&truth.true_velocities)
        .filter_map(|(point, &real)| Some(length(between(point.velocity?, real)) / length(real)));
    assert!(stats::median(&errors.collect::<Vec<_>>()) < 0.1);
    let all = features::all(&map, &per_point, 6.0);
    assert_eq!(all.len(), 32);
    let median = |key: &str, label: &str| {
        let values = all.iter().find(|feature| feature.key == key).unwrap().values.iter().zip(&map.points);
        stats::median(&values.filter(|pair| pair.1.label == label).map(|pair| *pair.0).collect::<Vec<_>>())
    };
    for label in ["late", "fractionated"] {
        assert!(median("amplitude", label) < 1.5 && median("amplitude", "normal") > 1.5);
        assert!(median("peaks", label) > median("peaks", "normal"));
        // Their sharp parts add fast power, though the broad wave of the scar keeps the mean frequency low.
        assert!(median("band_120_140", label) > 2.0 * median("band_120_140", "normal"));
    }
}
