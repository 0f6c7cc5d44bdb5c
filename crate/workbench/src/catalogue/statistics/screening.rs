use super::listing::{Listing, SHOWN_ROWS};
use crate::catalogue::cohort::{DesignParams, Level, table};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::Error;

use methods::cohort::design::Design;
use methods::cohort::screening::{MOST_CONDITIONED, Screening, groups};
use numerics::stats::inference::redundancy::Dropped;

/// Of each pair of features that correlate above a limit, one goes. Then a feature goes if the rest explain it with 1 −
/// R² under a tolerance.
///
/// Code: `cohort::screening`
pub static METHOD: Method = Method {
    id: "feature-screening",
    title: "Redundant features",
    question: "Which features only repeat the others?",
    meaning: "A redundant feature is nearly a linear function of others. That says nothing of whether it predicts the outcome.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Sassi, PhD thesis, section 4.6",
    includes: &[],
    example: &examples::PILOT_STUDY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    REDUNDANT: "redundant", "Redundant", "", decimals(0), headline;
    KEPT: "kept", "Kept", "", decimals(0), headline;
    COMPONENTS_80: "components_80", "Components for 80 % of the variance", "", decimals(0), headline;
    RCOND: "rcond", "Reciprocal condition number", "", significant(3);
}}

parameters! { Params {
    ..design: DesignParams;
    /// One group to screen by itself. If empty, all are pooled about their dropped means.
    "Within" within: Level = Level::default();
    /// Of two features that correlate more than this, one goes.
    "Largest correlation" max_correlation: f64 = 0.9, in 0.1..=1.0;
    /// A feature goes if the others leave less than this share of its variance unexplained.
    "Tolerance" tolerance: f64 = 0.3, in 0.0..=0.9;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let table = table(input)?;
    let choice = params.design.choice();
    let within = params.within.0.trim();
    let design = match Design::grouped(table, choice) {
        Err(error) if error.is_unsuitable() && within.is_empty() => Design::ungrouped(table, choice)?,
        other => other?,
    };
    let screened = Screening::of(&design, &groups(&design, within)?, params.max_correlation, params.tolerance)?;
    let Screening { by_correlation, by_regression, redundant, components, .. } = &screened;
    let names: Vec<&str> = screened.features.iter().map(|&feature| &design.features[feature].name[..]).collect();
    let shares = screened.variance_percent();
    let cumulative = screened.cumulative_percent();

    let mut findings = Findings::default();
    findings.add(REDUNDANT, redundant.len());
    findings.add(KEPT, names.len() - redundant.len());
    findings.add(COMPONENTS_80, screened.components_for(80.0));
    let too_many = || Error::Unsuitable(format!("Computed for up to {MOST_CONDITIONED} features."));
    let condition = Some(screened.condition).filter(|value| !value.is_nan()).ok_or_else(too_many);
    findings.add(RCOND, condition);
    let because = |dropped: &Dropped| match dropped.partner {
        Some(other) => format!("r = {:.3} with {}", screened.correlations[(dropped.variable, other)], names[other]),
        None => format!("R² = {:.3} on the others", dropped.strength),
    };
    if !redundant.is_empty() {
        Listing(findings.shown_table("redundant"), redundant.len().min(SHOWN_ROWS))
            .text("feature", &|row| names[redundant[row].variable].into())
            .text("because", &|row| because(&redundant[row]));
    }
    Listing(findings.table("features"), names.len())
        .text("feature", &|row| names[row].into())
        .text("verdict", &|row| {
            redundant.iter().find(|dropped| dropped.variable == row).map_or("kept".into(), because)
        });
    Listing(findings.table("by_correlation"), by_correlation.len())
        .text("dropped", &|row| names[by_correlation[row].0.variable].into())
        .text("with", &|row| by_correlation[row].0.partner.map_or("", |other| names[other]).into())
        .number("correlation", &|row| by_correlation[row].0.strength)
        .number("rcond_after", &|row| by_correlation[row].1);
    Listing(findings.table("by_regression"), by_regression.len())
        .text("dropped", &|row| names[by_regression[row].variable].into())
        .number("r_squared", &|row| by_regression[row].strength);
    Listing(findings.table("components"), components.len())
        .text("named_after", &|row| names[components[row].variable].into())
        .number("eigenvalue", &|row| components[row].eigenvalue)
        .number("variance_percent", &|row| shares[row])
        .number("cumulative_percent", &|row| cumulative[row]);

    findings.figure(draw::correlation_map("|r|", &names, &|a, b| screened.correlations[(a, b)].abs()));
    let shown = || 0..shares.len().min(40);
    let scree = Panel::new(
        Axis::categories("Component", shown().map(|row| (row + 1).to_string())),
        Axis::linear("Variance", "%"),
    )
    .with(Layer::bars("Its own", Colour::Blue, shown().map(|row| (row as f64, shares[row]))))
    .with(Layer::line("With the earlier ones", Colour::Orange, shown().map(|row| (row as f64, cumulative[row]))));
    findings.figure(Figure::new("Components", [scree]));
    if !design.levels.is_empty() && within.is_empty() {
        findings.note(format!("Correlations are within the groups of {}.", design.outcome));
    }
    findings.notes.extend(screened.notes.into_iter().chain(design.notes.clone()));
    Ok(findings)
}
