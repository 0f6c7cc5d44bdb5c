//! The antepartum analysis of Sassi (2000, chapter 4), on two samples a second.

mod mantel;
mod quality;
mod spectrum;
mod variability;

pub use mantel::{COARSE_RATE, Deviation, Mantel, Size};
pub use quality::{Quality, SEGMENT};
pub use spectrum::{BANDS, Spectra};
pub use variability::{Minute, Segment, Variability};

pub const RATE: numerics::Hertz = numerics::Hertz(2.0);

/// Turns a rate in bpm into an interval in ms, and back.
fn inverted(value: f64) -> f64 {
    60_000.0 / value
}

/// A trace whose rate is a function of the time in seconds.
#[cfg(test)]
fn trace(seconds: u32, bpm: impl FnMut(f64) -> f64) -> super::Trace {
    let samples: Vec<f64> = (0..2 * seconds).map(|n| f64::from(n) / 2.0).map(bpm).collect();
    super::Trace { bpm: samples.iter().flat_map(|&bpm| [bpm; 2]).collect(), ..Default::default() }
}
