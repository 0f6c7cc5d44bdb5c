//! PhysioNet's WFDB records: a header, signal files and annotation files.

pub mod annotations;
mod differences;
mod flac;
mod header;
mod segments;
mod signals;

pub use annotations::{is_annotation_file, may_be_annotation_file, read_marks};

use super::exported::Summary;
use super::fields::{damaged, decode_text};
use crate::stored::Pieces;
use crate::{Beats, Channel, Error, InputFile, Mark, ReadOptions, RecordFiles, Recording, Result, limits, marks};
use header::{Header, Signal};
use numerics::Hertz;

/// Checksums are verified up to this many samples; more would hold up the opening of a record.
const MAX_CHECKED_SAMPLES: u64 = 4_000_000;
/// Annotators whose beats were reviewed, best first.
const REVIEWED_ANNOTATORS: [&str; 3] = ["atr", "qrsc", "ecg"];

pub fn recognises(file: &InputFile, head: &[u8]) -> bool {
    file.extension() == "hea" || header::looks_like_header(&decode_text(head))
}

/// As [`recognises`], without reading files that are unlikely to be headers.
pub fn is_header(file: &InputFile) -> bool {
    file.extension() == "hea" || file.size() <= 16 << 10 && file.head().is_ok_and(|head| recognises(file, &head))
}

/// The name that a header shares with its annotation files. Browsers save `100.hea` as `100.hea.txt`.
pub fn record_name(header: &InputFile) -> &str {
    header.stem().strip_suffix(".hea").unwrap_or(header.stem())
}

/// The signal files and segment headers that a header names.
pub fn named_files(header: &InputFile) -> Vec<String> {
    let Ok(header) = Header::read(header) else { return Vec::new() };
    let segments = header.segments.into_iter().map(|segment| segment.record + ".hea");
    let mut names: Vec<_> = header.signals.into_iter().map(|signal| signal.file).chain(segments).collect();
    names.sort();
    names.dedup();
    names
}

#[derive(Default)]
struct Signals {
    channels: Vec<Channel>,
    missing_files: Vec<String>,
    notes: Vec<String>,
}

pub fn open(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let header = Header::read(&record.main)?;
    let signals = if header.segments.is_empty() {
        read_single_segment(&header, record)
    } else {
        segments::read(&header, record)
    }?;
    let mut recording = Recording {
        format: if header.segments.is_empty() { "WFDB" } else { "WFDB, multi-segment" }.into(),
        channels: signals.channels,
        frame_rate: Some(Hertz(header.frame_rate_hz)),
        start_clock: header.start_clock,
        comments: header.comments,
        notes: [header.notes, signals.notes].concat(),
        ..Default::default()
    };
    let missing = list_in_words(&signals.missing_files);
    if !recording.channels.is_empty() {
        recording
            .notes
            .extend(missing.map(|files| format!("Part of the record is missing; add {files} to read it all.")));
        return Ok(recording);
    }

    let name = record.main.name();
    let Some(source) = add_best_beats(&mut recording, record) else {
        return Err(Error::Incomplete(match missing {
            Some(files) => format!("{name} is only the header of a record; add {files}."),
            None => format!(
                "{name} describes a record without signals; add its beat annotations, such as {}.atr.",
                record_name(&record.main)
            ),
        }));
    };
    recording.format = "WFDB annotations".into();
    recording.notes.push(match missing {
        Some(files) => format!("The signal is missing, so the beats of {source} are used; add {files} to see it."),
        None => format!("The record has no signal, so the beats of {source} are used."),
    });
    Ok(recording)
}

/// Opens an annotation file that came without its header.
pub fn open_annotations(record: &RecordFiles, options: &ReadOptions) -> Result<Recording> {
    let marks = read_marks(&record.main, options.rate)?;
    Ok(Recording { format: "WFDB annotations".into(), ..marks::beat_series(&record.main, &marks)? })
}

fn list_in_words(names: &[String]) -> Option<String> {
    Some(match names {
        [] => return None,
        [only] => only.clone(),
        [first, second] => format!("{first} and {second}"),
        [first, rest @ ..] => format!("{first} and {} more files", rest.len()),
    })
}

fn channel_of(signal: &Signal, header: &Header, frames: u64, pieces: Pieces, step: Option<f64>) -> Channel {
    let rate = Hertz(header.frame_rate_hz * signal.per_frame as f64);
    Channel::new(&signal.name, &signal.unit, rate, frames * signal.per_frame, pieces).with_resolution(step)
}

