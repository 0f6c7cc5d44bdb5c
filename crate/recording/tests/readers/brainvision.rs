use crate::support::*;
use heartbench_recording::{Error, InputFile, fingerprint, group};

const MULTIPLEXED: [i16; 6] = [2, 10, 4, 20, 600, 30];
const VECTORISED: [i16; 6] = [2, 4, 600, 10, 20, 30];
const MARKERS: &str = "Brain Vision Data Exchange Marker File, Version 1.0
[Marker Infos]
; Mk<number>=<type>,<description>,<position>,<size>,<channel>
Mk1=New Segment,,1,1,0,20200102010203500000
Mk2=Comment,sit\\1 then stand,2,2,0
Mk3=Stimulus,S  1,1,1,0
Mk4=New Segment,,3,1,0";

fn header(orientation: &str, binary: &str) -> String {
    format!(
        "Brain Vision Data Exchange Header File Version 1.0\r
[Common Infos]\r\nDataFile=samples.dat\r\nMarkerFile=$b.vmrk\r\nDataFormat=BINARY\r
DataOrientation={orientation}\r\nNumberOfChannels=2\r\nSamplingInterval=4000\r
[Binary Infos]\r\nBinaryFormat={binary}\r
[Channel Infos]\r\nCh1=ECG\\1 left,,0.5,mV\r\nCh2=Cz,,\r
[Comment]\r\nCh1=Secret"
    )
}

fn record_of(header: &str, samples: Vec<u8>) -> Vec<InputFile> {
    vec![file("a.vhdr", header), file("samples.dat", samples), file("a.vmrk", MARKERS)]
}

pub fn record() -> Vec<InputFile> {
    record_of(&header("MULTIPLEXED", "INT_16"), words(MULTIPLEXED))
}

#[test]
fn both_orientations_and_every_type_give_the_same_channels() {
    for (orientation, values) in [("MULTIPLEXED", MULTIPLEXED), ("VECTORIZED", VECTORISED)] {
        for (binary, bytes) in [
            ("INT_16", words(values)),
            ("UINT_16", words(values)),
            ("INT_16\nUseBigEndianOrder=YES", values.map(i16::to_be_bytes).concat()),
            ("INT_16\nDataOffset=2\nTrailerSize=4", [words([9]), words(values), words([9, 9])].concat()),
            ("INT_32", values.map(|value| i32::from(value).to_le_bytes()).concat()),
            ("IEEE_FLOAT_32", values.map(|value| f32::from(value).to_le_bytes()).concat()),
        ] {
            let recording = opened(&record_of(&header(orientation, binary), bytes));
            let [ecg, eeg] = &recording.channels[..] else { panic!("there should be two channels") };
            assert_eq!(names(&recording), ["ECG, left", "Cz"]);
            assert_eq!((ecg.rate.0, ecg.unit.as_str(), eeg.unit.as_str()), (250.0, "mV", "µV"));
            assert_eq!([samples(ecg), samples(eeg)], [[1.0, 2.0, 300.0], [10.0, 20.0, 30.0]], "{binary}");
        }
    }
}

#[test]
fn markers_become_annotations() {
    let recording = opened(&record());
    let expected = [(0.0, "Stimulus/S  1"), (0.004, "Comment/sit, then stand"), (0.008, "New Segment")];
    assert_eq!(events(&recording), expected);
    assert_eq!((recording.annotations[0].duration_s, recording.annotations[1].duration_s), (0.0, 0.008));
    assert_eq!(recording.start_clock.unwrap().0, 3723.5);
    assert_noted(&recording, "2 segments are joined");
}

#[test]
fn a_description_may_hold_plain_commas() {
    let mut files = record();
    files[2] = file("a.vmrk", MARKERS.replace("sit\\1 then stand", "trial 1, 3"));
    assert_eq!(events(&opened(&files))[1], (0.004, "Comment/trial 1, 3"));
}

#[test]
fn a_missing_file_is_named_and_a_renamed_one_is_found() {
    let files = record();
    assert_noted(&opened(&files[..2]), "add a.vmrk");
    let samples_alone = file("a.eeg", words([1025, 1030, 0]));
    for (alone, wanted) in [(&files[0], "add samples.dat"), (&files[2], "a.vhdr"), (&samples_alone, "add a.vhdr")] {
        let error = refusal(std::slice::from_ref(alone));
        assert!(matches!(&error, Error::Incomplete(message) if message.contains(wanted)), "{error}");
    }
    let renamed = opened(&[files[0].clone(), file("A.EEG", words(MULTIPLEXED))]);
    assert_noted(&renamed, "A.EEG is read in its place");
}

#[test]
fn the_samples_tell_records_apart_and_the_markers_do_not() {
    let hash = |files: &[InputFile]| fingerprint(&group(files)[0]).unwrap();
    assert_eq!(hash(&record()), hash(&record()[..2]));
    assert_ne!(hash(&record()), hash(&record_of(&header("MULTIPLEXED", "INT_16"), words(VECTORISED))));
}

#[test]
fn a_recording_that_broke_off_keeps_its_whole_samples() {
    let recording = opened(&record_of(&header("MULTIPLEXED", "INT_16"), words(MULTIPLEXED)[..10].into()));
    assert_eq!(samples(&recording.channels[1]), [10.0, 20.0]);
    assert_noted(&recording, "does not fit its header");
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    for (sound, changed, cause) in [
        ("=BINARY", "=ASCII", "stored as text"),
        ("=BINARY", "=BINARY\nDataType=FREQUENCYDOMAIN", "spectra"),
        ("=BINARY", "=BINARY\nDataPoints=4", "does not fit its header"),
        ("INT_16", "INT_32", "does not fit its header"),
        ("Channels=2", "Channels=3", "each of its channels"),
        ("Channels=2", "Channels=99999999999", "the limit is 1024"),
        ("=4000", "=0", "outside the limits"),
    ] {
        let header = header("VECTORIZED", "INT_16").replace(sound, changed);
        let message = refusal(&record_of(&header, words(VECTORISED))).to_string();
        assert!(message.contains(cause), "{message}");
    }
}
