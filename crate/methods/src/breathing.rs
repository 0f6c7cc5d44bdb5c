//! The breathing rate, from the way breathing changes the QRS complex and the heart rate.

use crate::hrv::{Artefacts, RrSeries};
use crate::{Error, Progress, Result};
use numerics::dsp::spectrum::{Density, Window};
use numerics::dsp::spline::Spline;
use numerics::{Hertz, Seconds, Span, dsp::detrend, stats};
use recording::{BeatLabel, Beats, Channel};

const RESAMPLING: Hertz = Hertz(4.0);
const QRS_REACH_S: f64 = 0.06;
/// A source with a longer gap between its beats says nothing about a window.
const LONGEST_GAP_S: f64 = 4.0;
/// The share of a source's power that must lie at its peak.
const LEAST_PEAKEDNESS: f64 = 0.45;
const PEAK_REACH_HZ: f64 = 0.04;
/// The intervals also carry the baroreflex, so they count less than a lead's shape does.
const INTERVAL_WEIGHT: f64 = 0.3;

#[derive(Clone, Debug)]
pub struct BreathingSettings {
    pub window: Seconds,
    pub slowest: Hertz,
    pub fastest: Hertz,
}

/// One value a beat that follows breathing.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub times_s: Vec<f64>,
    pub values: Vec<f64>,
    weight: f64,
}

#[derive(Clone, Debug)]
pub struct Breathing {
    pub sources: Vec<Source>,
    /// The middle of each window, and its rate in breaths a minute; NaN where no source has a clear peak.
    pub times_s: Vec<f64>,
    pub per_minute: Vec<f64>,
}

impl Breathing {
    fn clear_rates(&self) -> Vec<f64> {
        self.per_minute.iter().copied().filter(|rate| rate.is_finite()).collect()
    }

    /// Over the windows with a clear rhythm.
    pub fn median_per_minute(&self) -> Result<f64> {
        let rates = self.clear_rates();
        Error::require(1, rates.len(), "window with a clear rhythm").map(|()| stats::median(&rates))
    }

    pub fn clear_percent(&self) -> f64 {
        100.0 * self.clear_rates().len() as f64 / self.times_s.len() as f64
    }
}

/// Bailón, Sörnmo and Laguna, IEEE Trans Biomed Eng 53:1273, 2006: the spectra of several derived signals are summed
/// where they are peaked, in windows that overlap by half.
///
/// It departs from that source in its signals, which are each lead's QRS range and the intervals, and in not tracking
/// the rate from one window to the next.
pub fn breathing(
    leads: &[Channel],
    beats: &Beats,
    settings: &BreathingSettings,
    progress: Progress,
) -> Result<Breathing> {
    if settings.slowest.0 + 2.0 * PEAK_REACH_HZ >= settings.fastest.0 {
        return Err(Error::Setting("The fastest breathing rate must be 5 a minute or more above the slowest.".into()));
    }
    let series = RrSeries::new(beats, Artefacts::Exclude);
    Error::require(settings.window.0 as usize, series.span.duration().0 as usize, "seconds of beats")?;
    let mut sources = qrs_ranges(leads, beats, progress)?;
    let step_s = settings.window.0 / 2.0;
    let starts = (0..).map(|index| series.span.start.0 + f64::from(index) * step_s);
    let windows: Vec<_> = starts
        .map(|start| Span::new(start, start + settings.window.0))
        .take_while(|span| span.end <= series.span.end)
        .collect();
    sources.push(Source { name: "RR".into(), times_s: series.times_s, values: series.rr_ms, weight: INTERVAL_WEIGHT });
    let per_minute = windows.iter().map(|&span| 60.0 * rate_in(span, &sources, settings)).collect();
    Ok(Breathing { sources, times_s: windows.iter().map(|span| span.start.0 + step_s).collect(), per_minute })
}

fn qrs_ranges(leads: &[Channel], beats: &Beats, progress: Progress) -> Result<Vec<Source>> {
    let source =
        |lead: &Channel| Source { name: lead.name.clone(), times_s: Vec::new(), values: Vec::new(), weight: 1.0 };
    let mut sources: Vec<_> = leads.iter().map(source).collect();
    let mut samples = Vec::new();
    for (beat, &time_s) in beats.times_s.iter().enumerate().filter(|(beat, _)| beats.labels[*beat] == BeatLabel::Normal)
    {
        for (lead, source) in leads.iter().zip(&mut sources) {
            let (first, count) = lead.locate(Span::new(time_s - QRS_REACH_S, time_s + QRS_REACH_S));
            lead.read_into(first, count as usize, &mut samples)?;
            // The spread, unlike the peak, hardly depends on where the samples fall.
            let size = stats::std_dev(&samples);
            if size.is_finite() {
                source.times_s.push(time_s);
                source.values.push(size);
            }
        }
        if beat % 4096 == 0 {
            progress(beat as f64 / beats.len() as f64);
        }
    }
    Ok(sources)
}

