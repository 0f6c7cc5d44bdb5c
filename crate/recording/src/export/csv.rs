//! Comma-separated text in UTF-8, with a decimal point.

use super::{ARTEFACT_COLUMN, BLOCK_SAMPLES, Export, Sink};
use crate::marks::ARTEFACT;
use crate::{Beats, Cells, Channel, Result, Table};
use numerics::SampleIndex;
use std::io::Write;

const FLUSH_BYTES: usize = 1 << 20;
/// Times are written to the nanosecond, and samples that close together share a row.
const TIME_DECIMALS: u32 = 9;

/// Text as one CSV cell. An apostrophe keeps a spreadsheet from running it as a formula.
pub fn csv_cell(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let guard = if is_formula { "'" } else { "" };
    if is_formula || text.contains([',', ';', '"', '\t', '\r', '\n']) || text.trim() != text {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}

struct Lines<'a> {
    name: String,
    text: Vec<u8>,
    sink: Sink<'a>,
}

impl<'a> Lines<'a> {
    fn new(export: &Export, header: impl Iterator<Item = String>, sink: Sink<'a>) -> Self {
        let header = header.map(|name| csv_cell(&name)).collect::<Vec<_>>().join(",") + "\n";
        Self { name: format!("{}.csv", export.stem), text: header.into_bytes(), sink }
    }

    fn text(&mut self, cell: &str) {
        self.text.extend_from_slice(csv_cell(cell).as_bytes());
        self.text.push(b',');
    }

    /// Rounds to `decimals`, or keeps every digit. NaN leaves the cell empty.
    fn number(&mut self, value: f64, decimals: Option<u32>) {
        match decimals.map(|decimals| (decimals, (value * 10u64.pow(decimals) as f64).round())) {
            Some((decimals, scaled)) if scaled.abs() < 1e18 => push_decimal(&mut self.text, scaled as i64, decimals),
            _ if value.is_finite() => _ = write!(self.text, "{value}"),
            _ => {}
        }
        self.text.push(b',');
    }

    fn end_row(&mut self) -> Result<()> {
        self.text.pop();
        self.text.push(b'\n');
        if self.text.len() >= FLUSH_BYTES { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        (self.sink)(&self.name, &self.text)?;
        self.text.clear();
        Ok(())
    }
}

/// Writes `scaled` / 10^`decimals` without trailing zeros, several times faster than formatting a float.
fn push_decimal(text: &mut Vec<u8>, scaled: i64, mut decimals: u32) {
    let mut rest = scaled.unsigned_abs();
    while decimals > 0 && rest.is_multiple_of(10) {
        (rest, decimals) = (rest / 10, decimals - 1);
    }
    text.extend((scaled < 0).then_some(b'-'));
    let (start, mut digits) = (text.len(), 0);
    while rest > 0 || digits <= decimals {
        text.extend((digits == decimals && digits > 0).then_some(b'.'));
        text.push(b'0' + (rest % 10) as u8);
        (rest, digits) = (rest / 10, digits + 1);
    }
    text[start..].reverse();
}

/// One channel's samples in turn.
struct Cursor<'a> {
    channel: &'a Channel,
    next: u64,
    end: u64,
    /// Of the next sample; infinite after the last.
    time_s: f64,
    decimals: Option<u32>,
    block: Vec<f64>,
    used: usize,
}

impl<'a> Cursor<'a> {
    fn new(channel: &'a Channel, export: &Export) -> Self {
        let (SampleIndex(next), count) = channel.locate(export.span);
        // Six digits beyond the quantisation step hide the noise of calibration and nothing else.
        let decimals = channel.resolution.map(|step| (6.0 - step.abs().log10().floor()).max(0.0) as u32);
        let decimals = decimals.filter(|&decimals| decimals <= 18);
        let mut cursor = Self { channel, next, end: next + count, time_s: 0.0, decimals, block: Vec::new(), used: 0 };
        cursor.set_time();
        cursor
    }

    fn set_time(&mut self) {
        self.time_s = if self.next < self.end { self.next as f64 / self.channel.rate.0 } else { f64::INFINITY };
    }

    fn take(&mut self, block_length: usize) -> Result<f64> {
        if self.used == self.block.len() {
            self.channel.read_into(SampleIndex(self.next), block_length, &mut self.block)?;
            self.used = 0;
        }
        (self.next, self.used) = (self.next + 1, self.used + 1);
        self.set_time();
        Ok(self.block[self.used - 1])
    }
}

