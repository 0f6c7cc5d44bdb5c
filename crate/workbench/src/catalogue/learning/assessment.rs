//! Validates a recipe on a design, trains it on all the rows, and reports both.

use super::figures;
use super::model_file::{self, Training};
use super::params::TestParams;
use super::source::Source;
use crate::catalogue::prelude::*;
use methods::cohort::design::Design;
use methods::learning::classifier::{Classifier, Learner, Wanted};
use methods::learning::measures::{self, Confusion};
use methods::learning::model::Model;
use methods::learning::recipe::{Recipe, Selection, Trained};
use methods::learning::validation::{self, HeldOut, Plan, Prediction};
use methods::learning::{cautions, effort, sample_of};
use methods::{Error, Progress};
use numerics::learn::Sample;
use numerics::random::Random;
use numerics::stats;

/// What is to be predicted, and from what.
pub struct Problem<'a> {
    pub source: &'a Source<'a>,
    pub design: Design,
    pub sample: Sample,
}

impl<'a> Problem<'a> {
    pub fn new(source: &'a Source<'a>, design: Design) -> Self {
        Self { source, sample: sample_of(&design), design }
    }

    /// With the notes and cautions that hold for any classifier.
    pub fn findings(&self) -> Findings {
        let (design, mut found) = (&self.design, self.source.findings());
        let cautions =
            [cautions::leakage(design), cautions::unknown_subjects(design), cautions::few_events(&self.sample)];
        found.notes.extend(cautions.into_iter().flatten().chain(design.notes.iter().cloned()));
        found.note(format!("Positive is {}, against {}.", design.levels[1], design.levels[0]));
        found
    }

    pub fn validate(&self, recipe: &Recipe, plan: Plan, progress: Progress) -> Result<HeldOut> {
        effort::require_feasible(&self.sample, recipe, plan, plan.repeats)?;
        validation::cross_validate(&self.sample, recipe, plan, progress)
    }

    pub fn report_sizes(&self, found: &mut Findings, plan: Plan) {
        let (sample, folds) = (&self.sample, plan.fold_count(&self.sample));
        found.value("rows", "Rows", "", sample.count());
        found.value("positives", "Positive rows", "", sample.positives());
        found.value("subjects", "Subjects", "", sample.members().len());
        found.value("features", "Features", "", sample.rows.width);
        found.value("folds", "Folds", "", folds);
        found.value("repeats", "Repeats", "", plan.repeats);
        let scheme = match (plan.folds, plan.repeats) {
            (None, _) => "one subject at a time".into(),
            (_, 1) => format!("in {folds} stratified folds of whole subjects"),
            (_, repeats) => format!("in {folds} stratified folds of whole subjects, averaged over {repeats} repeats"),
        };
        found.note(format!("Held out {scheme}; imputation, scaling, selection and tuning see training rows only."));
    }

    /// The whole report of one classifier, and the predictions behind it.
    pub fn assess(
        &self,
        recipe: &Recipe,
        plan: Plan,
        test: &TestParams,
        progress: Progress,
    ) -> Result<(Findings, HeldOut)> {
        let (sample, mut found) = (&self.sample, self.findings());
        let shuffles = test.permutations.unwrap_or_else(|| effort::affordable_permutations(sample, recipe, plan));
        effort::require_feasible(sample, recipe, plan, plan.repeats + shuffles)?;
        let share = plan.repeats as f64 / (plan.repeats + shuffles) as f64;
        let held_out = self.validate(recipe, plan, &|done| progress(share * done))?;
        let chance =
            validation::chance_aucs(sample, recipe, plan, shuffles, &|done| progress(share + (1.0 - share) * done));
        let trained = recipe.train(sample, Wanted::Probabilities, &mut Random::new(plan.seed))?;

        let auc = report_auc(&mut found, &held_out, plan);
        report_chance(&mut found, auc, &chance);
        let confusion = self.report_calls(&mut found, &held_out, test.cutoff);
        self.report_sizes(&mut found, plan);
        self.report_predictions(&mut found, &held_out);
        found.figure(figures::roc(&held_out, &confusion));
        report_calibration(&mut found, &held_out);
        found.figure(figures::confusion(&confusion, &self.design.levels));
        self.report_weights(&mut found, recipe, &trained, &held_out);
        found.figures.extend((!chance.is_empty()).then(|| figures::chance(auc, &chance)));
        model_file::attach(&mut found, Model::new(&self.design, trained, test.cutoff), Training::of(self, auc));
        Ok((found, held_out))
    }

