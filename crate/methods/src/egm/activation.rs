//! When each wave passes under a bipole (Rivolta, section 3.4.3, after Faes et al. 2002).
//!
//! Peaks of the envelope pass an adaptive threshold, and each wave is timed at its barycentre and aligned with those
//! like it. Added here: a second look into long intervals, the merging of split waves, and timing by the
//! troughs or crests of smooth signals such as ventricular fibrillation.

use super::prepare::{self, Source};
use super::similarity::wave;
use crate::Result;
use crate::samples::read_span;
use numerics::linalg::symmetric::dot;
use numerics::{Hertz, Seconds, Span, stats};
use recording::Channel;

/// Blocks lie on a grid from the start of the recording, so marks do not depend on the span asked for.
const BLOCK_S: f64 = 30.0;
const MARGIN_S: f64 = 3.0;
const LEAST_STRETCH: Seconds = Seconds(0.5);
const ALIKE: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub source: Source,
    /// As a share of the recent peaks.
    pub threshold: f64,
    pub blanking: Seconds,
}

impl Default for Settings {
    fn default() -> Self {
        Self { source: Source::Auto, threshold: 0.4, blanking: Seconds(0.05) }
    }
}

/// The activation times in a span of a channel, and the gaps and flat stretches in which none can be known.
pub fn in_channel(channel: &Channel, span: Span, settings: &Settings) -> Result<(Vec<f64>, Vec<Span>)> {
    prepare::require_rate(channel.rate)?;
    let rate = channel.rate;
    let end_s = span.end.0.min(channel.duration().0);
    let mut times = Vec::<f64>::new();
    let mut known = Vec::new();
    for block in (span.start.0 / BLOCK_S) as u64..(end_s / BLOCK_S).ceil() as u64 {
        let block = Span::new(block as f64 * BLOCK_S, (block + 1) as f64 * BLOCK_S);
        let signal = read_span(channel, Span::new((block.start.0 - MARGIN_S).max(0.0), block.end.0 + MARGIN_S), &[])?;
        for (stretch, samples) in signal.stretches().filter(|(_, samples)| samples.len() >= rate.count(LEAST_STRETCH)) {
            let Ok(activations_s) = detect(samples, rate, settings) else { continue };
            known.extend(stretch.intersection(block));
            // Two blocks may time a wave on their border a little differently.
            let reach = Span::new(block.start.0 - 0.01, block.end.0 + 0.01);
            let activations_s = activations_s.into_iter().map(|time| stretch.start.0 + time);
            for time in activations_s.filter(|&time| reach.contains(Seconds(time))) {
                if times.last().is_none_or(|last| time - last > 0.02) {
                    times.push(time);
                }
            }
        }
    }
    times.retain(|&time| span.contains(Seconds(time)));
    Ok((times, span.without(&Span::merged(known))))
}

/// Seconds from the first sample of a signal without gaps.
pub fn detect(signal: &[f64], rate: Hertz, settings: &Settings) -> Result<Vec<f64>> {
    let signal = prepare::centred(signal)?;
    let is_smooth = settings.source.settled(&signal, rate) == Source::Signal;
    let mut strength = if is_smooth { swings(&signal, rate) } else { prepare::envelope(&signal, rate) };
    let floor = stats::quantile(&strength, 0.2);
    strength.iter_mut().for_each(|value| *value -= floor);
    let peaks = Peaks::of(&strength, rate.count(settings.blanking).max(1));
    let mut chosen = peaks.above_threshold(rate, settings.threshold);
    peaks.mend(&mut chosen, rate, settings.threshold);
    if !is_smooth {
        let filtered = prepare::band_passed(&signal, rate, 20.0, 250.0);
        chosen.iter_mut().for_each(|at| *at = barycentre(&filtered, *at, rate.count(Seconds(0.04))));
        align(&filtered, rate, &mut chosen);
        chosen.sort_unstable();
        chosen.dedup_by(|later, earlier| *later - *earlier < rate.count(settings.blanking) / 2);
    }
    Ok(chosen.into_iter().map(|at| at as f64 / rate.0).collect())
}

/// The depth of the troughs from 2 to 15 Hz, or the height of the crests where those are clearly the sharper.
fn swings(signal: &[f64], rate: Hertz) -> Vec<f64> {
    let smooth = prepare::low_passed(prepare::band_passed(signal, rate, 2.0, 250.0), rate, 15.0);
    let skewness =
        smooth.iter().map(|value| value.powi(3)).sum::<f64>() / smooth.len() as f64 / stats::rms(&smooth).powi(3);
    let sign = if skewness > 0.3 { 1.0 } else { -1.0 };
    smooth.into_iter().map(|value| (sign * value).max(0.0)).collect()
}

struct Peaks<'a> {
    strength: &'a [f64],
    /// Each is the highest within the blanking time.
    positions: Vec<usize>,
}

impl<'a> Peaks<'a> {
    fn of(strength: &'a [f64], blanking: usize) -> Self {
        let is_peak = |&n: &usize| {
            strength[n] > strength[n - 1].max(0.0)
                && strength[n] >= strength[n + 1]
                && strength[n.saturating_sub(blanking)..(n + blanking).min(strength.len())]
                    .iter()
                    .all(|&x| x <= strength[n])
        };
        Self { strength, positions: (1..strength.len() - 1).filter(is_peak).collect() }
    }

