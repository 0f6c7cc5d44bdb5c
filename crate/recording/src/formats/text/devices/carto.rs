//! The `ECG_Export` files of CARTO 3: a gain, a row of names such as `II(111)`, then integers.

use super::{field, header, laboratory_kind, numbers, opens_with, quantity};
use crate::formats::fields::damaged;
use crate::formats::text::grid::Separator;
use crate::{Channel, InputFile, Recording, Result};
use numerics::Hertz;

/// The system's only rate, which the file does not state.
const RATE: Hertz = Hertz(1000.0);

pub fn recognises(head: &[u8]) -> bool {
    opens_with(head, "ecg_export_")
}

/// The names in a row of channels, without the numbers of their inputs.
fn names_in(line: &str) -> Option<Vec<&str>> {
    let channels = line.strip_suffix(')')?.split(')');
    channels.map(|channel| channel.rsplit_once('(').map(|(name, _)| name.trim())).collect()
}

pub fn open(file: &InputFile) -> Result<Recording> {
    let (lines, rows) = header(file, |line| !line.contains('=') && names_in(line).is_some())?;
    let names = lines.last().and_then(|line| names_in(line)).unwrap_or_default();
    let gain = field(&lines, "Raw ECG to MV (gain)").and_then(quantity).filter(|(gain, _)| *gain > 0.0);
    let (step_mv, _) = gain.ok_or_else(|| damaged(file, "it states no gain"))?;
    let mut grid = numbers(file, rows, Separator::Blanks, names.len())?;
    grid.notes.push("The file states no rate, and was read at CARTO's 1000 Hz.".into());
    let mut channels = Vec::new();
    for (name, mut column) in names.into_iter().zip(grid.columns) {
        column.values.iter_mut().for_each(|value| *value *= step_mv);
        channels.push(Channel::from_samples(name, "mV", RATE, column.values).with_resolution(Some(step_mv)));
    }
    Ok(Recording {
        format: "CARTO ECG export".into(),
        kind: laboratory_kind(&channels),
        channels,
        notes: grid.notes,
        ..Default::default()
    })
}
