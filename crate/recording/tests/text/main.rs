//! Text files and workbooks, on input that the tests generate.

mod beats;
mod devices;
mod dialects;
mod laboratories;
mod logs;
mod signals;
mod tables;
mod workbooks;

use heartbench_recording::{Error, InputFile, ReadOptions, RecordFiles, Recording, Result, open};
use numerics::SampleIndex;
use numerics::random::Random;

fn file(name: &str, bytes: impl AsRef<[u8]>) -> InputFile {
    InputFile::new(name, bytes.as_ref().to_vec())
}

fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Recording> {
    open(&RecordFiles::around(&file("input.csv", bytes), &[]), options)
}

fn read(bytes: impl AsRef<[u8]>) -> Recording {
    read_with(bytes, &ReadOptions::default()).unwrap()
}

/// The option that the refusal of a file asks for, after checking that its first remedy sets it.
fn asked_option(bytes: impl AsRef<[u8]>) -> &'static str {
    match read_with(bytes, &ReadOptions::default()) {
        Err(Error::Ambiguous { advice, option }) if advice.remedies[0].option == option => option,
        other => panic!("not ambiguous: {:?}", other.map(|recording| recording.notes)),
    }
}

fn lines(header: &str, count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(header.to_owned(), |text, row| text + &line(row) + "\n")
}

fn samples(recording: &Recording, channel: usize) -> Vec<f64> {
    recording.channels[channel].read(SampleIndex(0), usize::MAX).unwrap()
}

/// A narrow spike and a broad wave every 200 samples, in thousandths.
fn ecg(sample: usize) -> f64 {
    let bump = |centre: f64, width: f64| (-(((sample % 200) as f64 - centre) / width).powi(2)).exp();
    (1200.0 * bump(50.0, 3.0) + 300.0 * bump(120.0, 14.0) + 40.0 * (sample as f64 / 37.0).sin() - 100.0).round() / 1e3
}

/// Whole milliseconds on both sides of 1000.
fn intervals_ms() -> Vec<f64> {
    let mut random = Random::new(11);
    (0..300).map(|beat| (950.0 + 80.0 * (f64::from(beat) * 1.3).sin() + 25.0 * random.normal()).round()).collect()
}

fn has_note(recording: &Recording, part: &str) -> bool {
    recording.notes.iter().any(|note| note.contains(part))
}