    /// The threshold follows the last ten peaks, and loses a tenth in every 200 ms of silence.
    fn above_threshold(&self, rate: Hertz, share: f64) -> Vec<usize> {
        let tallest = |part: &[f64]| part.iter().copied().fold(0.0, f64::max);
        let usual = stats::median(&self.strength.chunks(rate.count(Seconds(1.5))).map(tallest).collect::<Vec<_>>());
        let mut chosen = Vec::new();
        let mut heights = vec![0.7 * usual];
        for &at in &self.positions {
            let weighted = heights.iter().rev().zip((1..=10).rev().map(f64::from));
            let (sum, total) = weighted.fold((0.0, 0.0), |(sum, total), (height, w)| (sum + w * height, total + w));
            let silence_s = (at - chosen.last().unwrap_or(&0)) as f64 / rate.0;
            if self.strength[at] > share * (sum / total * 0.9f64.powf(silence_s / 0.2)).max(0.25 * usual) {
                chosen.push(at);
                // One artefact must not hide the waves after it.
                heights.push(self.strength[at].min(2.0 * usual));
            }
        }
        chosen
    }

    /// Keeps the larger part of a split wave, then takes weaker peaks where an interval is long enough to hide one.
    fn mend(&self, chosen: &mut Vec<usize>, rate: Hertz, share: f64) {
        if chosen.len() < 4 {
            return;
        }
        let cycle = stats::median(&chosen.windows(2).map(|pair| (pair[1] - pair[0]) as f64).collect::<Vec<_>>());
        let height = stats::median(&chosen.iter().map(|&at| self.strength[at]).collect::<Vec<_>>());
        let nearest = (0.5 * cycle).min(0.1 * rate.0);
        chosen.dedup_by(|later, earlier| {
            let is_split = ((*later - *earlier) as f64) < nearest;
            if is_split && self.strength[*later] > self.strength[*earlier] {
                *earlier = *later;
            }
            is_split
        });
        let mut index = 1;
        while index < chosen.len() {
            let from = chosen[index - 1] as f64;
            let to = chosen[index] as f64;
            let fits = |&&at: &&usize| {
                (from + 0.55 * cycle..to - 0.55 * cycle).contains(&(at as f64))
                    && self.strength[at] > 0.4 * share * height
            };
            let tallest =
                || self.positions.iter().filter(fits).max_by(|&&a, &&b| self.strength[a].total_cmp(&self.strength[b]));
            match (to - from > 1.5 * cycle).then(tallest).flatten() {
                Some(&missed) => chosen.insert(index, missed),
                None => index += 1,
            }
        }
    }
}

/// The sample that halves the area of the rectified signal within `reach` of `at`.
pub(super) fn barycentre(signal: &[f64], at: usize, reach: usize) -> usize {
    let start = at.saturating_sub(reach);
    let part = &signal[start..(at + reach + 1).min(signal.len())];
    let mut left = part.iter().map(|value| value.abs()).sum::<f64>() / 2.0;
    let halves = |value: &f64| {
        left -= value.abs();
        left <= 0.0
    };
    part.iter().position(halves).map_or(at, |offset| start + offset)
}

/// Moves the waves that resemble the commonest shape by up to 4 ms, to where they match their mean best.
fn align(signal: &[f64], rate: Hertz, marks: &mut [usize]) {
    let reach = rate.count(Seconds(0.004));
    let around =
        |&at: &usize| (at.saturating_sub(reach)..=at + reach).filter_map(|at| Some((at, wave(signal, rate, at)?)));
    let shifted: Vec<Vec<(usize, Vec<f64>)>> = marks.iter().map(|at| around(at).collect()).collect();
    let some: Vec<Vec<f64>> = marks.iter().filter_map(|&at| wave(signal, rate, at)).take(40).collect();
    let partners = |one: &&Vec<f64>| some.iter().filter(|other| dot(one, other) > ALIKE).count();
    let Some(mut template) = some.iter().max_by_key(partners).cloned() else { return };
    for _ in 0..10 {
        let mut sum = vec![0.0; template.len()];
        let mut has_moved = false;
        for (mark, choices) in marks.iter_mut().zip(&shifted) {
            let scored = choices.iter().map(|(at, wave)| (dot(wave, &template), *at, wave));
            if let Some((_, at, wave)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > ALIKE) {
                has_moved |= std::mem::replace(mark, at) != at;
                sum.iter_mut().zip(wave).for_each(|(sum, value)| *sum += value);
            }
        }
        if !has_moved {
            break;
        }
        let norm = dot(&sum, &sum).sqrt();
        template = sum.into_iter().map(|value| value / norm).collect();
    }
}

/// Each interval in ms with the time at which it ends, less those that touch one of the `unknown` spans.
pub fn cycles(times_s: &[f64], unknown: &[Span]) -> Vec<(f64, f64)> {
    let is_whole = |pair: &&[f64]| !unknown.iter().any(|span| span.start.0 < pair[1] && span.end.0 > pair[0]);
    times_s.windows(2).filter(is_whole).map(|pair| (pair[1], 1000.0 * (pair[1] - pair[0]))).collect()
}
