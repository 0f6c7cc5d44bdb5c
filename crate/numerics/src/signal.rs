//! Evenly spaced samples in memory, with their place in time.

use crate::dsp::{fir::Resampler, gaps};
use crate::{Hertz, Seconds, Span};
use std::ops::Range;

/// A missing sample is NaN.
#[derive(Clone, Debug)]
pub struct Signal {
    pub samples: Vec<f64>,
    pub rate: Hertz,
    /// The time of the first sample.
    pub start: Seconds,
}

/// The Hann-windowed sinc through which a signal is resampled. It extends `reach` to either side.
#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    /// Only prevents aliasing. `corner` is a share of the lower of the two rates, and `reach` counts its samples.
    AntiAlias { corner: f64, reach: f64 },
    /// Leaves the same band whatever the rate was.
    LowPass { corner: Hertz, reach: Seconds },
}

impl Signal {
    /// A signal that starts at time 0.
    pub fn new(samples: Vec<f64>, rate: Hertz) -> Self {
        Self { samples, rate, start: Seconds(0.0) }
    }

    /// In samples, with a fraction.
    pub fn position_of(&self, time: Seconds) -> f64 {
        (time - self.start).0 * self.rate.0
    }

    pub fn span_of(&self, range: Range<usize>) -> Span {
        let [start_s, end_s] = [range.start, range.end].map(|index| self.start.0 + index as f64 / self.rate.0);
        Span::new(start_s, end_s)
    }

    /// Makes a gap of `span`.
    pub fn blank(&mut self, span: Span) {
        let index_at = |time: Seconds| self.rate.index_at(time - self.start).0.min(self.samples.len() as u64) as usize;
        let [start, end] = [span.start, span.end].map(index_at);
        self.samples[start..end.max(start)].fill(f64::NAN);
    }

    /// The stretches between gaps, each with its span.
    pub fn stretches(&self) -> impl Iterator<Item = (Span, &[f64])> {
        gaps::stretches(&self.samples).into_iter().map(|range| (self.span_of(range.clone()), &self.samples[range]))
    }

    /// Subtracts the first sample that is not missing from all, and returns it.
    pub fn remove_offset(&mut self) -> f64 {
        let offset = self.samples.iter().copied().find(|value| value.is_finite()).unwrap_or(0.0);
        self.samples.iter_mut().for_each(|value| *value -= offset);
        offset
    }

    pub fn scale(&mut self, factor: f64) {
        self.samples.iter_mut().for_each(|value| *value *= factor);
    }

    /// The whole signal at another rate.
    pub fn resampled(&self, rate: Hertz, kernel: Kernel) -> Self {
        let count = (self.samples.len() as f64 * rate.0 / self.rate.0) as usize;
        Self { samples: self.resampler(rate, kernel)(self.start, count), rate, start: self.start }
    }

    /// A function that gives any number of samples at `rate`, from any time on.
    ///
    /// A gap widens by the length of the kernel. Outside the signal its end values are held. The filter works
    /// in single precision, so remove a large offset first.
    pub fn resampler(&self, rate: Hertz, kernel: Kernel) -> impl Fn(Seconds, usize) -> Vec<f64> {
        let step = self.rate.0 / rate.0;
        let resampler = match kernel {
            Kernel::AntiAlias { corner, reach } => {
                Resampler::new(Hertz(corner * self.rate.0.min(rate.0)), reach * step.max(1.0), self.rate)
            }
            Kernel::LowPass { corner, reach } => Resampler::new(corner, (reach.0 * self.rate.0).max(4.0), self.rate),
        };
        let narrow: Vec<f32> = self.samples.iter().map(|&value| value as f32).collect();
        move |start, count| {
            let mut output = vec![0.0; count];
            resampler.read(&narrow, self.position_of(start), step, &mut output);
            let widened = |value: f32| if value.is_finite() { f64::from(value) } else { f64::NAN };
            output.into_iter().map(widened).collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn a_blanked_span_parts_the_stretches() {
        let mut signal = Signal { samples: vec![1.0; 40], rate: Hertz(4.0), start: Seconds(100.0) };
        for cut in [Span::new(0.0, 101.0), Span::new(103.0, 104.5), Span::new(109.0, f64::INFINITY)] {
            signal.blank(cut);
        }
        let stretches: Vec<_> = signal.stretches().map(|(span, samples)| (span, samples.len())).collect();
        assert_eq!(stretches, [(Span::new(101.0, 103.0), 8), (Span::new(104.5, 109.0), 18)]);
    }

    #[test]
    fn a_sine_on_a_large_offset_is_resampled_in_place() {
        let wave = |time_s: f64| (TAU * 5.0 * time_s).sin();
        let kernels = [
            Kernel::AntiAlias { corner: 0.45, reach: 6.0 },
            Kernel::LowPass { corner: Hertz(45.0), reach: Seconds(0.05) },
        ];
        for (rate_hz, kernel) in [128.0, 977.0].into_iter().flat_map(|rate| kernels.map(|kernel| (rate, kernel))) {
            let samples = (0..2 * rate_hz as usize).map(|index| 1e7 + wave(7.0 + index as f64 / rate_hz)).collect();
            let mut signal = Signal { samples, rate: Hertz(rate_hz), start: Seconds(7.0) };
            assert_eq!(signal.remove_offset(), 1e7);
            assert_eq!(signal.resampled(Hertz(250.0), kernel).samples.len(), 500);
            let part = signal.resampler(Hertz(250.0), kernel)(Seconds(7.503), 200);
            assert!((0..200).all(|index| (part[index] - wave(7.503 + index as f64 / 250.0)).abs() < 0.01));
        }
    }
}
