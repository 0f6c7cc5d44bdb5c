use super::group_report::{add_hotelling, draw_tests, list_assumptions, list_tests, summarise};
use super::listing::{CorrectionParams, estimate};
use crate::catalogue::cohort::{DesignParams, Level, table};
use crate::catalogue::prelude::*;
use methods::cohort::columns;
use methods::cohort::comparisons::{self, Comparisons, Pairing, Pairs};
use methods::cohort::design::Design;
use methods::cohort::group_tests::{Kind, Normality, Plan};
use numerics::stats::inference::Alternative;

/// Each feature gets a t, rank or variance test between the groups, with an effect size. The p-values are adjusted over
/// the features. Hotelling's T² = n₁n₂/(n₁ + n₂)·dᵀS⁻¹d compares two groups on several features at once.
///
/// Code: `cohort::group_tests`, `cohort::comparisons`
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

fn note_subjects(design: &Design, is_paired: bool, findings: &mut Findings) {
    let crossing = design.crossing_subjects();
    let subjects = design.subject_count();
    let rows = design.rows.len();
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

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let table = table(input)?;
    let mut choice = params.design.choice();
    // A paired test on a batch over spans means the spans, even beside a column of groups.
    if choice.outcome.is_empty() && (params.test.is_paired() || params.pairing == Pairing::Paired) {
        choice.outcome = columns::called(table, &["span"]).map_or("", |span| &span.name);
    }
    let design = Design::grouped(table, choice)?;
    let is_paired = comparisons::is_paired(&design, params.test, params.pairing)?;
    let design = if is_paired || params.average_repeats { design.averaged() } else { design };
    let pairs = comparisons::pairs_of(&design, params.pairs, params.reference.0.trim())?;
    let plan =
        Plan { kind: params.test, is_paired, normality: params.normality, alternative: params.alternative, pairs };
    let Comparisons { main, post_hoc } = comparisons::compare_all(&design, &plan, params.corrected.correction)?;
    let tested = main.iter().filter(|row| row.comparison.test.is_some()).count();
    let first = &main[0].comparison;
    let name = &design.features[first.feature].name;

    let mut findings = Findings::default();
    findings.add(SIGNIFICANT, main.iter().filter(|row| row.p_adjusted < params.alpha).count());
    findings.add(TESTS, tested);
    findings.add(P_ADJUSTED.naming(name), main[0].p_adjusted);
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
    if !post_hoc.is_empty() {
        list_tests(findings.table("pairs"), &design, &post_hoc);
        findings
            .note("Pairs are corrected within their feature, so read them only where its overall test is significant.");
    }
    list_assumptions(&design, &mut findings);
    draw_tests(&design, &plan, [&main, &post_hoc], &mut findings);
    if design.levels.len() == 2 && !is_paired {
        add_hotelling(&design, params.hotelling_steps, &mut findings);
    }
    findings.notes.extend(design.notes);
    Ok(findings)
}
