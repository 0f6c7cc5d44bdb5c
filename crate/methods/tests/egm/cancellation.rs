use crate::assert_near;
use heartbench_methods::egm::cancel::{BEST_FITNESS, Cancelled, Canceller, Settings, cancel, delay};
use heartbench_methods::egm::simulate::atrial::{self, RATE, Rhythm};
use heartbench_methods::egm::simulate::av_node::AvNode;
use heartbench_methods::egm::{cleaned::cleaned, scores};
use numerics::random::Random;
use numerics::{SampleIndex, Seconds, stats};

fn regular_beats(count: u32) -> Vec<f64> {
    (1..=count).map(|beat| 0.4 * f64::from(beat)).collect()
}

#[test]
fn identical_beats_cancel_where_the_taper_is_one() {
    let signal: Vec<f64> =
        (0..10_000).map(|n| 3.0 + f64::from(u8::from((n + 20) % 400 < 60 && n > 300 && n < 9700))).collect();
    assert_near(delay(&signal, RATE, &regular_beats(24)).0, 0.0, 0.011);
    let done = cancel(&signal, RATE, &regular_beats(24), &Settings::of(Canceller::Tms)).unwrap();
    assert!(done.signal.iter().all(|value| (value - 3.0).abs() < 1e-12));
}

#[test]
fn the_template_adds_its_own_variance_to_white_noise() {
    let noise = Random::new(1).normals(400_500);
    for (update_first, expected) in [(false, 1.053), (true, 0.853)] {
        let done =
            cancel(&noise, RATE, &regular_beats(1000), &Settings { update_first, ..Settings::of(Canceller::Tms) })
                .unwrap();
        let inner: Vec<f64> =
            done.windows.iter().flat_map(|at| done.signal[at.start + 10..at.end - 10].to_vec()).collect();
        assert_near(stats::variance(&inner), expected, 0.015);
    }
}

#[test]
fn modulation_beats_plain_subtraction_when_the_far_field_varies() {
    for (canceller, seconds) in [(Canceller::Mtms, 60.0), (Canceller::Mpso, 12.0)] {
        let settings = atrial::Settings {
            duration: Seconds(seconds),
            wave_mv: 0.0,
            ventricular_mv: 0.96,
            ..atrial::Settings::of(Rhythm::Wells2)
        };
        let truth = atrial::simulate(&settings).unwrap();
        let signal = truth.bipoles[0].signal();
        let [plain, done] =
            [Canceller::Tms, canceller].map(|which| cancel(&signal, RATE, &truth.qrs_s, &Settings::of(which)).unwrap());
        let [before, after] = [&plain, &done].map(|done| stats::mean(&scores::nmse(&truth.bipoles[0].atrial(), done)));
        assert!(after < 0.8 * before, "{canceller:?}: {after} against {before}");
        assert!(done.fitness.iter().all(|&fitness| (0.999 * BEST_FITNESS..=BEST_FITNESS).contains(&fitness)));
        assert!(
            (0..signal.len()).all(|n| signal[n] == done.signal[n] || done.windows.iter().any(|at| at.contains(&n)))
        );
    }
}

#[test]
fn scores_of_known_cancellations() {
    let atrial = Random::new(2).normals(1_000_000);
    let windows: Vec<_> = (1..1400).map(|beat| 700 * beat..700 * beat + 100).collect();
    let mut perfect = Cancelled { signal: atrial.clone(), windows, ..Cancelled::default() };
    assert!(scores::nmse(&atrial, &perfect).iter().all(|&error| error == 0.0));
    assert_near(scores::residue_power(&perfect).unwrap().outside.iter().sum(), 5.0, 1.5);
    perfect.signal.iter_mut().for_each(|value| *value /= 10.0);
    assert_near(stats::median(&scores::depolarisation_reduction_db(&atrial, &perfect)), 10.0, 0.05);
}

#[test]
fn a_cleaned_channel_matches_one_pass_over_the_whole_signal() {
    let truth =
        atrial::simulate(&atrial::Settings { duration: Seconds(260.0), ..atrial::Settings::of(Rhythm::Wells1) })
            .unwrap();
    let channel = cleaned(&truth.recording().channels[1], &truth.qrs_s, Settings::of(Canceller::Tms)).unwrap();
    let whole = cancel(&truth.bipoles[0].signal(), RATE, &truth.qrs_s, &Settings::of(Canceller::Tms)).unwrap().signal;
    let read = channel.read(SampleIndex(100_000), 200_000).unwrap();
    assert_eq!(read.len(), 160_000);
    assert!(read.iter().zip(&whole[100_000..]).all(|(a, b)| (a - b).abs() < 0.01));
}

#[test]
fn the_node_waits_as_long_as_its_law_says() {
    let node = AvNode { slow_share: 1.0, ..AvNode::default() };
    let mut random = Random::new(1);
    let waits: Vec<f64> = (0..50_000).map(|_| node.interval_s(&mut random) - node.refractory_s[0]).collect();
    assert!(waits.iter().all(|&wait| wait >= 0.0));
    assert_near(stats::mean(&waits), 0.233, 0.003);
    assert_near(node.at_rate(120.0).unwrap().refractory_s[0], 0.5 - 0.233, 0.001);
}
