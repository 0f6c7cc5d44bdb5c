//! Finds the sampling rate and the gaps of a grid that holds a signal.

use super::axis::{Axis, Scale};
use super::timing::{Fault, Run, Timing};
use super::{plural, stated};
use crate::formats::text::grid::{Column, Grid};
use crate::formats::text::heading::Role;
use crate::stored::{Piece, Pieces};
use crate::{Annotation, Channel, Error, ReadOptions, Remedy, Result, SampleSource, limits};
use numerics::Hertz;
use std::rc::Rc;

/// Where the rows lie in time.
pub struct Sampling {
    timing: Timing,
    /// Seconds from the first row, kept only where columns take turns because their rates differ.
    row_times_s: Option<Vec<f64>>,
}

impl Sampling {
    pub fn find(
        grid: &Grid,
        axis: Option<Axis>,
        options: &ReadOptions,
        is_ctg: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let stated = stated_rate(grid);
        let known = options.rate.map(|rate| rate.0).or(stated);
        let name = &grid.name;
        let ask_rate = |cause: &str| Error::ambiguous(format!("{name} {cause}"), Remedy::set("rate"));
        known.map_or(Ok(()), |rate| limits::check_rate(name, rate))?;
        let Some(axis) = axis else {
            let rate = known.ok_or_else(|| ask_rate("has no time column and states no rate"))?;
            notes.extend(options.rate.is_none().then(|| format!("The file states a rate of {rate} Hz.")));
            return Ok(Self { timing: untimed(grid, rate, notes), row_times_s: None });
        };
        let column = &grid.columns[axis.column];
        let column_name = column.name();
        let seconds = match axis.scale {
            Scale::Seconds(seconds) => Some(seconds),
            Scale::Unknown if known.is_none() => likely_seconds(axis.step, is_ctg),
            _ => None,
        };
        let times = row_times(&column.values, seconds.unwrap_or(1.0));
        let takes_turns = seconds.is_some() && grid.columns.iter().any(is_interleaved);
        let fitted = Timing::fit(&times);
        // Times of few digits show gaps and repeats that the stated rate and the whole span rule out.
        let is_ragged = fitted.as_ref().map_or_else(|fault| *fault == Fault::Uneven, |timing| timing.runs.len() > 1);
        if let Some(rate) =
            stated.filter(|&rate| seconds.is_some() && is_ragged && !takes_turns && keep_pace(&times, rate))
        {
            notes.extend(options.rate.is_none().then(|| format!("The file states a rate of {rate} Hz.")));
            return Ok(Self { timing: Timing::gapless(rate, times.len()), row_times_s: None });
        }
        let mut timing = match fitted {
            Ok(timing) => timing,
            Err(_) if takes_turns => Timing::gapless(1.0, 0),
            Err(fault) => {
                let cause = match fault {
                    Fault::Backwards(row) => format!("goes back on line {}", grid.line_of(row)),
                    Fault::Uneven => "does not advance evenly".into(),
                };
                // A count that wraps round says nothing about time, so a stated rate is as good as a given one.
                let rate = if axis.scale == Scale::Count { known } else { options.rate.map(|rate| rate.0) };
                let rate = rate.ok_or_else(|| ask_rate(&format!("has a time in {column_name} that {cause}")))?;
                notes.push(format!("{column_name} {cause}, so the rows were taken as consecutive samples."));
                return Ok(Self { timing: untimed(grid, rate, notes), row_times_s: None });
            }
        };
        match (seconds, known) {
            (None, None) if axis.scale == Scale::Count => {
                return Err(ask_rate("numbers its samples but states no rate"));
            }
            (None, None) => {
                let step = axis.step as f32;
                return Err(ask_rate(&format!("has steps of {step} in {column_name}, whose unit is unclear")));
            }
            (None, Some(rate)) => {
                notes.extend(options.rate.is_none().then(|| format!("The file states a rate of {rate} Hz.")));
                timing.rate = rate;
            }
            (Some(_), _) if takes_turns => {}
            (Some(seconds), _) => {
                let stated = stated.filter(|stated| (stated / timing.rate - 1.0).abs() > 0.01);
                let unit = match axis.scale {
                    Scale::Unknown => format!(", read as {}", unit_in_words(seconds)),
                    _ => String::new(),
                };
                let against = stated.map_or(String::new(), |rate| format!(", although the file states {rate} Hz"));
                let rate = timing.rate;
                notes.extend(
                    options
                        .rate
                        .is_none()
                        .then(|| format!("The rate of {rate} Hz comes from the time column{unit}{against}.")),
                );
                if timing.stray * rate > 2.0 {
                    let ms = 1000.0 * timing.stray;
                    notes
                        .push(format!("The times stray by up to {ms:.0} ms; the samples were taken as evenly spaced."));
                }
            }
        }
        if !takes_turns {
            limits::check_signal(name, timing.rate, timing.length())?;
            notes.extend(gap_notes(&timing));
        }
        Ok(Self { timing, row_times_s: takes_turns.then_some(times) })
    }

