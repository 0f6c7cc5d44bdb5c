//! The spectrum by Fourier transform.

use super::{Spectrum, SpectrumSettings, Window, sampling::Sampled};
use crate::Result;
use crate::hrv::RrSeries;
use numerics::Seconds;
use numerics::dsp::spectrum::{Density, segments};

/// The default is Welch's method: Hann windows of five minutes that overlap by half, at 4 Hz.
#[derive(Clone, Debug, PartialEq)]
pub struct PeriodogramSettings {
    pub spectrum: SpectrumSettings,
    pub window: Window,
    /// `None` transforms each stretch whole.
    pub segment: Option<Seconds>,
    /// The least share of a segment that the next one repeats.
    pub overlap: f64,
    /// Pads to at least twice the length, which draws a finer curve and adds no power.
    pub zero_padding: bool,
    /// Smooths the density by tapering the autocorrelation to zero at this lag, with `lag_window`.
    pub longest_lag: Option<Seconds>,
    pub lag_window: Window,
}

impl Default for PeriodogramSettings {
    fn default() -> Self {
        Self {
            spectrum: SpectrumSettings::default(),
            window: Window::Hann,
            segment: Some(Seconds(300.0)),
            overlap: 0.5,
            zero_padding: true,
            longest_lag: None,
            lag_window: Window::Bartlett,
        }
    }
}

