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

outputs! { AUC_OUTPUTS {
    AUC: "auc", "Held-out AUC", "", decimals(3), headline;
    AUC_LOW: "auc_low", "95 % interval from", "", decimals(3), headline;
    AUC_HIGH: "auc_high", "95 % interval to", "", decimals(3), headline;
}}

outputs! { SIZE_OUTPUTS {
    ROWS: "rows", "Rows", "", decimals(0);
    POSITIVES: "positives", "Positive rows", "", decimals(0);
    SUBJECTS: "subjects", "Subjects", "", decimals(0);
    FEATURES: "features", "Features", "", decimals(0);
    FOLDS: "folds", "Folds", "", decimals(0);
    REPEATS: "repeats", "Repeats", "", decimals(0);
}}

outputs! { ASSESSMENT_OUTPUTS {
    BRIER: "brier", "Brier score", "", decimals(3);
    BRIER_BASELINE: "brier_baseline", "Brier score of the prevalence alone", "", decimals(3);
    SELECTED: "selected", "Features in the saved model", "", decimals(0);
    INTERCEPT: "intercept", "Intercept", "", decimals(2);
    PENALTY: "penalty", "Penalty", "", significant(3);
    P: "p", "Permutation p", "", significant(2), headline;
    PERMUTATIONS: "permutations", "Permutations", "", decimals(0);
    ACCURACY: "accuracy", "Accuracy", "%", decimals(1), headline;
    BASELINE: "baseline", "Always the larger class", "%", decimals(1), headline;
    SENSITIVITY: "sensitivity", "Sensitivity", "%", decimals(1);
    SPECIFICITY: "specificity", "Specificity", "%", decimals(1);
    FALSE_POSITIVE_RATE: "false_positive_rate", "False positive rate", "%", decimals(1);
    F1: "f1", "F1 score", "%", decimals(1);
}}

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
        let design = &self.design;
        let mut findings = self.source.findings();
        let cautions =
            [cautions::leakage(design), cautions::unknown_subjects(design), cautions::few_events(&self.sample)];
        findings.notes.extend(cautions.into_iter().flatten().chain(design.notes.iter().cloned()));
        findings.note(format!("Positive is {}, against {}.", design.levels[1], design.levels[0]));
        findings
    }

    pub fn validate(&self, recipe: &Recipe, plan: Plan, progress: Progress) -> Result<HeldOut> {
        effort::require_feasible(&self.sample, recipe, plan, plan.repeats)?;
        validation::cross_validate(&self.sample, recipe, plan, progress)
    }

    pub fn report_sizes(&self, findings: &mut Findings, plan: Plan) {
        let sample = &self.sample;
        let folds = plan.fold_count(&self.sample);
        findings.add(ROWS, sample.count());
        findings.add(POSITIVES, sample.positives());
        findings.add(SUBJECTS, sample.members().len());
        findings.add(FEATURES, sample.rows.width);
        findings.add(FOLDS, folds);
        findings.add(REPEATS, plan.repeats);
        let scheme = match (plan.folds, plan.repeats) {
            (None, _) => "one subject at a time".into(),
            (_, 1) => format!("in {folds} stratified folds of whole subjects"),
            (_, repeats) => format!("in {folds} stratified folds of whole subjects, averaged over {repeats} repeats"),
        };
        findings.note(format!("Held out {scheme}; imputation, scaling, selection and tuning see training rows only."));
    }

    /// The whole report of one classifier, and the predictions behind it.
    pub fn assess(
        &self,
        recipe: &Recipe,
        plan: Plan,
        test: &TestParams,
        progress: Progress,
    ) -> Result<(Findings, HeldOut)> {
        let sample = &self.sample;
        let mut findings = self.findings();
        let shuffles = test.permutations.unwrap_or_else(|| effort::affordable_permutations(sample, recipe, plan));
        effort::require_feasible(sample, recipe, plan, plan.repeats + shuffles)?;
        let share = plan.repeats as f64 / (plan.repeats + shuffles) as f64;
        let held_out = self.validate(recipe, plan, &|done| progress(share * done))?;
        let chance =
            validation::chance_aucs(sample, recipe, plan, shuffles, &|done| progress(share + (1.0 - share) * done));
        let trained = recipe.train(sample, Wanted::Probabilities, &mut Random::new(plan.seed))?;

        let auc = report_auc(&mut findings, &held_out, plan);
        report_chance(&mut findings, auc, &chance);
        let confusion = self.report_calls(&mut findings, &held_out, test.cutoff);
        self.report_sizes(&mut findings, plan);
        self.report_predictions(&mut findings, &held_out);
        findings.figure(figures::roc(&held_out, &confusion));
        report_calibration(&mut findings, &held_out);
        findings.figure(figures::confusion(&confusion, &self.design.levels));
        self.report_weights(&mut findings, recipe, &trained, &held_out);
        findings.figures.extend((!chance.is_empty()).then(|| figures::chance(auc, &chance)));
        model_file::attach(&mut findings, Model::new(&self.design, trained, test.cutoff), Training::of(self, auc));
        Ok((findings, held_out))
    }

    fn report_calls(&self, findings: &mut Findings, held_out: &HeldOut, cutoff: f64) -> Confusion {
        let confusion = Confusion::mean(held_out, cutoff);
        report_rates(findings, &confusion);
        let prevalence = confusion.prevalence();
        findings.add(BRIER, measures::brier(&held_out.repeats.concat()));
        findings.add(BRIER_BASELINE, prevalence * (1.0 - prevalence));
        findings
            .table("confusion")
            .text("outcome", &self.design.levels)
            .numbers("called_negative", confusion.0.map(|row| row[0]))
            .numbers("called_positive", confusion.0.map(|row| row[1]));
        if confusion.sensitivity() < 0.25 && prevalence < cutoff / 2.0 {
            findings.note(format!(
                "At a cut-off of {cutoff} most positive rows are missed; one near their share, {prevalence:.2}, balances \
                 sensitivity and specificity."
            ));
        }
        confusion
    }

    fn report_predictions(&self, findings: &mut Findings, held_out: &HeldOut) {
        let all = held_out.repeats.concat();
        let repeats = held_out
            .repeats
            .iter()
            .zip(1..)
            .flat_map(|(predictions, repeat)| predictions.iter().map(move |_| f64::from(repeat)));
        let column = |pick: &dyn Fn(&Prediction) -> f64| all.iter().map(pick).collect::<Vec<f64>>();
        findings
            .table("predictions")
            .numbers("row", column(&|prediction| self.source.number(self.design.rows[prediction.row])))
            .numbers("repeat", repeats)
            .numbers("fold", column(&|prediction| prediction.fold as f64 + 1.0))
            .numbers("positive", column(&|prediction| prediction.is_positive.into()))
            .numbers("score", column(&|prediction| prediction.score))
            .numbers("probability", column(&|prediction| prediction.probability));
    }

    fn report_weights(&self, findings: &mut Findings, recipe: &Recipe, trained: &Trained, held_out: &HeldOut) {
        if recipe.selection != Selection::All {
            findings.add(SELECTED, trained.inputs.len());
            findings
                .table("selection")
                .text("feature", self.design.features.iter().map(|feature| &feature.name))
                .numbers("fits_percent", (0..self.sample.rows.width).map(|feature| held_out.kept_percent(feature)));
        }
        let Some(linear) = trained.classifier.linear() else { return };
        let weight = |(&(feature, _), &value): (&(usize, _), &f64)| figures::Weight {
            name: &self.design.features[feature].name,
            value,
            range: stats::extent(held_out.weights_of(feature)).unwrap_or((f64::NAN, f64::NAN)),
        };
        let mut weights: Vec<_> = trained.inputs.iter().zip(&linear.weights).map(weight).collect();
        weights.sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
        findings.add(INTERCEPT, linear.intercept);
        findings
            .table("coefficients")
            .text("feature", weights.iter().map(|weight| weight.name))
            .numbers("log_odds_per_sd", weights.iter().map(|weight| weight.value))
            .numbers("odds_ratio_per_sd", weights.iter().map(|weight| weight.value.exp()))
            .numbers("lowest_in_folds", weights.iter().map(|weight| weight.range.0))
            .numbers("highest_in_folds", weights.iter().map(|weight| weight.range.1));
        findings.figure(figures::weights(&weights));
        let Classifier::Logistic { penalty, .. } = trained.classifier else { return };
        let is_tuned = recipe.learner == Learner::Logistic { penalty: None };
        findings.add(PENALTY, penalty).label.push_str(if is_tuned { ", as tuned" } else { "" });
        let scores: Vec<f64> = self.sample.rows.iter().map(|row| trained.score(row)).collect();
        if stats::roc::auc(&scores, &self.design.positives()) == Some(1.0) {
            findings.note("The training rows are perfectly separable, so the size of the coefficients is set by the penalty and not by the data.");
        }
    }
}

