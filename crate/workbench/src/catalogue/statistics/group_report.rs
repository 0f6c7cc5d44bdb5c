//! The tables and figures of `group-tests`.

use super::listing::{Listing, SHOWN_ROWS, brief, with_interval};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::cohort::comparisons::{Tested, hotelling_steps};
use methods::cohort::design::Design;
use methods::cohort::group_tests::{Comparison, Kind, Plan, p_text};
use numerics::stats;
use numerics::stats::inference::means::{self, Summary};
use numerics::stats::inference::{Alternative, normality};

pub fn pair_name(design: &Design, pair: Option<[usize; 2]>) -> String {
    pair.map_or("all groups".into(), |[a, b]| format!("{} − {}", design.levels[a], design.levels[b]))
}

pub fn list_tests(table: &mut crate::Table, design: &Design, rows: &[Tested]) {
    let degrees = |row: usize, which: usize| rows[row].comparison.test.map_or(f64::NAN, |test| test.degrees[which]);
    Listing(table, rows.len())
        .text("feature", &|row| design.features[rows[row].comparison.feature].name.clone())
        .text("comparison", &|row| pair_name(design, rows[row].comparison.pair))
        .text("test", &|row| {
            format!(
                "{}{}",
                rows[row].comparison.kind.name(),
                if rows[row].comparison.is_exact { ", exact" } else { "" }
            )
        })
        .number("n", &|row| rows[row].comparison.count as f64)
        .test(["statistic", "p"], &|row| rows[row].comparison.test)
        .number("p_adjusted", &|row| rows[row].p_adjusted)
        .number("df", &|row| degrees(row, 0))
        .number("df_within", &|row| degrees(row, 1))
        .text("effect_size", &|row| rows[row].comparison.kind.effect_name().into())
        .estimate("effect", &|row| rows[row].comparison.effect)
        .estimate("difference", &|row| rows[row].comparison.difference)
        .text("unit", &|row| design.features[rows[row].comparison.feature].unit.clone())
        .text("why", &|row| rows[row].comparison.why.clone());
}

/// The first rows as a paper would print them.
pub fn summarise(table: &mut crate::Table, design: &Design, rows: &[Tested]) {
    let feature = |row: usize| &design.features[rows[row].comparison.feature];
    let mut listing = Listing(table, rows.len().min(SHOWN_ROWS)).text("feature", &|row| match &feature(row).unit[..] {
        "" => feature(row).name.clone(),
        unit => format!("{} ({unit})", feature(row).name),
    });
    if design.levels.len() > 2 && rows[0].comparison.pair.is_some() {
        listing = listing.text("comparison", &|row| pair_name(design, rows[row].comparison.pair));
    } else if design.levels.len() <= 4 {
        for (group, size) in design.sizes().into_iter().enumerate() {
            listing = listing.text(&format!("{}, n = {size}", design.levels[group]), &|row| {
                let values = &design.by_group(&feature(row).values)[group];
                let [low, middle, high] = [0.25, 0.5, 0.75].map(|share| brief(stats::quantile(values, share)));
                match rows[row].comparison.kind.uses_ranks() {
                    true => format!("{middle} [{low}, {high}]"),
                    false => format!("{} ± {}", brief(stats::mean(values)), brief(stats::std_dev(values))),
                }
            });
        }
    }
    let symbol = |row: usize| match rows[row].comparison.kind {
        Kind::FTest => "ratio",
        kind => kind.effect_name().rsplit(' ').next().unwrap_or_default(),
    };
    listing
        .text("test", &|row| rows[row].comparison.kind.name().into())
        .text("effect", &|row| format!("{} {}", symbol(row), with_interval(rows[row].comparison.effect)))
        .number("p", &|row| rows[row].comparison.p())
        .number("p_adjusted", &|row| rows[row].p_adjusted);
}

pub fn list_assumptions(design: &Design, findings: &mut Findings) {
    let all: Vec<_> = design.features.iter().map(|feature| design.by_group(&feature.values)).collect();
    let levels = design.levels.len();
    let values = |row: usize| &all[row / levels][row % levels];
    Listing(findings.table("normality"), all.len() * levels)
        .text("feature", &|row| design.features[row / levels].name.clone())
        .text("group", &|row| design.levels[row % levels].clone())
        .number("n", &|row| values(row).len() as f64)
        .test(["shapiro_wilk_w", "shapiro_wilk_p"], &|row| normality::shapiro_wilk(values(row)))
        .test(["lilliefors_d", "lilliefors_p"], &|row| normality::lilliefors(values(row)));
    Listing(findings.table("variances"), all.len())
        .text("feature", &|row| design.features[row].name.clone())
        .test(["levene_w", "levene_p"], &|row| {
            means::levene(&all[row].iter().map(Vec::as_slice).filter(|group| !group.is_empty()).collect::<Vec<_>>())
        })
        .test(["f", "f_p"], &|row| match &all[row][..] {
            [b, a] => means::variance_ratio(Summary::of(a), Summary::of(b), Alternative::TwoSided),
            _ => None,
        });
}

