//! Where an electrogram's power lies, from a rectangular window of 500 ms (Baldazzi, chapter 9).
//!
//! One-sided bins are doubled, so they add up to the mean square. A bin on the edge of two bands is shared by them.

use super::points::LENGTH;
use numerics::dsp::fft;

pub const STEP_HZ: f64 = 2.0;
pub const BANDS: usize = 16;
const BINS_IN_BAND: usize = 10;

pub struct Spectrum {
    /// In mV², every 2 Hz from 0 to 320 Hz.
    pub powers: Vec<f64>,
    /// Below this frequency lies 95 % of the power up to 500 Hz.
    pub f_high: f64,
}

impl Spectrum {
    pub fn of(electrogram: &[f64]) -> Self {
        let sides = |bin: usize| if bin == 0 || 2 * bin == LENGTH { 1.0 } else { 2.0 };
        let bins = fft::forward(electrogram, LENGTH).into_iter().enumerate();
        let mut powers: Vec<f64> =
            bins.map(|(bin, value)| sides(bin) * value.norm_sqr() / (LENGTH * LENGTH) as f64).collect();
        let mut left = 0.95 * powers.iter().sum::<f64>();
        let reaches = |power: &f64| {
            left -= power;
            left < 0.0
        };
        let f_high = powers.iter().position(reaches).map_or(f64::NAN, |bin| bin as f64 * STEP_HZ);
        powers.truncate(BANDS * BINS_IN_BAND + 1);
        Self { powers, f_high }
    }

    pub fn total(&self) -> f64 {
        self.powers.iter().sum()
    }

    /// The power in each band of 20 Hz, in mV².
    pub fn bands(&self) -> Vec<f64> {
        let trapezoids = |bins: &[f64]| bins.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).sum();
        self.powers.windows(BINS_IN_BAND + 1).step_by(BINS_IN_BAND).map(trapezoids).collect()
    }

    /// The same, in percent of their sum.
    pub fn relative_bands(&self) -> Vec<f64> {
        let bands = self.bands();
        let total: f64 = bands.iter().sum();
        bands.into_iter().map(|power| 100.0 * power / total).collect()
    }

    /// The mean frequency, the mean power, the peak frequency and the percentage of power within 4 Hz of that.
    pub fn summary(&self) -> [f64; 4] {
        let powers = &self.powers;
        let total = self.total();
        let moment: f64 = powers.iter().enumerate().map(|(bin, power)| bin as f64 * STEP_HZ * power).sum();
        let peak = (0..powers.len()).max_by(|&a, &b| powers[a].total_cmp(&powers[b])).unwrap_or(0);
        let around: f64 = powers[peak.saturating_sub(2)..powers.len().min(peak + 3)].iter().sum();
        let peak_hz = if total > 0.0 { peak as f64 * STEP_HZ } else { f64::NAN };
        [moment / total, total / powers.len() as f64, peak_hz, 100.0 * around / total]
    }
}
