//! The default reading of a trace: cleaning, then the baseline, then the events.
//!
//! Only what lies between the first heart rate and the last is read, so silence around it changes nothing.

use super::events::{self, Event, EventKind, EventRule};
use super::series::{between, group_means, signal_extent, smoothed};
use super::trace::PER_SECOND;
use super::uterine::without_dropouts;
use super::{RATE, Trace, baseline, cleaned, network};
use crate::Result;
use numerics::dsp::gaps::{filled, runs};
use numerics::{Hertz, Span};

pub const SECONDLY: Hertz = Hertz(1.0);
/// The network and the baseline work on means of this many seconds.
pub(super) const STEP_S: usize = 4;
/// Across a longer gap the baseline is only a guess.
const LONGEST_BRIDGED_S: usize = 60;

#[derive(Clone, Debug)]
pub struct Analysis {
    pub start_s: f64,
    /// The cleaned heart rate at [`RATE`].
    pub bpm: Vec<f64>,
    /// At [`SECONDLY`]. It runs through gaps, and is NaN before the first heart rate and after the last.
    pub baseline_bpm: Vec<f64>,
    /// In order of their starts.
    pub events: Vec<Event>,
}

/// A value a second, with gaps bridged.
pub(super) struct Secondly {
    pub start_s: f64,
    pub bpm: Vec<f64>,
    /// The share of each second that has a signal.
    pub presence: Vec<f64>,
    /// The distance of the rate from its mean over a few seconds.
    pub roughness: Vec<f64>,
    pub toco: Vec<f64>,
}

impl Secondly {
    fn new(start_s: f64, bpm: &[f64], toco: &[f64]) -> Self {
        let presence: Vec<f64> = bpm.iter().map(|bpm| f64::from(!bpm.is_nan())).collect();
        let toco: Vec<f64> = filled(toco).into_iter().map(|value| if value.is_nan() { 0.0 } else { value }).collect();
        let [bpm, presence, toco] = [filled(bpm), presence, toco].map(|values| group_means(&values, PER_SECOND));
        let roughness = smoothed(&bpm, 2).iter().zip(&bpm).map(|(mean, bpm)| (bpm - mean).abs()).collect();
        Self { start_s, bpm, presence, roughness, toco }
    }
}

impl Analysis {
    pub fn of(trace: &Trace, rule: EventRule) -> Result<Self> {
        let bpm = cleaned(&trace.bpm);
        Trace::require_signal(&bpm, RATE)?;
        let heard = signal_extent(&bpm);
        let toco = without_dropouts(&trace.recorded_toco[heard.clone()]);
        let seconds = Secondly::new(trace.span_of(heard.clone(), RATE).start.0, &bpm[heard.clone()], &toco);
        let [resting, rising, falling] = network::shares(&seconds);
        let [rates, presence] = [&seconds.bpm, &seconds.presence].map(|values| group_means(values, STEP_S));
        let weights: Vec<f64> = presence.iter().zip(resting).map(|(presence, resting)| presence * resting).collect();
        let by_second = |steps: &[f64]| -> Vec<f64> {
            (0..seconds.bpm.len()).map(|second| between(steps, (second as f64 + 0.5) / STEP_S as f64 - 0.5)).collect()
        };
        let levels = by_second(&baseline::iterated(&rates, &weights));
        let mut events = Vec::new();
        for (kind, shares) in [(EventKind::Acceleration, rising), (EventKind::Deceleration, falling)] {
            events.extend(events::find(&seconds, &levels, &by_second(&shares), kind, rule));
        }
        events.sort_by(|a, b| a.span.start.0.total_cmp(&b.span.start.0));
        let level_at = |sample: usize| {
            let is_heard = sample + PER_SECOND > heard.start && sample < heard.end;
            if is_heard { between(&levels, (sample as f64 - heard.start as f64) / RATE.0) } else { f64::NAN }
        };
        let baseline_bpm = (0..bpm.len() / PER_SECOND).map(|second| level_at(second * PER_SECOND)).collect();
        Ok(Self { start_s: trace.start_s, bpm, baseline_bpm, events })
    }

    pub fn of_kind(&self, kind: EventKind) -> impl Iterator<Item = &Event> {
        self.events.iter().filter(move |event| event.kind == kind)
    }

    /// The baseline inside `span`, and NaN where the signal is lost for over a minute.
    pub fn supported_baseline(&self, trace: &Trace, span: Span) -> Vec<f64> {
        let mut baseline = self.baseline_bpm.clone();
        for gap in runs(&self.bpm, f64::is_nan).into_iter().filter(|gap| gap.len() > LONGEST_BRIDGED_S * PER_SECOND) {
            baseline[gap.start / PER_SECOND..gap.end / PER_SECOND].fill(f64::NAN);
        }
        baseline[trace.positions_of(span, SECONDLY, baseline.len())].to_vec()
    }
}