pub fn add_hotelling(design: &Design, most: usize, findings: &mut Findings) {
    let steps = hotelling_steps(design, most);
    if steps.len() < 2 {
        return;
    }
    let adjusted = |step: usize| steps[step].p_adjusted;
    Listing(findings.table("hotelling"), steps.len())
        .text("added", &|step| design.features[steps[step].feature].name.clone())
        .number("n", &|step| steps[step].rows as f64)
        .number("t_squared", &|step| steps[step].t_squared)
        .test(["f", "p"], &|step| Some(steps[step].test))
        .number("p_adjusted", &adjusted);
    let curve =
        |p: &dyn Fn(usize) -> f64| (0..steps.len()).map(|at| (at as f64, p(at).max(1e-300))).collect::<Vec<_>>();
    let panel = Panel::new(Axis::categories("Features", (1..=steps.len()).map(|n| n.to_string())), Axis::log("p", ""))
        .with(Layer::line("As if chosen beforehand", Colour::Grey, curve(&|step| steps[step].test.p)))
        .with(Layer::line("Allowing for the search", Colour::Blue, curve(&adjusted)));
    findings.figure(Figure::new("Hotelling's T²", [panel]));
}

pub fn draw_tests(design: &Design, plan: &Plan, [main, post_hoc]: [&[Tested]; 2], findings: &mut Findings) {
    let mut leading: Vec<&Tested> = Vec::new();
    for row in main.iter().filter(|row| row.comparison.test.is_some()) {
        if leading.len() < draw::MOST_NAMES
            && leading.iter().all(|tested| tested.comparison.feature != row.comparison.feature)
        {
            leading.push(row);
        }
    }
    let panel = |Tested { comparison, p_adjusted }: &&Tested| {
        let feature = &design.features[comparison.feature];
        let all = (0..design.levels.len()).collect::<Vec<_>>();
        Panel::new(Axis::categories("", design.levels.iter().map(|level| draw::label(level))), draw::axis_of(feature))
            .titled(format!("Adjusted {}", p_text(*p_adjusted)))
            .with_all(plan.is_paired.then(|| draw::threads(&design.matched(&feature.values, &all))))
            .with_all(draw::boxes(&design.by_group(&feature.values)))
    };
    let across = if design.levels.len() > 3 { 1 } else { 2 };
    findings.figure(Figure::new("Clearest differences", leading.iter().take(2 * across).map(panel)).in_columns(across));
    let name = |comparison: &Comparison| draw::label(&design.features[comparison.feature].name);
    let effect =
        |Tested { comparison, .. }: &&Tested| (name(comparison), comparison.kind.effect_name(), comparison.effect);
    let effects: Vec<_> = leading.iter().map(effect).collect();
    let first = &leading[0].comparison;
    let caption = match leading.iter().all(|tested| tested.comparison.pair == first.pair) {
        true => format!("Effect with its 95 % interval, {}", pair_name(design, first.pair)),
        false => "Effect with its 95 % interval, in each feature's clearest pair".into(),
    };
    let forest = draw::forest(Axis::linear(&caption, ""), f64::from(first.kind == Kind::FTest), &effects);
    findings.figure(Figure::new("Effects", [forest]));

    let by_pair = if post_hoc.is_empty() { main } else { post_hoc };
    let pairs: Vec<_> =
        if by_pair[0].comparison.pair.is_none() { vec![None] } else { plan.pairs.iter().copied().map(Some).collect() };
    if pairs.len() < 2 {
        return;
    }
    let cell = |pair: usize, row: usize| {
        let tested = by_pair.iter().find(|tested| {
            tested.comparison.feature == leading[row].comparison.feature && tested.comparison.pair == pairs[pair]
        });
        tested.map_or(f64::NAN, |tested| 0.0 - tested.p_adjusted.clamp(1e-6, 1.0).log10())
    };
    let columns = Axis::categories("", pairs.iter().map(|&pair| pair_name(design, pair)));
    let names: Vec<String> = effects.into_iter().map(|row| row.0).collect();
    findings.figure(Figure::new("p-values", [draw::grid("−log₁₀ adjusted p, up to 6", columns, &names, &cell)]));
}
