//! The dominant frequency of fibrillatory waves, and its course.
//!
//! Welch's method on the continuous atrial signal. Each segment's spectrum is scaled to a power of 1 in the band, so a
//! burst of noise or an uncancelled beat counts no more than any other four seconds.
//!
//! T waves that vary from beat to beat leave a residue whose spectrum falls with frequency and has peaks of its own. It
//! is measured from 2 to 3 Hz, below any fibrillation, and continued as 1/f². An atrial peak stands ten times above that.

use crate::lead_set::LeadSet;
use numerics::dsp::gaps;
use numerics::dsp::spectrum::{self, Density, Window};
use numerics::{Hertz, Seconds, Span, dsp::fir, stats};
use std::ops::Range;

pub const SEGMENT: Seconds = Seconds(4.0);
/// Four times the segment, at the rate below.
const TRANSFORM: usize = 4096;
pub const RATE: Hertz = Hertz(256.0);
const STEP_HZ: f64 = RATE.0 / TRANSFORM as f64;
/// A peak is the power within this distance of its top.
const PEAK_HZ: f64 = 0.5;
const RESIDUE_HZ: Range<f64> = 2.0..3.0;
const LEAST_CLEARANCE: f64 = 10.0;
/// A peak with a smaller share of the band's power may be one of many in noise.
const LEAST_CONCENTRATION: f64 = 0.25;
const MOST_COLUMNS: f64 = 300.0;
/// A point of the trend rests on about this much signal, or on one column if that is longer.
const TREND_S: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub frequency: Hertz,
    /// The peak's share of the band's power, from 0 to 1.
    pub concentration: f64,
    /// The share of that power per hertz at its top.
    pub height: f64,
    /// Whether it stands clear of what the T waves leave.
    pub is_clear: bool,
}

impl Peak {
    pub fn is_weak(&self) -> bool {
        self.concentration < LEAST_CONCENTRATION
    }

    /// The better of two leads' peaks is the one clear of the T waves, and then the sharper.
    pub fn compare(&self, other: &Self) -> std::cmp::Ordering {
        self.is_clear.cmp(&other.is_clear).then(self.height.total_cmp(&other.height))
    }
}

/// Shares of the band's power per hertz.
#[derive(Clone, Default)]
pub struct Spectrum {
    /// Empty if there was no segment.
    pub density: Vec<f64>,
    /// The mean over [`RESIDUE_HZ`].
    residue: f64,
}

impl Spectrum {
    fn add(&mut self, density: &[f64], residue: f64, weight: f64) {
        self.density.resize(self.density.len().max(density.len()), 0.0);
        self.density.iter_mut().zip(density).for_each(|(sum, value)| *sum += weight * value);
        self.residue += weight * residue;
    }

    fn mean_of(columns: &[Self]) -> Self {
        let power = columns.iter().flat_map(|column| &column.density).sum::<f64>() * STEP_HZ;
        let mut mean = Self::default();
        columns.iter().for_each(|column| mean.add(&column.density, column.residue, 1.0 / power));
        mean
    }
}

fn bins(band_hz: Range<f64>) -> Range<usize> {
    (band_hz.start / STEP_HZ).round() as usize..(band_hz.end / STEP_HZ).round() as usize + 1
}

/// Sums of scaled spectra for each lead and each column of time.
pub struct Spectra {
    span: Span,
    column_s: f64,
    bins: Range<usize>,
    sums: Vec<Vec<Spectrum>>,
}

impl Spectra {
    pub fn new(leads: usize, span: Span, band_hz: Range<f64>) -> Self {
        let columns = (span.duration().0 / (SEGMENT.0 / 2.0)).clamp(1.0, MOST_COLUMNS) as usize;
        let sums = vec![vec![Spectrum::default(); columns]; leads];
        Self { span, column_s: span.duration().0 / columns as f64, bins: bins(band_hz), sums }
    }

