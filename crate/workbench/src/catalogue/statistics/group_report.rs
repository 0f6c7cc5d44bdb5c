//! The tables and figures of `group-tests`.

use super::listing::{Listing, SHOWN_ROWS, brief, with_interval};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::cohort::design::Design;
use methods::cohort::group_tests::{Comparison, Kind, Plan, p_text};
use methods::cohort::samples::picked;
use numerics::stats;
use numerics::stats::inference::means::{self, Summary};
use numerics::stats::inference::{Alternative, hotelling, normality};

/// A comparison and its adjusted p.
pub type Tested = (Comparison, f64);

pub fn pair_name(design: &Design, pair: Option<[usize; 2]>) -> String {
    pair.map_or("all groups".into(), |[a, b]| format!("{} − {}", design.levels[a], design.levels[b]))
}

pub fn list_tests(table: &mut crate::Table, design: &Design, rows: &[Tested]) {
    let degrees = |row: usize, which: usize| rows[row].0.test.map_or(f64::NAN, |test| test.degrees[which]);
    Listing(table, rows.len())
        .text("feature", &|row| design.features[rows[row].0.feature].name.clone())
        .text("comparison", &|row| pair_name(design, rows[row].0.pair))
        .text("test", &|row| {
            format!("{}{}", rows[row].0.kind.name(), if rows[row].0.is_exact { ", exact" } else { "" })
        })
        .number("n", &|row| rows[row].0.count as f64)
        .test(["statistic", "p"], &|row| rows[row].0.test)
        .number("p_adjusted", &|row| rows[row].1)
        .number("df", &|row| degrees(row, 0))
        .number("df_within", &|row| degrees(row, 1))
        .text("effect_size", &|row| rows[row].0.kind.effect_name().into())
        .estimate("effect", &|row| rows[row].0.effect)
        .estimate("difference", &|row| rows[row].0.difference)
        .text("unit", &|row| design.features[rows[row].0.feature].unit.clone())
        .text("why", &|row| rows[row].0.why.clone());
}

/// The first rows as a paper would print them.
pub fn summarise(table: &mut crate::Table, design: &Design, rows: &[Tested]) {
    let feature = |row: usize| &design.features[rows[row].0.feature];
    let mut listing = Listing(table, rows.len().min(SHOWN_ROWS)).text("feature", &|row| match &feature(row).unit[..] {
        "" => feature(row).name.clone(),
        unit => format!("{} ({unit})", feature(row).name),
    });
    if design.levels.len() > 2 && rows[0].0.pair.is_some() {
        listing = listing.text("comparison", &|row| pair_name(design, rows[row].0.pair));
    } else if design.levels.len() <= 4 {
        for (group, size) in design.sizes().into_iter().enumerate() {
            listing = listing.text(&format!("{}, n = {size}", design.levels[group]), &|row| {
                let values = &design.by_group(&feature(row).values)[group];
                let [low, middle, high] = [0.25, 0.5, 0.75].map(|share| brief(stats::quantile(values, share)));
                match rows[row].0.kind.uses_ranks() {
                    true => format!("{middle} [{low}, {high}]"),
                    false => format!("{} ± {}", brief(stats::mean(values)), brief(stats::std_dev(values))),
                }
            });
        }
    }
    let symbol = |row: usize| match rows[row].0.kind {
        Kind::FTest => "ratio",
        kind => kind.effect_name().rsplit(' ').next().unwrap_or_default(),
    };
    listing
        .text("test", &|row| rows[row].0.kind.name().into())
        .text("effect", &|row| format!("{} {}", symbol(row), with_interval(rows[row].0.effect)))
        .number("p", &|row| rows[row].0.p())
        .number("p_adjusted", &|row| rows[row].1);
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
            means::levene(&all[row].iter().map(Vec::as_slice).filter(|own| !own.is_empty()).collect::<Vec<_>>())
        })
        .test(["f", "f_p"], &|row| match &all[row][..] {
            [b, a] => means::variance_ratio(Summary::of(a), Summary::of(b), Alternative::TwoSided),
            _ => None,
        });
}

