//! Which features are redundant (Sassi, section 4.6).
//!
//! The thesis applies each rule to every feature, in each class. To give one list that can be used, the groups are
//! pooled about their own means, and the regression sees only what the correlation rule left.

use super::columns::listed;
use super::design::Design;
use super::samples::known;
use crate::{Error, Result};
use numerics::linalg::pca::Matrix;
use numerics::stats::inference::correlation::unit_vector;
use numerics::stats::inference::means::Summary;
use numerics::stats::inference::redundancy::{self, Component, Dropped};

pub const MOST_FEATURES: usize = 1500;
/// The condition number costs an inversion at each step, so it starts when this few features are left.
pub const MOST_CONDITIONED: usize = 100;

/// Variables are places in `features`.
pub struct Screening {
    /// Places in the design.
    pub features: Vec<usize>,
    pub rows: usize,
    pub correlations: Matrix,
    /// The reciprocal condition number of them all.
    pub condition: f64,
    /// Every step down to one variable, with the reciprocal condition number after it.
    pub by_correlation: Vec<(Dropped, f64)>,
    /// Every step down to one variable. Empty if the rows are too few.
    pub by_regression: Vec<Dropped>,
    /// The steps of both rules that lie beyond their limits.
    pub redundant: Vec<Dropped>,
    pub components: Vec<Component>,
    pub notes: Vec<String>,
}

/// Deviations from each group's mean, as a unit vector. An empty cell counts as its group's mean.
fn deviations(values: &[f64], groups: &[Vec<usize>]) -> Option<Vec<f64>> {
    let mut centred = Vec::new();
    let mut filled = 0.0;
    for rows in groups {
        let summary = Summary::of(&known(rows.iter().map(|&row| values[row])));
        filled += summary.count;
        centred.extend(rows.iter().map(|&row| if values[row].is_finite() { values[row] - summary.mean } else { 0.0 }));
    }
    unit_vector(&centred).filter(|_| 2.0 * filled >= centred.len() as f64)
}

impl Screening {
    /// `groups` holds the rows of each. A feature goes above `max_correlation`, or with 1 − R² under `tolerance`.
    pub fn of(design: &Design, groups: &[Vec<usize>], max_correlation: f64, tolerance: f64) -> Result<Self> {
        if design.features.len() > MOST_FEATURES {
            return Err(Error::Unsuitable(format!("Screens up to {MOST_FEATURES} features at once; name fewer.")));
        }
        let rows = groups.iter().map(Vec::len).sum::<usize>();
        let mut notes = Vec::new();
        Error::require(groups.len() + 2, rows, "rows")?;
        let usable = |feature: usize| Some((feature, deviations(&design.features[feature].values, groups)?));
        let (features, vectors): (Vec<usize>, Vec<Vec<f64>>) = (0..design.features.len()).filter_map(usable).unzip();
        Error::require(2, features.len(), "features that vary")?;
        if features.len() < design.features.len() {
            let others = (0..design.features.len()).filter(|feature| features.binary_search(feature).is_err());
            let names = listed(others.map(|feature| &design.features[feature].name));
            notes.push(format!("Not screened, as mostly empty or constant within groups: {names}."));
        }
        if features
            .iter()
            .any(|&feature| groups.iter().flatten().any(|&row| design.features[feature].values[row].is_nan()))
        {
            notes.push("Empty cells count as their group's mean, which weakens correlations.".into());
        }
        let correlations = redundancy::products(&vectors);
        let freedom = rows - groups.len();
        let condition_of = |left: &[usize]| match left.len() {
            count if count > freedom => 0.0,
            count if count > MOST_CONDITIONED => f64::NAN,
            _ => redundancy::reciprocal_condition(&correlations, left),
        };
        let mut left: Vec<usize> = (0..features.len()).collect();
        let condition = condition_of(&left);
        let mut kept = left.clone();
        let step = |dropped: Dropped| {
            left.retain(|&variable| variable != dropped.variable);
            (dropped, condition_of(&left))
        };
        let by_correlation: Vec<_> = redundancy::by_correlation(&correlations).into_iter().map(step).collect();
        let mut redundant: Vec<Dropped> =
            by_correlation.iter().map(|step| step.0).take_while(|dropped| dropped.strength > max_correlation).collect();
        kept.retain(|&variable| redundant.iter().all(|dropped| dropped.variable != variable));

        let mut by_regression = Vec::new();
        // By chance alone, R² is about the ratio of predictors to rows.
        if (kept.len() as f64) < (1.0 - tolerance).max(0.5) * freedom as f64 {
            let part = Matrix::from_fn(kept.len(), kept.len(), |a, b| correlations[(kept[a], kept[b])]);
            by_regression = redundancy::by_regression(&part);
            by_regression.iter_mut().for_each(|dropped| dropped.variable = kept[dropped.variable]);
            redundant.extend(by_regression.iter().take_while(|dropped| 1.0 - dropped.strength < tolerance));
        } else {
            notes.push(format!(
                "The regression rule is skipped: in {rows} rows, {} features would explain each other by chance.",
                kept.len()
            ));
        }
        let components = redundancy::components(&vectors);
        Ok(Self {
            features,
            rows,
            correlations,
            condition,
            by_correlation,
            by_regression,
            redundant,
            components,
            notes,
        })
    }
}

