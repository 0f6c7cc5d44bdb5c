//! Sorts files into records.

use super::exported::work_file;
use super::readers::{Companions, companions_of, reader_by_content};
use super::{archive, wfdb};
use crate::InputFile;
use std::collections::{BTreeMap, HashSet};

/// The files that make up one record.
#[derive(Clone)]
pub struct RecordFiles {
    /// The file that names the record, such as a WFDB header.
    pub main: InputFile,
    pub companions: Vec<InputFile>,
}

impl RecordFiles {
    /// The record that `main` names, with those of `files` that belong to it. Unlike [`group`], this opens no other
    /// record's header, and takes a segment's header as a record.
    pub fn around(main: &InputFile, files: &[InputFile]) -> Self {
        Index::new(files).record_of(main)
    }

    /// The companion of this name, in any letter case if none has the exact one.
    pub(crate) fn companion(&self, name: &str) -> Option<&InputFile> {
        let name = name.rsplit(['/', '\\']).next().unwrap_or_default();
        (self.companions.iter().find(|file| file.name() == name))
            .or_else(|| self.companions.iter().find(|file| file.name().eq_ignore_ascii_case(name)))
    }
}

/// Sorts files into records. A file that belongs to none stands alone, and [`super::open`] says what is wrong with it.
///
/// A zip counts as a folder: its files get paths such as `holter.zip/100.hea`.
pub fn group(files: &[InputFile]) -> Vec<RecordFiles> {
    let unpack = |file: &InputFile| {
        let entries = archive::is_archive(file).then(|| archive::entries(file).ok()).flatten();
        entries.filter(|entries| !entries.iter().all(is_hidden)).unwrap_or_else(|| vec![file.clone()])
    };
    sort_into_records(&files.iter().flat_map(unpack).collect::<Vec<_>>())
}

pub(super) fn sort_into_records(files: &[InputFile]) -> Vec<RecordFiles> {
    let files: Vec<_> = files.iter().filter(|file| !is_hidden(file)).cloned().collect();
    let index = Index::new(&files);
    let mut seen = HashSet::new();
    // Of a file that was given twice, the later copy counts.
    let mut records: Vec<_> =
        files.iter().rev().filter(|file| seen.insert(&file.path)).map(|file| index.record_of(file)).collect();
    records.reverse();
    let claimed: HashSet<_> =
        records.iter().flat_map(|record| &record.companions).map(|file| file.path.clone()).collect();
    let (free, taken): (Vec<_>, Vec<_>) = records.into_iter().partition(|record| !claimed.contains(&record.main.path));
    // Headers that name each other as segments would otherwise vanish without a word.
    if free.is_empty() { taken } else { free }
}

fn is_hidden(file: &InputFile) -> bool {
    let name = file.name().to_lowercase();
    name.starts_with('.')
        // Office keeps such a file beside each document that is open.
        || name.starts_with("~$")
        || ["thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r"].contains(&name.as_str())
        || file.path.split('/').any(|folder| ["__MACOSX", ".git"].contains(&folder))
}

/// Files by their path in lower case.
struct Index<'a>(BTreeMap<String, Vec<&'a InputFile>>);

impl<'a> Index<'a> {
    fn new(files: &'a [InputFile]) -> Self {
        let mut by_path = BTreeMap::<_, Vec<_>>::new();
        for file in files.iter().rev() {
            by_path.entry(file.path.to_lowercase()).or_default().push(file);
        }
        Self(by_path)
    }

    fn key(beside: &InputFile, name: &str) -> String {
        let folder = &beside.path[..beside.path.len() - beside.name().len()];
        format!("{folder}{}", name.rsplit(['/', '\\']).next().unwrap_or_default()).to_lowercase()
    }

    fn named(&self, beside: &InputFile, name: &str) -> Option<&'a InputFile> {
        let files = self.0.get(&Self::key(beside, name))?;
        files.iter().find(|file| file.name() == name).or(files.first()).copied()
    }

    fn namesake(&self, main: &InputFile, extension: &str) -> Option<&'a InputFile> {
        self.named(main, &format!("{}.{extension}", main.stem()))
    }

    /// The files called `stem.*` that are no recordings in their own right.
    fn sidecars(&self, beside: &InputFile, stem: &str) -> Vec<&'a InputFile> {
        const TEXT_SIDECARS: [&str; 6] = ["fhrh", "xws", "hea-", "fqrs.txt", "qrs.txt", "atr.txt"];
        let prefix = Self::key(beside, &format!("{stem}."));
        let is_sidecar = |file: &InputFile, ending: &str| {
            TEXT_SIDECARS.contains(&ending)
                || !ending.contains('/')
                    && !["hea", "edf", "bdf", "zip"].contains(&file.extension().as_str())
                    && file.head().is_ok_and(|head| reader_by_content(file, &head).is_none())
        };
        (self.0.range(prefix.clone()..))
            .map_while(|(path, files)| Some((files[0], path.strip_prefix(&prefix)?)))
            .filter(|(file, ending)| file.path != beside.path && is_sidecar(file, ending))
            .map(|(file, _)| file)
            .collect()
    }

    fn record_of(&self, main: &InputFile) -> RecordFiles {
        let mut companions = match companions_of(main) {
            Companions::None => Vec::new(),
            Companions::Namesake(extension) => Vec::from_iter(self.namesake(main, extension)),
            // Those of a WFDB record belong to its header.
            Companions::Sidecars if self.namesake(main, "hea").is_some() => Vec::new(),
            Companions::Sidecars => self.sidecars(main, main.stem()),
            Companions::NamedInHeader => self.wfdb_companions(main),
            Companions::Listed(names) => names(main).iter().filter_map(|name| self.named(main, name)).collect(),
        };
        companions.extend(self.named(main, &work_file::name_for(main.name())));
        let mut seen = HashSet::from([&main.path]);
        companions.retain(|file| seen.insert(&file.path));
        RecordFiles { main: main.clone(), companions: companions.into_iter().cloned().collect() }
    }

    fn wfdb_companions(&self, header: &InputFile) -> Vec<&'a InputFile> {
        let named_by = |header| wfdb::named_files(header).into_iter().filter_map(|name| self.named(header, &name));
        let mut companions: Vec<_> = named_by(header).collect();
        let of_segments: Vec<_> =
            companions.iter().filter(|file| file.extension() == "hea").flat_map(|segment| named_by(segment)).collect();
        companions.extend(of_segments);
        companions.extend(self.sidecars(header, wfdb::record_name(header)));
        companions
    }
}
