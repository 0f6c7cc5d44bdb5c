//! Adds rows to a grid, and sets aside those that are no data.

use super::layout::{is_bounded, is_comment, is_value};
use super::{Grid, Head, Row, RowSource, Separator, number};
use crate::{Error, Result};

/// Fewer empty rows than this in a run are taken as layout, not as missing samples.
const EMPTY_RUN: usize = 3;

/// A grid while its rows arrive.
pub struct Filling<'a> {
    head: &'a Head,
    grid: Grid,
    /// Empty rows since the last filled one.
    empty: usize,
    /// The number of rows up to the last that cannot be a footer.
    data_rows: usize,
    /// The first row of a summary, unless the data go on after it.
    summary: Option<usize>,
    /// The number of rows in a run that look like data.
    run: usize,
    numbers: Vec<f64>,
}

impl<'a> Filling<'a> {
    pub fn new(head: &'a Head, grid: Grid) -> Self {
        Self { head, numbers: vec![0.0; grid.columns.len()], grid, empty: 0, data_rows: 0, summary: None, run: 0 }
    }

    /// Notes where the next row lies in the file, and returns its index.
    #[inline]
    fn begin_row(&mut self, line: usize) -> Result<usize> {
        let (index, grid) = (self.grid.rows(), &mut self.grid);
        grid.check_size(index + 1)?;
        match std::mem::take(&mut self.empty) {
            run @ EMPTY_RUN.. => grid.empty_runs.push((index, run)),
            few => grid.empty_rows += few,
        }
        if grid.lines.last().is_none_or(|(first, first_line)| first_line + index - first != line) {
            grid.lines.push((index, line));
        }
        Ok(index)
    }

    /// Adds rows for as long as they hold only plain numbers.
    pub fn add_plain_rows(&mut self, rows: &mut dyn RowSource) -> Result<()> {
        while let Some(line) = rows.next_plain_row(&self.grid.columns, &mut self.numbers) {
            self.data_rows = self.begin_row(line)? + 1;
            self.extend_run();
            self.grid.columns.iter_mut().zip(&self.numbers).for_each(|(column, &number)| column.push_number(number));
        }
        Ok(())
    }

    /// A summary's values stand singly below their names, so two rows of data show that it was no footer.
    #[inline]
    fn extend_run(&mut self) {
        self.run += 1;
        self.summary = self.summary.filter(|_| self.run < 2);
    }

    pub fn add(&mut self, row: &Row) -> Result<()> {
        if row.is_blank() || is_comment(row.cell(0)) {
            self.empty += usize::from(row.is_blank());
            return Ok(());
        }
        let is_set_apart = self.empty > 0;
        let (index, grid) = (self.begin_row(row.line)?, &mut self.grid);
        let width = grid.columns.len();
        let by_blanks = self.head.separator == Separator::Blanks;
        let misfit = row.width() > width && row.cells().skip(width).any(is_value) && !by_blanks
            || by_blanks && self.head.layout.numeric.get(row.width()) == Some(&true)
            || by_blanks && is_value(row.cell(width));
        let mut has_value = false;
        for (position, column) in grid.columns.iter_mut().enumerate() {
            has_value |= column.push(if misfit { b"" } else { row.cell(position) });
        }
        if misfit {
            grid.misfits.push(row.line);
        }
        // Such as a batch's row for a recording that failed.
        let is_sparse_row = || row.width() == width && row.cells().filter(|cell| !cell.is_empty()).count() >= 3;
        let is_short = || 2 * row.filled_width() <= width.max(2) && !is_sparse_row();
        let is_remark = || self.head.has_numbers() && (misfit || is_short());
        let is_absent = || row.cells().all(number::is_missing);
        let has_bounds = || !misfit && row.cells().skip(1).any(is_bounded);
        if !is_summary(row) && (has_value || is_absent() || !is_remark() || has_bounds()) {
            self.data_rows = index + 1;
        }
        let lead = row.cells().position(|cell| !cell.is_empty()).unwrap_or(0);
        let is_word = !is_value(row.cell(lead)) && !number::is_missing(row.cell(lead));
        if is_word && self.head.layout.numeric.get(lead) == Some(&true) {
            if is_summary(row) || width == 1 && (is_set_apart || names_statistic(row)) {
                self.summary.get_or_insert(index);
            }
            self.run = 0;
        } else {
            self.extend_run();
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Grid> {
        let Self { mut grid, data_rows, summary, .. } = self;
        let data_rows = summary.filter(|&first| 2 * first > data_rows).map_or(data_rows, |first| first.min(data_rows));
        let name = grid.name.clone();
        if data_rows == 0 {
            return Err(Error::Unreadable(format!("{name} has no rows of data; check that it was saved in full.")));
        }
        if data_rows < grid.rows() {
            let line = grid.line_of(data_rows);
            grid.notes.push(format!("The end of the file, from line {line}, is not data and was left out."));
            grid.columns.iter_mut().for_each(|column| column.truncate(data_rows));
            grid.misfits.retain(|&misfit| misfit < line);
            grid.empty_runs.retain(|(row, _)| *row < data_rows);
        }
        if grid.misfits.len() > 1 + data_rows / 20 {
            return Err(grid.misfit_error());
        }
        grid.columns.retain(|column| column.finite + column.words > 0 || !column.heading.text.is_empty());
        let legacy_header = self.head.rows[..self.head.layout.start].iter().flat_map(Row::cells).any(|cell| {
            // A lone µ is the same in every Western code page.
            cell.utf8_chunks().any(|chunk| !matches!(chunk.invalid(), [] | [0xb5]))
        });
        if legacy_header || grid.columns.iter().any(|column| column.legacy_text) {
            let note = "The encoding is not UTF-8 and was read as Windows-1252; if text looks wrong, save it as UTF-8.";
            grid.notes.push(note.into());
        }
        Ok(grid)
    }
}

/// Such as `Mean RR (ms)` or `RMSSD:`.
fn names_statistic(row: &Row) -> bool {
    const WORDS: &str =
        "mean average avg median total sum count min max sd std stdev sdnn rmssd mittelwert moyenne media";
    let text = row.text(0).to_lowercase();
    text.split(|letter: char| !letter.is_alphabetic()).any(|word| WORDS.split(' ').any(|known| known == word))
}

fn is_summary(row: &Row) -> bool {
    const WORDS: [&str; 9] = ["total", "totals", "grand total", "sum", "summe", "mean", "average", "median", "sd"];
    let first = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
    let first = first.strip_suffix(b":").unwrap_or(first);
    first.first().is_some_and(u8::is_ascii_alphabetic)
        && WORDS.iter().any(|word| first.eq_ignore_ascii_case(word.as_bytes()))
}