pub fn add_hotelling(design: &Design, most: usize, findings: &mut Findings) {
    let ((features, rows), positives) = (design.complete_block(), design.positives());
    let columns: Vec<Vec<f64>> = features.iter().map(|&own| picked(&design.features[own].values, &rows)).collect();
    let steps =
        hotelling::forward_selection(&columns, &rows.iter().map(|&row| positives[row]).collect::<Vec<_>>(), most);
    if steps.len() < 2 {
        return;
    }
    // Bonferroni's bound over every set of as many features, since the best of them was sought.
    let sets =
        |step: usize| (0..=step).map(|taken| (features.len() - taken) as f64 / (taken + 1) as f64).product::<f64>();
    let adjusted = |step: usize| (steps[step].test.p * sets(step)).min(1.0);
    Listing(findings.table("hotelling"), steps.len())
        .text("added", &|step| design.features[features[steps[step].column]].name.clone())
        .number("n", &|_| rows.len() as f64)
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

pub fn draw_tests(design: &Design, plan: &Plan, [main, after]: [&[Tested]; 2], findings: &mut Findings) {
    let mut leading: Vec<&Tested> = Vec::new();
    for row in main.iter().filter(|row| row.0.test.is_some()) {
        if leading.len() < draw::MOST_NAMES && leading.iter().all(|own| own.0.feature != row.0.feature) {
            leading.push(row);
        }
    }
    let panel = |(comparison, p): &&Tested| {
        let (feature, all) = (&design.features[comparison.feature], (0..design.levels.len()).collect::<Vec<_>>());
        Panel::new(Axis::categories("", design.levels.iter().map(|level| draw::label(level))), draw::axis_of(feature))
            .titled(format!("Adjusted {}", p_text(*p)))
            .with_all(plan.is_paired.then(|| draw::threads(&design.matched(&feature.values, &all))))
            .with_all(draw::boxes(&design.by_group(&feature.values)))
    };
    let across = if design.levels.len() > 3 { 1 } else { 2 };
    findings.figure(Figure::new("Clearest differences", leading.iter().take(2 * across).map(panel)).in_columns(across));
    let name = |own: &Comparison| draw::label(&design.features[own.feature].name);
    let effects: Vec<_> = leading.iter().map(|(own, _)| (name(own), own.kind.effect_name(), own.effect)).collect();
    let first = &leading[0].0;
    let caption = match leading.iter().all(|own| own.0.pair == first.pair) {
        true => format!("Effect with its 95 % interval, {}", pair_name(design, first.pair)),
        false => "Effect with its 95 % interval, in each feature's clearest pair".into(),
    };
    let forest = draw::forest(Axis::linear(&caption, ""), f64::from(first.kind == Kind::FTest), &effects);
    findings.figure(Figure::new("Effects", [forest]));

    let by_pair = if after.is_empty() { main } else { after };
    let pairs: Vec<_> =
        if by_pair[0].0.pair.is_none() { vec![None] } else { plan.pairs.iter().copied().map(Some).collect() };
    if pairs.len() < 2 {
        return;
    }
    let cell = |pair: usize, row: usize| {
        let own = by_pair.iter().find(|own| own.0.feature == leading[row].0.feature && own.0.pair == pairs[pair]);
        own.map_or(f64::NAN, |own| 0.0 - own.1.clamp(1e-6, 1.0).log10())
    };
    let columns = Axis::categories("", pairs.iter().map(|&pair| pair_name(design, pair)));
    let names: Vec<String> = effects.into_iter().map(|row| row.0).collect();
    findings.figure(Figure::new("p-values", [draw::grid("−log₁₀ adjusted p, up to 6", columns, &names, &cell)]));
}