impl Screening {
    /// The variance that each principal component holds.
    pub fn variance_percent(&self) -> Vec<f64> {
        self.components.iter().map(|component| 100.0 * component.eigenvalue / self.features.len() as f64).collect()
    }

    /// The variance that each holds together with the earlier ones.
    pub fn cumulative_percent(&self) -> Vec<f64> {
        let shares = self.variance_percent();
        (0..shares.len()).map(|last| shares[..=last].iter().sum()).collect()
    }

    /// The fewest components that hold this much of the variance.
    pub fn components_for(&self, percent: f64) -> usize {
        1 + self.cumulative_percent().into_iter().take_while(|&held| held < percent).count()
    }
}

/// The rows of each group, or of the one named `within`. A design without groups is one group.
pub fn groups(design: &Design, within: &str) -> Result<Vec<Vec<usize>>> {
    let rows_of = |group: usize| {
        (0..design.rows.len()).filter(|&row| design.groups.get(row).is_none_or(|&of_row| of_row == group)).collect()
    };
    if within.is_empty() {
        return Ok((0..design.levels.len().max(1)).map(rows_of).collect());
    }
    Ok(vec![rows_of(design.group_named(within)?)])
}

#[cfg(test)]
mod tests {
    use super::super::samples::tests::design;
    use super::*;
    use numerics::random::Random;

    #[test]
    fn a_copy_and_a_sum_go_but_a_shared_group_effect_is_no_redundancy() {
        let mut random = Random::new(1);
        let rows: Vec<usize> = (0..200).collect();
        let mut columns: Vec<Vec<f64>> =
            (0..3).map(|_| rows.iter().map(|row| random.normal() + (row / 100 * 20) as f64).collect()).collect();
        columns.push(columns[0].clone());
        columns.push(rows.iter().map(|&row| columns[1][row] + columns[2][row] + 0.2 * random.normal()).collect());
        let groups = [rows[..100].to_vec(), rows[100..].to_vec()];
        let screening = Screening::of(&design(&[0; 200], &rows, &columns), &groups, 0.9, 0.3).unwrap();
        let dropped: Vec<_> = screening.redundant.iter().map(|entry| (entry.variable, entry.partner)).collect();
        assert_eq!(dropped, [(3, Some(0)), (4, None)]);
    }

    #[test]
    fn three_copies_and_an_unrelated_feature_make_components_of_three_quarters_and_one() {
        let copy = vec![1.0, 1.0, -1.0, -1.0];
        let columns = [copy.clone(), copy.clone(), copy, vec![1.0, -1.0, 1.0, -1.0]];
        let cohort = design(&[0; 4], &[0, 1, 2, 3], &columns);
        let screening = Screening::of(&cohort, &groups(&cohort, "").unwrap(), 0.9, 0.3).unwrap();
        assert!((screening.variance_percent()[0] - 75.0).abs() < 1e-6);
        assert_eq!([70.0, 80.0].map(|percent| screening.components_for(percent)), [1, 2]);
    }
}
