//! Accelerations and decelerations: excursions from the baseline, each judged by a logistic regression.
//!
//! Its 17 coefficients for each kind are fitted to the experts' consensus in FHRMA (Boudet et al.,
//! doi:10.20944/preprints201907.0039.v1).
//!
//! An event starts and ends on a heart rate, and spans no loss of over 30 s. One that borders on a loss is marked as cut.

use super::analysis::Secondly;
use super::series::{smoothed, summit};
use super::{Contraction, Cut};
use numerics::dsp::gaps::runs;
use numerics::nn::perceptron::{Perceptron, logistic};
use numerics::{Span, stats};
use serde::{Deserialize, Serialize};
use std::ops::{Range, RangeInclusive};

/// An event lasts as long as the rate stays further than this from the baseline.
const EDGE_BPM: f64 = 4.0;
const LEAST_BPM: f64 = 10.0;
const SHORTEST_S: usize = 10;
const LEAST_CONFIDENCE: f64 = 0.4;
/// FIGO's least amplitude in bpm, and least length in seconds.
const FIGO: (f64, usize) = (15.0, 15);
/// An excursion with less signal than this is mostly a line drawn across a gap.
const LEAST_PRESENCE: f64 = 0.5;
/// No event that FHRMA scores holds a longer gap.
const LONGEST_GAP_S: usize = 30;
/// A shorter patch of signal in an excursion that is mostly lost may be the mother's rate.
const SHORTEST_PATCH_S: usize = 30;
/// By FIGO 2015, a late deceleration starts more than this after the onset of its contraction.
const LATE_START_S: f64 = 20.0;
/// How long after a contraction's peak a nadir can still be its effect.
const LAGS_S: RangeInclusive<f64> = -45.0..=120.0;
const USUAL_LAG_S: f64 = 20.0;

const FEATURES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum EventKind {
    Acceleration,
    Deceleration,
}

impl EventKind {
    pub fn name(self) -> &'static str {
        ["acceleration", "deceleration"][self as usize]
    }

    fn classifier(self) -> Option<Perceptron<FEATURES, 1>> {
        Perceptron::parse(
            [include_str!("weights/acceleration.txt"), include_str!("weights/deceleration.txt")][self as usize],
        )
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum EventRule {
    #[default]
    Consensus,
    Figo,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, schemars::JsonSchema)]
pub struct Event {
    pub kind: EventKind,
    #[serde(flatten)]
    pub span: Span,
    /// Of a deceleration, its nadir.
    pub peak_s: f64,
    /// Positive for both kinds, as the area is.
    pub amplitude_bpm: f64,
    /// The beats gained or lost against the baseline.
    pub area_beats: f64,
    /// The estimated chance that experts would mark it.
    pub confidence: f64,
    pub cut: Cut,
}

/// A deceleration's place after its contraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Response {
    pub contraction_peak_s: f64,
    /// From that peak to the nadir.
    pub lag_s: f64,
    /// Whether it has the timing of a late deceleration (FIGO 2015): it is seen to start over 20 s after the
    /// contraction's onset, has its nadir after the peak, and ends after the contraction. Its shape is not judged.
    pub is_late: bool,
}

impl Response {
    /// Of several contractions, the one that gives the most usual lag.
    pub fn of(deceleration: &Event, contractions: &[Contraction]) -> Option<Self> {
        let Event { span, peak_s, cut, .. } = *deceleration;
        let all = contractions.iter().map(|contraction| {
            let lag_s = peak_s - contraction.peak_s;
            let starts_late = !cut.start && (span.start - contraction.span.start).0 > LATE_START_S;
            let is_late = starts_late && lag_s > 0.0 && span.end > contraction.span.end;
            Self { contraction_peak_s: contraction.peak_s, lag_s, is_late }
        });
        let oddness = |response: &Self| (response.lag_s - USUAL_LAG_S).abs();
        all.filter(|response| LAGS_S.contains(&response.lag_s)).min_by(|a, b| oddness(a).total_cmp(&oddness(b)))
    }
}

/// Of the values in `range` that are present, or 0 if none is.
fn mean_in(values: &[f64], range: Range<usize>, of: fn(f64) -> f64) -> f64 {
    let present = values[range.start..range.end.min(values.len())].iter().filter(|value| !value.is_nan());
    present.clone().map(|&value| of(value)).sum::<f64>() / present.count().max(1) as f64
}

