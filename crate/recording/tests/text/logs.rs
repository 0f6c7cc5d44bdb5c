//! Logs of wearables, whose rows need not be beats.

use crate::beats::assert_intervals;
use crate::*;
use heartbench_recording::{Beats, Kind};

fn stamp(seconds: f64) -> String {
    format!("2023-03-04 09:{:02}:{:06.3}", (seconds / 60.0) as u32, seconds % 60.0)
}

fn scaled_ms(factor: f64) -> Vec<f64> {
    intervals_ms().iter().map(|interval| (factor * interval).round()).collect()
}

/// The intervals that end in each second.
fn by_second(rr: &[f64]) -> Vec<Vec<String>> {
    let times = Beats::from_intervals(rr).times_s;
    let mut seconds = vec![Vec::new(); times[rr.len()] as usize + 1];
    rr.iter().zip(&times[1..]).for_each(|(interval, &end)| seconds[end as usize].push(interval.to_string()));
    seconds
}

fn assert_no_beats(text: &str, cause: &str) {
    let recording = read(text);
    assert!(recording.kind == Kind::Table && has_note(&recording, cause), "{}: {:?}", &text[..40], recording.notes);
    let as_beats = read_with(text, &ReadOptions { kind: Some(Kind::Rr), ..Default::default() });
    assert!(as_beats.is_err_and(|error| error.to_string().contains(cause)), "{}", &text[..40]);
}

#[test]
fn several_intervals_in_a_row_are_all_read() {
    for factor in [0.45, 0.8, 1.0] {
        let rr = scaled_ms(factor);
        let seconds = by_second(&rr);
        let log = |header: &str, row: &dyn Fn(f64, &[String]) -> String| {
            lines(header, seconds.len(), |second| row(second as f64 + 1.0, &seconds[second]))
        };
        for text in [
            log("time,hr,rr\n", &|time, rr| format!("{},70,{}", stamp(time), rr.join(","))),
            log("time,rr,hr\n", &|time, rr| format!("{},\"{}\",70", stamp(time), rr.join(","))),
            log("time,hr,rr\n", &|time, rr| format!("{time},70,\"[{}]\"", rr.join(", "))),
            log("time;RR [ms]\n", &|time, rr| format!("{};{}", stamp(time), rr.join(" "))),
            log("time,RR_1,RR_2,RR_3\n", &|time, rr| {
                format!("{time},{}{}", rr.join(","), ",".repeat(3 - rr.len().max(1)))
            }),
            log("", &|time, rr| format!("{:.8},70,on,{}", 45_000.25 + time / 86_400.0, rr.join(","))),
        ] {
            let recording = read(&text);
            assert_intervals(&recording, &rr, &text[..90]);
            assert!(recording.beats.unwrap().holes.is_empty(), "{}", &text[..90]);
        }
    }
}

#[test]
fn a_second_without_a_beat_is_no_loss() {
    let rr = scaled_ms(1.4);
    let seconds = by_second(&rr);
    let text =
        lines("time,hr,rr\n", seconds.len(), |row| format!("{},45,{}", stamp(row as f64), seconds[row].concat()));
    let recording = read(text);
    assert_intervals(&recording, &rr, "slow");
    assert!(has_note(&recording, "Not used: hr."));
}

#[test]
fn decimal_commas_are_no_pairs_of_intervals() {
    let rr: Vec<f64> = intervals_ms().iter().map(|ticks| (ticks * 1e6 / 1024.0).round() / 1e3).collect();
    let text = lines("n;rr\n", rr.len(), |row| format!("{row};{}", rr[row]).replace('.', ","));
    assert_intervals(&read(text), &rr, "commas");
}

#[test]
fn intervals_on_a_grid_of_time_are_no_beats() {
    let rr = scaled_ms(0.9);
    let times = Beats::from_intervals(&rr).times_s;
    let held = |time_s: f64| rr[times.partition_point(|&beat| beat <= time_s) - 1];
    for (header, step_s) in [("time (s),RR (ms)\n", 0.2), ("time,RR\n", 0.5), ("time,RR\n", 1.0), ("t [s],ibi\n", 2.0)]
    {
        let row = |row: usize| format!("{:.1},{}", row as f64 * step_s, held(row as f64 * step_s));
        assert_no_beats(&lines(header, (240.0 / step_s) as usize, row), "do not add up");
    }
    let jittery = |row: usize| 0.3 * row as f64 + 0.1 * (row as f64).sin().abs();
    let text = lines("time,RR\n", 700, |row| format!("{},{}", stamp(jittery(row)), held(jittery(row))));
    assert_no_beats(&text, "do not add up");
}

