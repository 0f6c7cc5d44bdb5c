//! The spectrum of the intervals at their own times.

use super::{BandLimits, Spectrum, Window, bands::Coverage};
use crate::hrv::RrSeries;
use crate::{Error, Result};
use numerics::dsp::spectrum::Density;
use numerics::{Hertz, Seconds, Span, dsp::lomb, stats};

/// The spectrum reaches this far past the top of HF, and has this many bins to each that a segment resolves.
const HEADROOM: f64 = 1.25;
const OVERSAMPLING: f64 = 2.0;
/// A segment is used if its intervals fill this share of its time.
const LEAST_FILLED: f64 = 0.5;
const FEWEST_INTERVALS: usize = 4;
const MOST_BINS: f64 = 1e6;
const MOST_BINS_IN_ALL: f64 = 2e7;

/// The default matches that of [`super::periodogram`].
#[derive(Clone, Debug, PartialEq)]
pub struct LombSettings {
    pub bands: BandLimits,
    pub window: Window,
    /// Segments overlap by at least half. `None` takes the series whole.
    pub segment: Option<Seconds>,
    /// Whether each segment loses its line, or only its mean.
    pub remove_line: bool,
}

impl Default for LombSettings {
    fn default() -> Self {
        Self { bands: BandLimits::default(), window: Window::Hann, segment: Some(Seconds(300.0)), remove_line: true }
    }
}

/// The mean Lomb periodogram of tapered segments (Laguna, Moody and Mark, IEEE Trans Biomed Eng 45:698, 1998).
///
/// Nothing is interpolated. The density is twice the periodogram times the mean interval, so white noise adds up to
/// its variance whatever is missing. It is zero above half a segment's mean beat rate, where only aliases lie.
pub fn lomb(series: &RrSeries, settings: &LombSettings) -> Result<Spectrum> {
    let limits = &settings.bands;
    limits.check()?;
    let (Some(&first), Some(&last)) =
        (series.times_s.first(), series.times_s.get(FEWEST_INTERVALS - 1..).and_then(<[_]>::last))
    else {
        return Err(limits.too_short_for_hf(0.0));
    };
    let length_s = settings.segment.map_or(last - first, |length| length.0.max(10.0).min(last - first));
    let steps = (2.0 * (last - first - length_s) / length_s).ceil();
    let step = Hertz(1.0 / (OVERSAMPLING * length_s));
    let bins = (HEADROOM * limits.hf.0 / step.0).ceil();
    if !(bins <= MOST_BINS && bins * (steps + 1.0) <= MOST_BINS_IN_ALL) {
        return Err(Error::Limit("The spectrum is too large; select a shorter span or lower the top of HF.".into()));
    }

    let mut sums = vec![0.0; bins as usize + 1];
    let mut weight = 0.0;
    let mut used = vec![false; series.len()];
    for part in 0..=steps as usize {
        let start = first + (last - first - length_s) * part as f64 / steps.max(1.0);
        // The allowance keeps the last interval inside the last segment.
        let inside = Span::new(start, start + length_s + 1e-6).positions_in(&series.times_s);
        let times_s = &series.times_s[inside.clone()];
        let rr_ms = &series.rr_ms[inside.clone()];
        if rr_ms.len() < FEWEST_INTERVALS || rr_ms.iter().sum::<f64>() < 1000.0 * LEAST_FILLED * length_s {
            continue;
        }
        let taper: Vec<f64> =
            times_s.iter().map(|time| settings.window.at((2.0 * (time - start) / length_s - 1.0).min(1.0))).collect();
        let line = stats::Line::fit(times_s, rr_ms);
        let mean_ms = stats::mean(rr_ms);
        let tilt = f64::from(settings.remove_line);
        let centred = |n: usize| rr_ms[n] - mean_ms - tilt * (line.at(times_s[n]) - mean_ms);
        let values: Vec<f64> = taper.iter().enumerate().map(|(n, taper)| taper * centred(n)).collect();
        let powers = lomb::periodogram(times_s, &values, step, sums.len());
        let spacing_s = mean_ms / 1000.0;
        let below_aliases = (0.5 / spacing_s / step.0) as usize + 1;
        // Each segment counts by the time that its tapered intervals fill.
        for (sum, power) in sums.iter_mut().zip(powers).take(below_aliases) {
            *sum += power * spacing_s * spacing_s * taper.len() as f64;
        }
        weight += spacing_s * taper.iter().map(|taper| taper * taper).sum::<f64>();
        used[inside].fill(true);
    }
    if weight == 0.0 {
        return Err(Error::Unsuitable(
            "Over half of the time is ectopy, artefact or hole; select a cleaner span.".into(),
        ));
    }

    let used_ms: Vec<f64> = series.rr_ms.iter().zip(used).filter_map(|(&rr, used)| used.then_some(rr)).collect();
    let density = Density::from_two_sided(Hertz(2.0 * bins * step.0), 2 * bins as usize, |bin| sums[bin] / weight);
    let used_s = used_ms.iter().sum::<f64>() / 1000.0;
    let rate = Hertz(1000.0 / stats::mean(&used_ms));
    let longest_s = (last - first).min(used_s / LEAST_FILLED);
    let coverage =
        Coverage { longest_s, segment_s: length_s, rate, axis_rate: rate, stretches: 1, used_s, bridged_s: 0.0 };
    Ok(Spectrum::covering(&density, |band| density.power(band), &coverage, limits))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::testing::{as_given, assert_near, simulated, two_tones};
    use crate::simulate::EcgSettings;
    use numerics::random::Random;

    #[test]
    fn each_sinusoid_gives_half_its_squared_amplitude_with_or_without_ectopy() {
        let whole = LombSettings { window: Window::Rectangular, segment: None, ..LombSettings::default() };
        for (ventricular_fraction, share) in [(0.0, 0.02), (0.02, 0.08)] {
            let series = simulated(&EcgSettings { ventricular_fraction, ..two_tones(1800.0) });
            for settings in [&LombSettings::default(), &whole] {
                let estimate = lomb(&series, settings).unwrap();
                assert_near(&estimate.lf.power_ms2, 450.0, share);
                assert_near(&estimate.hf.power_ms2, 200.0, share);
                assert_near(&estimate.hf.peak_hz, 0.25, 0.01);
            }
        }
    }

    #[test]
    fn white_noise_adds_up_to_its_variance_and_aliases_add_nothing() {
        let rr: Vec<f64> = Random::new(1).normals(20_000).iter().map(|noise| 1600.0 + 20.0 * noise).collect();
        assert_near(&lomb(&as_given(&rr), &LombSettings::default()).unwrap().total_ms2, 400.0, 0.04);
    }

    #[test]
    fn too_little_gives_its_reason() {
        let by_default = |series: &RrSeries| lomb(series, &LombSettings::default());
        assert!(matches!(by_default(&as_given(&[800.0; 3])), Err(Error::NoLongStretch { needed_s: 60.0, .. })));
        let ratio = by_default(&simulated(&two_tones(70.0))).unwrap().lf_hf;
        assert!(matches!(ratio, Err(Error::NoLongStretch { needed_s: 120.0, .. })));
        assert!(by_default(&as_given(&[800.0; 400])).unwrap().hf.peak_hz.is_err());
    }
}
