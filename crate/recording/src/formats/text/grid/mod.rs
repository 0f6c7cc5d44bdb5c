//! The first layer: bytes or worksheet cells become named columns, in one pass.

mod acqknowledge;
mod bundles;
mod column;
mod decode;
mod dialect;
mod filling;
mod head;
mod layout;
mod number;
mod plain;
mod rows;
mod stamp;

pub use column::{Column, MAX_TABLE_ROWS};
pub use decode::opening_text;
pub use head::Head;
pub use number::parse_number;
pub use rows::{Row, RowSource, Separator, TextRows};
pub use stamp::{DAY_S, Stamp};

use super::heading::holds_ids;
use crate::{Error, InputFile, Result};
use filling::Filling;
use layout::is_comment;
use number::Marks;

pub const MAX_TEXT_BYTES: u64 = 1 << 30;
/// Eight bytes each, which leaves room in WebAssembly's memory.
pub const MAX_CELLS: usize = 120_000_000;
const MAX_COLUMNS: usize = 16_384;

#[derive(Clone, Default)]
pub struct Grid {
    /// The name of the file.
    pub name: String,
    /// The lines above the data. They can name a patient, so they are searched but never shown.
    pub preamble: Vec<String>,
    /// All of the same length.
    pub columns: Vec<Column>,
    /// For each run of empty rows inside the data, the row that follows it and its length.
    pub empty_runs: Vec<(usize, usize)>,
    /// The number of empty rows inside the data that form no run.
    pub empty_rows: usize,
    /// The lines whose cells did not fit the columns. They are read as missing.
    pub misfits: Vec<usize>,
    pub notes: Vec<String>,
    /// Rows and their lines, wherever the two stop advancing together.
    lines: Vec<(usize, usize)>,
}

/// The rows of a delimited text file, and a note if their separator was a guess.
pub fn text_rows(file: &InputFile) -> Result<(TextRows, Option<String>)> {
    let mut rows = sized_rows(file, Separator::None)?;
    let (separator, guessed) = dialect::detect(rows.ahead()?);
    rows.separator = separator;
    let note = "Each line was read as one number with a decimal comma; if it holds two columns, add a header.";
    Ok((rows, guessed.then(|| note.into())))
}

/// The rows of a text file with a known separator, unless it is too large.
pub fn sized_rows(file: &InputFile, separator: Separator) -> Result<TextRows> {
    if file.size() > MAX_TEXT_BYTES {
        let (name, limit) = (file.name(), MAX_TEXT_BYTES >> 30);
        return Err(Error::Unreadable(format!(
            "{name} is larger than the limit of {limit} GB for text; split it, or save it as EDF or WFDB."
        )));
    }
    TextRows::new(file, separator)
}

impl Grid {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn from_text(file: &InputFile) -> Result<Self> {
        let (mut rows, note) = text_rows(file)?;
        let separator = rows.separator;
        let head = Head::read(&mut rows, separator)?;
        if head.is_prose() {
            let name = file.name();
            return Err(Error::Unreadable(format!(
                "{name} is text without columns of numbers; choose a recording, a list of beats or a table."
            )));
        }
        let mut grid = Self::from_rows(file.name(), head, &mut rows)?;
        grid.notes.extend(note);
        Ok(grid)
    }

    pub fn from_rows(name: &str, head: Head, rest: &mut dyn RowSource) -> Result<Self> {
        let mut grid = Self { name: name.into(), preamble: head.layout.preamble.clone(), ..Self::default() };
        if head.is_sideways() {
            return grid.filled_sideways(&head, rest);
        }
        grid.check_width(&head)?;
        grid.add_columns(&head);
        let mut filling = Filling::new(&head, grid);
        head.rows[head.layout.start..].iter().try_for_each(|row| filling.add(row))?;
        let mut row = Row::default();
        if let Some(bundles) = &head.bundles {
            while rest.next_row(&mut row)? {
                bundles.unpack(&row).iter().try_for_each(|single| filling.add(single))?;
            }
            return filling.finish();
        }
        loop {
            filling.add_plain_rows(rest)?;
            if !rest.next_row(&mut row)? {
                return filling.finish();
            }
            head.prepare(&mut row);
            filling.add(&row)?;
        }
    }

    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    /// The line of the file that a row came from.
    pub fn line_of(&self, row: usize) -> usize {
        let before = &self.lines[..self.lines.partition_point(|(first, _)| *first <= row)];
        before.last().map_or(row + 1, |(first, line)| line + row - first)
    }

    /// Says on which line the rows start, for a grid that a device's reader fills.
    pub fn start_on_line(&mut self, line: usize) {
        self.lines = vec![(0, line)];
    }

