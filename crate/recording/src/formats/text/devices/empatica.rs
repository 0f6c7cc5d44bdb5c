//! The files of Empatica's E4, which put the start as Unix time in their first row, and the rate in their second.

use crate::formats::text::grid::{Column, Grid};
use crate::formats::text::heading::Heading;
use numerics::stats::median;

/// The name of each sensor's file, its heading and its rate in Hz.
const SENSORS: [(&str, &str, f64); 5] = [
    ("hr", "HR [bpm]", 1.0),
    ("bvp", "BVP", 64.0),
    ("eda", "EDA [µS]", 4.0),
    ("temp", "Temperature [°C]", 4.0),
    ("acc", "Acceleration", 32.0),
];

/// Removes the rows that are no data, and gives the columns what those rows say. Leaves any other grid as it is.
pub fn take_start_rows(grid: &mut Grid) {
    let Some(first) = grid.columns.first().filter(|_| grid.columns.iter().all(|column| column.heading.text.is_empty()))
    else {
        return;
    };
    let [start, second, rest @ ..] = &first.values[..] else { return };
    if !(1e9..4.1e9).contains(start) || rest.is_empty() || first.values[1..].iter().any(|&value| value > 1e8) {
        return;
    }
    let rate = *second;
    let is_rate = SENSORS.iter().any(|(_, _, known)| *known == rate)
        && grid.columns.iter().all(|column| column.values[1] == rate)
        // An interval may last just one second too.
        && (rate > 1.0 || median(rest) > 20.0);
    // In IBI.csv, the first row goes on to name the second column.
    for column in &mut grid.columns {
        let name = column.stray_words().next().filter(|(row, _)| *row == 0).map(|(_, name)| Heading::parse(name));
        column.heading = name.unwrap_or_default();
    }
    grid.keep_rows(&(1 + usize::from(is_rate)..grid.rows()).collect::<Vec<_>>());
    grid.notes.push("The first row is the start as Unix time, and no data.".into());
    if is_rate {
        describe_sensor(grid, rate);
    }
}

fn describe_sensor(grid: &mut Grid, rate: f64) {
    let file_name = grid.name.to_lowercase();
    let is_called = |name: &str| file_name.split(|letter: char| !letter.is_alphabetic()).any(|word| word == name);
    let candidates: Vec<_> = SENSORS.iter().filter(|(_, _, known)| *known == rate).collect();
    let sensor = candidates.iter().find(|(name, ..)| candidates.len() == 1 || is_called(name));
    if let Some((_, heading, _)) = sensor {
        let has_axes = grid.columns.len() > 1;
        for (column, axis) in grid.columns.iter_mut().zip(["x", "y", "z"]) {
            column.heading = Heading::parse(&if has_axes { format!("{heading} {axis}") } else { (*heading).into() });
        }
    }
    grid.preamble.push(format!("Sampling rate: {rate} Hz"));
    if rate == 1.0 {
        let mut times = Column::new(Heading::parse("Time [s]"), grid.columns.len() + 1);
        (0..grid.rows()).for_each(|row| times.push_number(row as f64));
        grid.columns.insert(0, times);
    }
}
