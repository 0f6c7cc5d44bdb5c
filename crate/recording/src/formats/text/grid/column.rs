//! One column of a grid: a number per row, and the text of only those cells that are no number.

use super::decode::to_text;
use super::number::{is_missing, parse_number};
use super::stamp::{Clock, Stamp};
use crate::formats::text::heading::{Heading, Role};

/// Time stamps are kept as text too, but only as far as a table can reach.
pub const MAX_TABLE_ROWS: usize = 1 << 20;

#[derive(Clone, Default)]
pub struct Column {
    pub heading: Heading,
    /// Its place in the file, from 1.
    pub number: usize,
    /// NaN where a cell is empty or text. Time stamps are seconds.
    pub values: Vec<f64>,
    /// Set for codes such as 007, whose spelling matters.
    pub keeps_spelling: bool,
    /// Set where it holds +, beside which - is a result and not a missing one.
    pub has_signs: bool,
    pub thousands: Option<u8>,
    /// Whether some text was not UTF-8.
    pub legacy_text: bool,
    /// The number of finite values.
    pub finite: usize,
    /// The number of cells that are neither a value nor missing.
    pub words: usize,
    clock: Clock,
    text: String,
    /// For each cell kept as text, its row and where it ends in `text`.
    text_ends: Vec<(u32, u32)>,
}

impl Column {
    pub fn new(heading: Heading, number: usize) -> Self {
        Self { heading, number, ..Self::default() }
    }

    /// Adds a cell, and says whether it was a value.
    #[inline]
    pub fn push(&mut self, cell: &[u8]) -> bool {
        let value = match parse_number(cell, self.thousands) {
            Some(number) if !self.keeps_spelling => number,
            number => self.keep_text(cell, number),
        };
        self.values.push(value);
        self.finite += usize::from(!value.is_nan());
        !value.is_nan()
    }

    #[inline]
    pub fn push_number(&mut self, number: f64) {
        self.values.push(number);
        self.finite += 1;
    }

    fn keep_text(&mut self, cell: &[u8], number: Option<f64>) -> f64 {
        if is_missing(cell) && !(self.has_signs && cell == b"-") {
            return f64::NAN;
        }
        let value = number.or_else(|| Stamp::parse(cell).map(|stamp| self.clock.seconds(stamp)));
        self.words += usize::from(value.is_none());
        if value.is_none() || self.values.len() < MAX_TABLE_ROWS {
            match std::str::from_utf8(cell) {
                Ok(text) => self.text.push_str(text),
                Err(_) => {
                    self.text.push_str(&to_text(cell));
                    self.legacy_text = true;
                }
            }
            self.text_ends.push((self.values.len() as u32, self.text.len() as u32));
        }
        value.unwrap_or(f64::NAN)
    }

    pub fn truncate(&mut self, rows: usize) {
        while let Some(&(row, _)) = self.text_ends.last().filter(|(row, _)| *row as usize >= rows) {
            self.words -= usize::from(self.values[row as usize].is_nan());
            self.text_ends.pop();
        }
        self.finite -= self.values.iter().skip(rows).filter(|value| !value.is_nan()).count();
        self.values.truncate(rows);
    }

    /// A column of only these rows, which must be in order.
    pub fn of_rows(&self, rows: &[usize]) -> Self {
        let mut kept = Self::new(self.heading.clone(), self.number);
        kept.keeps_spelling = self.keeps_spelling;
        kept.clock = self.clock.clone();
        kept.values = rows.iter().map(|&row| self.values[row]).collect();
        kept.finite = kept.finite_values().count();
        for (row, text) in self.texts() {
            if let Ok(position) = rows.binary_search(&row) {
                kept.text.push_str(text);
                kept.text_ends.push((position as u32, kept.text.len() as u32));
            }
        }
        kept.words = kept.stray_words().count();
        kept
    }

    /// The rows and contents of the cells that were kept as text.
    pub fn texts(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text_ends.iter().scan(0, |start, &(row, end)| {
            Some((row as usize, &self.text[std::mem::replace(start, end as usize)..end as usize]))
        })
    }

    /// The rows and contents of the cells that are neither a value nor missing.
    pub fn stray_words(&self) -> impl Iterator<Item = (usize, &str)> {
        self.texts().filter(|(row, _)| self.values[*row].is_nan())
    }

    pub fn finite_values(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().copied().filter(|value| !value.is_nan())
    }

    pub fn is_numeric(&self) -> bool {
        self.finite > self.words
    }

    pub fn is_constant(&self) -> bool {
        let first_word = self.stray_words().next().map(|(_, word)| word);
        let first_value = self.finite_values().next();
        self.finite_values().all(|value| Some(value) == first_value)
            && self.stray_words().all(|(_, word)| Some(word) == first_word)
    }

    /// The first cell, if the column holds time stamps.
    pub fn first_stamp(&self) -> Option<Stamp> {
        let stamped = self.texts().take(100).filter(|(_, text)| text.contains(':')).count();
        self.clock.first.filter(|_| self.is_numeric() && 2 * stamped > self.finite.min(100))
    }

    pub fn role(&self) -> Role {
        self.heading.role
    }

    /// What the user calls it: its name, or else its place.
    pub fn name(&self) -> String {
        if self.heading.name.is_empty() { format!("Column {}", self.number) } else { self.heading.name.clone() }
    }

    /// Whether `wanted` is its name, with or without the unit.
    pub fn is_called(&self, wanted: &str) -> bool {
        [&self.name(), &self.heading.text].iter().any(|name| name.to_lowercase() == wanted.trim().to_lowercase())
    }
}
