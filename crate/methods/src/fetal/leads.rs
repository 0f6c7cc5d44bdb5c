//! The abdominal leads of a recording, and a stretch of them in memory.

use crate::samples::read_span;
use crate::{Error, Result};
use numerics::dsp::{gaps, hum::Hum, iir::Filter};
use numerics::signal::Kernel;
use numerics::{Hertz, Seconds, Signal, Span, stats};
use recording::roles::Name;
use recording::{Channel, Recording, Role};
use std::ops::Range;

const LOWEST_RATE_HZ: f64 = 100.0;
const HIGHEST_RATE_HZ: f64 = 50_000.0;
/// A lead that holds one value for this long has come off or is saturated.
const FLAT_S: f64 = 0.3;
const MAINS_HZ: [f64; 4] = [50.0, 60.0, 100.0, 120.0];
const KERNEL: Kernel = Kernel::AntiAlias { corner: 0.4, reach: 8.0 };

pub fn is_thoracic(channel: &Channel) -> bool {
    Name::new(&channel.name).is_thoracic()
}

pub fn abdominal_leads(recording: &Recording) -> Result<Vec<Channel>> {
    let is_abdominal = |channel: &&Channel| {
        channel.role == Role::Abdominal && (LOWEST_RATE_HZ..=HIGHEST_RATE_HZ).contains(&channel.rate.0)
    };
    let leads: Vec<Channel> = recording.channels.iter().filter(is_abdominal).cloned().collect();
    if leads.is_empty() {
        return Err(Error::Unsuitable(format!(
            "No channel of {} is an abdominal lead sampled at {LOWEST_RATE_HZ} Hz or more; check its channels, their roles and its rate.",
            recording.name
        )));
    }
    Ok(leads)
}

/// Equally long rows at one rate. Where a lead is missing, flat or left out, its row holds a straight line.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub start: Seconds,
    pub rate: Hertz,
    pub rows: Vec<Vec<f64>>,
    /// For each sample of each row.
    pub missing: Vec<Vec<bool>>,
}

impl Stretch {
    pub fn read(leads: &[Channel], span: Span, rate: Hertz, excluded: &[Span]) -> Result<Self> {
        let count = rate.count(span.duration());
        let mut stretch = Self { start: span.start, rate, rows: Vec::new(), missing: Vec::new() };
        for lead in leads {
            let mut signal = read_span(lead, span, excluded)?;
            let flat = lead.rate.count(Seconds(FLAT_S)).max(2);
            for run in signal.samples.chunk_by_mut(|a, b| a == b) {
                if run.len() >= flat || run[0].abs() > 1e15 {
                    run.fill(f64::NAN);
                }
            }
            let first = signal.position_of(span.start);
            let step = lead.rate.0 / rate.0;
            let samples = &mut signal.samples;
            let is_missing = |n: usize| {
                let nearest = (first + n as f64 * step + 0.5) as usize;
                nearest > samples.len() || samples.get(nearest).or(samples.last()).is_none_or(|value| value.is_nan())
            };
            stretch.missing.push((0..count).map(is_missing).collect());
            gaps::bridge(samples);
            if samples.first().is_some_and(|first| first.is_nan()) {
                samples.fill(0.0);
            }
            let mut samples =
                if lead.rate == rate { signal.samples } else { resampled(signal, rate, span.start, count) };
            samples.resize(count, samples.last().copied().unwrap_or(0.0));
            stretch.rows.push(samples);
        }
        Ok(stretch)
    }