    /// Drops all but these rows, which must be in order.
    pub fn keep_rows(&mut self, rows: &[usize]) {
        self.lines = rows.iter().enumerate().map(|(position, &row)| (position, self.line_of(row))).collect();
        self.lines.dedup_by(|next, last| next.1 + last.0 == last.1 + next.0);
        self.empty_runs.iter_mut().for_each(|(next, _)| *next = rows.partition_point(|row| row < next));
        self.columns.iter_mut().for_each(|column| *column = column.of_rows(rows));
    }

    fn check_width(&self, head: &Head) -> Result<()> {
        let (name, width) = (&self.name, head.headings().len());
        if width > MAX_COLUMNS {
            return Err(Error::Unreadable(format!("{name} has {width} columns; the limit is {MAX_COLUMNS}.")));
        }
        let no_points = || !head.data().flat_map(Row::cells).any(|cell| cell.contains(&b'.'));
        match head.layout.short_header {
            Some(names) if head.separator == Separator::Byte(b',') && width <= 2 * names && no_points() => {
                Err(Error::Unreadable(format!(
                    "{name} has {names} column names over rows of {width} cells, as happens when commas serve both \
                     as separator and as decimal mark; save it with semicolons or with decimal points."
                )))
            }
            _ => Ok(()),
        }
    }

    fn add_columns(&mut self, head: &Head) {
        let file_marks = Marks::of(head.data().flat_map(Row::cells));
        for (index, heading) in head.headings().iter().enumerate() {
            let cells = || head.data().map(move |row| row.cell(index));
            let mut column = Column::new(heading.clone(), index + 1);
            let guessed;
            (column.thousands, guessed) =
                Marks::of(cells()).thousands(file_marks, head.separator == Separator::Byte(b','));
            // A workbook's numbers always have a decimal point, however they are shown.
            column.thousands = column.thousands.filter(|&mark| mark != b'.' || head.separator != Separator::CELLS);
            if guessed {
                let reading = if column.thousands.is_some() { "between thousands" } else { "as the decimal mark" };
                self.notes.push(format!("The comma in {} was read {reading}.", column.name()));
            }
            let is_code = |cell: &[u8]| cell.len() > 1 && cell[0] == b'0' && cell.iter().all(u8::is_ascii_digit);
            let is_text = !head.layout.numeric[index] && cells().any(|cell| !number::is_missing(cell));
            // As numbers, 1.1 and 1.10 would be one patient, and so would two ids of 18 digits.
            let is_whole = |cell: &[u8]| {
                cell.len() < 16 && cell.strip_suffix(b".0").unwrap_or(cell).iter().all(u8::is_ascii_digit)
            };
            let is_id = holds_ids(&heading.text) && !cells().all(|cell| is_whole(cell) || number::is_missing(cell));
            column.keeps_spelling = is_text || is_id || cells().any(is_code);
            column.has_signs = cells().any(|cell| cell == b"+");
            self.columns.push(column);
        }
    }

    fn filled_sideways(mut self, head: &Head, rest: &mut dyn RowSource) -> Result<Self> {
        let mut add = |row: &Row| {
            let (heading, skipped) = row.leading_name();
            let mut column = Column::new(heading, self.columns.len() + 1);
            row.cells().take(row.filled_width()).skip(skipped).for_each(|cell| _ = column.push(cell));
            self.columns.push(column);
            let longest = self.columns.iter().map(|column| column.values.len()).max().unwrap_or(0);
            if self.columns.len() > 256 {
                let name = &self.name;
                return Err(Error::Unreadable(format!("{name} has over 256 columns and no header; add their names.")));
            }
            self.check_size(longest).map(|()| longest)
        };
        let mut longest = head.data().try_fold(0, |_, row| add(row))?;
        let mut row = Row::default();
        while rest.next_row(&mut row)? {
            if !row.is_blank() && !is_comment(row.cell(0)) {
                longest = add(&row)?;
            }
        }
        self.columns.iter_mut().for_each(|column| column.values.resize(longest, f64::NAN));
        self.notes.push("The values run along the lines, so each line was read as a column.".into());
        Ok(self)
    }

    pub fn check_size(&self, rows: usize) -> Result<()> {
        if rows.saturating_mul(self.columns.len()) <= MAX_CELLS {
            return Ok(());
        }
        let (name, limit) = (&self.name, MAX_CELLS / 1_000_000);
        Err(Error::Unreadable(format!(
            "{name} has more than the limit of {limit} million cells; split it, or save it as EDF or WFDB."
        )))
    }

    pub fn misfit_error(&self) -> Error {
        let (name, line) = (&self.name, self.misfits.first().copied().unwrap_or(0));
        Error::Unreadable(format!(
            "Line {line} of {name} has a different number of cells from the other rows; give every row the same \
             columns, and put quotes around cells that hold the separator."
        ))
    }
}
