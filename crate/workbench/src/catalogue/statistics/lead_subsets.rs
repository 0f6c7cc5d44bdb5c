use super::listing::Listing;
use crate::catalogue::cohort::{DesignParams, table};
use crate::catalogue::prelude::*;
use methods::cohort::columns::listed;
use methods::cohort::design::Design;
use methods::cohort::discrimination::Direction;
use methods::cohort::lead_subsets::{Combine, Sweep, labels};
use numerics::random::Random;
use numerics::stats;

/// The AUC of an index is found for each subset of the leads, and summarised by the subset's size.
///
/// Departures: The best subset's p repeats the whole search on shuffled outcomes, which the thesis does not do.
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
    let (positive, subsets) = (labels(&design), &sweep.subsets);
    let (areas, is_higher) = sweep.areas(&positive, params.direction);
    let by_chance = sweep.best_by_chance(&positive, params.direction, params.shuffles, &mut Random::new(params.seed));
    let name =
        |subset: usize| subsets[subset].leads.iter().map(|&lead| &sweep.leads[lead][..]).collect::<Vec<_>>().join(" ");
    let places: Vec<usize> = (0..subsets.len()).collect();
    let sizes: Vec<&[usize]> = places.chunk_by(|&a, &b| subsets[a].leads.len() == subsets[b].leads.len()).collect();
    let best_of =
        |among: &[usize]| among.iter().fold(among[0], |best, &own| if areas[own] > areas[best] { own } else { best });
    let size = |row: usize| subsets[sizes[row][0]].leads.len() as f64;
    let least = |row: usize| sizes[row].iter().map(|&own| areas[own]).fold(1.0, f64::min);
    let mean = |row: usize| sizes[row].iter().map(|&own| areas[own]).sum::<f64>() / sizes[row].len() as f64;
    let most = |row: usize| areas[best_of(sizes[row])];

    let (mut findings, best, ceiling) = (Findings::default(), best_of(&places), stats::quantile(&by_chance, 0.95));
    let as_good = by_chance.iter().filter(|&&own| own >= areas[best] - 1e-12).count();
    findings.add(AUC.naming(size(sizes.len() - 1)), areas[areas.len() - 1]);
    findings.add(BEST_AUC.naming(name(best)), areas[best]);
    findings.add(WORST_AUC, areas.iter().copied().fold(1.0, f64::min));
    findings.add(BEST_P, (as_good + 1) as f64 / (params.shuffles + 1) as f64);
    findings.add(CHANCE_AUC, ceiling);
    findings.add(SUBSETS, subsets.len());
    Listing(findings.shown_table("sizes"), sizes.len())
        .number("leads", &size)
        .number("subsets", &|row| sizes[row].len() as f64)
        .number("min_auc", &least)
        .number("mean_auc", &mean)
        .number("max_auc", &most)
        .text("best", &|row| name(best_of(sizes[row])));
    Listing(findings.table("subsets"), subsets.len())
        .text("leads", &name)
        .number("n", &|subset| subsets[subset].count() as f64)
        .number("auc", &|subset| areas[subset]);

    let rows = || 0..sizes.len();
    let panel = Panel::new(Axis::categories("Leads", rows().map(|row| size(row).to_string())), Axis::linear("AUC", ""))
        .with(Layer::band("Worst to best", Colour::Sky, rows().map(|row| (row as f64, least(row), most(row)))))
        .with(Layer::line("Mean", Colour::Blue, rows().map(|row| (row as f64, mean(row)))))
        .with(Layer::points("", Colour::Blue, rows().map(|row| (row as f64, mean(row)))))
        .with(Layer::horizontal_rules("Best by chance, 95th percentile", Colour::Red, [ceiling]));
    findings.figure(Figure::new("By number of leads", [panel]));
    let gain = |lead: usize| {
        let gains = sizes.iter().filter_map(|among| {
            let side = |has: bool| {
                among
                    .iter()
                    .filter(|&&own| subsets[own].leads.contains(&lead) == has)
                    .map(|&own| areas[own])
                    .collect::<Vec<_>>()
            };
            Some(stats::mean(&side(true)) - stats::mean(&side(false))).filter(|gain| gain.is_finite())
        });
        (lead as f64, stats::mean(&gains.collect::<Vec<_>>()))
    };
    let panel = Panel::new(Axis::categories("Lead", &sweep.leads), Axis::linear("AUC with less without", ""));
    findings
        .figure(Figure::new("By lead", [panel.with(Layer::bars("", Colour::Blue, (0..sweep.leads.len()).map(gain)))]));

    let index = if sweep.index.is_empty() { "the index" } else { &sweep.index };
    findings.note(format!(
        "{} values of {index} speak for {}.",
        if is_higher { "Higher" } else { "Lower" },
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
    if subsets.iter().any(|own| own.count() != subsets[0].count()) {
        findings.note("Some rows lack some leads, so the subsets are not all judged on the same rows.");
    }
    findings.notes.extend(design.notes);
    Ok(findings)
}
