//! Tests on ranks. Ties share their mean rank, and exact p-values are conditional on them.

use super::means::{Contrast, Summary};
use super::{Alternative, Test};
use crate::linalg::symmetric::dot;
use crate::stats::special::normal_cdf;
use crate::stats::{self, ranks};

/// The rank-sum test is exact while the smaller group's size times the total is at most this.
const EXACT_PRODUCT: usize = 1500;
const EXACT_PAIRS: usize = 50;

pub fn rank_sum_is_exact(one: usize, other: usize) -> bool {
    one.min(other).saturating_mul(one + other) <= EXACT_PRODUCT
}

pub fn signed_rank_is_exact(differences: &[f64]) -> bool {
    differences.iter().filter(|difference| **difference != 0.0).count() <= EXACT_PAIRS
}

/// Mean ranks are whole or halves, so their doubles index an array. Ascending.
fn doubled(ranks: &[f64]) -> Vec<usize> {
    super::sorted(ranks).iter().map(|rank| (2.0 * rank) as usize).collect()
}

/// The chances of at most and at least a sum of ranks, from the number of ways to each doubled sum.
fn exact_tails(ways: &[f64], sum: f64) -> (f64, f64) {
    let seen = (2.0 * sum) as usize;
    let all = ways.iter().sum::<f64>();
    (ways[..=seen].iter().sum::<f64>() / all, ways[seen..].iter().sum::<f64>() / all)
}

/// The same from the Gaussian law, with a correction for continuity.
fn normal_tails(excess: f64, variance: f64) -> (f64, f64) {
    (normal_cdf((excess + 0.5) / variance.sqrt()), normal_cdf((0.5 - excess) / variance.sqrt()))
}

/// In how many ways `size` of the ranks give each doubled sum.
fn subset_sums(ranks: &[f64], size: usize) -> Vec<f64> {
    let mut ways = vec![Vec::new(); size + 1];
    ways[0].push(1.0);
    for (seen, rank) in doubled(ranks).into_iter().enumerate() {
        for taken in (0..size.min(seen + 1)).rev() {
            let (fewer, more) = ways.split_at_mut(taken + 1);
            let from = &fewer[taken];
            let to = &mut more[0];
            to.resize(from.len() + rank, 0.0);
            to[rank..].iter_mut().zip(from).for_each(|(sum, ways)| *sum += ways);
        }
    }
    ways.swap_remove(size)
}

/// The Wilcoxon rank-sum test. The statistic is Mann and Whitney's U of `a`.
pub fn rank_sum(a: &[f64], b: &[f64], alternative: Alternative) -> Option<Test> {
    let all = ranks(&[a, b].concat());
    let m = a.len() as f64;
    let n = b.len() as f64;
    let variance = Some(m * n * stats::variance(&all) / (m + n)).filter(|variance| *variance > 0.0)?;
    let sum: f64 = all[..a.len()].iter().sum();
    let u = sum - m * (m + 1.0) / 2.0;
    let (below, above) = if !rank_sum_is_exact(a.len(), b.len()) {
        normal_tails(u - m * n / 2.0, variance)
    } else if m <= n {
        exact_tails(&subset_sums(&all, a.len()), sum)
    } else {
        let (above, below) = exact_tails(&subset_sums(&all, b.len()), all[a.len()..].iter().sum());
        (below, above)
    };
    Test::plain(u, alternative.p(below, above))
}

/// The Wilcoxon signed-rank test, without the zeros. The statistic is the rank sum of the positive differences.
pub fn signed_rank(differences: &[f64], alternative: Alternative) -> Option<Test> {
    let changes: Vec<f64> = differences.iter().copied().filter(|difference| *difference != 0.0).collect();
    changes.first()?;
    let all = ranks(&changes.iter().map(|change| change.abs()).collect::<Vec<_>>());
    let sum = all.iter().zip(&changes).filter(|(_, change)| **change > 0.0).fold(0.0, |sum, (rank, _)| sum + rank);
    let (below, above) = if signed_rank_is_exact(&changes) {
        let mut ways = vec![1.0];
        for rank in doubled(&all) {
            ways.resize(ways.len() + rank, 0.0);
            (rank..ways.len()).rev().for_each(|sum| ways[sum] += ways[sum - rank]);
        }
        exact_tails(&ways, sum)
    } else {
        normal_tails(sum - all.iter().sum::<f64>() / 2.0, dot(&all, &all) / 4.0)
    };
    Test::plain(sum, alternative.p(below, above))
}

