//! Tables with a row per item, and estimates as values and as text.

use crate::Output;
use crate::Table;
use crate::catalogue::prelude::*;
use methods::Error;
use numerics::stats::inference::correction::Correction;
use numerics::stats::inference::{Estimate, Test};

/// How many rows of a long result a card shows at once.
pub const SHOWN_ROWS: usize = 20;

parameters! { CorrectionParams {
    /// For the number of tests. Holm's is never weaker than Bonferroni's; Benjamini and Hochberg's suits exploration.
    "Correction" correction: Correction = Correction::Holm;
}}

/// Adds columns to a table, asking for each row's cell by the row's number.
pub struct Listing<'a>(pub &'a mut Table, pub usize);

impl Listing<'_> {
    pub fn text(self, name: &str, cell: &dyn Fn(usize) -> String) -> Self {
        self.0.text(name, (0..self.1).map(cell));
        self
    }

    pub fn number(self, name: &str, cell: &dyn Fn(usize) -> f64) -> Self {
        self.0.numbers(name, (0..self.1).map(cell).map(|value| if value.is_finite() { value } else { f64::NAN }));
        self
    }

    pub fn estimate(self, name: &str, cell: &dyn Fn(usize) -> Estimate) -> Self {
        let all: Vec<Estimate> = (0..self.1).map(cell).collect();
        self.number(name, &|row| all[row].value)
            .number(&format!("{name}_low"), &|row| all[row].low)
            .number(&format!("{name}_high"), &|row| all[row].high)
    }

    /// A test's statistic and its p-value.
    pub fn test(self, [statistic, p]: [&str; 2], cell: &dyn Fn(usize) -> Option<Test>) -> Self {
        let all: Vec<Option<Test>> = (0..self.1).map(cell).collect();
        self.number(statistic, &|row| all[row].map_or(f64::NAN, |test| test.statistic))
            .number(p, &|row| all[row].map_or(f64::NAN, |test| test.p))
    }
}

/// A value, and the ends of its interval as two more.
pub fn estimate(findings: &mut Findings, outputs: [Output; 3], estimate: Estimate) {
    for (output, value) in outputs.into_iter().zip([estimate.value, estimate.low, estimate.high]) {
        findings.add(output, value);
    }
}

pub fn p_of(test: Option<Test>) -> Result<f64> {
    test.map(|test| test.p).ok_or_else(|| Error::Unsuitable("The values are too few, or do not vary enough.".into()))
}

/// Three significant digits, or a dash.
pub fn brief(value: f64) -> String {
    if value.is_finite() { short(format!("{value:.2e}").parse().unwrap_or(value)) } else { "–".into() }
}

/// Such as "0.8 (0.31 to 1.29)".
pub fn with_interval(of: Estimate) -> String {
    if of.low.is_finite() || of.high.is_finite() {
        format!("{} ({} to {})", brief(of.value), brief(of.low), brief(of.high))
    } else {
        brief(of.value)
    }
}
