use crate::support::*;
use heartbench_recording::{BeatLabel, Kind, open_beats};

fn header(signature: &[u8; 8]) -> Vec<u8> {
    let mut bytes = vec![0; 526];
    bytes[..8].copy_from_slice(signature);
    bytes[28..34].copy_from_slice(b"Secret");
    for (offset, value) in
        [(10, 4), (14, 3), (22, 526), (150, 8), (156, 2), (158, 6), (160, 15), (206, 2500), (208, 5000), (272, 200)]
    {
        bytes[offset..][..2].copy_from_slice(&i16::to_le_bytes(value));
    }
    bytes
}

pub fn signal() -> Vec<u8> {
    [header(b"ISHNE1.0"), words([400, 400, -32768, -200, 800, 0])].concat()
}

pub fn annotations() -> Vec<u8> {
    let entries = [(b'N', 100), (b'X', 50), (b'V', 110), (b'!', 65_535), (b'N', 5)];
    let entries = entries.into_iter().flat_map(|(label, interval)| [[label, 0], u16::to_le_bytes(interval)].concat());
    [header(b"ANN  1.0"), words([200, 0]), entries.collect()].concat()
}

#[test]
fn leads_are_named_and_calibrated_and_beats_come_on_request() {
    let files = [file("h.ecg", signal()), file("h.ann", annotations())];
    let recording = opened(&files);
    assert_eq!(names(&recording), ["II", "V5"]);
    assert_eq!(present(&recording.channels[0]), [Some(1.0), None, Some(2.0)]);
    assert_eq!(samples(&recording.channels[1]), [2.0, -1.0, 0.0]);
    assert!(recording.beats.is_none() && recording.notes.len() == 1);
    assert_noted(&recording, "Annotations lie beside the signal");

    let beats = open_beats(&files[1], &recording).unwrap();
    assert_eq!(beats.times_s, [1.5, 2.3, 330.0]);
    assert_eq!((beats.labels[1], beats.holes.len()), (BeatLabel::Ventricular, 1));
    let alone = opened(&files[1..]);
    assert_eq!((alone.kind, alone.beats), (Kind::Rr, Some(beats)));
}
