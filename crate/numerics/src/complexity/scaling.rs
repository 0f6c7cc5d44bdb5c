//! How the fluctuations of a series grow with the scale at which they are measured.

use crate::stats::{self, Line};
use wide::f64x2;

/// The whole numbers nearest to `per_decade` steps a decade from `first` to `last`, both included.
pub fn log_spaced(first: usize, last: usize, per_decade: f64) -> Vec<usize> {
    let steps = (0..).map(|step| (first as f64 * 10_f64.powf(f64::from(step) / per_decade)).round() as usize);
    let mut sizes: Vec<usize> = steps.take_while(|&size| size < last).chain((first <= last).then_some(last)).collect();
    sizes.dedup();
    sizes
}

/// y = factor·x^exponent, by least squares on the logarithms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PowerLaw {
    pub exponent: f64,
    pub factor: f64,
    pub r_squared: f64,
    /// The first and last x that were fitted.
    pub range: (f64, f64),
}

impl PowerLaw {
    /// Fits the points whose x lies from `low` to `high`. `None` unless they are two or more, and all positive.
    pub fn fit(x: &[f64], y: &[f64], low: f64, high: f64) -> Option<Self> {
        let inside = || x.iter().zip(y).filter(|(x, _)| (low..=high).contains(*x));
        let (log_x, log_y): (Vec<f64>, Vec<f64>) = inside().map(|(x, y)| (x.ln(), y.ln())).unzip();
        let line = Line::fit(&log_x, &log_y);
        let range = stats::extent(inside().map(|(&x, _)| x))?;
        let law =
            Self { exponent: line.slope, factor: line.intercept.exp(), r_squared: line.correlation.powi(2), range };
        line.slope.is_finite().then_some(law)
    }

    /// The two ends of the fitted line.
    pub fn ends(&self) -> [(f64, f64); 2] {
        [self.range.0, self.range.1].map(|x| (x, self.factor * x.powf(self.exponent)))
    }
}

/// For each size, the root mean square of the running sum about a least-squares line in each box of that size.
///
/// Peng, Havlin, Stanley and Goldberger, Chaos 5:82, 1995. Boxes are disjoint, and the remainder is dropped. Sizes
/// run from 3 to the length of the series.
pub fn detrended_fluctuation(values: &[f64], sizes: &[usize]) -> Vec<f64> {
    let mean = stats::mean(values);
    let mut sum = 0.0;
    let mut profile = values.to_vec();
    for value in &mut profile {
        sum += *value - mean;
        *value = sum;
    }
    sizes.iter().map(|&size| (squared_residuals(&profile, size) / (values.len() / size * size) as f64).sqrt()).collect()
}

fn squared_residuals(profile: &[f64], size: usize) -> f64 {
    let count = size as f64;
    let per_value = 1.0 / count;
    let per_spread = 12.0 / (count * (count * count - 1.0));
    let mut total = 0.0;
    for part in profile.chunks_exact(size) {
        // Heights are taken from the box's first, which keeps the sums small and their difference precise.
        let mut sum = 0.0;
        let mut sum_of_sums = 0.0;
        let mut squares = 0.0;
        for value in part {
            let height = value - part[0];
            sum += height;
            sum_of_sums += sum;
            squares += height * height;
        }
        let moment = 0.5 * (count + 1.0) * sum - sum_of_sums;
        let residual = squares - sum * sum * per_value - moment * moment * per_spread;
        total += if residual > 0.0 { residual } else { 0.0 };
    }
    total
}

/// The sums of |a − b| to the powers 1 to 10, over two slices of one length.
pub fn difference_moments(a: &[f64], b: &[f64]) -> [f64; 10] {
    // Ten pairs of sums are as many as the registers hold.
    let mut sums = [f64x2::ZERO; 10];
    let mut add = |size: f64x2| {
        let square = size * size;
        let mut odd = size;
        for [at_odd, at_even] in sums.as_chunks_mut::<2>().0 {
            *at_odd += odd;
            *at_even += odd * size;
            odd *= square;
        }
    };
    let (a, a_rest) = a.as_chunks::<2>();
    let (b, b_rest) = b.as_chunks::<2>();
    a_rest.iter().zip(b_rest).for_each(|(a, b)| add(f64x2::from([(a - b).abs(), 0.0])));
    a.iter().zip(b).for_each(|(&a, &b)| add((f64x2::from(a) - f64x2::from(b)).abs()));
    sums.map(f64x2::reduce_add)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        dsp::{detrend, noise},
        random::Random,
    };

    #[test]
    fn fluctuation_equals_that_of_removing_each_line() {
        let values: Vec<f64> =
            noise::power_law(9001, 1.5, &mut Random::new(1)).iter().map(|x| 800.0 + 99.0 * x).collect();
        let mean = stats::mean(&values);
        let sizes = [3, 4, 17, 4000];
        for (size, actual) in sizes.into_iter().zip(detrended_fluctuation(&values, &sizes)) {
            let mut profile = vec![values[0] - mean];
            (1..values.len() / size * size).for_each(|n| profile.push(profile[n - 1] + values[n] - mean));
            profile.chunks_mut(size).for_each(detrend::remove_line);
            assert!((actual / stats::rms(&profile) - 1.0).abs() < 1e-9, "{size}");
        }
    }

    #[test]
    fn a_power_law_is_fitted_inside_its_range_only() {
        let (x, y) = ([1.0, 2.0, 4.0, 8.0], [0.0, 12.0, 48.0, 192.0]);
        let law = PowerLaw::fit(&x, &y, 2.0, 9.0).unwrap();
        assert!((law.exponent - 2.0).abs() < 1e-12 && (law.factor - 3.0).abs() < 1e-12 && law.range == (2.0, 8.0));
        assert_eq!([PowerLaw::fit(&x, &y, 1.0, 9.0), PowerLaw::fit(&x, &y, 7.0, 9.0)], [None; 2]);
        assert_eq!(log_spaced(100, 5000, 90.0).len(), 154);
    }

    #[test]
    fn moments_equal_the_plain_sums() {
        let values = Random::new(1).normals(102);
        let (a, b) = values.split_at(51);
        for (order, actual) in (1..).zip(difference_moments(a, b)) {
            let plain: f64 = a.iter().zip(b).map(|(a, b)| (a - b).abs().powi(order)).sum();
            assert!((actual / plain - 1.0).abs() < 1e-12);
        }
    }
}
