use super::BandLimits;
use crate::{Error, Result};
use numerics::{Hertz, Seconds};
use serde::{Deserialize, Serialize};

/// How the intervals become an evenly sampled signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Axis {
    /// Resampled in time by a cubic spline. Frequencies are in Hz.
    #[default]
    Time,
    /// A sample a beat, one mean interval apart. Frequencies are in equivalent Hz.
    Beats,
    /// A sample a beat. Frequencies, band limits included, are in cycles per beat, whatever a field's name says.
    CyclesPerBeat,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Detrend {
    /// The mean interval stays in, and leaks into the lowest bands.
    None,
    Mean,
    #[default]
    Linear,
    /// A high-pass filter that takes out most of VLF.
    SmoothnessPriors,
}

/// What both estimators share.
#[derive(Clone, Debug, PartialEq)]
pub struct SpectrumSettings {
    pub axis: Axis,
    /// For [`Axis::Time`].
    pub resampling: Hertz,
    pub detrend: Detrend,
    /// The λ of smoothness priors at 4 Hz. It is scaled to other rates, so that the cut-off stays where it is.
    pub lambda: f64,
    /// A hole up to this long is bridged by the spline. A longer one splits the series.
    pub longest_bridge: Seconds,
    pub bands: BandLimits,
}

impl Default for SpectrumSettings {
    fn default() -> Self {
        Self {
            axis: Axis::default(),
            resampling: Hertz(4.0),
            detrend: Detrend::default(),
            lambda: 500.0,
            longest_bridge: Seconds(4.0),
            bands: BandLimits::default(),
        }
    }
}

impl SpectrumSettings {
    pub(super) fn check(&self) -> Result<()> {
        self.bands.check()?;
        if self.axis == Axis::Time && self.resampling.0 < 2.0 * self.bands.hf.0 {
            let top = self.bands.hf.0;
            let needed = 2.0 * self.bands.hf.0;
            return Err(Error::Setting(format!("HF reaches {top} Hz; resample at {needed} Hz or more.")));
        }
        Ok(())
    }
}
