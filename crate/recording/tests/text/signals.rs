use crate::*;
use heartbench_recording::Kind;
use numerics::Hertz;

fn expected() -> Vec<f64> {
    (0..2000).map(ecg).collect()
}

#[test]
fn every_way_of_telling_the_time_gives_the_same_signal() {
    let clock = |row: usize| {
        let ms = (86_396_000 + 4 * row) % 86_400_000;
        format!("{:02}:{:02}:{:02}.{:03}", ms / 3_600_000, ms / 60_000 % 60, ms / 1000 % 60, ms % 1000)
    };
    let seconds = |row: usize| row as f64 / 250.0;
    let files = [
        lines("time_s,ecg\n", 2000, |row| format!("{},{}", seconds(row), ecg(row))),
        lines("", 2000, |row| format!("{:.2}\t{}", seconds(row), ecg(row))),
        lines("ECG,Time (ms)\n", 2000, |row| format!("{},{}", ecg(row), 4 * row)),
        lines("time,II\n", 2000, |row| format!("{},{}", 4 * row, ecg(row))),
        lines("timestamp,II\n", 2000, |row| format!("{},{}", 1_700_000_000_000 + 4 * row as u64, ecg(row))),
        lines("time;II\n", 2000, |row| format!("{};{}", clock(row), ecg(row))),
        lines("t,II\n", 2000, |row| format!("2024-02-{}T{}Z,{}", 28 + row / 1000, clock(row), ecg(row))),
        lines("'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'\n", 2000, |row| {
            format!("'0:{:06.3}',{}", seconds(row), ecg(row))
        }),
        lines("# Sampling rate: 250 Hz\n", 2000, |row| ecg(row).to_string()),
        lines("# fs=250\nsample,ecg\n", 2000, |row| format!("{row},{}", ecg(row))),
        lines("# time ecg\n", 2000, |row| format!("{:e} {:e}", seconds(row), ecg(row))),
        lines(",time,ecg\n", 2000, |row| format!("{row},{},{}", seconds(row), ecg(row))),
        lines("time,ecg\n", 2000, |row| format!("{} ms,{} mV", 4 * row, ecg(row))),
        lines("a.acq\n4 msec/sample\n1 channels\nECG\nmV\nsec\tCH1\t\n\t2000\t\n", 2000, |row| {
            format!("{}\t{}\t", seconds(row), ecg(row))
        }),
        lines("Interval=\t0.004 s\nChannelTitle=\tECG\nRange=\t2.000 mV\n", 2000, |row| {
            format!("{}\t{}", seconds(row), ecg(row))
        }),
        lines("ecg,fs\n", 2000, |row| format!("{},250", ecg(row))),
    ];
    for text in files {
        let recording = read(&text);
        let shape = (recording.kind, recording.channels.len(), recording.channels[0].rate);
        assert_eq!(shape, (Kind::Ecg, 1, Hertz(250.0)), "{}", &text[..80]);
        assert!(samples(&recording, 0) == expected(), "{}", &text[..80]);
    }
}

#[test]
fn a_signal_without_a_rate_asks_for_it() {
    let counts = |row| 1024.0 + (200.0 * ecg(row)).round();
    for text in [
        lines("", 2000, |row| ecg(row).to_string()),
        lines("", 2000, |row| counts(row).to_string()),
        lines("'sample #','MLII'\n", 2000, |row| format!("{row},{}", counts(row))),
        lines("", 2000, |row| format!("{},{}", counts(row), counts(row + 9))),
        lines("", 2000, |row| [0, 9, 20].map(|lag| (counts(row + lag) - 512.0).to_string()).join(",")),
        lines("time,ecg\n", 2000, |row| format!("{row},{}", ecg(row))),
        lines("time_s,ecg\n", 2000, |row| format!("{},{}", (row % 1500) as f64 / 250.0, ecg(row))),
        (0..2000).map(|row| format!("{},", ecg(row))).collect(),
    ] {
        assert_eq!(asked_option(&text), "rate", "{}", &text[..40]);
        let recording = read_with(&text, &ReadOptions { rate: Some(Hertz(360.0)), ..Default::default() }).unwrap();
        assert_eq!((recording.channels[0].rate, recording.channels[0].length), (Hertz(360.0), 2000));
    }
}

