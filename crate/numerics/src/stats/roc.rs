//! How well scores tell positive cases from negative ones. A higher score stands for a positive case.

use crate::stats::{mean, ranks, variance};

/// What follows from calling positive every score at or above the threshold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub threshold: f64,
    pub sensitivity: f64,
    pub specificity: f64,
}

/// The area under the ROC curve by ranks, a tie counting half. `None` unless both classes occur.
pub fn auc(scores: &[f64], positive: &[bool]) -> Option<f64> {
    let positives = positive.iter().filter(|&&is| is).count() as f64;
    let pairs = positives * (scores.len() as f64 - positives);
    let rank_sum: f64 = ranks(scores).iter().zip(positive).filter(|(_, is)| **is).map(|(rank, _)| rank).sum();
    (pairs > 0.0).then(|| (rank_sum - positives * (positives + 1.0) / 2.0) / pairs)
}

/// A point per distinct score, from the highest down, after one at infinity. Empty unless both classes occur.
pub fn curve(scores: &[f64], positive: &[bool]) -> Vec<Point> {
    let mut cases: Vec<(f64, bool)> = scores.iter().copied().zip(positive.iter().copied()).collect();
    cases.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    sorted_curve(&cases)
}

/// The same for cases that are already in falling order of score.
pub fn sorted_curve(cases: &[(f64, bool)]) -> Vec<Point> {
    let positives = cases.iter().filter(|case| case.1).count();
    let negatives = cases.len() - positives;
    if positives == 0 || negatives == 0 {
        return Vec::new();
    }
    let mut points = vec![Point { threshold: f64::INFINITY, sensitivity: 0.0, specificity: 1.0 }];
    let (mut called, mut right) = (0, 0);
    for tied in cases.chunk_by(|a, b| a.0 == b.0) {
        called += tied.len();
        right += tied.iter().filter(|case| case.1).count();
        points.push(Point {
            threshold: tied[0].0,
            sensitivity: right as f64 / positives as f64,
            specificity: (negatives - (called - right)) as f64 / negatives as f64,
        });
    }
    points
}

/// The AUC's variance (DeLong, DeLong and Clarke-Pearson, 1988). `None` unless each class has two cases.
pub fn delong_variance(scores: &[f64], positive: &[bool]) -> Option<f64> {
    let overall = ranks(scores);
    let share = |class: bool| {
        let members = || (0..scores.len()).filter(|&case| positive[case] == class);
        let class_ranks = ranks(&members().map(|case| scores[case]).collect::<Vec<_>>());
        let others = (scores.len() - class_ranks.len()) as f64;
        let placements: Vec<f64> =
            members().zip(&class_ranks).map(|(case, class_ranks)| (overall[case] - class_ranks) / others).collect();
        (class_ranks.len() > 1 && mean(&placements).is_finite())
            .then(|| variance(&placements) / class_ranks.len() as f64)
    };
    Some(share(true)? + share(false)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{random::Random, stats::special::normal_cdf};

    #[test]
    fn ties_count_half_and_the_curve_has_the_same_area() {
        let scores = [1.0, 2.0, 2.0, 3.0];
        let positive = [false, false, true, true];
        let points = curve(&scores, &positive);
        let strip =
            |two: &[Point]| (two[0].specificity - two[1].specificity) * (two[0].sensitivity + two[1].sensitivity);
        assert_eq!((auc(&scores, &positive), points.windows(2).map(strip).sum::<f64>() / 2.0), (Some(0.875), 0.875));
        // Each class's placements are 0.75 and 1, whose variance is 1/32.
        assert_eq!(delong_variance(&scores, &positive), Some(1.0 / 32.0));
        assert_eq!((auc(&scores, &[true; 4]), delong_variance(&scores, &[true; 4])), (None, None));
    }

    #[test]
    fn shifted_gaussians_have_the_binormal_area() {
        let mut random = Random::new(1);
        let positive: Vec<bool> = (0..20_000).map(|case| case % 3 == 0).collect();
        let scores: Vec<f64> = positive.iter().map(|&is| random.normal() + f64::from(is)).collect();
        assert!((auc(&scores, &positive).unwrap() - normal_cdf(0.5_f64.sqrt())).abs() < 0.01);
    }
}
