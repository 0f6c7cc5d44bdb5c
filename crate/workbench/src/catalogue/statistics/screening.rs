use super::listing::{Listing, SHOWN_ROWS};
use crate::catalogue::cohort::{DesignParams, Level, table};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::cohort::columns::listed;
use methods::cohort::design::Design;
use methods::cohort::screening::{MOST_CONDITIONED, Screening};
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
    /// One group to screen by itself. If empty, all are pooled about their own means.
    "Within" within: Level = Level::default();
    /// Of two features that correlate more than this, one goes.
    "Largest correlation" max_correlation: f64 = 0.9, in 0.1..=1.0;
    /// A feature goes if the others leave less than this share of its variance unexplained.
    "Tolerance" tolerance: f64 = 0.3, in 0.0..=0.9;
}}

/// The rows of each group that is screened.
fn groups(design: &Design, within: &str) -> Result<Vec<Vec<usize>>> {
    let rows = |group: usize| {
        (0..design.rows.len()).filter(|&row| design.groups.get(row).is_none_or(|&own| own == group)).collect()
    };
    if within.is_empty() {
        return Ok((0..design.levels.len().max(1)).map(rows).collect());
    }
    let unknown =
        || Error::Setting(format!("There is no group \"{within}\"; choose among {}.", listed(&design.levels)));
    Ok(vec![rows(design.levels.iter().position(|level| level.eq_ignore_ascii_case(within)).ok_or_else(unknown)?)])
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (table, choice, within) = (table(input)?, params.design.choice(), params.within.0.trim());
    let design = match Design::grouped(table, choice) {
        Err(error) if error.is_unsuitable() && within.is_empty() => Design::ungrouped(table, choice)?,
        other => other?,
    };
    let screened = Screening::of(&design, &groups(&design, within)?, params.max_correlation, params.tolerance)?;
    let Screening { by_correlation, by_regression, redundant, components, .. } = &screened;
    let names: Vec<&str> = screened.features.iter().map(|&feature| &design.features[feature].name[..]).collect();
    let kept: Vec<usize> =
        (0..names.len()).filter(|&variable| redundant.iter().all(|own| own.variable != variable)).collect();
    let shares: Vec<f64> = components.iter().map(|own| 100.0 * own.eigenvalue / names.len() as f64).collect();
    let cumulative = |row: usize| shares[..=row].iter().sum::<f64>();

    let mut findings = Findings::default();
    findings.add(REDUNDANT, redundant.len());
    findings.add(KEPT, kept.len());
    let needed = 1 + (0..shares.len()).take_while(|&row| cumulative(row) < 80.0).count();
    findings.add(COMPONENTS_80, needed);
    let too_many = || Error::Unsuitable(format!("Computed for up to {MOST_CONDITIONED} features."));
    let condition = Some(screened.condition).filter(|value| !value.is_nan()).ok_or_else(too_many);
    findings.add(RCOND, condition);
    let because = |own: &Dropped| match own.partner {
        Some(other) => format!("r = {:.3} with {}", screened.correlations[(own.variable, other)], names[other]),
        None => format!("R² = {:.3} on the others", own.strength),
    };
    if !redundant.is_empty() {
        Listing(findings.shown_table("redundant"), redundant.len().min(SHOWN_ROWS))
            .text("feature", &|row| names[redundant[row].variable].into())
            .text("because", &|row| because(&redundant[row]));
    }
    Listing(findings.table("features"), names.len())
        .text("feature", &|row| names[row].into())
        .text("verdict", &|row| redundant.iter().find(|own| own.variable == row).map_or("kept".into(), because));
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
        .number("cumulative_percent", &cumulative);

    findings.figure(draw::correlation_map("|r|", &names, &|a, b| screened.correlations[(a, b)].abs()));
    let shown = || 0..shares.len().min(40);
    let scree = Panel::new(
        Axis::categories("Component", shown().map(|row| (row + 1).to_string())),
        Axis::linear("Variance", "%"),
    )
    .with(Layer::bars("Its own", Colour::Blue, shown().map(|row| (row as f64, shares[row]))))
    .with(Layer::line("With the earlier ones", Colour::Orange, shown().map(|row| (row as f64, cumulative(row)))));
    findings.figure(Figure::new("Components", [scree]));
    if !design.levels.is_empty() && within.is_empty() {
        findings.note(format!("Correlations are within the groups of {}.", design.outcome));
    }
    findings.notes.extend(screened.notes.into_iter().chain(design.notes.clone()));
    Ok(findings)
}
