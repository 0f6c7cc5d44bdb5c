//! The V-index of a recording: measured in each window of stable beats, then averaged over the windows.
//!
//! The interval is the 2.5th to 97.5th percentile of a bootstrap of each window's beats. Times are in ms.

use super::dominant_wave::Fit;
use super::preparation::{RATE, cut};
use super::v_index::{self, Factors, LARGEST_MS, Pooling};
use super::windows::{FEWEST_LEADS, Window, mean_of_known};
use crate::lead_set::LeadSet;
use crate::resting::Correction;
use crate::waves::{BeatLimits, Limit};
use crate::{Error, Result};
use numerics::random::Random;
use numerics::{Seconds, Span, stats};
use std::collections::BTreeSet;
use std::rc::Rc;

/// The T waves are cut from the usual J point until this long after their usual end.
const BEYOND_T_S: f64 = 0.04;
const OUTLIER_SD: f64 = 6.0;

pub struct Settings {
    pub fewest_beats: usize,
    pub iterations: usize,
    pub drop_outliers: bool,
    pub pooling: Pooling,
    pub resamples: usize,
    pub seed: u64,
}

/// What one window gave.
pub struct Measure {
    pub span: Span,
    pub index_ms: f64,
    /// For every lead; NaN where it is not good or its index is too large.
    by_lead_ms: Vec<f64>,
    replicates_ms: Vec<f64>,
    pub qt_ms: f64,
    /// Whether the user has set a limit on which QT rests.
    pub is_qt_edited: bool,
    pub rr: Seconds,
    pub beats: usize,
}

impl Measure {
    pub fn interval_ms(&self) -> [f64; 2] {
        percentile_interval(self.replicates_ms.iter().copied())
    }
}

/// The fits to one window's beats, in its good leads.
pub struct Fits {
    pub names: Vec<String>,
    pub unit: &'static str,
    pub times_s: Vec<f64>,
    pub factors: Vec<Factors>,
    /// The first beat's T waves and their fit, which start `start_ms` after its mark.
    pub example: (Vec<Vec<f64>>, Fit),
    pub start_ms: f64,
}

impl Fits {
    /// The mean time and the index of each run of `count` beats, in steps of an eighth of a run.
    pub fn running_index(&self, count: usize, pooling: Pooling) -> Vec<(f64, f64)> {
        let runs = self.times_s.windows(count).zip(self.factors.windows(count)).step_by(count.div_ceil(8));
        runs.map(|(times_s, factors)| (stats::mean(times_s), pooling.of(&v_index::by_lead(factors.iter())))).collect()
    }
}

pub struct Estimate {
    /// One for each window that could be measured, and so at least one.
    pub measures: Vec<Measure>,
    /// Those of the first measure.
    pub fits: Fits,
    /// The positions of the leads that are good in a measured window.
    pub good_leads: BTreeSet<usize>,
    /// Why the first window that gave nothing did so.
    pub refusal: Option<Error>,
}

impl Estimate {
    /// `read` gives the prepared leads of a window that has enough beats and leads, and wave limits of some of its beats.
    pub fn of(
        windows: impl IntoIterator<Item = Result<Rc<Window>>>,
        read: impl Fn(&Window) -> Result<(Rc<LeadSet>, Vec<BeatLimits>)>,
        settings: &Settings,
    ) -> Result<Self> {
        let mut random = Random::new(settings.seed);
        let mut measures = Vec::new();
        let mut first_fits = None;
        let mut good_leads = BTreeSet::new();
        let mut refusal = None;
        for window in windows {
            let window = window?;
            let signals = window.require_enough(settings.fewest_beats).and_then(|()| read(&window));
            match signals.and_then(|(ecg, waves)| measure(&window, &ecg, waves, settings, &mut random)) {
                Ok((measure, fits)) => {
                    measures.push(measure);
                    good_leads.extend(&window.good);
                    first_fits.get_or_insert(fits);
                }
                Err(error) if error.is_unsuitable() => refusal = refusal.or(Some(error)),
                Err(error) => return Err(error),
            }
        }
        match first_fits {
            Some(fits) => Ok(Self { measures, fits, good_leads, refusal }),
            None => Err(refusal.unwrap_or(Error::TooFew { needed: 1, found: 0, things: "window".into() })),
        }
    }

    fn mean(&self, value: impl Fn(&Measure) -> f64) -> f64 {
        mean_of_known(self.measures.iter().map(value))
    }

    pub fn index_ms(&self) -> f64 {
        self.mean(|measure| measure.index_ms)
    }

    pub fn interval_ms(&self) -> [f64; 2] {
        let draws = 0..self.measures[0].replicates_ms.len();
        percentile_interval(draws.map(|draw| self.mean(|measure| measure.replicates_ms[draw])))
    }

