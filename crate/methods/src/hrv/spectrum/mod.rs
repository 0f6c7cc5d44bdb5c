//! How the variance of the intervals is spread over frequency.

mod autoregressive;
mod bands;
mod lomb;
mod periodogram;
pub(super) mod residuals;
mod sampling;
mod settings;
mod spectrogram;

pub use autoregressive::{ArComponent, ArSettings, ArSpectrum, autoregressive};
pub use bands::{Band, BandLimits, Spectrum};
pub use lomb::{LombSettings, lomb};
pub use numerics::dsp::spectrum::Window;
pub use periodogram::{PeriodogramSettings, periodogram};
pub use settings::{Axis, Detrend, SpectrumSettings};
pub use spectrogram::spectrogram;
