use crate::support::*;
use heartbench_recording::{Error, ReadOptions};
use numerics::Hertz;
use std::io::Write;

fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let length = data.len() as u32;
    let tag = if (1..=4).contains(&length) { vec![length << 16 | kind] } else { vec![kind, length] };
    let mut bytes: Vec<u8> = tag.into_iter().flat_map(u32::to_le_bytes).chain(data.iter().copied()).collect();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

fn array(class: u32, name: &str, sides: [u32; 2], contents: Vec<u8>) -> Vec<u8> {
    let pair = |values: [u32; 2]| values.map(u32::to_le_bytes).concat();
    element(
        14,
        &[element(6, &pair([class, 0])), element(5, &pair(sides)), element(1, name.as_bytes()), contents].concat(),
    )
}

fn doubles(name: &str, sides: [u32; 2], values: &[f64]) -> Vec<u8> {
    array(6, name, sides, element(9, &values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>()))
}

fn text(value: &str) -> Vec<u8> {
    array(4, "", [1, value.len() as u32], element(4, &words(value.bytes().map(i16::from))))
}

fn mat(variables: &[Vec<u8>]) -> Vec<u8> {
    [format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes(), variables.concat()].concat()
}

/// A struct with two leads in rows of 16-bit numbers, their rate, names and unit.
pub fn structure(is_compressed: bool) -> Vec<u8> {
    let fields: String = ["data", "Fs", "labels", "units"].map(|field| format!("{field:\0<8}")).concat();
    let members = [
        element(5, &8u32.to_le_bytes()),
        element(1, fields.as_bytes()),
        array(6, "", [2, 3], element(3, &words([1, -1, 2, -2, 3, -3]))),
        array(6, "", [1, 1], element(2, &[250])),
        array(1, "", [1, 2], [text("II"), text("V5")].concat()),
        text("uV"),
    ];
    let variable = array(2, "holter", [1, 1], members.concat());
    if !is_compressed {
        return mat(&[variable]);
    }
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    encoder.write_all(&variable).unwrap();
    let packed = encoder.finish().unwrap();
    mat(&[[15, packed.len() as u32].map(u32::to_le_bytes).concat(), packed])
}

#[test]
fn a_struct_gives_its_signal_rate_names_and_unit() {
    for is_compressed in [false, true] {
        let recording = opened(&[file("a.mat", structure(is_compressed))]);
        let lead = &recording.channels[1];
        assert_eq!((names(&recording), lead.rate.0, lead.unit.as_str()), (vec!["II", "V5"], 250.0, "uV"));
        assert_eq!(samples(lead), [-1.0, -2.0, -3.0]);
    }
}

#[test]
fn the_rate_comes_from_a_time_vector_or_is_asked_for() {
    let signal = doubles("x", [3, 2], &[1.0, 2.0, 3.0, 4.0, f64::INFINITY, 6.0]);
    let timed = opened(&[file("a.mat", mat(&[signal.clone(), doubles("t", [1, 3], &[1.0, 1.002, 1.004])]))]);
    assert_eq!((names(&timed), timed.channels[0].rate.0), (vec!["x 1", "x 2"], 500.0));

    let files = [file("a.mat", mat(&[signal]))];
    assert!(matches!(refusal(&files), Error::Ambiguous { option: "rate", .. }));
    let options = ReadOptions { rate: Some(Hertz(360.0)), channels: vec!["2".into()], ..Default::default() };
    assert_eq!(present(&open_with(&files, &options).unwrap().channels[0]), [Some(4.0), None, Some(6.0)]);
}

#[test]
fn a_plain_name_for_the_rate_beats_a_vague_one() {
    let variables =
        [doubles("ecg", [3, 1], &[0.0; 3]), doubles("freq", [1, 1], &[50.0]), doubles("fs", [1, 1], &[250.0])];
    assert_eq!(opened(&[file("a.mat", mat(&variables))]).channels[0].rate.0, 250.0);
    assert_eq!(opened(&[file("a.mat", mat(&variables[..2]))]).channels[0].rate.0, 50.0);
}

#[test]
fn rows_of_utf8_keep_their_characters() {
    let units = array(4, "units", [2, 2], element(16, "µmVV".as_bytes()));
    let variables = [doubles("ecg", [3, 2], &[0.0; 6]), doubles("fs", [1, 1], &[250.0]), units];
    let channels = opened(&[file("a.mat", mat(&variables))]).channels;
    assert_eq!([&channels[0].unit, &channels[1].unit], ["µV", "mV"]);
}

#[test]
fn other_versions_say_what_to_do() {
    let hdf5 = format!("{:124}\0\x02IM", "MATLAB 7.3 MAT-file");
    assert!(refusal(&[file("a.mat", hdf5)]).to_string().contains("-v7"));
    let of_wfdb = [&words([30, 0, 1, 0, 1, 0, 0, 0, 4, 0])[..], b"val\0\x01\0"].concat();
    assert!(matches!(refusal(&[file("a.mat", of_wfdb)]), Error::Incomplete(message) if message.contains("a.hea")));
}

#[test]
fn a_vector_named_rr_is_a_beat_series_in_either_unit() {
    for per_ms in [1.0, 1e-3] {
        let intervals = [800.0, 860.0, 790.0, 820.0].map(|ms| ms * per_ms);
        let beats = opened(&[file("a.mat", mat(&[doubles("RR", [4, 1], &intervals)]))]).beats.unwrap();
        assert_eq!(beats.intervals_ms(), [800.0, 860.0, 790.0, 820.0]);
    }
}
