use super::listing::{CorrectionParams, Listing, SHOWN_ROWS, brief, with_interval};
use crate::catalogue::cohort::{DesignParams, Level, table};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::cohort::columns::{self, listed};
use methods::cohort::design::Design;
use methods::cohort::group_tests::{Comparison, Kind, Normality, Plan, p_text};
use methods::cohort::samples::{picked, ranking};
use numerics::inference::correction::Correction;
use numerics::inference::means::{self, Summary};
use numerics::inference::{Alternative, hotelling, normality};
use numerics::stats;

/// Each feature gets a t, rank or variance test between the groups, with an effect size. The p-values are adjusted over
/// the features. Hotelling's T² = n₁n₂/(n₁ + n₂)·dᵀS⁻¹d compares two groups on several features at once.
///
/// Code: `cohort::group_tests`
pub static METHOD: Method = Method {
    id: "group-tests",
    title: "Differences between groups",
    question: "Which features differ between the groups, and by how much?",
    meaning: "Read the effect and its interval first. The adjusted p allows for the number of tests; a large one does \
              not show that the groups are alike.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Conover, Practical Nonparametric Statistics, 1999; Holm, Scand J Stat 6:65, 1979; Sassi, PhD thesis, \
                section 4.6",
    includes: &["lilliefors", "shapiro-wilk", "levene", "hotelling-t2"],
    example: &examples::PILOT_STUDY,
    run: &Typed(run),
};

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Pairing {
    Auto,
    Paired,
    Unpaired,
}

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Pairs {
    All,
    Consecutive,
}

parameters! { Params {
    ..design: DesignParams;
    ..corrected: CorrectionParams;
    /// Auto chooses for each feature from its shape and spread; t is pooled or Welch's, as an F-test decides.
    "Test" test: Kind = Kind::Auto;
    /// Auto pairs if most subjects appear in more than one group.
    "Pairing" pairing: Pairing = Pairing::Auto;
    /// Whether the rows of one subject in one group count as one, their mean. Paired tests always do so.
    "Average repeated rows" average_repeats: bool = false;
    /// Which groups are compared, where there are over two.
    "Pairs" pairs: Pairs = Pairs::All;
    /// A group against which each of the others is compared, in place of those pairs.
    "Reference group" reference: Level = Level::default();
    /// What is looked for in the later group. Choose one side only before seeing the data.
    "Alternative" alternative: Alternative = Alternative::TwoSided;
    /// The test on which the automatic choice rests.
    "Normality test" normality: Normality = Normality::ShapiroWilk;
    /// An adjusted p below this counts as significant.
    "Significance level" alpha: f64 = 0.05, in 0.0001..=0.2;
    /// How many features Hotelling's T² takes in, one by one.
    "Steps of T²" hotelling_steps: usize = 10, in 0..=50;
}}

/// A comparison and its adjusted p.
type Tested = (Comparison, f64);

fn pairs_of(design: &Design, params: &Params) -> Result<Vec<[usize; 2]>> {
    let (count, name) = (design.levels.len(), params.reference.0.trim());
    if name.is_empty() {
        let all = (0..count).flat_map(|earlier| (earlier + 1..count).map(move |later| [later, earlier]));
        return Ok(all.filter(|[later, earlier]| params.pairs == Pairs::All || *later == earlier + 1).collect());
    }
    let unknown = || Error::Setting(format!("There is no group \"{name}\"; choose among {}.", listed(&design.levels)));
    let reference = design.levels.iter().position(|level| level.eq_ignore_ascii_case(name)).ok_or_else(unknown)?;
    Ok((0..count).filter(|&group| group != reference).map(|group| [group, reference]).collect())
}

