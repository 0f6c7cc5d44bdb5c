//! Indices of a stretch of labour that tolerate signal loss, for studies of outcome.

use super::capacity::{FEWEST_ANCHORS, Slowness, Unit};
use super::series::{group_means, mean_over, present, signal_extent};
use super::{Analysis, Contractions, Event, EventKind, RATE, Response, SECONDLY, Trace};
use crate::{Error, Result};
use numerics::complexity::scaling::{self, PowerLaw};
use numerics::dsp::gaps::{filled, runs};
use numerics::{Seconds, Span, complexity::regularity, stats};

/// FIGO 2015.
pub const PROLONGED_S: f64 = 180.0;
const DEEP_BPM: f64 = 60.0;
/// Dawes and Redman's 3.75 s.
const EPOCH: usize = 15;
const EPOCHS_A_MINUTE: usize = 16;
const BLOCK_S: usize = 300;
const DFA_BOXES_S: [usize; 7] = [4, 6, 10, 16, 25, 40, 64];

pub struct Feature {
    pub key: &'static str,

    pub value: Result<f64>,
}

#[derive(Default)]
struct List(Vec<Feature>);

impl List {
    fn add(&mut self, key: &'static str, value: Result<f64>) {
        self.0.push(Feature { key, value });
    }
}

/// The last `length` that ends with a heart rate, since recordings often run on after the birth.
pub fn last_stretch(trace: &Trace, analysis: &Analysis, length: Seconds) -> Span {
    let end = signal_extent(&analysis.bpm).end;
    trace.span_of(end.saturating_sub(RATE.count(length))..end, RATE)
}

/// Always the same keys in the same order; the entry `ctg-features` declares their units.
/// Rates and shares are of the time with a signal, and an event belongs to
/// the span that holds its peak.
pub fn features(trace: &Trace, analysis: &Analysis, contractions: &Result<Contractions>, span: Span) -> Vec<Feature> {
    let samples = trace.positions_of(span, RATE, analysis.bpm.len());
    let bpm = &analysis.bpm[samples.clone()];
    let mut list = List::default();
    levels(&mut list, bpm, &analysis.supported_baseline(trace, span));
    events(&mut list, analysis, span, present(bpm).len() as f64 / RATE.0);
    uterine(&mut list, analysis, contractions, span, bpm);
    let mut quiet = analysis.bpm.clone();
    for event in analysis.of_kind(EventKind::Deceleration) {
        quiet[trace.positions_of(event.span, RATE, analysis.bpm.len())].fill(f64::NAN);
    }
    variability(&mut list, bpm, &quiet[samples]);
    complexity(&mut list, bpm);
    if let Err(error) = Trace::require_signal(bpm, RATE) {
        list.0.iter_mut().for_each(|feature| feature.value = Err(error.clone()));
    }
    let loss = 100.0 * (1.0 - present(bpm).len() as f64 / bpm.len() as f64);
    list.add("without_signal", Ok(loss));
    list.0
}

fn levels(list: &mut List, bpm: &[f64], baseline: &[f64]) {
    let there = present(bpm);
    let (lowest, highest) = stats::extent(baseline.iter().copied()).unwrap_or_default();
    let share = |test: fn(&&f64) -> bool| Ok(100.0 * there.iter().filter(test).count() as f64 / there.len() as f64);
    let hours: Vec<f64> = (0..baseline.len()).filter(|&n| !baseline[n].is_nan()).map(|n| n as f64 / 3600.0).collect();
    let baseline = present(baseline);
    list.add("baseline", Ok(stats::mean(&baseline)));
    list.add("baseline_min", Ok(lowest));
    list.add("baseline_max", Ok(highest));
    list.add("baseline_slope", Ok(stats::Line::fit(&hours, &baseline).slope));
    list.add("fhr_mean", Ok(stats::mean(&there)));
    list.add("fhr_median", Ok(stats::median(&there)));
    list.add("fhr_sd", Ok(stats::std_dev(&there)));
    list.add("fhr_mad", Ok(stats::robust_std_dev(&there)));
    list.add("fhr_p5", Ok(stats::quantile(&there, 0.05)));
    list.add("fhr_p95", Ok(stats::quantile(&there, 0.95)));
    list.add("below_110", share(|bpm| **bpm < 110.0));
    list.add("above_160", share(|bpm| **bpm > 160.0));
}

fn events(list: &mut List, analysis: &Analysis, span: Span, signal_s: f64) {
    let of = |kind| analysis.of_kind(kind).filter(|event| span.contains(Seconds(event.peak_s))).collect::<Vec<_>>();
    let ups = of(EventKind::Acceleration);
    let downs = of(EventKind::Deceleration);
    let hourly = |events: &[&Event], of: fn(&Event) -> f64| {
        Ok(events.iter().fold(0.0, |sum, event| sum + of(event)) * 3600.0 / signal_s)
    };
    let most = |of: fn(&Event) -> f64| Ok(downs.iter().map(|event| of(event)).fold(0.0, f64::max));
    list.add("acceleration_rate", hourly(&ups, |_| 1.0));
    list.add("acceleration_area", hourly(&ups, |event| event.area_beats));
    list.add("deceleration_rate", hourly(&downs, |_| 1.0));
    list.add("deceleration_area", hourly(&downs, |event| event.area_beats));
    let time = hourly(&downs, |event| event.span.duration().0 / 60.0);
    list.add("deceleration_time", time);
    let depth = mean_over(downs.iter().map(|event| event.amplitude_bpm), "deceleration");
    list.add("deceleration_depth", depth);
    list.add("deepest_deceleration", most(|event| event.amplitude_bpm));
    list.add("longest_deceleration", most(|event| event.span.duration().0));
    let deep = hourly(&downs, |event| f64::from(event.amplitude_bpm > DEEP_BPM));
    list.add("deep_rate", deep);
    let prolonged = hourly(&downs, |event| f64::from(event.span.duration().0 > PROLONGED_S));
    list.add("prolonged_rate", prolonged);
}

