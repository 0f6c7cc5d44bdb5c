//! The model refitted at every moment to the beats just before it (Meo, PhD thesis, section 8.2.1).

use super::fit::Likelihood;
use super::{InverseGaussian, Model, Rescaling, Waits};
use crate::{Error, Progress, Result};
use numerics::{Seconds, Span};
use std::ops::Range;

const USUAL_WINDOW_S: f64 = 60.0;
const LARGEST_WINDOW_SHARE: f64 = 0.6;
const FINEST_STEP_S: f64 = 0.005;
/// The automatic step makes at most this many fits.
const USUAL_FITS: f64 = 20_000.0;
/// Fits, times the waits in a window, times the parameters of the mean.
const MOST_WORK: f64 = 1.5e8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LocalSettings {
    /// `None` is 60 s, or 60 % of the series if that is less.
    pub window: Option<Seconds>,
    /// α: a wait that ended t seconds ago weighs exp(−α·t). The thesis does not give it.
    pub forgetting_per_s: f64,
    /// Whether the time since the last beat counts as evidence, with weight 1.
    pub censoring: bool,
}

impl Default for LocalSettings {
    fn default() -> Self {
        Self { window: None, forgetting_per_s: 0.02, censoring: true }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instant {
    pub time_s: f64,
    /// The law of the wait under way and how long that has lasted. `None` in a hole, or where the fit failed.
    pub wait: Option<(InverseGaussian, f64)>,
    /// Whether there were beats enough, and still no law with a positive mean fitted them.
    pub failed: bool,
}

pub struct Tracker<'a> {
    waits: &'a Waits,
    settings: LocalSettings,
    pub window_s: f64,
    /// The latest fit, from which the next starts.
    model: Option<Model>,
    /// The latest window's waits, and their weights when the last of them ended.
    recency: (Range<usize>, Vec<f64>),
}

impl<'a> Tracker<'a> {
    pub fn new(waits: &'a Waits, settings: LocalSettings) -> Self {
        let duration_s = waits.times_s[waits.count() - 1] - waits.start_s(0);
        let window_s = settings.window.map_or(USUAL_WINDOW_S.min(LARGEST_WINDOW_SHARE * duration_s), |window| window.0);
        Self { waits, settings, window_s, model: None, recency: (0..0, Vec::new()) }
    }

    /// From the end of the first full window to the last beat.
    fn tracked_s(&self) -> (f64, f64) {
        (self.waits.start_s(0) + self.window_s, self.waits.times_s[self.waits.count() - 1])
    }

    fn check_work(&self, fits: f64) -> Result<()> {
        let per_window = (self.window_s / self.waits.centre_s).min(self.waits.count() as f64).max(20.0);
        if fits * per_window * (self.waits.order + 1).max(4) as f64 <= MOST_WORK {
            return Ok(());
        }
        let remedy = "shorten the span or the window, lower the order, or lengthen the step";
        Err(Error::Limit(format!("{fits} local fits of this size would take too long; {remedy}.")))
    }

    fn no_fit(&self) -> Error {
        let (window, needed) = (self.window_s.round(), self.waits.fewest());
        Error::Unsuitable(format!(
            "No window of {window} s holds {needed} usable, varying intervals with a beat still to come; \
             change the window, lower the order or select a longer span."
        ))
    }

    /// At `time_s`, when wait `n` has lasted `waited_s`.
    fn fit(&mut self, n: usize, time_s: f64, waited_s: f64) -> Instant {
        let ended = &self.waits.times_s[..n];
        let first = ended.partition_point(|&end| end <= time_s - self.window_s);
        if waited_s < -1e-6 || n - first < self.waits.fewest() {
            return Instant { time_s, wait: None, failed: false };
        }
        let decay = |age_s: f64| (-self.settings.forgetting_per_s * age_s).exp();
        if self.recency.0 != (first..n) {
            self.recency = (first..n, ended[first..].iter().map(|end| decay(ended[n - 1] - end)).collect());
        }
        let since_last = decay(time_s - ended[n - 1]);
        let weights = self.recency.1.iter().map(|weight| weight * since_last).collect();
        let open = (self.settings.censoring && waited_s > 0.0).then_some((n, waited_s));
        self.model = Likelihood { waits: self.waits, first, weights, open }.maximise(self.model.as_ref());
        let law = self.model.as_ref().map(|model| model.law(self.waits, n)).filter(|law| law.mean > 0.0);
        Instant { time_s, wait: law.map(|law| (law, waited_s.max(0.0))), failed: law.is_none() }
    }

