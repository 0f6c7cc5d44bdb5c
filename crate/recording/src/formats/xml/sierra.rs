//! The Sierra ECG XML of Philips, versions 1.03 and 1.04.

use super::tree::Element;
use super::xli;
use crate::formats::bytes::Bytes;
use crate::formats::fields::{clock, damaged, finite_number, no_waveform};
use crate::formats::leads::{measurement, usual_name};
use crate::stored::Calibration;
use crate::{Channel, Error, InputFile, Recording, Result, limits};
use base64::Engine;
use numerics::Hertz;

const VERSIONS: [&str; 4] = ["1.03", "1.04", "1.04.01", "1.04.02"];
const STANDARD_LEADS: [&str; 12] = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];
/// Each with its tags in versions 1.04 and 1.03.
const MEASUREMENTS: [(&[&str], &str, &str); 11] = [
    (&["heartrate"], "Ventricular rate", "bpm"),
    (&["atrialrate"], "Atrial rate", "bpm"),
    (&["rrint"], "RR interval", "ms"),
    (&["print", "meanprint"], "PR interval", "ms"),
    (&["qrsdur", "meanqrsdur"], "QRS duration", "ms"),
    (&["qtint", "meanqtint"], "QT interval", "ms"),
    (&["qtcb", "meanqtc"], "QTc interval", "ms"),
    (&["qtcf"], "QTc interval (Fridericia)", "ms"),
    (&["pfrontaxis"], "P axis", "deg"),
    (&["qrsfrontaxis"], "QRS axis", "deg"),
    (&["tfrontaxis"], "T axis", "deg"),
];
const SHORTEST_CALIBRATION_PULSE_S: f64 = 0.1;

pub fn read(file: &InputFile, root: &Element) -> Result<Recording> {
    let first = |path| root.all(path).first().copied();
    if !first("documentinfo/documentversion").is_some_and(|version| VERSIONS.contains(&version.text.trim())) {
        return Err(unsupported(file, "is Philips XML of a version other than 1.03 to 1.04.02"));
    }
    let waveforms = first("waveforms/parsedwaveforms").ok_or_else(|| no_waveform(file))?;
    let signal = first("dataacquisition/signalcharacteristics")
        .ok_or_else(|| damaged(file, "it does not describe its signal"))?;
    // The waveforms may have been resampled since the acquisition, so what they state comes first.
    let stated = |attribute| waveforms.attribute(attribute).and_then(finite_number);
    let rate_hz = (stated("samplespersecond").or(signal.child_number("samplingrate")))
        .ok_or_else(|| damaged(file, "it gives no sampling rate"))?;
    limits::check_rate(file.name(), rate_hz)?;
    let step_uv =
        stated("resolution").or(signal.child_number("resolution")).or(signal.child_number("signalresolution"));
    let calibration = (step_uv.map(|step_uv| Calibration { gain: 1000.0 / step_uv, ..Calibration::NONE }))
        .filter(|calibration| calibration.is_usable())
        .ok_or_else(|| damaged(file, "its resolution is missing or out of range"))?;

    let names = lead_names(file, waveforms, signal)?;
    let length = (stated("durationperchannel").unwrap_or(0.0) * rate_hz / 1000.0).round() as u64;
    if names.is_empty() || length == 0 {
        return Err(no_waveform(file));
    }
    limits::check_loaded_samples(file.name(), length.saturating_mul(names.len() as u64))?;
    let leads = stored_leads(file, waveforms, &names, length as usize)?;

    let pulse_length = calibration_pulse_length(&leads, calibration.gain, rate_hz);
    let kept = length as usize - pulse_length;
    if kept == 0 {
        return Err(no_waveform(file));
    }
    let channel = |(name, lead): (&&str, &Vec<i16>)| {
        let mut samples: Vec<f64> = lead[..kept].iter().map(|&sample| sample.into()).collect();
        calibration.apply(&mut samples);
        Channel::from_samples(name, "mV", Hertz(rate_hz), samples).with_resolution(Some(calibration.step()))
    };
    let pulse_s = pulse_length as f64 / rate_hz;
    let note =
        (pulse_length > 0).then(|| format!("The last {pulse_s:.2} s hold a calibration pulse, and are left out."));
    Ok(Recording {
        format: "Philips Sierra XML".into(),
        channels: names.iter().zip(&leads).map(channel).collect(),
        start_clock: root.child("dataacquisition").and_then(|taken| clock(taken.attribute("time")?, &[':'])),
        comments: measurements(root),
        notes: Vec::from_iter(note),
        ..Default::default()
    })
}

fn unsupported(file: &InputFile, cause: &str) -> Error {
    Error::Unreadable(format!("{} {cause}; export the recording as Philips XML 1.04 or DICOM.", file.name()))
}