    /// NaN for a lead that no window uses.
    pub fn by_lead_ms(&self) -> Vec<f64> {
        (0..self.measures[0].by_lead_ms.len()).map(|lead| self.mean(|measure| measure.by_lead_ms[lead])).collect()
    }

    pub fn qt_ms(&self) -> f64 {
        self.mean(|measure| measure.qt_ms)
    }

    /// Each window's QT is corrected by its own RR.
    pub fn qtc_ms(&self, correction: Correction) -> f64 {
        self.mean(|measure| correction.corrected_ms(measure.qt_ms, measure.rr))
    }

    pub fn rr_ms(&self) -> f64 {
        self.mean(|measure| 1e3 * measure.rr.0)
    }
}

fn percentile_interval(replicates: impl Iterator<Item = f64>) -> [f64; 2] {
    let known: Vec<f64> = replicates.filter(|index| index.is_finite()).collect();
    [0.025, 0.975].map(|probability| stats::quantile(&known, probability))
}

fn measure(
    window: &Window,
    ecg: &LeadSet,
    mut waves: Vec<BeatLimits>,
    settings: &Settings,
    random: &mut Random,
) -> Result<(Measure, Fits)> {
    let is_stable = |beat: &BeatLimits| window.times_s.binary_search_by(|time_s| time_s.total_cmp(&beat.r_s)).is_ok();
    waves.retain(|beat| is_stable(beat) && beat.qt_ms().is_some());
    Error::require(1, waves.len(), "stable beat with a whole T wave")?;
    let fits = fit_t_waves(window, ecg, &waves, settings)?;

    let indices_ms = v_index::by_lead(fits.factors.iter());
    let mut by_lead_ms = vec![f64::NAN; ecg.rows.len()];
    for (&lead, &index_ms) in window.good.iter().zip(&indices_ms) {
        if index_ms <= LARGEST_MS {
            by_lead_ms[lead] = index_ms;
        }
    }
    let valid = by_lead_ms.iter().filter(|index_ms| index_ms.is_finite()).count();
    Error::require(FEWEST_LEADS, valid, &format!("leads with a V-index of at most {LARGEST_MS} ms"))?;
    let measure = Measure {
        span: window.span,
        index_ms: settings.pooling.of(&indices_ms),
        by_lead_ms,
        replicates_ms: v_index::bootstrap(&fits.factors, settings.pooling, settings.resamples, random),
        qt_ms: mean_of_known(waves.iter().filter_map(BeatLimits::qt_ms)),
        is_qt_edited: waves.iter().any(|beat| beat.is_corrected(&[Limit::QrsOn, Limit::TOff])),
        rr: Seconds(stats::mean(&window.rr_ms) / 1e3),
        beats: fits.factors.len(),
    };
    Ok((measure, fits))
}

fn fit_t_waves(window: &Window, ecg: &LeadSet, waves: &[BeatLimits], settings: &Settings) -> Result<Fits> {
    let median_offset_s = |limit: Limit| {
        stats::median(&waves.iter().filter_map(|beat| Some(beat.get(limit)? - beat.r_s)).collect::<Vec<_>>())
    };
    let start_s = median_offset_s(Limit::QrsOff);
    let length = RATE.count(Seconds(median_offset_s(Limit::TOff) + BEYOND_T_S - start_s));
    let fit_at = |time_s: f64| {
        let t_waves: Vec<&[f64]> =
            window.good.iter().map(|&lead| cut(ecg, lead, time_s + start_s, length)).collect::<Option<_>>()?;
        Some((Fit::of(&t_waves, RATE, settings.iterations)?, t_waves))
    };
    let (mut times_s, mut factors): (Vec<f64>, Vec<Factors>) =
        window.times_s.iter().filter_map(|&time_s| Some((time_s, fit_at(time_s)?.0.factors))).unzip();
    if settings.drop_outliers {
        let typical = v_index::are_typical(&factors, OUTLIER_SD);
        let beats = times_s.into_iter().zip(factors).zip(typical);
        (times_s, factors) = beats.filter_map(|(beat, is_typical)| is_typical.then_some(beat)).unzip();
    }

    // The narrowest band holds no spare beat, so a quarter of the fits may fail.
    let has_enough = 4 * factors.len() >= 3 * settings.fewest_beats;
    let Some((fit, t_waves)) = times_s.first().filter(|_| has_enough).and_then(|&time_s| fit_at(time_s)) else {
        let things = "stable beats with a T wave that can be fitted".into();
        return Err(Error::TooFew { needed: settings.fewest_beats, found: factors.len(), things });
    };
    Ok(Fits {
        names: window.good.iter().map(|&lead| ecg.names[lead].clone()).collect(),
        unit: ecg.unit(),
        times_s,
        factors,
        example: (t_waves.into_iter().map(<[f64]>::to_vec).collect(), fit),
        start_ms: 1e3 * start_s,
    })
}

