//! Three protocols that find an effect in pure noise, each beside its honest form. For demonstration only.
//!
//! Sassi (table 4.9) starts each fold from the previous fold's network and chooses features on all the data. Meo
//! (chapter 6) reports logistic scores that are not shown to be held out.

use super::classifier::{Learner, Wanted};
use super::measures::Confusion;
use super::recipe::{Recipe, Selection};
use super::validation::{Plan, Prediction, cross_validate};
use crate::Result;
use numerics::learn::network::{Activation, Network};
use numerics::learn::scaler::Scaling;
use numerics::learn::{Rows, Sample, probability};
use numerics::random::Random;
use numerics::stats::Line;

const FOLDS: usize = 7;
const HIDDEN: &[usize] = &[12, 8];
const STEPS: usize = 60;
pub const SELECTED: usize = 5;

/// Predictions for every row, made in two ways.
pub struct Contrast {
    pub flattering: Vec<Prediction>,
    pub honest: Vec<Prediction>,
}

pub struct Demonstration {
    pub warm_start: Contrast,
    pub apparent: Contrast,
    pub early_selection: Contrast,
}

pub fn accuracy(predictions: &[Prediction]) -> f64 {
    Confusion::of(predictions, 0.5).accuracy()
}

/// On Gaussian features that are unrelated to two classes of equal size.
pub fn demonstrate(rows: usize, features: usize, seed: u64) -> Result<Demonstration> {
    let mut random = Random::new(seed);
    let values = Rows::from_fn(rows, features, |_, _| random.normal());
    let sample = Sample::ungrouped(values, (0..rows).map(|row| row % 2).collect());
    let plan = Plan { folds: Some(FOLDS), repeats: 1, balanced: false, seed };
    let honest =
        |recipe: &Recipe| cross_validate(&sample, recipe, plan, &|_| ()).map(|held_out| held_out.repeats.concat());
    let predicted = |row: usize, fold: usize, score: f64| Prediction {
        row,
        subject: row,
        fold,
        is_positive: sample.is_positive(row),
        score,
        probability: probability(score),
    };
    let recipe = |learner| Recipe { scaling: Scaling::Standard, selection: Selection::All, learner };

    let mut network = Network::untrained(features, HIDDEN, Activation::Tanh, &mut random);
    let mut warm = Vec::new();
    for (fold, split) in plan.splits(&sample, 0).iter().enumerate() {
        network.train(&sample.part(&split.training), 0.0, STEPS);
        warm.extend(split.held_out.iter().map(|&row| predicted(row, fold, network.score(sample.rows.row(row)))));
    }
    let fresh = Learner::Network { hidden: HIDDEN, activation: Activation::Tanh, penalty: 0.0, steps: STEPS };

    let plain = recipe(Learner::Logistic { penalty: Some(0.0) });
    let whole = plain.train(&sample, Wanted::Scores, &mut random)?;
    let mut selected_on = |choose: &dyn Fn(&Sample) -> Vec<usize>| -> Result<Vec<Prediction>> {
        let mut predictions = Vec::new();
        for (fold, split) in plan.splits(&sample, 0).iter().enumerate() {
            let narrow = sample.with_rows(sample.rows.with_columns(&choose(&sample.part(&split.training))));
            let trained = plain.train(&narrow.part(&split.training), Wanted::Scores, &mut random)?;
            predictions
                .extend(split.held_out.iter().map(|&row| predicted(row, fold, trained.score(narrow.rows.row(row)))));
        }
        Ok(predictions)
    };
    Ok(Demonstration {
        warm_start: Contrast { flattering: warm, honest: honest(&recipe(fresh))? },
        apparent: Contrast {
            flattering: (0..rows).map(|row| predicted(row, 0, whole.score(sample.rows.row(row)))).collect(),
            honest: honest(&plain)?,
        },
        early_selection: Contrast {
            flattering: selected_on(&|_| most_correlated(&sample))?,
            honest: selected_on(&most_correlated)?,
        },
    })
}

/// The features that a t-test would rank first.
fn most_correlated(sample: &Sample) -> Vec<usize> {
    let classes: Vec<f64> = sample.classes.iter().map(|&class| class as f64).collect();
    let strength = |column: usize| (Line::fit(&sample.rows.column(column), &classes).correlation.abs(), column);
    let mut ranked: Vec<_> = (0..sample.rows.width).map(strength).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.iter().take(SELECTED).map(|ranking| ranking.1).collect()
}