pub fn report_auc(findings: &mut Findings, held_out: &HeldOut, plan: Plan) -> f64 {
    let auc = measures::auc(held_out);
    let interval = measures::auc_interval(held_out, plan.seed);
    findings.add(AUC, auc);
    for (end, output) in [AUC_LOW, AUC_HIGH].into_iter().enumerate() {
        findings.add(output, interval.clone().map(|ends| ends[end])).headline = interval.is_ok();
    }
    auc
}

fn report_chance(findings: &mut Findings, auc: f64, chance: &[f64]) {
    let absent =
        || Error::Unsuitable("No permutations were run; set permutations to 19 or more, which takes longer.".into());
    let p = (!chance.is_empty()).then(|| validation::permutation_p(auc, chance)).ok_or_else(absent);
    findings.add(P, p).headline = !chance.is_empty();
    findings.add(PERMUTATIONS, chance.len());
    findings.note(match chance.len() {
        0 => absent().to_string(),
        count => format!(
            "p comes from {count} shuffles of the outcome by subject, each refitted in full, so it cannot be below {}.",
            short(1.0 / (count + 1) as f64)
        ),
    });
}

pub fn report_rates(findings: &mut Findings, confusion: &Confusion) {
    findings.add(ACCURACY, 100.0 * confusion.accuracy());
    findings.add(BASELINE, 100.0 * confusion.baseline());
    findings.add(SENSITIVITY, 100.0 * confusion.sensitivity());
    findings.add(SPECIFICITY, 100.0 * confusion.specificity());
    findings.add(FALSE_POSITIVE_RATE, 100.0 * (1.0 - confusion.specificity()));
    findings.add(F1, 100.0 * confusion.f1());
}

