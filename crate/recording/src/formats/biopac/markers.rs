//! The event markers.

use super::header::{Fields, revision};
use crate::{Annotation, Result, limits};
use numerics::Hertz;

/// The type of the marker that starts each appended segment.
const APPEND: &str = "apnd";

pub struct Markers {
    /// In time order.
    pub annotations: Vec<Annotation>,
    /// The places at which a segment was appended to another.
    pub joins: usize,
    pub end: u64,
}

struct Marker {
    tick: u64,
    /// A code of up to four letters. Version 3 has none.
    kind: String,
    text: String,
    end: u64,
}

impl Markers {
    pub fn read(fields: &Fields, start: u64, base_rate: Hertz) -> Result<Self> {
        let is_v4 = fields.revision >= revision::V4_0;
        // From version 4 on, the stated count is one too many.
        let count = fields.long(start + 4)?.saturating_sub(is_v4.into());
        limits::check_marks(fields.name(), count as usize)?;
        let header_bytes = if is_v4 { 25 + later_fields(fields) } else { 8 };

        let mut markers = Self { annotations: Vec::new(), joins: 0, end: start + header_bytes };
        for _ in 0..count {
            let marker = if is_v4 { marker_of_v4(fields, markers.end)? } else { marker_of_v3(fields, markers.end)? };
            if marker.end - start > limits::MAX_LOADED_BYTES {
                let limit = limits::size_in_words(limits::MAX_LOADED_BYTES);
                return Err(limits::exceeded(fields.name(), "holds too much text in its markers", &limit));
            }
            markers.end = marker.end;
            markers.joins += usize::from(marker.kind == APPEND && marker.tick > 0);
            let text = if marker.text.is_empty() { untitled(&marker.kind) } else { marker.text };
            markers.annotations.push(Annotation { time_s: marker.tick as f64 / base_rate.0, duration_s: 0.0, text });
        }
        markers.annotations.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        Ok(markers)
    }
}

fn untitled(kind: &str) -> String {
    if ["", "defl"].contains(&kind) { "Marker".into() } else { format!("Marker ({kind})") }
}

/// The bytes that later versions added, both to the list's header and to each marker.
fn later_fields(fields: &Fields) -> u64 {
    fields.since(revision::LATE_V4_2, 8) + fields.since(revision::V4_4, 8)
}

fn marker_of_v3(fields: &Fields, start: u64) -> Result<Marker> {
    let text_start = start + 10 + fields.since(revision::V3_5, 2);
    let uncounted_terminator = fields.since(revision::V3_5, 1);
    let length = fields.short(text_start - 2)? + uncounted_terminator;
    let text = fields.text(text_start, length as usize)?;
    Ok(Marker { tick: fields.long(start)?, kind: String::new(), text, end: text_start + length })
}

fn marker_of_v4(fields: &Fields, start: u64) -> Result<Marker> {
    let text_start = start + 16 + later_fields(fields);
    let length = fields.short(text_start - 2)?;
    let text = fields.text(text_start, length as usize)?;
    Ok(Marker { tick: fields.long(start)?, kind: fields.text(start + 10, 4)?, text, end: text_start + length })
}
