//! Delimited text, in two layers: [`grid`] turns bytes into columns, and [`meaning`] turns columns into a recording.

pub mod devices;
pub mod grid;
pub mod heading;
pub mod meaning;
mod preview;
pub mod workbook;

pub use preview::Preview;

use super::{RecordFiles, overrides};
use crate::export::ARTEFACT_COLUMN;
use crate::marks::ARTEFACT;
use crate::{Annotation, Beats, InputFile, Kind, ReadOptions, Recording, Result};
use devices::{carto, labchart};
use grid::{Grid, Head};

pub const EXTENSIONS: &[&str] = &["csv", "tsv", "txt", "tab", "asc", "rr", "rri", "ibi", "nn"];

/// Whether a file starts as rows of numbers.
pub fn recognises(_: &InputFile, start: &[u8]) -> bool {
    let Some(text) = grid::opening_text(start).filter(|text| !text.trim_start().starts_with(['<', '{'])) else {
        return false;
    };
    let head = Head::of_text(&InputFile::new("", text.into_bytes()));
    head.is_ok_and(|head| head.is_mostly_values())
}

pub fn open(record: &RecordFiles, options: &ReadOptions) -> Result<Recording> {
    if let Some(mut recording) = open_laboratory_export(&record.main, options)? {
        recording.name = record.main.name().into();
        overrides::apply(&mut recording, options)?;
        return Ok(recording);
    }
    let mut grid = Grid::from_text(&record.main)?;
    let artefacts = take_artefacts(&mut grid);
    let mut recording = meaning::read(grid, options)?;
    recording.annotations.extend(artefacts);
    Ok(Recording { format: "Delimited text".into(), ..recording })
}

/// Exports of signals that can still be read as plain rows, by asking for beats or a table.
fn open_laboratory_export(file: &InputFile, options: &ReadOptions) -> Result<Option<Recording>> {
    let head = file.head()?;
    match options.kind {
        Some(Kind::Rr | Kind::Table) => Ok(None),
        _ if labchart::recognises(&head) => labchart::open(file).map(Some),
        _ if carto::recognises(&head) => carto::open(file).map(Some),
        _ => Ok(None),
    }
}

pub fn preview(file: &InputFile) -> Option<Preview> {
    Preview::of(&Head::of_text(file).ok()?)
}

/// Reads a list of the beats of `signal`.
pub fn beats_in(mut grid: Grid, signal: &Recording) -> Result<Beats> {
    take_artefacts(&mut grid);
    meaning::read_beats(grid, signal)
}

/// Removes the column of artefact marks from a list of beats that Heartbench exported.
fn take_artefacts(grid: &mut Grid) -> Vec<Annotation> {
    let headings = grid.columns.iter().map(|column| column.heading.text.as_str());
    let is_listed = headings.eq(["time_s", "rr_ms", "label", ARTEFACT_COLUMN]);
    let Some(column) = grid.columns.pop_if(|_| is_listed) else { return Vec::new() };
    column.finite_values().map(|time_s| Annotation { time_s, duration_s: 0.0, text: ARTEFACT.into() }).collect()
}