#[test]
fn beats_with_stamps_of_whole_seconds_stay_beats() {
    for factor in [0.6, 1.0, 1.04, 1.06, 1.3] {
        let rr = scaled_ms(factor);
        let times = Beats::from_intervals(&rr).times_s;
        let text = lines("time,RR\n", rr.len(), |row| format!("{},{}", stamp(times[row + 1].floor()), rr[row]));
        assert_intervals(&read(text), &rr, &factor.to_string());
    }
}

#[test]
fn an_averaged_rate_gives_no_beats_and_an_unclear_one_a_warning() {
    let rate = |row: usize| 68.0 + 4.0 * (row as f64 / 25.0).sin();
    for text in [
        lines("Pulse\n", 200, |row| format!("{:.0}", rate(row))),
        lines("", 200, |row| format!("{:.2}", rate(row))),
        lines("", 200, |row| format!("{row}\t{:.0}", rate(row))),
        lines("", 200, |row| format!("{},{:.0}", stamp(row as f64 + 0.05 * (row as f64).sin().abs()), rate(row))),
        lines("1650000000.0\n1.0\n", 200, |row| format!("{:.2}", rate(9 * row))),
    ] {
        assert_no_beats(&text, "averaged heart rate");
    }
    assert!(has_note(&read(lines("", 200, |row| format!("{:.2}", rate(20 * row)))), "does not confirm"));
}

#[test]
fn a_start_time_above_the_rows_is_no_data() {
    let rr = intervals_ms();
    let times = Beats::from_intervals(&rr).times_s;
    let kept: Vec<usize> = (0..rr.len()).filter(|row| row % 100 < 80).collect();
    let row = |at: usize| format!("{:.3},{}", times[kept[at] + 1], rr[kept[at]] / 1e3);
    let beats = read(lines("1650000000.000000, IBI\n", kept.len(), row)).beats.unwrap();
    assert_eq!((beats.len(), beats.holes.len()), (243, 2));
    assert!((beats.times_s[242] - times[280]).abs() < 1e-6);

    let pulse = read(lines("1650000000.00\n64.000000\n", 640, |row| format!("{:.2}", (row as f64 / 9.0).sin())));
    let channel = &pulse.channels[0];
    assert_eq!((channel.name.as_str(), channel.rate.0, channel.length), ("BVP", 64.0, 640));
}

#[test]
fn only_the_intervals_of_an_event_log_are_beats() {
    let rr = intervals_ms();
    let times = Beats::from_intervals(&rr).times_s;
    for header in ["", "timestamp,sensor,value\n"] {
        let recording = read(lines(header, rr.len(), |row| {
            let time = stamp(times[row + 1]);
            let name = if row == 7 { "rr." } else { "RR" };
            format!("{time},{name},{}\n{time},steps,{row}\n{time},HR,63", rr[row])
        }));
        assert_intervals(&recording, &rr, header);
        assert!(has_note(&recording, "HR (300 rows), steps (300 rows)"));
    }
}

#[test]
fn exact_stamps_show_the_loss_of_one_interval() {
    let rr = intervals_ms();
    let times = Beats::from_intervals(&rr).times_s;
    let row = |row: usize| if row == 50 { String::new() } else { format!("{},{}", stamp(times[row + 1]), rr[row]) };
    let beats = read(lines("time,ibi\n", rr.len(), row)).beats.unwrap();
    assert!(matches!(beats.holes[..], [hole] if hole.start.0 > times[50] && hole.end.0 < times[51]));
    assert!((beats.times_s[300] - times[300]).abs() < 1e-6);
}

#[test]
fn a_column_called_rr_never_holds_rates() {
    let rr: Vec<f64> = intervals_ms().iter().map(|interval| interval / 10.0).collect();
    let times = Beats::from_intervals(&rr).times_s;
    assert_intervals(&read(lines("RR\n", rr.len(), |row| rr[row].to_string())), &rr, "named");
    assert_intervals(&read(lines("", rr.len(), |row| format!("{:.4},{}", times[row + 1], rr[row]))), &rr, "timed");
    assert_eq!(asked_option(lines("RR\n", rr.len(), |row| rr[row].round().to_string())), "unit");
}

#[test]
fn a_summary_below_the_list_is_no_interval() {
    let rr = intervals_ms();
    let list = lines("RR\n", rr.len(), |row| rr[row].to_string());
    let mean = rr.iter().sum::<f64>() / rr.len() as f64;
    for footer in ["Average\n951\n", "\nMean RR (ms)\n951\nSDNN\n61\n", "\nMoy.\n951\n", &format!("\n{mean:.0}\n")] {
        let recording = read(format!("{list}{footer}"));
        assert_intervals(&recording, &rr, footer);
        assert!(has_note(&recording, "left out"));
    }
    let numbered = lines("n,RR\n", rr.len(), |row| format!("{row},{}", rr[row]));
    assert_intervals(&read(numbered + ",Mean\n,951\n"), &rr, "second column");
    assert_eq!(read(format!("{list}\nStanding\n800\n810\n820\n")).beats.unwrap().len(), 305);
}
