//! Recognises files and hands each to its reader.

mod archive;
mod bytes;
mod dicom;
pub(crate) mod edf;
mod fhrma;
pub(crate) mod fields;
mod fingerprint;
mod fit;
mod group;
mod ishne;
mod leads;
mod mat;
mod overrides;
mod refusal;
mod scp;
pub(crate) mod text;
pub(crate) mod wfdb;
mod xml;

pub use fingerprint::{file_hashes, fingerprint};
pub use group::{RecordFiles, group};
pub use text::Preview;

use crate::{Beats, Error, InputFile, Kind, Mark, ReadOptions, Recording, Result, Table, limits, marks, roles};
use text::devices::{apple, cardiolab, labsystem, opensignals, polar};
use text::workbook;

struct Reader {
    /// Judges a file by its first bytes (see [`InputFile::head`]).
    recognises: fn(&InputFile, &[u8]) -> bool,
    /// In lower case. They decide only where no reader recognises the content.
    extensions: &'static [&'static str],
    open: fn(&RecordFiles, &ReadOptions) -> Result<Recording>,
    /// True where `open` itself applies the channels, rate and unit, as it must where they steer the parsing.
    applies_options: bool,
}

impl Reader {
    /// A reader of files that state their own channels, rates and units.
    const fn new(
        recognises: fn(&InputFile, &[u8]) -> bool,
        extensions: &'static [&'static str],
        open: fn(&RecordFiles, &ReadOptions) -> Result<Recording>,
    ) -> Self {
        Self { recognises, extensions, open, applies_options: false }
    }
}

const WORKBOOK_EXTENSIONS: &[&str] = &["xlsx", "xlsm"];
/// Its samples are plain numbers, so it is known by the file that comes with them.
const CARDIOLAB: Reader = Reader::new(|_, _| false, &[], cardiolab::open);

/// The first that recognises a file reads it, so formats with a signature come before plain text.
const READERS: &[Reader] = &[
    Reader::new(dicom::recognises, &["dcm", "dicom"], dicom::open),
    Reader::new(scp::recognises, &["scp"], scp::open),
    Reader::new(fit::recognises, &["fit"], fit::open),
    Reader::new(xml::recognises, &["xml"], xml::open),
    Reader { recognises: mat::recognises, extensions: &["mat"], open: mat::open, applies_options: true },
    Reader { recognises: archive::recognises, extensions: &["zip"], open: archive::open, applies_options: true },
    Reader { applies_options: true, ..Reader::new(workbook::recognises, WORKBOOK_EXTENSIONS, workbook::open) },
    Reader::new(edf::recognises, &["edf", "bdf"], edf::open),
    Reader::new(ishne::recognises, &[], ishne::open),
    Reader::new(ishne::recognises_annotations, &[], ishne::open_annotations),
    Reader::new(|file, _| ["fhr", "fhrm"].contains(&file.extension().as_str()), &[], fhrma::open),
    Reader::new(wfdb::recognises, &["hea"], wfdb::open),
    Reader::new(opensignals::recognises, &[], opensignals::open),
    Reader::new(labsystem::recognises, &[], labsystem::open),
    Reader::new(cardiolab::recognises_description, &[], cardiolab::open_description),
    Reader::new(apple::recognises, &[], apple::open),
    Reader { applies_options: true, ..Reader::new(polar::recognises, &["hrm"], polar::open) },
    Reader { applies_options: true, ..Reader::new(text::recognises, text::EXTENSIONS, text::open) },
];

fn reader_by_content(file: &InputFile, head: &[u8]) -> Option<&'static Reader> {
    READERS.iter().find(|reader| (reader.recognises)(file, head))
}

fn reader_for(file: &InputFile) -> Result<&'static Reader> {
    const WFDB_ANNOTATIONS: Reader = Reader::new(wfdb::is_annotation_file, &[], wfdb::open_annotations);
    let head = file.head()?;
    if let Some(refusal) = refusal::of_foreign(file, &head) {
        return Err(refusal);
    }
    reader_by_content(file, &head)
        .or_else(|| (WFDB_ANNOTATIONS.recognises)(file, &head).then_some(&WFDB_ANNOTATIONS))
        .or_else(|| READERS.iter().find(|reader| reader.extensions.contains(&file.extension().as_str())))
        .ok_or_else(|| refusal::of_unknown(file))
}

/// Reads a record's description. Samples of seekable formats stay in the file.
pub fn open(record: &RecordFiles, options: &ReadOptions) -> Result<Recording> {
    let name = record.main.name();
    limits::check_size(&record.main, limits::MAX_SEEKABLE_BYTES)?;
    options.rate.map_or(Ok(()), |rate| limits::check_rate(name, rate.0))?;
    let reader = if cardiolab::description(record).is_some() { &CARDIOLAB } else { reader_for(&record.main)? };
    let mut recording = (reader.open)(record, options)?;
    recording.name = name.into();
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
    limits::check_channels(name, recording.channels.len() as u64)?;
    for channel in &recording.channels {
        limits::check_signal(name, channel.rate.0, channel.length)?;
    }
    limits::check_duration(name, recording.duration().0)?;
    Ok(recording)
}

/// The first rows of a delimited text file or a workbook. `None` for any other file.
pub fn preview(record: &RecordFiles) -> Option<Preview> {
    match reader_for(&record.main).ok()?.extensions {
        text::EXTENSIONS => Preview::of(&text::grid::Head::of_text(&record.main).ok()?),
        WORKBOOK_EXTENSIONS => workbook::preview(&record.main).ok()?,
        _ => None,
    }
}

/// The columns that a table leaves out because they identify patients. They are for matching rows, never for display.
pub fn identifiers(record: &RecordFiles) -> Result<Table> {
    let grid = match reader_for(&record.main)?.extensions {
        text::EXTENSIONS => text::grid::Grid::from_text(&record.main)?,
        WORKBOOK_EXTENSIONS => workbook::grid(&record.main)?,
        _ => return Ok(Table::default()),
    };
    Ok(text::meaning::identifiers(&grid))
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
        None if reader_for(file)?.extensions == text::EXTENSIONS => text::open_beats(file, recording)?,
        None if reader_for(file)?.extensions == WORKBOOK_EXTENSIONS => {
            text::meaning::read_beats(&workbook::grid(file)?, recording)?
        }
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
