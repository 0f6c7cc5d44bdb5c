//! Baldazzi's classifiers of abnormal ventricular potentials, on a map or on its table of features.

use super::assessment::{ASSESSMENT_OUTPUTS, AUC_OUTPUTS, Problem, SIZE_OUTPUTS, report_folds, report_rivals};
use super::params::TestParams;
use super::source::{SAMPLE_PREFIX, Source};
use crate::catalogue::cohort::DesignParams;
use crate::catalogue::prelude::*;
use crate::catalogue::substrate::PointParams;
use methods::Error;
use methods::cohort::design::{Choice, Design};
use methods::cohort::outcome;
use methods::learning::classifier::Learner;
use methods::learning::measures::{self, Confusion};
use methods::learning::recipe::{Recipe, Selection};
use methods::learning::validation::{HeldOut, Plan};
use numerics::learn::network::Activation;
use numerics::learn::scaler::Scaling;
use numerics::learn::svm::Kernel;
use serde::{Deserialize, Serialize};

/// A support vector machine with a cubic kernel on the 32 features of each point.
///
/// Departures: Each patient is held out in turn, and a single map in cubes of 20 mm. No trained weights are shipped.
pub static SVM: Method = Method {
    id: "avp-svm",
    title: "Abnormal potentials by support vectors",
    question: "Which points of a labelled map does a cubic support vector machine call abnormal?",
    meaning: "Each patient's points are predicted by a model of the other patients. It has been tried on simulated maps \
              only.",
    field: Field::Electrogram,
    needs: Needs::Map,
    reference: "Baldazzi, PhD thesis, chapter 10",
    includes: &[],
    example: &examples::LABELLED_MAPS,
    outputs: &[AUC_OUTPUTS, ASSESSMENT_OUTPUTS, SIZE_OUTPUTS],
    run: &Typed(|input, params| run(input, params, Preset::Svm)),
};

/// The 10 nearest points in the space of the 32 features vote, each with the weight 1/d².
///
/// Departures: Validation is as for `avp-svm`.
pub static KNN: Method = Method {
    id: "avp-knn",
    title: "Abnormal potentials by nearest neighbours",
    question: "Which points of a labelled map do their ten most similar points call abnormal?",
    outputs: &[AUC_OUTPUTS, ASSESSMENT_OUTPUTS, SIZE_OUTPUTS],
    run: &Typed(|input, params| run(input, params, Preset::Knn)),
    ..SVM
};

/// A network with one layer of 100 rectified units on 350 ms of raw electrogram.
///
/// Departures: Given only a table, it uses the features. Validation is as for `avp-svm`.
pub static ANN: Method = Method {
    id: "avp-ann",
    title: "Abnormal potentials by neural network",
    question: "Which points of a labelled map does a network call abnormal from the raw electrogram?",
    outputs: &[AUC_OUTPUTS, ASSESSMENT_OUTPUTS, SIZE_OUTPUTS],
    run: &Typed(|input, params| run(input, params, Preset::Ann)),
    ..SVM
};

/// One classifier is scored twice: leaving out each patient, and by 10 repeats of 10 folds with classes of equal size.
///
/// Code: `learning::validation`
pub static VALIDATION: Method = Method {
    id: "avp-validation",
    title: "Abnormal potentials: validation",
    question: "Will a classifier of abnormal potentials hold on a new patient?",
    meaning: "Leaving out each patient is set beside repeated folds with equally large classes. Both keep a patient's points \
              together. It has been tried on simulated maps only.",
    reference: "Baldazzi, PhD thesis, section 10.3",
    outputs: &[AUC_OUTPUTS, ASSESSMENT_OUTPUTS, SIZE_OUTPUTS, BALANCED_OUTPUTS],
    run: &Typed(run_validation),
    ..SVM
};

outputs! { BALANCED_OUTPUTS {
    BALANCED_AUC: "balanced_auc", "AUC with equal classes", "", decimals(3);
    BALANCED_ACCURACY: "balanced_accuracy", "Accuracy with equal classes", "%", decimals(1);
}}

/// Labels of potentials that are not abnormal. Scar and border zone are physiological in the thesis.
const PHYSIOLOGICAL: [&str; 8] = ["normal", "physio", "physiological", "healthy", "scar", "border", "no", "0"];
/// The edge of the cubes that stand in for patients on a single map.
const REGION_MM: f64 = 20.0;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Preset {
    Svm,
    Knn,
    Ann,
}

parameters! { Params {
    ..design: DesignParams;
    ..test: TestParams;
    ..point: PointParams;
    /// Whether each fold keeps only the features that hold 80 % of its mRMR score.
    "Select by mRMR" mrmr: bool = false;
    /// Into how many parts the patients are dealt. Auto leaves out one at a time, or takes 5 if they are unknown.
    "Folds" folds: Option<usize> = None, in 2..=2000;
}}

parameters! { ValidationParams {
    ..shared: Params;
    /// The set-up of avp-svm, avp-knn or avp-ann.
    "Model" model: Preset = Preset::Svm;
}}

