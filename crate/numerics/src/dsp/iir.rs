//! Recursive filters as cascades of second-order sections.
//!
//! Designs are bilinear transforms with pre-warped frequencies. A frequency is held just under half the sampling
//! rate, so every design is stable at every rate.

use crate::Hertz;
use std::f64::consts::PI;

fn warped(frequency: Hertz, rate: Hertz) -> f64 {
    (PI * (frequency.0 / rate.0).clamp(1e-7, 0.495)).tan()
}

/// From the imaginary axis.
fn pole_angle(index: usize, order: usize) -> f64 {
    PI * (2 * index + 1) as f64 / (2 * order) as f64
}

/// One section: y[n] = b0·x[n] + b1·x[n−1] + b2·x[n−2] − a1·y[n−1] − a2·y[n−2].
#[derive(Clone, Copy, Debug)]
pub struct Biquad {
    pub b: [f64; 3],
    pub a: [f64; 2],
}

impl Biquad {
    /// From the analogue (high·s² + low) / (s² + damping·s + 1), with s in units of the corner frequency.
    fn from_analogue(high: f64, low: f64, damping: f64, corner: Hertz, rate: Hertz) -> Self {
        let k = warped(corner, rate);
        let scale = 1.0 / (1.0 + damping * k + k * k);
        let outer = (high + low * k * k) * scale;
        Self {
            b: [outer, 2.0 * (low * k * k - high) * scale, outer],
            a: [2.0 * (k * k - 1.0) * scale, (1.0 - damping * k + k * k) * scale],
        }
    }