/// The parts of an excursion that rest on signal: it loses the gaps at its ends, and is split at its longest gap until
/// each part is mostly signal.
fn supported_parts(run: Range<usize>, presence: &[f64]) -> Vec<Range<usize>> {
    let gaps = runs(&presence[run.clone()], |share| share == 0.0);
    let outer = gaps.iter().find(|gap| gap.start == 0 || gap.end == run.len());
    let is_sparse = stats::mean(&presence[run.clone()]) < LEAST_PRESENCE;
    let longest = gaps.iter().max_by_key(|gap| gap.len()).filter(|_| is_sparse);
    match outer.or(longest) {
        _ if run.len() < SHORTEST_S => Vec::new(),
        Some(gap) => [run.start..run.start + gap.start, run.start + gap.end..run.end]
            .into_iter()
            .flat_map(|part| supported_parts(part, presence))
            .filter(|part| !is_sparse || part.len() >= SHORTEST_PATCH_S)
            .collect(),
        None if is_sparse => Vec::new(),
        None => vec![run],
    }
}

/// The classifier's inputs: an excursion's size, its surroundings, and the networks' probability for it.
fn features(
    seconds: &Secondly,
    heights: &[f64],
    probabilities: &[f64],
    level: f64,
    run: Range<usize>,
) -> [f32; FEATURES] {
    let excursion = &heights[run.clone()];
    let length = run.len() as f64;
    let beside = |reach: usize, of| {
        [run.start.saturating_sub(reach)..run.start, run.end..run.end + reach].map(|side| mean_in(heights, side, of))
    };
    let near = beside(30, |height| height);
    let far = beside(120, |height| height);
    let peak = summit(excursion).1;
    let around = run.start.saturating_sub(300)..run.end + 300;
    let sizes = [
        peak,
        peak.min(20.0),
        length,
        length.min(30.0),
        excursion.iter().sum(),
        1.0 + excursion.iter().filter(|&&height| height > LEAST_BPM).count() as f64,
        1.0 + mean_in(heights, around.clone(), |height| (-height).max(0.0)),
        1.0 + stats::mean(&beside(300, |height| height.max(0.0))),
        0.2 + stats::mean(&seconds.roughness[run.clone()]),
        0.2 + mean_in(&seconds.roughness, around, |roughness| roughness),
    ];
    let sides = [near[0].max(near[1]), near[0].min(near[1]), stats::mean(&far)].map(|height| (height / 25.0).tanh());
    let rest = [stats::mean(&probabilities[run.clone()]), stats::mean(&seconds.presence[run]), (level - 140.0) / 20.0];
    let all = [&sizes.map(f64::ln)[..], &sides, &rest].concat();
    std::array::from_fn(|index| all[index] as f32)
}

/// `probabilities` holds the networks' probability of this kind at each second.
pub(super) fn find(
    seconds: &Secondly,
    baseline_bpm: &[f64],
    probabilities: &[f64],
    kind: EventKind,
    rule: EventRule,
) -> Vec<Event> {
    let side = if kind == EventKind::Acceleration { 1.0 } else { -1.0 };
    let classifier = kind.classifier();
    let mut heights: Vec<f64> =
        smoothed(&seconds.bpm, 1).iter().zip(baseline_bpm).map(|(bpm, level)| side * (bpm - level)).collect();
    for gap in runs(&seconds.presence, |share| share == 0.0).into_iter().filter(|gap| gap.len() > LONGEST_GAP_S) {
        heights[gap].fill(f64::NAN);
    }
    let event = |run: Range<usize>| {
        let excursion = &heights[run.clone()];
        let span = Span::new(seconds.start_s + run.start as f64, seconds.start_s + run.end as f64);
        let (peak, amplitude_bpm) = summit(excursion);
        if amplitude_bpm < LEAST_BPM {
            return None;
        }
        let cut = Cut::of(&run, |second| seconds.presence.get(second).is_some_and(|&share| share > 0.0));
        let [log_odds] =
            classifier.as_ref()?.apply(&features(seconds, &heights, probabilities, baseline_bpm[run.start], run));
        let confidence = f64::from(logistic(log_odds));
        let counts = match rule {
            EventRule::Consensus => confidence > LEAST_CONFIDENCE,
            EventRule::Figo => amplitude_bpm > FIGO.0 && excursion.len() > FIGO.1,
        };
        let peak_s = span.start.0 + peak as f64 + 0.5;
        let area_beats = excursion.iter().sum::<f64>() / 60.0;
        counts.then_some(Event { kind, span, peak_s, amplitude_bpm, area_beats, confidence, cut })
    };
    let excursions = runs(&heights, |height| height > EDGE_BPM).into_iter();
    excursions.flat_map(|run| supported_parts(run, &seconds.presence)).filter_map(event).collect()
}
