//! When the two capacities differ (Rivolta, PhD thesis, section 5.2.2.2).

use super::{Scales, resonator::mean_capacities};
use crate::Result;
use numerics::{Hertz, Seconds, random::Random, stats};

const RANGE_MS: (f64, f64) = (400.0, 800.0);

/// Intervals that rise while a stimulus is on and fall back when it is off, by the thesis's equation 5.3.
///
/// The thesis gives no timing, so the default is that of its cord occlusions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sawtooth {
    pub rise: Seconds,
    pub fall: Seconds,
    pub on: Seconds,
    pub off: Seconds,
    pub cycles: usize,
    pub rate: Hertz,
    /// The trend's variance over that of the white noise.
    pub snr_db: f64,
}

impl Default for Sawtooth {
    fn default() -> Self {
        let [rise, fall, on, off] = [20.0, 5.0, 60.0, 90.0].map(Seconds);
        Self { rise, fall, on, off, cycles: 12, rate: Hertz(2.5), snr_db: 25.0 }
    }
}

impl Sawtooth {
    /// Without noise, from 400 to 800 ms.
    pub fn trend_ms(&self) -> Vec<f64> {
        let [on, off] = [self.on, self.off].map(|time| self.rate.count(time).max(1));
        let [rising, falling] = [self.rise, self.fall].map(|tau| (-1.0 / (tau.0 * self.rate.0)).exp());
        let mut level = 0.0;
        let mut step = |n: usize| {
            level = if n % (on + off) < on { 1.0 - (1.0 - level) * rising } else { level * falling };
            level
        };
        let levels: Vec<f64> = (0..self.cycles * (on + off)).map(&mut step).collect();
        let (low, high) = stats::extent(levels.iter().copied()).unwrap_or_default();
        levels.iter().map(|level| RANGE_MS.0 + (RANGE_MS.1 - RANGE_MS.0) * (level - low) / (high - low)).collect()
    }

    /// A source of noisy copies of the trend.
    pub fn sampler(&self, seed: u64) -> impl FnMut() -> Vec<f64> + use<> {
        let trend = self.trend_ms();
        let mut random = Random::new(seed);
        let noise = (stats::population_variance(&trend) / 10f64.powf(self.snr_db / 10.0)).sqrt();
        move || trend.iter().map(|value| value + noise * random.normal()).collect()
    }

    /// The mean DC and AC of `runs` series, in ms.
    pub fn capacities(&self, scales: Scales, runs: usize, seed: u64) -> Result<[f64; 2]> {
        mean_capacities(scales, runs, self.sampler(seed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected figures are those of an independent prototype in NumPy.
    #[test]
    fn unequal_time_constants_part_the_capacities() {
        for (rise, fall, expected) in [(5.0, 5.0, [6.9, -7.2]), (20.0, 5.0, [5.3, -7.8]), (50.0, 1.0, [4.7, -9.6])] {
            let sawtooth = Sawtooth { rise: Seconds(rise), fall: Seconds(fall), ..Sawtooth::default() };
            let simulated = sawtooth.capacities(Scales { t: 5, s: 5, l: 40 }, 30, 1).unwrap();
            assert!((0..2).all(|n| (simulated[n] / expected[n] - 1.0).abs() < 0.1), "{simulated:?} for {expected:?}");
        }
    }
}