    /// Takes in the part of an atrial signal, sampled at [`RATE`], that lies in `span`. No segment holds a gap.
    pub fn add(&mut self, atrial: &LeadSet, span: Span) {
        let (range, length) = (atrial.range(span), RATE.count(SEGMENT));
        let weights = Window::Hann.weights(length);
        for (row, columns) in atrial.rows.iter().zip(&mut self.sums) {
            let inside = &row[range.clone()];
            for stretch in gaps::stretches(inside).into_iter().filter(|stretch| stretch.len() >= length) {
                let start = range.start + stretch.start;
                let stretch = &inside[stretch];
                for segment in spectrum::segments(stretch.len(), length, 0.5) {
                    let centre_s = atrial.time_s(start + segment.start + length / 2);
                    let column = (((centre_s - self.span.start.0) / self.column_s) as usize).min(columns.len() - 1);
                    let density = Density::periodogram(&stretch[segment], &weights, TRANSFORM, RATE);
                    let band = &density.values[self.bins.clone()];
                    let power = band.iter().sum::<f64>();
                    if power > 0.0 {
                        columns[column].add(band, stats::mean(&density.values[bins(RESIDUE_HZ)]), 1.0 / power);
                    }
                }
            }
        }
    }

    pub fn leads(&self) -> usize {
        self.sums.len()
    }

    pub fn frequencies_hz(&self) -> Vec<f64> {
        self.bins.clone().map(|bin| bin as f64 * STEP_HZ).collect()
    }

    pub fn times_s(&self) -> Vec<f64> {
        (0..self.sums.first().map_or(0, Vec::len))
            .map(|n| self.span.start.0 + (n as f64 + 0.5) * self.column_s)
            .collect()
    }

    pub fn overall(&self, lead: usize) -> Spectrum {
        Spectrum::mean_of(&self.sums[lead])
    }

    /// As [`Self::overall`], around each of [`Self::times_s`].
    pub fn over_time(&self, lead: usize) -> Vec<Spectrum> {
        let columns = &self.sums[lead];
        let reach = ((TREND_S - SEGMENT.0) / 2.0 / self.column_s).round() as usize;
        let around =
            |at: usize| Spectrum::mean_of(&columns[at.saturating_sub(reach)..(at + reach + 1).min(columns.len())]);
        (0..columns.len()).map(around).collect()
    }

    /// The highest local maximum. A slope that falls from the band's edge is left by T waves, and is no peak.
    pub fn peak(&self, Spectrum { density, residue }: &Spectrum) -> Option<Peak> {
        let is_top = |&bin: &usize| density[bin - 1] < density[bin] && density[bin] >= density[bin + 1];
        let top =
            (1..density.len().saturating_sub(1)).filter(is_top).max_by(|&a, &b| density[a].total_cmp(&density[b]))?;
        let offset = fir::summit(&[top - 1, top, top + 1].map(|bin| density[bin] as f32)).0;
        let reach = (PEAK_HZ / STEP_HZ) as usize;
        let near = &density[top.saturating_sub(reach)..(top + reach + 1).min(density.len())];
        let frequency = Hertz(((self.bins.start + top - 1) as f64 + f64::from(offset)) * STEP_HZ);
        let residue_here = residue * (RESIDUE_HZ.start.midpoint(RESIDUE_HZ.end) / frequency.0).powi(2);
        Some(Peak {
            frequency,
            is_clear: density[top] >= LEAST_CLEARANCE * residue_here,
            height: density[top],
            concentration: near.iter().sum::<f64>() * STEP_HZ,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_trend_follows_a_step_and_a_burst_of_noise_does_not_move_the_peak() {
        let sample = |index: u32| {
            let time_s = f64::from(index) / RATE.0;
            let tone = |frequency: f64| (std::f64::consts::TAU * frequency * time_s).sin();
            match time_s {
                10.0..12.0 => 100.0 * tone(4.0),
                20.0..21.0 => f64::NAN,
                ..40.0 => tone(6.53),
                _ => tone(5.0),
            }
        };
        let rows = vec![(0..60 * 256).map(sample).collect()];
        let atrial = LeadSet { names: vec!["V1".into()], is_calibrated: true, rate: RATE, start_s: 0.0, rows };
        let mut spectra = Spectra::new(1, Span::new(0.0, 60.0), 3.0..12.0);
        spectra.add(&atrial, Span::new(0.0, 60.0));
        let frequency = |spectrum: &Spectrum| spectra.peak(spectrum).unwrap().frequency.0;
        let trend = spectra.over_time(0);
        let measured_hz = [frequency(&spectra.overall(0)), frequency(&trend[15]), frequency(&trend[25])];
        assert!(
            measured_hz.iter().zip([6.53, 6.53, 5.0]).all(|(measured_hz, truth)| (measured_hz - truth).abs() < 0.01),
            "{measured_hz:?}"
        );
    }
}