    pub fn len(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn time_of(&self, position: f64) -> f64 {
        self.start.0 + position / self.rate.0
    }

    /// The positions of those of `times_s` that lie inside.
    pub fn positions_of(&self, times_s: &[f64]) -> Vec<f64> {
        let positions = times_s.iter().map(|time| (time - self.start.0) * self.rate.0);
        positions.filter(|&position| position >= 0.0 && position <= self.len() as f64 - 1.0).collect()
    }

    /// Filters every row without delay.
    pub fn filtered(mut self, filter: &Filter) -> Self {
        let padding = self.rate.count(Seconds(0.5));
        self.rows.iter_mut().for_each(|row| filter.zero_phase(row, padding));
        self
    }

    /// Notches each lead at those mains frequencies and second harmonics at which it hums.
    pub fn without_hum(mut self) -> Self {
        let rate = self.rate;
        for row in &mut self.rows {
            let mut hum = Hum::of_every_second(row, rate);
            for mains in MAINS_HZ.into_iter().filter(|&mains| mains < 0.45 * rate.0) {
                if hum.has_line(Hertz(mains)) {
                    Filter::notch(Hertz(mains), mains / 2.0, rate).zero_phase(row, 0);
                    hum = Hum::of_every_second(row, rate);
                }
            }
        }
        self
    }

    /// Sets each missing sample to zero.
    pub fn blank(&mut self) {
        for (row, missing) in self.rows.iter_mut().zip(&self.missing) {
            row.iter_mut().zip(missing).filter(|(_, missing)| **missing).for_each(|(value, _)| *value = 0.0);
        }
    }

    /// Where every lead is missing.
    pub fn holes(&self) -> Vec<Span> {
        let lost: Vec<bool> = (0..self.len()).map(|n| self.missing.iter().all(|missing| missing[n])).collect();
        let span_of = |run: Range<usize>| Span::new(self.time_of(run.start as f64), self.time_of(run.end as f64));
        gaps::runs(&lost, |is_lost| is_lost).into_iter().map(span_of).collect()
    }

    /// Drops the leads that miss 5 % more of the stretch than the best one. `None` unless one of them has any signal.
    pub fn without_broken_leads(&self) -> Option<Self> {
        let lost: Vec<usize> = self.missing.iter().map(|lead| lead.iter().filter(|&&lost| lost).count()).collect();
        let most = lost.iter().min()? + self.len() / 20;
        lost.iter().find(|&&count| most < count && count < self.len())?;
        let kept = (0..lost.len()).filter(|&lead| lost[lead] <= most);
        let (rows, missing) = kept.map(|lead| (self.rows[lead].clone(), self.missing[lead].clone())).unzip();
        Some(Self { rows, missing, ..*self })
    }

    /// Keeps the leads that are there for a fifth of the time, each scaled to a robust deviation of 1.
    pub fn standardised(mut self) -> Self {
        self.blank();
        for (mut row, missing) in std::mem::take(&mut self.rows).into_iter().zip(std::mem::take(&mut self.missing)) {
            let sizes: Vec<f64> = (0..row.len()).filter(|&n| !missing[n]).step_by(3).map(|n| row[n].abs()).collect();
            let scale = (1.48 * stats::median(&sizes)).max(0.02 * stats::rms(&sizes));
            if 15 * sizes.len() >= row.len() && scale > 0.0 {
                row.iter_mut().for_each(|value| *value /= scale);
                self.rows.push(row);
                self.missing.push(missing);
            }
        }
        self
    }
}

/// `count` samples at `rate` from `start` on, with the electrode's offset kept out of the filter.
fn resampled(mut signal: Signal, rate: Hertz, start: Seconds, count: usize) -> Vec<f64> {
    let offset = signal.remove_offset();
    signal.resampler(rate, KERNEL)(start, count).into_iter().map(|value| value + offset).collect()
}

/// A whole row at another rate.
pub(super) fn at_rate(row: &[f64], from: Hertz, to: Hertz) -> Vec<f64> {
    let count = (row.len() as f64 * to.0 / from.0) as usize;
    resampled(Signal::new(row.to_vec(), from), to, Seconds(0.0), count)
}

/// Equal parts of `span`, none over one and a half times `usual`, each with the span widened by `margin` around it.
pub(super) fn blocks(span: Span, usual: Seconds, margin: Seconds) -> Vec<(Span, Span)> {
    let count = (span.duration().0 / usual.0).round().max(1.0) as usize;
    let edge =
        |n: usize| if n == count { span.end.0 } else { span.start.0 + span.duration().0 * n as f64 / count as f64 };
    let widened =
        |n: usize| Span::new((edge(n) - margin.0).max(span.start.0), (edge(n + 1) + margin.0).min(span.end.0));
    (0..count).map(|n| (Span::new(edge(n), edge(n + 1)), widened(n))).collect()
}

/// The value between samples by a Catmull-Rom cubic. The end values are held outside.
pub(super) fn between(row: &[f64], position: f64) -> f64 {
    let below = position.floor();
    let [a, b, c, d] = [-1, 0, 1, 2].map(|n| row[(below as isize + n).clamp(0, row.len() as isize - 1) as usize]);
    let t = position - below;
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

/// `count` values from the position `first` on.
pub(super) fn window(row: &[f64], first: f64, count: usize) -> Vec<f64> {
    (0..count).map(|n| between(row, first + n as f64)).collect()
}

/// The position of the largest value, or 0 if there is none.
pub(super) fn highest(values: impl IntoIterator<Item = f64>) -> usize {
    let keep = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    values.into_iter().enumerate().fold((0, f64::NEG_INFINITY), keep).0
}

pub(super) fn median_interval(beats: &[f64]) -> f64 {
    stats::median(&beats.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<f64>>())
}
