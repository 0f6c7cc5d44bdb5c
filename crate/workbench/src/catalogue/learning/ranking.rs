use super::assessment::{AUC_OUTPUTS, PICKING_FLATTERS, Problem, SIZE_OUTPUTS, report_auc};
use super::figures::{self, Weight};
use super::params::{DealParams, FitParams, ModelParams};
use super::source::Source;
use crate::catalogue::cohort::DesignParams;
use crate::catalogue::prelude::*;
use methods::learning::recipe::{KEPT_SHARE, Selection, ranking};
use methods::learning::{effort, measures};
use numerics::learn::mrmr::count_reaching;
use numerics::stats;

/// Features are ranked one by one, by their mutual information with the outcome over their mean mutual information with
/// those already picked.
///
/// Departures: Values fall in up to 10 quantile bins. The ranking is repeated in each training fold, to show how stable
/// it is.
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
    let (sample, width) = (&problem.sample, problem.sample.rows.width);
    let (plan, mut findings) = (params.deal.plan(sample, Some(params.folds)), problem.findings());
    let recipe = |selection| params.fit.recipe(params.model.model, selection);
    let counts: Vec<usize> = [1, 2, 4, 8, 16, 32].into_iter().filter(|&count| count < width).chain([width]).collect();
    effort::require_feasible(sample, &recipe(Selection::MostOfTheScore), plan, plan.repeats * (counts.len() + 2))?;
    let held_out = problem.validate(&recipe(Selection::MostOfTheScore), plan, &|_| ())?;

    let mut scores = vec![Vec::new(); width];
    for split in (0..plan.repeats).flat_map(|repeat| plan.splits(sample, repeat)) {
        let picks = ranking(&sample.part(&split.training));
        let best = picks.iter().map(|pick| pick.score).fold(f64::MIN_POSITIVE, f64::max);
        picks.iter().for_each(|pick| scores[pick.feature].push(pick.score / best));
    }
    let mut picks: Vec<_> = ranking(sample).into_iter().zip(1..).collect();
    picks.sort_by(|a, b| stats::mean(&scores[b.0.feature]).total_cmp(&stats::mean(&scores[a.0.feature])));
    let ranked = picks.iter().map(|(pick, _)| Weight {
        name: &problem.design.features[pick.feature].name,
        value: stats::mean(&scores[pick.feature]),
        range: stats::extent(scores[pick.feature].iter().copied()).unwrap_or_default(),
    });
    let ranked: Vec<Weight> = ranked.collect();
    let means: Vec<f64> = ranked.iter().map(|own| own.value).collect();
    let kept_percent = |feature: usize| {
        100.0 * held_out.weights.iter().flatten().filter(|own| own.0 == feature).count() as f64
            / held_out.weights.len() as f64
    };
    findings.add(SELECTED, count_reaching(&means, KEPT_SHARE));
    report_auc(&mut findings, &held_out, plan);
    problem.report_sizes(&mut findings, plan);
    findings
        .shown_table("ranking")
        .text("feature", ranked.iter().map(|own| own.name))
        .numbers("score", means)
        .numbers("kept_percent", picks.iter().map(|own| kept_percent(own.0.feature)))
        .numbers("order_on_all_rows", picks.iter().map(|own| f64::from(own.1)))
        .numbers("relevance_bits", picks.iter().map(|own| own.0.relevance))
        .numbers("redundancy_bits", picks.iter().map(|own| own.0.redundancy));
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
