//! A stretch of one lead as the network takes it.

use super::Lead;
use super::network::{GRAIN, RATE};
use crate::Result;
use crate::ecg_filter::{FilterSettings, filtered};
use crate::samples::read_span;
use numerics::dsp::fir;
use numerics::signal::Kernel;
use numerics::{Hertz, Seconds, Span, stats};
use recording::Channel;

const KERNEL: Kernel = Kernel::LowPass { corner: Hertz(45.0), reach: Seconds(0.024) };
/// A QRS complex's height is measured within this distance of its mark.
const QRS_REACH: Seconds = Seconds(0.08);

pub(super) struct Excerpt {
    start: Seconds,
    /// In units of the usual QRS height, and 0 where the lead is missing or unusable.
    pub trace: Vec<f32>,
    /// The trace, low-passed to the band of the P and T waves.
    pub smooth: Vec<f32>,
    known: Vec<bool>,
    /// The beats' positions, in samples.
    pub marks: Vec<f64>,
}

impl Excerpt {
    pub fn time_of(&self, position: f64) -> f64 {
        self.start.0 + position / RATE.0
    }

    /// Whether there is signal all the way between two positions.
    pub fn covers(&self, from: f64, to: f64) -> bool {
        let inside = self.known.get(from as usize..=to.ceil() as usize);
        from >= 0.0 && inside.is_some_and(|known| !known.contains(&false))
    }
}

pub(super) struct Excerpts<'a> {
    filtered: Channel,
    unusable: &'a [Span],
}

impl<'a> Excerpts<'a> {
    pub fn of(lead: &'a Lead) -> Result<Self> {
        let settings = FilterSettings { low_pass: Hertz(0.0), ..Default::default() };
        Ok(Self { filtered: filtered(&lead.channel, &settings)?, unusable: &lead.unusable })
    }

    /// `times_s` are those of the beats in `span`.
    pub fn read(&self, span: Span, times_s: &[f64]) -> Result<Excerpt> {
        let signal = read_span(&self.filtered, span, &[])?.resampled(RATE, KERNEL);
        let length = signal.samples.len();
        let position = |time_s: f64| signal.position_of(Seconds(time_s));
        let mut trace: Vec<f32> = signal.samples.iter().map(|&value| value as f32).collect();
        trace.resize(length.next_multiple_of(GRAIN), f32::NAN);
        for lost in self.unusable.iter().filter_map(|lost| lost.intersection(span)) {
            let [from, to] = [lost.start, lost.end].map(|time| (position(time.0) as usize).min(length));
            trace[from..to].fill(f32::NAN);
        }

        let marks: Vec<f64> = times_s.iter().copied().map(position).collect();
        let height = usual_height(&trace, &marks);
        trace.iter_mut().for_each(|value| *value /= height);
        let known = trace.iter().map(|value| value.is_finite()).collect();
        trace.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        let mut smooth = Vec::new();
        fir::centred(&trace, &fir::low_pass(2, Hertz(0.0), RATE), &mut smooth);
        Ok(Excerpt { start: signal.start, trace, smooth, known, marks })
    }
}

/// The median from peak to trough of the QRS complexes; NaN if there are none.
fn usual_height(trace: &[f32], marks: &[f64]) -> f32 {
    let reach = RATE.count(QRS_REACH);
    let height = |mark: &f64| {
        let around = trace.iter().take(*mark as usize + reach + 1).skip((*mark as usize).saturating_sub(reach));
        stats::extent(around.map(|&value| f64::from(value))).map(|(low, high)| high - low)
    };
    stats::median(&marks.iter().filter_map(height).collect::<Vec<_>>()) as f32
}