fn density_in(span: Span, source: &Source) -> Option<(Density, f64)> {
    let inside = span.positions_in(&source.times_s);
    let times_s = &source.times_s[inside.clone()];
    let values = &source.values[inside];
    let edges = || std::iter::once(&span.start.0).chain(times_s).chain([&span.end.0]);
    if times_s.len() < 8 || edges().zip(edges().skip(1)).any(|(before, after)| after - before > LONGEST_GAP_S) {
        return None;
    }
    let centre = stats::median(values);
    let reach = 4.0 * stats::robust_std_dev(values);
    let tamed: Vec<f64> = values.iter().map(|value| (value - centre).max(-reach).min(reach)).collect();
    let spline = Spline::new(times_s, &tamed);
    let time_of =
        |index: usize| (span.start.0 + index as f64 / RESAMPLING.0).clamp(times_s[0], times_s[times_s.len() - 1]);
    let mut signal: Vec<f64> = (0..RESAMPLING.count(span.duration())).map(|index| spline.at(time_of(index))).collect();
    detrend::remove_line(&mut signal);
    let length = (4 * signal.len()).next_power_of_two();
    let half_heart_rate_hz = times_s.len() as f64 / span.duration().0 / 2.0;
    Some((Density::periodogram(&signal, &Window::Hann.weights(signal.len()), length, RESAMPLING), half_heart_rate_hz))
}

/// In Hz, or NaN.
fn rate_in(span: Span, sources: &[Source], settings: &BreathingSettings) -> f64 {
    let reach_hz = PEAK_REACH_HZ.max(2.0 / span.duration().0);
    let peaked = sources.iter().filter_map(|source| {
        let (density, half_heart_rate_hz) = density_in(span, source)?;
        let band = settings.slowest.0..settings.fastest.0.min(half_heart_rate_hz);
        let peak = density.peak(band.clone())?.0;
        let total = density.power(band.clone());
        let peakedness = density.power((peak - reach_hz).max(band.start)..(peak + reach_hz).min(band.end)) / total;
        (peakedness >= LEAST_PEAKEDNESS).then_some((density, peak, source.weight * peakedness / total))
    });
    let peaked: Vec<_> = peaked.collect();
    let support = |at: f64| -> f64 {
        peaked.iter().map(|(density, _, weight)| weight * density.power(at - reach_hz / 2.0..at + reach_hz / 2.0)).sum()
    };
    peaked.iter().map(|source| source.1).max_by(|&a, &b| support(a).total_cmp(&support(b))).unwrap_or(f64::NAN)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::{EcgSettings, ecg, rhythm};

    #[test]
    fn the_simulated_rate_is_found_beside_a_stronger_baroreflex() {
        let settings = BreathingSettings { window: Seconds(40.0), slowest: Hertz(0.07), fastest: Hertz(0.7) };
        for per_minute in [9.0, 15.0, 27.0] {
            let truth = EcgSettings {
                duration: Seconds(120.0),
                rate: Hertz(250.0),
                breathing: Hertz(per_minute / 60.0),
                baroreflex_ms: 60.0,
                ventricular_fraction: 0.02,
                ..EcgSettings::default()
            };
            let leads = ecg(&truth).unwrap().recording.channels;
            let rates = breathing(&leads, &rhythm(&truth).unwrap(), &settings, &|_| ()).unwrap().per_minute;
            assert!(rates.len() == 4 && rates.iter().all(|rate| (rate - per_minute).abs() < 0.5), "{rates:?}");
        }
    }

    #[test]
    fn windows_without_a_rhythm_count_against_the_share_but_not_in_the_median() {
        let of =
            |per_minute: Vec<f64>| Breathing { sources: Vec::new(), times_s: vec![0.0; per_minute.len()], per_minute };
        let mixed = of(vec![12.0, f64::NAN, 30.0, 14.0]);
        assert_eq!((mixed.median_per_minute(), mixed.clear_percent()), (Ok(14.0), 75.0));
        assert!(of(vec![f64::NAN]).median_per_minute().is_err());
    }
}
