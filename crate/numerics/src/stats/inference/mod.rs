//! Tests of hypotheses, effect sizes and their intervals. Values must be finite; what is undefined gives `None`.

pub mod agreement;
pub mod correction;
pub mod correlation;
pub mod cox;
pub mod distributions;
pub mod effects;
pub mod hotelling;
pub mod lines;
pub mod means;
pub mod normality;
pub mod rank_tests;
pub mod redundancy;
pub mod survival;
mod sweep;

/// What a test looks for in the first sample, against the second or against zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Alternative {
    TwoSided,
    Greater,
    Less,
}

impl Alternative {
    /// From the chances of a statistic at most, and at least, as large as the one seen.
    fn p(self, below: f64, above: f64) -> f64 {
        match self {
            Self::TwoSided => 2.0 * below.min(above),
            Self::Greater => above,
            Self::Less => below,
        }
        .min(1.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Test {
    pub statistic: f64,
    /// Degrees of freedom, NaN where the statistic's law has fewer than two.
    pub degrees: [f64; 2],
    pub p: f64,
}

impl Test {
    fn new(statistic: f64, degrees: [f64; 2], p: f64) -> Option<Self> {
        (statistic.is_finite() && p.is_finite()).then(|| Self { statistic, degrees, p: p.clamp(0.0, 1.0) })
    }

    fn plain(statistic: f64, p: f64) -> Option<Self> {
        Self::new(statistic, [f64::NAN; 2], p)
    }

    pub fn student(t: f64, degrees: f64, alternative: Alternative) -> Option<Self> {
        let above = Some(distributions::t_tail(t, degrees)).filter(|tail| tail.is_finite())?;
        Self::new(t, [degrees, f64::NAN], alternative.p(distributions::t_tail(-t, degrees), above))
    }

    pub fn fisher(f: f64, numerator: f64, denominator: f64) -> Option<Self> {
        Self::new(f, [numerator, denominator], crate::stats::special::f_tail(f, numerator, denominator))
    }

    pub fn chi_squared(statistic: f64, degrees: usize) -> Option<Self> {
        Self::new(statistic, [degrees as f64, f64::NAN], crate::stats::whiteness::chi_squared_p(statistic, degrees)?)
    }
}

/// A value with its 95 % confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    pub const UNKNOWN: Self = Self { value: f64::NAN, low: f64::NAN, high: f64::NAN };

    pub fn normal(value: f64, standard_error: f64) -> Self {
        Self::around(value, distributions::Z_95 * standard_error)
    }

    pub fn student(value: f64, standard_error: f64, degrees: f64) -> Self {
        Self::around(value, distributions::t_quantile(0.975, degrees) * standard_error)
    }

    fn around(value: f64, margin: f64) -> Self {
        Self { value, low: value - margin, high: value + margin }
    }

    /// On another scale, which `rising` leads to.
    pub fn map(self, rising: fn(f64) -> f64) -> Self {
        Self { value: rising(self.value), low: rising(self.low), high: rising(self.high) }
    }
}

pub fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

pub fn is_constant(values: &[f64]) -> bool {
    values.iter().all(|value| *value == values[0])
}

#[cfg(test)]
fn assert_close(actual: f64, expected: f64, within: f64) {
    assert!((actual - expected).abs() <= within, "{actual} is not {expected}");
}
