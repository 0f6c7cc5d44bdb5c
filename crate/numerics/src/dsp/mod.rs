//! Filters, transforms, spectra and interpolation of sampled signals.

pub mod autoregression;
pub mod detrend;
pub mod fft;
pub mod fir;
pub mod gaps;
pub mod gaussian_wavelets;
pub mod hilbert;
pub mod hum;
pub mod iir;
pub mod lomb;
pub mod noise;
pub mod pchip;
pub mod peaks;
pub mod rolling;
pub mod selection;
pub mod spectrum;
pub mod spline;
pub mod wavelet;
