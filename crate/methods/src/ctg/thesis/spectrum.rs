//! The power in four bands, from an autoregressive model of each usable segment (section 4.5.2).

use super::{Quality, RATE};
use crate::ctg::series::mean_over;
use crate::{Error, Result};
use numerics::dsp::autoregression::{Model, autocorrelation};
use numerics::{Hertz, dsp::detrend, stats};
use std::ops::{Range, RangeInclusive};

/// Each band's name and lower edge. The last ends at half the sampling rate.
pub const BANDS: [(&str, f64); 4] = [("VLF", 0.0), ("LF", 0.03), ("MF", 0.15), ("HF", 0.5)];

const ORDERS: RangeInclusive<usize> = 8..=20;
const WHITENESS_LAGS: usize = 36;
const CURVE_STEP_HZ: f64 = 0.002;
/// Less is rounding error.
const LEAST_POWER_MS2: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct SegmentSpectrum {
    /// At [`RATE`].
    pub positions: Range<usize>,
    pub powers_ms2: [f64; 4],
    model: Model,
    rate: Hertz,
}

#[derive(Clone, Debug)]
pub struct Spectra(pub Vec<SegmentSpectrum>);

impl SegmentSpectrum {
    /// The order has the lowest AIC, among those that leave white residuals if any does.
    fn of(all: &[f64], positions: Range<usize>, per_beat: bool) -> Option<Self> {
        let mut intervals = [all[positions.clone()].to_vec()];
        let rate = if per_beat { Hertz(1000.0 / stats::mean(&intervals[0])) } else { RATE };
        detrend::remove_mean(&mut intervals[0]);
        let correlation = Some(autocorrelation(&intervals, *ORDERS.end())).filter(|lags| lags[0] > LEAST_POWER_MS2)?;
        let mut models: Vec<Model> = Model::of_each_order(&correlation).into_iter().skip(*ORDERS.start()).collect();
        models.sort_by(|a, b| a.aic(positions.len()).total_cmp(&b.aic(positions.len())));
        let is_white = |model: &&Model| model.whiteness(&intervals, WHITENESS_LAGS).is_some_and(|p| p > 0.05);
        let model = models.iter().find(is_white).or(models.first())?.clone();
        let components = model.components()?;
        let below = |band: usize| -> f64 {
            let edge = BANDS.get(band).map_or(0.5, |(_, hz)| (hz / rate.0).min(0.5));
            components.iter().map(|part| part.power_below(edge)).sum()
        };
        Some(Self { positions, powers_ms2: [0, 1, 2, 3].map(|band| below(band + 1) - below(band)), model, rate })
    }

    pub fn order(&self) -> usize {
        self.model.order()
    }

    /// LF / (MF + HF).
    pub fn ratio(&self) -> f64 {
        self.powers_ms2[1] / (self.powers_ms2[2] + self.powers_ms2[3])
    }
}

impl Spectra {
    /// The thesis counts each sample as one beat, though they lie half a second apart; `per_beat` does the same.
    pub fn of(quality: &Quality, fewest: usize, per_beat: bool) -> Result<Self> {
        let good = quality.sufficient(fewest)?;
        let intervals = quality.intervals();
        let spectra: Vec<_> = good.into_iter().filter_map(|at| SegmentSpectrum::of(&intervals, at, per_beat)).collect();
        Error::require(1, spectra.len(), "usable segment in which the rate varies").map(|()| Self(spectra))
    }

    pub fn power_ms2(&self, band: usize) -> Result<f64> {
        mean_over(self.0.iter().map(|segment| segment.powers_ms2[band]), "usable segment")
    }

    pub fn ratio(&self) -> Result<f64> {
        mean_over(self.0.iter().map(SegmentSpectrum::ratio), "usable segment with power above 0.15 Hz")
    }

    /// The mean density in ms²/Hz at each frequency that all segments reach.
    pub fn curve(&self) -> Vec<(f64, f64)> {
        let top = self.0.iter().map(|segment| segment.rate.0 / 2.0).reduce(f64::min).unwrap_or(0.0);
        let mut curve: Vec<_> =
            (1..(top / CURVE_STEP_HZ) as u32).map(|n| (f64::from(n) * CURVE_STEP_HZ, 0.0)).collect();
        for segment in &self.0 {
            let density = segment.model.density(2048, segment.rate);
            for (hz, mean) in &mut curve {
                *mean += crate::ctg::series::between(&density.values, *hz / density.step().0) / self.0.len() as f64;
            }
        }
        curve
    }
}

#[cfg(test)]
mod tests {
    use super::super::{inverted, trace};
    use super::*;
    use numerics::random::Random;
    use std::f64::consts::TAU;

    #[test]
    fn a_sine_lands_in_its_band_and_the_bands_sum_to_the_variance() {
        let mut random = Random::new(1);
        for (hz, band) in [(0.1, 1), (0.3, 2), (0.7, 3)] {
            let trace = trace(180, |time| inverted(430.0 + 6.0 * (TAU * hz * time).sin() + 0.5 * random.normal()));
            let quality = Quality::of(&trace).unwrap();
            let powers = Spectra::of(&quality, 1, false).unwrap().0[0].powers_ms2;
            assert!((powers[band] - 18.0).abs() < 1.0, "{hz} Hz: {powers:?}");
            assert!((powers.iter().sum::<f64>() - stats::population_variance(&quality.intervals())).abs() < 1e-6);
        }
    }
}
