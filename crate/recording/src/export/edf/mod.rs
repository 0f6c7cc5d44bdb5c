//! Continuous EDF+, which more programs read than the discontinuous form.

mod labels;
mod scale;

use super::extent::Extent;
use super::frames::Frames;
use super::{Export, Sink, ascii, unwritable};
use crate::formats::edf::MISSING_AT_MINIMUM;
use crate::{Annotation, Result};
use scale::{Scale, short_number};

/// What the specification advises for a data record.
const ADVISED_RECORD_BYTES: usize = 61_440;
const MAX_RECORD_SAMPLES: usize = 2_000_000;
const MAX_RECORDS: u64 = 99_999_999;
const TIME_STAMP_BYTES: usize = 20;
const MAX_ANNOTATION_LETTERS: usize = 200;
const ANNOTATIONS_LABEL: &str = "EDF Annotations";

pub fn write(export: &Export, sink: Sink) -> Result<Vec<String>> {
    let (name, channels) = (&export.recording.name, &export.recording.channels);
    let too_large = |what: &str| unwritable(format!("{name} has {what} for EDF; export it as WFDB."));
    let (records, record_s) = data_records(&Frames::shortest(export)?).ok_or_else(|| too_large("too many samples"))?;
    let mut extents = Extent::of_channels(export)?;
    let (mut notes, mut scales, mut coarsened) = (Vec::new(), Vec::new(), Vec::new());
    let (mut events, withheld) = export.events();
    if withheld > 0 {
        notes.push(format!("Annotations that may identify a patient ({withheld}) were left out."));
    }
    for ((channel, extent), &width) in channels.iter().zip(&mut extents).zip(&records.widths) {
        let (length, room) = (export.length_of(channel), records.count * width as u64);
        extent.gaps.extend((length < room).then_some(length..room));
        events.extend(extent.gaps.iter().map(|gap| Annotation {
            time_s: gap.start as f64 / channel.rate.0,
            duration_s: (gap.end - gap.start) as f64 / channel.rate.0,
            text: format!("No samples in {}", channel.name),
        }));
        let scale = Scale::of(extent, !extent.gaps.is_empty()).ok_or_else(|| too_large("values too large"))?;
        coarsened.extend(extent.step.is_none_or(|step| scale.step() > 1.01 * step).then_some(channel.name.as_str()));
        scales.push(scale);
    }
    if scales.iter().any(|scale| scale.has_gaps) {
        notes.push("Gaps, and what fills up the last data record, are annotated and hold the digital minimum.".into());
    }
    if !coarsened.is_empty() {
        notes.push(format!("Rounded to the 16 bits of EDF: {}. WFDB and CSV keep more.", coarsened.join(", ")));
    }

    // An annotation may stand in any record, so they are dealt out evenly.
    events.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    let lists: Vec<String> = events.iter().map(annotation_list).collect();
    let per_record = (lists.len() as u64).div_ceil(records.count).max(1) as usize;
    let longest = lists.chunks(per_record).map(|lists| lists.iter().map(String::len).sum::<usize>()).max();
    let track_bytes = (TIME_STAMP_BYTES + longest.unwrap_or(0)).next_multiple_of(2);
    let mut dealt = lists.chunks(per_record);

    let file = format!("{}.edf", export.stem);
    sink(&file, header(export, &records, record_s, &scales, track_bytes).as_bytes())?;
    let mut bytes = Vec::new();
    records.in_blocks(export, |numbers, block| {
        bytes.clear();
        for (place, number) in numbers.enumerate() {
            for ((scale, samples), &width) in scales.iter().zip(block).zip(&records.widths) {
                scale.store(&samples[place * width..][..width], &mut bytes);
            }
            let end = bytes.len() + track_bytes;
            bytes.extend(format!("+{}\x14\x14\0", microseconds(number as f64 * record_s)).bytes());
            bytes.extend(dealt.next().unwrap_or_default().iter().flat_map(|list| list.bytes()));
            bytes.resize(end, 0);
        }
        sink(&file, &bytes)
    })?;
    Ok(notes)
}

