//! A Gaussian kernel density of the intervals, which assumes no law and no history (Meo, PhD thesis, equation 8.14).

use super::Rescaling;
use crate::{Error, Result};
use numerics::stats;
use numerics::stats::special::{normal_cdf, normal_density};

/// In bandwidths: a kernel's reach, and how close values must be to merge in a long series.
const REACH: f64 = 8.0;
const MERGED_WITHIN: f64 = 1.0 / 32.0;
const LONGEST_UNMERGED: usize = 2000;

#[derive(Clone, Debug, PartialEq)]
pub struct Kde {
    pub bandwidth: f64,
    /// Ascending, each with the share of the values that lie before it. A last share closes the list.
    centres: Vec<f64>,
    shares_before: Vec<f64>,
}

impl Kde {
    /// The thesis gives no bandwidth; the default is (4/3n)^0.2 robust standard deviations. Beyond 2000 values, those
    /// within a 32nd of it are merged, which moves the distribution by under 1e-4.
    pub fn new(values: &[f64], bandwidth: Option<f64>) -> Result<Self> {
        Error::require(3, values.len(), "intervals")?;
        let floor = 1e-8 * stats::rms(values);
        let spread = [stats::robust_std_dev(values), stats::std_dev(values)].into_iter().find(|&spread| spread > floor);
        let bandwidth = bandwidth.or(spread.map(|spread| spread * (4.0 / (3.0 * values.len() as f64)).powf(0.2)));
        let bandwidth = bandwidth.ok_or(Error::AllAlike { things: "intervals" })?;
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let cell = |value: f64| {
            if values.len() > LONGEST_UNMERGED { (value / (MERGED_WITHIN * bandwidth)).floor() } else { value }
        };
        let mut kde = Self { bandwidth, centres: Vec::new(), shares_before: vec![0.0] };
        let mut passed = 0;
        for merged in sorted.chunk_by(|&a, &b| cell(a) == cell(b)) {
            passed += merged.len();
            kde.centres.push(stats::mean(merged));
            kde.shares_before.push(passed as f64 / values.len() as f64);
        }
        Ok(kde)
    }

    /// The share that lies wholly below `value`, and the sum of `kernel` over the rest within reach.
    fn near(&self, value: f64, kernel: fn(f64) -> f64) -> (f64, f64) {
        let [first, end] = [-REACH, REACH]
            .map(|reach| self.centres.partition_point(|&centre| centre < value + reach * self.bandwidth));
        let term = |n: usize| {
            (self.shares_before[n + 1] - self.shares_before[n]) * kernel((value - self.centres[n]) / self.bandwidth)
        };
        (self.shares_before[first], (first..end).map(term).sum())
    }

    pub fn density(&self, value: f64) -> f64 {
        self.near(value, normal_density).1 / self.bandwidth
    }

    pub fn cdf(&self, value: f64) -> f64 {
        let (below, partly) = self.near(value, normal_cdf);
        below + partly
    }

    /// The standard deviation and skewness of the density, given the values that it was made from.
    pub fn spread_and_skewness(&self, values: &[f64]) -> (f64, f64) {
        let mean = stats::mean(values);
        let spread = stats::population_variance(values).sqrt().hypot(self.bandwidth);
        (spread, values.iter().map(|value| ((value - mean) / spread).powi(3)).sum::<f64>() / values.len() as f64)
    }

    /// Of the values that it was made from. Each is taken a short straight step from the nearest centre.
    pub fn rescaling(&self, values: &[f64]) -> Result<Rescaling> {
        let at_centres: Vec<(f64, f64)> =
            self.centres.iter().map(|&centre| (self.cdf(centre), self.density(centre))).collect();
        Rescaling::of_survivals(values.iter().map(|&value| {
            let above = self.centres.partition_point(|&centre| centre < value).min(self.centres.len() - 1);
            let below = above.saturating_sub(1);
            let nearest = if value - self.centres[below] < self.centres[above] - value { below } else { above };
            1.0 - at_centres[nearest].0 - at_centres[nearest].1 * (value - self.centres[nearest])
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::point_process::testing::simulate;

    #[test]
    fn the_density_has_unit_area_and_the_stated_skewness() {
        let values = simulate(80, 16.0, 1, |_, _| 0.75).rr_ms;
        let kde = Kde::new(&values, None).unwrap();
        let mean = stats::mean(&values);
        let (spread, skewness) = kde.spread_and_skewness(&values);
        let moment = |power| {
            (-500..3000).map(f64::from).map(|x| kde.density(x) * ((x - mean) / spread).powi(power)).sum::<f64>()
        };
        assert!((moment(0) - 1.0).abs() + (moment(2) - 1.0).abs() + (moment(3) - skewness).abs() < 1e-8);
    }

    #[test]
    fn merging_leaves_the_distribution_of_a_long_series_as_it_was() {
        let values = simulate(5000, 16.0, 2, |_, _| 0.75).rr_ms;
        let kde = Kde::new(&values, None).unwrap();
        let mut sorted = values.clone();
        sorted.sort_by(f64::total_cmp);
        for (value, uniform) in sorted.iter().zip(kde.rescaling(&values).unwrap().uniforms).step_by(97) {
            let exact = values.iter().map(|other| normal_cdf((value - other) / kde.bandwidth)).sum::<f64>() / 5000.0;
            assert!((uniform - exact).abs() < 1e-4);
        }
    }

    #[test]
    fn it_fits_its_own_sample_closely() {
        let distance = |seed| {
            let values = simulate(80, 16.0, seed, |_, _| 0.75).rr_ms;
            Kde::new(&values, None).unwrap().rescaling(&values).unwrap().distance
        };
        assert!(((0..200).map(distance).sum::<f64>() / 200.0 - 0.062).abs() < 0.006);
    }
}
