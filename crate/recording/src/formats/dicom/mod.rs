//! DICOM waveforms (PS3.3, C.10.9).

mod elements;

use super::fields::{compact_clock, damaged, no_waveform};
use super::leads::{Strip, assemble, common_unit, measurement, name_of_code, usual_name};
use crate::stored::{Calibration, Encoding, Framed, Layout, Number, NumberKind};
use crate::{Channel, Error, InputFile, ReadOptions, RecordFiles, Recording, Result, limits};
use elements::{DataSet, Tag};
use numerics::{Hertz, Seconds};

const ACQUISITION_DATE_TIME: Tag = 0x0008_002a;
const CODE_VALUE: Tag = 0x0008_0100;
const CODE_MEANING: Tag = 0x0008_0104;
const GROUP_TIME_OFFSET_MS: Tag = 0x0018_1068;
const ORIGINALITY: Tag = 0x003a_0004;
const SAMPLE_COUNT: Tag = 0x003a_0010;
const SAMPLING_FREQUENCY: Tag = 0x003a_001a;
const GROUP_LABEL: Tag = 0x003a_0020;
const CHANNEL_DEFINITIONS: Tag = 0x003a_0200;
const CHANNEL_LABEL: Tag = 0x003a_0203;
const CHANNEL_SOURCE: Tag = 0x003a_0208;
const SENSITIVITY: Tag = 0x003a_0210;
const SENSITIVITY_UNITS: Tag = 0x003a_0211;
const SENSITIVITY_CORRECTION: Tag = 0x003a_0212;
const BASELINE: Tag = 0x003a_0213;
const CHANNEL_OFFSET_S: Tag = 0x003a_0218;
const CHANNEL_COUNT: Tag = 0x003a_0005;
const MEASUREMENT_UNITS: Tag = 0x0040_08ea;
const CONCEPT_NAME: Tag = 0x0040_a043;
const NUMERIC_VALUE: Tag = 0x0040_a30a;
const ANNOTATIONS: Tag = 0x0040_b020;
const WAVEFORMS: Tag = 0x5400_0100;
const SAMPLE_INTERPRETATION: Tag = 0x5400_1006;
const PADDING_VALUE: Tag = 0x5400_100a;
const WAVEFORM_DATA: Tag = 0x5400_1010;
const SEQUENCES: &[Tag] =
    &[WAVEFORMS, CHANNEL_DEFINITIONS, CHANNEL_SOURCE, SENSITIVITY_UNITS, ANNOTATIONS, MEASUREMENT_UNITS, CONCEPT_NAME];
/// A derived group of this length or less is an averaged beat, whatever its label.
const LONGEST_BEAT_S: f64 = 2.0;

pub fn recognises(_file: &InputFile, head: &[u8]) -> bool {
    head.get(128..132) == Some(b"DICM")
}

pub fn open(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let file = &record.main;
    let root = DataSet::read(file, SEQUENCES)?;
    let mut groups: Vec<_> = root.items(WAVEFORMS).iter().collect();
    // Each test leaves out the averaged beats, unless that would leave nothing.
    for is_rhythm in [is_not_labelled_as_beat, is_not_a_derived_beat] {
        if groups.iter().any(|group| is_rhythm(group)) {
            groups.retain(|group| is_rhythm(group));
        }
    }
    let (mut strips, mut notes) = (Vec::new(), Vec::new());
    for group in groups {
        let mut added = strips_of(file, group, &mut notes)?;
        if is_derived(group) {
            tell_from_originals(&mut added, &strips);
        }
        strips.extend(added);
        limits::check_channels(file.name(), strips.len() as u64)?;
    }
    if strips.is_empty() {
        return Err(no_waveform(file));
    }
    let origin_s = strips.iter().map(|strip| strip.start_s).fold(f64::INFINITY, f64::min);
    let mut recording = assemble(file.name(), "DICOM waveform", strips)?;
    recording.notes.extend(notes);
    let acquired = root.text(ACQUISITION_DATE_TIME).get(8..).and_then(compact_clock);
    recording.start_clock = acquired.map(|clock| Seconds((clock.0 + origin_s).rem_euclid(86_400.0)));
    recording.comments = measurements(&root);
    Ok(recording)
}

fn is_not_labelled_as_beat(group: &DataSet) -> bool {
    let label = group.text(GROUP_LABEL).to_lowercase();
    !["median", "average", "represent", "template"].iter().any(|word| label.contains(word))
}

fn is_derived(group: &DataSet) -> bool {
    group.text(ORIGINALITY) == "DERIVED"
}

fn is_not_a_derived_beat(group: &DataSet) -> bool {
    let samples = group.unsigned(SAMPLE_COUNT).unwrap_or(0) as f64;
    !is_derived(group) || group.decimal(SAMPLING_FREQUENCY).is_some_and(|rate_hz| samples / rate_hz > LONGEST_BEAT_S)
}

/// Renames the derived leads that repeat a lead of the same time, as a filtered copy does.
fn tell_from_originals(derived: &mut [Strip], earlier: &[Strip]) {
    for strip in derived {
        if earlier.iter().any(|other| other.channel.name == strip.channel.name && other.start_s == strip.start_s) {
            strip.channel.name += " (derived)";
        }
    }
}

/// A field of the code that a sequence holds.
fn code(parent: &DataSet, sequence: Tag, field: Tag) -> String {
    parent.items(sequence).first().map(|code| code.text(field)).unwrap_or_default()
}

