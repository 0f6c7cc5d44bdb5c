//! The first rows of a file as cells, for a user who has to say what they mean.

use super::grid::{Column, Head, Row};
use super::heading::lists_identities;
use serde::Serialize;

const ROWS: usize = 20;
const COLUMNS: usize = 256;
const CELL_LETTERS: usize = 60;

/// Leaves out the lines above the header, and the columns that identify patients.
#[derive(Clone, Debug, PartialEq, Serialize, schemars::JsonSchema)]
pub struct Preview {
    /// Names that [`crate::ReadOptions::channels`] accepts.
    pub columns: Vec<String>,
    /// As written, with a cell for each column.
    pub rows: Vec<Vec<String>>,
}

impl Preview {
    pub fn of(head: &Head) -> Option<Self> {
        let mut series: Vec<(Column, Vec<String>)> = if head.is_sideways() {
            let along = |(index, row): (usize, &Row)| {
                let (heading, skipped) = row.leading_name();
                (Column::new(heading, index + 1), row.texts().into_iter().skip(skipped).take(ROWS).collect())
            };
            head.data().take(COLUMNS).enumerate().map(along).collect()
        } else {
            let down = |index: usize| head.data().take(ROWS).map(|row| row.text(index)).collect();
            let headings = head.headings().iter().take(COLUMNS).enumerate();
            headings.map(|(index, heading)| (Column::new(heading.clone(), index + 1), down(index))).collect()
        };
        series.retain(|(column, cells)| {
            let is_filled = !column.heading.text.is_empty() || cells.iter().any(|cell| !cell.is_empty());
            is_filled && !lists_identities(&column.heading.name, cells.iter().map(String::as_str))
        });
        let name =
            |column: &Column| if column.heading.text.is_empty() { column.name() } else { column.heading.text.clone() };
        let cell = |cells: &[String], row| {
            cells.get(row).map_or(String::new(), |cell: &String| cell.chars().take(CELL_LETTERS).collect())
        };
        let length =
            series.iter().map(|(_, cells)| cells.len()).max().filter(|&length| length > 0 && !head.is_prose())?;
        Some(Self {
            columns: series.iter().map(|(column, _)| name(column)).collect(),
            rows: (0..length).map(|row| series.iter().map(|(_, cells)| cell(cells, row)).collect()).collect(),
        })
    }
}