/// `bpm` is the heart rate in `span`.
fn uterine(list: &mut List, analysis: &Analysis, contractions: &Result<Contractions>, span: Span, bpm: &[f64]) {
    let known = || contractions.as_ref().map_err(Error::clone);
    list.add("contraction_rate", known().and_then(|all| all.per_hour(span)));
    let length =
        known().and_then(|all| mean_over(all.peaking_in(span).map(|one| one.span.duration().0), "contraction"));
    list.add("contraction_duration", length);

    let responses = |all: &Contractions| -> Vec<Response> {
        let inside = analysis.of_kind(EventKind::Deceleration).filter(|event| span.contains(Seconds(event.peak_s)));
        inside.filter_map(|event| Response::of(event, &all.list)).collect()
    };
    // A deceleration can be timed only while both signals are there.
    let late_rate = known().and_then(|all| {
        let has_both = |&at: &usize| !bpm[at].is_nan() && all.is_recorded(span.start.0 + at as f64 / RATE.0);
        let both_s = (0..bpm.len()).filter(has_both).count() as f64 / RATE.0;
        Error::require(60, both_s as usize, "seconds with both a heart rate and uterine activity")?;
        Ok(3600.0 * responses(all).iter().filter(|response| response.is_late).count() as f64 / both_s)
    });
    list.add("late_rate", late_rate);
    let lags = known().map(|all| responses(all).into_iter().map(|response| response.lag_s));
    list.add("lag", lags.and_then(|lags| mean_over(lags, "deceleration near a contraction")));
}

/// For each minute that is at least half there: the mean step and the range of its epochs in ms, and the range in bpm.
fn minutes(bpm: &[f64]) -> Vec<[f64; 3]> {
    let minute = |epochs: &[f64]| {
        let steps = present(&epochs.windows(2).map(|pair| (6e4 / pair[1] - 6e4 / pair[0]).abs()).collect::<Vec<_>>());
        let (low, high) = stats::extent(epochs.iter().copied())?;
        (2 * steps.len() >= EPOCHS_A_MINUTE).then(|| [stats::mean(&steps), 6e4 / low - 6e4 / high, high - low])
    };
    group_means(bpm, EPOCH).chunks_exact(EPOCHS_A_MINUTE).filter_map(minute).collect()
}

fn variability(list: &mut List, bpm: &[f64], quiet: &[f64]) {
    let (quiet, all) = (minutes(quiet), minutes(bpm));
    let outside = |of: fn(&[f64; 3]) -> f64| mean_over(quiet.iter().map(of), "minute of signal outside decelerations");
    list.add("stv_epoch", outside(|minute| minute[0]));
    list.add("ltv", outside(|minute| minute[1]));
    list.add("low_variability", outside(|m| 100.0 * f64::from(m[2] < 5.0)));
    let with_events = mean_over(all.iter().map(|minute| minute[0]), "minute of signal");
    list.add("stv_with_decelerations", with_events);
    let slowness = Slowness::new(bpm, Unit::Ms);
    for (seconds, dc, ac) in [(2.0, "dc_2s", "ac_2s"), (10.0, "dc_10s", "ac_10s")] {
        let both = slowness.capacities_at(Seconds(seconds));
        list.add(dc, both.clone().and_then(|both| both.deceleration.resting_on(FEWEST_ANCHORS)));
        list.add(ac, both.and_then(|both| both.acceleration.resting_on(FEWEST_ANCHORS)));
    }
}

/// Means over five-minute blocks of one value a second, so that neither depends on the length of the recording.
fn complexity(list: &mut List, bpm: &[f64]) {
    let seconds = group_means(bpm, (RATE.0 / SECONDLY.0) as usize);
    let is_whole = |block: &&[f64]| runs(block, f64::is_nan).iter().map(|gap| gap.len()).sum::<usize>() <= BLOCK_S / 5;
    let blocks = seconds.rchunks_exact(BLOCK_S).filter(is_whole);
    let blocks: Vec<&[f64]> = blocks.filter(|block| stats::std_dev(&present(block)) > 1e-6).collect();
    let needed = "five-minute block with a varying rate and under 20 % signal loss";
    let entropy = |block: &&[f64]| {
        let values = filled(block);
        let pieces = runs(block, |bpm| !bpm.is_nan());
        let counts = regularity::matches_in_pieces(&values, &pieces, 2, 0.2 * stats::std_dev(&present(block)));
        (counts.templates as f64 / counts.extended as f64).ln()
    };
    list.add("sample_entropy", mean_over(blocks.iter().map(entropy), needed));
    let exponent = |block: &&[f64]| {
        let rms = scaling::detrended_fluctuation(&filled(block), &DFA_BOXES_S);
        Some(PowerLaw::fit(&DFA_BOXES_S.map(|size| size as f64), &rms, 0.0, f64::INFINITY)?.exponent)
    };
    list.add("dfa_alpha", mean_over(blocks.iter().filter_map(exponent), needed));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alternating_epochs_have_their_step_and_range() {
        let minute = [[150.0; EPOCH], [120.0; EPOCH]].concat().repeat(EPOCHS_A_MINUTE / 2);
        let mostly_lost = [&minute[..100], &[f64::NAN; 140]].concat();
        assert_eq!(minutes(&[minute, mostly_lost].concat()), [[100.0, 100.0, 30.0]]);
    }
}
