//! The customary bands, and what a spectrum holds in each.

use super::sampling::Sampled;
use crate::error::in_words;
use crate::{Error, Result};
use numerics::{Hertz, Seconds, dsp::spectrum::Density};
use recording::Profile;
use std::ops::Range;

/// The beats of a recording span a little less than the recording, so this share of a needed length is enough.
const ENOUGH: f64 = 0.9;
/// Less power than this is rounding error.
const NO_POWER_MS2: f64 = 1e-9;

/// The upper edge of each band, which is the lower edge of the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BandLimits {
    pub ulf: Hertz,
    pub vlf: Hertz,
    pub lf: Hertz,
    pub hf: Hertz,
}

impl Default for BandLimits {
    fn default() -> Self {
        Self::of(Profile::Adult)
    }
}

impl BandLimits {
    pub fn of(profile: Profile) -> Self {
        let [ulf, vlf, lf, hf] = profile.band_limits();
        Self { ulf, vlf, lf, hf }
    }

    pub(super) fn check(&self) -> Result<()> {
        let [ulf, vlf, lf, hf] = [self.ulf.0, self.vlf.0, self.lf.0, self.hf.0];
        if 0.0 <= ulf && ulf < vlf && vlf < lf && lf < hf && hf.is_finite() {
            return Ok(());
        }
        Err(Error::Setting(format!("The band limits are {ulf}, {vlf}, {lf} and {hf}; make each higher than the last.")))
    }

    pub(super) fn ranges(&self) -> [Range<f64>; 4] {
        [0.0..self.ulf.0, self.ulf.0..self.vlf.0, self.vlf.0..self.lf.0, self.lf.0..self.hf.0]
    }

    /// An hour, and 5, 2 and 1 minutes for the customary bands; as many cycles for others.
    fn needed_s(&self) -> [f64; 4] {
        let usual = Self::default();
        let ulf = if self.ulf.0 > 0.0 { 3600.0 * usual.ulf.0 / self.ulf.0 } else { 0.0 };
        [ulf, 300.0 * usual.vlf.0 / self.vlf.0, 120.0 * usual.vlf.0 / self.vlf.0, 60.0 * usual.lf.0 / self.lf.0]
    }

    /// For each band, whether a segment of this length resolves it.
    pub(super) fn resolved_by(&self, length_s: f64) -> [bool; 4] {
        self.needed_s().map(|needed| length_s >= ENOUGH * needed)
    }

    /// The shortest stretch that resolves as much of LF and HF as the longest does.
    pub(super) fn shortest_useful_s(&self, longest_s: f64) -> f64 {
        let [_, _, lf, hf] = self.needed_s().map(|needed| ENOUGH * needed);
        [lf, hf].into_iter().find(|&needed| needed <= longest_s).unwrap_or(longest_s)
    }