fn read_single_segment(header: &Header, record: &RecordFiles) -> Result<Signals> {
    let signals::Located { signals, missing_files, mut notes } = signals::locate(&record.main, header, record)?;
    let Some(longest) = signals.iter().max_by_key(|stored| stored.frames) else {
        return Ok(Signals { missing_files, ..Default::default() });
    };
    if longest.frames == 0 {
        return Err(damaged(record.companion(&longest.signal.file).unwrap_or(&record.main), "it holds no samples"));
    }
    let frames = longest.frames.min(header.frames.unwrap_or(u64::MAX));
    limits::check_signal(record.main.name(), header.frame_rate_hz, frames)?;

    let frame_length: u64 = signals.iter().map(|stored| stored.signal.per_frame).sum();
    let cut_short = signals.iter().find(|stored| header.frames.is_some_and(|claimed| stored.frames < claimed));
    if let (Some(stored), Some(claimed)) = (cut_short, header.frames) {
        let (file, held) = (&stored.signal.file, stored.frames);
        notes.push(format!("{file} is cut short: it holds {held} of the {claimed} frames that the header announces."));
    } else if header.frames.is_none() {
        notes.push("The header gives no length, so it was taken from the signal file.".into());
    } else if frames.saturating_mul(frame_length) <= MAX_CHECKED_SAMPLES {
        for stored in &signals {
            if !stored.matches_checksum(frames)? {
                let file = &stored.signal.file;
                notes.push(format!("{file} does not have the checksum in its header; it may be edited or damaged."));
            }
        }
        notes.dedup();
    }
    if signals.iter().any(|stored| stored.signal.gain.is_none()) {
        notes.push("The header gives no gain for some signals, so their amplitudes are uncalibrated.".into());
    }

    let channel = |stored: &signals::StoredSignal| {
        let pieces = Pieces(vec![stored.piece(0, frames, 1.0)]);
        channel_of(&stored.signal, header, frames, pieces, Some(stored.calibration().step()))
    };
    Ok(Signals { channels: signals.iter().map(channel).collect(), missing_files, notes })
}

/// An annotation file of a record, with its content.
struct Annotator<'a> {
    file: &'a InputFile,
    marks: Vec<Mark>,
    beats: Beats,
}

/// The companions that hold annotations, by extension.
pub fn annotation_files(record: &RecordFiles) -> Vec<&InputFile> {
    let holds_marks = |file: &&InputFile| file.head().is_ok_and(|head| is_annotation_file(file, &head));
    let mut files: Vec<_> = record.companions.iter().filter(holds_marks).collect();
    files.sort_by_key(|file| file.extension());
    files
}

/// Those that can be read, and a note for each of the others.
fn read_annotators(record: &RecordFiles, frame_rate: Option<Hertz>) -> (Vec<Annotator<'_>>, Vec<String>) {
    let (mut annotators, mut notes) = (Vec::new(), Vec::new());
    for file in annotation_files(record) {
        match read_marks(file, frame_rate) {
            Ok(marks) => annotators.push(Annotator { file, beats: marks::beats_of(file, &marks), marks }),
            Err(error) => notes.push(error.to_string()),
        }
    }
    (annotators, notes)
}

fn best<'a, 'b>(annotators: &'b [Annotator<'a>]) -> Option<&'b Annotator<'a>> {
    // A reviewed file that marks only selected beats is no series.
    let most = annotators.iter().map(|annotator| annotator.beats.len()).max()?;
    annotators.iter().filter(|annotator| 2 * annotator.beats.len() > most).min_by_key(|annotator| {
        let rank = REVIEWED_ANNOTATORS.iter().position(|&reviewed| reviewed == annotator.file.extension());
        (rank.unwrap_or(usize::MAX), most - annotator.beats.len())
    })
}

/// The annotation file whose beats stand for a record that has no signal.
pub fn source_of_beats(record: &RecordFiles) -> Option<&InputFile> {
    let frame_rate = Header::read(&record.main).ok().map(|header| Hertz(header.frame_rate_hz));
    best(&read_annotators(record, frame_rate).0).map(|annotator| annotator.file)
}

/// Takes the beats of the best annotation file, whose name it returns, and the events of all of them.
fn add_best_beats<'a>(recording: &mut Recording, record: &'a RecordFiles) -> Option<&'a str> {
    let (annotators, notes) = read_annotators(record, recording.frame_rate);
    recording.notes.extend(notes);
    let Annotator { file, marks, beats } = best(&annotators)?;
    let end_s = *beats.times_s.last()?;
    recording.annotations = annotators.iter().flat_map(|annotator| marks::events_of(&annotator.marks, end_s)).collect();
    recording.annotations.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    recording.annotations.dedup();
    recording.beats = Some(beats.clone());
    if let Some(summary) = Summary::among(marks) {
        summary.restore(recording);
    }
    Some(file.name())
}
