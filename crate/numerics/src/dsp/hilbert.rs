//! The analytic signal. The series is taken to repeat, so its two ends feel each other.

use crate::dsp::fft::{self, Complex64};

/// The Hilbert transform, which delays every frequency by a quarter of its cycle.
pub fn transform(signal: &[f64]) -> Vec<f64> {
    let turned = fft::forward(signal, signal.len()).into_iter().map(|bin| Complex64::new(bin.im, -bin.re));
    fft::inverse(turned.collect(), signal.len())
}

/// The modulus of the analytic signal.
pub fn envelope(signal: &[f64]) -> Vec<f64> {
    signal.iter().zip(transform(signal)).map(|(value, delayed)| value.hypot(delayed)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn a_modulated_tone_gives_back_its_modulation() {
        let wave = |cycles: f64, n: usize| (TAU * cycles * n as f64 / 501.0).cos();
        let signal: Vec<f64> = (0..501).map(|n| (2.0 + wave(3.0, n)) * wave(40.0, n)).collect();
        assert!(envelope(&signal).iter().enumerate().all(|(n, size)| (size - 2.0 - wave(3.0, n)).abs() < 1e-9));
    }
}
