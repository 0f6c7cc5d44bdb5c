//! The correlations of `cohort-stats`.

use super::listing::Listing;
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::cohort::association::{Association, Prepared};
use methods::cohort::design::{Design, unit_of};
use methods::cohort::samples::{picked, ranking};
use methods::cohort::{columns, outcome};
use numerics::stats::inference::correction::Correction;

outputs! { OUTPUTS {
    SPEARMAN: "spearman", "Spearman's ρ, *", "", decimals(2), headline;
    PEARSON: "pearson", "Pearson's r, *", "", decimals(2);
}}

/// Pairs grow as the square of this.
const MOST_PAIRED: usize = 60;

/// From the smallest p of Spearman's up. Gives that order.
fn list(table: &mut crate::Table, rows: &[([&str; 2], Association)], correction: Correction) -> Vec<usize> {
    let p = [0, 1].map(|kind| rows.iter().map(|row| row.1.p[kind]).collect::<Vec<f64>>());
    let order = ranking(&p[1]);
    let mut listing = Listing(table, rows.len())
        .text("feature", &|row| rows[order[row]].0[0].into())
        .text("with", &|row| rows[order[row]].0[1].into())
        .number("n", &|row| rows[order[row]].1.count as f64);
    for (kind, name) in ["pearson", "spearman"].into_iter().enumerate() {
        let adjusted = correction.adjusted(&p[kind]);
        listing = listing
            .estimate(name, &|row| rows[order[row]].1.r[kind])
            .number(&format!("{name}_p"), &|row| p[kind][order[row]])
            .number(&format!("{name}_p_adjusted"), &|row| adjusted[order[row]]);
    }
    order
}

fn add_pairs(design: &Design, prepared: &[Prepared], correction: Correction, findings: &mut Findings) {
    let names: Vec<&str> = design.features.iter().map(|feature| &feature.name[..]).collect();
    let pairs = (0..names.len().min(MOST_PAIRED)).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    let rows: Vec<_> = pairs.map(|(a, b)| ([names[a], names[b]], prepared[a].with(&prepared[b]))).collect();
    if rows.is_empty() {
        return;
    }
    list(findings.table("correlations"), &rows, correction);
    if names.len() > MOST_PAIRED {
        findings.note(format!("Pairs are correlated among the first {MOST_PAIRED} features; name others in features."));
    }
    let cell = |a: usize, b: usize| match (a.min(b), a.max(b)) {
        _ if a == b => 1.0,
        (earlier, later) => rows[later * (later - 1) / 2 + earlier].1.r[1].value,
    };
    findings.figure(draw::correlation_map("Spearman's ρ", &names, &cell));
}

pub fn add(
    table: &recording::Table,
    design: &Design,
    [against, outcome]: [&str; 2],
    correction: Correction,
    findings: &mut Findings,
) -> Result<()> {
    let prepared: Vec<Prepared> = design.features.iter().map(|feature| Prepared::new(&feature.values)).collect();
    add_pairs(design, &prepared, correction, findings);
    let target = match against.trim() {
        "" => outcome::column(table, outcome)?
            .filter(|column| column.numbers().is_some() && outcome::levels(column).is_none()),
        name => Some(columns::find(table, name)?),
    };
    let Some(target) = target else { return Ok(()) };
    let words = || Error::Setting(format!("{} holds words; correlate with a column of numbers.", target.name));
    let values = picked(target.numbers().ok_or_else(words)?, &design.rows);
    let name = columns::bare_name(target);
    findings.notes.extend(methods::cohort::cells::non_numeric_note(target, design.rows.iter().copied()));
    let others: Vec<usize> =
        (0..prepared.len()).filter(|&feature| design.features[feature].column != target.name).collect();
    let prepared_target = Prepared::new(&values);
    let rows: Vec<_> =
        others.iter().map(|&at| ([&design.features[at].name[..], name], prepared[at].with(&prepared_target))).collect();
    let order = list(findings.table("against"), &rows, correction);
    let Some(&best) = order.first() else { return Ok(()) };
    let feature = &design.features[others[best]];
    let association = rows[best].1;
    let pair = format!("{} with {name}", feature.name);
    findings.add(SPEARMAN.naming(&pair), association.r[1].value);
    findings.add(PEARSON.naming(&pair), association.r[0].value);
    let estimates: Vec<_> = order.iter().map(|&row| (rows[row].0[0].to_owned(), "", rows[row].1.r[1])).collect();
    let forest =
        draw::forest(Axis::linear(&format!("Spearman's ρ with {name}, and its 95 % interval"), ""), 0.0, &estimates);
    let points = draw::thinned(&pairs(&feature.values, &values).collect::<Vec<_>>());
    let scatter = Panel::new(draw::axis_of(feature), Axis::linear(name, &unit_of(target)));
    findings.figures.insert(0, Figure::new(format!("With {name}"), [forest]));
    findings.figures.insert(1, Figure::new("Closest feature", [scatter.with(Layer::points("", Colour::Blue, points))]));
    Ok(())
}
