//! The science, as typed functions: a folder per field and a file per method. No I/O and no drawing.
//!
//! ```
//! use heartbench_methods::hrv::{self, Artefacts, RrSeries};
//! use recording::Beats;
//!
//! let beats = Beats::from_intervals(&[800.0, 840.0].repeat(30));
//! let indices = hrv::time_domain(&RrSeries::new(&beats, Artefacts::Keep));
//! assert!((indices.rmssd_ms? - 40.0).abs() < 1e-6);
//! # Ok::<(), heartbench_methods::Error>(())
//! ```

pub mod atrial;
pub mod beats;
pub mod breathing;
pub mod cohort;
pub mod ctg;
pub mod ecg_filter;
pub mod egm;
mod error;
pub mod fetal;
pub mod holter;
pub mod hrv;
pub mod lead_set;
pub mod leads;
pub mod learning;
pub mod point_process;
mod progress;
pub mod prsa;
pub mod repolarisation;
pub mod resampling;
pub mod resting;
pub mod samples;
pub mod simulate;
pub mod substrate;
pub mod turbulence;
pub mod waves;

pub use error::{Error, ErrorClass, Result};
pub use progress::Progress;
