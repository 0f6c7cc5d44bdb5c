//! Signals whose names, units and rate stand outside a plain header.

use crate::*;
use heartbench_recording::Role;
use numerics::Hertz;

fn described(recording: &Recording) -> Vec<(&str, &str, f64, u64)> {
    recording.channels.iter().map(|channel| (&*channel.name, &*channel.unit, channel.rate.0, channel.length)).collect()
}

#[test]
fn acqknowledge_gives_names_units_and_rate_whatever_its_time_column() {
    let head = "trial.acq\n2.5 msec/sample\n2 channels\nECG, lead II\nmV\nBelt\nVolts\n";
    for text in [
        lines(&format!("{head}min\tCH1\tCH4\t\n\t900\t900\t\n"), 900, |row| {
            format!("{:.5e}\t{}\t1\t", row as f64 / 24e3, ecg(row))
        }),
        lines(&format!("{head}milliSec,CH1,CH4,\n,900,900,\n"), 900, |row| {
            format!("{},{},1,", row as f64 * 2.5, ecg(row))
        }),
        lines(&format!("{head}CH1\tCH4\t\n900\t900\t\n"), 900, |row| format!("{}\t1\t", ecg(row))),
        lines(head, 900, |row| format!("{}\t1", ecg(row))),
    ] {
        let recording = read(&text);
        assert_eq!(
            described(&recording),
            [("ECG, lead II", "mV", 400.0, 900), ("Belt", "V", 400.0, 900)],
            "{}",
            &text[..120]
        );
        assert_eq!(samples(&recording, 0), (0..900).map(ecg).collect::<Vec<_>>());
    }
}

#[test]
fn minutes_of_six_digits_give_no_gaps() {
    let head = "long.acq\n5 msec/sample\n1 channels\nECG\nmV\nmin\tCH1\t\n";
    let recording = read(lines(head, 130_000, |row| format!("{:.5e}\t{}\t", row as f64 / 12e3, ecg(row))));
    assert_eq!(described(&recording), [("ECG", "mV", 200.0, 130_000)]);
    let bare = read(lines("min,ECG\n", 900, |row| format!("{},{}", row as f64 / 15e3, ecg(row))));
    assert_eq!(described(&bare), [("ECG", "", 250.0, 900)]);
}

#[test]
fn labchart_blocks_lie_at_their_times_with_their_comments() {
    for is_timed in [true, false] {
        let block = |start_s: f64, range: &str, scale: f64| {
            let days = 45_000.5 + start_s / 86_400.0;
            let head = format!(
                "Interval=\t0.004 s\nExcelDateTime=\t{days:e}\tnoon\nChannelTitle=\tECG\tAorta\nRange=\t{range}\t5.0 V\n\
                 UnitName=\t*\tmmHg\nTopValue=\t*\t300\n"
            );
            lines(&head, 500, |row| {
                let time = if is_timed { format!("{}\t", row as f64 / 250.0) } else { String::new() };
                format!("{time}{}\t80{}", scale * ecg(row), if row == 250 { "\t#* drug in #2 flush" } else { "" })
            })
        };
        let recording = read(block(0.0, "5.000 mV", 1.0) + &block(30.0, "500.0 µV", 1e3));
        assert_eq!(described(&recording), [("ECG", "mV", 250.0, 8000), ("Aorta", "mmHg", 250.0, 8000)]);
        let lead = samples(&recording, 0);
        assert!(lead[500..7500].iter().all(|sample| sample.is_nan()));
        assert!((0..500).all(|row| lead[row] == ecg(row) && (lead[7500 + row] - ecg(row)).abs() < 1e-9));
        let marks: Vec<_> = recording.annotations.iter().map(|mark| (mark.time_s, mark.text.as_str())).collect();
        assert_eq!(marks[3..], [(30.0, "Block 2"), (31.0, "drug in"), (31.0, "flush")]);
        assert_eq!(recording.start_clock.unwrap().0, 43_200.0);
    }
}

#[test]
fn names_and_units_above_the_data_are_taken() {
    let yaml = "---\nname: Jane Roe\nFs: 250\nChannels:\n  - name: Chest\n    unit: uV\n---\n";
    assert_eq!(described(&read(lines(yaml, 900, |row| ecg(row).to_string()))), [("Chest", "uV", 250.0, 900)]);

    let labels = "# Sampling Rate (Hz):= 250.00\n# Labels:= PPG\tECG\n";
    let recording = read(lines(labels, 900, |row| format!("{}\t{}", 500.0 + (row as f64 / 30.0).sin(), ecg(row))));
    assert_eq!(recording.channels.iter().map(|channel| channel.role).collect::<Vec<_>>(), [Role::Pulse, Role::Ecg]);

    let stacked =
        lines("S1\tS1\nTimestamp\tECG_LA\nCAL\tCAL\nms\tmV\n", 900, |row| format!("{}\t{}", 4 * row, ecg(row)));
    assert_eq!(described(&read(stacked)), [("ECG_LA", "mV", 250.0, 900)]);

    let units = "Unit_Timestamp\tUnit_LA-RA\nyyyy/mm/dd hh:mm:ss.000\tmV\n";
    let recording =
        read(lines(units, 900, |row| format!("2023/03/04 09:00:{:06.3}\t{}", row as f64 / 250.0, ecg(row))));
    assert_eq!(described(&recording), [("Unit_LA-RA", "mV", 250.0, 900)]);
}

#[test]
fn labels_before_the_numbers_name_the_channels() {
    let options = ReadOptions { rate: Some(Hertz(250.0)), ..Default::default() };
    for (pattern, count) in
        [("ECG:@", 1), ("ECG: @", 1), (">ECG:@", 1), ("ECG:@,PPG:7", 2), ("ECG=@ PPG=7", 2), ("ECG: @, PPG: 7", 2)]
    {
        let text = lines("", 1500, |row| pattern.replace('@', &ecg(row).to_string()));
        let recording = read_with(&text, &options).unwrap();
        assert_eq!(described(&recording), [("ECG", "", 250.0, 1500), ("PPG", "", 250.0, 1500)][..count], "{pattern}");
        assert_eq!(samples(&recording, 0), (0..1500).map(ecg).collect::<Vec<_>>());
    }
}

#[test]
fn a_watch_may_translate_its_unit() {
    for unit in ["мкВ", "微伏"] {
        let head = format!("a,b\nc,d\ne,f\ng,\nh,2\ni,\"Watch7,1\"\nj,512 Гц\n\nk,I\nl,{unit}\n\n");
        assert_eq!(described(&read(lines(&head, 900, |row| ecg(row).to_string()))), [("I", "uV", 512.0, 900)]);
    }
}

#[test]
fn carto_counts_become_millivolts_of_named_leads() {
    let head = "ECG_Export_4.0\nRaw ECG to MV (gain) = 0.002000\nReference Channel=V1\nV1(22)    CS 3-4(102)    \n";
    let recording = read(lines(head, 900, |row| format!("{}    -5    ", row % 50)));
    assert_eq!(described(&recording), [("V1", "mV", 1000.0, 900), ("CS 3-4", "mV", 1000.0, 900)]);
    assert_eq!([recording.channels[0].role, recording.channels[1].role], [Role::Ecg, Role::Intracardiac]);
    assert_eq!((samples(&recording, 0)[25], samples(&recording, 1)[0]), (0.05, -0.01));
}
