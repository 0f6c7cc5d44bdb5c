//! Splits text into rows of cells.
//!
//! The `csv` crate is not used because it cannot split at runs of blanks, hides empty lines, and lets one stray quote
//! (which is also a WFDB label) swallow the rest of a file.

use super::decode::{Blocks, to_text};
use super::{Column, plain};
use crate::{Error, InputFile, Result};
use std::ops::Range;

const MAX_LINE_BYTES: usize = 16 << 20;
/// A quote that does not close within this distance is an ordinary character.
const MAX_QUOTED_BYTES: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// Each line is one cell.
    None,
}

impl Separator {
    /// Stands for a worksheet, whose cells come already apart.
    pub const CELLS: Self = Self::Byte(0);
}

/// The trimmed cells of one row, in a buffer that is used again for the next.
#[derive(Clone, Default)]
pub struct Row {
    bytes: Vec<u8>,
    cells: Vec<Range<usize>>,
    /// From 1.
    pub line: usize,
}

impl Row {
    pub fn start(&mut self, line: usize) {
        self.bytes.clear();
        self.cells.clear();
        self.line = line;
    }

    pub fn push(&mut self, cell: &[u8]) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(trim(cell));
        self.cells.push(start..self.bytes.len());
    }

    pub fn shorten(&mut self, index: usize, length: usize) {
        self.cells[index].end = self.cells[index].start + length;
    }

    /// Keeps only the last `length` bytes of a cell.
    pub fn keep_end(&mut self, index: usize, length: usize) {
        self.cells[index].start = self.cells[index].end - length;
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The width without empty cells at the end.
    pub fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn is_blank(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn size(&self) -> usize {
        self.bytes.len() + self.cells.len()
    }

    /// Empty past the end of the row.
    pub fn cell(&self, index: usize) -> &[u8] {
        self.cells.get(index).map_or(&[], |cell| &self.bytes[cell.clone()])
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.iter().map(|cell| &self.bytes[cell.clone()])
    }

    pub fn text(&self, index: usize) -> String {
        to_text(self.cell(index))
    }

    pub fn texts(&self) -> Vec<String> {
        self.cells().map(to_text).collect()
    }
}

fn trim(mut cell: &[u8]) -> &[u8] {
    loop {
        cell = match cell {
            [..=b' ', rest @ ..] | [rest @ .., ..=b' '] => rest,
            [0xc2, 0xa0, rest @ ..] | [rest @ .., 0xc2, 0xa0] | [0xef, 0xbb, 0xbf, rest @ ..] => rest,
            _ => return cell,
        }
    }
}

/// Where rows come from: text or a worksheet.
pub trait RowSource {
    /// Fills `row`, or returns false at the end.
    fn next_row(&mut self, row: &mut Row) -> Result<bool>;

    /// If the next row is a plain number for each column, takes it into `values` and returns its line.
    fn next_plain_row(&mut self, _columns: &[Column], _values: &mut [f64]) -> Option<usize> {
        None
    }
}

pub struct TextRows {
    name: String,
    blocks: Blocks,
    text: Vec<u8>,
    position: usize,
    ended: bool,
    line: usize,
    pub separator: Separator,
}

impl TextRows {
    pub fn new(file: &InputFile, separator: Separator) -> Result<Self> {
        let blocks = Blocks::new(file)?;
        Ok(Self { name: file.name().into(), blocks, text: Vec::new(), position: 0, ended: false, line: 0, separator })
    }

    /// The text that lies ahead, as far as it is loaded.
    pub fn ahead(&mut self) -> Result<&[u8]> {
        self.load_line()?;
        Ok(&self.text[self.position..])
    }

    /// Loads a line and enough after it to close a quote. Returns the line's length.
    fn load_line(&mut self) -> Result<usize> {
        loop {
            let rest = &self.text[self.position..];
            let length = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
            if length > MAX_LINE_BYTES {
                let (name, line, limit) = (&self.name, self.line + 1, MAX_LINE_BYTES >> 20);
                return Err(Error::Unreadable(format!(
                    "Line {line} of {name} is longer than the limit of {limit} MB; save one sample on each line."
                )));
            }
            if self.ended || length + MAX_QUOTED_BYTES < rest.len() {
                return Ok(length);
            }
            self.text.drain(..self.position);
            self.position = 0;
            self.ended = !self.blocks.append_to(&mut self.text)?;
        }
    }

    fn pass(&mut self, length: usize) {
        let line_end = match self.text[self.position + length..] {
            [] => 0,
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        self.position += length + line_end;
        self.line += 1;
    }
}

impl RowSource for TextRows {
    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        let length = self.load_line()?;
        let rest = &self.text[self.position..];
        if rest.is_empty() {
            return Ok(false);
        }
        row.start(self.line + 1);
        let used = split(rest, length, self.separator, row);
        self.line += rest[length..used].iter().filter(|&&byte| byte == b'\n').count();
        self.pass(used);
        Ok(true)
    }

    fn next_plain_row(&mut self, columns: &[Column], values: &mut [f64]) -> Option<usize> {
        self.pass(plain::read_line(&self.text[self.position..], self.separator, columns, values)?);
        Some(self.line)
    }
}

/// Splits the row at the start of `text`, whose first line has `length` bytes. Returns the row's length, which is
/// greater if a quoted cell holds a line break.
pub fn split(text: &[u8], length: usize, separator: Separator, row: &mut Row) -> usize {
    let line = &text[..length];
    match separator {
        _ if memchr::memchr(b'"', line).is_some() => return split_quoted(text, separator, row),
        Separator::Byte(mark) => line.split(|&byte| byte == mark).for_each(|cell| row.push(cell)),
        Separator::Blanks => {
            line.split(|&byte| byte <= b' ').filter(|cell| !cell.is_empty()).for_each(|cell| row.push(cell));
        }
        Separator::None => row.push(line),
    }
    length
}

fn split_quoted(text: &[u8], separator: Separator, row: &mut Row) -> usize {
    let ends_line = |at: usize| matches!(text.get(at), None | Some(b'\n' | b'\r'));
    let ends_cell = |at: usize| {
        ends_line(at)
            || match separator {
                Separator::Byte(mark) => text[at] == mark,
                Separator::Blanks => text[at] <= b' ',
                Separator::None => false,
            }
    };
    let is_padding =
        |at: usize| !ends_line(at) && (text[at] == b' ' || separator == Separator::Blanks && text[at] < b' ');
    let (mut at, mut content) = (0, Vec::new());
    // After one quote that never closes, the others on its line are not searched for either.
    let mut quotes_close = true;
    loop {
        while is_padding(at) {
            at += 1;
        }
        if separator == Separator::Blanks && ends_line(at) {
            return at;
        }
        let mut end = None;
        if quotes_close && text.get(at) == Some(&b'"') {
            let closed = unquote(&text[at + 1..], &mut content).map(|length| at + 1 + length);
            let broken = content.contains(&b'\n') || content.contains(&b'\r');
            let is_label = broken && (ends_cell(at + 1) || separator == Separator::Blanks);
            end = closed.and_then(|from| (from..).find(|&after| ends_cell(after) || text[after] != b' '));
            end = end.filter(|&after| ends_cell(after) && !is_label);
            quotes_close = end.is_some();
        }
        at = match end {
            Some(end) => {
                // A lone "" is how a missing value is written in a file of one column.
                row.push(if content.is_empty() && at == 0 && ends_line(end) { b"NaN" } else { &content });
                end
            }
            None => {
                let end = (at..text.len()).find(|&after| ends_cell(after)).unwrap_or(text.len());
                row.push(&text[at..end]);
                end
            }
        };
        if ends_line(at) {
            return at;
        }
        at += 1;
    }
}

/// Copies text up to its closing quote, and returns the length including that quote.
fn unquote(text: &[u8], content: &mut Vec<u8>) -> Option<usize> {
    let text = &text[..text.len().min(MAX_QUOTED_BYTES)];
    content.clear();
    let mut at = 0;
    loop {
        let quote = at + memchr::memchr(b'"', &text[at..])?;
        content.extend_from_slice(&text[at..quote]);
        if text.get(quote + 1) != Some(&b'"') {
            return Some(quote + 1);
        }
        content.push(b'"');
        at = quote + 2;
    }
}
