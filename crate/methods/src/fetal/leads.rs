//! The abdominal leads of a recording, and a stretch of them in memory.

use crate::{Error, Result};
use numerics::{
    Hertz, SampleIndex, Seconds, Span,
    dsp::{fir::Resampler, iir::Filter},
    stats,
};
use recording::roles::Name;
use recording::{Channel, Recording, Role};

const LOWEST_RATE_HZ: f64 = 100.0;
const HIGHEST_RATE_HZ: f64 = 50_000.0;
/// A lead that holds one value for this long has come off or is saturated.
const FLAT_S: f64 = 0.3;
const MAINS_HZ: [f64; 4] = [50.0, 60.0, 100.0, 120.0];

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
            let (first, length) = lead.locate(span);
            let mut samples = lead.read(first, length as usize)?;
            for cut in excluded.iter().filter_map(|cut| cut.intersection(span)) {
                let (SampleIndex(from), length) = lead.locate(cut);
                samples.iter_mut().skip((from - first.0) as usize).take(length as usize).for_each(|v| *v = f64::NAN);
            }
            let flat = lead.rate.count(Seconds(FLAT_S)).max(2);
            for run in samples.chunk_by_mut(|a, b| a == b) {
                if run.len() >= flat || run[0].abs() > 1e15 {
                    run.fill(f64::NAN);
                }
            }
            let (offset, step) = (span.start.0 * lead.rate.0 - first.0 as f64, lead.rate.0 / rate.0);
            let is_missing = |n: usize| {
                let nearest = (offset + n as f64 * step + 0.5) as usize;
                nearest > samples.len() || samples.get(nearest).or(samples.last()).is_none_or(|value| value.is_nan())
            };
            stretch.missing.push((0..count).map(is_missing).collect());
            numerics::dsp::gaps::bridge(&mut samples);
            if samples.first().is_some_and(|first| first.is_nan()) {
                samples.fill(0.0);
            }
            if lead.rate != rate {
                samples = resampled(&samples, lead.rate, rate, offset, count);
            }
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
            let mut powers = tone_powers(row, rate);
            for (index, mains) in MAINS_HZ.into_iter().enumerate().filter(|&(_, mains)| mains < 0.45 * rate.0) {
                let [below, own, above] = powers[index];
                if own > 2.0 * (below + above) {
                    Filter::notch(Hertz(mains), mains / 2.0, rate).zero_phase(row, 0);
                    powers = tone_powers(row, rate);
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
        let mut end = 0;
        let runs = lost.chunk_by(|a, b| a == b).filter_map(|run| {
            end += run.len();
            run[0].then(|| Span::new(self.time_of((end - run.len()) as f64), self.time_of(end as f64)))
        });
        runs.collect()
    }

    /// Without the leads that miss over a twentieth more than the fullest, unless those are absent altogether.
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

/// The median power over the seconds of `row`: 3 Hz below each mains frequency, at it, and 3 Hz above.
fn tone_powers(row: &[f64], rate: Hertz) -> [[f64; 3]; 4] {
    let angle = |tone: usize| std::f64::consts::TAU * (MAINS_HZ[tone / 3] + [-3.0, 0.0, 3.0][tone % 3]) / rate.0;
    let twice_cosines: [f64; 12] = std::array::from_fn(|tone| 2.0 * angle(tone).cos());
    // Goertzel's recursion waits on itself, so twelve take little longer than one.
    let goertzel = |second: &[f64]| -> [f64; 12] {
        let (mut near, mut far) = ([0.0; 12], [0.0; 12]);
        for value in second {
            for tone in 0..12 {
                (near[tone], far[tone]) = (value - far[tone] + twice_cosines[tone] * near[tone], near[tone]);
            }
        }
        std::array::from_fn(|tone| {
            near[tone].powi(2) + far[tone].powi(2) - twice_cosines[tone] * near[tone] * far[tone]
        })
    };
    let seconds: Vec<[f64; 12]> = row.chunks_exact(rate.count(Seconds(1.0))).map(goertzel).collect();
    let median = |tone: usize| stats::median(&seconds.iter().map(|powers| powers[tone]).collect::<Vec<f64>>());
    std::array::from_fn(|mains| std::array::from_fn(|side| median(3 * mains + side)))
}

/// `count` samples at the rate `to`, the first of them `offset` old samples in.
pub(super) fn resampled(samples: &[f64], from: Hertz, to: Hertz, offset: f64, count: usize) -> Vec<f64> {
    // An electrode's offset would use up the digits of an f32.
    let centre = samples.first().copied().unwrap_or(0.0);
    let narrow: Vec<f32> = samples.iter().map(|value| (value - centre) as f32).collect();
    let (step, mut output) = (from.0 / to.0, vec![0.0; count]);
    Resampler::new(Hertz(0.4 * from.0.min(to.0)), 8.0 * step.max(1.0), from).read(&narrow, offset, step, &mut output);
    output.into_iter().map(|value| f64::from(value) + centre).collect()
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