/// A row for each time at which any channel has a sample, so that nothing is resampled.
pub fn write_signal(export: &Export, sink: Sink) -> Result<()> {
    let channels = &export.recording.channels;
    let heading = |channel: &Channel| match channel.unit.as_str() {
        "" => channel.name.clone(),
        unit => format!("{} [{unit}]", channel.name),
    };
    let mut lines = Lines::new(export, std::iter::once("time_s".into()).chain(channels.iter().map(heading)), sink);
    let mut cursors: Vec<_> = channels.iter().map(|channel| Cursor::new(channel, export)).collect();
    let block_length = (BLOCK_SAMPLES / channels.len()).max(1);
    let window = export.window();
    for row in 0u64.. {
        let time_s = cursors.iter().map(|cursor| cursor.time_s).fold(f64::INFINITY, f64::min);
        if time_s.is_infinite() {
            break;
        }
        lines.number(window.time(time_s), Some(TIME_DECIMALS));
        for cursor in &mut cursors {
            let value = if cursor.time_s <= time_s + 1e-9 { cursor.take(block_length)? } else { f64::NAN };
            lines.number(value, cursor.decimals);
        }
        lines.end_row()?;
        if row.is_multiple_of(block_length as u64) {
            (export.progress)((time_s - export.span.start.0) / export.span.duration().0);
        }
    }
    lines.flush()
}

/// A row for each beat, with the interval that it ends. That is empty after a hole.
///
/// An artefact mark tells a gap from a pause, so a recording with such marks gets a column for them.
pub fn write_beats(export: &Export, beats: &Beats, sink: Sink) -> Result<()> {
    let artefacts = export.events().0.into_iter().filter(|event| event.text == ARTEFACT);
    let artefacts_s: Vec<f64> = artefacts.map(|event| event.time_s).collect();
    let has_artefacts = !artefacts_s.is_empty();
    let header = ["time_s", "rr_ms", "label"].into_iter().chain(has_artefacts.then_some(ARTEFACT_COLUMN));
    let mut lines = Lines::new(export, header.map(String::from), sink);
    let mut previous_s = f64::NAN;
    for (&time_s, label) in beats.times_s.iter().zip(&beats.labels) {
        let next_hole = beats.holes.get(beats.holes.partition_point(|hole| hole.end.0 <= previous_s));
        let is_whole = next_hole.is_none_or(|hole| hole.start.0 >= time_s);
        lines.number(time_s, Some(TIME_DECIMALS));
        lines.number(if is_whole { 1e3 * (time_s - previous_s) } else { f64::NAN }, Some(TIME_DECIMALS - 3));
        lines.text(label.letter());
        if has_artefacts {
            let next_s = artefacts_s.get(artefacts_s.partition_point(|&mark_s| mark_s <= previous_s));
            lines.number(next_s.copied().filter(|&mark_s| mark_s <= time_s).unwrap_or(f64::NAN), Some(TIME_DECIMALS));
        }
        lines.end_row()?;
        previous_s = time_s;
    }
    lines.flush()
}

/// A row for each activation, channel after channel.
pub fn write_activations(export: &Export, sink: Sink) -> Result<()> {
    let window = export.window();
    let mut lines = Lines::new(export, ["channel", "time_s"].into_iter().map(String::from), sink);
    for (channel, times_s) in &export.work.activations {
        for &time_s in times_s {
            lines.text(channel);
            lines.number(window.time(time_s), Some(TIME_DECIMALS));
            lines.end_row()?;
        }
    }
    lines.flush()
}

pub fn write_table(export: &Export, table: &Table, sink: Sink) -> Result<()> {
    let mut lines = Lines::new(export, table.columns.iter().map(|column| column.name.clone()), sink);
    for row in 0..table.rows() {
        for column in &table.columns {
            match &column.cells {
                Cells::Mixed(_, texts) if let Some(text) = texts.get(&row) => lines.text(text),
                Cells::Numbers(numbers) | Cells::Mixed(numbers, _) => lines.number(numbers[row], None),
                Cells::Texts(texts) => lines.text(&texts[row]),
            }
        }
        lines.end_row()?;
    }
    lines.flush()
}
