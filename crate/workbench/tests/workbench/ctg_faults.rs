//! Cardiotocograms with lost signal, a belt that comes off, and twins.

use crate::support::{assert_well_formed, settings};
use heartbench_workbench::{Findings, Workspace, catalogue};
use methods::ctg::{Cut, Event, EventKind};
use methods::simulate::{self, CtgSettings};
use numerics::{Hertz, SampleIndex};
use recording::{Channel, Kind, Recording};
use serde_json::{Value, json};
use std::f64::consts::PI;

const LOST: f64 = 0.0;

fn sampled(seconds: usize, signal: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..4 * seconds).map(|n| signal(n as f64 / 4.0)).collect()
}

fn workspace<const N: usize>(channels: [(&str, Vec<f64>); N]) -> Workspace {
    let channels = channels.map(|(name, values)| Channel::from_samples(name, "", Hertz(4.0), values)).into();
    Workspace::new(Recording::of_channels(Kind::Ctg, channels))
}

fn run(id: &str, workspace: &Workspace, values: Value) -> Findings {
    let input = workspace.whole();
    let result = catalogue::find(id).unwrap().apply(&input, &settings(values)).unwrap();
    assert_well_formed(&result);
    result.findings
}

fn events(bpm: Vec<f64>) -> Vec<Event> {
    heartbench_workbench::viewer::ctg_overlay(&workspace([("FHR", bpm)]).whole()).unwrap().hearts.remove(0).events
}

fn variability(time_s: f64) -> f64 {
    3.0 * (time_s / 4.0).sin()
}

/// From 0 to 1 and back.
fn arch(time_s: f64, start_s: f64, length_s: f64) -> f64 {
    (PI * ((time_s - start_s) / length_s).clamp(0.0, 1.0)).sin().powi(2)
}

/// A contraction of 90 s from the first minute of every three.
fn labour(time_s: f64) -> f64 {
    10.0 + 50.0 * arch(time_s % 180.0, 60.0, 90.0)
}

#[test]
fn silence_after_a_labour_changes_no_event() {
    let recording = simulate::ctg(&CtgSettings::default()).unwrap().recording;
    for samples in [9001, 11_342, 13_999] {
        let [bpm, toco] = [0, 1].map(|at| recording.channels[at].read(SampleIndex(0), samples).unwrap());
        for id in ["ctg-events", "fhr-accel-decel"] {
            let [without, short, long] = [0, 7, 6000].map(|lost| {
                let [bpm, toco] = [&bpm, &toco].map(|values| [&values[..], &vec![LOST; lost]].concat());
                json!(run(id, &workspace([("FHR", bpm), ("UC", toco)]), json!({})).tables["events"])
            });
            assert_eq!([&short, &long], [&without; 2], "{id} on {samples} samples");
        }
    }
}

#[test]
fn a_deceleration_ends_where_the_signal_is_lost_and_says_so() {
    for (length_s, lost_s, after_s) in [(300, 0, 0), (300, 900, 0), (420, 45, 1200), (60, 300, 1200), (180, 1800, 600)]
    {
        let falling =
            sampled(1800 + length_s, |time| 140.0 + variability(time) - (3.0 * (time - 1800.0)).clamp(0.0, 65.0));
        let bpm = [falling, vec![LOST; 4 * lost_s], sampled(after_s, |time| 140.0 + variability(time))].concat();
        let (cut_s, total_s) = ((1800 + length_s) as f64, bpm.len() as f64 / 4.0);
        let [forwards, backwards] = [bpm.clone(), bpm.into_iter().rev().collect()].map(events);
        let ([forwards], [backwards]) = (&forwards[..], &backwards[..]) else { panic!("{forwards:?} {backwards:?}") };
        assert_eq!((forwards.span.end.0, forwards.cut), (cut_s, Cut { start: false, end: true }));
        assert_eq!((backwards.span.start.0, backwards.cut), (total_s - cut_s, Cut { start: true, end: false }));
        for event in [forwards, backwards] {
            assert!(event.kind == EventKind::Deceleration && (event.amplitude_bpm - 68.0).abs() < 4.0, "{event:?}");
            assert!((event.span.duration().0 - length_s as f64).abs() < 5.0, "{event:?}");
        }
    }
}