    /// Takes the column's values. `None` if it has no even rate of its own.
    pub fn channel(&self, name: &str, unit: &str, column: &mut Column) -> Option<Channel> {
        let mut values = std::mem::take(&mut column.values);
        let Some(row_times_s) = &self.row_times_s else {
            let is_rare =
                20 * column.finite < values.len() && matches!(column.role(), Role::Interval | Role::HeartRate);
            return (!is_rare).then(|| channel(name, unit, &self.timing, values));
        };
        let filled = row_times_s.iter().zip(&values).filter(|(_, value)| !value.is_nan());
        let times_s: Vec<f64> = filled.map(|(time, _)| *time).collect();
        let mut timing = Timing::fit(&times_s).ok().filter(|_| !matches!(column.role(), Role::Interval))?;
        let lead_in = (times_s[0] * timing.rate).round() as u64;
        timing.runs.iter_mut().for_each(|run| run.start = run.start.saturating_add(lead_in));
        // A gap at the end belongs to the channel too.
        let length = (row_times_s.last()? * timing.rate + 0.01) as u64;
        timing.runs.push(Run { first_row: 0, rows: 0, start: timing.length().max(length.saturating_add(1)) });
        values.retain(|value| !value.is_nan());
        Some(channel(name, unit, &timing, values))
    }

    /// The cells of a text column as events, if they are few.
    pub fn events(&self, column: &Column) -> Vec<Annotation> {
        let time_of = |row: usize| match &self.row_times_s {
            Some(times_s) => times_s[row],
            None => {
                let runs = &self.timing.runs;
                let run = runs[runs.partition_point(|run| run.first_row <= row).saturating_sub(1)];
                (run.start as f64 + row as f64 - run.first_row as f64) / self.timing.rate
            }
        };
        let words = column.stray_words().take(if 20 * column.words < column.values.len() { 100_000 } else { 0 });
        words.map(|(row, text)| Annotation { time_s: time_of(row), duration_s: 0.0, text: text.into() }).collect()
    }
}

/// The rate that the lines above the data give, or a column that repeats it.
pub fn stated_rate(grid: &Grid) -> Option<f64> {
    let in_column = grid.columns.iter().find(|column| column.role() == Role::Rate && column.is_constant());
    stated::rate(&grid.preamble)
        .or(in_column.and_then(|column| column.finite_values().next()).filter(|&rate| rate > 0.0))
}

pub fn channel(name: &str, unit: &str, timing: &Timing, values: Vec<f64>) -> Channel {
    let source: Rc<dyn SampleSource> = Rc::new(values);
    let piece = |run: &Run| Piece {
        start: run.start,
        length: run.rows as u64,
        source: source.clone(),
        source_start: run.first_row as u64,
    };
    Channel::new(name, unit, Hertz(timing.rate), timing.length(), Pieces(timing.runs.iter().map(piece).collect()))
}

/// Whether every time is that of its sample at `rate`, but for rounding to six digits.
fn keep_pace(times_s: &[f64], rate: f64) -> bool {
    times_s.iter().enumerate().all(|(row, time_s)| (time_s * rate - row as f64).abs() <= 0.1 + 5e-6 * row as f64)
}

