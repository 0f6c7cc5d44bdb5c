//! The shape of one response, in beats and in frequency (Barquero Pérez, PhD thesis, section 5.3).

use crate::{Error, Result};
use numerics::{
    Hertz,
    dsp::{detrend, spectrum::Density},
    stats,
};

const TRANSFORM_LENGTH: usize = 512;
/// Intervals closer than this differ only by rounding.
const LEVEL_MS: f64 = 1e-7;

/// The numbers, from 1, of the first two minima that are not at an end. A level stretch counts once, at its middle.
pub fn first_minima(after_ms: &[f64]) -> Option<[f64; 2]> {
    let mut passed = 0;
    let level = |run: &[f64]| {
        passed += run.len();
        (passed as f64 - (run.len() - 1) as f64 / 2.0, run[0])
    };
    let levels: Vec<(f64, f64)> = after_ms.chunk_by(|a, b| (a - b).abs() < LEVEL_MS).map(level).collect();
    let mut minima = levels.windows(3).filter(|three| three[1].1 < three[0].1.min(three[2].1)).map(|three| three[1].0);
    Some([minima.next()?, minima.next()?])
}

/// The beats from the first minimum to the second.
pub fn turbulence_length(after_ms: &[f64]) -> Option<f64> {
    first_minima(after_ms).map(|[first, second]| second - first)
}

/// The periodogram less the mean, at unit area, against cycles per beat. `None` for a level tachogram.
fn unit_spectrum(after_ms: &[f64]) -> Option<Density> {
    let mut values = after_ms.to_vec();
    detrend::remove_mean(&mut values);
    let mut density = Density::periodogram(&values, &vec![1.0; values.len()], TRANSFORM_LENGTH, Hertz(1.0));
    let power = Some(density.power(0.0..0.5)).filter(|power| power.sqrt() > LEVEL_MS)?;
    density.values.iter_mut().for_each(|value| *value /= power);
    Some(density)
}

pub struct MeanSpectrum {
    /// Against cycles per beat.
    pub density: Density,
    /// Half the 95 % confidence interval at each frequency.
    pub margins: Vec<f64>,
    pub tachograms: usize,
}

/// The mean of the unit spectra of those tachograms that vary.
pub fn mean_spectrum(tachograms_ms: &[Vec<f64>]) -> Result<MeanSpectrum> {
    let spectra: Vec<Density> = tachograms_ms.iter().filter_map(|after_ms| unit_spectrum(after_ms)).collect();
    Error::require(1, spectra.len(), "tachogram that varies")?;
    let mut density = spectra[0].clone();
    let mut margins = Vec::new();
    for (bin, mean) in density.values.iter_mut().enumerate() {
        let values: Vec<f64> = spectra.iter().map(|spectrum| spectrum.values[bin]).collect();
        *mean = stats::mean(&values);
        margins.push(1.96 * (stats::variance(&values) / values.len() as f64).sqrt());
    }
    Ok(MeanSpectrum { density, margins, tachograms: spectra.len() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;
    use std::f64::consts::TAU;

    fn sinusoid(period: f64) -> Vec<f64> {
        (1..=20).map(|n| 800.0 - 30.0 * (TAU * f64::from(n) / period).sin()).collect()
    }

    #[test]
    fn the_length_is_3_in_white_noise_and_the_period_of_a_sinusoid() {
        let mut random = Random::new(1);
        let lengths: Vec<f64> = (0..20_000).filter_map(|_| turbulence_length(&random.normals(20))).collect();
        assert!((stats::mean(&lengths) - 3.0).abs() < 0.05);
        assert_eq!(turbulence_length(&sinusoid(8.0)), Some(8.0));
        assert_eq!(first_minima(&[3.0, 1.0, 1.0, 2.0, 2.0, 4.0, 0.0, 5.0]), Some([2.5, 7.0]));
        assert_eq!(turbulence_length(&[0.0, 2.0, 1.0, 2.0, 0.0]), None);
    }

    #[test]
    fn a_period_of_ten_beats_peaks_at_a_tenth() {
        let density = unit_spectrum(&sinusoid(10.0)).unwrap();
        assert!((density.peak(0.0..0.5).unwrap().0 - 0.1).abs() < 0.01);
        assert!((density.values.iter().sum::<f64>() / 512.0 - 1.0).abs() < 1e-12);
        assert_eq!(unit_spectrum(&[800.1; 20]), None);
    }

    #[test]
    fn two_spectra_have_their_midpoint_as_mean_and_a_standard_error_of_half_their_distance() {
        let [slow, fast] = [10.0, 4.0].map(|period| unit_spectrum(&sinusoid(period)).unwrap().values);
        let mean = mean_spectrum(&[sinusoid(10.0), vec![800.0; 20], sinusoid(4.0)]).unwrap();
        assert_eq!(mean.tachograms, 2);
        for bin in 0..slow.len() {
            assert!((mean.density.values[bin] - (slow[bin] + fast[bin]) / 2.0).abs() < 1e-12);
            assert!((mean.margins[bin] - 1.96 * (slow[bin] - fast[bin]).abs() / 2.0).abs() < 1e-9);
        }
    }
}
