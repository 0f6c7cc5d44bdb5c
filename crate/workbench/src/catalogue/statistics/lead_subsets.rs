use super::listing::Listing;
use crate::catalogue::cohort::{DesignParams, table};
use crate::catalogue::prelude::*;
use methods::cohort::columns::listed;
use methods::cohort::design::Design;
use methods::cohort::discrimination::Direction;
use methods::cohort::lead_subsets::{Combine, Search, Sweep};

/// The AUC of an index is found for each subset of the leads, and summarised by the subset's size.
///
/// Departures: The best subset's p repeats the whole search on shuffled outcomes, which the thesis does not do.
///
/// Code: `cohort::lead_subsets`
pub static METHOD: Method = Method {
    id: "lead-subset-sweep",
    title: "Discrimination with fewer leads",
    question: "Does an index still tell two groups apart when leads are lost?",
    meaning: "A narrow band means that the choice of leads matters little. The best subset is flattered by the search: \
              compare it with the best that shuffled outcomes reach.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Meo, PhD thesis, sections 4.4 and 5.4",
    includes: &[],
    example: &examples::ABLATION_STUDY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    AUC: "auc", "AUC, * leads", "", decimals(3), headline;
    BEST_AUC: "best_auc", "Best AUC, *", "", decimals(3), headline;
    WORST_AUC: "worst_auc", "Worst AUC", "", decimals(3), headline;
    BEST_P: "best_p", "p of the best, allowing for the search", "", significant(2), headline;
    CHANCE_AUC: "chance_auc", "Best AUC by chance, 95th percentile", "", decimals(3);
    SUBSETS: "subsets", "Subsets", "", decimals(0);
}}

parameters! { Params {
    ..design: DesignParams;
    /// How the leads' values become a subset's, where the table has a column per lead and none per subset.
    "Combine" combine: Combine = Combine::Median;
    /// Which values speak for the positive group. Auto keeps the direction that all the leads together have.
    "Direction" direction: Direction = Direction::Auto;
    /// How often the search is repeated on shuffled outcomes.
    "Shuffles" shuffles: usize = 200, in 20..=2000;
    /// Another seed gives other shuffles.
    "Seed" seed: u64 = 1, in 0..=1000000;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let design = Design::binary(table(input)?, params.design.choice())?.averaged();
    let sweep = Sweep::of(&design, !params.design.features.0.is_empty(), params.combine)?;
    let search = sweep.search(&design, params.direction, params.shuffles, params.seed);
    let Search { areas, sizes, .. } = &search;
    let subsets = &sweep.subsets;
    let name =
        |subset: usize| subsets[subset].leads.iter().map(|&lead| &sweep.leads[lead][..]).collect::<Vec<_>>().join(" ");

    let mut findings = Findings::default();
    findings.add(AUC.naming(sizes[sizes.len() - 1].leads), areas[areas.len() - 1]);
    findings.add(BEST_AUC.naming(name(search.best)), areas[search.best]);
    findings.add(WORST_AUC, areas.iter().copied().fold(1.0, f64::min));
    findings.add(BEST_P, search.best_p);
    findings.add(CHANCE_AUC, search.chance_auc);
    findings.add(SUBSETS, subsets.len());
    Listing(findings.shown_table("sizes"), sizes.len())
        .number("leads", &|row| sizes[row].leads as f64)
        .number("subsets", &|row| sizes[row].subsets.len() as f64)
        .number("min_auc", &|row| sizes[row].min_auc)
        .number("mean_auc", &|row| sizes[row].mean_auc)
        .number("max_auc", &|row| sizes[row].max_auc)
        .text("best", &|row| name(sizes[row].best));
    Listing(findings.table("subsets"), subsets.len())
        .text("leads", &name)
        .number("n", &|subset| subsets[subset].count() as f64)
        .number("auc", &|subset| areas[subset]);

    let placed = || (0..).map(f64::from).zip(sizes);
    let means = || placed().map(|(x, size)| (x, size.mean_auc));
    let panel =
        Panel::new(Axis::categories("Leads", sizes.iter().map(|size| size.leads.to_string())), Axis::linear("AUC", ""))
            .with(Layer::band("Worst to best", Colour::Sky, placed().map(|(x, size)| (x, size.min_auc, size.max_auc))))
            .with(Layer::line("Mean", Colour::Blue, means()))
            .with(Layer::points("", Colour::Blue, means()))
            .with(Layer::horizontal_rules("Best by chance, 95th percentile", Colour::Red, [search.chance_auc]));
    findings.figure(Figure::new("By number of leads", [panel]));
    let gains = (0..).map(f64::from).zip(search.gains.iter().copied());
    let panel = Panel::new(Axis::categories("Lead", &sweep.leads), Axis::linear("AUC with less without", ""));
    findings.figure(Figure::new("By lead", [panel.with(Layer::bars("", Colour::Blue, gains))]));

    let index = if sweep.index.is_empty() { "the index" } else { &sweep.index };
    findings.note(format!(
        "{} values of {index} speak for {}.",
        if search.is_higher { "Higher" } else { "Lower" },
        design.levels[1]
    ));
    if !sweep.is_recomputed {
        findings.note("Each subset combines its leads' own values. A batch of lead-subset-indices recomputes a multilead index on each.");
    }
    if !sweep.others.is_empty() {
        findings.note(format!(
            "The table also has {} by lead; choose one in features, with a * for the leads.",
            listed(&sweep.others)
        ));
    }
    if subsets.iter().any(|subset| subset.count() != subsets[0].count()) {
        findings.note("Some rows lack some leads, so the subsets are not all judged on the same rows.");
    }
    findings.notes.extend(design.notes);
    Ok(findings)
}
