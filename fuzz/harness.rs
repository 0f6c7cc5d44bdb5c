//! What every fuzz target does with its input.

use numerics::{Hertz, SampleIndex, Span};
use recording::export::{Export, Format, Work};
use recording::{InputFile, ReadOptions, Recording, group, limits, open, open_beats, preview};

/// Parts an input into the files of a record.
const SEPARATOR: &[u8] = b"<next file>";

/// Opens `bytes` as files of these names, with and without a given rate, and reads and exports what they hold.
pub fn read(names: &[&str], mut bytes: &[u8]) {
    let mut files = Vec::new();
    for name in names {
        let end = bytes.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
        files.push(InputFile::new(*name, bytes[..end.unwrap_or(bytes.len())].to_vec()));
        let Some(end) = end else { break };
        bytes = &bytes[end + SEPARATOR.len()..];
    }
    for record in group(&files) {
        preview(&record);
        for rate in [None, Some(Hertz(250.0))] {
            if let Ok(recording) = open(&record, &ReadOptions { rate, ..Default::default() }) {
                check(&recording);
                export(&recording, record.main.size());
                let _ = open_beats(&record.main, &recording);
            }
        }
    }
}

fn check(recording: &Recording) {
    assert!(recording.duration().0 <= limits::MAX_DAYS * 86_400.0);
    for channel in recording.channels.iter().take(16) {
        for start in [0, channel.length / 2, channel.length.saturating_sub(3)] {
            let samples = channel.read(SampleIndex(start), 100).unwrap_or_default();
            assert!(!samples.iter().any(|sample| sample.is_infinite()));
        }
    }
    if let Some(beats) = &recording.beats {
        assert!(beats.times_s.is_sorted_by(|a, b| a < b) && beats.labels.len() == beats.len());
    }
}

/// Writes the start of a recording in one of the formats.
fn export(recording: &Recording, choice: u64) {
    let format = [Format::Csv, Format::Edf, Format::Wfdb][choice as usize % 3];
    let samples_per_s: f64 = recording.channels.iter().map(|channel| channel.rate.0).sum();
    let span = Span::new(0.0, recording.duration().0.min(500.0 / samples_per_s));
    let work = Work { beats: recording.beats.clone(), ..Work::default() };
    let export = Export { recording, work: &work, span, stem: "a", progress: &|_| () };
    let _ = export.write(format, &mut |_, _| Ok(()));
}