fn report_calibration(findings: &mut Findings, held_out: &HeldOut) {
    let bins = measures::calibration(held_out);
    findings
        .table("calibration")
        .numbers("predicted", bins.iter().map(|bin| bin.predicted))
        .numbers("observed", bins.iter().map(|bin| bin.observed))
        .numbers("rows", bins.iter().map(|bin| bin.rows));
    findings.figure(figures::calibration(&bins));
}

/// A table with a row, and a figure with a bar, for each fold of the first repeat.
pub fn report_folds(findings: &mut Findings, held_out: &HeldOut, cutoff: f64, what: &str) -> Figure {
    let folds = held_out.first_folds();
    let percent = |rate: fn(&Confusion) -> f64| {
        folds.iter().map(|fold| 100.0 * rate(&Confusion::of(fold, cutoff))).collect::<Vec<f64>>()
    };
    let accuracies = percent(Confusion::accuracy);
    let numbers: Vec<f64> = (1..=folds.len()).map(|fold| fold as f64).collect();
    findings
        .shown_table("folds")
        .numbers("fold", numbers.iter().copied())
        .numbers("rows", folds.iter().map(|fold| fold.len() as f64))
        .numbers("auc", folds.iter().map(|fold| measures::auc_of(fold)))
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
        [100.0 * Confusion::of(&held_out.repeats[0], cutoff).baseline()],
    ));
    Figure::new(format!("By {}", what.to_lowercase()), [panel])
}

/// Several recipes that met the same folds, as a table and as a figure.
pub fn report_rivals(
    findings: &mut Findings,
    what: &str,
    rivals: &[(String, HeldOut)],
    plan: Plan,
    cutoff: f64,
) -> Figure {
    let aucs: Vec<f64> = rivals.iter().map(|(_, held_out)| measures::auc(held_out)).collect();
    let intervals: Vec<[f64; 2]> = rivals
        .iter()
        .map(|(_, held_out)| measures::auc_interval(held_out, plan.seed).unwrap_or([f64::NAN; 2]))
        .collect();
    let percent = |rate: fn(&Confusion) -> f64| {
        rivals.iter().map(move |(_, held_out)| 100.0 * rate(&Confusion::mean(held_out, cutoff)))
    };
    findings
        .shown_table("comparison")
        .text(what, rivals.iter().map(|(name, _)| name))
        .numbers("auc", aucs.iter().copied())
        .numbers("auc_low", intervals.iter().map(|ends| ends[0]))
        .numbers("auc_high", intervals.iter().map(|ends| ends[1]))
        .numbers("accuracy_percent", percent(Confusion::accuracy))
        .numbers("sensitivity_percent", percent(Confusion::sensitivity))
        .numbers("specificity_percent", percent(Confusion::specificity));
    let rows = rivals.iter().zip(aucs).zip(intervals).map(|(((name, _), value), [low, high])| figures::Weight {
        name,
        value,
        range: (low, high),
    });
    let panel =
        figures::forest(&rows.collect::<Vec<_>>(), Axis::linear("Held-out AUC", ""), ["AUC", "95 % interval"], 0.5);
    Figure::new("Comparison", [panel])
}

pub const PICKING_FLATTERS: &str =
    "The best of several held-out figures flatters a little; confirm a choice on new subjects.";
