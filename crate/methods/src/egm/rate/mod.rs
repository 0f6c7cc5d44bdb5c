//! The rate of activation in a few seconds of signal (Barquero Pérez, chapters 2 and 3).

pub mod benchmark;
pub mod correntropy;
pub mod foa;
pub mod harmonic_fit;
pub mod multicomponent;
pub mod spectral;

use crate::{Error, Result};

/// The rates that are searched, in Hz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub low: f64,
    pub high: f64,
}

impl Band {
    pub fn new(low: f64, high: f64) -> Result<Self> {
        if low > 0.0 && low + 0.5 <= high {
            return Ok(Self { low, high });
        }
        Err(Error::Setting(format!("The rates from {low} to {high} Hz span less than 0.5 Hz; widen the range.")))
    }

    fn holds(self, frequency: f64) -> bool {
        (self.low..=self.high).contains(&frequency)
    }

    fn no_peak(self) -> Error {
        let Self { low, high } = self;
        Error::Unsuitable(format!(
            "No rate stands out from {low} to {high} Hz; widen the range or lengthen the window."
        ))
    }
}

/// Where the parabola through three evenly spaced values turns, in steps from the middle one.
fn vertex(before: f64, at: f64, after: f64) -> f64 {
    let offset = 0.5 * (before - after) / (before - 2.0 * at + after);
    if offset.abs() <= 1.0 { offset } else { 0.0 }
}