fn is_paired(design: &Design, params: &Params) -> Result<bool> {
    let crossing = design.crossing_subjects();
    let is_paired = match params.test {
        Kind::Auto if params.pairing == Pairing::Auto => crossing > 1 && 2 * crossing > design.subject_count(),
        Kind::Auto => params.pairing == Pairing::Paired,
        kind if params.pairing == Pairing::Auto || kind.is_paired() == (params.pairing == Pairing::Paired) => {
            kind.is_paired()
        }
        kind => {
            return Err(Error::Setting(format!("The {} test contradicts this pairing; set one to auto.", kind.name())));
        }
    };
    if is_paired && crossing < 2 {
        return Err(Error::Unsuitable(
            "A paired test needs subjects with rows in several groups; set subject to the column that names them."
                .into(),
        ));
    }
    Ok(is_paired)
}

fn note_subjects(design: &Design, is_paired: bool, found: &mut Findings) {
    let (crossing, subjects, rows) = (design.crossing_subjects(), design.subject_count(), design.rows.len());
    if is_paired {
        found.note(format!("The tests are paired: {crossing} of {subjects} subjects have rows in several groups."));
    } else if design.subject_column.is_none() {
        found.note("Subjects are unknown, so each row counts as another person. If some share one, set subject.");
    } else if crossing > 0 {
        found.note(format!("{crossing} subjects have rows in several groups, which an unpaired test ignores."));
    }
    if design.has_repeats() {
        let effect = design.design_effect();
        found.value("design_effect", "Design effect of repeated subjects", "", effect);
        found.note(format!(
            "These p-values and intervals are too confident: {rows} rows come from {subjects} subjects, and are worth \
             about {:.0} independent ones. Set average_repeats to count each subject once.",
            rows as f64 / effect
        ));
    }
}

fn corrected(comparisons: Vec<Comparison>, correction: Correction) -> Vec<Tested> {
    let adjusted = correction.adjusted(&comparisons.iter().map(Comparison::p).collect::<Vec<_>>());
    comparisons.into_iter().zip(adjusted).collect()
}

fn pair_name(design: &Design, pair: Option<[usize; 2]>) -> String {
    pair.map_or("all groups".into(), |[a, b]| format!("{} − {}", design.levels[a], design.levels[b]))
}