/// Whether a column's values stand singly between empty cells, as those of a slower channel do.
fn is_interleaved(column: &Column) -> bool {
    let starts = column.values.windows(2).filter(|pair| pair[0].is_nan() && !pair[1].is_nan());
    let is_channel = column.is_numeric() && !matches!(column.role(), Role::Time | Role::Interval);
    is_channel && column.finite + 4 <= column.values.len() && starts.count() >= (column.finite / 2).max(4)
}

/// The unit of a time column that names none: the only one that gives a usual rate.
fn likely_seconds(step: f64, is_ctg: bool) -> Option<f64> {
    let (units, rates): (&[f64], _) =
        if is_ctg { (&[1.0, 1e-3, 60.0], 0.2..=20.0) } else { (&[1.0, 1e-3, 1e-6, 1e-9], 49.0..=20_000.0) };
    // Steps of 1 may as well count samples, and steps of 0.25 be slow seconds as fast milliseconds.
    let is_doubtful = !is_ctg && (0.021..1.01).contains(&step) && step != 0.5;
    units.iter().copied().find(|seconds| rates.contains(&(1.0 / (step * seconds))) && !is_doubtful)
}

fn unit_in_words(seconds: f64) -> &'static str {
    let units = [(60.0, "minutes"), (1.0, "seconds"), (1e-3, "milliseconds"), (1e-6, "microseconds")];
    units.iter().find(|(size, _)| *size == seconds).map_or("nanoseconds", |(_, words)| words)
}

/// Times from the first row. A row without one lies evenly between its neighbours.
fn row_times(values: &[f64], seconds: f64) -> Vec<f64> {
    let known: Vec<usize> = match values.iter().any(|value| value.is_nan()) {
        true => (0..values.len()).filter(|&row| !values[row].is_nan()).collect(),
        false => Vec::new(),
    };
    let at = |row: usize| {
        if !values[row].is_nan() || known.len() < 2 {
            return values[row];
        }
        let next = known.partition_point(|&other| other < row).clamp(1, known.len() - 1);
        let (before, after) = (known[next - 1], known[next]);
        values[before] + (values[after] - values[before]) * (row as f64 - before as f64) / (after - before) as f64
    };
    let origin = at(0);
    (0..values.len())
        .map(|row| (at(row) - origin) * seconds)
        .map(|time| if time.is_nan() { 0.0 } else { time })
        .collect()
}

/// Without a time column, only a run of empty rows can show that samples are missing.
fn untimed(grid: &Grid, rate: f64, notes: &mut Vec<String>) -> Timing {
    let mut timing = Timing { runs: Vec::new(), ..Timing::gapless(rate, 0) };
    let (mut first_row, mut skipped) = (0, 0);
    for &(row, empty) in grid.empty_runs.iter().chain(&[(grid.rows(), 0)]) {
        timing.runs.push(Run { first_row, rows: row - first_row, start: (first_row + skipped) as u64 });
        (first_row, skipped) = (row, skipped + empty);
    }
    notes.extend(gap_notes(&timing));
    if grid.empty_rows > 0 {
        let rows = plural(grid.empty_rows, "empty row");
        notes.push(format!("Skipped {rows} between the samples; write NaN where a sample is missing."));
    }
    timing
}

pub fn gap_notes(timing: &Timing) -> Vec<String> {
    let missing = timing.runs.windows(2).map(|pair| pair[1].start - pair[0].start - pair[0].rows as u64);
    let missing: Vec<u64> = missing.filter(|&samples| samples > 0).collect();
    let seconds = missing.iter().sum::<u64>() as f64 / timing.rate;
    let gaps = format!("Rows are missing in {}, {seconds:.3} s in all; shown as gaps.", plural(missing.len(), "place"));
    let repeats = format!("Left out {} whose time repeats that of the row before.", plural(timing.repeats, "row"));
    (!missing.is_empty()).then_some(gaps).into_iter().chain((timing.repeats > 0).then_some(repeats)).collect()
}