#[test]
fn only_what_is_missing_is_lost() {
    let text = lines("time_s,ecg\n", 2000, |row| match row {
        0 | 10 => format!("{},", row as f64 / 250.0),
        20 => format!("{},NaN", row as f64 / 250.0),
        30 => format!("{},oops", row as f64 / 250.0),
        700..900 => String::new(),
        _ => format!("{},{}", row as f64 / 250.0, ecg(row)),
    });
    let recording = read(text);
    assert_eq!(recording.channels[0].length, 2000);
    for (row, value) in samples(&recording, 0).into_iter().enumerate() {
        assert!(if matches!(row, 0 | 10 | 20 | 30 | 700..900) { value.is_nan() } else { value == ecg(row) }, "{row}");
    }
    assert!(has_note(&recording, "0.800 s") && has_note(&recording, "line 32"), "{:?}", recording.notes);
}

#[test]
fn units_come_from_names_a_row_or_a_comment() {
    for header in ["time,ECG (µV)\n", "time,ECG_uv\n", "time,ECG\ns,uV\n", "# Unit: microvolts\ntime,ECG\n"] {
        let recording = read(lines(header, 300, |row| format!("{},{}", row as f64 / 250.0, ecg(row))));
        assert_eq!(
            (recording.channels[0].name.as_str(), recording.channels[0].unit.as_str()),
            ("ECG", "uV"),
            "{header}"
        );
    }
}

#[test]
fn options_choose_channels_and_override_rate_and_unit() {
    let text = lines("time_s,I,II\n", 300, |row| format!("{},0.5,{}", row as f64 / 500.0, ecg(row)));
    for channels in [&["2"][..], &["ii"], &["time_s", "II"]] {
        let channels = channels.iter().map(|&name| name.into()).collect();
        let options =
            ReadOptions { channels, rate: Some(Hertz(250.0)), unit: Some("mv".into()), ..ReadOptions::default() };
        let recording = read_with(&text, &options).unwrap();
        let [channel] = &recording.channels[..] else { panic!() };
        assert_eq!((channel.name.as_str(), channel.unit.as_str(), channel.rate), ("II", "mV", Hertz(250.0)));
    }
}

#[test]
fn a_patient_named_above_the_data_appears_nowhere() {
    for title in ["Name,Jane Roe\n", "Patient: Jane Roe\n", "# Jane Roe\n", "Jane Roe\n\ntime,ecg\n"] {
        let recording = read(lines(title, 300, |row| format!("{},{}", row as f64 / 250.0, ecg(row))));
        let names: Vec<_> = recording.channels.iter().map(|channel| &channel.name).collect();
        assert!(!format!("{names:?}{:?}{:?}", recording.notes, recording.comments).contains("Roe"), "{title}");
    }
}

#[test]
fn a_jump_of_years_is_refused_without_filling_it() {
    let text =
        lines("time_s,ecg\n", 300, |row| format!("{},1", row as f64 / 250.0 + if row > 200 { 1e9 } else { 0.0 }));
    assert!(read_with(text, &ReadOptions::default()).is_err_and(|error| error.to_string().contains("limit")));
}

#[test]
fn a_ctg_is_known_by_its_names_or_by_its_pace() {
    let fhr = |row: usize| if row % 90 < 5 { 0.0 } else { 140.0 + (row % 23) as f64 / 4.0 };
    for text in [
        lines("seconds,FHR,UC\n", 960, |row| format!("{},{},{}", row as f64 / 4.0, fhr(row), row % 60)),
        lines("time (min),fhr,toco\n", 960, |row| format!("{:.6},{},{}", row as f64 / 240.0, fhr(row), row % 60)),
        lines("", 960, |row| format!("{} {} {}", row as f64 / 4.0, fhr(row), row % 60)),
    ] {
        let recording = read(&text);
        let channel = &recording.channels[0];
        assert_eq!((recording.kind, channel.rate, channel.unit.as_str()), (Kind::Ctg, Hertz(4.0), "bpm"));
        assert_eq!((recording.channels.len(), samples(&recording, 0)[30]), (2, fhr(30)));
    }
    assert_eq!(asked_option(lines("FHR,UC\n", 960, |row| format!("{},{}", fhr(row), row % 60))), "rate");
}
