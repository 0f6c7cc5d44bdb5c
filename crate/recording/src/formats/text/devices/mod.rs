//! Text exports whose own header says what the columns hold.

pub mod apple;
pub mod cardiolab;
pub mod carto;
pub mod empatica;
pub mod labchart;
pub mod labsystem;
pub mod opensignals;
pub mod polar;

use super::grid::{self, Column, Grid, Row, RowSource, Separator, Stamp, TextRows, parse_number};
use super::heading::Heading;
use crate::formats::fields::damaged;
use crate::formats::leads;
use crate::{Channel, InputFile, Kind, Result, limits};
use numerics::Seconds;

const MAX_HEADER_LINES: usize = 20_000;

/// Whether the first line of a text starts with `signature`, in any letter case.
fn opens_with(head: &[u8], signature: &str) -> bool {
    grid::opening_text(head).is_some_and(|text| text.trim_start().to_lowercase().starts_with(signature))
}

/// The lines of a file up to the one that `is_last`, and the rows that follow.
fn header(file: &InputFile, mut is_last: impl FnMut(&str) -> bool) -> Result<(Vec<String>, TextRows)> {
    let mut rows = grid::sized_rows(file, Separator::None)?;
    let (mut lines, mut row) = (Vec::new(), Row::default());
    while lines.len() < MAX_HEADER_LINES && rows.next_row(&mut row)? {
        lines.push(row.text(0));
        if is_last(&row.text(0)) {
            return Ok((lines, rows));
        }
    }
    Err(damaged(file, "its header has no end"))
}

/// The value in the first line of the form `key: value` or `key=value`.
fn field<'a>(lines: &'a [String], key: &str) -> Option<&'a str> {
    let mut pairs = lines.iter().filter_map(|line| line.split_once([':', '=']));
    pairs.find(|(name, _)| name.trim().eq_ignore_ascii_case(key)).map(|(_, value)| value.trim())
}

/// The number that a text starts with, and what follows it.
fn quantity(text: &str) -> Option<(f64, &str)> {
    let (number, unit) =
        text.split_at(text.find(|letter| !matches!(letter, '0'..='9' | '.' | ',')).unwrap_or(text.len()));
    Some((parse_number(number.as_bytes(), None)?, unit.trim()))
}

fn time_of_day(text: &str) -> Option<Seconds> {
    Stamp::parse(text.as_bytes())
        .filter(|stamp| stamp.has_hours && stamp.seconds < grid::DAY_S)
        .map(|stamp| Seconds(stamp.seconds))
}

/// Reads rows of `width` numbers up to the end or the next `[section]`. A row that has fewer is missing as a whole.
fn numbers(file: &InputFile, mut rows: TextRows, separator: Separator, width: usize) -> Result<Grid> {
    limits::check_channels(file.name(), width as u64)?;
    rows.separator = separator;
    let mut grid = Grid::named(file.name());
    grid.columns = (1..=width).map(|number| Column::new(Heading::default(), number)).collect();
    let (mut row, mut faults, mut first_fault) = (Row::default(), 0, None);
    let mut plain = vec![0.0; width];
    loop {
        while rows.next_plain_row(&grid.columns, &mut plain).is_some() {
            grid.columns.iter_mut().zip(&plain).for_each(|(column, &number)| column.push_number(number));
        }
        if !rows.next_row(&mut row)? || row.cell(0).starts_with(b"[") {
            break;
        }
        if row.is_blank() {
            continue;
        }
        grid.check_size(grid.rows() + 1)?;
        let fits = row.filled_width() == width;
        let mut is_sound = fits;
        for (position, column) in grid.columns.iter_mut().enumerate() {
            is_sound &= column.push(if fits { row.cell(position) } else { b"" });
        }
        if !is_sound {
            faults += 1;
            first_fault.get_or_insert(row.line);
        }
    }
    if 2 * faults >= grid.rows() {
        return Err(damaged(file, &format!("its rows do not hold the {width} numbers that its header announces")));
    }
    let note = |line| format!("Rows that are cut short or hold text ({faults}, first on line {line}) are gaps.");
    grid.notes.extend(first_fault.map(note));
    Ok(grid)
}

/// A note if the file holds another number of rows than its header says.
fn length_note(grid: &Grid, announced: Option<&str>) -> Option<String> {
    let (announced, held) = (quantity(announced?)?.0, grid.rows());
    (announced != held as f64).then(|| format!("The header announces {announced} samples, and the file holds {held}."))
}

/// In an electrophysiology laboratory, every voltage that is no surface lead comes from a catheter.
fn laboratory_kind(channels: &[Channel]) -> Kind {
    let is_catheter = |channel: &Channel| channel.millivolts_per_unit().is_some() && !leads::is_surface(&channel.name);
    if channels.iter().any(is_catheter) { Kind::Egm } else { Kind::Ecg }
}
