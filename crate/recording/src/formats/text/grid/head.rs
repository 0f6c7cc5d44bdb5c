//! The start of a file, from which its layout is learnt.

use super::bundles::Bundles;
use super::decode::to_text;
use super::layout::{Layout, is_comment, is_value};
use super::number::{split_label, split_unit};
use super::rows::{Row, RowSource, Separator};
use crate::formats::text::heading::{Heading, Role};
use crate::{InputFile, Result};

const HEAD_ROWS: usize = 1000;
const HEAD_BYTES: usize = 1 << 20;

/// The first rows of a source, and what they show of its layout.
pub struct Head {
    pub(super) rows: Vec<Row>,
    pub(super) layout: Layout,
    pub(super) separator: Separator,
    /// For each column, the unit that follows its numbers, as in `812 ms`.
    cell_units: Vec<Option<&'static str>>,
    /// For each column, the name that precedes its numbers, as in `ECG:512`.
    cell_labels: Vec<Option<Vec<u8>>>,
    /// Set where a row may hold several intervals. `rows` then has a row for each.
    pub(super) bundles: Option<Bundles>,
}

impl Head {
    pub fn read(source: &mut dyn RowSource, separator: Separator) -> Result<Self> {
        let (mut rows, mut size, mut filled, mut row) = (Vec::new(), 0, 0, Row::default());
        while filled < HEAD_ROWS && rows.len() < 20 * HEAD_ROWS && size < HEAD_BYTES && source.next_row(&mut row)? {
            size += row.size();
            filled += usize::from(!row.is_blank() && !is_comment(row.cell(0)));
            rows.push(row.clone());
        }
        let bundles = Bundles::find(&rows);
        if let Some(bundles) = &bundles {
            rows = rows.iter().flat_map(|row| bundles.unpack(row)).collect();
        }
        let cell_labels = cell_labels(&rows);
        rows.iter_mut().for_each(|row| remove_labels(row, &cell_labels));
        let cell_units = cell_units(&rows);
        rows.iter_mut().for_each(|row| remove_units(row, &cell_units));
        let mut layout = Layout::find(&rows, separator);
        for (heading, unit) in layout.headings.iter_mut().zip(&cell_units) {
            *heading = std::mem::take(heading).with_unit(unit.unwrap_or_default());
        }
        for (heading, label) in layout.headings.iter_mut().zip(&cell_labels) {
            if let Some(label) = label {
                *heading = Heading::parse(to_text(label).trim_start_matches('>'));
            }
        }
        if let Some(heading) = bundles.as_ref().and_then(|bundles| layout.headings.get_mut(bundles.column())) {
            heading.role = Role::Interval;
        }
        Ok(Self { layout, rows, separator, cell_units, cell_labels, bundles })
    }

    /// Treats a later row as the first ones were treated.
    pub fn prepare(&self, row: &mut Row) {
        remove_labels(row, &self.cell_labels);
        remove_units(row, &self.cell_units);
    }

    pub fn of_text(file: &InputFile) -> Result<Self> {
        let (mut rows, _) = super::text_rows(file)?;
        let separator = rows.separator;
        Self::read(&mut rows, separator)
    }

    /// Whether there are several rows of data, with a value in a good share of their cells.
    pub fn is_mostly_values(&self) -> bool {
        let cells = || self.data().flat_map(Row::cells).filter(|cell| !cell.is_empty());
        let values = cells().filter(|cell| is_value(cell)).count();
        self.has_numbers() && values >= 3 && 3 * values > cells().count()
    }

    /// Text without numbers is a table only if its rows have the same cells.
    pub fn is_prose(&self) -> bool {
        let is_regular =
            matches!(self.separator, Separator::Byte(_)) && self.data().all(|row| row.width() == self.headings().len());
        let is_header_alone = self.rows.len() == 1 && self.separator != Separator::Blanks;
        !self.has_numbers() && !is_regular && !is_header_alone
    }

    pub fn headings(&self) -> &[Heading] {
        &self.layout.headings
    }

    pub fn data(&self) -> impl Iterator<Item = &Row> {
        self.rows[self.layout.start..].iter().filter(|row| !row.is_blank() && !is_comment(row.cell(0)))
    }

    pub fn has_numbers(&self) -> bool {
        self.layout.numeric.contains(&true)
    }

    /// Whether each series runs along a line instead of down a column.
    pub fn is_sideways(&self) -> bool {
        let (width, lines) = (self.layout.numeric.len(), self.data().count());
        let numeric = self.layout.numeric.iter().filter(|&&numeric| numeric).count();
        let unnamed = self.headings().iter().all(|heading| heading.text.is_empty());
        unnamed && numeric + 2 >= width && (lines == 1 && width > 4 || width > 256 && width > lines)
    }
}

/// Ends with the last column that has a unit in most of its later cells, so it is empty for nearly every file.
fn cell_units(rows: &[Row]) -> Vec<Option<&'static str>> {
    let later: Vec<&Row> = rows[rows.len() / 2..].iter().filter(|row| !row.is_blank()).take(20).collect();
    let unit_of = |column: usize| {
        let mut units = later.iter().filter_map(|row| split_unit(row.cell(column))).map(|(_, unit)| unit);
        let first = units.next()?;
        (2 * (1 + units.filter(|unit| *unit == first).count()) > later.len()).then_some(first)
    };
    let mut units: Vec<_> = (0..later.iter().map(|row| row.width()).max().unwrap_or(0)).map(unit_of).collect();
    units.truncate(units.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    units
}

/// Empty unless the rows hold only numbers, with or without labels. A table's text stays as it is.
fn cell_labels(rows: &[Row]) -> Vec<Option<Vec<u8>>> {
    let later: Vec<&Row> = rows[rows.len() / 2..].iter().filter(|row| !row.is_blank()).take(50).collect();
    // The serial monitor puts an arrow after its time stamp.
    let is_number = |cell: &[u8]| matches!(cell, b"" | b"->") || is_value(cell) || split_label(cell).is_some();
    let is_usual = |count: usize| 5 * count > 4 * later.len();
    if !is_usual(later.iter().filter(|row| row.cells().all(is_number)).count()) {
        return Vec::new();
    }
    let label_of = |column: usize| {
        let labels = || later.iter().filter_map(move |row| split_label(row.cell(column))).map(|(label, _)| label);
        labels().take(3).find(|label| is_usual(labels().filter(|other| other == label).count())).map(Vec::from)
    };
    let mut labels: Vec<_> = (0..later.iter().map(|row| row.width()).max().unwrap_or(0)).map(label_of).collect();
    labels.truncate(labels.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    labels
}

/// A cell with another label than its column's stays text, and is reported.
fn remove_labels(row: &mut Row, labels: &[Option<Vec<u8>>]) {
    for (column, wanted) in labels.iter().enumerate().take(row.width()) {
        if let Some((_, number)) = split_label(row.cell(column)).filter(|(label, _)| Some(*label) == wanted.as_deref())
        {
            row.keep_end(column, number.len());
        }
    }
}

/// A cell in another unit than its column's stays text, and is reported.
fn remove_units(row: &mut Row, units: &[Option<&str>]) {
    for (column, wanted) in units.iter().enumerate().take(row.width()) {
        if let Some((number, _)) = split_unit(row.cell(column)).filter(|(_, unit)| Some(*unit) == *wanted) {
            row.shorten(column, number.len());
        }
    }
}
