//! The header of EDF and BDF files (Kemp et al., Electroencephalogr Clin Neurophysiol 82:391, 1992).

use crate::formats::fields::{clock, damaged, finite_number, padded_text};
use crate::stored::{Calibration, Encoding, Layout};
use crate::{Error, InputFile, Result, limits};
use numerics::{Hertz, Seconds};

const BLOCK_BYTES: usize = 256;
/// EDF has no value for a missing sample. Heartbench's exports declare one with this "transducer type".
pub const MISSING_AT_MINIMUM: &str = "The digital minimum marks a missing sample";

pub struct Header {
    pub format: String,
    pub is_discontinuous: bool,
    pub start_clock: Option<Seconds>,
    pub records: u64,
    pub record_s: f64,
    pub record_bytes: u64,
    pub signals: Vec<Signal>,
    /// The signals that hold annotations in place of samples.
    pub annotation_tracks: Vec<Layout>,
    pub notes: Vec<String>,
}

pub struct Signal {
    pub label: String,
    pub unit: String,
    pub layout: Layout,
    pub calibration: Calibration,
}

fn number(field: &[u8]) -> Option<f64> {
    finite_number(&padded_text(field).replace(',', "."))
}

fn count(field: &[u8]) -> Option<u64> {
    number(field).filter(|value| (0.0..1e8).contains(value) && value.fract() == 0.0).map(|value| value as u64)
}

pub fn recognises(_file: &InputFile, head: &[u8]) -> bool {
    head.starts_with(b"\xffBIOSEMI")
        || head.len() >= BLOCK_BYTES
            && head.starts_with(b"0       ")
            && count(&head[252..256]).is_some()
            && !head[..BLOCK_BYTES].iter().any(|byte| b"\r\n".contains(byte))
}

impl Header {
    /// `rate` is needed only where the duration of a record is missing.
    pub fn read(file: &InputFile, rate: Option<Hertz>) -> Result<Self> {
        let fixed = file.read(0, BLOCK_BYTES)?;
        let signal_count = (fixed.get(252..256).and_then(count).filter(|&count| count > 0))
            .ok_or_else(|| damaged(file, "its EDF header does not give the number of signals"))?;
        limits::check_channels(file.name(), signal_count)?;
        let (encoding, family) = if fixed[0] == 0xff { (Encoding::I24, "BDF") } else { (Encoding::I16, "EDF") };
        let variant = ["+C", "+D"].into_iter().find(|variant| &fixed[195..197] == variant.as_bytes());
        let mut header = Self {
            format: format!("{family}{}", variant.unwrap_or_default()),
            is_discontinuous: variant == Some("+D"),
            start_clock: clock(&padded_text(&fixed[176..184]), &['.', ':', '-']),
            records: 0,
            record_s: number(&fixed[244..252]).unwrap_or(0.0).max(0.0),
            record_bytes: 0,
            signals: Vec::new(),
            annotation_tracks: Vec::new(),
            notes: Vec::new(),
        };
        let header_bytes = BLOCK_BYTES as u64 * (signal_count + 1);
        if count(&fixed[184..192]) != Some(header_bytes) {
            header.notes.push(format!("The field \"number of bytes in header\" is wrong; {header_bytes} is used."));
        }
        if header.start_clock.is_none() {
            header.notes.push("The field \"start time\" is not a time of day and is ignored.".into());
        }
        header.read_signals(file, signal_count as usize, encoding)?;
        header.count_records(file, count(&fixed[236..244]), file.size() - header_bytes)?;

        let most_samples = header.signals.iter().map(|signal| signal.layout.per_frame).max();
        if let Some(samples) = most_samples.filter(|_| header.record_s == 0.0) {
            let cause = || format!("{} has no valid \"duration of a data record\"", file.name());
            let rate = rate.ok_or_else(|| Error::ambiguous(cause(), crate::Remedy::set("rate")))?;
            header.record_s = samples as f64 / rate.0;
        }
        Ok(header)
    }

