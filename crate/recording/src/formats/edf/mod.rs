//! The European Data Format: EDF, EDF+ and their 24-bit forms, BDF and BDF+.

mod annotations;
mod header;

pub use header::{MISSING_AT_MINIMUM, recognises};

use crate::stored::{CachedFile, Framed, Piece, Pieces};
use crate::{
    Annotation, Channel, InputFile, Mark, ReadOptions, RecordFiles, Recording, Result, SampleSource, limits, marks,
};
use header::{Header, Signal};
use numerics::{Hertz, Seconds};
use std::rc::Rc;

/// Annotations lie between the samples, so gathering them all would mean reading a long file whole at each opening.
const MAX_SCANNED_BYTES: u64 = 256 << 20;
const MAX_SCANNED_TRACKS: u64 = 8_000_000;
/// Stretches between pauses, summed over the channels.
const MAX_PIECES: usize = 2_000_000;

/// Data records that follow each other without a pause.
#[derive(Clone, Copy)]
struct Run {
    first_record: u64,
    start_s: f64,
}

const WHOLE_FILE: Run = Run { first_record: 0, start_s: 0.0 };

pub fn open(record: &RecordFiles, options: &ReadOptions) -> Result<Recording> {
    let file = CachedFile::new(&record.main);
    let header = Header::read(&record.main, options.rate)?;
    let origin_s = annotations::record_onset_s(&file, &header, 0)?.unwrap_or(0.0);
    let mut recording = Recording {
        format: header.format.clone(),
        start_clock: header.start_clock.map(|clock| Seconds((clock.0 + origin_s).rem_euclid(86_400.0))),
        notes: header.notes.clone(),
        ..Default::default()
    };

    let mut runs = vec![WHOLE_FILE];
    if header.is_discontinuous && !header.signals.is_empty() {
        match find_runs(&file, &header, origin_s)? {
            Some(found) => runs = found,
            None => recording.notes.push("Some data records have no time stamp, so pauses cannot be placed.".into()),
        }
    }
    if runs.len() > 1 {
        recording.notes.push(format!("The recording has pauses ({}), which are kept as gaps.", runs.len() - 1));
    }
    for signal in &header.signals {
        recording.channels.push(channel_of(&file, &header, signal, &runs)?);
    }

    let tracks = header.annotation_tracks.len().max(1) as u64;
    let scanned = (MAX_SCANNED_BYTES / header.record_bytes).clamp(1, MAX_SCANNED_TRACKS / tracks).min(header.records);
    if scanned < header.records && !header.annotation_tracks.is_empty() {
        let minutes = scanned as f64 * header.record_s / 60.0;
        recording
            .notes
            .push(format!("Annotations are listed for the first {minutes:.0} minutes of this long file only."));
    }
    recording.annotations = annotations::read(&file, &header, scanned)?;
    let beat_mark = |annotation: &Annotation| {
        Some(annotations::mark_of(annotation, 0.0)).filter(|mark| mark.beat_label().is_some())
    };
    let beat_marks: Vec<Mark> = recording.annotations.iter().filter_map(beat_mark).collect();
    if recording.channels.is_empty() || follow_like_beats(&beat_marks) {
        recording.annotations.retain(|annotation| beat_mark(annotation).is_none());
    }
    if recording.channels.is_empty() {
        let beats = marks::beats_of(&record.main, &beat_marks);
        let lacking = if beats.is_empty() { "no signal and no beats" } else { "no signal; its beat marks are used" };
        recording.notes.push(format!("The file holds annotations but {lacking}."));
        recording.beats = Some(beats);
    } else if follow_like_beats(&beat_marks) {
        let count = beat_marks.len();
        recording
            .notes
            .push(format!("{count} annotations mark beats, and are read only if this file is chosen for the beats."));
    }
    Ok(recording)
}

/// Letters such as A, R or N also name events and stages of sleep, which are fewer or further apart than beats.
fn follow_like_beats(marks: &[Mark]) -> bool {
    const FEWEST_BEATS: usize = 10;
    const LONGEST_USUAL_INTERVAL_S: f64 = 2.0;
    let close = marks.windows(2).filter(|pair| pair[1].time_s - pair[0].time_s < LONGEST_USUAL_INTERVAL_S).count();
    marks.len() >= FEWEST_BEATS && 2 * close > marks.len()
}

/// All the annotations of a file, with samples counted at `rate`.
pub fn read_marks(file: &InputFile, rate: Option<Hertz>) -> Result<Vec<Mark>> {
    let header = Header::read(file, rate)?;
    let annotations = annotations::read(&CachedFile::new(file), &header, header.records)?;
    Ok(annotations.iter().map(|annotation| annotations::mark_of(annotation, rate.map_or(0.0, |rate| rate.0))).collect())
}

/// Finds the pauses by bisection: records whose first and last time stamps agree with their number have none between.
fn find_runs(file: &CachedFile, header: &Header, origin_s: f64) -> Result<Option<Vec<Run>>> {
    let most_samples = header.signals.iter().map(|signal| signal.layout.per_frame).max().unwrap_or(1);
    let half_sample_s = header.record_s / most_samples as f64 / 2.0;
    let mut runs = vec![WHOLE_FILE];
    let mut pending = vec![header.records - 1];
    let (mut placed, mut run) = (0, WHOLE_FILE);
    while let Some(&record) = pending.last() {
        let Some(onset_s) = annotations::record_onset_s(file, header, record)? else { return Ok(None) };
        let start_s = onset_s - origin_s;
        // A record that claims to overlap the one before is put after it.
        let is_late = start_s - run.start_s - (record - run.first_record) as f64 * header.record_s > half_sample_s;
        if is_late && record > placed + 1 {
            pending.push(placed.midpoint(record));
            continue;
        }
        if is_late {
            run = Run { first_record: record, start_s };
            runs.push(run);
            if runs.len() * header.signals.len() > MAX_PIECES {
                let limit = (MAX_PIECES / header.signals.len()).to_string();
                return Err(limits::exceeded(file.file().name(), "has too many pauses", &limit));
            }
        }
        placed = record;
        pending.pop();
    }
    limits::check_duration(file.file().name(), run.start_s)?;
    Ok(Some(runs))
}

fn channel_of(file: &CachedFile, header: &Header, signal: &Signal, runs: &[Run]) -> Result<Channel> {
    let &Signal { layout, calibration, .. } = signal;
    // In tenths of a microsecond the duration is a whole number, which keeps 108 samples in 0.3 s at exactly 360 Hz.
    let rate = Hertz(layout.per_frame as f64 * 1e7 / (header.record_s * 1e7).round());
    limits::check_rate(file.file().name(), rate.0)?;
    let source: Rc<dyn SampleSource> = Rc::new(Framed { file: file.clone(), layout, calibration });
    let ends = runs[1..].iter().map(|next| next.first_record).chain([header.records]);
    let mut end = 0;
    let piece = |(run, end_record): (&Run, u64)| {
        let start = ((run.start_s * rate.0).round() as u64).max(end);
        let length = (end_record - run.first_record) * layout.per_frame;
        end = start + length;
        Piece { start, length, source: source.clone(), source_start: run.first_record * layout.per_frame }
    };
    let pieces = Pieces(runs.iter().zip(ends).map(piece).collect());
    Ok(Channel::new(&signal.label, &signal.unit, rate, end, pieces).with_resolution(Some(calibration.step())))
}
