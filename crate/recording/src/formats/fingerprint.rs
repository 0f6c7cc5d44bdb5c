//! A hash by which a record is known again, wherever it lies and whatever annotations lie beside it.

use super::exported::work_file;
use super::{RecordFiles, brainvision, wfdb};
use crate::{InputFile, Result};
use sha2::{Digest, Sha256};

const BLOCK: u64 = 1 << 16;
/// A larger file is sampled, so that a week of Holter is known as quickly as a minute.
const MOST_HASHED_WHOLE: u64 = 32 << 20;
const SAMPLED_BLOCKS: u64 = 128;
/// Every choice among this many annotation files is hashed. Among more, only all of them together are.
const MOST_COMBINED_FILES: usize = 8;

/// SHA-256, in hexadecimal, over the size and the bytes of each file that holds the record's samples or, without
/// samples, its beats.
///
/// Study files store it, so [`fingerprints`] must keep every value that it has ever had.
pub fn fingerprint(record: &RecordFiles) -> Result<String> {
    let mut files = signal_files(record);
    if lacks_signal(record) {
        files.extend(wfdb::source_of_beats(record));
    }
    hash_of(&files)
}

/// The [`fingerprint`], and then each other hash under which work on this record may be stored.
///
/// The first release hashed all the annotation files that came with a header without a signal, so each choice among
/// them gave another hash. Those that include the file whose beats are used come first.
pub fn fingerprints(record: &RecordFiles) -> Result<Vec<String>> {
    let mut hashes = vec![fingerprint(record)?];
    if !lacks_signal(record) {
        return Ok(hashes);
    }
    let files = wfdb::annotation_files(record);
    let chosen_by = |bits: usize| -> Vec<&InputFile> {
        files.iter().enumerate().filter(|(position, _)| bits >> position & 1 == 1).map(|(_, &file)| file).collect()
    };
    let mut choices: Vec<Vec<&InputFile>> = match files.len() {
        count @ ..=MOST_COMBINED_FILES => (1..1 << count).rev().map(chosen_by).collect(),
        _ => vec![files.clone()],
    };
    let source = wfdb::source_of_beats(record).map(|file| &file.path);
    choices.sort_by_key(|choice| !choice.iter().any(|file| Some(&file.path) == source));
    for choice in choices {
        let hash = hash_of(&[vec![&record.main], choice].concat())?;
        if !hashes.contains(&hash) {
            hashes.push(hash);
        }
    }
    Ok(hashes)
}

fn hash_of(files: &[&InputFile]) -> Result<String> {
    let mut hash = Sha256::new();
    for file in files {
        let size = file.size();
        hash.update(size.to_le_bytes());
        let offsets: Vec<u64> = match size {
            ..=MOST_HASHED_WHOLE => (0..size).step_by(BLOCK as usize).collect(),
            _ => (0..SAMPLED_BLOCKS).map(|block| (size - BLOCK) * block / (SAMPLED_BLOCKS - 1)).collect(),
        };
        for offset in offsets {
            hash.update(file.read(offset, BLOCK as usize)?);
        }
    }
    Ok(hexadecimal(hash))
}

/// The name and the plain SHA-256 of each file that holds the record's data, as `sha256sum` gives it.
pub fn file_hashes(record: &RecordFiles) -> Result<Vec<(String, String)>> {
    const READ: usize = 1 << 20;
    let hashed = |file: &InputFile| {
        let mut hash = Sha256::new();
        for offset in (0..file.size()).step_by(READ) {
            hash.update(file.read(offset, READ)?);
        }
        Ok((file.name().to_owned(), hexadecimal(hash)))
    };
    let mut files = signal_files(record);
    if lacks_signal(record) {
        files.extend(wfdb::annotation_files(record));
    }
    files.extend(record.companion(&work_file::name_for(record.main.name())));
    files.into_iter().map(hashed).collect()
}

pub(super) fn hexadecimal(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn lacks_signal(record: &RecordFiles) -> bool {
    wfdb::is_header(&record.main) && signal_files(record).len() == 1
}

/// The main file, and those that it names.
fn signal_files(record: &RecordFiles) -> Vec<&InputFile> {
    let mut files = vec![&record.main];
    files.extend(brainvision::sample_file(record));
    if !wfdb::is_header(&record.main) {
        return files;
    }
    let named_by = |header| wfdb::named_files(header).into_iter().filter_map(|name| record.companion(&name));
    for file in named_by(&record.main) {
        files.push(file);
        if file.extension() == "hea" {
            files.extend(named_by(file));
        }
    }
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(files: &[(&str, &[u8])]) -> String {
        let files: Vec<_> = files.iter().map(|(path, bytes)| InputFile::new(*path, bytes.to_vec())).collect();
        fingerprint(&RecordFiles::around(&files[0], &files)).unwrap()
    }

    #[test]
    fn a_single_file_has_the_hash_of_its_size_and_bytes() {
        // printf '\003\0\0\0\0\0\0\0abc' | sha256sum
        assert_eq!(of(&[("any.txt", b"abc")]), "ce91dc5eec0139adf091900d225971d6ad246a845bad791b5693a9d0d55dd391");
    }

    #[test]
    fn samples_count_and_annotations_beside_them_do_not() {
        let header = ("a.hea", b"a 1 360 2\na.dat 16\n".as_slice());
        let plain = of(&[header, ("a.dat", &[1, 0, 2, 0])]);
        assert_eq!(plain, of(&[header, ("a.atr", &[1, 4, 0, 0]), ("a.dat", &[1, 0, 2, 0])]));
        assert_ne!(plain, of(&[header, ("a.dat", &[1, 0, 3, 0])]));
    }

    #[test]
    fn a_series_is_known_by_its_beats_and_by_the_hashes_of_the_first_release() {
        let header = ("a.hea", b"a 0 250\n".as_slice());
        let beats = ("a.qrs", [100, 4, 200, 4, 0, 0].as_slice());
        let rhythms = ("a.atr", [50, 28 << 2, 0, 0].as_slice());
        assert_eq!(of(&[header, beats]), of(&[header, beats, rhythms]));

        let released = |files: &[(&str, &[u8])]| {
            let sized = files.iter().map(|(_, bytes)| [&(bytes.len() as u64).to_le_bytes(), *bytes].concat());
            hexadecimal(Sha256::new_with_prefix(sized.collect::<Vec<_>>().concat()))
        };
        let files = [header, beats, rhythms].map(|(path, bytes)| InputFile::new(path, bytes.to_vec()));
        assert_eq!(
            fingerprints(&RecordFiles::around(&files[0], &files)).unwrap(),
            [released(&[header, beats]), released(&[header, rhythms, beats]), released(&[header, rhythms])]
        );
    }
}
