//! LabChart's text export: blocks of samples, each below its own `key=` lines, with comments at the ends of rows.

use super::opens_with;
use crate::channel::millivolts_per;
use crate::formats::fields::damaged;
use crate::formats::leads::{self, Strip};
use crate::formats::text::grid::{self, Column, DAY_S, Grid, Row, RowSource, Separator, parse_number};
use crate::formats::text::heading::{Heading, Role};
use crate::formats::text::meaning;
use crate::{Annotation, InputFile, Recording, Result, limits};
use numerics::Seconds;
use std::collections::HashMap;

const FORMAT: &str = "LabChart text";
/// Keeps apart two blocks whose times are unknown.
const ASSUMED_PAUSE_S: f64 = 1.0;

pub fn recognises(head: &[u8]) -> bool {
    let names_channels = |text: String| text.contains("ChannelTitle=\t") || text.contains("Range=\t");
    opens_with(head, "interval=\t") && grid::opening_text(head).is_some_and(names_channels)
}

#[derive(Default)]
struct Block {
    /// The cells after each key.
    fields: HashMap<String, Vec<String>>,
    /// Has no columns before the first row of samples.
    grid: Grid,
    /// The cells before the time, which hold the date.
    skipped: usize,
    /// With their rows.
    comments: Vec<(usize, String)>,
}

impl Block {
    fn field(&self, key: &str, position: usize) -> &str {
        self.fields.get(key).and_then(|cells| cells.get(position)).map_or("", String::as_str)
    }

    /// A channel is in the unit of its range, unless it was converted to another.
    fn heading(&self, channel: usize) -> Heading {
        let unit = match self.field("UnitName=", channel) {
            "" | "*" => self.field("Range=", channel).trim_start_matches(|letter: char| !letter.is_alphabetic()),
            unit => unit,
        };
        let title = self.field("ChannelTitle=", channel);
        let mut heading = Heading { unit: String::new(), ..Heading::parse(title) }.with_unit(unit);
        if heading.unit.is_empty() {
            heading = Heading::parse(title);
        }
        if matches!(heading.role, Role::Time | Role::Index | Role::Rate) {
            heading.role = Role::Other;
        }
        heading
    }

    fn add_columns(&mut self, file: &InputFile, width: usize, line: usize) -> Result<()> {
        let channels = self.fields.get("ChannelTitle=").or(self.fields.get("Range=")).map_or(0, Vec::len);
        if channels == 0 || width < channels {
            return Err(damaged(file, &format!("line {line} does not hold the channels that its header announces")));
        }
        limits::check_channels(file.name(), channels as u64)?;
        let time = (width > channels).then(|| Heading::parse("Time [s]"));
        let headings: Vec<Heading> =
            time.into_iter().chain((0..channels).map(|channel| self.heading(channel))).collect();
        self.grid = Grid::named(file.name());
        self.grid.start_on_line(line);
        self.grid.preamble = vec![format!("Interval {}", self.field("Interval=", 0))];
        self.grid.columns =
            headings.into_iter().zip(1..).map(|(heading, number)| Column::new(heading, number)).collect();
        Ok(())
    }

    fn add_row(&mut self, file: &InputFile, row: &Row) -> Result<()> {
        let is_comment = |cell: &[u8]| matches!(cell, [b'#', b'*' | b'0'..=b'9', ..]);
        let width = row.cells().position(is_comment).unwrap_or(row.filled_width());
        if self.grid.columns.is_empty() {
            self.add_columns(file, width, row.line)?;
            self.skipped = width - self.grid.columns.len();
        }
        let index = self.grid.rows();
        self.grid.check_size(index + 1)?;
        // The date stands before or after the time.
        let time_cell = (0..=self.skipped).find(|&position| self.skipped == 0 || is_time(row.cell(position)));
        for (position, column) in self.grid.columns.iter_mut().enumerate() {
            let cell = if position == 0 { time_cell.unwrap_or(0) } else { position + self.skipped };
            column.push(if cell < width { row.cell(cell) } else { b"" });
        }
        for position in width..row.filled_width() {
            self.comments.extend(comments_in(&row.text(position)).into_iter().map(|text| (index, text)));
        }
        Ok(())
    }

    /// Seconds since the start of Excel's calendar.
    fn start_s(&self) -> Option<f64> {
        parse_number(self.field("ExcelDateTime=", 0).as_bytes(), None).map(|days| days * DAY_S)
    }
}

