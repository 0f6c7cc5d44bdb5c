use super::assessment::{PICKING_FLATTERS, Problem, SIZE_OUTPUTS, report_rivals};
use super::figures;
use super::params::{DealParams, Family, FitParams, SelectParams};
use super::source::Source;
use crate::catalogue::cohort::DesignParams;
use crate::catalogue::prelude::*;
use methods::learning::measures::{self, Confusion};

/// Linear and quadratic discriminants, logistic regression, nearest neighbours, a support vector machine and a neural
/// network are scored on the same folds.
///
/// Code: `learning::recipe`
pub static METHOD: Method = Method {
    id: "classifiers",
    title: "Six classifiers compared",
    question: "Does any kind of classifier predict this outcome better than the others?",
    meaning: "All six meet the same folds. Where the intervals overlap widely, prefer the simplest; classify gives its p, \
              calibration and model file.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Sassi, PhD thesis, section 4.6; Fan, Chen and Lin, J Mach Learn Res 6:1889, 2005",
    includes: &["lda", "qda", "logda", "knn", "svm", "mlp"],
    example: &examples::PILOT_STUDY,
    outputs: &[OUTPUTS, SIZE_OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    AUC: "auc_*", "AUC, *", "", decimals(3), headline;
    BASELINE: "baseline", "Always the larger class", "%", decimals(1);
}}

parameters! { Params {
    ..design: DesignParams;
    ..select: SelectParams;
    ..fit: FitParams;
    ..deal: DealParams;
    /// Into how many parts the subjects are dealt.
    "Folds" folds: usize = 5, in 2..=2000;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let source = Source::of(input)?;
    let problem = Problem::new(&source, source.design(params.design.choice())?);
    let plan = params.deal.plan(&problem.sample, Some(params.folds));
    let mut findings = problem.findings();
    let mut rivals = Vec::new();
    let mut refusals = Vec::new();
    for (place, (family, name)) in Family::NAMED.into_iter().enumerate() {
        let progress = |done: f64| (input.progress)((place as f64 + done) / Family::NAMED.len() as f64);
        let held_out = problem.validate(&params.fit.recipe(family, params.select.selection()), plan, &progress);
        let auc = held_out.as_ref().map(measures::auc).map_err(Clone::clone);
        findings.add(AUC.of(name, name), auc).headline = held_out.is_ok();
        match held_out {
            Ok(held_out) => rivals.push((name.to_owned(), held_out)),
            Err(refusal) => refusals.push(refusal),
        }
    }
    let Some((_, first)) = rivals.first() else { return Err(refusals.swap_remove(0)) };
    findings.add(BASELINE, 100.0 * Confusion::mean(first, 0.5).baseline());
    problem.report_sizes(&mut findings, plan);
    findings.note(PICKING_FLATTERS);
    let figure = report_rivals(&mut findings, "model", &rivals, plan, 0.5);
    let curves = rivals
        .iter()
        .enumerate()
        .map(|(place, (name, held_out))| figures::roc_line(name, Colour::nth(place), &held_out.repeats.concat()));
    findings.figures = vec![figure, Figure::new("ROC curves", [figures::roc_panel().with_all(curves)])];
    Ok(findings)
}
