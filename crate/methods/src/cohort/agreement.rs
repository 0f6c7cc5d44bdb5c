//! How well two measurements of one quantity agree (Bland and Altman, Lancet 327:307, 1986).

use super::twice::Twice;
use crate::{Error, Result};
use numerics::stats;
use numerics::stats::inference::Test;
use numerics::stats::inference::agreement::{Limits, concordance};
use numerics::stats::inference::lines::{Regression, differs};

pub struct Agreement {
    /// Of each case's two values.
    pub means: Vec<f64>,
    /// Each case's second value less its first, in their unit or in per cent of their mean.
    pub differences: Vec<f64>,
    pub subjects: usize,
    pub limits: Limits,
    /// The cases between the limits.
    pub inside_percent: f64,
    /// Lin's coefficient.
    pub concordance: f64,
    /// The slope of the difference on the mean. NaN if no line can be fitted.
    pub trend: f64,
    pub trend_test: Option<Test>,
}

/// The bias and the limits of agreement, in the unit of the values or, if `relative`, in per cent.
///
/// The trend is fitted to each subject's means, since subjects and not rows are independent.
pub fn bland_altman(twice: &Twice, relative: bool) -> Result<Agreement> {
    let [first, second] = &twice.values;
    let means: Vec<f64> = first.iter().zip(second).map(|(a, b)| a / 2.0 + b / 2.0).collect();
    if relative && means.iter().any(|mean| *mean <= 0.0) {
        return Err(Error::Unsuitable("Relative differences need values above zero; turn relative off.".into()));
    }
    let scale = |case: usize| if relative { 100.0 / means[case] } else { 1.0 };
    let differences: Vec<f64> = (0..means.len()).map(|case| scale(case) * (second[case] - first[case])).collect();
    let subjects = twice.by_subject(&differences);
    Error::require(2, subjects.len(), "subjects")?;
    let too_large = || Error::Unsuitable("The values are too large; change their unit.".into());
    let limits = Limits::of(&subjects).ok_or_else(too_large)?;
    let between = limits.lower.value..=limits.upper.value;
    let inside = differences.iter().filter(|difference| between.contains(*difference)).count();

    let mean_of_each = |subjects: &[Vec<f64>]| subjects.iter().map(|values| stats::mean(values)).collect::<Vec<_>>();
    let trend = Regression::fit(&mean_of_each(&twice.by_subject(&means)), &mean_of_each(&subjects));
    Ok(Agreement {
        subjects: subjects.len(),
        limits,
        inside_percent: 100.0 * inside as f64 / means.len() as f64,
        concordance: concordance(first, second),
        trend: trend.map_or(f64::NAN, |trend| trend.line.slope),
        trend_test: trend.and_then(|trend| differs(trend.slope())),
        means,
        differences,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;

    fn measured(mut second: impl FnMut(f64) -> f64) -> Twice {
        let first: Vec<f64> = (1..=4000).map(f64::from).collect();
        let second = first.iter().map(|&value| second(value)).collect();
        Twice { values: [first, second], subjects: (0..4000).collect(), ..Twice::default() }
    }

    #[test]
    fn gaussian_errors_give_their_mean_and_limits_that_hold_95_percent() {
        let mut random = Random::new(1);
        let agreement = bland_altman(&measured(|value| value + 3.0 + 2.0 * random.normal()), false).unwrap();
        assert!((agreement.limits.bias.value - 3.0).abs() < 0.1);
        assert!((agreement.limits.upper.value - (3.0 + 1.96 * 2.0)).abs() < 0.2);
        assert!((agreement.inside_percent - 95.0).abs() < 1.0);
    }

    #[test]
    fn a_gain_of_one_and_a_half_is_a_trend_of_two_fifths_and_a_relative_bias_of_40_percent() {
        let mut random = Random::new(1);
        let twice = measured(|value| value * (1.5 + 0.001 * random.normal()));
        assert!((bland_altman(&twice, false).unwrap().trend - 0.4).abs() < 1e-3);
        assert!((bland_altman(&twice, true).unwrap().limits.bias.value - 40.0).abs() < 0.01);
    }
}
