//! Public recordings, read natively. The validation suite `formats` opens them all in the shipped module.

use crate::support::*;
use heartbench_recording::{Error, Kind, ReadOptions, group, open};
use numerics::SampleIndex;

/// The starts of the paths that this test reads, so that more data changes nothing.
const LISTED: &[&str] = &[
    "adfecgdb/",
    "afdb/",
    "aftdb/",
    "chf2db-rr/",
    "cinc2013-set-a/",
    "cpsc2018/",
    "cpsc2021/",
    "ctu-uhb/",
    "daisy/",
    "ep-lab-exports/",
    "fhrma/",
    "iafdb/",
    "ludb/",
    "mitdb/",
    "nsr2db",
    "nsrdb/",
    "nstdb-noise/",
    "ptbdb/s0014lre",
    "qtdb/",
    "uci-ctg/",
    "vfdb/",
    "formats/bdf/",
    "formats/biopac/",
    "formats/dicom/",
    "formats/edf/",
    "formats/hl7-aecg/",
    "formats/ishne/",
    "formats/kardia-atc/",
    "formats/muse-xml/",
    "formats/opensignals/",
    "formats/philips-sierra/",
    "formats/polar/",
    "formats/rr-text/",
    "formats/scp-ecg/",
    "formats/wfdb/",
];

fn expected_kind(path: &str) -> Kind {
    let is_in = |folders: &[&str]| folders.iter().any(|folder| path.starts_with(folder));
    if is_in(&["cinc2013-set-a/", "adfecgdb/", "daisy/"]) {
        Kind::FetalEcg
    } else if is_in(&["ctu-uhb/", "fhrma/"]) {
        Kind::Ctg
    } else if is_in(&["iafdb/", "ep-lab-exports/"]) {
        Kind::Egm
    } else if is_in(&["uci-ctg/", "aftdb/labels.csv", "formats/polar/Polar_Sense_HR"]) {
        Kind::Table
    } else if is_in(&["nsrdb/", "afdb/", "nsr2db", "chf2db-rr/", "formats/polar/", "formats/rr-text/"])
        || is_in(&["formats/wfdb/1003.hea", "formats/edf/test_edfann.edf"])
    {
        Kind::Rr
    } else {
        Kind::Ecg
    }
}

#[test]
fn every_recording_opens_or_says_what_it_needs() {
    let Some(mut files) = shared("").map(|folder| files_under(&folder)) else { return };
    files.retain(|file| LISTED.iter().any(|start| file.path.starts_with(start)) && !file.path.contains("/expected/"));
    let mut faults = Vec::new();
    for record in group(&files) {
        let path = record.main.path.as_str();
        match open(&record, &ReadOptions::default()) {
            Ok(recording) => {
                if recording.kind != expected_kind(path) {
                    faults.push(format!("{path} opens as {:?}", recording.kind));
                }
                faults.extend(recording.notes.iter().filter(|note| note.contains("checksum")).cloned());
                for channel in &recording.channels {
                    assert!(!channel.read(SampleIndex(channel.length - 1), 10).unwrap().is_empty());
                }
            }
            Err(Error::Ambiguous { option: "rate", .. }) if path.starts_with("nstdb-noise/") => {}
            // These have neither a signal nor a series of beats.
            Err(Error::Incomplete(message)) if path.ends_with("12726.hea") && message.contains("12726.dat") => {}
            Err(Error::Incomplete(message)) if path.ends_with("huge.qrs") && message.contains("rate") => {}
            Err(error) => faults.push(format!("{path}: {error}")),
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn a_header_without_signal_takes_the_best_beats_and_the_rhythm_marks() {
    let Some(files) = shared("afdb").map(|folder| files_under(&folder)) else { return };
    assert_noted(&open_named(&files, "05091.hea"), "05091.qrsc");
    let recording = open_named(&files, "04043.hea");
    assert_noted(&recording, "04043.qrs ");
    assert_noted(&recording, "04043.dat");
    assert!(!recording.beats.unwrap().labelled);
    assert!(recording.annotations.iter().any(|rhythm| rhythm.text == "(AFIB" && rhythm.duration_s > 60.0));
}

#[test]
fn one_ecg_reads_the_same_from_three_formats() {
    let Some(files) = shared("formats").map(|folder| files_under(&folder)) else { return };
    let reference = open_named(&files, "ecg_hl7.xml");
    assert_eq!((reference.channels.len(), reference.duration().0), (12, 10.0));
    assert_eq!(samples(&reference.channels[0])[..5], [-0.005, -0.005, -0.005, -0.005, -0.0075]);
    for name in ["ecg_hl7.xml", "Example.dcm", "Example.scp"] {
        let recording = open_named(&files, name);
        for expected in &reference.channels {
            let channel = recording.channels.iter().find(|channel| channel.name == expected.name).unwrap();
            assert_eq!((channel.rate.0, channel.unit.as_str()), (500.0, "mV"));
            assert_close(&samples(channel), &samples(expected), 1e-12);
        }
        assert_eq!(recording.notes, [""; 0], "{name}");
        assert_eq!(recording.start_clock.unwrap().0, 9.0 * 3600.0 + 600.0, "{name}");
        for line in ["PR interval: 148 ms", "QT interval: 420 ms", "QRS axis: -61 deg"] {
            assert!(recording.comments.iter().any(|comment| comment == line), "{name}: {:?}", recording.comments);
        }
    }
}
