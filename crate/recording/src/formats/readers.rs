//! Every format that can be read, each declared once, and the choice of the one that fits a file.

use super::exported::work_file;
use super::text::devices::{apple, cardiolab, labsystem, opensignals, polar};
use super::text::grid::Grid;
use super::text::{Preview, workbook};
use super::{
    alivecor, archive, biopac, brainvision, dicom, edf, fhrma, fit, ishne, mat, refusal, scp, text, wfdb, xml,
};
use crate::{InputFile, ReadOptions, RecordFiles, Recording, Result};

type Recognises = fn(&InputFile, &[u8]) -> bool;
type Open = fn(&RecordFiles, &ReadOptions) -> Result<Recording>;

pub struct Reader {
    /// Judges a file by its first bytes (see [`InputFile::head`]).
    recognises: Recognises,
    /// In lower case. They decide only where no reader recognises the content.
    extensions: &'static [&'static str],
    pub open: Open,
    /// True where `open` itself applies the channels, rate and unit, as it must where they steer the parsing.
    pub applies_options: bool,
    /// The extensions of the main files that have companions. They go by name, so that a folder is sorted unread.
    gathers_for: &'static [&'static str],
    companions: Companions,
    pub sheet: Option<Sheet>,
}

/// The files in its folder that belong to a main file.
#[derive(Clone, Copy)]
pub enum Companions {
    None,
    /// The file of the same name with this extension.
    Namesake(&'static str),
    /// Every file of the same name that is no recording itself.
    Sidecars,
    /// The files that a WFDB header names, and its sidecars.
    NamedInHeader,
    /// The files whose names this function finds in the main file.
    Listed(fn(&InputFile) -> Vec<String>),
}

/// What a format of rows and columns offers besides.
#[derive(Clone, Copy)]
pub struct Sheet {
    pub grid: fn(&InputFile) -> Result<Grid>,
    pub preview: fn(&InputFile) -> Option<Preview>,
}

impl Reader {
    /// A reader of single files that state their own channels, rates and units.
    const fn new(recognises: Recognises, extensions: &'static [&'static str], open: Open) -> Self {
        let companions = Companions::None;
        Self { recognises, extensions, open, applies_options: false, gathers_for: &[], companions, sheet: None }
    }

    const fn applying_options(self) -> Self {
        Self { applies_options: true, ..self }
    }

    const fn gathering(self, companions: Companions, gathers_for: &'static [&'static str]) -> Self {
        Self { companions, gathers_for, ..self }
    }

    const fn of_sheets(self, sheet: Sheet) -> Self {
        Self { sheet: Some(sheet), ..self.applying_options() }
    }
}

/// Its samples are plain numbers, so it is known by the file that comes with them.
const CARDIOLAB: Reader =
    Reader::new(|_, _| false, &[], cardiolab::open).gathering(Companions::Namesake("inf"), &["txt"]);
const WFDB: Reader = Reader::new(wfdb::recognises, &["hea"], wfdb::open).gathering(Companions::NamedInHeader, &["hea"]);
/// The format has no signature, so it is tried after all those that are recognised by their content.
const WFDB_ANNOTATIONS: Reader = Reader::new(wfdb::is_annotation_file, &[], wfdb::open_annotations);
const FHRMA_EXTENSIONS: &[&str] = &["fhr", "fhrm"];

/// The first that recognises a file reads it, so formats with a signature come before plain text.
const READERS: &[Reader] = &[
    Reader::new(work_file::recognises, &[], work_file::open_alone),
    Reader::new(dicom::recognises, &["dcm", "dicom"], dicom::open),
    Reader::new(scp::recognises, &["scp"], scp::open),
    Reader::new(fit::recognises, &["fit"], fit::open),
    Reader::new(xml::recognises, &["xml"], xml::open),
    Reader::new(mat::recognises, &["mat"], mat::open).applying_options(),
    Reader::new(archive::recognises, &["zip"], archive::open).applying_options(),
    Reader::new(workbook::recognises, &["xlsx", "xlsm"], workbook::open)
        .of_sheets(Sheet { grid: workbook::grid, preview: |file| workbook::preview(file).ok()? }),
    Reader::new(edf::recognises, &["edf", "bdf"], edf::open).gathering(Companions::Sidecars, &["edf", "bdf"]),
    Reader::new(ishne::recognises, &[], ishne::open).gathering(Companions::Namesake("ann"), &["ecg", "ish", "ishne"]),
    Reader::new(ishne::recognises_annotations, &[], ishne::open_annotations),
    Reader::new(alivecor::recognises, &["atc"], alivecor::open),
    Reader::new(biopac::recognises, &["acq"], biopac::open),
    Reader::new(brainvision::recognises, &["vhdr"], brainvision::open)
        .gathering(Companions::Listed(brainvision::named_files), &["vhdr"]),
    Reader::new(brainvision::is_marker_file, &["vmrk"], brainvision::open_markers_alone),
    Reader::new(|file, _| FHRMA_EXTENSIONS.contains(&file.extension().as_str()), &[], fhrma::open)
        .gathering(Companions::Sidecars, FHRMA_EXTENSIONS),
    WFDB,
    CARDIOLAB,
    Reader::new(opensignals::recognises, &[], opensignals::open),
    Reader::new(labsystem::recognises, &[], labsystem::open),
    Reader::new(cardiolab::recognises_description, &[], cardiolab::open_description),
    Reader::new(apple::recognises, &[], apple::open),
    Reader::new(polar::recognises, &["hrm"], polar::open).applying_options(),
    Reader::new(text::recognises, text::EXTENSIONS, text::open)
        .of_sheets(Sheet { grid: Grid::from_text, preview: text::preview }),
];

pub fn companions_of(main: &InputFile) -> Companions {
    // A header may have any name, as browsers save `100.hea` as `100.hea.txt`.
    if wfdb::is_header(main) {
        return WFDB.companions;
    }
    let extension = main.extension();
    let reader = READERS.iter().find(|reader| reader.gathers_for.contains(&extension.as_str()));
    reader.map_or(Companions::None, |reader| reader.companions)
}

pub fn reader_by_content(file: &InputFile, head: &[u8]) -> Option<&'static Reader> {
    READERS.iter().find(|reader| (reader.recognises)(file, head))
}

pub fn reader_for(file: &InputFile) -> Result<&'static Reader> {
    let head = file.head()?;
    if let Some(refusal) = refusal::of_foreign(file, &head) {
        return Err(refusal);
    }
    reader_by_content(file, &head)
        .or_else(|| (WFDB_ANNOTATIONS.recognises)(file, &head).then_some(&WFDB_ANNOTATIONS))
        .or_else(|| READERS.iter().find(|reader| reader.extensions.contains(&file.extension().as_str())))
        .ok_or_else(|| refusal::of_unknown(file))
}

pub fn reader_of(record: &RecordFiles) -> Result<&'static Reader> {
    if cardiolab::description(record).is_some() { Ok(&CARDIOLAB) } else { reader_for(&record.main) }
}