    /// Filters as if the first value had been held for ever, so that an offset causes no transient.
    fn run<'a>(&self, values: impl Iterator<Item = &'a mut f64>) {
        let mut values = values.peekable();
        let Some(&&mut first) = values.peek() else { return };
        let ([b0, b1, b2], [a1, a2]) = (self.b, self.a);
        let settled = first * (b0 + b1 + b2) / (1.0 + a1 + a2);
        let mut near = settled - b0 * first;
        let mut far = b2 * first - a2 * settled;
        for value in values {
            let output = b0 * *value + near;
            near = b1 * *value + far - a1 * output;
            far = b2 * *value - a2 * output;
            *value = output;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub sections: Vec<Biquad>,
}

impl Filter {
    /// Butterworth low-pass.
    pub fn low_pass(order: usize, corner: Hertz, rate: Hertz) -> Self {
        Self::butterworth(order, 0.0, 1.0, corner, rate)
    }

    /// Butterworth high-pass.
    pub fn high_pass(order: usize, corner: Hertz, rate: Hertz) -> Self {
        Self::butterworth(order, 1.0, 0.0, corner, rate)
    }

    /// A notch whose width at −3 dB is about `centre` / `quality`.
    pub fn notch(centre: Hertz, quality: f64, rate: Hertz) -> Self {
        Self { sections: vec![Biquad::from_analogue(1.0, 1.0, 1.0 / quality, centre, rate)] }
    }

    fn butterworth(order: usize, high: f64, low: f64, corner: Hertz, rate: Hertz) -> Self {
        let damping = |index: usize| 2.0 * pole_angle(index, order).sin();
        let pairs = (0..order / 2).map(|index| Biquad::from_analogue(high, low, damping(index), corner, rate));
        let k = warped(corner, rate);
        let b = [low * k + high, low * k - high, 0.0].map(|tap| tap / (1.0 + k));
        Self {
            sections: pairs.chain((order % 2 == 1).then_some(Biquad { b, a: [(k - 1.0) / (k + 1.0), 0.0] })).collect(),
        }
    }

    /// A Chebyshev type II high-pass and low-pass of an even `order`, each `stop_db` deep in one pass. The `edges` are
    /// where [`Self::zero_phase`] loses 3 dB, not where the stop bands begin.
    pub fn inverse_chebyshev_band(order: usize, stop_db: f64, edges: [Hertz; 2], rate: Hertz) -> Self {
        let depth = (10f64.powf(stop_db / 10.0) - 1.0).sqrt();
        let spread = depth.asinh() / order as f64;
        let stop_edge = ((depth / (2f64.sqrt() - 1.0).sqrt()).acosh() / order as f64).cosh();
        let pair = |index: usize| {
            let (sine, cosine) = pole_angle(index, order).sin_cos();
            let size = (spread.sinh() * sine).hypot(spread.cosh() * cosine);
            let damping = 2.0 * spread.sinh() * sine / size;
            let zero = (cosine / size).powi(2);
            let moved = |edge: Hertz, factor: f64| Hertz((warped(edge, rate) * factor).atan() * rate.0 / PI);
            [
                Biquad::from_analogue(1.0, zero, damping, moved(edges[0], size / stop_edge), rate),
                Biquad::from_analogue(zero, 1.0, damping, moved(edges[1], stop_edge / size), rate),
            ]
        };
        Self { sections: (0..order / 2).flat_map(pair).collect() }
    }

    pub fn then(mut self, next: Self) -> Self {
        self.sections.extend(next.sections);
        self
    }

    /// Filters in place, forwards only. `signal` must hold no NaN.
    pub fn causal(&self, signal: &mut [f64]) {
        self.sections.iter().for_each(|section| section.run(signal.iter_mut()));
    }

    /// Filters in place, forwards then backwards: no delay, and the gain squared.
    ///
    /// Each stretch between NaNs is filtered alone, extended by up to `padding` point-reflected samples at each end.
    pub fn zero_phase(&self, signal: &mut [f64], padding: usize) {
        let mut extended = Vec::new();
        for stretch in signal.split_mut(|value| value.is_nan()).filter(|stretch| !stretch.is_empty()) {
            let last = stretch.len() - 1;
            let padding = padding.min(last);
            extended.clear();
            extended.extend((1..=padding).rev().map(|offset| 2.0 * stretch[0] - stretch[offset]));
            extended.extend_from_slice(stretch);
            extended.extend((1..=padding).map(|offset| 2.0 * stretch[last] - stretch[last - offset]));
            self.forwards_and_backwards(&mut extended);
            stretch.copy_from_slice(&extended[padding..=padding + last]);
        }
    }

    /// As [`Self::zero_phase`], but each stretch is mirrored at its ends. Use it where an end may lie on a spike, of
    /// which a point reflection would make a step.
    pub fn zero_phase_mirrored(&self, signal: &mut [f64], padding: usize) {
        for range in super::gaps::stretches(signal) {
            let stretch = &mut signal[range];
            let length = stretch.len();
            let padding = padding.min(length);
            let head = &stretch[..padding];
            let tail = &stretch[length - padding..];
            let mut extended = Vec::with_capacity(length + 2 * padding + 1);
            // The filter starts as if its first value had been held for ever.
            extended.push(crate::stats::mean(head));
            extended.extend(head.iter().rev().chain(&*stretch).chain(tail.iter().rev()));
            self.forwards_and_backwards(&mut extended);
            stretch.copy_from_slice(&extended[padding + 1..][..length]);
        }
    }

    fn forwards_and_backwards(&self, signal: &mut [f64]) {
        self.causal(signal);
        self.sections.iter().for_each(|section| section.run(signal.iter_mut().rev()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: Hertz = Hertz(500.0);

    fn sine(frequency: f64) -> Vec<f64> {
        (0..10_000).map(|n| (2.0 * PI * frequency * f64::from(n) / RATE.0).sin()).collect()
    }

    #[test]
    fn zero_phase_low_pass_has_the_butterworth_power_gain_and_no_delay() {
        for frequency in [5.0, 40.0, 80.0] {
            let ratio = (PI * frequency / RATE.0).tan() / (PI * 40.0 / RATE.0).tan();
            let (input, mut output) = (sine(frequency), sine(frequency));
            Filter::low_pass(4, Hertz(40.0), RATE).zero_phase(&mut output, 100);
            assert!((4000..6000).all(|n| (output[n] - input[n] / (1.0 + ratio.powi(8))).abs() < 1e-9));
        }
    }

    fn two_pass_gain(filter: &Filter, frequency: f64) -> f64 {
        let mut output = sine(frequency).repeat(3);
        filter.zero_phase(&mut output, 0);
        crate::stats::rms(&output[10_000..20_000]) * 2f64.sqrt()
    }

    #[test]
    fn an_odd_order_has_its_own_slope() {
        let ratio = (PI * 80.0 / RATE.0).tan() / (PI * 40.0 / RATE.0).tan();
        assert!(
            (two_pass_gain(&Filter::low_pass(3, Hertz(40.0), RATE), 80.0) - 1.0 / (1.0 + ratio.powi(6))).abs() < 1e-9
        );
        assert!(
            (two_pass_gain(&Filter::high_pass(3, Hertz(80.0), RATE), 40.0) - 1.0 / (1.0 + ratio.powi(6))).abs() < 1e-9
        );
    }

    #[test]
    fn the_inverse_chebyshev_band_loses_three_decibels_at_its_edges() {
        let filter = Filter::inverse_chebyshev_band(4, 40.0, [Hertz(0.5), Hertz(30.0)], RATE);
        let decibels = |frequency| 20.0 * two_pass_gain(&filter, frequency).log10();
        for (frequency, expected) in [(0.5, -3.01), (3.0, 0.0), (12.0, 0.0), (30.0, -3.01)] {
            assert!((decibels(frequency) - expected).abs() < 0.01, "{} dB at {frequency} Hz", decibels(frequency));
        }
        assert!(decibels(50.0) < -36.0 && decibels(100.0) < -80.0);
    }

    #[test]
    fn a_notch_removes_its_frequency() {
        let mut hum = sine(50.0);
        Filter::notch(Hertz(50.0), 20.0, RATE).causal(&mut hum);
        assert!(hum[5000..].iter().all(|value| value.abs() < 1e-9));
    }

    #[test]
    fn an_offset_and_a_gap_cause_no_transient() {
        let mut signal = vec![1000.0; 200];
        signal[70] = f64::NAN;
        Filter::high_pass(2, Hertz(0.5), RATE).zero_phase(&mut signal, 50);
        assert!(signal.iter().enumerate().all(|(n, value)| if n == 70 { value.is_nan() } else { value.abs() < 1e-6 }));
    }
}
