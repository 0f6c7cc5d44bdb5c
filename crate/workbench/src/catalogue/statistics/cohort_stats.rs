use super::correlations;
use super::listing::{CorrectionParams, Listing, SHOWN_ROWS, brief};
use super::survival::{self, SurvivalParams};
use crate::catalogue::cohort::{ColumnName, DesignParams, table};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use indexmap::IndexSet;
use methods::cohort::columns::listed;
use methods::cohort::design::Design;
use methods::cohort::outcome;
use numerics::stats;
use numerics::stats::inference::means::{Contrast, Summary};

/// Pearson's and Spearman's correlations; Kaplan and Meier's S(t) = Π(1 − dᵢ/nᵢ) with the log-rank test; and Cox's h(t
/// | x) = h₀(t)·exp(βᵀx), fitted by partial likelihood.
///
/// Departures: Each pair of columns uses the rows that have both. Proportional hazards are assumed, not tested.
///
/// Code: `cohort::association`, `cohort::survival`
pub static METHOD: Method = Method {
    id: "cohort-stats",
    title: "Description, correlation and survival",
    question: "What do the columns hold, which go together, and what goes with an earlier event?",
    meaning: "Spearman's ρ suits skewed features and Pearson's r straight lines. A hazard ratio above 1 means earlier events.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Kaplan and Meier, JASA 53:457, 1958; Cox, JRSS B 34:187, 1972; Rivolta, PhD thesis, section 4.3",
    includes: &["kaplan-meier", "log-rank", "cox-regression"],
    example: &examples::PILOT_STUDY,
    outputs: &[OUTPUTS, survival::OUTPUTS, correlations::OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ROWS: "rows", "Rows", "", decimals(0), headline;
    FEATURES: "features", "Features", "", decimals(0), headline;
}}

parameters! { Params {
    ..design: DesignParams;
    ..corrected: CorrectionParams;
    ..survival: SurvivalParams;
    /// A column with which every feature is correlated. If empty, the outcome, where that is a measurement.
    "Correlate with" against: ColumnName = ColumnName::default();
}}

fn describe(listing: Listing, samples: &[Vec<f64>]) {
    let quantile = |row: usize, share: f64| stats::quantile(&samples[row], share);
    listing
        .number("n", &|row| samples[row].len() as f64)
        .estimate("mean", &|row| Contrast::mean(Summary::of(&samples[row])).estimate())
        .number("sd", &|row| Summary::of(&samples[row]).variance.sqrt())
        .number("median", &|row| quantile(row, 0.5))
        .number("q1", &|row| quantile(row, 0.25))
        .number("q3", &|row| quantile(row, 0.75))
        .number("robust_sd", &|row| stats::robust_std_dev(&samples[row]))
        .number("min", &|row| quantile(row, 0.0))
        .number("max", &|row| quantile(row, 1.0));
}

fn add_descriptives(design: &Design, findings: &mut Findings) {
    let features = &design.features;
    let levels = design.levels.len();
    let samples: Vec<Vec<f64>> = features.iter().map(|feature| feature.known()).collect();
    let at = |row: usize, share: f64| brief(stats::quantile(&samples[row], share));
    Listing(findings.shown_table("summary"), features.len().min(2 * SHOWN_ROWS))
        .text("feature", &|row| {
            features[row].column.clone()
                + &features[row].level.as_ref().map_or(String::new(), |level| format!(" = {level}"))
        })
        .number("n", &|row| samples[row].len() as f64)
        .text("mean ± SD", &|row| {
            format!("{} ± {}", brief(stats::mean(&samples[row])), brief(stats::std_dev(&samples[row])))
        })
        .text("median [quartiles]", &|row| format!("{} [{}, {}]", at(row, 0.5), at(row, 0.25), at(row, 0.75)))
        .text("range", &|row| format!("{} to {}", at(row, 0.0), at(row, 1.0)));
    let listing = Listing(findings.table("descriptives"), features.len())
        .text("feature", &|row| features[row].name.clone())
        .text("unit", &|row| features[row].unit.clone());
    describe(listing, &samples);
    if levels > 0 {
        let grouped: Vec<Vec<f64>> = features.iter().flat_map(|feature| design.by_group(&feature.values)).collect();
        let listing = Listing(findings.table("by_group"), grouped.len())
            .text("feature", &|row| features[row / levels].name.clone())
            .text("group", &|row| design.levels[row % levels].clone());
        describe(listing, &grouped);
    }
    let histogram = |(feature, values): (_, &Vec<f64>)| {
        let (low, high) = stats::extent(values.iter().copied()).unwrap_or_default();
        let mut counts = vec![0.0; ((values.len() as f64).sqrt() as usize).clamp(4, 30)];
        let width = (high - low) / counts.len() as f64;
        let last = counts.len() - 1;
        values.iter().for_each(|value| counts[(((value - low) / width) as usize).min(last)] += 1.0);
        let bars = counts.into_iter().enumerate().map(|(bin, count)| (low + (bin as f64 + 0.5) * width, count));
        Panel::new(draw::axis_of(feature), Axis::linear("Rows", "")).with(Layer::bars("", Colour::Blue, bars))
    };
    findings.figure(Figure::new("Distributions", features.iter().zip(&samples).take(6).map(histogram)).in_columns(2));
}

/// Every column of the table. Words are shown only where few values repeat, since others may name people.
fn list_columns(table: &recording::Table, findings: &mut Findings) {
    let texts = |column: usize| (0..table.rows()).map(move |row| table.columns[column].text(row));
    let counted = |column: usize| {
        let levels = outcome::levels(&table.columns[column]).filter(|levels| 2 * levels.len() <= table.rows());
        let count = |level: String| format!("{level} ({})", texts(column).filter(|text| *text == level).count());
        listed(levels.unwrap_or_default().into_iter().map(count))
    };
    let empty = |column: usize| (0..table.rows()).filter(|&row| table.columns[column].as_typed(row).is_empty()).count();
    Listing(findings.table("columns"), table.columns.len())
        .text("column", &|at| table.columns[at].name.clone())
        .text("holds", &|at| if table.columns[at].numbers().is_some() { "numbers" } else { "words" }.into())
        .number("empty", &|at| empty(at) as f64)
        .text("values", &counted);
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let table = table(input)?;
    let choice = params.design.choice();
    let correction = params.corrected.correction;
    let design = match Design::grouped(table, choice) {
        Err(error) if error.is_unsuitable() => Design::ungrouped(table, choice)?,
        other => other?,
    };
    let mut findings = Findings::default();
    findings.add(ROWS, design.rows.len());
    findings.add(FEATURES, design.features.len());
    add_descriptives(&design, &mut findings);
    list_columns(table, &mut findings);
    params.survival.add(table, &design, correction, &mut findings)?;
    correlations::add(table, &design, [&params.against.0, choice.outcome], correction, &mut findings)?;
    if design.subject_count() < design.rows.len() {
        findings
            .note("Some subjects have several rows. These tests take rows as independent, and so are too confident.");
    }
    // One column may be a feature, a covariate and the follow-up time, and is then reported once.
    let notes: IndexSet<String> = findings.notes.drain(..).chain(design.notes).collect();
    findings.notes.extend(notes);
    Ok(findings)
}
