//! Grouping, refusals, kinds and options, which all formats share.

use crate::support::*;
use crate::wfdb;
use heartbench_recording::{Error, Kind, ReadOptions, group};
use numerics::Hertz;

#[test]
fn files_group_by_folder_in_any_letter_case() {
    let header = "r 1 100 1\nr.dat 16";
    let mut files = wfdb::segmented();
    files.extend([file("a/R.HEA", header), file("a/R.DAT", words([1])), file("a/r.atr", wfdb::annotations())]);
    files.extend([file("b/r.hea", header), file("c/r.dat", words([1]))]);
    files.extend([file("a/.DS_Store", "x"), file("__MACOSX/a/R.HEA", "x")]);
    let records = group(&files);
    let found: Vec<_> = records.iter().map(|record| (record.main.path.as_str(), record.companions.len())).collect();
    assert_eq!(found, [("m.hea", 5), ("a/R.HEA", 2), ("b/r.hea", 0), ("c/r.dat", 0)]);
}

#[test]
fn a_header_that_a_browser_renamed_is_still_one() {
    let recording = opened(&[file("r.hea.txt", "r 1 100 1\nr.dat 16 1"), file("r.dat", words([4]))]);
    assert_eq!(samples(&recording.channels[0]), [4.0]);
}

#[test]
fn a_wrong_file_gets_one_plain_sentence() {
    for (name, bytes, cause) in [
        ("scan.edf", &b"\x89PNG\r\n\x1a\n\0\0"[..], "is a picture"),
        ("photo.jpg", b"\xff\xd8\xff\xe0\0\x10JFIF", "is a picture"),
        ("report.pdf", b"%PDF-1.7\n", "is a PDF"),
        ("r.hea", b"", "is empty"),
        ("tool.exe", b"MZ\x90\0\x03\0\0\0\x04\0\0\0\xff\xff\0\0\xb8", "not in a format"),
    ] {
        let Error::Unreadable(message) = refusal(&[file(name, bytes)]) else { panic!("{name}") };
        assert!(message.starts_with(name) && message.contains(cause) && !message.contains(". "), "{message}");
    }
}

#[test]
fn channel_names_tell_the_kind() {
    for (channels, kind) in [
        (&["mV MLII", "mV RV4", "mmHg MAP", "uV Abdomen"][..], Kind::Ecg),
        (&["mV II", "mV CS 1-2"], Kind::Egm),
        (&["mV V1", "mV HISd"], Kind::Egm),
        (&["uV Thorax_1", "uV Abdomen_1"], Kind::FetalEcg),
        (&["bpm FHR", "nd UC"], Kind::Ctg),
    ] {
        let lines: String = channels.iter().map(|channel| format!("r.dat 16 1/{channel}\n")).collect();
        let header = format!("r {} 500 1\n{lines}", channels.len());
        assert_eq!(opened(&[file("r.hea", header), file("r.dat", words([1; 4]))]).kind, kind, "{channels:?}");
    }
}

#[test]
fn options_choose_channels_rate_unit_and_kind() {
    let options = ReadOptions {
        channels: vec!["abp".into(), "1".into()],
        rate: Some(Hertz(250.0)),
        unit: Some("mv".into()),
        kind: Some(Kind::Egm),
        ..ReadOptions::default()
    };
    let recording = open_with(&wfdb::record(), &options).unwrap();
    let channels: Vec<_> =
        recording.channels.iter().map(|channel| (&*channel.name, &*channel.unit, channel.rate.0)).collect();
    assert_eq!(channels, [("ABP", "mmHg", 250.0), ("lead one", "mV", 250.0)]);
    assert_eq!((recording.kind, recording.frame_rate), (Kind::Egm, Some(Hertz(250.0))));
}

#[test]
fn an_option_that_does_not_fit_is_named() {
    for (options, expected) in [
        (ReadOptions { channels: vec!["3".into()], ..Default::default() }, "channels"),
        (ReadOptions { unit: Some("ms".into()), ..Default::default() }, "unit"),
        (ReadOptions { kind: Some(Kind::Rr), ..Default::default() }, "kind"),
    ] {
        assert!(
            matches!(open_with(&wfdb::record(), &options), Err(Error::Ambiguous { option, .. }) if option == expected)
        );
    }
}
