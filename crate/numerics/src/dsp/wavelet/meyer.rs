//! An undecimated transform with analytic Meyer wavelets.

use super::{Band, Edit};
use crate::dsp::{fft, hilbert};

/// The gain of the scaling function, which falls from 1 to 0 between 2/3 and 4/3 of its corner.
fn low_gain(over_corner: f64) -> f64 {
    let x = (1.5 * over_corner - 1.0).clamp(0.0, 1.0);
    (std::f64::consts::FRAC_PI_2 * x.powi(4) * (35.0 - 84.0 * x + 70.0 * x * x - 20.0 * x.powi(3))).cos()
}

/// Hands `edit` the moduli of each level of a periodic signal. The phases stay as they were.
pub fn edit_analytic(signal: &[f64], levels: usize, edit: Edit) -> Vec<f64> {
    let length = signal.len();
    let passed = |level: usize, bin: usize| {
        if level == 0 { 1.0 } else { low_gain(bin as f64 / length as f64 * f64::from(2 << level)).powi(2) }
    };
    let filtered = |signal: &[f64], level: usize| {
        let gain = |bin: usize| (passed(level - 1, bin) - passed(level, bin)).max(0.0).sqrt();
        fft::inverse(fft::forward(signal, length).iter().enumerate().map(|(bin, z)| z * gain(bin)).collect(), length)
    };
    let mut rebuilt = signal.to_vec();
    for level in 1..=levels {
        let real = filtered(signal, level);
        let moduli = hilbert::envelope(&real);
        let mut edited = moduli.clone();
        edit(Band { level, order: 1, first: 0.0, step: 1, coefficients: &mut edited });
        let change = |n: usize| if moduli[n] > 0.0 { real[n] * (edited[n] / moduli[n] - 1.0) } else { 0.0 };
        let changes = filtered(&(0..length).map(change).collect::<Vec<f64>>(), level);
        rebuilt.iter_mut().zip(changes).for_each(|(value, change)| *value += change);
    }
    rebuilt
}
