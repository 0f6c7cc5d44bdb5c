//! Heart rate variability: from beats to a clean series of intervals, and the indices of that series.

mod artefacts;
mod baseline_rule;
pub mod complexity;
pub mod distribution;
mod poincare;
mod premature;
mod rate;
mod repair;
mod series;
mod spectrum;
#[cfg(test)]
mod testing;
mod time_domain;

pub use baseline_rule::{BaselineCorrection, Flag, correct_by_baseline};
pub use poincare::{Poincare, poincare};
pub use premature::label_by_timing;
pub use rate::{Stretch, mean_rate, rate_extremes};
pub(crate) use series::spans_a_hole;
pub use series::{Artefacts, Cause, Rejected, RrSeries};
pub use spectrum::residuals::{Residuals, WhitenessTest};
pub use spectrum::{
    ArComponent, ArSettings, ArSpectrum, Axis, Band, BandLimits, Detrend, LombSettings, PeriodogramSettings, Spectrum,
    SpectrumSettings, Window, autoregressive, lomb, periodogram, spectrogram,
};
pub use time_domain::{Histogram, Segment, TimeDomain, time_domain};
