//! Logs of `time, type, value`, in which intervals take turns with other measures.

use super::axis::Axis;
use super::plural;
use crate::formats::text::grid::{Column, Grid};
use crate::formats::text::heading::{Heading, Role, squeezed};
use std::collections::BTreeMap;

/// A column with more words than this is free text.
const MAX_TYPES: usize = 30;

/// The rows of each type.
type Types<'a> = BTreeMap<&'a str, Vec<usize>>;

fn types_in(column: &Column) -> Option<Types<'_>> {
    let mut types = Types::new();
    let mut spellings = BTreeMap::new();
    for (row, word) in column.stray_words() {
        let first_spelling = *spellings.entry(squeezed(word)).or_insert(word);
        types.entry(first_spelling).or_default().push(row);
        if types.len() > MAX_TYPES {
            return None;
        }
    }
    Some(types)
}

/// The position of the column of types, its types, and the commonest of those that have the role.
fn find(grid: &Grid, role: Role) -> Option<(usize, Types<'_>, &str)> {
    let is_about_heart = |column: &Column| matches!(column.role(), Role::Interval | Role::Lead) && column.is_numeric();
    let is_timed = grid.columns.iter().any(|column| column.role() == Role::Time || column.first_stamp().is_some());
    let has_header = grid.columns.iter().any(|column| !column.heading.text.is_empty());
    if grid.columns.iter().any(is_about_heart) || has_header && !is_timed {
        return None;
    }
    let names_subjects = |column: &Column| column.role() == Role::Subject && !column.is_constant();
    let mut texts = grid.columns.iter().enumerate().filter(|(_, column)| column.words > column.finite);
    texts.find_map(|(position, column)| {
        let types = types_in(column)?;
        let fitting = types.iter().filter(|(word, rows)| rows.len() >= 10 && Heading::parse(word).role == role);
        let word = *fitting.max_by_key(|(_, rows)| rows.len())?.0;
        let has_subjects = grid.columns.iter().any(|other| other.number != column.number && names_subjects(other));
        (!has_subjects).then_some((position, types, word))
    })
}

/// Whether the grid is such a log, with heart rates among its types.
pub fn logs_heart_rates(grid: &Grid) -> bool {
    find(grid, Role::HeartRate).is_some()
}

/// The rows of intervals, if the grid is such a log.
pub fn intervals(grid: &Grid) -> Option<Grid> {
    let (position, types, chosen) = find(grid, Role::Interval)?;
    let mut log = grid.clone();
    log.keep_rows(&types[chosen]);
    let type_column = log.columns.remove(position);
    let axis = Axis::find(&log);
    // Visits, and not beats.
    if axis.and_then(|axis| axis.step_s()).is_some_and(|step_s| step_s > 10.0) {
        return None;
    }
    let time_number = axis.map(|axis| log.columns[axis.column].number);
    let numbers = log.columns.iter_mut().filter(|column| column.is_numeric() && Some(column.number) != time_number);
    let values = numbers
        .min_by_key(|column| (column.number < type_column.number, column.number.abs_diff(type_column.number)))?;
    values.heading = Heading::parse(chosen).with_unit(&values.heading.unit);
    let others = types.iter().filter(|(word, _)| **word != chosen);
    let others: Vec<String> = others.map(|(word, rows)| format!("{word} ({})", plural(rows.len(), "row"))).collect();
    if !others.is_empty() {
        log.notes.push(format!("The rows of type {chosen} were read. Left out: {}.", others.join(", ")));
    }
    Some(log)
}
