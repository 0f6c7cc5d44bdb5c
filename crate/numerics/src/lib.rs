//! General numerical tools. Nothing here knows about hearts, files or figures.
//!
//! ```
//! use heartbench_numerics::{Hertz, Seconds, stats};
//! use std::f64::consts::{FRAC_1_SQRT_2, TAU};
//!
//! let rate = Hertz(250.0);
//! let count = rate.count(Seconds(4.0));
//! let tone: Vec<f64> = (0..count).map(|sample| (TAU * 5.0 * sample as f64 / rate.0).sin()).collect();
//! assert!((stats::rms(&tone) - FRAC_1_SQRT_2).abs() < 1e-9);
//! ```

pub mod complexity;
pub mod dsp;
pub mod learn;
pub mod linalg;
pub mod nn;
pub mod optimise;
pub mod random;
pub mod signal;
pub mod stats;
pub mod units;

pub use signal::Signal;
pub use units::{Hertz, SampleIndex, Seconds, Span};
