//! Zero-phase removal of baseline wander, mains hum and muscle noise, computed as the samples are read.
//!
//! Each stage is a Butterworth filter run forwards and backwards, so no wave moves and a corner is where half of the
//! amplitude is left.

mod mains;
mod stages;

pub use mains::find_mains;

use crate::{Error, Result};
use numerics::{Hertz, SampleIndex, Seconds};
use recording::{Channel, SampleSource};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Mains {
    #[default]
    Auto,
    #[serde(rename = "50")]
    Fifty,
    #[serde(rename = "60")]
    Sixty,
    Off,
}

/// A corner of 0 turns its stage off.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FilterSettings {
    #[serde(rename = "baseline_hz")]
    pub baseline: Hertz,
    pub mains: Mains,
    #[serde(rename = "low_pass_hz")]
    pub low_pass: Hertz,
}

impl Default for FilterSettings {
    /// For reading a trace. The low-pass rounds off a sharp QRS complex, so measurements use [`Self::DIAGNOSTIC`].
    fn default() -> Self {
        Self { baseline: Hertz(0.5), mains: Mains::Auto, low_pass: Hertz(40.0) }
    }
}

impl FilterSettings {
    /// Keeps the heights of the waves.
    pub const DIAGNOSTIC: Self = Self { baseline: Hertz(0.3), mains: Mains::Auto, low_pass: Hertz(150.0) };

    /// The stages that apply to a channel. Those above half its rate have nothing to remove.
    pub fn plan(&self, channel: &Channel) -> Result<FilterPlan> {
        let [baseline, low_pass] = [self.baseline, self.low_pass].map(|corner| (corner.0 != 0.0).then_some(corner));
        baseline.map_or(Ok(()), |corner| Error::require_within("baseline corner in Hz", corner.0, 0.05, 5.0))?;
        low_pass.map_or(Ok(()), |corner| Error::require_within("low-pass corner in Hz", corner.0, 10.0, 1000.0))?;
        let mains = match self.mains {
            Mains::Auto => find_mains(channel)?,
            Mains::Fifty => Some(Hertz(50.0)),
            Mains::Sixty => Some(Hertz(60.0)),
            Mains::Off => None,
        };
        let [baseline, mains, low_pass] =
            [baseline, mains, low_pass].map(|stage| stage.filter(|frequency| fits(*frequency, channel.rate)));
        Ok(FilterPlan { baseline, mains, low_pass })
    }
}

