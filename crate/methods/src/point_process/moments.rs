use crate::hrv::RrSeries;
use crate::{Error, Result};
use numerics::stats;

/// The features that describe a rhythm, whether measured or implied by a law.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    pub mean_rr_s: f64,
    pub sd_rr_s: f64,
    /// NaN if the intervals do not vary.
    pub skewness: f64,
    /// The mean of 60/RR. It exceeds the heart rate, which is beats over time, by more the more the intervals vary.
    pub mean_instant_hr_bpm: f64,
    pub sd_hr_bpm: f64,
}

impl Moments {
    /// The skewness is m₃/m₂^1.5.
    pub fn of_series(series: &RrSeries) -> Result<Self> {
        Error::require(3, series.len(), "intervals")?;
        let rr_s: Vec<f64> = series.rr_ms.iter().map(|rr| rr / 1000.0).collect();
        let rates: Vec<f64> = rr_s.iter().map(|rr| 60.0 / rr).collect();
        let mean_rr_s = stats::mean(&rr_s);
        let spread = stats::population_variance(&rr_s).sqrt();
        let cubes: f64 = rr_s.iter().map(|rr| ((rr - mean_rr_s) / spread).powi(3)).sum();
        Ok(Self {
            mean_rr_s,
            sd_rr_s: stats::std_dev(&rr_s),
            skewness: if spread > 1e-9 * mean_rr_s { cubes / rr_s.len() as f64 } else { f64::NAN },
            mean_instant_hr_bpm: stats::mean(&rates),
            sd_hr_bpm: stats::std_dev(&rates),
        })
    }

    /// Feature by feature.
    pub fn average(all: &[Self]) -> Self {
        let mean = |pick: fn(&Self) -> f64| all.iter().map(pick).sum::<f64>() / all.len() as f64;
        Self {
            mean_rr_s: mean(|one| one.mean_rr_s),
            sd_rr_s: mean(|one| one.sd_rr_s),
            skewness: mean(|one| one.skewness),
            mean_instant_hr_bpm: mean(|one| one.mean_instant_hr_bpm),
            sd_hr_bpm: mean(|one| one.sd_hr_bpm),
        }
    }
}
