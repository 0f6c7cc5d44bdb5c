//! Bounds the work of a validation beforehand. Times are estimated from sizes and never measured, so that a result does
//! not depend on the computer.

use super::classifier::Learner;
use super::recipe::{Recipe, Selection};
use super::validation::Plan;
use crate::{Error, Result};
use numerics::learn::Sample;

const LONGEST_S: f64 = 300.0;
/// What permutations may take unasked, and what the fewest of them may take.
const PERMUTING_S: f64 = 1.5;
const LONGEST_PERMUTING_S: f64 = 4.0;
const PERMUTATIONS: [usize; 5] = [99, 79, 59, 39, 19];
/// The kernel matrix of this many rows takes 256 MB.
const MOST_SVM_ROWS: usize = 8000;
/// Each fit keeps a list of the rows, and of its weights.
const MOST_FOLDS: usize = 2000;

/// Roughly, for one fit to shuffled classes in WebAssembly.
fn nanoseconds(recipe: &Recipe, rows: f64, tested: f64, features: f64) -> f64 {
    let (ranked, width) = match recipe.selection {
        Selection::All => (0.0, features),
        Selection::Best(count) => (features.min(count as f64), features.min(count as f64)),
        Selection::MostOfTheScore => (features, features),
    };
    let preparing = features * (rows * 50.0 + 500.0 + ranked * (2.0 * rows + 800.0) + ranked.min(1.0) * rows * 50.0);
    preparing
        + match recipe.learner {
            Learner::Logistic { penalty: None } => 65.0 * rows * (1.2 * width + 25.0),
            Learner::Logistic { .. } => 30.0 * rows * (1.2 * width + 25.0),
            Learner::Lda(_) => width * width * (rows + width),
            Learner::Qda(_) => width * width * (rows + tested + 2.0 * width),
            Learner::Knn { neighbours, .. } => rows * tested * (0.6 * width + 5.0 + neighbours as f64 / 4.0),
            Learner::Svm { cost, .. } => rows * (rows + tested) * (0.6 * width + 15.0 + 15.0 * cost.max(1.0).sqrt()),
            Learner::Network { hidden, steps, .. } => {
                let add =
                    |(sum, inputs): (f64, f64), &units: &usize| (sum + (inputs + 35.0) * units as f64, units as f64);
                steps as f64 * rows * hidden.iter().fold((0.0, width), add).0
            }
        }
}

/// The estimated seconds of one repeat.
pub fn seconds(sample: &Sample, recipe: &Recipe, plan: Plan) -> f64 {
    let smaller = sample.positives().min(sample.count() - sample.positives());
    let rows = if plan.balanced { 2 * smaller } else { sample.count() } as f64;
    let folds = plan.fold_count(sample) as f64;
    1e-9 * folds * nanoseconds(recipe, rows - rows / folds, rows / folds, sample.rows.width as f64)
}

/// Refuses at once what would take minutes. `rounds` counts repeats and permutations.
pub fn require_feasible(sample: &Sample, recipe: &Recipe, plan: Plan, rounds: usize) -> Result<()> {
    let minutes = rounds as f64 * seconds(sample, recipe, plan) / 60.0;
    let objection = if matches!(recipe.learner, Learner::Svm { .. }) && sample.count() > MOST_SVM_ROWS {
        format!("A support vector machine takes up to {MOST_SVM_ROWS} rows; choose another model.")
    } else if plan.fold_count(sample) > MOST_FOLDS {
        format!("Leaving out each subject takes up to {MOST_FOLDS} subjects; set a number of folds.")
    } else if minutes * 60.0 > LONGEST_S {
        format!(
            "This would take about {minutes:.0} minutes, and the limit is {}; use fewer folds, repeats, permutations or \
             features, or a quicker model.",
            LONGEST_S / 60.0
        )
    } else {
        return Ok(());
    };
    Err(Error::Unsuitable(objection))
}

/// As many as a quick answer allows, which may be none.
pub fn affordable_permutations(sample: &Sample, recipe: &Recipe, plan: Plan) -> usize {
    let each = seconds(sample, recipe, plan);
    let fewest = PERMUTATIONS[PERMUTATIONS.len() - 1];
    let within = PERMUTATIONS.into_iter().find(|&count| count as f64 * each <= PERMUTING_S);
    within.unwrap_or(if fewest as f64 * each <= LONGEST_PERMUTING_S { fewest } else { 0 })
}