/// The mean periodogram of detrended segments (Welch, IEEE Trans Audio Electroacoust 15:70, 1967).
///
/// No segment spans a long hole. A stretch shorter than a segment is a segment by itself; it counts by its length,
/// and not in bands too slow for it. The periodogram of Sassi (2000, section 2.2.1) is the case of one rectangular
/// segment, a sample a beat, with the mean removed.
pub fn periodogram(series: &RrSeries, settings: &PeriodogramSettings) -> Result<Spectrum> {
    let sampled = Sampled::new(series, &settings.spectrum)?;
    let limits = &settings.spectrum.bands;
    let segment =
        settings.segment.map_or(usize::MAX, |length| sampled.rate.count(length).max(2)).min(sampled.longest());
    let padded = settings.zero_padding || settings.longest_lag.is_some();
    let length = if padded { (2 * segment).next_power_of_two() } else { segment };

    let mut density = Density::from_two_sided(sampled.axis_rate, length, |_| 0.0);
    let band_of = |frequency: f64| limits.ranges().iter().position(|band| frequency < band.end).unwrap_or(3);
    let bands: Vec<usize> = density.frequencies_hz().into_iter().map(band_of).collect();
    let resolved_at_best = limits.resolved_by(sampled.seconds(segment));
    let mut band_weights = [0.0; 4];
    for stretch in &sampled.stretches {
        let parts = segments(stretch.len(), segment, settings.overlap);
        let taper = settings.window.weights(parts[0].len());
        let resolved = limits.resolved_by(sampled.seconds(taper.len()));
        let weight = stretch.len() as f64 / parts.len() as f64;
        let weights: [f64; 4] =
            std::array::from_fn(|band| if resolved[band] == resolved_at_best[band] { weight } else { 0.0 });
        for part in parts {
            let values = sampled.detrended(&stretch[part], &settings.spectrum);
            let estimate = Density::periodogram(&values, &taper, length, sampled.axis_rate);
            for ((sum, value), &band) in density.values.iter_mut().zip(estimate.values).zip(&bands) {
                *sum += weights[band] * value;
            }
            band_weights.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight);
        }
    }
    density.values.iter_mut().zip(bands).for_each(|(sum, band)| *sum /= band_weights[band]);
    if let Some(lag) = settings.longest_lag {
        density = density.smoothed(settings.lag_window, lag.0 * sampled.rate.0);
    }
    Ok(Spectrum::new(&density, |band| density.power(band), &sampled, segment, limits))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;
    use crate::hrv::testing::{as_given, assert_near, simulated, two_tones};
    use crate::hrv::{Artefacts, Axis, Detrend};
    use crate::simulate::{EcgSettings, rhythm};
    use numerics::{Hertz, stats};
    use recording::Beats;
    use std::f64::consts::TAU;

    fn by_default(series: &RrSeries) -> Spectrum {
        periodogram(series, &PeriodogramSettings::default()).unwrap()
    }

    fn plain(axis: Axis, zero_padding: bool) -> PeriodogramSettings {
        PeriodogramSettings {
            spectrum: SpectrumSettings { axis, detrend: Detrend::Mean, ..SpectrumSettings::default() },
            window: Window::Rectangular,
            segment: None,
            zero_padding,
            ..PeriodogramSettings::default()
        }
    }

    #[test]
    fn each_sinusoid_gives_half_its_squared_amplitude_in_its_band() {
        let series = simulated(&two_tones(900.0));
        for spectrum in [
            SpectrumSettings::default(),
            SpectrumSettings { resampling: Hertz(10.0), detrend: Detrend::SmoothnessPriors, ..Default::default() },
            SpectrumSettings { axis: Axis::Beats, detrend: Detrend::Mean, ..Default::default() },
        ] {
            let estimate = periodogram(&series, &PeriodogramSettings { spectrum, ..Default::default() }).unwrap();
            assert_near(&estimate.lf.power_ms2, 450.0, 0.02);
            assert_near(&estimate.hf.power_ms2, 200.0, 0.02);
            assert_near(&estimate.lf_nu, 100.0 * 450.0 / 650.0, 0.01);
            assert_near(&estimate.hf.percent, 100.0 * 200.0 / 650.0, 0.02);
            assert_near(&estimate.lf_hf, 2.25, 0.03);
            assert_near(&estimate.lf.peak_hz, 0.1, 0.02);
            assert_near(&estimate.hf.centroid_hz, 0.25, 0.01);
        }
    }

    #[test]
    fn the_density_adds_up_to_the_variance() {
        let series = simulated(&EcgSettings::default());
        for zero_padding in [false, true] {
            let estimate = periodogram(&series, &plain(Axis::Beats, zero_padding)).unwrap();
            let sum = estimate.density_ms2_per_hz.iter().sum::<f64>() * estimate.frequencies_hz[1];
            assert_near(&Ok(sum), stats::population_variance(&series.rr_ms), 1e-10);
        }
    }

    #[test]
    fn cycles_per_beat_ignore_the_heart_rate() {
        let rr: Vec<f64> = (0..400).map(|n| 500.0 + 10.0 * (TAU * 0.1 * f64::from(n)).sin()).collect();
        let per_beat = periodogram(&as_given(&rr), &plain(Axis::CyclesPerBeat, false)).unwrap();
        assert_near(&per_beat.lf.power_ms2, 50.0, 1e-6);
        assert_near(&periodogram(&as_given(&rr), &plain(Axis::Beats, false)).unwrap().hf.peak_hz, 0.2, 1e-6);
    }

    #[test]
    fn a_long_hole_adds_nothing_and_short_ones_change_little() {
        let mut times_s = rhythm(&two_tones(1000.0)).unwrap().times_s;
        times_s.retain(|time| !(150.0..600.0).contains(time));
        let estimate = by_default(&RrSeries::new(&Beats::unlabelled(times_s), Artefacts::Exclude));
        assert_eq!((estimate.stretches, estimate.bridged_s), (2, 0.0));
        assert_near(&estimate.total_ms2, 650.0, 0.02);
        assert!(estimate.vlf.power_ms2.unwrap() < 1.0 && estimate.used_s < 550.0);

        let ectopic = by_default(&simulated(&EcgSettings { ventricular_fraction: 0.02, ..two_tones(900.0) }));
        assert_near(&ectopic.lf.power_ms2, 450.0, 0.05);
        assert_near(&ectopic.hf.power_ms2, 200.0, 0.08);
    }

    #[test]
    fn a_series_that_is_mostly_holes_is_refused() {
        let series = simulated(&EcgSettings { ventricular_fraction: 0.25, ..two_tones(300.0) });
        let mut settings = PeriodogramSettings::default();
        settings.spectrum.longest_bridge = Seconds(60.0);
        assert!(periodogram(&series, &settings).unwrap_err().to_string().starts_with("Over a third"));
    }

    #[test]
    fn each_band_says_what_length_it_needs() {
        let minute = by_default(&simulated(&two_tones(60.0)));
        assert_near(&minute.hf.power_ms2, 200.0, 0.03);
        assert!(matches!(minute.lf_hf, Err(Error::NoLongStretch { needed_s: 120.0, .. })));
        let ten_seconds = by_default(&simulated(&two_tones(10.0)));
        assert!(matches!(ten_seconds.hf.power_ms2, Err(Error::NoLongStretch { needed_s: 60.0, .. })));
        assert!(by_default(&simulated(&two_tones(300.0))).vlf.power_ms2.is_ok());
        let hours = simulated(&two_tones(7200.0));
        assert_eq!(
            by_default(&hours).ulf.power_ms2.unwrap_err().to_string(),
            "Needs segments of 1 hour; lengthen them."
        );
        assert!(periodogram(&hours, &plain(Axis::Time, true)).unwrap().ulf.power_ms2.is_ok());
        assert!(periodogram(&RrSeries::default(), &PeriodogramSettings::default()).is_err());
    }

    #[test]
    fn constant_intervals_have_no_power_and_no_ratio() {
        let estimate = by_default(&as_given(&[800.0; 400]));
        assert!(estimate.total_ms2.unwrap() < 1e-12 && estimate.lf_hf.is_err() && estimate.hf.peak_hz.is_err());
    }
}