fn is_time(cell: &[u8]) -> bool {
    parse_number(cell, None).is_some() || grid::Stamp::parse(cell).is_some()
}

/// Each comment starts with `#*`, or with `#` and the number of its channel.
fn comments_in(cell: &str) -> Vec<String> {
    let is_mark = |word: &str| {
        let channel = word.strip_prefix('#').unwrap_or_default();
        channel == "*" || channel.parse::<u8>().is_ok()
    };
    let words: Vec<&str> = cell.split_whitespace().collect();
    words.split(|word| is_mark(word)).filter(|words| !words.is_empty()).map(|words| words.join(" ")).collect()
}

fn blocks(file: &InputFile) -> Result<Vec<Block>> {
    let mut rows = grid::sized_rows(file, Separator::Byte(b'\t'))?;
    let mut blocks = Vec::new();
    let mut block = Block::default();
    let mut row = Row::default();
    while rows.next_row(&mut row)? {
        if row.cell(0).ends_with(b"=") {
            if block.grid.rows() > 0 {
                blocks.push(std::mem::take(&mut block));
                limits::check_channels(file.name(), blocks.len() as u64)?;
            }
            block.fields.insert(row.text(0), (1..row.filled_width()).map(|position| row.text(position)).collect());
        } else if !row.is_blank() {
            block.add_row(file, &row)?;
        }
    }
    blocks.extend((block.grid.rows() > 0).then_some(block));
    if blocks.is_empty() { Err(damaged(file, "it holds no samples")) } else { Ok(blocks) }
}

/// Gives each voltage the unit that it has in the first block, since its range may change between blocks.
fn unify_units(blocks: &mut [Block]) {
    let mut units: HashMap<String, String> = HashMap::new();
    for column in blocks.iter_mut().flat_map(|block| &mut block.grid.columns) {
        let unit = units.entry(column.name()).or_insert_with(|| column.heading.unit.clone());
        if let (Some(from_mv), Some(to_mv)) = (millivolts_per(&column.heading.unit), millivolts_per(unit)) {
            column.values.iter_mut().for_each(|value| *value *= from_mv / to_mv);
            column.heading.unit.clone_from(unit);
        }
    }
}

pub fn open(file: &InputFile) -> Result<Recording> {
    let mut blocks = blocks(file)?;
    unify_units(&mut blocks);
    let count = blocks.len();
    let first_s = blocks[0].start_s();
    let (mut strips, mut annotations, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    let mut end_s = 0.0;
    let mut previous: Option<(f64, f64)> = None;
    for (block, number) in blocks.into_iter().zip(1..) {
        let dated_s = block.start_s();
        let by_date_s = dated_s.zip(previous).map(|(dated_s, (before_s, placed_s))| placed_s + dated_s - before_s);
        // Dates are rounded, so a block may seem to start just before the last one ends.
        let start_s = match by_date_s.filter(|start_s| (end_s - 0.01..end_s + DAY_S).contains(start_s)) {
            _ if number == 1 => 0.0,
            Some(start_s) => ((start_s * 1e4).round() / 1e4).max(end_s),
            None => {
                notes.push(format!(
                    "Block {number} has no start within a day of the block before, and follows it after 1 s."
                ));
                end_s + ASSUMED_PAUSE_S
            }
        };
        previous = dated_s.map(|dated_s| (dated_s, start_s));
        let rows = block.grid.rows();
        let part = meaning::read_signal(block.grid)?;
        let duration_s = part.duration().0;
        end_s = start_s + duration_s;
        if count > 1 {
            annotations.push(Annotation { time_s: start_s, duration_s: 0.0, text: format!("Block {number}") });
        }
        for (row, text) in block.comments {
            let time_s = start_s + duration_s * row as f64 / rows as f64;
            annotations.push(Annotation { time_s, duration_s: 0.0, text });
        }
        strips.extend(part.channels.into_iter().map(|channel| Strip { start_s, channel }));
        for note in part.notes {
            notes.extend((!notes.contains(&note)).then_some(note));
        }
    }
    notes
        .extend((count > 1).then(|| format!("The file holds {count} blocks; the time between them is shown as gaps.")));
    let mut recording = leads::assemble(file.name(), FORMAT, strips)?;
    recording.notes.extend(notes);
    recording.annotations = annotations;
    recording.start_clock = first_s.map(|first_s| Seconds(((first_s * 1e3).round() / 1e3).rem_euclid(DAY_S)));
    Ok(recording)
}
