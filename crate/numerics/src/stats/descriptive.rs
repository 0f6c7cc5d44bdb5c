//! Descriptive statistics. Each gives NaN for too few values, so callers check lengths first.

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn squared_deviations(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(2)).sum()
}

/// Sample variance, over n − 1.
pub fn variance(values: &[f64]) -> f64 {
    squared_deviations(values) / values.len().saturating_sub(1) as f64
}

/// Population variance, over n.
pub fn population_variance(values: &[f64]) -> f64 {
    squared_deviations(values) / values.len() as f64
}

/// Sample standard deviation, over n − 1.
pub fn std_dev(values: &[f64]) -> f64 {
    variance(values).sqrt()
}

pub fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

/// The lowest and highest finite values.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    // Plain comparisons, because WebAssembly calls a function for `f64::min`.
    let widened = |(low, high): (f64, f64), (value, _): (f64, f64)| {
        (if value < low { value } else { low }, if value > high { value } else { high })
    };
    values.into_iter().filter(|value| value.is_finite()).map(|value| (value, value)).reduce(widened)
}

/// Linearly interpolated quantile (Hyndman and Fan's type 7), in linear time. Reorders `values`.
pub fn quantile_in_place(values: &mut [f64], probability: f64) -> f64 {
    if values.is_empty() {
        return f64::NAN;
    }
    at_position(values, probability.clamp(0.0, 1.0) * (values.len() - 1) as f64)
}

fn at_position(values: &mut [f64], position: f64) -> f64 {
    let (_, &mut below, rest) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    if position.fract() == 0.0 {
        return below;
    }
    let above = rest.iter().fold(f64::INFINITY, |least, &value| if value < least { value } else { least });
    below + position.fract() * (above - below)
}

pub fn quantile(values: &[f64], probability: f64) -> f64 {
    bracketed(values, probability.clamp(0.0, 1.0))
        .unwrap_or_else(|| quantile_in_place(&mut values.to_vec(), probability))
}

/// The quantile of many values, sought only among those that a sample puts near it (Floyd and Rivest, 1975).
/// `None` if the sample misleads, or if a value is NaN.
fn bracketed(values: &[f64], probability: f64) -> Option<f64> {
    const SAMPLE: usize = 1024;
    /// Three standard deviations of the median's rank in the sample.
    const MARGIN: f64 = 48.0 / SAMPLE as f64;
    if values.len() < 8 * SAMPLE {
        return None;
    }
    let mut sample: Vec<f64> = values.iter().step_by(values.len() / SAMPLE).copied().collect();
    let [low, high] = [-MARGIN, MARGIN].map(|margin| quantile_in_place(&mut sample, probability + margin));
    let mut near = Vec::with_capacity(values.len() / 8);
    let mut below = 0;
    let mut above = 0;
    for part in values.chunks(256) {
        // Writing each value and keeping only some takes no branch.
        let mut kept = [0.0; 256];
        let mut count = 0;
        for &value in part {
            kept[count % 256] = value;
            count += usize::from((low <= value) & (value <= high));
            below += usize::from(value < low);
            above += usize::from(value > high);
        }
        near.extend_from_slice(&kept[..count]);
    }
    let position = probability * (values.len() - 1) as f64 - below as f64;
    let holds = below + near.len() + above == values.len() && (0.0..=near.len() as f64 - 1.0).contains(&position);
    holds.then(|| at_position(&mut near, position))
}

pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

/// Median absolute deviation from the median, scaled to estimate a Gaussian's standard deviation.
pub fn robust_std_dev(values: &[f64]) -> f64 {
    let centre = median(values);
    median(&values.iter().map(|value| (value - centre).abs()).collect::<Vec<f64>>()) / 0.674_489_750_196_081_7
}

/// Each value's rank from 1. Equal values share the mean of their ranks.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        tied.iter().for_each(|&position| ranks[position] = below as f64 + (tied.len() + 1) as f64 / 2.0);
        below += tied.len();
    }
    ranks
}

/// A least-squares line.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub slope: f64,
    pub intercept: f64,
    /// Pearson's correlation between x and y.
    pub correlation: f64,
}

impl Line {
    pub fn fit(x: &[f64], y: &[f64]) -> Self {
        let (x_mean, y_mean) = (mean(x), mean(y));
        let cross: f64 = x.iter().zip(y).map(|(x, y)| (x - x_mean) * (y - y_mean)).sum();
        let (x_squares, y_squares) = (squared_deviations(x), squared_deviations(y));
        let slope = cross / x_squares;
        Self { slope, intercept: y_mean - slope * x_mean, correlation: cross / (x_squares * y_squares).sqrt() }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// 3 for a Gaussian.
pub fn kurtosis(values: &[f64]) -> f64 {
    let centre = mean(values);
    let fourth: f64 = values.iter().map(|value| (value - centre).powi(4)).sum();
    fourth / values.len() as f64 / population_variance(values).powi(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moments_of_the_first_integers() {
        let values: Vec<f64> = (1..=9).map(f64::from).collect();
        assert_eq!((mean(&values), variance(&values)), (5.0, 7.5));
        assert!(variance(&[1.0]).is_nan() && variance(&[]).is_nan());
    }

    #[test]
    fn quantiles_interpolate() {
        assert_eq!(quantile(&[40.0, 10.0, 30.0, 20.0], 0.25), 17.5);
        assert_eq!(median(&[3.0, 1.0, 2.0]), 2.0);
    }

    #[test]
    fn a_line_is_recovered() {
        let line = Line::fit(&[0.0, 1.0, 2.0], &[5.0, 3.0, 1.0]);
        assert_eq!((line.slope, line.intercept, line.correlation), (-2.0, 5.0, -1.0));
    }

    #[test]
    fn a_quantile_of_many_values_is_that_of_the_plain_search() {
        let smooth = crate::random::Random::new(1).normals(10_240);
        let tied: Vec<f64> = smooth.iter().map(|value| value.round()).collect();
        let misleading: Vec<f64> = (0..10_240).map(|n| f64::from(n % 10)).collect();
        assert!(bracketed(&smooth, 0.5).is_some() && bracketed(&misleading, 0.5).is_none());
        for values in [[&smooth[..], &[f64::NAN]].concat(), smooth, tied, misleading] {
            for probability in [0.0, 0.01, 0.5, 0.75, 0.999] {
                assert_eq!(quantile(&values, probability), quantile_in_place(&mut values.clone(), probability));
            }
        }
    }
}
