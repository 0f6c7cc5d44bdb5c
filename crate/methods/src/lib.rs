//! The science, as typed functions: a folder per field and a file per method. No I/O and no drawing.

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
pub mod simulate;
pub mod substrate;
pub mod turbulence;
pub mod waves;

pub use error::{Error, Result};
pub use progress::Progress;