impl Params {
    fn recipe(&self, preset: Preset) -> Recipe {
        let learner = match preset {
            Preset::Svm => Learner::Svm { kernel: Kernel::Cubic, cost: 1.0 },
            Preset::Knn => Learner::Knn { neighbours: 10, weighted: true },
            Preset::Ann => Learner::Network { hidden: &[100], activation: Activation::Relu, penalty: 0.0, steps: 100 },
        };
        let selection = if self.mrmr { Selection::MostOfTheScore } else { Selection::All };
        Recipe { scaling: Scaling::Standard, selection, learner }
    }

    fn source<'a>(&self, input: &'a Input, preset: Preset) -> Result<Source<'a>> {
        let mut source = Source::open(input, &self.point)?;
        if preset == Preset::Ann {
            source.add_samples();
        }
        Ok(source)
    }

    fn problem<'a>(&self, source: &'a Source<'a>, preset: Preset) -> Result<(Problem<'a>, Plan)> {
        let choice = self.design.choice();
        let unlabelled = || {
            Error::Unsuitable(
                "Needs labelled points; add a column label, or use apply-model with a saved model.".into(),
            )
        };
        let labels = outcome::column(&source.table, choice.outcome)?.ok_or_else(unlabelled)?;
        let levels = outcome::levels(labels).unwrap_or_default();
        let abnormal: Vec<&str> = levels
            .iter()
            .map(String::as_str)
            .filter(|level| !PHYSIOLOGICAL.contains(&level.to_lowercase().as_str()))
            .collect();
        let is_inferred = choice.positive.is_empty() && abnormal.len() < levels.len();
        let positive = if is_inferred { abnormal.join(",") } else { choice.positive.into() };
        let is_raw = preset == Preset::Ann && choice.features.is_empty();
        let features =
            if is_raw && source.view.is_some() { format!("{SAMPLE_PREFIX}*") } else { choice.features.into() };
        let mut design = source.design(Choice { positive: &positive, features: &features, ..choice })?;
        if is_raw && source.view.is_none() {
            design.notes.push("This table has no electrograms, so the network takes its features; open the map for the thesis's input.".into());
        }
        let has_patients = design.subject_column.is_some() && design.subject_count() > 1;
        if !has_patients {
            group_without_patients(source, &mut design);
        }
        let mut problem = Problem::new(source, design);
        if preset == Preset::Knn {
            for (class, &row) in problem.sample.classes.iter_mut().zip(&problem.design.rows) {
                *class *= 1 + levels.iter().position(|level| *level == labels.text(row)).unwrap_or(0);
            }
        }
        let plan = self.test.deal.plan(&problem.sample, self.folds.or((!has_patients).then_some(5)));
        Ok((problem, plan))
    }
}

/// Neighbouring points share features, so a single map is held out by regions.
fn group_without_patients(source: &Source, design: &mut Design) {
    let Some(view) = &source.view else {
        (design.subjects, design.subject_column) = ((0..design.rows.len()).collect(), None);
        return;
    };
    let positions_mm: Vec<_> = view.map.points.iter().map(|point| point.position).collect();
    design.group_by_region(&positions_mm, REGION_MM);
    design.notes.push(format!("This is one patient, so cubes of {REGION_MM} mm stand in for subjects. The figures say nothing of a new patient."));
}

fn assess(
    input: &Input,
    params: &Params,
    problem: &Problem,
    preset: Preset,
    plan: Plan,
) -> Result<(Findings, HeldOut)> {
    let (mut findings, held_out) = problem.assess(&params.recipe(preset), plan, &params.test, input.progress)?;
    let mut probabilities = vec![f64::NAN; problem.source.table.rows()];
    held_out.repeats[0]
        .iter()
        .for_each(|prediction| probabilities[problem.design.rows[prediction.row]] = prediction.probability);
    findings.figures.splice(0..0, problem.source.map_figure("Held-out probability", probabilities));
    Ok((findings, held_out))
}

fn run(input: &Input, params: &Params, preset: Preset) -> Result<Findings> {
    let source = params.source(input, preset)?;
    let (problem, plan) = params.problem(&source, preset)?;
    Ok(assess(input, params, &problem, preset, plan)?.0)
}

fn run_validation(input: &Input, ValidationParams { shared: params, model }: &ValidationParams) -> Result<Findings> {
    let source = params.source(input, *model)?;
    let (problem, plan) = params.problem(&source, *model)?;
    let (mut findings, held_out) = assess(input, params, &problem, *model, plan)?;
    let even = Plan { folds: Some(10), repeats: params.test.deal.repeats.unwrap_or(10), balanced: true, ..plan };
    let balanced = problem.validate(&params.recipe(*model), even, &|_| ())?;
    findings.add(BALANCED_AUC, measures::auc(&balanced));
    findings.add(BALANCED_ACCURACY, 100.0 * Confusion::mean(&balanced, params.test.cutoff).accuracy());
    let by_fold = report_folds(
        &mut findings,
        &held_out,
        params.test.cutoff,
        if plan.folds.is_none() { "Patient" } else { "Fold" },
    );
    let rivals = [
        (plan.folds.map_or("Each patient left out".into(), |count| format!("{count} folds")), held_out),
        (format!("Equal classes, {} × {} folds", even.repeats, even.fold_count(&problem.sample)), balanced),
    ];
    let schemes = report_rivals(&mut findings, "scheme", &rivals, plan, params.test.cutoff);
    findings.figures.splice(0..0, [by_fold, schemes]);
    Ok(findings)
}
