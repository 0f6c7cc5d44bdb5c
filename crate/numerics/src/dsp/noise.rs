//! Noise whose spectrum follows a power law.

use crate::{dsp::fft, random::Random, stats};

/// Gaussian noise with mean 0, variance 1 and a density of 1/f to the power `exponent`.
pub fn power_law(count: usize, exponent: f64, random: &mut Random) -> Vec<f64> {
    standardised(&coloured(&random.normals(count.next_power_of_two()), exponent)[..count])
}

/// `white` with its density divided by f to the power `exponent`.
pub fn coloured(white: &[f64], exponent: f64) -> Vec<f64> {
    let mut spectrum = fft::forward(white, white.len());
    spectrum.iter_mut().enumerate().skip(1).for_each(|(bin, value)| *value /= (bin as f64).powf(exponent).sqrt());
    fft::inverse(spectrum, white.len())
}

/// Shifted and scaled to mean 0 and variance 1.
pub fn standardised(values: &[f64]) -> Vec<f64> {
    let mean = stats::mean(values);
    let spread = stats::std_dev(values);
    values.iter().map(|value| (value - mean) / spread).collect()
}
