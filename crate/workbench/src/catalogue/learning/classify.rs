use super::assessment::{ASSESSMENT_OUTPUTS, AUC_OUTPUTS, Problem, SIZE_OUTPUTS, report_folds};
use super::params::{FitParams, ModelParams, SelectParams, TestParams};
use super::source::Source;
use crate::catalogue::cohort::DesignParams;
use crate::catalogue::prelude::*;
use methods::learning::validation::HeldOut;

/// Subjects are dealt whole into stratified folds. Each fold is scored by a model that was imputed, scaled, selected,
/// tuned and fitted on the others. The AUC is that of all held-out scores together.
///
/// Code: `learning::validation`
pub static METHOD: Method = Method {
    id: "classify",
    title: "Classifier",
    question: "How well do the features predict the outcome in subjects that the model has not seen?",
    meaning: "An AUC of 0.5 is chance and 1 is perfect. Judge it by its interval, and accuracy against always naming the \
              larger class.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Hastie, Tibshirani and Friedman, The Elements of Statistical Learning, 2009, section 7.10; Ojala and \
                Garriga, J Mach Learn Res 11:1833, 2010",
    includes: &[],
    example: &examples::PILOT_STUDY,
    outputs: &[AUC_OUTPUTS, ASSESSMENT_OUTPUTS, SIZE_OUTPUTS],
    run: &Typed(run),
};

/// The same as `classify`, in 7 folds, with the figures of each fold.
///
/// Departures: Every fold starts from fresh weights, where the thesis starts from those of the fold before.
pub static BY_FOLD: Method = Method {
    id: "cross-validation",
    title: "Cross-validation, fold by fold",
    question: "How much does a classifier's accuracy vary from one set of unseen subjects to the next?",
    meaning: "Each fold is predicted by a fresh model that saw none of its subjects. The table and bars show the first \
              repeat.",
    reference: "Sassi, PhD thesis, section 4.6, with fresh weights and folds grouped by subject",
    outputs: &[AUC_OUTPUTS, ASSESSMENT_OUTPUTS, SIZE_OUTPUTS],
    run: &Typed(run_by_fold),
    ..METHOD
};

parameters! { Shared {
    ..design: DesignParams;
    ..model: ModelParams;
    ..select: SelectParams;
    ..fit: FitParams;
    ..test: TestParams;
}}

parameters! { Params {
    ..shared: Shared;
    /// Into how many parts the subjects are dealt. As many as there are subjects leaves out one at a time.
    "Folds" folds: usize = 5, in 2..=2000;
}}

parameters! { ByFoldParams {
    ..shared: Shared;
    /// Into how many parts the subjects are dealt. As many as there are subjects leaves out one at a time.
    "Folds" folds: usize = 7, in 2..=2000;
}}

fn assess(input: &Input, params: &Shared, folds: usize) -> Result<(Findings, HeldOut)> {
    let source = Source::of(input)?;
    let problem = Problem::new(&source, source.design(params.design.choice())?);
    let recipe = params.fit.recipe(params.model.model, params.select.selection());
    problem.assess(&recipe, params.test.deal.plan(&problem.sample, Some(folds)), &params.test, input.progress)
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    Ok(assess(input, &params.shared, params.folds)?.0)
}

fn run_by_fold(input: &Input, params: &ByFoldParams) -> Result<Findings> {
    let (mut findings, held_out) = assess(input, &params.shared, params.folds)?;
    let figure = report_folds(&mut findings, &held_out, params.shared.test.cutoff, "Fold");
    findings.figures.insert(0, figure);
    Ok(findings)
}
