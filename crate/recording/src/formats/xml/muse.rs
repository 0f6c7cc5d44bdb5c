//! The XML export of GE's MUSE system.

use super::tree::Element;
use crate::formats::fields::{clock, damaged, no_waveform};
use crate::formats::leads::{Strip, assemble, measurement, usual_name};
use crate::stored::{CachedFile, Calibration, Encoding, Framed, Layout};
use crate::{Channel, InputFile, Recording, Result};
use base64::Engine;
use numerics::Hertz;

const MEASUREMENTS: [(&str, &str, &str); 10] = [
    ("VentricularRate", "Ventricular rate", "bpm"),
    ("AtrialRate", "Atrial rate", "bpm"),
    ("PRInterval", "PR interval", "ms"),
    ("QRSDuration", "QRS duration", "ms"),
    ("QTInterval", "QT interval", "ms"),
    ("QTCorrected", "QTc interval", "ms"),
    ("QTcFrederica", "QTc interval (Fridericia)", "ms"),
    ("PAxis", "P axis", "deg"),
    ("RAxis", "QRS axis", "deg"),
    ("TAxis", "T axis", "deg"),
];

pub fn read(file: &InputFile, root: &Element) -> Result<Recording> {
    let waveforms = root.all("Waveform");
    let is_rhythm = |waveform: &&&Element| {
        waveform.child_text("WaveformType").is_some_and(|kind| kind.eq_ignore_ascii_case("rhythm"))
    };
    let rhythm = waveforms.iter().find(is_rhythm);
    let waveform = rhythm.or(waveforms.last()).filter(|waveform| waveform.child("LeadData").is_some());
    let waveform = waveform.ok_or_else(|| no_waveform(file))?;
    let base = waveform.child_number("SampleBase").ok_or_else(|| damaged(file, "it gives no sampling rate"))?;
    let rate = Hertz(base * 10f64.powf(waveform.child_number("SampleExponent").unwrap_or(0.0)));

    let mut notes =
        Vec::from_iter(rhythm.is_none().then(|| "The file holds a median beat and no rhythm strip.".into()));
    let strips =
        waveform.all("LeadData").into_iter().map(|lead| strip(file, lead, rate, &mut notes)).collect::<Result<_>>()?;
    let mut recording = assemble(file.name(), "GE MUSE XML", strips)?;
    recording.notes.extend(notes);
    recording.start_clock =
        root.all("TestDemographics/AcquisitionTime").first().and_then(|time| clock(&time.text, &[':']));
    if let Some(measured) = root.child("RestingECGMeasurements") {
        let line = |&(tag, name, unit): &(&str, &str, &str)| Some(measurement(name, measured.child_number(tag)?, unit));
        recording.comments = MEASUREMENTS.iter().filter_map(line).collect();
    }
    Ok(recording)
}

fn strip(file: &InputFile, lead: &Element, rate: Hertz, notes: &mut Vec<String>) -> Result<Strip> {
    let name = usual_name(lead.child_text("LeadID").unwrap_or_default());
    let encoded: Vec<u8> =
        lead.child_text("WaveFormData").unwrap_or_default().bytes().filter(u8::is_ascii_graphic).collect();
    let bytes = (base64::engine::general_purpose::STANDARD.decode(encoded).ok().filter(|bytes| bytes.len() >= 4))
        .ok_or_else(|| damaged(file, "a lead's samples are missing or not Base64"))?;
    let mut crc = flate2::Crc::new();
    crc.update(&bytes);
    if lead.child_number("LeadDataCRC32").is_some_and(|stated| stated != 0.0 && stated as i64 as u32 != crc.sum()) {
        notes.push(format!("Lead {name} does not have its stated checksum; it may be edited or damaged."));
    }
    if lead.child_number("FirstSampleBaseline").is_some_and(|value| value != 0.0) {
        notes.push(format!("The FirstSampleBaseline of lead {name} is not applied."));
    }
    // It counts samples, as the C# ECG Toolkit reads and writes it.
    let first_sample = lead.child_number("LeadOffsetFirstSample").unwrap_or(0.0);

    let encoding = match lead.child_text("LeadSampleSize") {
        Some("1") => Encoding::I8,
        Some("4") => Encoding::I32,
        _ => Encoding::I16,
    };
    let units_per_mv = match lead.child_text("LeadAmplitudeUnits").unwrap_or("microvolts").to_lowercase().as_str() {
        "microvolts" => Some(1e3),
        "millivolts" => Some(1.0),
        _ => None,
    };
    let calibration = (units_per_mv.zip(lead.child_number("LeadAmplitudeUnitsPerBit")))
        .map(|(units_per_mv, step)| Calibration { gain: units_per_mv / step, ..Calibration::NONE })
        .filter(|calibration| calibration.is_usable());
    let (unit, calibration) = calibration.map_or(("", Calibration::NONE), |calibration| ("mV", calibration));
    let layout = Layout::interleaved(encoding, 0, 0, 1);
    let length = layout.frames_in(bytes.len() as u64);
    let source = Framed { file: CachedFile::new(&InputFile::new(&file.path, bytes)), layout, calibration };
    Ok(Strip {
        start_s: lead.child_number("LeadTimeOffset").unwrap_or(0.0) / 1000.0 + first_sample / rate.0,
        channel: Channel::new(name, unit, rate, length, source).with_resolution(Some(calibration.step())),
    })
}
