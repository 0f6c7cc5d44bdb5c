//! How large a difference is, with its 95 % interval.

use super::distributions::{Z_95, boundary};
use super::means::{Summary, pooled_variance};
use super::{Estimate, Test, sorted};
use crate::stats::special::f_tail;

/// The difference of means in pooled standard deviations, without its small-sample bias (Hedges and Olkin, 1985).
pub fn hedges_g(a: Summary, b: Summary) -> Estimate {
    let (variance, degrees) = pooled_variance(&[a, b]);
    let count = a.count + b.count;
    let g = (1.0 - 3.0 / (4.0 * degrees - 1.0)) * (a.mean - b.mean) / variance.sqrt();
    Estimate::normal(g, (count / (a.count * b.count) + g * g / (2.0 * (count - 3.94))).sqrt())
}

/// The mean of paired differences in their own standard deviations.
pub fn cohen_dz(differences: Summary) -> Estimate {
    let d = differences.mean / differences.variance.sqrt();
    Estimate::normal(d, ((1.0 + d * d / 2.0) / differences.count).sqrt())
}

/// The ratio of two variances, from their F-test.
pub fn variance_ratio(test: Test) -> Estimate {
    let [numerator, denominator] = test.degrees;
    let odds = |share: f64| share / (1.0 - share);
    let quantile = |tail: f64| odds(boundary(0.0, 1.0, &|share| f_tail(odds(share), numerator, denominator) > tail));
    Estimate { value: test.statistic, low: test.statistic / quantile(0.025), high: test.statistic / quantile(0.975) }
}

/// The shares that lie within 1.96 of their own standard errors of the one seen. It has width even at 0 and 1.
fn score_interval(seen: f64, variance: &dyn Fn(f64) -> f64) -> Estimate {
    let fits = |share: f64| (share - seen).powi(2) <= Z_95 * Z_95 * variance(share);
    Estimate { value: seen, low: boundary(seen, 0.0, &fits), high: boundary(seen, 1.0, &fits) }
}

/// A proportion with Wilson's interval.
pub fn proportion(hits: usize, count: usize) -> Estimate {
    score_interval(hits as f64 / count as f64, &|share| share * (1.0 - share) / count as f64)
}

/// The chance that one of `m` values exceeds one of `n`, which is the AUC, by Newcombe's (2006) fifth method.
pub fn superiority(seen: f64, m: f64, n: f64) -> Estimate {
    score_interval(seen, &|share| {
        let overlap = (1.0 - share) / (2.0 - share) + share / (1.0 + share);
        share * (1.0 - share) * (1.0 + ((m + n) / 2.0 - 1.0) * overlap) / (m * n)
    })
}

/// The rank-biserial correlation, or Cliff's delta, from Mann and Whitney's U.
pub fn rank_biserial(u: f64, m: f64, n: f64) -> Estimate {
    superiority(u / (m * n), m, n).map(|share| 2.0 * share - 1.0)
}

/// The same from the positive rank sum of `n` non-zero differences. The interval scales the null variance as Wilson's.
pub fn paired_rank_biserial(sum: f64, n: f64) -> Estimate {
    let total = n * (n + 1.0) / 2.0;
    score_interval(sum / total, &|share| share * (1.0 - share) * (2.0 * n + 1.0) / (3.0 * total))
        .map(|share| 2.0 * share - 1.0)
}

/// η², the share of variance between groups. Its interval inverts the noncentral F, which is a Poisson mixture of
/// central ones, or Patnaik's approximation where that would take too many terms.
pub fn eta_squared(share: f64, between: f64, within: f64) -> Estimate {
    let f = share / (1.0 - share).max(1e-12) * within / between;
    let degrees = (0..160).map(|term| between + 2.0 * f64::from(term));
    let central: Vec<f64> = degrees.map(|degrees| f_tail(f * between / degrees, degrees, within)).collect();
    let tail = |share: f64| {
        let shift = share / (1.0 - share) * (between + within + 1.0);
        if shift > 200.0 {
            return f_tail(
                f * between / (between + shift),
                (between + shift).powi(2) / (between + 2.0 * shift),
                within,
            );
        }
        let mut sum = 0.0;
        let mut weight = (-shift / 2.0).exp();
        for (term, tail) in central.iter().enumerate() {
            sum += weight * tail;
            weight *= shift / 2.0 / (term + 1) as f64;
        }
        sum
    };
    let limit = |level: f64| boundary(0.0, 1.0, &|share| tail(share) < level);
    Estimate { value: share, low: limit(0.025).min(share), high: limit(0.975).max(share) }
}