fn microseconds(time_s: f64) -> f64 {
    (time_s * 1e6).round() / 1e6 + 0.0
}

/// The data records and their duration: one that states the rates exactly, needs no filling, and is near a second.
fn data_records(frames: &Frames) -> Option<(Frames, f64)> {
    let frame_samples: usize = frames.widths.iter().sum();
    let most = ((60.0 * frames.rate_hz) as usize).clamp(1, 100_000).min(MAX_RECORD_SAMPLES / frame_samples);
    let candidates = (1..=most).filter(|&factor| frames.count.div_ceil(factor as u64) <= MAX_RECORDS);
    let judged = candidates.filter_map(|factor| {
        let duration_s = short_number(factor as f64 / frames.rate_hz, f64::round).filter(|&short| short > 0.0)?;
        let error = (factor as f64 / duration_s / frames.rate_hz - 1.0).abs();
        let is_unusual = 2 * factor * frame_samples > ADVISED_RECORD_BYTES || !(0.05..=10.0).contains(&duration_s);
        let fits = error == 0.0 && frames.count.is_multiple_of(factor as u64);
        let faults = ((error * 1e10) as u64, is_unusual, !fits, (duration_s.ln().abs() * 1e6) as u64);
        Some((faults, factor, duration_s))
    });
    judged.min_by_key(|&(faults, ..)| faults).map(|(_, factor, duration_s)| (frames.joined(factor), duration_s))
}

fn annotation_list(event: &Annotation) -> String {
    let text: String = event.text.replace(char::is_control, " ").chars().take(MAX_ANNOTATION_LETTERS).collect();
    let duration =
        if event.duration_s > 0.0 { format!("\x15{}", microseconds(event.duration_s)) } else { String::new() };
    format!("+{}{duration}\x14{text}\x14\0", microseconds(event.time_s))
}

fn header(export: &Export, records: &Frames, record_s: f64, scales: &[Scale], track_bytes: usize) -> String {
    let signal = |label: &str, unit: &str, scale: &Scale, width: usize| {
        let transducer = if scale.has_gaps { MISSING_AT_MINIMUM } else { "" };
        let [low, high, first, last] =
            [scale.physical[0], scale.physical[1], scale.digital[0], scale.digital[1]].map(|limit| limit.to_string());
        [label, transducer, unit, &low, &high, &first, &last, "", &width.to_string(), ""].map(ascii)
    };
    let mut signals = Vec::new();
    let channels = &export.recording.channels;
    for (((channel, label), scale), &width) in
        channels.iter().zip(labels::of(channels)).zip(scales).zip(&records.widths)
    {
        signals.push(signal(&label, &channel.unit, scale, width));
    }
    let unscaled = Scale { physical: [-1.0, 1.0], digital: [-32_768.0, 32_767.0], has_gaps: false };
    signals.push(signal(ANNOTATIONS_LABEL, "", &unscaled, track_bytes / 2));

    // X is how EDF+ says that a field is withheld, and 1 January 1985 is the date that goes with it.
    let [hours, minutes, seconds, _] = export.start_clock().unwrap_or_default();
    let mut header =
        format!("{:8}{:80}{:80}01.01.85{hours:02}.{minutes:02}.{seconds:02}", "0", "X X X X", "Startdate X X X X");
    header +=
        &format!("{:<8}{:44}{:<8}{record_s:<8}{:<4}", 256 * (signals.len() + 1), "EDF+C", records.count, signals.len());
    for (field, width) in [16, 80, 8, 8, 8, 8, 8, 80, 8, 32].into_iter().enumerate() {
        header.extend(signals.iter().map(|signal| format!("{:width$.width$}", signal[field])));
    }
    header
}
