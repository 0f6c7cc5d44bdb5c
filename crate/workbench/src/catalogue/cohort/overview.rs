use super::{DesignParams, table};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::cohort::design::Design;
use methods::cohort::outcome;

/// The rows, subjects, groups and features that the cohort methods will use, counted before any test.
///
/// Departures: It reports what the statement asks for about participants, and computes no statistic.
///
/// Code: `cohort::design`
pub static METHOD: Method = Method {
    id: "study-design",
    title: "Rows, groups and subjects",
    question: "Which rows and columns does the analysis use, and what is missing?",
    meaning: "Check the groups' sizes before reading any test: the smaller group limits what a study can show.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "von Elm et al., The STROBE statement, Lancet 370:1453, 2007",
    includes: &[],
    example: &examples::PILOT_STUDY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ROWS: "rows", "Rows in use", "", decimals(0), headline;
    SUBJECTS: "subjects", "Subjects", "", decimals(0), headline;
    SMALLEST_GROUP: "smallest_group", "Smallest group", "", decimals(0), headline;
    FEATURES: "features", "Features", "", decimals(0), headline;
    MISSING: "missing", "Empty cells", "%", significant(2), headline;
}}

const MOST_SHOWN: usize = 10;

fn run(input: &Input, params: &DesignParams) -> Result<Findings> {
    let table = table(input)?;
    let choice = params.choice();
    let mut findings = Findings::default();
    let design = match Design::grouped(table, choice) {
        Err(reason) if reason.is_unsuitable() => {
            // The other cards ask for an outcome already.
            findings.notes.extend(outcome::column(table, choice.outcome)?.map(|_| reason.to_string()));
            Design::ungrouped(table, choice)?
        }
        other => other?,
    };
    let rows = design.rows.len();
    let absent = |what: &str| methods::Error::Unsuitable(format!("No column is chosen as the {what}."));
    let subjects = design.subject_column.as_ref().map(|_| design.subject_count()).ok_or_else(|| absent("subject"));
    let sizes = design.sizes();
    let missing: Vec<f64> =
        design.features.iter().map(|feature| 100.0 * (rows - feature.known().len()) as f64 / rows as f64).collect();
    findings.add(ROWS, rows);
    findings.add(SUBJECTS, subjects);
    findings.add(SMALLEST_GROUP, sizes.iter().copied().min().ok_or_else(|| absent("outcome")));
    findings.add(FEATURES, design.features.len());
    findings.add(MISSING, numerics::stats::mean(&missing));
    let names = || design.features.iter().map(|feature| feature.name.as_str());
    findings
        .table("features")
        .text("feature", names())
        .text("unit", design.features.iter().map(|feature| feature.unit.as_str()))
        .numbers("missing_percent", missing.iter().copied());
    let bars = |heights: Vec<f64>| Layer::bars("", Colour::Blue, (0..).map(f64::from).zip(heights));
    if !sizes.is_empty() {
        let counts: Vec<f64> = sizes.iter().map(|&size| size as f64).collect();
        findings.table("groups").text("group", &design.levels).numbers("rows", counts.iter().copied());
        let panel = Panel::new(Axis::categories(&design.outcome, &design.levels), Axis::linear("Rows", ""));
        findings.figure(Figure::new("Groups", [panel.with(bars(counts))]));
    }
    let mut emptiest: Vec<(f64, String)> = missing.iter().copied().zip(names().map(draw::label)).collect();
    emptiest.sort_by(|a, b| b.0.total_cmp(&a.0));
    let title = if emptiest.len() > MOST_SHOWN { format!("The {MOST_SHOWN} emptiest") } else { String::new() };
    let (shares, shown): (Vec<f64>, Vec<String>) = emptiest.into_iter().take(MOST_SHOWN).unzip();
    let marks = shares.iter().rev().map(|share| 100.0 - share).zip((0..).map(f64::from));
    let panel = Panel::new(Axis::linear("Filled cells", "%").between(0.0, 102.0), draw::listed(&shown));
    findings.figure(Figure::new("Completeness", [panel.titled(title).with(Layer::points("", Colour::Blue, marks))]));
    findings.notes.extend(design.notes);
    Ok(findings)
}
