//! Parameters that name a table's columns. The page shows them as pickers.

use crate::catalogue::prelude::*;
use methods::cohort::design::Choice;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// One column, or none if empty.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[schemars(extend("picks" = "column"))]
pub struct ColumnName(pub String);

/// As `methods::cohort::columns::select` reads it.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[schemars(extend("picks" = "columns"))]
pub struct ColumnList(pub String);

/// A level of the outcome, or a threshold on it.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[schemars(extend("picks" = "level"))]
pub struct Level(pub String);

parameters! { DesignParams in "design" {
    /// The column that holds the groups. If empty, one headed outcome, group, label or span.
    "Outcome" outcome: ColumnName = ColumnName::default();
    /// The outcome's level that counts as positive, or a threshold such as <7.15.
    "Positive" positive: Level = Level::default();
    /// The column that tells which rows come from one person. If empty, one headed subject or patient.
    "Subject" subject: ColumnName = ColumnName::default();
    /// Columns, with commas between them: * stands for anything, A..C for a range, and -A leaves A out.
    /// If empty, every measured number.
    "Features" features: ColumnList = ColumnList::default();
}}

impl DesignParams {
    pub fn choice(&self) -> Choice<'_> {
        Choice {
            outcome: &self.outcome.0,
            positive: &self.positive.0,
            subject: &self.subject.0,
            features: &self.features.0,
        }
    }
}

pub fn table<'a>(input: &'a Input) -> Result<&'a recording::Table> {
    let absent = || methods::Error::Unsuitable("Needs a table of features, such as a batch makes.".into());
    input.recording().table.as_ref().ok_or_else(absent)
}