/// A name is empty where the file does not tell the lead.
fn lead_names<'a>(file: &InputFile, waveforms: &'a Element, signal: &Element) -> Result<Vec<&'a str>> {
    let labels = || waveforms.attribute("leadlabels").unwrap_or_default().split_whitespace();
    let count = (waveforms.attribute("numberofleads").and_then(finite_number))
        .or(signal.child_number("numberchannelsallocated"))
        .map_or(labels().count(), |count| count as usize);
    limits::check_channels(file.name(), count as u64)?;
    let is_standard = matches!(signal.child_text("acquisitiontype"), Some("STD-12" | "10-WIRE"));
    let mut names: Vec<&str> = labels().take(count).map(usual_name).collect();
    if names.is_empty() && is_standard {
        names.extend(STANDARD_LEADS);
    }
    names.resize(count, "");
    Ok(names)
}

fn stored_leads(file: &InputFile, waveforms: &Element, names: &[&str], length: usize) -> Result<Vec<Vec<i16>>> {
    if waveforms.attribute("dataencoding") != Some("Base64") {
        return Err(unsupported(file, "holds its samples in an encoding other than Base64"));
    }
    let encoded: Vec<u8> = waveforms.text.bytes().filter(u8::is_ascii_graphic).collect();
    let bytes = (base64::engine::general_purpose::STANDARD.decode(encoded))
        .map_err(|_| damaged(file, "its samples are not Base64"))?;
    let mut stream = Bytes(&bytes);

    let flag = waveforms.attribute("compressflag").map(str::to_lowercase);
    let method = waveforms.attribute("compression").or(waveforms.attribute("compressmethod"));
    let is_compressed = match (flag.as_deref(), method) {
        (Some("false"), _) | (None, None | Some("Uncompressed")) => false,
        (_, Some("XLI")) => true,
        _ => return Err(unsupported(file, "is compressed by a method other than XLI")),
    };
    let next_lead = |_| {
        if is_compressed { xli::next_lead(&mut stream, length) } else { (0..length).map(|_| stream.i16()).collect() }
    };
    let mut leads: Vec<Vec<i16>> = (names.iter().map(next_lead).collect::<Option<_>>())
        .ok_or_else(|| damaged(file, "a lead does not have its stated number of samples"))?;
    if is_compressed && names.starts_with(&STANDARD_LEADS[..6]) {
        restore_limb_leads(&mut leads);
    } else if is_compressed && names.len() > 2 {
        // Which of them are residuals is then unknown.
        return Err(unsupported(file, "holds compressed leads that do not begin with the six limb leads"));
    }
    Ok(leads)
}

/// XLI stores III, aVR, aVL and aVF as what is left of them by Einthoven's and Goldberger's equations.
fn restore_limb_leads(leads: &mut [Vec<i16>]) {
    let [one, two, three, avr, avl, avf, ..] = leads else { return };
    let half = |sum: i32| sum.div_euclid(2) as i16;
    for index in 0..one.len() {
        three[index] = two[index].wrapping_sub(one[index]).wrapping_sub(three[index]);
        let [one, two, three] = [one[index], two[index], three[index]].map(i32::from);
        avr[index] = half(one + two).wrapping_neg().wrapping_sub(avr[index]);
        avl[index] = half(one - three).wrapping_sub(avl[index]);
        avf[index] = half(two + three).wrapping_sub(avf[index]);
    }
}

/// The samples at the end in which the machine drew its pulse of 1 mV, which would pass for a beat.
fn calibration_pulse_length(leads: &[Vec<i16>], steps_per_mv: f64, rate_hz: f64) -> usize {
    let is_high = |sample: i16| (f64::from(sample) - steps_per_mv).abs() < 1.0;
    let drawn = |lead: &Vec<i16>| lead.iter().rev().take_while(|&&sample| sample == 0 || is_high(sample)).count();
    let length = leads.iter().map(drawn).min().unwrap_or(0);
    let high = leads[0].iter().rev().take(length).filter(|&&sample| is_high(sample)).count();
    if high as f64 >= SHORTEST_CALIBRATION_PULSE_S * rate_hz { length } else { 0 }
}

/// Those of the first interpretation, as printed on the report.
fn measurements(root: &Element) -> Vec<String> {
    let interpretation = root.child("interpretations").and_then(|all| all.child("interpretation"));
    let measured = interpretation
        .and_then(|first| first.child("globalmeasurements").or(first.child("interpretationmeasurements")));
    let line = |&(tags, name, unit): &(&[&str], &str, &str)| {
        let value = tags.iter().find_map(|tag| measured?.child_number(tag))?;
        Some(measurement(name, value, unit))
    };
    MEASUREMENTS.iter().filter_map(line).collect()
}