    fn read_signals(&mut self, file: &InputFile, signal_count: usize, encoding: Encoding) -> Result<()> {
        let table = file.read(BLOCK_BYTES as u64, BLOCK_BYTES * signal_count)?;
        if table.len() < BLOCK_BYTES * signal_count {
            return Err(damaged(file, "it ends inside its header"));
        }
        // Each field is listed for all signals before the next field begins.
        let field =
            |offset: usize, width: usize, index: usize| &table[offset * signal_count + width * index..][..width];
        let lengths: Vec<u64> = ((0..signal_count).map(|index| count(field(216, 8, index))).collect::<Option<_>>())
            .ok_or_else(|| damaged(file, "a \"number of samples in each data record\" is not a number"))?;
        let (frame_length, byte_offset) = (lengths.iter().sum(), (BLOCK_BYTES + table.len()) as u64);
        self.record_bytes = frame_length * encoding.group().1;

        let mut first = 0;
        for (index, per_frame) in lengths.into_iter().enumerate() {
            let layout = Layout { encoding, byte_offset, frame_length, first, per_frame };
            first += per_frame;
            let label = padded_text(field(0, 16, index));
            if per_frame == 0 {
                self.notes.push(format!("{label} has no samples in a data record and is left out."));
            } else if ["edf annotations", "bdf annotations"].contains(&label.to_lowercase().as_str()) {
                self.annotation_tracks.push(layout);
            } else {
                let calibration = calibration([104, 112, 120, 128].map(|offset| number(field(offset, 8, index))));
                let marks_gaps = padded_text(field(16, 80, index)) == MISSING_AT_MINIMUM;
                let invalid = number(field(120, 8, index)).filter(|_| marks_gaps);
                let unit = match calibration {
                    Ok(_) => self.unit(field(96, 8, index)),
                    Err(fields) => {
                        self.notes.push(format!("The {fields} of {label} give no range, so it is uncalibrated."));
                        String::new()
                    }
                };
                self.signals.push(Signal {
                    label,
                    unit,
                    layout,
                    calibration: Calibration { invalid, ..calibration.unwrap_or(Calibration::NONE) },
                });
            }
        }
        Ok(())
    }

    fn unit(&mut self, field: &[u8]) -> String {
        // The micro sign as Latin-1, Greek and code page 437 have it.
        let unit = padded_text(field).replace(['µ', 'μ', 'æ'], "u");
        let note = format!("The field \"physical dimension\" is not ASCII; it is read as {unit}.");
        if !field.is_ascii() && !self.notes.contains(&note) {
            self.notes.push(note);
        }
        unit
    }

    fn count_records(&mut self, file: &InputFile, claimed: Option<u64>, data_bytes: u64) -> Result<()> {
        let held = (data_bytes.checked_div(self.record_bytes).filter(|&held| held > 0))
            .ok_or_else(|| damaged(file, "it holds no whole data record"))?;
        let claimed = claimed.filter(|&claimed| claimed > 0);
        self.records = held.min(claimed.unwrap_or(held));
        let spare_bytes = data_bytes - self.records * self.record_bytes;
        match claimed {
            None => self.notes.push(format!("The field \"number of data records\" gives no count; the file holds {held}.")),
            Some(claimed) if claimed > held => self.notes.push(format!(
                "The file is cut short: the field \"number of data records\" says {claimed}, and {held} whole ones are there."
            )),
            Some(_) => {}
        }
        if spare_bytes > 0 {
            self.notes
                .push(format!("The {spare_bytes} trailing bytes after data record {} are ignored.", self.records));
        }
        Ok(())
    }
}

/// The calibration from the physical and digital extremes, or the names of the fields at fault.
fn calibration(extremes: [Option<f64>; 4]) -> std::result::Result<Calibration, &'static str> {
    let [physical_min, physical_max, digital_min, digital_max] = extremes.map(|value| value.unwrap_or(f64::NAN));
    let digital_range = digital_max - digital_min;
    if !digital_range.is_normal() {
        return Err("\"digital minimum\" and \"digital maximum\"");
    }
    let gain = digital_range / (physical_max - physical_min);
    Some(Calibration { gain, baseline: digital_min - physical_min * gain, invalid: None })
        .filter(|calibration| calibration.is_usable())
        .ok_or("\"physical minimum\" and \"physical maximum\"")
}
