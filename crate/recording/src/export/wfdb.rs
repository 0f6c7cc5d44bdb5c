//! A WFDB record: one signal file in format 16 or 32, and its header.

use super::extent::Extent;
use super::frames::Frames;
use super::{Export, Sink, ascii};
use crate::Result;

/// Stored values stay well inside 32 bits.
const WIDE_LIMIT: f64 = 2e9;
/// -32768 stands for a missing sample.
const NARROW_LIMIT: f64 = 32_767.0;

/// The stem in the letters that WFDB allows in a record's name.
pub fn record_name(stem: &str) -> String {
    let name = stem.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-', "_");
    if name.is_empty() { "record".into() } else { name }
}

pub fn record_line(export: &Export, signals: usize, rate_hz: f64, frames: u64) -> String {
    let clock = match export.start_clock() {
        None => String::new(),
        Some([hours, minutes, seconds, 0]) => format!(" {hours:02}:{minutes:02}:{seconds:02}"),
        Some([hours, minutes, seconds, milliseconds]) => {
            format!(" {hours:02}:{minutes:02}:{seconds:02}.{milliseconds:03}")
        }
    };
    format!("{} {signals} {rate_hz} {frames}{clock}\n", record_name(export.stem))
}

struct Scale {
    gain: f64,
    baseline: f64,
    is_narrow: bool,
}

impl Scale {
    fn of(extent: &Extent) -> Self {
        let size = extent.least.abs().max(extent.most.abs());
        // Twelve digits turn 1 / 0.005 back into 200.
        let tidy = |gain: f64| format!("{gain:.11e}").parse().unwrap_or(gain);
        let own_gain = extent.step.map(|step| tidy(1.0 / step)).filter(|gain| size * gain < WIDE_LIMIT);
        let gain = own_gain.unwrap_or_else(|| tidy(10f64.powf((WIDE_LIMIT / size).log10().floor().min(100.0))));
        let (low, high) = (level(extent.least, gain), level(extent.most, gain));
        let is_narrow = high - low <= 2.0 * NARROW_LIMIT;
        let needs_shift = is_narrow && (low < -NARROW_LIMIT || high > NARROW_LIMIT);
        let baseline = if needs_shift { -low.midpoint(high).floor() } else { 0.0 };
        Self { gain, baseline, is_narrow }
    }

    fn stored(&self, value: f64) -> i32 {
        (level(value, self.gain) + self.baseline) as i32
    }
}

/// EDF's values often lie halfway between two levels. The nudge sends them all the same way, which adds no noise.
fn level(value: f64, gain: f64) -> f64 {
    (value * gain + 0.5001).floor()
}

pub fn write(export: &Export, sink: Sink) -> Result<Vec<String>> {
    let channels = &export.recording.channels;
    let frames = Frames::shortest(export)?;
    let scales: Vec<Scale> = Extent::of_channels(export)?.iter().map(Scale::of).collect();
    let is_narrow = scales.iter().all(|scale| scale.is_narrow);
    let (bits, missing) = if is_narrow { (16, i16::MIN.into()) } else { (32, i32::MIN) };
    let name = record_name(export.stem);
    let signal_file = format!("{name}.dat");

    let (mut initial_values, mut checksums) = (vec![None; channels.len()], vec![0i16; channels.len()]);
    let mut bytes = Vec::new();
    frames.in_blocks(export, |numbers, block| {
        bytes.clear();
        for frame in 0..(numbers.end - numbers.start) as usize {
            for (index, &width) in frames.widths.iter().enumerate() {
                for &value in &block[index][frame * width..][..width] {
                    let stored = if value.is_nan() { missing } else { scales[index].stored(value) };
                    initial_values[index].get_or_insert(stored);
                    checksums[index] = checksums[index].wrapping_add(stored as i16);
                    bytes.extend_from_slice(&stored.to_le_bytes()[..bits / 8]);
                }
            }
        }
        sink(&signal_file, &bytes)
    })?;

    let mut header = record_line(export, channels.len(), frames.rate_hz, frames.count);
    for (index, channel) in channels.iter().enumerate() {
        let Scale { gain, baseline, .. } = scales[index];
        let width = if frames.widths[index] > 1 { format!("x{}", frames.widths[index]) } else { String::new() };
        let unit = ascii(&channel.unit).replace(|c: char| !c.is_ascii_alphanumeric() && !"^-%/".contains(c), "_");
        // Without a unit, readers would assume millivolts.
        let unit = if unit.is_empty() { "NU" } else { &unit };
        let (initial, checksum, label) = (initial_values[index].unwrap_or(0), checksums[index], ascii(&channel.name));
        let baseline = baseline as i64;
        header +=
            &format!("{signal_file} {bits}{width} {gain}({baseline})/{unit} {bits} 0 {initial} {checksum} 0 {label}\n");
    }
    sink(&format!("{name}.hea"), header.as_bytes())?;
    let renamed = format!("The record is called {name}, as WFDB allows only letters, digits, - and _ in a name.");
    Ok(Vec::from_iter((name != export.stem).then_some(renamed)))
}
