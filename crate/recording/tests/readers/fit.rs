use crate::support::*;

/// Four intervals, and after a minute's pause a fifth. The checksum is left at 0.
pub fn activity() -> Vec<u8> {
    let messages: [&[u8]; 7] = [
        // Records, with a time stamp and a developer's field.
        &[0x60, 0, 0, 20, 0, 1, 253, 4, 0x86, 1, 0, 2, 0],
        // Big-endian HRV messages of three intervals.
        &[0x41, 0, 1, 0, 78, 1, 0, 6, 0x84],
        &[0, 64, 0, 0, 0, 9, 9],
        &[1, 3, 0x20, 3, 0x84, 255, 255],
        // A compressed time stamp, two seconds on.
        &[0xa2, 3, 0xe8, 2, 0xbc, 255, 255],
        &[0, 128, 0, 0, 0, 9, 9],
        &[1, 2, 0x58, 255, 255, 255, 255],
    ];
    let data = messages.concat();
    [&[12, 0x20, 0, 0][..], &(data.len() as u32).to_le_bytes(), b".FIT", &data, &[0, 0]].concat()
}

#[test]
fn intervals_are_read_and_a_pause_is_a_hole() {
    let recording = opened(&[file("a.bin", activity())]);
    assert_noted(&recording, "checksum");
    let beats = recording.beats.unwrap();
    assert_eq!(beats.times_s, [0.0, 0.8, 1.7, 2.7, 3.4, 64.0, 64.6]);
    assert!(beats.holes.len() == 1 && beats.holes[0].start.0 > 3.4 && beats.holes[0].end.0 < 64.0);
}

#[test]
fn a_file_that_breaks_off_gives_what_it_has() {
    let bytes = activity();
    assert_eq!(opened(&[file("a.fit", &bytes[..bytes.len() - 12])]).beats.unwrap().len(), 5);
}

/// A definition and its one message, from the number and bytes of each field.
fn message(number: u16, fields: &[(u8, Vec<u8>)]) -> Vec<u8> {
    let mut bytes = [&[0x40, 0, 0][..], &number.to_le_bytes(), &[fields.len() as u8]].concat();
    bytes.extend(fields.iter().flat_map(|(field, value)| [*field, value.len() as u8, 0x0d]));
    bytes.push(0);
    bytes.extend(fields.iter().flat_map(|(_, value)| value));
    bytes
}

fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn stamp(seconds: u32) -> (u8, Vec<u8>) {
    (253, seconds.to_le_bytes().into())
}

/// The beat times and the number of holes.
fn beats_of(messages: &[Vec<u8>]) -> (Vec<f64>, usize) {
    let data = messages.concat();
    let bytes = [&[12, 0x20, 0, 0][..], &(data.len() as u32).to_le_bytes(), b".FIT", &data, &[0, 0]].concat();
    let beats = opened(&[file("a.fit", bytes)]).beats.unwrap();
    (beats.times_s, beats.holes.len())
}

#[test]
fn a_straps_memory_gives_beats_across_the_roll_over_of_twelve_bits() {
    let anchor = |seconds, ticks: u32| message(132, &[stamp(seconds), (9, ticks.to_le_bytes().into())]);
    // 0x1d00, then 0x2000 and 0x2380.
    let packed = message(132, &[(10, vec![0x00, 0x00, 0x38])]);
    let messages = [anchor(500, 0x1d00), packed, anchor(502, 0x2780), anchor(560, 0x10)];
    assert_eq!(beats_of(&messages), (vec![0.0, 0.75, 1.625, 2.625, 60.625], 1));
}

#[test]
fn optical_intervals_leave_holes_at_gaps_and_doubts() {
    let packed = words(&[0x4000 | 800, 0x8000 | 2000, 0x4000 | 900, 700, 0x4000 | 600, 0xffff]);
    assert_eq!(beats_of(&[message(372, &[stamp(9), (1, packed)])]), (vec![0.0, 0.8, 2.8, 3.7, 4.4, 5.0], 2));
}

#[test]
fn beats_in_two_kinds_of_message_count_once() {
    let intervals = words(&[800, 900]);
    let messages = [message(78, &[(0, intervals.clone())]), message(290, &[stamp(9), (1, intervals)])];
    assert_eq!(beats_of(&messages), (vec![0.0, 0.8, 1.7], 0));
}

#[test]
fn a_short_stop_of_the_timer_is_a_hole_unless_logging_goes_on() {
    let timer = |seconds, event_type| message(21, &[stamp(seconds), (0, vec![0]), (1, vec![event_type])]);
    let hrv = |intervals: &[u16]| message(78, &[(0, words(intervals))]);
    let paused = [timer(100, 0), hrv(&[800]), timer(101, 4), timer(104, 0), hrv(&[900])];
    assert_eq!(beats_of(&paused), (vec![0.0, 0.8, 4.0, 4.9], 1));
    let logged = [timer(100, 0), hrv(&[800]), timer(101, 4), hrv(&[1500, 1500]), timer(104, 0), hrv(&[900])];
    assert_eq!(beats_of(&logged), (vec![0.0, 0.8, 2.3, 3.8, 4.7], 0));
}
