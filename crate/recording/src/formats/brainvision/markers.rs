//! The marker file.

use super::sections::{Sections, fields};
use crate::formats::fields::{damaged, finite_number, time_of_day};
use crate::formats::segments::note_on_joins;
use crate::{Annotation, InputFile, Recording, Result, limits};
use numerics::{Hertz, Seconds};

const MAX_BYTES: u64 = 64 << 20;
const NEW_SEGMENT: &str = "New Segment";

/// Gives `recording` its annotations and its starting time.
pub fn add_to(recording: &mut Recording, file: &InputFile, rate: Hertz) -> Result<()> {
    if !super::is_marker_file(file, &file.head()?) {
        return Err(damaged(file, "it does not begin as a BrainVision marker file"));
    }
    let sections = Sections::read(file, MAX_BYTES)?;
    limits::check_marks(file.name(), sections.entries("Marker Infos").count())?;
    let mut joins = 0;
    for (_, value) in sections.entries("Marker Infos") {
        let [kind, description, position, size, _channel, date] = fields(&with_commas_escaped(value));
        let position: u64 = position.parse().map_err(|_| damaged(file, "a marker has no position"))?;
        // Positions count from 1.
        let sample = position.saturating_sub(1);
        if kind == NEW_SEGMENT && sample == 0 {
            recording.start_clock = clock_of(&date);
            continue;
        }
        joins += usize::from(kind == NEW_SEGMENT);
        // An instant has the size of one sample.
        let samples = size.parse::<u64>().ok().filter(|&samples| samples > 1).unwrap_or(0);
        let parts: Vec<_> = [kind, description].into_iter().filter(|part| !part.is_empty()).collect();
        recording.annotations.push(Annotation {
            time_s: sample as f64 / rate.0,
            duration_s: samples as f64 / rate.0,
            text: if parts.is_empty() { "Marker".into() } else { parts.join("/") },
        });
    }
    recording.annotations.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    recording.notes.extend(note_on_joins(joins));
    Ok(())
}

/// pybv writes the commas of a description as they are, which shows as more fields than a marker without a date has.
fn with_commas_escaped(value: &str) -> String {
    const DATE_DIGITS: usize = 20;
    let parts: Vec<&str> = value.split(',').collect();
    match parts[..] {
        [kind, ref description @ .., position, size, channel]
            if kind != NEW_SEGMENT && description.len() > 1 && (1..DATE_DIGITS).contains(&channel.len()) =>
        {
            [kind, &description.join("\\1"), position, size, channel].join(",")
        }
        _ => value.into(),
    }
}

/// Reads `YYYYMMDDhhmmssuuuuuu`, which is all zeros where the time is unknown.
fn clock_of(date: &str) -> Option<Seconds> {
    let part = |range| date.get(range).and_then(finite_number);
    part(0..8).filter(|&day| day > 0.0)?;
    time_of_day(part(8..10)?, part(10..12)?, part(12..20)? / 1e6)
}
