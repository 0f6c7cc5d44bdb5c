//! Says which cells of a column an analysis could not use.

use super::columns::listed;
use recording::{Bounds, TableColumn};

/// Longer text is a remark, which may name a person.
const MOST_LETTERS: usize = 12;

/// The number in a cell, also in a column that counts as text.
pub fn number(column: &TableColumn, row: usize) -> Option<f64> {
    column.bounds(row).and_then(Bounds::value)
}

/// Whether a column of text is a measurement all the same: at least half of its filled cells are numbers or bounds.
pub fn is_partly_numbers(column: &TableColumn) -> bool {
    let filled = (0..column.len()).filter(|&row| !column.text(row).is_empty()).count();
    let measured = (0..column.len()).filter(|&row| column.bounds(row).is_some()).count();
    column.numbers().is_none() && measured > 0 && 2 * measured >= filled
}

/// Names the cells in `rows` that are not empty. Rows count from 1, below the header.
pub fn unused_note(column: &TableColumn, rows: impl IntoIterator<Item = usize>, why: &str) -> Option<String> {
    let describe = |row: usize| match column.as_typed(row) {
        text if text.is_empty() => None,
        text if text.chars().count() > MOST_LETTERS => Some(format!("text in row {}", row + 1)),
        text => Some(format!("\"{text}\" in row {}", row + 1)),
    };
    let cells: Vec<String> = rows.into_iter().filter_map(describe).collect();
    let noun = if cells.len() == 1 { "cell" } else { "cells" };
    (!cells.is_empty())
        .then(|| format!("Could not use {} {noun} of {}, {why}: {}.", cells.len(), column.name, listed(&cells)))
}

/// Names the cells in `rows` that hold something other than one number.
pub fn non_numeric_note(column: &TableColumn, rows: impl IntoIterator<Item = usize>) -> Option<String> {
    unused_note(column, rows.into_iter().filter(|&row| number(column, row).is_none()), "where a number is needed")
}
