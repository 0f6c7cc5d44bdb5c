//! The noise that the ECG's sampling adds to the intervals (Sassi, 2000, chapter 1).

use numerics::{Hertz, stats};
use std::f64::consts::{PI, TAU};

const USUAL_RATES_HZ: [f64; 13] =
    [100.0, 120.0, 125.0, 128.0, 200.0, 250.0, 256.0, 300.0, 360.0, 400.0, 500.0, 512.0, 1000.0];
const FEWEST_INTERVALS: usize = 20;

/// The error of beat times that are rounded to the samples of this rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jitter(pub Hertz);

impl Jitter {
    /// The lowest usual rate on whose grid the intervals lie, even if they were since rounded to whole ms.
    pub fn of_grid(rr_ms: &[f64]) -> Option<Self> {
        let spread = stats::std_dev(rr_ms);
        let fits = |jitter: &Self| {
            let closeness: f64 = rr_ms.iter().map(|rr| (TAU * rr / jitter.step_ms()).cos()).sum();
            // A series that hardly varies lies on many grids by chance.
            spread > jitter.step_ms() / 2.0 && closeness > 0.8 * rr_ms.len() as f64
        };
        let mut rates = USUAL_RATES_HZ.into_iter().chain([1024.0]).map(|rate| Self(Hertz(rate)));
        rates.find(fits).filter(|_| rr_ms.len() >= FEWEST_INTERVALS)
    }

    pub fn step_ms(self) -> f64 {
        1000.0 / self.0.0
    }

    /// Of one beat's time.
    pub fn variance_ms2(self) -> f64 {
        self.step_ms().powi(2) / 12.0
    }

    /// Of an interval, which has two ends.
    pub fn interval_variance_ms2(self) -> f64 {
        2.0 * self.variance_ms2()
    }

    /// Of a successive difference, whose middle beat counts twice.
    pub fn difference_variance_ms2(self) -> f64 {
        6.0 * self.variance_ms2()
    }

    /// SDNN² over the variance of a beat's time, as Sassi defines it.
    pub fn signal_to_noise_db(self, sdnn_ms: f64) -> f64 {
        10.0 * (sdnn_ms * sdnn_ms / self.variance_ms2()).log10()
    }

    /// The one-sided density of the intervals' noise, in ms² per equivalent Hz.
    pub fn density(self, frequency: Hertz, mean_rr_ms: f64) -> f64 {
        let cycle_s = mean_rr_ms / 1000.0;
        8.0 * self.variance_ms2() * cycle_s * (PI * frequency.0 * cycle_s).sin().powi(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::complexity::testing::*;
    use recording::Beats;

    fn timed_at(rate: f64, rr_ms: &[f64]) -> Vec<f64> {
        let times = Beats::from_intervals(rr_ms).times_s.into_iter().map(|time| (time * rate).round() / rate);
        Beats::unlabelled(times.collect()).intervals_ms()
    }

    #[test]
    fn rounded_beat_times_have_the_predicted_noise() {
        let exact = white(100_000, 1);
        let jitter = Jitter(Hertz(250.0));
        let errors: Vec<f64> = timed_at(250.0, &exact).iter().zip(&exact).map(|(a, b)| a - b).collect();
        let steps: Vec<f64> = errors.windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert_within(jitter.interval_variance_ms2(), 2.67, 0.01);
        assert_within(stats::variance(&errors) / jitter.interval_variance_ms2(), 1.0, 0.03);
        assert_within(stats::variance(&steps) / jitter.difference_variance_ms2(), 1.0, 0.03);
        assert_within(stats::Line::fit(&errors[1..], &errors[..errors.len() - 1]).correlation, -0.5, 0.02);
        let area: f64 = (0..625).map(|mhz| jitter.density(Hertz((f64::from(mhz) + 0.5) / 1e3), 800.0) / 1e3).sum();
        assert_within(area, jitter.interval_variance_ms2(), 1e-6);
    }

    #[test]
    fn the_rate_shows_in_the_intervals() {
        let exact = white(300, 1);
        for rate in [128.0, 250.0, 360.0, 1000.0, 1024.0] {
            assert_eq!(Jitter::of_grid(&timed_at(rate, &exact)), Some(Jitter(Hertz(rate))));
        }
        let in_whole_ms: Vec<f64> = timed_at(128.0, &exact).iter().map(|rr| rr.round()).collect();
        assert_eq!(Jitter::of_grid(&in_whole_ms), Some(Jitter(Hertz(128.0))));
        assert_eq!([Jitter::of_grid(&exact), Jitter::of_grid(&[800.0; 99])], [None; 2]);
    }
}
