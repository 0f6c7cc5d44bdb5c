//! The ECG files in an Apple Health export: `key,value` lines in the phone's language, then lead I in µV.
//!
//! The watch's classification is a diagnosis, and is left out with the name and the birth date.

use super::{grid, header, numbers, quantity, time_of_day};
use crate::formats::fields::damaged;
use crate::formats::text::grid::{Separator, parse_number};
use crate::formats::text::heading::known_unit;
use crate::{Channel, InputFile, ReadOptions, RecordFiles, Recording, Result};
use numerics::Hertz;

fn value(line: &str) -> &str {
    line.split_once([',', ';']).map_or("", |(_, value)| value.trim_matches([' ', '"', ',', ';', '\r']))
}

/// The keys are translated, so the rate is known by its value: some hundreds, and a word for hertz.
fn rate_in(line: &str) -> Option<f64> {
    let (rate, unit) = quantity(value(line))?;
    ((100.0..1100.0).contains(&rate) && unit.starts_with(char::is_alphabetic)).then_some(rate)
}

/// The number of filled lines above the samples, if they are a watch's header.
fn header_length(head: &[u8]) -> Option<usize> {
    let text = grid::opening_text(head)?;
    let lines = text.split(['\n', '\r']).map(|line| line.trim_matches([' ', '"'])).filter(|line| !line.is_empty());
    let lines: Vec<&str> = lines.take(21).collect();
    let length = lines.iter().position(|line| parse_number(line.as_bytes(), None).is_some())?;
    let above = &lines[..length];
    // The last line gives the unit, in a word that may be translated too.
    let unit = value(above.last()?);
    let is_header = known_unit(unit)
        .map_or(unit.starts_with(|letter: char| !letter.is_ascii_digit()), |unit| unit == "uV")
        && (known_unit(unit).is_some() || length >= 8)
        && above.iter().any(|line| value(line).contains("Watch"))
        && above.iter().any(|line| rate_in(line).is_some());
    is_header.then_some(length)
}

pub fn recognises(_: &InputFile, head: &[u8]) -> bool {
    header_length(head).is_some()
}

pub fn open(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let file = &record.main;
    let length = header_length(&file.head()?);
    let mut filled = 0;
    let (lines, rows) = header(file, |line| {
        filled += usize::from(!line.is_empty());
        Some(filled) == length
    })?;
    let rate = lines.iter().rev().find_map(|line| rate_in(line)).ok_or_else(|| damaged(file, "it states no rate"))?;
    let mut grid = numbers(file, rows, Separator::None, 1)?;
    Ok(Recording {
        format: "Apple Watch ECG".into(),
        channels: vec![Channel::from_samples("I", "uV", Hertz(rate), grid.columns.remove(0).values)],
        start_clock: lines.iter().find_map(|line| time_of_day(value(line))),
        notes: grid.notes,
        ..Default::default()
    })
}
