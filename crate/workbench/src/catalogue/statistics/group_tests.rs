use super::group_report::{Tested, add_hotelling, draw_tests, list_assumptions, list_tests, summarise};
use super::listing::{CorrectionParams, estimate};
use crate::catalogue::cohort::{DesignParams, Level, table};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::cohort::columns::{self, listed};
use methods::cohort::design::Design;
use methods::cohort::group_tests::{Comparison, Kind, Normality, Plan};
use methods::cohort::samples::ranking;
use numerics::stats::inference::Alternative;
use numerics::stats::inference::correction::Correction;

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
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    DESIGN_EFFECT: "design_effect", "Design effect of repeated subjects", "", decimals(2);
    SIGNIFICANT: "significant", "Significant", "", decimals(0), headline;
    TESTS: "tests", "Tests", "", decimals(0), headline;
    P_ADJUSTED: "p_adjusted", "Adjusted p, *", "", significant(2), headline;
    P: "p", "Unadjusted p, *", "", significant(2);
    EFFECT: "effect", "*", "", significant(3), headline;
    EFFECT_LOW: "effect_low", "*, 95 % from", "", significant(3);
    EFFECT_HIGH: "effect_high", "*, 95 % to", "", significant(3);
}}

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

fn note_subjects(design: &Design, is_paired: bool, findings: &mut Findings) {
    let (crossing, subjects, rows) = (design.crossing_subjects(), design.subject_count(), design.rows.len());
    if is_paired {
        findings.note(format!("The tests are paired: {crossing} of {subjects} subjects have rows in several groups."));
    } else if design.subject_column.is_none() {
        findings.note("Subjects are unknown, so each row counts as another person. If some share one, set subject.");
    } else if crossing > 0 {
        findings.note(format!("{crossing} subjects have rows in several groups, which an unpaired test ignores."));
    }
    if design.has_repeats() {
        let effect = design.design_effect();
        findings.add(DESIGN_EFFECT, effect);
        findings.note(format!(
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

    let mut findings = Findings::default();
    findings.add(SIGNIFICANT, main.iter().filter(|row| row.1 < params.alpha).count());
    findings.add(TESTS, tested);
    findings.add(P_ADJUSTED.naming(name), *least);
    findings.add(P.naming(name), first.p());
    let label = format!("{}, {name}", first.kind.effect_name());
    estimate(&mut findings, [EFFECT, EFFECT_LOW, EFFECT_HIGH].map(|output| output.naming(&label)), first.effect);
    note_subjects(&design, is_paired, &mut findings);
    if !first.why.is_empty() {
        findings.note(format!(
            "{name} has the {} test: {}. The table of tests says why for each.",
            first.kind.name(),
            first.why
        ));
    }
    if first.pair.is_none() && params.alternative != Alternative::TwoSided {
        findings.note("A test of all groups at once has no side; the alternative applies to pairs only.");
    }
    if tested < main.len() {
        findings.note(format!("{} comparisons could not be tested; the table of tests says why.", main.len() - tested));
    }
    summarise(findings.shown_table("summary"), &design, &main);
    list_tests(findings.table("tests"), &design, &main);
    if !after.is_empty() {
        list_tests(findings.table("pairs"), &design, &after);
        findings
            .note("Pairs are corrected within their feature, so read them only where its overall test is significant.");
    }
    list_assumptions(&design, &mut findings);
    draw_tests(&design, &plan, [&main, &after], &mut findings);
    if design.levels.len() == 2 && !is_paired {
        add_hotelling(&design, params.hotelling_steps, &mut findings);
    }
    findings.notes.extend(design.notes);
    Ok(findings)
}