/// The `rank`th smallest, from 1, of the sums of a value of `a` and one of `b`, which both ascend. With `triangle`,
/// `b`'s values start at the position of `a`'s. The sums are never stored, as there may be billions.
fn nth_sum(a: &[f64], b: &[f64], triangle: bool, rank: f64) -> f64 {
    let mut low = a[0] + b[0];
    let mut high = a[a.len() - 1] + b[b.len() - 1];
    while low < high && (high - low).is_finite() {
        let middle = Some(low + (high - low) / 2.0).filter(|middle| *middle < high).unwrap_or(low);
        let mut count = 0.0;
        let mut under = low;
        let mut over = high;
        let mut end = b.len();
        for (position, value) in a.iter().enumerate() {
            while end > 0 && value + b[end - 1] > middle {
                end -= 1;
            }
            let start = if triangle { position } else { 0 };
            if end > start {
                count += (end - start) as f64;
                under = under.max(value + b[end - 1]);
            }
            over = b.get(end.max(start)).map_or(over, |next| over.min(value + next));
        }
        if count >= rank { high = under } else { low = over }
    }
    if low == high { low } else { f64::NAN }
}

/// The median of `count` ordered values, between those that a rank statistic of this variance would just accept.
fn median_between(count: f64, variance: f64, nth: &dyn Fn(f64) -> f64) -> Estimate {
    let value = (nth(((count + 1.0) / 2.0).floor()) + nth(((count + 1.0) / 2.0).ceil())) / 2.0;
    let outer = (count / 2.0 - Z_95 * variance.sqrt() + 0.5).floor();
    if outer < 1.0 {
        return Estimate { value, ..Estimate::UNKNOWN };
    }
    Estimate { value, low: nth(outer), high: nth(count + 1.0 - outer) }
}

/// Hodges and Lehmann's shift: the median difference between a value of `a` and one of `b`. Neither may be empty.
pub fn shift(a: &[f64], b: &[f64]) -> Estimate {
    let a = sorted(a);
    let b = sorted(&b.iter().map(|value| -value).collect::<Vec<_>>());
    let (m, n) = (a.len() as f64, b.len() as f64);
    median_between(m * n, m * n * (m + n + 1.0) / 12.0, &|rank| nth_sum(&a, &b, false, rank))
}

/// Hodges and Lehmann's centre: the median of the means of all pairs. There must be a value.
pub fn pseudomedian(values: &[f64]) -> Estimate {
    let (values, n) = (sorted(values), values.len() as f64);
    let pairs = n * (n + 1.0) / 2.0;
    median_between(pairs, pairs * (2.0 * n + 1.0) / 12.0, &|rank| nth_sum(&values, &values, true, rank) / 2.0)
}

#[cfg(test)]
mod tests {
    use super::super::{Alternative::TwoSided, assert_close, means, rank_tests};
    use super::*;
    use crate::{
        random::Random,
        stats::{median, special::normal_cdf},
    };

    #[test]
    fn shifts_are_the_medians_of_all_pairs() {
        let mut random = Random::new(1);
        for count in 1..30 {
            let [a, b]: [Vec<f64>; 2] = [count, 7]
                .map(|count| random.normals(count).iter().map(|value| (value * 9.0).round() / 10.0).collect());
            let differences: Vec<f64> = a.iter().flat_map(|a| b.iter().map(move |b| a - b)).collect();
            let centres: Vec<f64> =
                (0..count).flat_map(|i| (i..count).map(move |j| (i, j))).map(|(i, j)| (a[i] + a[j]) / 2.0).collect();
            assert_close(shift(&a, &b).value, median(&differences), 1e-12);
            assert_close(pseudomedian(&a).value, median(&centres), 1e-12);
        }
    }

    #[test]
    fn intervals_cover_the_truth_about_95_times_in_100() {
        let mut random = Random::new(2);
        let mut covered = [0.0; 8];
        for _ in 0..1000 {
            let a: Vec<f64> = random.normals(20).iter().map(|value| value + 0.6).collect();
            let b = random.normals(20);
            let one = Summary::of(&a);
            let other = Summary::of(&b);
            let f = means::anova(&[one, other]).unwrap().statistic;
            let u = crate::stats::roc::auc(&[a.clone(), b.clone()].concat(), &[[true; 20], [false; 20]].concat())
                .unwrap()
                * 400.0;
            let sum = rank_tests::signed_rank(&a, TwoSided).unwrap().statistic;
            let all = [
                (hedges_g(one, other), 0.6),
                (cohen_dz(one), 0.6),
                (shift(&a, &b), 0.6),
                (pseudomedian(&a), 0.6),
                (variance_ratio(means::variance_ratio(one, other, TwoSided).unwrap()), 1.0),
                (rank_biserial(u, 20.0, 20.0), 2.0 * normal_cdf(0.6 / 2_f64.sqrt()) - 1.0),
                (paired_rank_biserial(sum, 20.0), 2.0 * normal_cdf(0.6 * 2_f64.sqrt()) - 1.0),
                (eta_squared(f / (f + 38.0), 1.0, 38.0), 0.09 / 1.09),
            ];
            for (share, (estimate, truth)) in covered.iter_mut().zip(all) {
                *share += f64::from(estimate.low <= truth && truth <= estimate.high) / 1000.0;
            }
        }
        assert!(covered.iter().all(|share| (0.93..0.98).contains(share)), "{covered:?}");
    }
}
