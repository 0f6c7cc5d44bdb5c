//! A trained model, as it is saved and as it is applied to new rows. `docs/classification.md` has the format.

use super::classifier::Classifier;
use super::recipe::Trained;
use crate::cohort::cells;
use crate::cohort::columns::{self, listed};
use crate::cohort::design::{Design, unit_of};
use crate::{Error, Result};
use numerics::learn::Rows;
use numerics::learn::scaler::Scaler;
use recording::{Table, TableColumn};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub outcome: String,
    pub negative: String,
    pub positive: String,
    /// A probability above it is a positive call.
    pub cutoff: f64,
    pub features: Vec<ModelFeature>,
    pub classifier: Classifier,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelFeature {
    /// Its column, without the unit.
    pub name: String,
    pub unit: String,
    /// For a column of words, the one that counts as 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level: Option<String>,
    pub scaler: Scaler,
}

impl Model {
    pub fn new(design: &Design, trained: Trained, cutoff: f64) -> Self {
        let described = |(column, scaler): (usize, Scaler)| {
            let feature = &design.features[column];
            let name = feature
                .level
                .as_ref()
                .and_then(|level| feature.name.strip_suffix(&format!(" = {level}")))
                .unwrap_or(&feature.name);
            ModelFeature { name: name.into(), unit: feature.unit.clone(), level: feature.level.clone(), scaler }
        };
        Self {
            outcome: design.outcome.clone(),
            negative: design.levels[0].clone(),
            positive: design.levels[1].clone(),
            cutoff,
            features: trained.inputs.into_iter().map(described).collect(),
            classifier: trained.classifier,
        }
    }

    /// For a model read from a file: whether its parts fit each other.
    pub fn is_sound(&self) -> bool {
        (0.0..=1.0).contains(&self.cutoff)
            && !self.features.is_empty()
            && self.features.iter().all(|feature| feature.scaler.is_sound())
            && self.classifier.takes(self.features.len())
    }

    /// Its features in each row of a table, with NaN for an empty cell.
    pub fn rows_in(&self, table: &Table) -> Result<Rows> {
        let matched: Vec<_> = self.features.iter().map(|feature| feature.column_in(table)).collect();
        let absent: Vec<&String> =
            self.features.iter().zip(&matched).filter(|pair| pair.1.is_none()).map(|pair| &pair.0.name).collect();
        if !absent.is_empty() {
            return Err(Error::Unsuitable(format!(
                "The model needs columns that this table lacks: {}. Measure the new rows as the training rows were.",
                listed(absent)
            )));
        }
        let values =
            self.features.iter().zip(matched.into_iter().flatten()).map(|(feature, column)| feature.values_in(column));
        let values = values.collect::<Result<Vec<_>>>()?;
        Ok(Rows::from_fn(table.rows(), values.len(), |row, column| values[column][row]))
    }

    /// Names the cells of a table that are taken as empty, because they hold no number.
    pub fn unused_notes(&self, table: &Table) -> Vec<String> {
        let quantities = self.features.iter().filter(|feature| feature.level.is_none());
        quantities.filter_map(|feature| cells::non_numeric_note(feature.column_in(table)?, 0..table.rows())).collect()
    }

    pub fn scaled(&self, row: &[f64]) -> Vec<f64> {
        self.features.iter().zip(row).map(|(feature, &value)| feature.scaler.apply(value)).collect()
    }

    /// The score and the probability. `None` if over half the features are missing, when imputation would decide.
    pub fn predict(&self, row: &[f64]) -> Option<(f64, f64)> {
        let score = self.classifier.score(&self.scaled(row));
        let is_measured = 2 * row.iter().filter(|value| value.is_finite()).count() >= row.len();
        (is_measured && score.is_finite()).then(|| (score, self.classifier.probability(score)))
    }

    pub fn call(&self, probability: f64) -> &str {
        if probability > self.cutoff { &self.positive } else { &self.negative }
    }
}

/// As a batch spells it.
fn in_ascii(unit: &str) -> String {
    let signs = [("²", "^2"), ("³", "^3"), ("µ", "u"), ("μ", "u"), ("·", "*"), ("°", "deg")];
    signs.iter().fold(unit.to_lowercase(), |unit, (sign, spelt)| unit.replace(sign, spelt))
}

impl ModelFeature {
    /// Columns of one name are told apart by their units.
    fn column_in<'a>(&self, table: &'a Table) -> Option<&'a TableColumn> {
        let names = [format!("{} ({})", self.name, self.unit), format!("{} [{}]", self.name, self.unit)];
        names.iter().find_map(|name| table.column(name)).or_else(|| columns::find(table, &self.name).ok())
    }

    fn values_in(&self, column: &TableColumn) -> Result<Vec<f64>> {
        let name = &self.name;
        let unit = unit_of(column);
        if !unit.is_empty() && !self.unit.is_empty() && in_ascii(&unit) != in_ascii(&self.unit) {
            return Err(Error::Unsuitable(format!(
                "The model takes {name} in {}, not {unit}; convert the column.",
                self.unit
            )));
        }
        if self.level.is_none() && (column.numbers().is_some() || cells::is_partly_numbers(column)) {
            return Ok((0..column.len()).map(|row| cells::number(column, row).unwrap_or(f64::NAN)).collect());
        }
        let cell = |row: usize| match (column.text(row), &self.level) {
            (text, _) if text.is_empty() => Ok(f64::NAN),
            (text, Some(level)) => Ok(f64::from(text == *level)),
            (_, None) => {
                Err(Error::Unsuitable(format!("The column {name} holds text; the model needs numbers there.")))
            }
        };
        (0..column.len()).map(cell).collect()
    }
}
