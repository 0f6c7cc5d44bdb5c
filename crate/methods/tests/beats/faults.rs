//! Spans without signal, and missing samples.

use super::*;
use heartbench_methods::beats::{Reason, Unusable};
use heartbench_methods::hrv::{Artefacts, RrSeries};
use numerics::{Span, random::Random};
use std::f64::consts::TAU;

/// The lead with `span` lost for a reason.
fn spoiled(lead: &Channel, span: Span, reason: Reason) -> Channel {
    simulate::with_faults(lead, &[Unusable { span, reason }], 7).unwrap()
}

const REASONS: [Reason; 4] = [Reason::Flat, Reason::Clipped, Reason::Noisy, Reason::Missing];

#[test]
fn a_lost_span_is_marked_holds_no_beat_and_costs_only_itself() {
    let (leads, truth) = simulated(&minute());
    for reason in REASONS {
        for span in [Span::new(0.0, 15.0), Span::new(20.0, 35.0), Span::new(45.0, 60.0)] {
            let detection = detected_in(&[spoiled(&leads[0], span, reason)]);
            let case = format!("{reason:?} in {span:?} gave {:?}", detection.unusable);
            let marked = detection.unusable.iter().filter(|unusable| unusable.reason == reason);
            let marked_s: f64 = marked.filter_map(|other| other.span.intersection(span)).map(|s| s.duration().0).sum();
            assert!(marked_s > 13.5, "{case}");
            let agreement = compare(&truth.times_s, &detection.beats.times_s, Seconds(0.02));
            let near = Span::new(span.start.0 - 1.0, span.end.0 + 1.0);
            assert!(detection.beats.within(span).is_empty() && agreement.extra.is_empty(), "{case}");
            assert!(agreement.missed.iter().all(|&beat| near.contains(Seconds(truth.times_s[beat]))), "{case}");
            let intervals = RrSeries::new(&detection.beats, Artefacts::Keep);
            assert!(intervals.rr_ms.iter().all(|&rr_ms| rr_ms < 1100.0), "{case}");
        }
    }
}

#[test]
fn another_lead_takes_over() {
    let (leads, truth) = simulated(&EcgSettings { leads: 2, ..minute() });
    for reason in REASONS {
        let early = Span::new(5.0, 25.0);
        let late = Span::new(35.0, 55.0);
        let detection = detected_in(&[spoiled(&leads[0], early, reason), spoiled(&leads[1], late, reason)]);
        assert_one_mark_each(&truth.times_s, &detection, 0.01, &format!("{reason:?}"));
        assert!(detection.unusable.is_empty());
        let shares: Vec<f64> = detection.leads.iter().map(|lead| lead.usable_fraction).collect();
        assert!(shares.iter().all(|share| (0.6..0.72).contains(share)), "{reason:?}: {shares:?}");
    }
}

#[test]
fn a_recording_without_ecg_has_no_beats() {
    let (leads, _) = simulated(&minute());
    let mut signals: Vec<Channel> = REASONS.map(|reason| spoiled(&leads[0], Span::new(0.0, 60.0), reason)).into();
    signals.extend(
        [1.1, 16.7, 49.9, 50.0, 60.0].map(|hertz| altered(&leads[0], |time_s, _| (TAU * hertz * time_s).sin())),
    );
    for seed in 0..6 {
        let mut random = Random::new(seed);
        let mut drift = 0.0;
        let memory = [0.0, 0.9, 0.999][seed as usize % 3];
        signals.push(altered(&leads[0], |_, _| {
            drift = memory * drift + random.normal();
            drift
        }));
    }
    for (index, signal) in signals.into_iter().enumerate() {
        let detection = detected_in(&[signal]);
        assert_eq!(detection.beats.len(), 0, "signal {index}");
        assert!(detection.leads[0].usable_fraction < 0.02, "signal {index}: {:?}", detection.unusable);
    }
}

#[test]
fn one_missing_sample_costs_no_beat_and_is_reported() {
    let (leads, truth) = simulated(&minute());
    for (at_s, bad) in [(0.0, f64::NAN), (truth.times_s[20] - 0.3, f64::NAN), (truth.times_s[30] + 0.01, f64::INFINITY)]
    {
        let gap = Span::new(at_s, at_s + 1.0 / 360.0);
        let detection =
            detected_in(&[altered(&leads[0], |time_s, value| if gap.contains(Seconds(time_s)) { bad } else { value })]);
        assert_one_mark_each(&truth.times_s, &detection, 0.005, "one sample");
        let [only] = detection.unusable[..] else { panic!("{:?}", detection.unusable) };
        assert!(only.reason == Reason::Missing && only.span.duration().0 < 0.003);
    }
}

#[test]
fn a_pause_is_no_fault() {
    let (leads, truth) = simulated(&EcgSettings { baseline_mv: 0.0, ..minute() });
    let pause = Span::new(truth.times_s[20] + 0.5, truth.times_s[27] - 0.3);
    let mut random = Random::new(3);
    let lead = altered(
        &leads[0],
        |time_s, value| if pause.contains(Seconds(time_s)) { 0.008 * random.normal() } else { value },
    );
    let detection = detected_in(&[lead]);
    assert_one_mark_each(&[&truth.times_s[..21], &truth.times_s[27..]].concat(), &detection, 0.005, "pause");
    assert_eq!(detection.unusable, []);
}

#[test]
fn cut_off_peaks_still_mark_their_beats() {
    let (leads, truth) = simulated(&minute());
    let detection = detected_in(&[altered(&leads[0], |_, value| value.min(0.6))]);
    assert_one_mark_each(&truth.times_s, &detection, 0.01, "cut-off R waves");
}

/// A lead whose clock jumps. It counts the samples that are read.
struct Jumping {
    samples: Vec<f64>,
    jump: std::ops::Range<u64>,
    read: std::rc::Rc<std::cell::Cell<usize>>,
}

impl recording::SampleSource for Jumping {
    fn read(&self, start: SampleIndex, samples: &mut [f64]) -> recording::Result<()> {
        self.read.set(self.read.get() + samples.len());
        for (at, sample) in (start.0..).zip(samples) {
            let held = if at < self.jump.end { at } else { at - (self.jump.end - self.jump.start) };
            *sample = if self.jump.contains(&at) { f64::NAN } else { self.samples[held as usize] };
        }
        Ok(())
    }

    fn is_gap(&self, start: SampleIndex, count: u64) -> bool {
        self.jump.start <= start.0 && start.0 + count <= self.jump.end
    }
}

#[test]
fn a_known_gap_is_marked_without_being_read() {
    let samples = simulated(&minute()).0[0].read(SampleIndex(0), usize::MAX).unwrap();
    let read = std::rc::Rc::new(std::cell::Cell::new(0));
    let day = 86_400 * 360;
    let source = Jumping { samples, jump: 30 * 360..30 * 360 + day, read: read.clone() };
    let lead = Channel::new("II", "mV", Hertz(360.0), 60 * 360 + day, source);
    let detection = detected_in(std::slice::from_ref(&lead));
    assert!(read.get() < 600 * 360, "{} samples were read", read.get());
    let missing = detection.unusable.iter().find(|unusable| unusable.reason == Reason::Missing).unwrap();
    assert!((missing.span.start.0 - 30.0).abs() < 0.01 && (missing.span.duration().0 - 86_400.0).abs() < 0.01);
}
