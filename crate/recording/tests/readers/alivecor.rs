use crate::support::*;

const LEAD_IDS: [&str; 6] = ["ecg ", "ecg2", "ecg3", "ecg4", "ecg5", "ecg6"];

fn block(id: &str, data: &[u8]) -> Vec<u8> {
    let summed = [id.as_bytes(), &(data.len() as u32).to_le_bytes(), data].concat();
    let checksum: u32 = summed.iter().map(|&byte| u32::from(byte)).sum();
    [summed, checksum.to_le_bytes().into()].concat()
}

/// At 300 Hz, in steps of 500 nV.
pub fn recording_of(leads: usize) -> Vec<u8> {
    let lead = |(id, number): (&&str, i16)| block(id, &words([2000 * number, -1000, 0]));
    [
        b"ALIVE\0\0\0\x04\0\0\0".into(),
        block("info", b"2020-01-02T01:02:03.500-04:00\0\0\0Secret"),
        block("fmt ", &[vec![1], words([300, 500]), vec![0; 3]].concat()),
        LEAD_IDS[..leads].iter().zip(1..).flat_map(lead).collect(),
        block("avg ", &words([9, 9])),
        block("ann ", &words([600, 0, 3, 0, 1, 6, 0, 2])),
    ]
    .concat()
}

#[test]
fn one_and_six_leads_come_with_the_recorders_beats() {
    for count in [1, 6] {
        let recording = opened(&[file("unnamed", recording_of(count))]);
        assert_eq!(names(&recording), ["I", "II", "III", "aVR", "aVL", "aVF"][..count]);
        for (channel, number) in recording.channels.iter().zip(1..) {
            assert_eq!((channel.rate.0, channel.unit.as_str()), (300.0, "mV"));
            assert_eq!(samples(channel), [f64::from(number), -0.5, 0.0]);
        }
        assert_eq!(events(&recording), [(0.005, "Normal beat"), (0.01, "Ventricular beat")]);
        assert_eq!(recording.start_clock.unwrap().0, 3723.5);
    }
}

#[test]
fn damage_is_refused_with_its_cause() {
    let sound = recording_of(1);
    let mut changed = sound.clone();
    changed[30] ^= 1;
    for (bytes, cause) in [
        (changed, "stated checksum"),
        (sound[..sound.len() - 1].into(), "ends inside a block"),
        (sound[..12].into(), "no sampling rate"),
        (recording_of(0), "no waveform"),
        ([sound.clone(), block("none", &[]).repeat(1000)].concat(), "the limit is 1000"),
    ] {
        let message = refusal(&[file("a.atc", bytes)]).to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_real_file_has_the_samples_that_alivecor_publishes_for_it() {
    let Some(files) = shared("formats/kardia-atc").map(|folder| files_under(&folder)) else { return };
    let lead = samples(&open_named(&files, "1_lead.atc").channels[0]);
    assert_eq!(lead.len(), 9000);
    // From the tests of ATCpy, in steps of 500 nV.
    for (index, steps) in [(0, 995), (1, 1055), (543, 130), (3822, -11), (7583, -134), (8999, -179)] {
        assert_eq!(lead[index], f64::from(steps) / 2000.0);
    }
}