fn list_tests(table: &mut crate::Table, design: &Design, rows: &[Tested]) {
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
fn summarise(table: &mut crate::Table, design: &Design, rows: &[Tested]) {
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

fn list_assumptions(design: &Design, found: &mut Findings) {
    let all: Vec<_> = design.features.iter().map(|feature| design.by_group(&feature.values)).collect();
    let levels = design.levels.len();
    let values = |row: usize| &all[row / levels][row % levels];
    Listing(found.table("normality"), all.len() * levels)
        .text("feature", &|row| design.features[row / levels].name.clone())
        .text("group", &|row| design.levels[row % levels].clone())
        .number("n", &|row| values(row).len() as f64)
        .test(["shapiro_wilk_w", "shapiro_wilk_p"], &|row| normality::shapiro_wilk(values(row)))
        .test(["lilliefors_d", "lilliefors_p"], &|row| normality::lilliefors(values(row)));
    Listing(found.table("variances"), all.len())
        .text("feature", &|row| design.features[row].name.clone())
        .test(["levene_w", "levene_p"], &|row| {
            means::levene(&all[row].iter().map(Vec::as_slice).filter(|own| !own.is_empty()).collect::<Vec<_>>())
        })
        .test(["f", "f_p"], &|row| match &all[row][..] {
            [b, a] => means::variance_ratio(Summary::of(a), Summary::of(b), Alternative::TwoSided),
            _ => None,
        });
}

fn add_hotelling(design: &Design, most: usize, found: &mut Findings) {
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
    Listing(found.table("hotelling"), steps.len())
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
    found.figure(Figure::new("Hotelling's T²", [panel]));
}

fn draw_tests(design: &Design, plan: &Plan, [main, after]: [&[Tested]; 2], found: &mut Findings) {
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
    found.figure(Figure::new("Clearest differences", leading.iter().take(2 * across).map(panel)).in_columns(across));
    let name = |own: &Comparison| draw::label(&design.features[own.feature].name);
    let effects: Vec<_> = leading.iter().map(|(own, _)| (name(own), own.kind.effect_name(), own.effect)).collect();
    let first = &leading[0].0;
    let caption = match leading.iter().all(|own| own.0.pair == first.pair) {
        true => format!("Effect with its 95 % interval, {}", pair_name(design, first.pair)),
        false => "Effect with its 95 % interval, in each feature's clearest pair".into(),
    };
    let forest = draw::forest(Axis::linear(&caption, ""), f64::from(first.kind == Kind::FTest), &effects);
    found.figure(Figure::new("Effects", [forest]));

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
    found.figure(Figure::new("p-values", [draw::grid("−log₁₀ adjusted p, up to 6", columns, &names, &cell)]));
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (table, mut choice) = (table(input)?, params.design.choice());
    // A paired test on a batch over spans means the spans, even beside a column of groups.
    if choice.outcome.is_empty() && (params.test.is_paired() || params.pairing == Pairing::Paired) {
        choice.outcome = columns::called(table, &["span"]).map_or("", |span| &span.name);
    }
    let design = Design::grouped(table, choice)?;
    let is_paired = is_paired(&design, params)?;
    let design = if is_paired || params.average_repeats { design.averaged() } else { design };
    let (pairs, correction) = (pairs_of(&design, params)?, params.corrected.correction);
    let plan =
        Plan { kind: params.test, is_paired, normality: params.normality, alternative: params.alternative, pairs };
    let (mut main, mut after) = (Vec::new(), Vec::new());
    for feature in 0..design.features.len() {
        let (own, pairs) = plan.compare(&design, feature);
        main.extend(own);
        after.extend(corrected(pairs, correction));
    }
    let order = ranking(&main.iter().map(Comparison::p).collect::<Vec<_>>());
    let main = corrected(order.into_iter().map(|row| main[row].clone()).collect(), correction);
    let (tested, (first, least)) = (main.iter().filter(|row| row.0.test.is_some()).count(), &main[0]);
    let name = &design.features[first.feature].name;
    if tested == 0 {
        return Err(Error::Unsuitable(format!(
            "{name} was {}; choose other features, groups or another test.",
            first.why
        )));
    }

    let mut found = Findings::default();
    found.value("significant", "Significant", "", main.iter().filter(|row| row.1 < params.alpha).count()).headline();
    found.value("tests", "Tests", "", tested).headline();
    found.value("p_adjusted", &format!("Adjusted p, {name}"), "", *least).headline();
    found.value("p", &format!("Unadjusted p, {name}"), "", first.p());
    let label = format!("{}, {name}", first.kind.effect_name());
    super::listing::estimate(&mut found, "effect", &label, "", first.effect).headline();
    note_subjects(&design, is_paired, &mut found);
    if !first.why.is_empty() {
        found.note(format!(
            "{name} has the {} test: {}. The table of tests says why for each.",
            first.kind.name(),
            first.why
        ));
    }
    if first.pair.is_none() && params.alternative != Alternative::TwoSided {
        found.note("A test of all groups at once has no side; the alternative applies to pairs only.");
    }
    if tested < main.len() {
        found.note(format!("{} comparisons could not be tested; the table of tests says why.", main.len() - tested));
    }
    summarise(found.shown_table("summary"), &design, &main);
    list_tests(found.table("tests"), &design, &main);
    if !after.is_empty() {
        list_tests(found.table("pairs"), &design, &after);
        found
            .note("Pairs are corrected within their feature, so read them only where its overall test is significant.");
    }
    list_assumptions(&design, &mut found);
    draw_tests(&design, &plan, [&main, &after], &mut found);
    if design.levels.len() == 2 && !is_paired {
        add_hotelling(&design, params.hotelling_steps, &mut found);
    }
    found.notes.extend(design.notes);
    Ok(found)
}