fn strips_of(file: &InputFile, group: &DataSet, notes: &mut Vec<String>) -> Result<Vec<Strip>> {
    let (Some((offset, bytes)), Some(rate_hz)) = (group.place(WAVEFORM_DATA), group.decimal(SAMPLING_FREQUENCY)) else {
        return Err(damaged(file, "a waveform lacks its samples or its rate"));
    };
    let definitions = group.items(CHANNEL_DEFINITIONS);
    if definitions.is_empty() || group.unsigned(CHANNEL_COUNT).is_some_and(|count| count != definitions.len() as u64) {
        return Err(damaged(file, "a waveform does not define each of its channels"));
    }
    let number = sample_type(file, group)?;
    let layout = |index| Layout::interleaved(Encoding::of(number), offset, index, definitions.len());
    let held = layout(0).frames_in((offset + bytes).min(group.file.file().size()));
    let claimed = group.unsigned(SAMPLE_COUNT).unwrap_or(held);
    if held.min(claimed) == 0 {
        return Err(damaged(file, "a waveform holds no samples"));
    }
    if held < claimed {
        notes.push(format!("The file is cut short: it holds {held} of {claimed} samples a channel."));
    }
    // Some writers name 0 as the padding, which would turn every true zero into a gap.
    let padding = group.bytes(PADDING_VALUE).get(..number.bytes).map(|bytes| number.decode(bytes));
    let invalid = padding.filter(|&value| value != 0.0);

    let strip = |(index, definition): (usize, &DataSet)| {
        let (unit, calibration) = calibration_of(definition).unwrap_or((String::new(), Calibration::NONE));
        let source = Framed {
            file: group.file.clone(),
            layout: layout(index),
            calibration: Calibration { invalid, ..calibration },
        };
        let channel = Channel::new(&name_of(definition), &unit, Hertz(rate_hz), held.min(claimed), source);
        let group_start_s = group.decimal(GROUP_TIME_OFFSET_MS).unwrap_or(0.0) / 1000.0;
        let start_s = group_start_s + definition.decimal(CHANNEL_OFFSET_S).unwrap_or(0.0);
        Strip { start_s, channel: channel.with_resolution(Some(calibration.step())) }
    };
    Ok(definitions.iter().enumerate().map(strip).collect())
}

fn sample_type(file: &InputFile, group: &DataSet) -> Result<Number> {
    let (kind, bytes) = match group.text(SAMPLE_INTERPRETATION).as_str() {
        "SB" => (NumberKind::Signed, 1),
        "UB" => (NumberKind::Unsigned, 1),
        "SS" => (NumberKind::Signed, 2),
        "US" => (NumberKind::Unsigned, 2),
        "SL" => (NumberKind::Signed, 4),
        "UL" => (NumberKind::Unsigned, 4),
        "SV" => (NumberKind::Signed, 8),
        "UV" => (NumberKind::Unsigned, 8),
        _ => {
            let name = file.name();
            return Err(Error::Unreadable(format!(
                "{name} holds sound or samples of an unknown type; export the ECG itself."
            )));
        }
    };
    Ok(Number { kind, bytes, big_endian: group.big_endian })
}

fn calibration_of(definition: &DataSet) -> Option<(String, Calibration)> {
    let stated_unit = code(definition, SENSITIVITY_UNITS, CODE_VALUE).replace(['[', ']'], "");
    let (unit, factor) = common_unit(&stated_unit);
    let correction = definition.decimal(SENSITIVITY_CORRECTION).filter(|&factor| factor != 0.0).unwrap_or(1.0);
    let step = definition.decimal(SENSITIVITY)? * correction;
    // The baseline is the physical value of a stored 0.
    let baseline = -definition.decimal(BASELINE).unwrap_or(0.0) / step;
    let calibration = Calibration { gain: 1.0 / factor / step, baseline, invalid: None };
    calibration.is_usable().then(|| (unit.into(), calibration))
}

fn name_of(definition: &DataSet) -> String {
    let source = code(definition, CHANNEL_SOURCE, CODE_VALUE);
    let lead_code =
        source.strip_prefix("5.6.3-9-").or(source.strip_prefix("2:")).and_then(|number| number.parse().ok());
    let label = Some(definition.text(CHANNEL_LABEL)).filter(|label| !label.is_empty());
    let described = label.unwrap_or_else(|| code(definition, CHANNEL_SOURCE, CODE_MEANING));
    lead_code.and_then(name_of_code).unwrap_or(usual_name(described.trim_start_matches("Lead "))).into()
}

/// The first value of each measurement. Later ones belong to single beats or leads.
fn measurements(root: &DataSet) -> Vec<String> {
    const NAMES: [&str; 9] = [
        "Ventricular rate",
        "RR interval",
        "PR interval",
        "QRS duration",
        "QT interval",
        "QTc interval",
        "P axis",
        "QRS axis",
        "T axis",
    ];
    let concepts: Vec<_> = (root.items(ANNOTATIONS).iter())
        .map(|annotation| {
            (code(annotation, CONCEPT_NAME, CODE_MEANING).to_lowercase().replace(" heart ", " "), annotation)
        })
        .collect();
    let line = |name: &&str| {
        let wanted = name.to_lowercase();
        let (_, annotation) = concepts.iter().find(|(concept, _)| concept.starts_with(&wanted))?;
        // Some writers give every measurement in ms, the axes too.
        let unit = if name.ends_with("axis") { "deg".into() } else { code(annotation, MEASUREMENT_UNITS, CODE_VALUE) };
        Some(measurement(name, annotation.decimal(NUMERIC_VALUE)?, &unit))
    };
    NAMES.iter().filter_map(line).collect()
}
