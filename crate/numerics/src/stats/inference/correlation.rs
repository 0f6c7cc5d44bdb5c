//! Pearson's and Spearman's correlation.

use super::means::Summary;
use super::{Alternative, Estimate, Test};
use crate::linalg::symmetric::dot;
use crate::stats::ranks;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Correlation {
    Pearson,
    Spearman,
}

/// Centred and of unit length, so that the dot product of two is their correlation. `None` for a constant.
pub fn unit_vector(values: &[f64]) -> Option<Vec<f64>> {
    let Summary { count, mean, variance } = Summary::of(values);
    let length = (variance * (count - 1.0)).sqrt();
    length.is_normal().then(|| values.iter().map(|value| (value - mean) / length).collect())
}

impl Correlation {
    /// The [`unit_vector`] of the values or of their ranks.
    pub fn prepared(self, values: &[f64]) -> Option<Vec<f64>> {
        if self == Self::Pearson { unit_vector(values) } else { unit_vector(&ranks(values)) }
    }

    pub fn of(self, x: &[f64], y: &[f64]) -> Option<f64> {
        Some(dot(&self.prepared(x)?, &self.prepared(y)?).clamp(-1.0, 1.0))
    }

    /// By Fisher's transformation, with Bonett and Wright's (2000) variance for ranks.
    pub fn estimate(self, r: f64, count: usize) -> Estimate {
        if count < 4 {
            return Estimate { value: r, ..Estimate::UNKNOWN };
        }
        let widening = if self == Self::Pearson { 1.0 } else { 1.0 + r * r / 2.0 };
        Estimate { value: r, ..Estimate::normal(r.atanh(), (widening / (count - 3) as f64).sqrt()).map(f64::tanh) }
    }
}

/// The two-sided p-value of either correlation, from Student's t. NaN under three pairs.
pub fn p_value(r: f64, count: usize) -> f64 {
    let degrees = count as f64 - 2.0;
    let t = r * (degrees / (1.0 - r * r).max(1e-300)).sqrt();
    Test::student(t, degrees, Alternative::TwoSided).map_or(f64::NAN, |test| test.p)
}

#[cfg(test)]
mod tests {
    use super::super::assert_close;
    use super::*;

    #[test]
    fn a_rising_curve_is_perfect_in_ranks_only() {
        let (x, y) = ([-1.0, 0.0, 1.0, 2.0], [-1.0, 0.0, 1.0, 8.0]);
        assert_close(Correlation::Spearman.of(&x, &y).unwrap(), 1.0, 1e-12);
        assert_close(Correlation::Pearson.of(&x, &y).unwrap(), 14.0 / 250_f64.sqrt(), 1e-12);
        assert_eq!(Correlation::Pearson.of(&x, &[0.1; 4]), None);
        // With four pairs r is uniform under the null.
        assert_close(p_value(0.8, 4), 0.2, 1e-12);
    }
}