    pub(super) fn too_short_for_hf(&self, longest_s: f64) -> Error {
        Error::NoLongStretch { needed_s: self.needed_s()[3], longest_s }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Band {
    pub name: &'static str,
    pub range_hz: Range<f64>,
    pub power_ms2: Result<f64>,
    /// Of the total power.
    pub percent: Result<f64>,
    /// Where the density is highest.
    pub peak_hz: Result<f64>,
    /// The power-weighted mean frequency.
    pub centroid_hz: Result<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    /// From 0 to half the sampling rate.
    pub frequencies_hz: Vec<f64>,
    /// One-sided.
    pub density_ms2_per_hz: Vec<f64>,
    pub ulf: Band,
    pub vlf: Band,
    pub lf: Band,
    pub hf: Band,
    /// From 0 to the top of HF.
    pub total_ms2: Result<f64>,
    /// Normalised units: percentages of the total less ULF and VLF.
    pub lf_nu: Result<f64>,
    pub hf_nu: Result<f64>,
    pub lf_hf: Result<f64>,
    /// The resampling rate, or the mean beat rate where each beat is a sample.
    pub rate: Hertz,
    /// The number of stretches between long holes that were used, their time in all, and how much of it is bridged.
    pub stretches: usize,
    pub used_s: f64,
    pub bridged_s: f64,
}

/// What an estimate rests on. The fields without a comment are those of [`Spectrum`].
pub(super) struct Coverage {
    /// The longest stretch, and the most of it that the estimator saw at once.
    pub longest_s: f64,
    pub segment_s: f64,
    pub rate: Hertz,
    /// The rate in the units of the frequency axis.
    pub axis_rate: Hertz,
    pub stretches: usize,
    pub used_s: f64,
    pub bridged_s: f64,
}

impl Spectrum {
    pub fn bands(&self) -> [&Band; 4] {
        [&self.ulf, &self.vlf, &self.lf, &self.hf]
    }

    /// `segment` is the most samples that the estimator saw at once, and `power` its integral over a band.
    pub(super) fn new(
        density: &Density,
        power: impl Fn(Range<f64>) -> f64,
        sampled: &Sampled,
        segment: usize,
        limits: &BandLimits,
    ) -> Self {
        let coverage = Coverage {
            longest_s: sampled.seconds(sampled.longest()),
            segment_s: sampled.seconds(segment),
            rate: sampled.rate,
            axis_rate: sampled.axis_rate,
            stretches: sampled.stretches.len(),
            used_s: sampled.seconds(sampled.count()),
            bridged_s: sampled.bridged_s,
        };
        Self::covering(density, power, &coverage, limits)
    }

    /// From the mean density of `count` segments of one length, which were sampled at `rate`.
    pub fn of_segments(
        density: &Density,
        rate: Hertz,
        length: Seconds,
        count: usize,
        limits: &BandLimits,
    ) -> Result<Self> {
        limits.check()?;
        let segment_s = length.0;
        let used_s = length.0 * count as f64;
        let coverage =
            Coverage { longest_s: used_s, segment_s, rate, axis_rate: rate, stretches: 1, used_s, bridged_s: 0.0 };
        let mut spectrum = Self::covering(density, |band| density.power(band), &coverage, limits);
        if !limits.resolved_by(segment_s)[0] {
            let reason =
                Error::Unsuitable("Segments of a few minutes cannot resolve ULF; use another spectrum.".into());
            let [power_ms2, percent, peak_hz, centroid_hz] = std::array::from_fn(|_| Err(reason.clone()));
            spectrum.ulf = Band { power_ms2, percent, peak_hz, centroid_hz, ..spectrum.ulf };
        }
        Ok(spectrum)
    }

    pub(super) fn covering(
        density: &Density,
        power: impl Fn(Range<f64>) -> f64,
        coverage: &Coverage,
        limits: &BandLimits,
    ) -> Self {
        let resolved = |band: usize| {
            let needed_s = limits.needed_s()[band];
            let longest_s = coverage.longest_s;
            if !limits.resolved_by(longest_s)[band] {
                Err(Error::NoLongStretch { needed_s, longest_s })
            } else if !limits.resolved_by(coverage.segment_s)[band] {
                Err(Error::Setting(format!("Needs segments of {}; lengthen them.", in_words(needed_s))))
            } else if 2.0 * limits.ranges()[band].start >= coverage.axis_rate.0 {
                Err(Error::Setting("The band lies above half the beat rate; lower its limits.".into()))
            } else {
                Ok(())
            }
        };
        let total_ms2 = resolved(2).and(resolved(3)).map(|()| power(0.0..limits.hf.0));
        let [ulf, vlf, lf, hf] = std::array::from_fn(|band| {
            let range_hz = limits.ranges()[band].clone();
            let power_ms2 = resolved(band).map(|()| power(range_hz.clone()).max(0.0));
            let occupied = power_ms2.clone().and_then(some_power);
            let narrow = || Error::Setting("The band is narrower than the spectrum's step; widen it.".into());
            Band {
                name: ["ULF", "VLF", "LF", "HF"][band],
                percent: ratio(&power_ms2, &total_ms2).map(|share| 100.0 * share),
                peak_hz: occupied.clone().and_then(|_| Ok(density.peak(range_hz.clone()).ok_or_else(narrow)?.0)),
                centroid_hz: occupied.map(|_| density.centroid(range_hz.clone()).0),
                power_ms2,
                range_hz,
            }
        });
        let lf_and_hf = lf.power_ms2.clone().and_then(|lf| Ok(lf + hf.power_ms2.clone()?));
        let normalised = |band: &Band| ratio(&band.power_ms2, &lf_and_hf).map(|share| 100.0 * share);
        Self {
            frequencies_hz: density.frequencies_hz(),
            density_ms2_per_hz: density.values.clone(),
            lf_nu: normalised(&lf),
            hf_nu: normalised(&hf),
            lf_hf: ratio(&lf.power_ms2, &hf.power_ms2),
            ulf,
            vlf,
            lf,
            hf,
            total_ms2,
            rate: coverage.rate,
            stretches: coverage.stretches,
            used_s: coverage.used_s,
            bridged_s: coverage.bridged_s,
        }
    }
}

pub(super) fn some_power(power_ms2: f64) -> Result<f64> {
    if power_ms2 > NO_POWER_MS2 {
        return Ok(power_ms2);
    }
    Err(Error::Unsuitable("Needs intervals that vary; these have no power to measure.".into()))
}

fn ratio(part: &Result<f64>, whole: &Result<f64>) -> Result<f64> {
    Ok(part.clone()? / some_power(whole.clone()?)?)
}