#[test]
fn a_deceleration_outlasts_a_brief_dropout_and_the_patchy_signal_after_it() {
    let bpm = sampled(2600, |time| match time {
        1850.0..1860.0 => LOST,
        1950.0.. if (time - 1950.0) % 30.0 < 26.0 => LOST,
        _ => 140.0 + variability(time) - (3.0 * (time - 1800.0)).clamp(0.0, 60.0),
    });
    let [event] = events(bpm)[..] else { panic!("not one event") };
    assert!((event.span.start.0 - 1800.0).abs() < 5.0 && event.span.end.0 >= 1950.0 && event.cut.end, "{event:?}");
}

#[test]
fn a_flat_uterine_trace_is_lost_at_any_level() {
    type Line = fn(f64) -> f64;
    let flats: [(usize, Line); 5] = [
        (900, |_| 0.0),
        (120, |_| 35.0),
        (360, |_| 10.0),
        (420, |time| 2.0 + (time / 7.0).floor() % 2.0),
        (900, |time| 20.0 + time.sin()),
    ];
    for (length_s, flat) in flats {
        for before in [0, 5, 10] {
            let toco =
                [sampled(180 * before, labour), sampled(length_s, flat), sampled(180 * (10 - before), labour)].concat();
            let labour = workspace([("FHR", vec![140.0; toco.len()]), ("UC", toco)]);
            let rate = run("toco-contractions", &labour, json!({"criteria": "prominence"})).values["per_10_min"].value;
            // A line at the resting tone takes the two half rests beside it along.
            assert!((rate.unwrap() / (10.0 / 3.0) - 1.0).abs() < 0.06, "{rate:?} with {length_s} s after {before}");
        }
    }
}

#[test]
fn a_quiet_uterus_has_no_contractions_and_a_flat_trace_no_count() {
    for (breathing, expected) in [(2.0, Some(0.0)), (0.0, None)] {
        let toco = sampled(1800, |time| 15.0 + breathing * (1.5 * time).sin());
        let values = run("toco-contractions", &workspace([("FHR", vec![140.0; 7200]), ("UC", toco)]), json!({})).values;
        assert_eq!([values["contractions"].value, values["per_10_min"].value], [expected; 2]);
    }
}

#[test]
fn late_timing_counts_from_the_onset_of_the_contraction() {
    // The contraction runs from 60 to 150 s and peaks at 105. The second nadir is 30 s after that, but starts early.
    for (start_s, length_s, per_hour) in [(95.0, 80.0, 10.0), (50.0, 170.0, 0.0), (60.0, 90.0, 0.0)] {
        let bpm = sampled(3600, |time| 140.0 + variability(time) / 3.0 - 40.0 * arch(time % 360.0, start_s, length_s));
        let values = run("ctg-features", &workspace([("FHR", bpm), ("UC", sampled(3600, labour))]), json!({})).values;
        assert_eq!(
            [values["deceleration_rate"].value, values["late_rate"].value],
            [Some(10.0), Some(per_hour)],
            "{start_s}"
        );
    }
}

#[test]
fn each_twin_has_its_own_marks_and_names_its_numbers() {
    let first = sampled(1800, |time| if time < 60.0 { LOST } else { 120.0 + variability(time) });
    let second = sampled(1800, |time| 155.0 + variability(time) - 40.0 * arch(time, 900.0, 90.0));
    let twins = workspace([("UC", sampled(1800, labour)), ("FHR1", first), ("FHR2", second)]);
    let overlay = heartbench_workbench::viewer::ctg_overlay(&twins.whole()).unwrap();
    assert_eq!(overlay.toco_channel, Some(0));
    for (channel, baseline_bpm, events) in [(1, 120.0, 0), (2, 155.0, 1)] {
        let heart = overlay.hearts.iter().find(|heart| heart.channels == [channel]).unwrap();
        assert!((heart.baseline_bpm[600] - baseline_bpm).abs() < 2.0 && heart.events.len() == events);
    }
    for (chosen, name, number) in [(json!({}), "(FHR2)", 2.0), (json!({"fhr_channel": "fhr1"}), "(FHR1)", 1.0)] {
        for id in ["ctg-events", "ctg-features", "ctg-prsa", "fhr-baseline", "fhr-variability", "fhr-spectrum"] {
            let values = run(id, &twins, chosen.clone()).values;
            assert!(values.values().all(|value| value.label.ends_with(name)), "{id}");
            assert_eq!(values["twin"].value, Some(number));
        }
    }
    let titles: Vec<String> = run("ctg-events", &twins, json!({})).figures.into_iter().map(|one| one.title).collect();
    assert_eq!(titles[1..], ["Strip from 24:00 (FHR2)", "Whole trace (FHR2)", "Whole trace (FHR1)"]);
}
