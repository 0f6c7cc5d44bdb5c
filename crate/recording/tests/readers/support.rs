use heartbench_recording::{Channel, Error, InputFile, ReadOptions, RecordFiles, Recording, Result, group, open};
use numerics::SampleIndex;
use std::path::{Path, PathBuf};

pub fn file(path: &str, bytes: impl AsRef<[u8]>) -> InputFile {
    InputFile::new(path, bytes.as_ref().to_vec())
}

pub fn open_with(files: &[InputFile], options: &ReadOptions) -> Result<Recording> {
    let records = group(files);
    assert_eq!(records.len(), 1);
    open(&records[0], options)
}

pub fn opened(files: &[InputFile]) -> Recording {
    open_with(files, &ReadOptions::default()).unwrap()
}

pub fn refusal(files: &[InputFile]) -> Error {
    open_with(files, &ReadOptions::default()).err().expect("the file should be refused")
}

pub fn samples(channel: &Channel) -> Vec<f64> {
    channel.read(SampleIndex(0), channel.length as usize).unwrap()
}

/// The samples with `None` for a gap, which makes them comparable.
pub fn present(channel: &Channel) -> Vec<Option<f64>> {
    samples(channel).into_iter().map(|sample| (!sample.is_nan()).then_some(sample)).collect()
}

pub fn names(recording: &Recording) -> Vec<&str> {
    recording.channels.iter().map(|channel| channel.name.as_str()).collect()
}

/// The time and the text of each annotation.
pub fn events(recording: &Recording) -> Vec<(f64, &str)> {
    recording.annotations.iter().map(|annotation| (annotation.time_s, annotation.text.as_str())).collect()
}

pub fn words(values: impl IntoIterator<Item = i16>) -> Vec<u8> {
    values.into_iter().flat_map(i16::to_le_bytes).collect()
}

#[track_caller]
pub fn assert_noted(recording: &Recording, text: &str) {
    assert!(recording.notes.iter().any(|note| note.contains(text)), "no \"{text}\" in {:?}", recording.notes);
}

#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len());
    for (index, (actual, expected)) in actual.iter().zip(expected).enumerate() {
        assert!((actual - expected).abs() <= tolerance, "sample {index} is {actual}, not {expected}");
    }
}

/// A path among the public recordings, or `None`, with a message, where they are absent.
pub fn shared(path: &str) -> Option<PathBuf> {
    let found = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data").join(path);
    if !found.exists() {
        eprintln!("Skipped: ../shared/data/{path} is absent.");
    }
    found.exists().then_some(found)
}

/// The files under a folder, with paths relative to it.
pub fn files_under(root: &Path) -> Vec<InputFile> {
    let (mut files, mut pending) = (Vec::new(), vec![root.to_path_buf()]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let relative = path.strip_prefix(root).unwrap().to_string_lossy().replace('\\', "/");
            files.push(InputFile::new(relative, std::fs::read(&path).unwrap()));
        }
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    files
}

pub fn named<'a>(files: &'a [InputFile], name: &str) -> &'a InputFile {
    files.iter().find(|file| file.name() == name).unwrap()
}

pub fn open_named(files: &[InputFile], name: &str) -> Recording {
    open(&RecordFiles::around(named(files, name), files), &ReadOptions::default()).unwrap()
}