#[cfg(test)]
mod tests {
    use super::super::preparation::prepared_leads;
    use super::super::windows::{Criteria, Rule, Summary};
    use super::*;
    use crate::lead_set::equal_parts;
    use crate::simulate::{self, Dispersion, EcgSettings};
    use crate::waves::Lead;
    use recording::Channel;

    const SPREAD_MS: f64 = 20.0;
    const CRITERIA: Criteria =
        Criteria { rule: Rule::MostBeats, tolerances_ms: [25.0, 50.0], fewest_beats: 64, least_correlation: 0.9 };
    const SETTINGS: Settings = Settings {
        fewest_beats: 64,
        iterations: 10,
        drop_outliers: true,
        pooling: Pooling::Mean,
        resamples: 100,
        seed: 1,
    };

    /// Four minutes at 75 bpm in the eight independent leads, and a ninth of noise.
    fn measured(seed: u64, spans: &[Span]) -> (Summary, Result<Estimate>) {
        let heart = simulate::ecg(&EcgSettings {
            leads: 12,
            duration: Seconds(240.0),
            rate: RATE,
            heart_rate_bpm: 75.0,
            respiratory_ms: 8.0,
            baroreflex_ms: 8.0,
            fractal_ms: 8.0,
            muscle_noise_mv: 0.002,
            dispersion: Some(Dispersion { spread_ms: SPREAD_MS, jitter_ms: 2.0 }),
            seed,
            ..EcgSettings::default()
        })
        .unwrap();
        let noise = Channel::from_samples("Noise", "mV", RATE, Random::new(1).normals(60_000));
        let twelve = &heart.recording.channels;
        let leads: Vec<Lead> = twelve[..2].iter().chain(&twelve[6..]).cloned().chain([noise]).map(Lead::from).collect();
        let true_limits = heart.waves.iter().map(|beat| BeatLimits {
            qrs_on_s: Some(beat.qrs.onset_s),
            qrs_off_s: Some(beat.qrs.end_s),
            t_off_s: Some(beat.t.end_s),
            ..BeatLimits::bare(beat.qrs.peak_s)
        });
        let prepared = |span| prepared_leads(&leads, span).unwrap();
        let window = |&span: &Span| Window::of(span, &heart.beats.within(span), &prepared(span), &CRITERIA);
        let windows: Vec<Window> = spans.iter().map(window).collect();
        let summary = Summary::of(&windows.iter().collect::<Vec<_>>(), leads.len(), &CRITERIA);
        let read = |window: &Window| Ok((prepared(window.span).into(), true_limits.clone().collect()));
        (summary, Estimate::of(windows.into_iter().map(|window| Ok(window.into())), read, &SETTINGS))
    }

    #[test]
    fn the_mean_over_windows_gives_the_simulated_dispersion_without_the_noisy_lead() {
        let index_of_heart = |seed: u64| {
            let (summary, estimate) = measured(seed, &equal_parts(Span::new(0.0, 240.0), Seconds(110.0)));
            assert_eq!((summary.usable_windows, summary.good_leads), (2, 8));
            assert!((summary.reference_ms - 800.0).abs() < 10.0, "{}", summary.reference_ms);

            let estimate = estimate.unwrap();
            let index_ms = estimate.index_ms();
            let [low, high] = estimate.interval_ms();
            assert!(low < index_ms && index_ms < high, "{low} {index_ms} {high}");
            assert!((estimate.rr_ms() - 800.0).abs() < 10.0);
            assert!(estimate.by_lead_ms()[8].is_nan() && !estimate.good_leads.contains(&8));
            index_ms
        };
        // Each seed draws other ventricles, whose indices scatter by about a tenth.
        let indices_ms: Vec<f64> = (1..=8).map(index_of_heart).collect();
        assert!((stats::mean(&indices_ms) / SPREAD_MS - 1.0).abs() < 0.05, "{indices_ms:?}");
    }

    #[test]
    fn a_window_with_too_few_beats_is_left_out_with_its_reason() {
        let short = Span::new(0.0, 20.0);
        let estimate = measured(1, &[short, Span::new(20.0, 140.0)]).1.unwrap();
        assert_eq!(estimate.measures.len(), 1);
        assert!(matches!(estimate.refusal, Some(Error::TooFew { needed: 64, .. })));
        assert_eq!(measured(1, &[short]).1.err(), estimate.refusal);
    }
}
