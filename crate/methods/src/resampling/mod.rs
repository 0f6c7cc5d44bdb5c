//! From unevenly spaced, noisy samples to an even grid (Barquero Pérez, PhD thesis, chapter 4).

mod autocorrelation;
mod bench;
mod interpolate;
mod kernel;
mod lagrange;
mod segments;

pub use autocorrelation::Autocorrelation;
pub use bench::{Bench, Contender, Trial, signal_to_error_db};
pub use interpolate::Interpolator;
pub use kernel::{Kernel, Shape};
pub use numerics::learn::svr::Loss;
pub use segments::{Resampled, Segment, Segments};
