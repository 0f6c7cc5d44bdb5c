//! The tests of every feature between the groups, with their p-values adjusted for their number.

use super::design::Design;
use super::group_tests::{Comparison, Kind, Plan};
use super::samples::{picked, ranking};
use crate::{Error, Result};
use numerics::stats::inference::correction::Correction;
use numerics::stats::inference::{Test, hotelling};

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Pairing {
    Auto,
    Paired,
    Unpaired,
}

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Pairs {
    All,
    Consecutive,
}

#[derive(Clone, Debug)]
pub struct Tested {
    pub comparison: Comparison,
    pub p_adjusted: f64,
}

pub struct Comparisons {
    /// From the smallest p up, adjusted over all the features.
    pub main: Vec<Tested>,
    /// The pairs after a test of all groups at once, adjusted within each feature.
    pub post_hoc: Vec<Tested>,
}

/// The pairs of groups to compare, the later first. With a `reference`, each other group is compared against that.
pub fn pairs_of(design: &Design, pairs: Pairs, reference: &str) -> Result<Vec<[usize; 2]>> {
    let count = design.levels.len();
    if reference.is_empty() {
        let all = (0..count).flat_map(|earlier| (earlier + 1..count).map(move |later| [later, earlier]));
        return Ok(all.filter(|[later, earlier]| pairs == Pairs::All || *later == earlier + 1).collect());
    }
    let reference = design.group_named(reference)?;
    Ok((0..count).filter(|&group| group != reference).map(|group| [group, reference]).collect())
}

/// Whether the tests are paired. Left to choose, they are if most subjects appear in several groups.
pub fn is_paired(design: &Design, kind: Kind, pairing: Pairing) -> Result<bool> {
    let crossing = design.crossing_subjects();
    let is_paired = match kind {
        Kind::Auto if pairing == Pairing::Auto => crossing > 1 && 2 * crossing > design.subject_count(),
        Kind::Auto => pairing == Pairing::Paired,
        kind if pairing == Pairing::Auto || kind.is_paired() == (pairing == Pairing::Paired) => kind.is_paired(),
        kind => {
            return Err(Error::Setting(format!("The {} test contradicts this pairing; set one to auto.", kind.name())));
        }
    };
    if is_paired && crossing < 2 {
        return Err(Error::Unsuitable(
            "A paired test needs subjects with rows in several groups; set subject to the column that names them."
                .into(),
        ));
    }
    Ok(is_paired)
}

fn adjusted(comparisons: Vec<Comparison>, correction: Correction) -> Vec<Tested> {
    let adjusted = correction.adjusted(&comparisons.iter().map(Comparison::p).collect::<Vec<_>>());
    comparisons.into_iter().zip(adjusted).map(|(comparison, p_adjusted)| Tested { comparison, p_adjusted }).collect()
}

/// Tests each feature by the plan. It is an error if none can be tested.
pub fn compare_all(design: &Design, plan: &Plan, correction: Correction) -> Result<Comparisons> {
    let mut main = Vec::new();
    let mut post_hoc = Vec::new();
    for feature in 0..design.features.len() {
        let (comparisons, pairs) = plan.compare(design, feature);
        main.extend(comparisons);
        post_hoc.extend(adjusted(pairs, correction));
    }
    Error::require(1, main.len(), "feature to test")?;
    let order = ranking(&main.iter().map(Comparison::p).collect::<Vec<_>>());
    if main.iter().all(|comparison| comparison.test.is_none()) {
        let Comparison { feature, why, .. } = &main[order[0]];
        let name = &design.features[*feature].name;
        return Err(Error::Unsuitable(format!("{name} was {why}; choose other features, groups or another test.")));
    }
    let main = adjusted(order.into_iter().map(|row| main[row].clone()).collect(), correction);
    Ok(Comparisons { main, post_hoc })
}

/// One feature added to Hotelling's T².
pub struct HotellingStep {
    /// Its place in the design.
    pub feature: usize,
    pub rows: usize,
    pub t_squared: f64,
    pub test: Test,
    /// Bonferroni's bound over every set of as many features, since the best of them was sought.
    pub p_adjusted: f64,
}

/// Adds up to `most` features one by one, each the one that raises T² between the two groups most.
pub fn hotelling_steps(design: &Design, most: usize) -> Vec<HotellingStep> {
    let (features, rows) = design.complete_block();
    let columns: Vec<Vec<f64>> =
        features.iter().map(|&feature| picked(&design.features[feature].values, &rows)).collect();
    let positives = design.positives();
    let positives: Vec<bool> = rows.iter().map(|&row| positives[row]).collect();
    let mut sets = 1.0;
    let adjust = |(taken, step): (usize, hotelling::Step)| {
        sets *= (features.len() - taken) as f64 / (taken + 1) as f64;
        let hotelling::Step { column, t_squared, test } = step;
        HotellingStep {
            feature: features[column],
            rows: rows.len(),
            t_squared,
            test,
            p_adjusted: (test.p * sets).min(1.0),
        }
    };
    hotelling::forward_selection(&columns, &positives, most).into_iter().enumerate().map(adjust).collect()
}

#[cfg(test)]
mod tests {
    use super::super::group_tests::Normality;
    use super::super::samples::tests::{design, shifted};
    use super::*;
    use numerics::stats::inference::Alternative;

    #[test]
    fn the_shifted_feature_leads_and_pays_for_all_five() {
        let cohort = shifted(&[0.0, 0.0, 0.0, 1.5, 0.0]);
        let plan = Plan {
            kind: Kind::PooledT,
            is_paired: false,
            normality: Normality::ShapiroWilk,
            alternative: Alternative::TwoSided,
            pairs: pairs_of(&cohort, Pairs::All, "").unwrap(),
        };
        let best = &compare_all(&cohort, &plan, Correction::Holm).unwrap().main[0];
        assert_eq!((best.comparison.feature, best.p_adjusted), (3, 5.0 * best.comparison.p()));

        // T² of one feature is the square of its pooled t, and five features make ten pairs.
        let steps = hotelling_steps(&cohort, 2);
        assert!((steps[0].t_squared / best.comparison.test.unwrap().statistic.powi(2) - 1.0).abs() < 1e-9);
        assert_eq!((steps[0].feature, steps[1].p_adjusted), (3, 10.0 * steps[1].test.p));
    }

    #[test]
    fn groups_pair_in_order_or_against_a_reference() {
        let cohort = design(&[0, 1, 2], &[0, 1, 2], &[]);
        assert_eq!(pairs_of(&cohort, Pairs::Consecutive, "").unwrap(), [[1, 0], [2, 1]]);
        assert_eq!(pairs_of(&cohort, Pairs::All, "1").unwrap(), [[0, 1], [2, 1]]);
        assert!(pairs_of(&cohort, Pairs::All, "7").is_err());
    }
}