    fn at(&mut self, time_s: f64) -> Instant {
        let n = self.waits.times_s.partition_point(|&end| end <= time_s).min(self.waits.count() - 1);
        self.fit(n, time_s, time_s - self.waits.start_s(n))
    }

    /// Every 5 ms over a short span.
    pub fn closely(&mut self, span: Span) -> Vec<Instant> {
        let end = span.end.0.min(self.tracked_s().1);
        let times_s = (0..).map(|n| span.start.0 + FINEST_STEP_S * f64::from(n)).take_while(|&time_s| time_s < end);
        times_s.map(|time_s| self.at(time_s)).collect()
    }

    /// Every `step`, or by default every 5 ms, or as finely as 20,000 fits allow.
    pub fn track(&mut self, step: Option<Seconds>, progress: Progress) -> Result<Vec<Instant>> {
        let (start, end) = self.tracked_s();
        let step_s = step.map_or(FINEST_STEP_S.max((end - start) / USUAL_FITS), |step| step.0);
        let count = ((end - start) / step_s).ceil().max(0.0);
        self.check_work(count)?;
        let instant = |done: usize| {
            if done.is_multiple_of(1000) {
                progress(done as f64 / count);
            }
            self.at(start + done as f64 * step_s)
        };
        let instants: Vec<Instant> = (0..count as usize).map(instant).collect();
        if instants.iter().any(|instant| instant.wait.is_some()) { Ok(instants) } else { Err(self.no_fit()) }
    }

    /// Each wait under the law fitted at its start, so that none is judged by a model that has seen it.
    pub fn rescaling(&mut self) -> Result<Rescaling> {
        let waits = self.waits;
        let start = self.tracked_s().0;
        self.check_work(waits.count() as f64)?;
        let rescaled = |n: usize| Some(-self.fit(n, waits.start_s(n), 0.0).wait?.0.ln_survival(waits.waits_s[n]));
        let rescaled = (0..waits.count()).filter(|&n| waits.start_s(n) >= start).filter_map(rescaled).collect();
        Rescaling::new(rescaled).map_err(|_| self.no_fit())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::point_process::{stationary, testing::simulate};

    #[test]
    fn without_forgetting_or_censoring_a_full_window_is_the_stationary_fit() {
        let series = |count| simulate(count, 16.0, 1, |_, last| 0.45 + 0.4 * last);
        let all = Waits::new(&series(201), 2).unwrap();
        let but_last = Waits::new(&series(200), 2).unwrap();
        let settings = LocalSettings { window: Some(Seconds(1e4)), forgetting_per_s: 0.0, censoring: false };
        let mut tracker = Tracker::new(&all, settings);
        let last = all.count() - 1;
        tracker.fit(last, all.start_s(last) + 0.5, 0.5);
        let local = tracker.model.unwrap();
        let whole = stationary(&but_last).unwrap();
        assert!(local.theta(&all).iter().zip(whole.theta(&but_last)).all(|(a, b)| (a - b).abs() < 1e-4));
        assert!((local.shape / whole.shape - 1.0).abs() < 1e-6);
    }

    #[test]
    fn a_step_in_the_mean_is_followed_within_a_window() {
        let waits = Waits::new(&simulate(500, 2000.0, 2, |n, _| if n < 200 { 0.9 } else { 0.6 }), 1).unwrap();
        let step_s = waits.times_s[198];
        let instants = Tracker::new(&waits, LocalSettings::default()).track(Some(Seconds(0.1)), &|_| ()).unwrap();
        for Instant { time_s, wait, .. } in
            instants.into_iter().filter(|at| !(step_s..step_s + 62.0).contains(&at.time_s))
        {
            let expected = if time_s < step_s { 0.9 } else { 0.6 };
            assert!((wait.unwrap().0.mean - expected).abs() < 0.025, "{time_s}: {wait:?}");
        }
    }

    #[test]
    fn a_drifting_rhythm_passes_the_local_test_and_fails_the_stationary_one() {
        let series = simulate(1500, 300.0, 3, |n, _| 0.8 + 0.2 * (n as f64 / 700.0).min(2.0));
        let waits = Waits::new(&series, 0).unwrap();
        let local = Tracker::new(&waits, LocalSettings::default()).rescaling().unwrap();
        let whole = stationary(&waits).unwrap().rescaling(&waits).unwrap();
        assert!(local.autocorrelation[0].abs() < 0.1 && whole.autocorrelation[0] > 0.5);
    }
}
