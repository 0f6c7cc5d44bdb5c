//! The features of a design, in the order of how clearly each tells two groups apart.

use super::design::Design;
use super::discrimination::{Cases, Criterion, Direction, Rule};
use super::samples::ranking;
use numerics::stats::inference::{Alternative, rank_tests};

pub struct Scored {
    /// Its place in the design.
    pub feature: usize,
    pub cases: Cases,
    pub rule: Rule,
    /// Of the rank-sum test, which is one-sided if the direction is given.
    pub p: f64,
}

/// Each feature that has values in both groups, with its AUC and cut-off, from the smallest p up.
pub fn ranked(design: &Design, direction: Direction, criterion: Criterion) -> Vec<Scored> {
    let side = match direction {
        Direction::Auto => Alternative::TwoSided,
        Direction::Higher => Alternative::Greater,
        Direction::Lower => Alternative::Less,
    };
    let score = |feature: usize| {
        let values = &design.features[feature].values;
        let (cases, groups) = (Cases::of(design, values), design.by_group(values));
        let (rule, test) = (cases.rule(direction, criterion)?, rank_tests::rank_sum(&groups[1], &groups[0], side)?);
        Some(Scored { feature, cases, rule, p: test.p })
    };
    let mut all: Vec<Option<Scored>> = (0..design.features.len()).map(score).collect();
    // By evidence, so that a feature known in a few rows cannot lead by luck. The AUC parts those whose p underflows.
    let key = |scored: &Scored| scored.p.max(1e-300).ln() - 1e-6 * scored.rule.auc;
    let order = ranking(&all.iter().map(|scored| scored.as_ref().map_or(f64::NAN, key)).collect::<Vec<_>>());
    order.into_iter().filter_map(|place| all[place].take()).collect()
}

#[cfg(test)]
mod tests {
    use super::super::samples::tests::shifted;
    use super::*;

    #[test]
    fn features_rank_by_the_size_of_their_shift_in_the_direction_that_is_asked_for() {
        let cohort = shifted(&[0.0, -2.0, f64::NAN, 1.0]);
        let order = |direction| -> Vec<usize> {
            ranked(&cohort, direction, Criterion::Youden).iter().map(|scored| scored.feature).collect()
        };
        assert_eq!(order(Direction::Auto), [1, 3, 0]);
        assert_eq!(order(Direction::Higher), [3, 0, 1]);
    }
}