    fn report_calls(&self, found: &mut Findings, held_out: &HeldOut, cutoff: f64) -> Confusion {
        let confusion = Confusion::mean(held_out, cutoff);
        report_rates(found, &confusion);
        let prevalence = confusion.prevalence();
        found.value("brier", "Brier score", "", measures::brier(&held_out.repeats.concat()));
        found.value("brier_baseline", "Brier score of the prevalence alone", "", prevalence * (1.0 - prevalence));
        found
            .table("confusion")
            .text("outcome", &self.design.levels)
            .numbers("called_negative", confusion.0.map(|row| row[0]))
            .numbers("called_positive", confusion.0.map(|row| row[1]));
        if confusion.sensitivity() < 0.25 && prevalence < cutoff / 2.0 {
            found.note(format!(
                "At a cut-off of {cutoff} most positive rows are missed; one near their share, {prevalence:.2}, balances \
                 sensitivity and specificity."
            ));
        }
        confusion
    }

    fn report_predictions(&self, found: &mut Findings, held_out: &HeldOut) {
        let all = held_out.repeats.concat();
        let repeats =
            held_out.repeats.iter().zip(1..).flat_map(|(own, repeat)| own.iter().map(move |_| f64::from(repeat)));
        let column = |pick: &dyn Fn(&Prediction) -> f64| all.iter().map(pick).collect::<Vec<f64>>();
        found
            .table("predictions")
            .numbers("row", column(&|own| self.source.number(self.design.rows[own.row])))
            .numbers("repeat", repeats)
            .numbers("fold", column(&|own| own.fold as f64 + 1.0))
            .numbers("positive", column(&|own| own.is_positive.into()))
            .numbers("score", column(&|own| own.score))
            .numbers("probability", column(&|own| own.probability));
    }

    fn report_weights(&self, found: &mut Findings, recipe: &Recipe, trained: &Trained, held_out: &HeldOut) {
        let mut by_feature = vec![Vec::new(); self.sample.rows.width];
        held_out.weights.iter().flatten().for_each(|&(feature, weight)| by_feature[feature].push(weight));
        if recipe.selection != Selection::All {
            found.value("selected", "Features in the saved model", "", trained.inputs.len());
            found.table("selection").text("feature", self.design.features.iter().map(|own| &own.name)).numbers(
                "fits_percent",
                by_feature.iter().map(|own| 100.0 * own.len() as f64 / held_out.weights.len() as f64),
            );
        }
        let Some(linear) = trained.classifier.linear() else { return };
        let weight = |(&(feature, _), &value): (&(usize, _), &f64)| figures::Weight {
            name: &self.design.features[feature].name,
            value,
            range: stats::extent(by_feature[feature].iter().copied()).unwrap_or((f64::NAN, f64::NAN)),
        };
        let mut weights: Vec<_> = trained.inputs.iter().zip(&linear.weights).map(weight).collect();
        weights.sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
        found.value("intercept", "Intercept", "", linear.intercept);
        found
            .table("coefficients")
            .text("feature", weights.iter().map(|own| own.name))
            .numbers("log_odds_per_sd", weights.iter().map(|own| own.value))
            .numbers("odds_ratio_per_sd", weights.iter().map(|own| own.value.exp()))
            .numbers("lowest_in_folds", weights.iter().map(|own| own.range.0))
            .numbers("highest_in_folds", weights.iter().map(|own| own.range.1));
        found.figure(figures::weights(&weights));
        let Classifier::Logistic { penalty, .. } = trained.classifier else { return };
        let is_tuned = recipe.learner == Learner::Logistic { penalty: None };
        found.value("penalty", if is_tuned { "Penalty, as tuned" } else { "Penalty" }, "", penalty);
        let (scores, classes): (Vec<f64>, _) =
            (self.sample.rows.iter().map(|row| trained.score(row)).collect(), self.design.positives());
        if numerics::stats::roc::auc(&scores, &classes) == Some(1.0) {
            found.note("The training rows are perfectly separable, so the size of the coefficients is set by the penalty and not by the data.");
        }
    }
}

pub fn report_auc(found: &mut Findings, held_out: &HeldOut, plan: Plan) -> f64 {
    let (auc, interval) = (measures::auc(held_out), measures::auc_interval(held_out, plan.seed));
    found.value("auc", "Held-out AUC", "", auc).headline();
    for (end, (key, label)) in
        [("auc_low", "95 % interval from"), ("auc_high", "95 % interval to")].into_iter().enumerate()
    {
        found.value(key, label, "", interval.clone().map(|ends| ends[end])).headline = interval.is_ok();
    }
    auc
}

fn report_chance(found: &mut Findings, auc: f64, chance: &[f64]) {
    let absent =
        || Error::Unsuitable("No permutations were run; set permutations to 19 or more, which takes longer.".into());
    let p = (!chance.is_empty()).then(|| validation::permutation_p(auc, chance)).ok_or_else(absent);
    found.value("p", "Permutation p", "", p).headline = !chance.is_empty();
    found.value("permutations", "Permutations", "", chance.len());
    found.note(match chance.len() {
        0 => absent().to_string(),
        count => format!(
            "p comes from {count} shuffles of the outcome by subject, each refitted in full, so it cannot be below {}.",
            short(1.0 / (count + 1) as f64)
        ),
    });
}

