//! Rows of features, such as one row per subject.

use crate::Bounds;
use serde::{Serialize, Serializer};
use serde_json::Value as Json;
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub enum Cells {
    /// NaN where a cell is empty.
    Numbers(Vec<f64>),
    /// Numbers, and by row the few cells that hold text such as `<20`. Their number is NaN.
    Mixed(Vec<f64>, BTreeMap<usize, String>),
    Texts(Vec<String>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct TableColumn {
    /// As in the header, and unique within its table.
    pub name: String,
    /// Empty unless the header or a row of units gives one.
    pub unit: String,
    pub cells: Cells,
}

impl TableColumn {
    pub fn len(&self) -> usize {
        match &self.cells {
            Cells::Numbers(numbers) | Cells::Mixed(numbers, _) => numbers.len(),
            Cells::Texts(texts) => texts.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn numbers(&self) -> Option<&[f64]> {
        match &self.cells {
            Cells::Numbers(numbers) | Cells::Mixed(numbers, _) => Some(numbers),
            Cells::Texts(_) => None,
        }
    }

    /// A cell as the name of a group. It is empty for a missing value, and for text among numbers.
    pub fn text(&self, row: usize) -> String {
        match &self.cells {
            Cells::Numbers(numbers) | Cells::Mixed(numbers, _) => {
                numbers.get(row).filter(|number| number.is_finite()).map(f64::to_string)
            }
            Cells::Texts(texts) => texts.get(row).cloned(),
        }
        .unwrap_or_default()
    }

    /// As [`Self::text`], but with the text among numbers.
    pub fn as_typed(&self, row: usize) -> String {
        match &self.cells {
            Cells::Mixed(_, texts) if let Some(text) = texts.get(&row) => text.clone(),
            _ => self.text(row),
        }
    }

    /// What a cell says of its value, whether it is a number or such as `<20` and `30-35`.
    pub fn bounds(&self, row: usize) -> Option<Bounds> {
        let number = self.numbers().map(|numbers| numbers[row]).filter(|number| number.is_finite());
        number.map(Bounds::exactly).or_else(|| Bounds::parse(&self.as_typed(row)))
    }

    fn json(&self, row: usize) -> Json {
        match &self.cells {
            Cells::Mixed(_, texts) if let Some(text) = texts.get(&row) => text.as_str().into(),
            Cells::Numbers(numbers) | Cells::Mixed(numbers, _) => numbers[row].into(),
            Cells::Texts(texts) => texts[row].as_str().into(),
        }
    }
}

/// Named columns of equal length.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub columns: Vec<TableColumn>,
}

impl Table {
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, TableColumn::len)
    }

    /// The column of this name, in any letter case if none has the exact one.
    pub fn column(&self, name: &str) -> Option<&TableColumn> {
        let name = name.trim();
        (self.columns.iter().find(|column| column.name == name))
            .or_else(|| self.columns.iter().find(|column| column.name.to_lowercase() == name.to_lowercase()))
    }
}

/// The cells as typed, under their columns' names. A missing number is `null`.
impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let cells = |column: &TableColumn| (0..column.len()).map(|row| column.json(row)).collect::<Vec<_>>();
        serializer.collect_map(self.columns.iter().map(|column| (&column.name, cells(column))))
    }
}