fn fits(frequency: Hertz, rate: Hertz) -> bool {
    frequency.0 < 0.48 * rate.0
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FilterPlan {
    pub baseline: Option<Hertz>,
    /// Its second and third harmonics go with it.
    pub mains: Option<Hertz>,
    pub low_pass: Option<Hertz>,
}

impl FilterPlan {
    pub fn apply(self, channel: &Channel) -> Channel {
        let source = Filtered { channel: channel.clone(), plan: self };
        channel.derived(&channel.name, source)
    }

    /// How far a sample's influence reaches before it has faded below 0.01 %.
    fn memory(self) -> Seconds {
        let corners = [self.baseline, self.mains.map(|_| stages::HUM_HALF_WIDTH), self.low_pass.map(|_| Hertz(4.0))];
        Seconds(corners.into_iter().flatten().map(|corner| stages::memory(corner).0).fold(0.0, f64::max))
    }
}

/// The channel as it reads through the filter. Gaps stay gaps.
///
/// This call reads at most half a minute, to find the mains frequency. Each later read also takes a few seconds on
/// either side, so a span gives the same values however it is asked for.
pub fn filtered(channel: &Channel, settings: &FilterSettings) -> Result<Channel> {
    Ok(settings.plan(channel)?.apply(channel))
}

struct Filtered {
    channel: Channel,
    plan: FilterPlan,
}

impl SampleSource for Filtered {
    fn read(&self, start: SampleIndex, samples: &mut [f64]) -> recording::Result<()> {
        let margin = self.channel.rate.count(self.plan.memory());
        let before = start.0.min(margin as u64) as usize;
        let mut wider = self.channel.read(SampleIndex(start.0 - before as u64), before + samples.len() + margin)?;
        stages::run(self.plan, self.channel.rate, &mut wider);
        samples.copy_from_slice(&wider[before..][..samples.len()]);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::{EcgSettings, ecg};
    use numerics::stats::rms;
    use std::f64::consts::{PI, TAU};

    fn lead(settings: EcgSettings) -> Channel {
        ecg(&EcgSettings { duration: Seconds(30.0), ..settings }).unwrap().recording.channels.remove(0)
    }

    fn through(channel: &Channel, settings: FilterSettings) -> Vec<f64> {
        filtered(channel, &settings).unwrap().read(SampleIndex(0), usize::MAX).unwrap()
    }

    #[test]
    fn a_sine_has_the_butterworth_gain_and_no_delay() {
        let warped = |frequency: f64| (PI * frequency / 500.0).tan();
        for frequency in [0.2, 0.5, 10.0, 40.0, 70.0] {
            let sine: Vec<f64> = (0..20_000).map(|n| (TAU * frequency * f64::from(n) / 500.0).sin()).collect();
            let channel = Channel::from_samples("II", "mV", Hertz(500.0), sine.clone());
            let output = through(&channel, FilterSettings { mains: Mains::Off, ..FilterSettings::default() });
            let loss =
                (1.0 + (warped(0.5) / warped(frequency)).powi(4)) * (1.0 + (warped(frequency) / warped(40.0)).powi(8));
            assert!((8000..12_000).all(|n| (output[n] - sine[n] / loss).abs() < 1e-6), "{frequency} Hz");
        }
    }

    #[test]
    fn hum_is_found_and_removed_up_to_the_ends() {
        for (mains, rate) in [(50.0, 250.0), (60.0, 360.0), (49.9, 1000.0), (60.0, 128.0)] {
            let quiet = EcgSettings { rate: Hertz(rate), mains: Hertz(mains), ..EcgSettings::default() };
            let humming = lead(EcgSettings { mains_mv: 0.2, ..quiet.clone() });
            let quiet = lead(quiet);
            assert_eq!(find_mains(&humming).unwrap(), Some(Hertz(mains.round())));
            assert_eq!(find_mains(&quiet).unwrap(), None);
            let [with, without] = [humming, quiet].map(|lead| through(&lead, FilterSettings::DIAGNOSTIC));
            let left: Vec<f64> = with.iter().zip(without).map(|(a, b)| a - b).collect();
            assert!(rms(&left) < 0.004 && left.iter().all(|value| value.abs() < 0.03), "{mains} Hz at {rate} Hz");
        }
    }

    #[test]
    fn a_span_reads_the_same_alone() {
        let noisy = lead(EcgSettings { mains_mv: 0.1, baseline_mv: 1.0, ..EcgSettings::default() });
        let whole = through(&noisy, FilterSettings::default());
        let part = filtered(&noisy, &FilterSettings::default()).unwrap().read(SampleIndex(7003), 50).unwrap();
        assert!(part.iter().zip(&whole[7003..]).all(|(a, b)| (a - b).abs() < 1e-4));
    }

    #[test]
    fn only_the_gaps_are_lost() {
        let mut samples = vec![1000.0; 5000];
        samples[70] = f64::NAN;
        samples[2000..3000].fill(f64::NAN);
        samples[2500] = 3.0;
        let settings = FilterSettings { mains: Mains::Fifty, ..FilterSettings::default() };
        let output = through(&Channel::from_samples("II", "", Hertz(500.0), samples.clone()), settings);
        assert!(output.iter().zip(samples).all(|(out, raw)| if raw.is_nan() {
            out.is_nan()
        } else {
            out.abs() < 1e-4
        }));
    }

    #[test]
    fn a_corner_out_of_range_is_refused() {
        let settings = FilterSettings { baseline: Hertz(1e-9), ..FilterSettings::default() };
        assert!(matches!(filtered(&lead(EcgSettings::default()), &settings), Err(Error::OutOfRange { .. })));
    }
}
