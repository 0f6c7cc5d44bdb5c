//! Reads a grid as a table of features.

use super::{find_column, lists_mapped_points, plural};
use crate::formats::text::grid::{Column, Grid, MAX_TABLE_ROWS};
use crate::formats::text::heading::{composed, holds_ids, lists_identities, unescaped};
use crate::{Cells, Kind, ReadOptions, Recording, Result, Table, TableColumn, limits};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Cells of text cost a string each.
const MAX_TEXT_CELLS: usize = 16_000_000;

pub fn read(grid: &Grid, options: &ReadOptions) -> Result<Recording> {
    if !grid.misfits.is_empty() {
        return Err(grid.misfit_error());
    }
    let chosen: Vec<&Column> = match options.channels.is_empty() {
        true => grid.columns.iter().collect(),
        false => options.channels.iter().map(|wanted| find_column(grid, wanted)).collect::<Result<_>>()?,
    };
    if grid.rows() > MAX_TABLE_ROWS
        || grid.rows() * chosen.iter().filter(|column| is_text(column)).count() > MAX_TEXT_CELLS
    {
        let limit = format!("{MAX_TABLE_ROWS} rows and {MAX_TEXT_CELLS} cells of text for a table");
        return Err(limits::exceeded(&grid.name, &format!("has {} rows", grid.rows()), &limit));
    }
    let mut notes = grid.notes.clone();
    let (mut table, mut names) = (Table::default(), HashSet::new());
    for column in chosen {
        let mut name = if column.heading.text.is_empty() { column.name() } else { column.heading.text.clone() };
        if is_identifier(column) {
            let coded = if holds_ids(&name) { pseudonyms(column) } else { None };
            let fate = if coded.is_some() { "replaced by codes" } else { "left out" };
            notes.push(format!("The column {name} identifies patients and was {fate}."));
            table.columns.extend(coded.map(|cells| TableColumn { name, unit: String::new(), cells }));
            continue;
        }
        while !names.insert(name.clone()) {
            name = format!("{name} ({})", column.number);
        }
        let cells = if is_text(column) {
            let texts = spellings(column);
            notes.extend(spelling_note(&name, &texts));
            Cells::Texts(texts)
        } else if let Some((row, _)) = column.stray_words().next() {
            let (cells, line) = (plural(column.words, "cell"), grid.line_of(row));
            notes.push(format!("{name} has {cells} of text among its numbers, first on line {line}; kept as typed."));
            let texts: BTreeMap<_, _> = column.stray_words().map(|(row, text)| (row, tidied(text))).collect();
            Cells::Mixed(column.values.clone(), texts)
        } else {
            Cells::Numbers(column.values.clone())
        };
        table.columns.push(TableColumn { name, unit: column.heading.unit.clone(), cells });
    }
    if lists_mapped_points(grid) {
        describe_samples(&mut table, options);
    }
    Ok(Recording { kind: Kind::Table, table: Some(table), notes, ..Default::default() })
}

/// The columns that [`read`] leaves out or replaces by codes.
pub fn identifiers(grid: &Grid) -> Table {
    let as_text = |column: &Column| TableColumn {
        name: column.heading.text.clone(),
        unit: String::new(),
        cells: Cells::Texts(spellings(column)),
    };
    Table { columns: grid.columns.iter().filter(|column| is_identifier(column)).map(as_text).collect() }
}

fn is_identifier(column: &Column) -> bool {
    lists_identities(&column.heading.text, column.texts().map(|(_, text)| text))
}

/// Gives a map's electrograms the rate and unit that the user states.
fn describe_samples(table: &mut Table, options: &ReadOptions) {
    let stem = |column: &TableColumn| column.name.split(|c: char| !c.is_alphabetic()).next().map(str::to_lowercase);
    let is_called = |column: &TableColumn, names: &[&str]| stem(column).is_some_and(|own| names.contains(&&*own));
    if let Some(rate) = options.rate {
        let cells = Cells::Numbers(vec![rate.0; table.rows()]);
        table.columns.retain(|column| !is_called(column, &["rate", "fs"]));
        table.columns.push(TableColumn { name: "rate_hz".into(), unit: "Hz".into(), cells });
    }
    if let Some(unit) = &options.unit {
        let samples = table.columns.iter_mut().filter(|column| is_called(column, &["egm", "sample", "s"]));
        samples.for_each(|column| column.unit.clone_from(unit));
    }
}

/// Codes in place of hospital numbers, if some repeat: which rows belong together must not be lost with them.
fn pseudonyms(column: &Column) -> Option<Cells> {
    let (texts, mut codes) = (spellings(column), HashMap::new());
    let code = |text: &String| {
        let next = codes.len() + 1;
        if text.is_empty() { String::new() } else { format!("person {}", codes.entry(text.clone()).or_insert(next)) }
    };
    let coded: Vec<String> = texts.iter().map(code).collect();
    (codes.len() < texts.iter().filter(|text| !text.is_empty()).count()).then_some(Cells::Texts(coded))
}

fn spellings(column: &Column) -> Vec<String> {
    let spelt = |value: &f64| if value.is_nan() { String::new() } else { value.to_string() };
    let mut texts: Vec<String> = column.values.iter().map(spelt).collect();
    column.texts().for_each(|(row, text)| texts[row] = tidied(text));
    texts
}

fn tidied(text: &str) -> String {
    composed(unescaped(text)).replace('\u{a0}', " ")
}

/// Warns of "Control" beside "control", which would make two groups of one.
fn spelling_note(name: &str, texts: &[String]) -> Option<String> {
    let mut spellings = HashMap::new();
    texts.iter().filter(|text| text.chars().nth(1).is_some()).find_map(|text| {
        let first = *spellings.entry(text.trim_end_matches('.').to_lowercase()).or_insert(text);
        (first != text).then(|| format!("{name} has both \"{first}\" and \"{text}\", which count as different values."))
    })
}

/// A few words among numbers are slips; more make the column one of codes.
fn is_text(column: &Column) -> bool {
    column.keeps_spelling || column.first_stamp().is_some() || 4 * column.words > column.finite
}
