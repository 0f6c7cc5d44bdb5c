//! The spectrum of an autoregressive model.

use super::{Axis, Spectrum, SpectrumSettings, bands::some_power, sampling::Sampled};
use crate::hrv::RrSeries;
use crate::{Error, Result};
use numerics::dsp::autoregression::{Component, Model, autocorrelation};
use std::ops::{Range, RangeInclusive};

pub(super) const AUTOMATIC_ORDERS: RangeInclusive<usize> = 8..=20;
const HIGHEST_ORDER: usize = 60;
pub(super) const SAMPLES_PER_COEFFICIENT: usize = 3;
/// Residuals count as white above this p-value.
pub(super) const SIGNIFICANCE: f64 = 0.05;
/// The curve has about this step, in Hz or cycles per beat.
const CURVE_STEP: f64 = 0.0005;

/// The default takes a sample a beat and chooses the order.
#[derive(Clone, Debug, PartialEq)]
pub struct ArSettings {
    pub spectrum: SpectrumSettings,
    /// `None` takes the order from 8 to 20 with the lowest AIC, among those that leave white residuals if any does.
    pub order: Option<usize>,
}

impl Default for ArSettings {
    fn default() -> Self {
        Self { spectrum: SpectrumSettings { axis: Axis::Beats, ..SpectrumSettings::default() }, order: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ArSpectrum {
    pub spectrum: Spectrum,
    pub order: usize,
    pub noise_variance_ms2: f64,
    /// The Ljung-Box p-value. Under 0.05 the residuals are not white, and the model misses some structure.
    pub whiteness_p: Result<f64>,
    /// Akaike's criterion for each order tried.
    pub aic: Vec<(usize, f64)>,
    /// In order of frequency. They add up to the spectrum.
    pub components: Vec<ArComponent>,
}

/// What one real pole, or one pair of poles, adds to the spectrum. It can be negative.
#[derive(Clone, Debug, PartialEq)]
pub struct ArComponent {
    pub frequency_hz: f64,
    pub power_ms2: f64,
    /// The real and imaginary parts. A pair's other pole is its mirror image below the real axis.
    pub pole: (f64, f64),
    /// At the spectrum's frequencies.
    pub density_ms2_per_hz: Vec<f64>,
}

/// The Yule-Walker spectrum and its components, after Sassi (2000, section 2.2.2).
///
/// Band powers are exact integrals of the density, not sums of the components centred in the band. One model is
/// fitted to all stretches between long holes, each detrended alone.
pub fn autoregressive(series: &RrSeries, settings: &ArSettings) -> Result<ArSpectrum> {
    let (lowest, highest) = settings.order.map_or(AUTOMATIC_ORDERS.into_inner(), |order| (order, order));
    Error::require_within("model order", lowest as f64, 1.0, HIGHEST_ORDER as f64)?;
    let sampled = Sampled::new(series, &settings.spectrum)?;
    let count = sampled.count();
    let rate = sampled.axis_rate;
    let limits = &settings.spectrum.bands;
    let longest_s = sampled.seconds(sampled.longest());
    let supported = sampled.longest() / SAMPLES_PER_COEFFICIENT;
    if supported < lowest && !limits.resolved_by(longest_s)[3] {
        return Err(limits.too_short_for_hf(longest_s));
    }
    Error::require(
        SAMPLES_PER_COEFFICIENT * lowest,
        sampled.longest(),
        &format!("samples in a row for order {lowest}"),
    )?;

    let stretches: Vec<_> =
        sampled.stretches.iter().map(|values| sampled.detrended(values, &settings.spectrum)).collect();
    let correlation = autocorrelation(&stretches, highest.min(supported));
    some_power(correlation[0])?;
    let mut models: Vec<Model> = Model::of_each_order(&correlation).into_iter().skip(lowest).collect();
    let aic = models.iter().map(|model| (model.order(), model.aic(count))).collect();
    models.sort_by(|a, b| a.aic(count).total_cmp(&b.aic(count)));
    // A tenth of the length is customary; a cap keeps a day's test as quick and as focused as a short one.
    let whiteness =
        |model: &Model| model.whiteness(&stretches, (count / 10).clamp(model.order() + 5, model.order() + 40));
    let degenerate = || Error::Unsuitable("The intervals are too regular for this order; choose a lower one.".into());
    let white = models.iter().find(|model| whiteness(model).is_some_and(|p| p > SIGNIFICANCE));
    let model = white.or(models.first()).ok_or_else(degenerate)?;
    let components = model.components().ok_or_else(degenerate)?;

    let density = model.density(((rate.0 / CURVE_STEP) as usize).clamp(256, 1 << 16).next_power_of_two(), rate);
    let below = |frequency: f64| components.iter().map(|part| part.power_below(frequency / rate.0)).sum::<f64>();
    let power = |band: Range<f64>| below(band.end) - below(band.start);
    let spectrum = Spectrum::new(&density, power, &sampled, sampled.longest(), limits);
    let describe = |part: &Component| ArComponent {
        frequency_hz: part.frequency() * rate.0,
        power_ms2: part.power(),
        pole: (part.pole.re, part.pole.im),
        density_ms2_per_hz: spectrum.frequencies_hz.iter().map(|hz| part.density(hz / rate.0) / rate.0).collect(),
    };
    Ok(ArSpectrum {
        components: components.iter().map(describe).collect(),
        order: model.order(),
        noise_variance_ms2: model.noise_variance,
        whiteness_p: whiteness(model)
            .ok_or_else(|| Error::Unsuitable("Needs more intervals, or a lower order.".into())),
        aic,
        spectrum,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::testing::{as_given, assert_near, simulated, two_tones};
    use crate::hrv::{Artefacts, Detrend, PeriodogramSettings, periodogram, poincare, time_domain};
    use crate::simulate::EcgSettings;
    use numerics::{Span, random::Random, stats};
    use recording::Beats;

    #[test]
    fn two_sinusoids_come_back_as_bands_and_as_components() {
        let series = simulated(&two_tones(600.0));
        for settings in [ArSettings::default(), ArSettings { spectrum: SpectrumSettings::default(), order: Some(16) }] {
            let estimate = autoregressive(&series, &settings).unwrap();
            assert_near(&estimate.spectrum.lf.power_ms2, 450.0, 0.03);
            assert_near(&estimate.spectrum.hf.power_ms2, 200.0, 0.04);
            let strongest = estimate.components.iter().max_by(|a, b| a.power_ms2.total_cmp(&b.power_ms2)).unwrap();
            assert_near(&Ok(strongest.frequency_hz), 0.1, 0.02);
            assert_near(&Ok(strongest.power_ms2), 450.0, 0.03);
        }
    }

    #[test]
    fn the_components_add_up_to_the_variance() {
        let series = simulated(&EcgSettings::default());
        let mut settings = ArSettings::default();
        settings.spectrum.detrend = Detrend::Mean;
        let estimate = autoregressive(&series, &settings).unwrap();
        let sum = estimate.components.iter().map(|component| component.power_ms2).sum();
        assert_near(&Ok(sum), stats::population_variance(&series.rr_ms), 1e-8);
        assert!(AUTOMATIC_ORDERS.contains(&estimate.order) && estimate.aic.len() == 13);
    }

    #[test]
    fn white_noise_is_flat_in_ms2_per_hz() {
        // A variance of 400 ms² spread evenly up to 1 Hz.
        let rr: Vec<f64> = Random::new(1).normals(20_000).iter().map(|value| 500.0 + 20.0 * value).collect();
        let estimate = autoregressive(&as_given(&rr), &ArSettings::default()).unwrap();
        assert_near(&Ok(stats::median(&estimate.spectrum.density_ms2_per_hz)), 400.0, 0.03);
        assert_near(&estimate.spectrum.hf.power_ms2, 100.0, 0.05);
        assert!(estimate.whiteness_p.unwrap() > SIGNIFICANCE);
    }

    #[test]
    fn unsuitable_series_and_orders_give_reasons() {
        let reason = |series, order| autoregressive(&series, &ArSettings { order, ..Default::default() }).unwrap_err();
        assert!(matches!(reason(simulated(&two_tones(10.0)), None), Error::NoLongStretch { needed_s: 60.0, .. }));
        assert!(reason(as_given(&[800.0; 400]), None).to_string().starts_with("Needs intervals that vary"));
        assert!(matches!(reason(simulated(&two_tones(300.0)), Some(0)), Error::OutOfRange { value: 0.0, .. }));
    }

    #[test]
    fn wild_series_give_numbers_or_reasons_from_every_method() {
        let mut random = Random::new(1);
        for count in (0..40).chain([100, 300].repeat(15)) {
            let wildness = random.uniform().powi(2);
            let interval = |_| if random.uniform() < wildness { 10_f64.powf(random.between(0.0, 5.5)) } else { 800.0 };
            let mut beats = Beats::from_intervals(&(0..count).map(interval).collect::<Vec<f64>>());
            beats.holes.push(Span::new(5.0, 6.0));
            for artefacts in [Artefacts::Exclude, Artefacts::Correct, Artefacts::Keep] {
                let series = RrSeries::new(&beats, artefacts);
                assert!(series.times_s.is_sorted_by(|a, b| a < b));
                let model = autoregressive(&series, &ArSettings::default()).map(|estimate| estimate.spectrum.lf);
                let fourier = periodogram(&series, &PeriodogramSettings::default()).map(|estimate| estimate.hf);
                let all = format!("{:?}", (time_domain(&series), poincare(&series), model, fourier));
                assert!(!all.contains("NaN") && !all.contains("inf"), "{all}");
            }
        }
    }
}
