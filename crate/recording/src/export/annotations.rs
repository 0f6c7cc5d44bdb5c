//! Beats and events as a WFDB annotation file, after annot(5) of the WFDB Applications Guide.

use super::wfdb::{record_line, record_name};
use super::window::finest_rate;
use super::{Export, Sink, ascii};
use crate::formats::wfdb::annotations::{AUX, SKIP, SUB, code_of};
use crate::marks::ARTEFACT;
use crate::{Annotation, BeatLabel, Beats, Result};

/// For beats that came without a signal or a rate.
const DEFAULT_RATE_HZ: f64 = 1000.0;
/// For beats that lie between samples. Rounding them to samples would change every measure of variability.
const FINE_RATE_HZ: f64 = 1e6;
const MAX_INTERVAL: u64 = 1023;
const MAX_AUX_BYTES: usize = 255;
/// A change of signal quality with every bit of its subtype set starts an unreadable stretch.
const UNREADABLE: u8 = u8::MAX;

#[derive(Default)]
struct Entry {
    tick: u64,
    symbol: u8,
    subtype: u8,
    aux: String,
}

impl Entry {
    fn note(text: String) -> Self {
        Self { symbol: b'"', aux: text, ..Self::default() }
    }

    fn of_beat(tick: u64, label: BeatLabel) -> Self {
        let symbol = if label == BeatLabel::Paced { b'/' } else { label.letter().as_bytes()[0] };
        Self { tick, symbol, ..Self::default() }
    }

    fn of_event(tick: u64, event: &Annotation) -> Self {
        // Readers take a note that starts with ## for a definition.
        let text = ascii(event.text.trim_start_matches(['#', ' ']));
        match text.as_str() {
            ARTEFACT => Self { tick, symbol: b'|', ..Self::default() },
            rhythm if rhythm.starts_with('(') => Self { tick, symbol: b'+', ..Self::note(text) },
            _ => Self { tick, ..Self::note(text) },
        }
    }

    fn push_to(&self, bytes: &mut Vec<u8>, previous_tick: u64) {
        let mut interval = self.tick - previous_tick;
        while interval > MAX_INTERVAL {
            let skipped = interval.min(i32::MAX as u64);
            push_word(bytes, SKIP, 0);
            bytes.extend([(skipped >> 16) as u16, skipped as u16].into_iter().flat_map(u16::to_le_bytes));
            interval -= skipped;
        }
        push_word(bytes, code_of(self.symbol), interval as u16);
        if self.subtype != 0 {
            push_word(bytes, SUB, self.subtype.into());
        }
        let aux = &self.aux.as_bytes()[..self.aux.len().min(MAX_AUX_BYTES)];
        if !aux.is_empty() {
            push_word(bytes, AUX, aux.len() as u16);
            bytes.extend(aux);
            bytes.extend((aux.len() % 2 == 1).then_some(0));
        }
    }
}

fn push_word(bytes: &mut Vec<u8>, code: u16, value: u16) {
    bytes.extend((code << 10 | value).to_le_bytes());
}

fn sampling_rate_hz(export: &Export) -> f64 {
    finest_rate(export.recording).map_or(DEFAULT_RATE_HZ, |rate| rate.0)
}

/// The sampling rate if every beat lies on a sample, and otherwise a finer one.
fn time_resolution_hz(export: &Export, beats: &Beats) -> f64 {
    let rate_hz = sampling_rate_hz(export);
    let is_on_sample = |&time_s: &f64| (time_s - (time_s * rate_hz).round() / rate_hz).abs() < 0.5 / FINE_RATE_HZ;
    if beats.times_s.iter().all(is_on_sample) { rate_hz } else { FINE_RATE_HZ }
}

/// `beats` are in times of the export. `annotator` is the file's extension.
pub fn write(export: &Export, beats: &Beats, annotator: &str, sink: Sink) -> Result<()> {
    let resolution_hz = time_resolution_hz(export, beats);
    let tick = |time_s: f64| (time_s * resolution_hz).round() as u64;

    let mut entries =
        vec![Entry::note(format!("## time resolution: {resolution_hz}")), Entry::note(export.summary().to_note())];
    entries
        .extend(beats.times_s.iter().zip(&beats.labels).map(|(&time_s, &label)| Entry::of_beat(tick(time_s), label)));
    entries.extend(export.events().0.iter().map(|event| Entry::of_event(tick(event.time_s), event)));
    for hole in &beats.holes {
        // A hole is rounded inwards, so that it reaches no further interval.
        let start = (hole.start.0 * resolution_hz - 1e-3).ceil() as u64;
        let end = ((hole.end.0 * resolution_hz + 1e-3) as u64).max(start);
        entries.push(Entry { tick: start, symbol: b'~', subtype: UNREADABLE, ..Entry::default() });
        entries.push(Entry { tick: end, symbol: b'~', ..Entry::default() });
    }
    entries.sort_by_key(|entry| entry.tick);

    let mut bytes = Vec::new();
    let mut previous_tick = 0;
    for entry in entries {
        entry.push_to(&mut bytes, previous_tick);
        previous_tick = entry.tick;
    }
    push_word(&mut bytes, 0, 0);
    sink(&format!("{}.{annotator}", record_name(export.stem)), &bytes)
}

/// The header of a record that has annotations and no signal.
pub fn write_header(export: &Export, sink: Sink) -> Result<()> {
    let rate_hz = sampling_rate_hz(export);
    let frames = (export.window().duration_s * rate_hz).round() as u64 + 1;
    sink(&format!("{}.hea", record_name(export.stem)), record_line(export, 0, rate_hz, frames).as_bytes())
}
