//! A stretch of one lead as the network takes it.

use super::Lead;
use super::network::{GRAIN, RATE};
use crate::Result;
use crate::ecg_filter::FilterSettings;
use numerics::dsp::fir::{self, Resampler};
use numerics::{Hertz, Seconds, Span, stats};
use recording::Channel;

const LOW_PASS: Hertz = Hertz(45.0);
const KERNEL_REACH: Seconds = Seconds(0.024);
/// On either side of a mark, within which a QRS complex's height is taken.
const QRS_REACH: Seconds = Seconds(0.08);

pub(super) struct Excerpt {
    start: Seconds,
    /// In units of the usual QRS height, and 0 where the lead is missing or unusable.
    pub trace: Vec<f32>,
    /// The trace without what is faster than a P or T wave.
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
    resampler: Resampler,
}

impl<'a> Excerpts<'a> {
    pub fn of(lead: &'a Lead) -> Result<Self> {
        let (settings, rate) = (FilterSettings { low_pass: Hertz(0.0), ..Default::default() }, lead.channel.rate);
        Ok(Self {
            filtered: settings.plan(&lead.channel)?.apply(&lead.channel),
            unusable: &lead.unusable,
            resampler: Resampler::new(LOW_PASS, (KERNEL_REACH.0 * rate.0).max(4.0), rate),
        })
    }

    /// `times_s` are those of the beats in `span`.
    pub fn read(&self, span: Span, times_s: &[f64]) -> Result<Excerpt> {
        let rate = self.filtered.rate;
        let (first, count) = self.filtered.locate(span);
        let samples: Vec<f32> = self.filtered.read(first, count as usize)?.iter().map(|&value| value as f32).collect();
        let (start, length) = (rate.time_of(first), (count as f64 / rate.0 * RATE.0) as usize);
        let position = |time_s: f64| (time_s - start.0) * RATE.0;
        let mut trace = vec![f32::NAN; length.next_multiple_of(GRAIN)];
        self.resampler.read(&samples, 0.0, rate.0 / RATE.0, &mut trace[..length]);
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
        Ok(Excerpt { start, trace, smooth, known, marks })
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
