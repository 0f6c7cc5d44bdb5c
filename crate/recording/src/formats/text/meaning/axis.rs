//! The column that orders the rows in time.

use super::shape::{self, is_advancing, is_counter, is_even, is_rising, typical_step};
use crate::formats::text::grid::{Column, DAY_S, Grid};
use crate::formats::text::heading::{Role, known_unit, seconds_per};
use numerics::Seconds;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// So many seconds for each unit of the column.
    Seconds(f64),
    /// The column counts rows or samples.
    Count,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// A position in the grid's columns.
    pub column: usize,
    pub scale: Scale,
    /// The usual step from row to row, in the column's own unit. NaN if it does not advance.
    pub step: f64,
    pub is_even: bool,
    /// Whether its name or its stamps say that it is time.
    pub is_declared: bool,
}

impl Axis {
    /// The best of the columns that could be the axis.
    pub fn find(grid: &Grid) -> Option<Self> {
        let candidates = (0..grid.columns.len()).rev().filter_map(|position| Self::of(grid, position));
        candidates.max_by_key(|axis| {
            let column = &grid.columns[axis.column];
            let is_known = matches!(axis.scale, Scale::Seconds(_));
            let is_own_clock = column.first_stamp().is_none();
            (axis.step > 0.0, is_known, axis.scale != Scale::Count, axis.is_declared, axis.is_even, is_own_clock)
        })
    }

    fn of(grid: &Grid, position: usize) -> Option<Self> {
        let column = &grid.columns[position];
        let is_stamped = column.first_stamp().is_some();
        // Anywhere else, "min" is a minimum.
        let is_in_minutes = position == 0
            && known_unit(&column.heading.text) == Some("min")
            && column.finite >= 100
            && is_rising(&shape::sample(&column.values));
        let is_declared = is_stamped || is_in_minutes || column.role() == Role::Time;
        let is_at_edge = position < 2 || position + 1 == grid.columns.len();
        let may_be = is_declared || matches!(column.role(), Role::Index | Role::BeatTime);
        if !column.is_numeric() || !(may_be || column.role() == Role::Other && is_at_edge) {
            return None;
        }
        let values = shape::sample(&column.values);
        let advances = if may_be { is_advancing(&values) } else { is_rising(&values) || is_coarse_clock(&values) };
        if !advances && !is_declared || !may_be && grid.columns.len() == 1 && shape::fits_intervals(&values) {
            return None;
        }
        let step = if advances { typical_step(&values) } else { f64::NAN };
        let scale = match seconds_per(&column.heading.unit) {
            _ if is_stamped => Scale::Seconds(1.0),
            Some(seconds) => Scale::Seconds(seconds),
            None if column.heading.unit == "samples" || column.role() == Role::Index => Scale::Count,
            None if is_in_minutes => Scale::Seconds(60.0),
            None if counts_days(values[0], step) => Scale::Seconds(DAY_S),
            None if is_declared => epoch_scale(values[0]).map_or(Scale::Unknown, Scale::Seconds),
            None if is_counter(&values) => Scale::Count,
            None => Scale::Unknown,
        };
        Some(Self { column: position, scale, step, is_even: is_even(&values), is_declared })
    }

    pub fn step_s(&self) -> Option<f64> {
        if let Scale::Seconds(seconds) = self.scale { Some(self.step * seconds) } else { None }
    }

    /// Whether the rows come faster than any heart beats.
    pub fn is_fast(&self) -> bool {
        self.step_s().map_or(self.step < 0.07, |step_s| step_s < 0.07)
    }
}

/// Times rounded to fewer decimals than the rate needs repeat, but never go back.
fn is_coarse_clock(values: &[f64]) -> bool {
    let steps = shape::steps(values);
    values.len() > 100 && steps.iter().all(|&step| step >= 0.0) && shape::share(&steps, |step| step > 0.0) > 0.05
}

/// A spreadsheet's date between 1995 and 2064. As seconds, its steps would be too short for any recorder.
fn counts_days(first: f64, step: f64) -> bool {
    (35_000.0..60_000.0).contains(&first) && step < 3e-5
}

/// Unix time between 2001 and 2100 shows its unit in its size.
fn epoch_scale(first: f64) -> Option<f64> {
    [1.0, 1e-3, 1e-6, 1e-9].into_iter().find(|seconds| (1e9..4.1e9).contains(&(first * seconds)))
}

/// The time of day of the first row, where a column gives it.
pub fn start_clock(columns: &[Column]) -> Option<Seconds> {
    let first = columns.iter().find_map(Column::first_stamp)?;
    (first.has_hours && (2.0..DAY_S).contains(&first.seconds)).then_some(Seconds(first.seconds))
}
