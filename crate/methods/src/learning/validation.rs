//! Cross-validation by subject, and a permutation test of it (Ojala and Garriga, J Mach Learn Res 11:1833, 2010).
//!
//! It departs from Sassi (section 4.6) and Baldazzi (section 10.3), whose folds split a patient's rows and whose features
//! were chosen on all the data.

use super::classifier::Wanted;
use super::measures;
use super::recipe::Recipe;
use crate::{Error, Progress, Result};
use numerics::learn::{Sample, folds};
use numerics::random::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    /// `None` leaves out one subject at a time.
    pub folds: Option<usize>,
    pub repeats: usize,
    /// Whether each repeat thins the larger class to the size of the smaller.
    pub balanced: bool,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prediction {
    pub row: usize,
    pub subject: usize,
    pub fold: usize,
    pub is_positive: bool,
    pub score: f64,
    pub probability: f64,
}

#[derive(Clone, Debug, Default)]
pub struct HeldOut {
    /// The predictions of each repeat, in the order of the rows.
    pub repeats: Vec<Vec<Prediction>>,
    /// For each fit, the features that it kept, with their weights if it is linear and NaN if not.
    pub weights: Vec<Vec<(usize, f64)>>,
}

impl HeldOut {
    /// The predictions of each fold of the first repeat.
    pub fn first_folds(&self) -> Vec<Vec<Prediction>> {
        let mut predictions = self.repeats[0].clone();
        predictions.sort_by_key(|prediction| prediction.fold);
        predictions.chunk_by(|a, b| a.fold == b.fold).map(<[_]>::to_vec).collect()
    }

    /// A feature's weight in each fit that kept it.
    pub fn weights_of(&self, feature: usize) -> Vec<f64> {
        self.weights.iter().flatten().filter(|(kept, _)| *kept == feature).map(|&(_, weight)| weight).collect()
    }

    /// The share of the fits that kept a feature.
    pub fn kept_percent(&self, feature: usize) -> f64 {
        100.0 * self.weights_of(feature).len() as f64 / self.weights.len() as f64
    }
}

impl Plan {
    pub fn fold_count(&self, sample: &Sample) -> usize {
        self.folds.unwrap_or(usize::MAX).min(sample.members().len())
    }

    /// The rows and folds depend on the seed and the classes alone, so that all recipes meet the same ones.
    fn deal(&self, sample: &Sample, repeat: usize) -> (Vec<usize>, Vec<usize>) {
        let mut random = Random::new(self.seed ^ ((repeat as u64) << 32));
        let rows = if self.balanced { folds::balanced(sample, &mut random) } else { (0..sample.count()).collect() };
        let part = sample.part(&rows);
        let folds =
            self.folds.map_or_else(|| folds::by_group(&part), |count| folds::stratified(&part, count, &mut random));
        (rows, folds)
    }

    /// The rows on which each fit of a repeat trains, and those on which it is tested.
    pub fn splits(&self, sample: &Sample, repeat: usize) -> Vec<folds::Split> {
        let (rows, folds) = self.deal(sample, repeat);
        let mut splits = folds::splits(&folds);
        for split in &mut splits {
            split.training.iter_mut().chain(&mut split.held_out).for_each(|at| *at = rows[*at]);
        }
        splits
    }
}

/// How many subjects have a negative row, and how many a positive one.
pub fn subjects_by_class(sample: &Sample) -> [usize; 2] {
    let members = sample.members();
    [false, true]
        .map(|side| members.iter().filter(|rows| rows.iter().any(|&row| sample.is_positive(row) == side)).count())
}

pub fn cross_validate(sample: &Sample, recipe: &Recipe, plan: Plan, progress: Progress) -> Result<HeldOut> {
    let [negative, positive] = subjects_by_class(sample);
    Error::require(2, negative.min(positive), "subjects in each class")?;
    held_out(sample, recipe, plan, Wanted::Probabilities, progress)
}

fn held_out(sample: &Sample, recipe: &Recipe, plan: Plan, wanted: Wanted, progress: Progress) -> Result<HeldOut> {
    let mut outcome = HeldOut::default();
    let mut random = Random::new(!plan.seed);
    for repeat in 0..plan.repeats {
        let splits = plan.splits(sample, repeat);
        let mut predictions = Vec::new();
        for (fold, split) in splits.iter().enumerate() {
            let trained = recipe.train(&sample.part(&split.training), wanted, &mut random)?;
            predictions.extend(split.held_out.iter().map(|&row| {
                let score = trained.score(sample.rows.row(row));
                let subject = sample.groups[row];
                let is_positive = sample.is_positive(row);
                Prediction {
                    row,
                    subject,
                    fold,
                    is_positive,
                    score,
                    probability: trained.classifier.probability(score),
                }
            }));
            let weight = |at: usize| trained.classifier.linear().map_or(f64::NAN, |linear| linear.weights[at]);
            outcome.weights.push(trained.inputs.iter().enumerate().map(|(at, input)| (input.0, weight(at))).collect());
            progress((repeat as f64 + (fold + 1) as f64 / splits.len() as f64) / plan.repeats as f64);
        }
        predictions.sort_by_key(|prediction| prediction.row);
        outcome.repeats.push(predictions);
    }
    Ok(outcome)
}

/// The held-out AUC after each of `count` shuffles of the outcome by subject, with new folds and every step refitted.
///
/// Each has one repeat, which scatters more than a mean of several and so errs towards a larger p.
pub fn chance_aucs(sample: &Sample, recipe: &Recipe, plan: Plan, count: usize, progress: Progress) -> Vec<f64> {
    let mut random = Random::new(plan.seed.wrapping_add(1 << 63));
    let mut shuffled = sample.clone();
    let auc = |done: usize| {
        progress(done as f64 / count as f64);
        shuffled.classes = folds::permuted(sample, &mut random);
        let plan = Plan { repeats: 1, seed: random.below(1 << 31) as u64, ..plan };
        held_out(&shuffled, recipe, plan, Wanted::Scores, &|_| ()).ok().map(|outcome| measures::auc(&outcome))
    };
    (0..count).filter_map(auc).collect()
}

/// The observed result counts as one of the shuffles, so that p is never 0.
pub fn permutation_p(auc: f64, chance: &[f64]) -> f64 {
    (1 + chance.iter().filter(|&&other| other >= auc - 1e-12).count()) as f64 / (1 + chance.len()) as f64
}
