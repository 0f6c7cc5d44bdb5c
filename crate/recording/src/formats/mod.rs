//! Recognises files and hands each to its reader.

mod alivecor;
mod archive;
mod biopac;
mod brainvision;
mod bytes;
mod dicom;
pub(crate) mod edf;
pub(crate) mod exported;
mod fhrma;
pub(crate) mod fields;
mod fingerprint;
mod fit;
mod group;
mod ishne;
mod leads;
mod mat;
mod overrides;
mod readers;
mod refusal;
mod scp;
mod segments;
pub(crate) mod text;
pub(crate) mod wfdb;
mod xml;

pub use fingerprint::{file_hashes, fingerprint, fingerprints};
pub use group::{RecordFiles, group};
pub use text::Preview;

use crate::{Beats, Error, InputFile, Kind, Mark, ReadOptions, Recording, Result, Table, limits, marks, roles};
use readers::{reader_by_content, reader_for, reader_of};

/// Reads a record's description. Samples of seekable formats stay in the file.
pub fn open(record: &RecordFiles, given: &ReadOptions) -> Result<Recording> {
    let name = record.main.name();
    limits::check_size(&record.main, limits::MAX_SEEKABLE_BYTES)?;
    given.rate.map_or(Ok(()), |rate| limits::check_rate(name, rate.0))?;
    let (work, unused_work) = match exported::Work::of(record, given) {
        Ok(work) => (work, None),
        Err(note) => (None, Some(note)),
    };
    let options = &work.as_ref().map_or_else(|| given.clone(), |work| work.options(given));

    let reader = reader_of(record)?;
    let mut recording = (reader.open)(record, options)?;
    recording.name = name.into();
    recording.notes.extend(unused_work);
    let has_all_channels = !reader.applies_options || options.channels.is_empty();
    if let Some(work) = work.as_ref().filter(|_| has_all_channels) {
        work.restore_channels(&mut recording, options);
    }
    for (index, channel) in recording.channels.iter_mut().enumerate().filter(|(_, channel)| channel.name.is_empty()) {
        channel.name = format!("Channel {}", index + 1);
    }
    // All the channels tell the setting, whichever of them are kept.
    if recording.kind == Kind::default() {
        recording.kind = roles::setting_of(&recording);
    }
    if options.kind.is_none() && roles::is_abdominal_by_file_name(&recording) {
        recording.kind = Kind::FetalEcg;
        recording.notes.push("The leads have no names, and were taken as abdominal from the name of the file.".into());
    }
    if !reader.applies_options {
        overrides::apply(&mut recording, options)?;
    }
    if let Some(kind) = options.kind {
        overrides::set_kind(&mut recording, kind)?;
    }
    let chosen_roles = overrides::chosen_roles(&recording, options)?;
    roles::settle(&mut recording, &chosen_roles, options);
    let has_work_file = work.is_some();
    if let Some(work) = work {
        work.restore(&mut recording, options);
    }
    exported::consider_annotation_files(&mut recording, record, has_work_file);

    limits::check_channels(name, recording.channels.len() as u64)?;
    for channel in &recording.channels {
        limits::check_signal(name, channel.rate.0, channel.length)?;
    }
    limits::check_duration(name, recording.duration().0)?;
    Ok(recording)
}

/// The first rows of a delimited text file or a workbook. `None` for any other file.
pub fn preview(record: &RecordFiles) -> Option<Preview> {
    (reader_for(&record.main).ok()?.sheet?.preview)(&record.main)
}

/// The columns that a table leaves out because they identify patients. They are for matching rows, never for display.
pub fn identifiers(record: &RecordFiles) -> Result<Table> {
    let Some(sheet) = reader_for(&record.main)?.sheet else { return Ok(Table::default()) };
    Ok(text::meaning::identifiers(&(sheet.grid)(&record.main)?))
}

/// The marks of an annotation file, or `None` for a file of another sort.
fn marks_in(file: &InputFile, recording: &Recording) -> Result<Option<Vec<Mark>>> {
    let head = file.head()?;
    if let Some(refusal) = refusal::of_foreign(file, &head) {
        return Err(refusal);
    }
    let rate = recording.frame_rate.or(recording.channels.first().map(|channel| channel.rate));
    if edf::recognises(file, &head) {
        edf::read_marks(file, rate).map(Some)
    } else if ishne::recognises_annotations(file, &head) {
        ishne::read_marks(file).map(Some)
    } else if reader_by_content(file, &head).is_none() && wfdb::may_be_annotation_file(&head) {
        wfdb::read_marks(file, rate).map(Some)
    } else {
        Ok(None)
    }
}

/// Reads every field of every mark in an annotation file that belongs to `recording`, in the file's order.
pub fn open_marks(file: &InputFile, recording: &Recording) -> Result<Vec<Mark>> {
    marks_in(file, recording)?.ok_or_else(|| {
        Error::Unreadable(format!("{} is not an annotation file; choose a WFDB, ISHNE or EDF+ one.", file.name()))
    })
}

/// Reads beats from an annotation file or a list, to stand in for detection on `recording`.
pub fn open_beats(file: &InputFile, recording: &Recording) -> Result<Beats> {
    let beats = match marks_in(file, recording)? {
        Some(marks) => marks::beats_of(file, &marks),
        None if let Some(sheet) = reader_for(file)?.sheet => text::beats_in((sheet.grid)(file)?, recording)?,
        None => {
            let options = ReadOptions { kind: Some(Kind::Rr), ..Default::default() };
            open(&RecordFiles::around(file, &[]), &options)?.beats.unwrap_or_default()
        }
    };
    let Some(&last_s) = beats.times_s.last() else {
        return Err(Error::Unreadable(format!("{} marks no beats; choose a file of beat annotations.", file.name())));
    };
    limits::check_duration(file.name(), last_s)?;
    Ok(beats)
}
