use super::assessment::{AUC_OUTPUTS, PICKING_FLATTERS, Problem, SIZE_OUTPUTS, report_auc};
use super::figures::{self, Weight};
use super::params::{DealParams, FitParams, ModelParams};
use super::source::Source;
use crate::catalogue::cohort::DesignParams;
use crate::catalogue::prelude::*;
use methods::learning::recipe::{KEPT_SHARE, Selection};
use methods::learning::stability::{Ranked, ranking_over_folds};
use methods::learning::{effort, measures};
use numerics::learn::mrmr::count_reaching;

/// Features are ranked one by one, by their mutual information with the outcome over their mean mutual information with
/// those already picked.
///
/// Departures: Values fall in up to 10 quantile bins. The ranking is repeated in each training fold, to show how stable
/// it is.
///
/// Code: `learning::stability`
pub static METHOD: Method = Method {
    id: "mrmr",
    title: "Feature ranking by mRMR",
    question: "Which features tell most about the outcome without repeating each other?",
    meaning: "Each training fold ranks the features, and their scores are averaged. The AUC is that of a model whose folds \
              each keep their own features, up to 80 % of the score.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Ding and Peng, J Bioinform Comput Biol 3:185, 2005; Baldazzi, PhD thesis, section 10.3",
    includes: &[],
    example: &examples::PILOT_STUDY,
    outputs: &[OUTPUTS, AUC_OUTPUTS, SIZE_OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    SELECTED: "selected", "Features holding 80 % of the score", "", decimals(0), headline;
}}

parameters! { Params {
    ..design: DesignParams;
    ..model: ModelParams;
    ..fit: FitParams;
    ..deal: DealParams;
    /// Into how many parts the subjects are dealt.
    "Folds" folds: usize = 5, in 2..=2000;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let source = Source::of(input)?;
    let problem = Problem::new(&source, source.design(params.design.choice())?);
    let sample = &problem.sample;
    let width = problem.sample.rows.width;
    let plan = params.deal.plan(sample, Some(params.folds));
    let mut findings = problem.findings();
    let recipe = |selection| params.fit.recipe(params.model.model, selection);
    let counts: Vec<usize> = [1, 2, 4, 8, 16, 32].into_iter().filter(|&count| count < width).chain([width]).collect();
    effort::require_feasible(sample, &recipe(Selection::MostOfTheScore), plan, plan.repeats * (counts.len() + 2))?;
    let held_out = problem.validate(&recipe(Selection::MostOfTheScore), plan, &|_| ())?;

    let picks = ranking_over_folds(sample, plan);
    let weight = |ranked: &Ranked| Weight {
        name: &problem.design.features[ranked.pick.feature].name,
        value: ranked.mean_score,
        range: ranked.score_range,
    };
    let ranked: Vec<Weight> = picks.iter().map(weight).collect();
    let means: Vec<f64> = picks.iter().map(|ranked| ranked.mean_score).collect();
    findings.add(SELECTED, count_reaching(&means, KEPT_SHARE));
    report_auc(&mut findings, &held_out, plan);
    problem.report_sizes(&mut findings, plan);
    findings
        .shown_table("ranking")
        .text("feature", ranked.iter().map(|weight| weight.name))
        .numbers("score", means)
        .numbers("kept_percent", picks.iter().map(|ranked| held_out.kept_percent(ranked.pick.feature)))
        .numbers("order_on_all_rows", picks.iter().map(|ranked| ranked.order as f64))
        .numbers("relevance_bits", picks.iter().map(|ranked| ranked.pick.relevance))
        .numbers("redundancy_bits", picks.iter().map(|ranked| ranked.pick.redundancy));
    findings.figure(Figure::new(
        "Ranking",
        [figures::forest(&ranked, Axis::linear("Score", ""), ["Mean", "Range over the folds"], 0.0)],
    ));

    let mut aucs = Vec::new();
    for &count in &counts {
        (input.progress)((aucs.len() + 2) as f64 / (counts.len() + 2) as f64);
        let selection = if count < width { Selection::Best(count) } else { Selection::All };
        aucs.push(measures::auc(&problem.validate(&recipe(selection), plan, &|_| ())?));
    }
    let counts: Vec<f64> = counts.into_iter().map(|count| count as f64).collect();
    findings.table("by_count").numbers("features", counts.iter().copied()).numbers("auc", aucs.iter().copied());
    let panel = Panel::new(Axis::linear("Features kept in each fold", ""), Axis::linear("Held-out AUC", ""))
        .with(Layer::horizontal_rules("Chance", Colour::Grey, [0.5]))
        .with(Layer::line("", Colour::Blue, pairs(&counts, &aucs)))
        .with(Layer::marks("", Colour::Blue, pairs(&counts, &aucs)));
    findings.figure(Figure::new("AUC by number of features", [panel]));
    findings.note(PICKING_FLATTERS);
    findings.note("Do not validate a model of the top features on these same rows; set select in classify, which chooses inside each fold.");
    Ok(findings)
}