pub fn report_rates(found: &mut Findings, confusion: &Confusion) {
    found.value("accuracy", "Accuracy", "%", 100.0 * confusion.accuracy()).headline();
    found.value("baseline", "Always the larger class", "%", 100.0 * confusion.baseline()).headline();
    found.value("sensitivity", "Sensitivity", "%", 100.0 * confusion.sensitivity());
    found.value("specificity", "Specificity", "%", 100.0 * confusion.specificity());
    found.value("false_positive_rate", "False positive rate", "%", 100.0 * (1.0 - confusion.specificity()));
    found.value("f1", "F1 score", "%", 100.0 * confusion.f1());
}

fn report_calibration(found: &mut Findings, held_out: &HeldOut) {
    let bins = measures::calibration(held_out);
    found
        .table("calibration")
        .numbers("predicted", bins.iter().map(|bin| bin.predicted))
        .numbers("observed", bins.iter().map(|bin| bin.observed))
        .numbers("rows", bins.iter().map(|bin| bin.rows));
    found.figure(figures::calibration(&bins));
}

/// A table with a row, and a figure with a bar, for each fold of the first repeat.
pub fn report_folds(found: &mut Findings, held_out: &HeldOut, cutoff: f64, what: &str) -> Figure {
    let mut all = held_out.repeats[0].clone();
    all.sort_by_key(|own| own.fold);
    let folds: Vec<&[Prediction]> = all.chunk_by(|a, b| a.fold == b.fold).collect();
    let percent = |rate: fn(&Confusion) -> f64| {
        folds.iter().map(|own| 100.0 * rate(&Confusion::of(own, cutoff))).collect::<Vec<f64>>()
    };
    let (accuracies, numbers): (_, Vec<f64>) =
        (percent(Confusion::accuracy), (1..=folds.len()).map(|fold| fold as f64).collect());
    found
        .shown_table("folds")
        .numbers("fold", numbers.iter().copied())
        .numbers("rows", folds.iter().map(|own| own.len() as f64))
        .numbers("auc", folds.iter().map(|own| measures::auc_of(own)))
        .numbers("accuracy_percent", accuracies.iter().copied())
        .numbers("sensitivity_percent", percent(Confusion::sensitivity))
        .numbers("specificity_percent", percent(Confusion::specificity));
    let panel = Panel::new(
        Axis::categories(what, numbers.iter().map(f64::to_string)),
        Axis::linear("Accuracy", "%").between(0.0, 100.0),
    )
    .with(Layer::bars("Held out", Colour::Blue, (0..).map(f64::from).zip(accuracies)))
    .with(Layer::horizontal_rules(
        "Always the larger class",
        Colour::Red,
        [100.0 * Confusion::of(&all, cutoff).baseline()],
    ));
    Figure::new(format!("By {}", what.to_lowercase()), [panel])
}

/// Several recipes that met the same folds, as a table and as a figure.
pub fn report_rivals(
    found: &mut Findings,
    what: &str,
    rivals: &[(String, HeldOut)],
    plan: Plan,
    cutoff: f64,
) -> Figure {
    let aucs: Vec<f64> = rivals.iter().map(|own| measures::auc(&own.1)).collect();
    let intervals: Vec<[f64; 2]> =
        rivals.iter().map(|own| measures::auc_interval(&own.1, plan.seed).unwrap_or([f64::NAN; 2])).collect();
    let percent =
        |rate: fn(&Confusion) -> f64| rivals.iter().map(move |own| 100.0 * rate(&Confusion::mean(&own.1, cutoff)));
    found
        .shown_table("comparison")
        .text(what, rivals.iter().map(|own| &own.0))
        .numbers("auc", aucs.iter().copied())
        .numbers("auc_low", intervals.iter().map(|ends| ends[0]))
        .numbers("auc_high", intervals.iter().map(|ends| ends[1]))
        .numbers("accuracy_percent", percent(Confusion::accuracy))
        .numbers("sensitivity_percent", percent(Confusion::sensitivity))
        .numbers("specificity_percent", percent(Confusion::specificity));
    let rows = rivals.iter().zip(aucs).zip(intervals).map(|((own, value), [low, high])| figures::Weight {
        name: &own.0,
        value,
        range: (low, high),
    });
    let panel =
        figures::forest(&rows.collect::<Vec<_>>(), Axis::linear("Held-out AUC", ""), ["AUC", "95 % interval"], 0.5);
    Figure::new("Comparison", [panel])
}

pub const PICKING_FLATTERS: &str =
    "The best of several held-out figures flatters a little; confirm a choice on new subjects.";