/// Each group's ranks among all values.
pub fn joint_ranks(groups: &[&[f64]]) -> Vec<Summary> {
    let all = ranks(&groups.concat());
    let mut start = 0;
    let summary = |group: &&[f64]| {
        start += group.len();
        Summary::of(&all[start - group.len()..start])
    };
    groups.iter().map(summary).collect()
}

/// Kruskal and Wallis's H, corrected for ties, from [`joint_ranks`].
pub fn kruskal_wallis(ranked: &[Summary]) -> Option<Test> {
    let count: f64 = ranked.iter().map(|group| group.count).sum();
    let between: f64 = ranked.iter().map(|group| group.count * (group.mean - (count + 1.0) / 2.0).powi(2)).sum();
    let (within, degrees) = super::means::pooled_variance(ranked);
    Test::chi_squared((count - 1.0) * between / (between + within * degrees), ranked.len().checked_sub(1)?)
}

/// Conover and Iman's comparison of two of the groups. S²(N − 1 − H)/(N − k) is the ranks' variance within groups.
pub fn conover_iman(ranked: &[Summary], a: usize, b: usize, alternative: Alternative) -> Option<Test> {
    Contrast::among(ranked, a, b).test(alternative)
}

/// Friedman's test, corrected for ties. Each condition has a value for every subject, in one order.
pub fn friedman(conditions: &[&[f64]]) -> Option<Test> {
    let centre = (conditions.len() + 1) as f64 / 2.0;
    let mut sums = vec![0.0; conditions.len()];
    let mut squares = 0.0;
    for subject in 0..conditions.first()?.len() {
        let subject_ranks = ranks(&conditions.iter().map(|condition| condition[subject]).collect::<Vec<_>>());
        for (sum, rank) in sums.iter_mut().zip(subject_ranks) {
            *sum += rank - centre;
            squares += (rank - centre).powi(2);
        }
    }
    Test::chi_squared((conditions.len() - 1) as f64 * dot(&sums, &sums) / squares, conditions.len() - 1)
}

#[cfg(test)]
mod tests {
    use super::super::assert_close;
    use super::*;
    use Alternative::{Greater, Less, TwoSided};

    const STEPS: [&[f64]; 3] = [&[1.0, 2.0, 3.0], &[4.0, 5.0, 6.0], &[7.0, 8.0, 9.0]];

    #[test]
    fn three_separate_groups_give_the_known_h_and_t() {
        let ranked = joint_ranks(&STEPS);
        assert_close(kruskal_wallis(&ranked).unwrap().statistic, 7.2, 1e-12);
        assert_close(conover_iman(&ranked, 1, 0, TwoSided).unwrap().statistic, 3.674, 1e-3);
        assert_close(friedman(&STEPS).unwrap().statistic, 6.0, 1e-12);
    }

    #[test]
    fn the_exact_rank_sum_counts_every_split_of_tied_values() {
        let values = [2.0, 5.0, 5.0, 7.0, 9.0, 9.0, 1.0, 2.0, 5.0, 3.0];
        let all = ranks(&values);
        let sum = |mask: u32| (0..10).filter(|bit| mask >> bit & 1 == 1).map(|bit| all[bit]).sum::<f64>();
        let extreme = (0..1024_u32).filter(|&mask| mask.count_ones() == 6 && sum(mask) >= sum(63)).count() as f64;
        assert_close(rank_sum(&values[..6], &values[6..], Greater).unwrap().p, extreme / 210.0, 1e-12);
        assert_close(rank_sum(&values[6..], &values[..6], Less).unwrap().p, extreme / 210.0, 1e-12);
        assert_close(rank_sum(STEPS[0], STEPS[1], TwoSided).unwrap().p, 0.1, 1e-12);
    }

    #[test]
    fn six_rises_have_one_chance_in_sixty_four() {
        assert_close(signed_rank(&[1.0, 1.0, 0.0, 2.0, 3.0, 4.0, 5.0], Greater).unwrap().p, 1.0 / 64.0, 1e-15);
    }

    #[test]
    fn equal_values_have_no_test() {
        let flat: &[f64] = &[1.0; 4];
        assert_eq!((rank_sum(flat, flat, TwoSided), signed_rank(&[0.0; 4], TwoSided)), (None, None));
        assert_eq!((kruskal_wallis(&joint_ranks(&[flat, flat])), friedman(&[flat, flat])), (None, None));
    }
}
