//! Tests of means and variances of Gaussian samples.

use super::{Alternative, Estimate, Test, is_constant};
use crate::stats;
use crate::stats::special::f_tail;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    pub count: f64,
    pub mean: f64,
    pub variance: f64,
}

impl Summary {
    /// Equal values have no variance at all, whatever their mean rounds to.
    pub fn of(values: &[f64]) -> Self {
        let count = values.len() as f64;
        if count > 1.0 && is_constant(values) {
            return Self { count, mean: values[0], variance: 0.0 };
        }
        Self { count, mean: stats::mean(values), variance: stats::variance(values) }
    }

    /// The sum of squared deviations, which a single value has too.
    fn squares(self) -> f64 {
        if self.count == 1.0 { 0.0 } else { self.variance * (self.count - 1.0) }
    }
}

/// The variance within groups, and its degrees of freedom.
pub fn pooled_variance(groups: &[Summary]) -> (f64, f64) {
    let degrees: f64 = groups.iter().map(|group| group.count - 1.0).sum();
    (groups.iter().map(|group| group.squares()).sum::<f64>() / degrees, degrees)
}

/// A quantity whose ratio to its standard error follows Student's t.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contrast {
    pub value: f64,
    pub standard_error: f64,
    pub degrees: f64,
}

impl Contrast {
    /// The mean itself; that of paired differences gives the paired t-test.
    pub fn mean(sample: Summary) -> Self {
        let standard_error = (sample.variance / sample.count).sqrt();
        Self { value: sample.mean, standard_error, degrees: sample.count - 1.0 }
    }

    /// The difference of two means, for equal variances.
    pub fn pooled(a: Summary, b: Summary) -> Self {
        Self::among(&[a, b], 0, 1)
    }

    /// The difference of two groups' means, with the variance pooled over all groups.
    pub fn among(groups: &[Summary], a: usize, b: usize) -> Self {
        let (variance, degrees) = pooled_variance(groups);
        let a = groups[a];
        let b = groups[b];
        Self { value: a.mean - b.mean, standard_error: (variance * (1.0 / a.count + 1.0 / b.count)).sqrt(), degrees }
    }

    /// The difference of two means, with Welch and Satterthwaite's degrees of freedom.
    pub fn welch(a: Summary, b: Summary) -> Self {
        let total = a.variance / a.count + b.variance / b.count;
        let part = |group: Summary| (group.variance / group.count / total).powi(2) / (group.count - 1.0);
        Self { value: a.mean - b.mean, standard_error: total.sqrt(), degrees: 1.0 / (part(a) + part(b)) }
    }

    pub fn test(self, alternative: Alternative) -> Option<Test> {
        self.standard_error.is_finite().then_some(())?;
        Test::student(self.value / self.standard_error, self.degrees, alternative)
    }

    pub fn estimate(self) -> Estimate {
        Estimate::student(self.value, self.standard_error, self.degrees)
    }
}

/// The F-test of equal variances.
pub fn variance_ratio(a: Summary, b: Summary, alternative: Alternative) -> Option<Test> {
    let above = Test::fisher(a.variance / b.variance, a.count - 1.0, b.count - 1.0)?;
    let below = f_tail(1.0 / above.statistic, b.count - 1.0, a.count - 1.0);
    Some(Test { p: alternative.p(below, above.p), ..above })
}

/// One-way analysis of variance.
pub fn anova(groups: &[Summary]) -> Option<Test> {
    let count: f64 = groups.iter().map(|group| group.count).sum();
    let mean = groups.iter().map(|group| group.count * group.mean).sum::<f64>() / count;
    let between: f64 = groups.iter().map(|group| group.count * (group.mean - mean).powi(2)).sum();
    let (within, degrees) = pooled_variance(groups);
    let others = groups.len() as f64 - 1.0;
    Test::fisher(between / others / within, others, degrees)
}

/// One-way analysis of variance that lets the variances differ (Welch, 1951).
pub fn welch_anova(groups: &[Summary]) -> Option<Test> {
    let sum = |term: &dyn Fn(&Summary, f64) -> f64| -> f64 {
        groups.iter().map(|group| term(group, group.count / group.variance)).sum()
    };
    let k = groups.len() as f64;
    let total = sum(&|_, weight| weight);
    let mean = sum(&|group, weight| weight * group.mean) / total;
    let between = sum(&|group, weight| weight * (group.mean - mean).powi(2)) / (k - 1.0);
    let spread = sum(&|group, weight| (1.0 - weight / total).powi(2) / (group.count - 1.0)) / (k * k - 1.0);
    Test::fisher(between / (1.0 + 2.0 * (k - 2.0) * spread), k - 1.0, 1.0 / (3.0 * spread))
}

/// Levene's test of equal spread, about the medians as Brown and Forsythe advise.
pub fn levene(groups: &[&[f64]]) -> Option<Test> {
    let distances = |group: &&[f64]| {
        let centre = stats::median(group);
        Summary::of(&group.iter().map(|value| (value - centre).abs()).collect::<Vec<_>>())
    };
    // The two members of a pair are equally far from their median, so pairs alone leave only rounding.
    groups.iter().any(|group| group.len() > 2).then_some(())?;
    anova(&groups.iter().map(distances).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::super::assert_close;
    use super::*;
    use Alternative::TwoSided;

    fn summary(count: f64, mean: f64, sd: f64) -> Summary {
        Summary { count, mean, variance: sd * sd }
    }

    #[test]
    fn published_summaries_give_their_p_values() {
        // Meo, tables 5.1 and 5.7.
        let p = |a, b| Contrast::pooled(a, b).test(TwoSided).unwrap().p;
        assert_close(p(summary(13.0, 65.68, 19.27), summary(7.0, 37.59, 21.88)), 0.0082, 1e-4);
        assert_close(p(summary(29.0, 56.11, 23.94), summary(7.0, 76.92, 13.77)), 0.0348, 2e-4);
        assert_close(p(summary(29.0, 7.86, 5.98), summary(7.0, 15.32, 9.70)), 0.0133, 2e-4);
    }

    #[test]
    fn with_two_groups_each_anova_is_its_t_squared() {
        let a = summary(9.0, 1.0, 2.0);
        let b = summary(14.0, 3.0, 0.7);
        for (f, t) in [(anova(&[a, b]), Contrast::pooled(a, b)), (welch_anova(&[a, b]), Contrast::welch(a, b))] {
            let f = f.unwrap();
            let t = t.test(TwoSided).unwrap();
            assert_close(f.statistic, t.statistic.powi(2), 1e-10);
            assert_close(f.p, t.p, 1e-10);
        }
    }

    #[test]
    fn a_variance_ratio_is_judged_alike_either_way_up() {
        let a = summary(11.0, 0.0, 3.717_f64.sqrt());
        let b = summary(11.0, 5.0, 1.0);
        assert_close(variance_ratio(a, b, TwoSided).unwrap().p, 0.05, 1e-4);
        assert_close(variance_ratio(b, a, TwoSided).unwrap().p, 0.05, 1e-4);
    }

    #[test]
    fn constants_and_single_values_have_no_test() {
        let flat = Summary::of(&[0.1; 3]);
        let one = Summary::of(&[2.0]);
        assert_eq!(Contrast::pooled(flat, Summary::of(&[0.7; 3])).test(TwoSided), None);
        assert_eq!(Contrast::welch(Summary::of(&[1.0, 2.0]), one).test(TwoSided), None);
        assert_eq!(
            (anova(&[one, one]), welch_anova(&[flat, flat]), levene(&[&[0.1, 0.4], &[1.0, 3.0]])),
            (None, None, None)
        );
    }
}
