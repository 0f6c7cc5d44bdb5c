//! The beat detector on simulated recordings, spoiled in the ways that real ones are.

mod faults;
mod labels;
mod signals;

use heartbench_methods::beats::{Comparison, Detection, compare, detect};
use heartbench_methods::simulate::{self, EcgSettings};
use numerics::{Hertz, SampleIndex, Seconds};
use recording::{Beats, Channel};

fn minute() -> EcgSettings {
    EcgSettings { duration: Seconds(60.0), rate: Hertz(360.0), ..EcgSettings::default() }
}

fn simulated(settings: &EcgSettings) -> (Vec<Channel>, Beats) {
    let ecg = simulate::ecg(settings).unwrap();
    (ecg.recording.channels, ecg.beats)
}

/// The lead with each sample replaced by a function of its time and value.
fn altered(lead: &Channel, mut change: impl FnMut(f64, f64) -> f64) -> Channel {
    let samples = lead.read(SampleIndex(0), usize::MAX).unwrap();
    let samples = samples.iter().enumerate().map(|(at, &value)| change(at as f64 / lead.rate.0, value));
    Channel::from_samples(&lead.name, &lead.unit, lead.rate, samples.collect())
}

fn detected_in(leads: &[Channel]) -> Detection {
    detect(leads, &|_| ()).unwrap()
}

#[track_caller]
fn assert_one_mark_each(truth_s: &[f64], detection: &Detection, tolerance_s: f64, case: &str) -> Comparison {
    let times_s = &detection.beats.times_s;
    let match_ = compare(truth_s, times_s, Seconds(tolerance_s));
    let missed: Vec<f64> = match_.missed.iter().map(|&beat| truth_s[beat]).collect();
    let extra: Vec<f64> = match_.extra.iter().map(|&beat| times_s[beat]).collect();
    assert!(
        missed.is_empty() && extra.is_empty(),
        "{case}: missed {missed:.2?}, extra {extra:.2?}, unusable {:?}",
        detection.unusable
    );
    match_
}
