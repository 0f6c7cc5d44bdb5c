//! Whatever happens to a file, reading it ends in samples or in a sentence.

use crate::dicom::Syntax;
use crate::support::*;
use crate::{alivecor, archive, biopac, brainvision, edf, fit, ishne, mat, scp, sierra, wfdb, xml};
use heartbench_recording::{InputFile, ReadOptions, group, limits, open};
use numerics::SampleIndex;

const MUTATIONS_PER_FILE: usize = 400;

fn sound_records() -> Vec<Vec<InputFile>> {
    let single_files = [
        ("a.edf", edf::edf("EDF", "+D", &[0.0, 0.5, 2.0])),
        ("a.bdf", edf::edf("BDF", "+C", &[0.0, 0.5])),
        ("a.ecg", ishne::signal()),
        ("a.ann", ishne::annotations()),
        ("a.xml", xml::aecg().into()),
        ("a.xml", xml::muse().into()),
        ("a.dcm", Syntax::Implicit.file()),
        ("a.dcm", Syntax::Explicit.file()),
        ("a.dcm", Syntax::Deflated.file()),
        ("a.scp", scp::default_table(2)),
        ("a.scp", scp::own_tables()),
        ("a.scp", scp::high_compression(4000, 1, &[1; 8])),
        ("a.mat", mat::structure(false)),
        ("a.mat", mat::structure(true)),
        ("a.fit", fit::activity()),
        ("a.fhr", words([0, 0, 560, 0, 20, 564, 0, 22])),
        ("a.zip", archive::zipped(&wfdb::record(), zip::CompressionMethod::DEFLATE)),
        ("a.acq", biopac::Writer { revision: 41, is_compressed: false }.file()),
        ("a.acq", biopac::Writer { revision: 41, is_compressed: true }.file()),
        ("a.acq", biopac::Writer { revision: 132, is_compressed: false }.file()),
        ("a.acq", biopac::Writer { revision: 132, is_compressed: true }.file()),
        ("a.xml", sierra::short_file("1.03").into()),
        ("a.xml", sierra::short_file("1.04").into()),
        ("a.atc", alivecor::recording_of(6)),
    ];
    let annotated = vec![wfdb::record()[0].clone(), file("r.atr", wfdb::annotations())];
    let packed = vec![file("r.hea", "r 2 100 9\nr.dat 212x2:1+3 10(2)/mV\nr.dat 212 10"), file("r.dat", [77; 47])];
    let singles = single_files.into_iter().map(|(name, bytes)| vec![file(name, bytes)]);
    singles.chain([wfdb::record(), wfdb::segmented(), annotated, packed, brainvision::record()]).collect()
}

/// Opens and reads whatever the files make, and checks what callers rely on.
fn exercise(files: &[InputFile]) {
    for record in group(files) {
        let recording = match open(&record, &ReadOptions::default()) {
            Ok(recording) => recording,
            Err(error) => {
                assert!(error.to_string().ends_with('.'), "{error}");
                continue;
            }
        };
        assert!(recording.duration().0 <= limits::MAX_DAYS * 86_400.0);
        for channel in &recording.channels {
            for start in [0, channel.length / 2, channel.length.saturating_sub(3)] {
                let values = channel.read(SampleIndex(start), 100).unwrap_or_default();
                assert!(!values.iter().any(|value| value.is_infinite()));
            }
        }
        if let Some(beats) = recording.beats {
            assert!(beats.times_s.is_sorted_by(|a, b| a < b) && beats.labels.len() == beats.len());
        }
    }
}

fn for_each_file(mut visit: impl FnMut(Vec<u8>, &dyn Fn(&[u8]))) {
    for files in sound_records() {
        for (index, original) in files.iter().enumerate() {
            visit(original.read(0, usize::MAX).unwrap(), &|bytes| {
                let mut changed = files.clone();
                changed[index] = file(&original.path, bytes);
                exercise(&changed);
            });
        }
    }
}

#[test]
fn sound_files_open_without_a_trace_of_the_patient() {
    for files in sound_records() {
        let recording = opened(&files);
        let shown = format!("{:?}", (names(&recording), &recording.notes, &recording.comments, &recording.annotations));
        assert!(!shown.contains("Secret"), "{shown}");
    }
}

#[test]
fn a_file_may_end_anywhere() {
    for_each_file(|bytes, try_bytes| (0..bytes.len()).for_each(|length| try_bytes(&bytes[..length])));
}

#[test]
fn any_bytes_may_change() {
    let mut random = numerics::random::Random::new(3);
    let mut below = |bound: usize| random.below(bound);
    for_each_file(|bytes, try_bytes| {
        for _ in 0..MUTATIONS_PER_FILE {
            let mut changed = bytes.clone();
            for _ in 0..=below(3) {
                let place = below(bytes.len());
                let run = place..bytes.len().min(place + 1 + below(4));
                match below(3) {
                    0 => changed[place] ^= 1 << below(8),
                    1 => changed[run].fill([0, 0x7f, 0xff][below(3)]),
                    _ => changed[run].fill(b"09e- "[below(5)]),
                }
            }
            try_bytes(&changed);
        }
    });
}
