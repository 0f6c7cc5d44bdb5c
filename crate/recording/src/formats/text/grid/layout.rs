//! Tells titles, comments, the header and its units from the data below them.

use super::acqknowledge;
use super::number::{is_missing, is_spreadsheet_error, parse_number};
use super::rows::{Row, Separator};
use super::stamp::Stamp;
use crate::Bounds;
use crate::formats::text::heading::{Heading, Role, holds_ids, is_personal, known_unit, names_rows, unbracketed};
use std::collections::HashSet;

pub fn is_value(cell: &[u8]) -> bool {
    parse_number(cell, None).is_some() || Stamp::parse(cell).is_some()
}

/// A result such as `<20` or `30-35`.
pub fn is_bounded(cell: &[u8]) -> bool {
    str::from_utf8(cell).is_ok_and(|text| Bounds::parse(text).is_some())
}

pub fn is_comment(line: &[u8]) -> bool {
    let first_cell = || line.split(|byte| b",;\t ".contains(byte)).next().unwrap_or(line);
    match line {
        [b'#', ..] => !is_spreadsheet_error(first_cell()) && !line.get(1).is_some_and(u8::is_ascii_digit),
        [b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => true,
        _ => false,
    }
}

impl Row {
    /// The name at the start of a line that holds a whole series, and the number of cells that it takes.
    pub fn leading_name(&self) -> (Heading, usize) {
        let is_named = !is_value(self.cell(0)) && !is_missing(self.cell(0));
        if is_named { (Heading::parse(&self.text(0)), 1) } else { (Heading::default(), 0) }
    }
}

pub struct Layout {
    /// The position of the first row of data.
    pub start: usize,
    /// One per column; all empty if there is no header.
    pub headings: Vec<Heading>,
    /// Whether each column holds mostly numbers or time stamps.
    pub numeric: Vec<bool>,
    /// The lines above the data, other than the header.
    pub preamble: Vec<String>,
    /// The number of names in a header that is too short for the data.
    pub short_header: Option<usize>,
}

/// What the rows that are surely data look like.
struct Shape {
    numeric: Vec<bool>,
    filled: Vec<bool>,
    /// Without any, a time stamp above the numbers is a title and no value.
    has_stamps: bool,
    /// Of the cells of text, each with its column.
    patterns: HashSet<(usize, Vec<u8>)>,
    /// Whether the first column holds whole numbers, as ids are.
    is_numbered: bool,
    /// Whether the rows are too many and too varied to tell a list of patients from one of beats or samples.
    may_be_series: bool,
}

/// What `s01` and `s17` have in common.
fn pattern(cell: &[u8]) -> Vec<u8> {
    let mut pattern: Vec<u8> = cell.iter().map(|&byte| if byte.is_ascii_digit() { b'0' } else { byte }).collect();
    pattern.dedup_by(|next, last| (*next, *last) == (b'0', b'0'));
    pattern
}

impl Shape {
    fn of(head: &[Row]) -> Self {
        let rows: Vec<&Row> = head.iter().filter(|row| !row.is_blank() && !is_comment(row.cell(0))).collect();
        let later = &rows[rows.len() / 2..];
        let mut widths: Vec<usize> = later.iter().map(|row| row.width()).collect();
        widths.sort_unstable();
        let width = widths.get(widths.len() * 9 / 10).copied().unwrap_or(0);
        let tally = |column: usize| {
            let cells = later.iter().map(|row| row.cell(column)).filter(|cell| !is_missing(cell));
            let (values, all) =
                cells.fold((0, 0), |(values, all), cell| (values + usize::from(is_value(cell)), all + 1));
            (all > 0 && 2 * values >= all, all > 0)
        };
        let (numeric, filled): (Vec<bool>, _) = (0..width).map(tally).unzip();
        let texts = (0..width).filter(|&column| !numeric[column]);
        let cells = texts.flat_map(|column| later.iter().map(move |row| (column, row.cell(column))));
        let patterns = cells.filter(|(_, cell)| !is_missing(cell)).map(|(at, cell)| (at, pattern(cell))).collect();
        let has_stamps = later.iter().flat_map(|row| row.cells()).any(|cell| Stamp::parse(cell).is_some());
        let is_numbered = later.iter().all(|row| row.cell(0).iter().all(u8::is_ascii_digit));
        let distinct = |column: usize| later.iter().map(|row| row.cell(column)).collect::<HashSet<_>>().len();
        let says = |word: &[u8]| later.iter().any(|row| row.cell(1) == word);
        let labels_beats = says(b"N") && !says(b"Y");
        let has_groups = distinct(0) == later.len() && distinct(1) <= 4 && !labels_beats;
        let may_be_series = rows.len() > 100 && !has_groups;
        Self { numeric, filled, has_stamps, patterns, is_numbered, may_be_series }
    }

    fn filled_width(&self) -> usize {
        self.filled.iter().rposition(|&filled| filled).map_or(0, |last| last + 1)
    }

    fn numeric_cells<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a [u8]> {
        row.cells().zip(&self.numeric).filter(|(_, numeric)| **numeric).map(|(cell, _)| cell)
    }

    /// Whether a row names most columns and has no number where the data has.
    fn is_header(&self, row: &Row) -> bool {
        self.is_covered_by(&row.texts()) && !self.numeric_cells(row).any(is_value)
    }

    fn is_covered_by(&self, names: &[String]) -> bool {
        let named = names.iter().zip(&self.filled).filter(|(name, filled)| **filled && !name.is_empty()).count();
        let filled = self.filled.iter().filter(|&&filled| filled).count();
        names.len() >= self.filled_width() && (2 * named > filled || named == 1 && filled == 2 && names[0].is_empty())
    }

    fn is_data(&self, row: &Row, below_header: bool) -> bool {
        let is_plain = |cell: &[u8]| if self.has_stamps { is_value(cell) } else { parse_number(cell, None).is_some() };
        let is_value = |cell: &[u8]| is_plain(cell) || below_header && is_bounded(cell);
        let (mut values, mut words) = (0, 0);
        for cell in self.numeric_cells(row).filter(|cell| !is_missing(cell)) {
            *(if is_value(cell) { &mut values } else { &mut words }) += 1;
        }
        let leads_with_value = self.numeric_cells(row).find(|cell| !is_missing(cell)).is_some_and(is_value);
        // A patient whose results are all "<5" or "pending" is still named as the others are.
        if below_header && row.cells().enumerate().any(|(at, cell)| self.patterns.contains(&(at, pattern(cell)))) {
            return true;
        }
        if values == 0 {
            let says_missing = |cell: &[u8]| cell.len() > 2 && is_missing(cell);
            return words == 0 && self.numeric_cells(row).any(says_missing);
        }
        if below_header {
            leads_with_value || values >= words
        } else {
            leads_with_value && values >= words && 2 * row.width() > self.filled_width() && !numbers_columns(row)
        }
    }
}

/// The header that pandas writes for columns without names.
fn numbers_columns(row: &Row) -> bool {
    let names = row.cells().skip(usize::from(row.cell(0).is_empty()));
    row.width() >= 3 && names.enumerate().all(|(index, cell)| cell == index.to_string().as_bytes())
}

impl Layout {
    /// `head` is the first rows of the file, blank ones included.
    pub fn find(head: &[Row], separator: Separator) -> Self {
        if let Some(layout) = acqknowledge::layout(head, separator) {
            return layout;
        }
        let shape = Shape::of(head);
        let start = data_start(head, &shape);
        let above: Vec<&Row> = head[..start].iter().filter(|row| !row.is_blank()).collect();
        let names_in = |row: &Row| names(row, separator, &shape);
        let (mut header, mut units) = (None, None);
        for (position, row) in above.iter().enumerate().rev() {
            let cells = names_in(row);
            let is_last = position + 1 == above.len();
            let known = cells.iter().any(|name| Heading::parse(name).role != Role::Other);
            let is_below_names = || {
                let names = position.checked_sub(1).map(|previous| names_in(above[previous]));
                let is_known = |name: &String| !matches!(Heading::parse(name).role, Role::Other | Role::Subject);
                names.is_some_and(|names| {
                    shape.is_covered_by(&names) && !is_statement(&names, &shape) && names.iter().any(is_known)
                })
            };
            if is_last && (is_units_row(&cells) || has_some_units(&cells) && is_below_names()) {
                units = Some(cells);
            } else if is_rule(&cells) || is_statement(&cells, &shape) || !shape.is_covered_by(&cells) {
                continue;
            } else if known || header.is_none() && is_plain_header(row, &shape, above.len() - position) {
                // A row such as Shimmer's `CAL CAL` may lie below the names.
                let differ = cells.iter().any(|name| !name.is_empty() && *name != cells[0]);
                header = Some((position, cells));
                if known || shape.filled_width() > 1 && differ {
                    break;
                }
            }
        }
        let short_header = above.last().filter(|row| header.is_none() && !is_comment(row.cell(0)));
        let short_header = short_header
            .map(|row| names_in(row))
            .filter(|cells| cells.len() > 1 && cells.iter().all(|name| !name.is_empty() && !is_value(name.as_bytes())));
        let (position, names) = header.unzip();
        let (names, units) = (names.unwrap_or_default(), units.unwrap_or_default());
        let width = shape.numeric.len().max(names.len());
        let heading = |column: usize| {
            let [name, unit] = [&names, &units].map(|row| row.get(column).map_or("", String::as_str));
            Heading::parse(name).with_unit(unit)
        };
        let preamble = above.iter().enumerate().filter(|(index, _)| Some(*index) != position);
        Self {
            start,
            headings: (0..width).map(heading).collect(),
            numeric: (0..width).map(|column| shape.numeric.get(column) == Some(&true)).collect(),
            preamble: preamble.map(|(_, row)| row.texts().join(" ")).collect(),
            short_header: short_header.map(|cells| cells.len()).filter(|&count| count < shape.filled_width()),
        }
    }
}

fn data_start(head: &[Row], shape: &Shape) -> usize {
    let has_numbers = shape.numeric.contains(&true);
    let mut below_header = false;
    for (position, row) in head.iter().enumerate() {
        if row.is_blank() || is_comment(row.cell(0)) && !(row.cell(0) == b"#" && shape.is_header(row)) {
            continue;
        }
        // Pairs such as "Rows,40" pass for data, but an empty row and the real header follow them.
        let header_follows = || {
            let mut next = head[position..].windows(2).take(20);
            !is_value(row.cell(0)) && next.any(|pair| pair[0].is_blank() && shape.is_header(&pair[1]))
        };
        if if has_numbers { shape.is_data(row, below_header) && !header_follows() } else { below_header } {
            return position;
        }
        below_header |= shape.is_header(row) && !is_statement(&row.texts(), shape);
    }
    head.len()
}

/// A header of unknown names lies next to the data, and in a comment it must fit exactly.
fn is_plain_header(row: &Row, shape: &Shape, rows_above_data: usize) -> bool {
    let fits = row.width() > 1 && row.filled_width() == shape.filled_width() && !row.cell(0).contains(&b' ');
    rows_above_data <= 3 && (!is_comment(row.cell(0)) || fits || row.cell(0) == b"#")
}

/// A row's cells as column names.
fn names(row: &Row, separator: Separator, shape: &Shape) -> Vec<String> {
    let mut cells = row.texts();
    if is_comment(row.cell(0)) && (cells[0] != "#" || separator == Separator::Blanks) {
        cells[0] = cells[0].trim_start_matches(['#', '%', '/', ' ']).into();
    }
    if separator == Separator::Blanks {
        cells.retain(|cell| !cell.is_empty());
        if !is_units_row(&cells) {
            cells.dedup_by(|next, name| {
                let continues = next.starts_with(['(', '[', '#']) || name.starts_with('\'') && !name.ends_with('\'');
                if continues {
                    *name = format!("{name} {next}");
                }
                continues
            });
        }
        // More words than columns are a sentence, or names with spaces that cannot be assigned.
        if cells.len() > shape.filled_width() + 1 {
            cells.clear();
        }
    }
    // R leaves out the name of its column of row names.
    let has_row_names = cells.len() + 1 == shape.filled_width() && cells.len() > 1 && !is_comment(row.cell(0));
    if has_row_names && separator != Separator::Byte(b',') && Heading::parse(&cells[0]).role != Role::Time {
        cells.insert(0, String::new());
    }
    cells
}

/// A line such as `[DATA]`.
fn is_section(cells: &[String]) -> bool {
    matches!(cells, [only] if only.starts_with('[') && only.ends_with(']') && known_unit(only).is_none())
}

/// A line such as `---`.
fn is_rule(cells: &[String]) -> bool {
    let letters = cells.concat();
    letters.len() >= 3 && letters.chars().all(|letter| "-=_*.~+".contains(letter))
}

/// Whether a row has a unit that we know, and otherwise only words that name no column, as `m/s^2` and `yyyy-mm-dd`.
fn has_some_units(cells: &[String]) -> bool {
    let is_unit =
        |cell: &String| cell.len() > 1 && known_unit(cell).is_some_and(|unit| !matches!(unit, "min" | "samples"));
    cells.iter().any(is_unit) && cells.iter().all(|cell| is_unit(cell) || Heading::parse(cell).role == Role::Other)
}

fn is_units_row(cells: &[String]) -> bool {
    let filled = || cells.iter().filter(|cell| !is_missing(cell.as_bytes()));
    let is_unit = |cell: &&String| known_unit(cell).is_some() || unbracketed(cell).is_some();
    let names_a_signal = |cell: &String| Heading::parse(cell).role == Role::Lead && !is_unit(&cell);
    let units = filled().filter(is_unit).count();
    let is_lead_or_count = |cell: &String| ["v", "sample", "samples"].contains(&cell.to_lowercase().as_str());
    !is_section(cells)
        && 2 * units > filled().count()
        && !filled().any(names_a_signal)
        && !filled().all(is_lead_or_count)
}

/// Whether a row such as `ID, Died` heads a list of subjects, where `Patient, Roe` would name one above a recording.
fn heads_subjects(cells: &[String], shape: &Shape) -> bool {
    let [key, outcome, ..] = cells else { return false };
    let is_word = outcome.chars().filter(|letter| letter.is_alphabetic()).count() >= 2;
    // An id's value would hold a digit.
    let is_no_id = key.to_lowercase().ends_with("id") && !outcome.contains(char::is_numeric);
    let has_ids = shape.numeric.first() != Some(&true) || shape.is_numbered && (is_no_id || !shape.may_be_series);
    names_rows(&Heading::parse(key)) && !key.contains([':', '=']) && is_word && has_ids && shape.filled_width() <= 2
}

/// Whether a row states a fact, as "Patient: …" or "Rate,360" do, and so names no columns.
fn is_statement(cells: &[String], shape: &Shape) -> bool {
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    let Some(key) = cells.first() else { return true };
    if heads_subjects(cells, shape) {
        return false;
    }
    let has_value = key.split_once([':', '=']).is_some_and(|(key, _)| !key.is_empty() && !key.contains(['(', '[']));
    let over_numbers = shape.numeric.first() == Some(&true);
    let names_a_result = |name: &str| {
        let is_usual = ["outcome", "status", "diagnosis", "result", "event", "ph"].contains(&&*name.to_lowercase());
        is_usual || holds_ids(key) && name.starts_with(char::is_lowercase) && !name.contains(char::is_numeric)
    };
    let known_second =
        cells.get(1).is_some_and(|name| Heading::parse(name).role != Role::Other || names_a_result(name));
    let about_patient = over_numbers && is_personal(key.split([':', '=', ',']).next().unwrap_or(key)) && !known_second;
    let is_setting = filled == 2 && key != "0" && cells.get(1).is_some_and(|cell| cell.starts_with(char::is_numeric));
    // LabChart names its columns in a row that starts with "ChannelTitle=".
    let is_key = key.ends_with([':', '=']) && key != "ChannelTitle=";
    is_section(cells)
        || has_value && (filled == 1 || is_key || about_patient)
        || filled <= 2 && about_patient
        || is_setting && !key.is_empty() && Heading::parse(key).role != Role::Time
}
