//! How well two ways of measuring agree (Bland and Altman, 1986, 1999 and 2007).

use super::Estimate;
use super::distributions::Z_95;
use super::means::{Summary, pooled_variance};
use crate::stats::{mean, population_variance};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    pub bias: Estimate,
    /// Of a single difference.
    pub sd: f64,
    pub lower: Estimate,
    pub upper: Estimate,
}

impl Limits {
    /// From each subject's differences. Repeats add the variance within subjects to that between them, and the
    /// intervals then count subjects, not differences, which errs on the wide side. `None` under two subjects.
    pub fn of(subjects: &[Vec<f64>]) -> Option<Self> {
        let groups: Vec<Summary> = subjects.iter().map(|differences| Summary::of(differences)).collect();
        let all = Summary::of(&subjects.concat());
        let n = subjects.len() as f64;
        let squared_shares: f64 = groups.iter().map(|group| (group.count / all.count).powi(2)).sum();
        let within = if all.count > n { pooled_variance(&groups).0 } else { 0.0 };
        let mean_square =
            groups.iter().map(|group| group.count * (group.mean - all.mean).powi(2)).sum::<f64>() / (n - 1.0);
        let between = ((mean_square - within) * (n - 1.0) / (all.count * (1.0 - squared_shares))).max(0.0);
        let sd = (between + within).sqrt();
        let bias_variance = between * squared_shares + within / all.count;
        let limit_error = (bias_variance + (Z_95 * sd).powi(2) / (2.0 * (n - 1.0))).sqrt();
        let [lower, upper] = [-Z_95, Z_95].map(|z| Estimate::student(all.mean + z * sd, limit_error, n - 1.0));
        let bias = Estimate::student(all.mean, bias_variance.sqrt(), n - 1.0);
        (n > 1.0 && all.variance.is_finite()).then_some(Self { bias, sd, lower, upper })
    }
}

/// Lin's (1989) concordance: 1 only where the two are equal.
pub fn concordance(a: &[f64], b: &[f64]) -> f64 {
    let squares: Vec<f64> = a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).collect();
    1.0 - mean(&squares) / (population_variance(a) + population_variance(b) + (mean(a) - mean(b)).powi(2))
}

#[cfg(test)]
mod tests {
    use super::super::assert_close;
    use super::*;

    #[test]
    fn single_differences_give_the_mean_and_1_96_sd() {
        let limits = Limits::of(&[vec![1.0], vec![3.0], vec![5.0]]).unwrap();
        assert_close(limits.upper.value, 3.0 + 2.0 * Z_95, 1e-12);
        assert_close(limits.bias.high, 3.0 + 4.302_653 * 2.0 / 3_f64.sqrt(), 1e-5);
        assert_close(concordance(&[0.0, 2.0], &[1.0, 3.0]), 2.0 / 3.0, 1e-12);
    }

    #[test]
    fn copies_of_a_subject_add_no_certainty() {
        let [once, copied] =
            [1, 5].map(|copies| Limits::of(&[1.0, 3.0, 5.0].map(|difference| vec![difference; copies])).unwrap());
        assert_close(copied.bias.high, once.bias.high, 1e-9);
        assert_close(copied.upper.high, once.upper.high, 1e-9);
    }
}
