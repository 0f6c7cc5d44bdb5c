//! The second layer: decides whether a grid holds a signal, beats or a table, and reads it as that.

mod axis;
mod beat_unit;
mod beats;
mod event_log;
mod evidence;
mod labels;
pub mod sampling;
mod shape;
mod signal;
mod stated;
mod table;
mod timeline;
pub mod timing;

pub use table::identifiers;
pub use timeline::hole_between;

use super::devices::empatica;
use super::grid::{Column, Grid};
use super::heading::{Role, is_voltage, known_unit, names_rows, seconds_per};
use crate::{Advice, Beats, Error, Kind, ReadOptions, Recording, Remedy, Result};
use axis::{Axis, Scale};
use beats::{Reading, Source};
use labels::Labels;
use numerics::stats::median;

enum Contents {
    Signal,
    Beats,
    Table,
    /// Heart rate at fixed times, from which no intervals can be recovered.
    Trend,
}

pub fn read(mut grid: Grid, options: &ReadOptions) -> Result<Recording> {
    if options.kind != Some(Kind::Table) {
        empatica::take_start_rows(&mut grid);
    }
    if matches!(options.kind, None | Some(Kind::Rr)) {
        grid = event_log::intervals(&grid).unwrap_or(grid);
    }
    let axis = Axis::find(&grid);
    let contents = match options.kind {
        Some(Kind::Table) => Contents::Table,
        Some(Kind::Rr) if is_trend(&grid, axis) && options.channels.is_empty() => Contents::Trend,
        Some(Kind::Rr) => Contents::Beats,
        Some(_) => Contents::Signal,
        None => infer(&grid, axis, options)?,
    };
    match contents {
        Contents::Signal => signal::read(grid, axis, options),
        Contents::Table => table::read(&grid, options),
        Contents::Trend => without_beats(&grid, options, evidence::AVERAGED),
        Contents::Beats => match beats::read(&grid, axis, options, None)? {
            Reading::Beats(recording) => Ok(*recording),
            Reading::NoBeats(objection) => without_beats(&grid, options, objection),
        },
    }
}

/// Opens as a table what is about a heart but holds no beats, unless beats were asked for.
fn without_beats(grid: &Grid, options: &ReadOptions, objection: &str) -> Result<Recording> {
    if options.kind == Some(Kind::Rr) {
        let remedy = Remedy::set("kind").to(["table"]).purpose("to view it, or export RR intervals");
        return Err(Error::ambiguous(format!("{} {objection}", grid.name), remedy));
    }
    let mut recording = table::read(grid, options)?;
    recording.notes.insert(0, format!("This file {objection}, so it was opened as a table."));
    Ok(recording)
}

/// Reads a grid that is known to hold a signal.
pub fn read_signal(grid: Grid) -> Result<Recording> {
    let axis = Axis::find(&grid).filter(|axis| axis.is_declared);
    signal::read(grid, axis, &ReadOptions::default())
}

/// Reads a list of the beats of `signal`.
pub fn read_beats(mut grid: Grid, signal: &Recording) -> Result<Beats> {
    empatica::take_start_rows(&mut grid);
    let grid = event_log::intervals(&grid).unwrap_or(grid);
    let axis = Axis::find(&grid);
    let refusal = |cause: &str| Error::Unreadable(format!("{} {cause}; choose a list of beat times.", grid.name));
    if axis.is_some_and(|axis| axis.is_fast()) || is_trend(&grid, axis) {
        return Err(refusal("holds a signal, not beats"));
    }
    match beats::read(&grid, axis, &ReadOptions::default(), Some(signal))? {
        Reading::Beats(recording) => Ok(recording.beats.unwrap_or_default()),
        Reading::NoBeats(objection) => Err(refusal(objection)),
    }
}

/// A position and an activation time in each row, however much its samples look like a signal down the columns.
fn lists_mapped_points(grid: &Grid) -> bool {
    let has = |name: &str| {
        let first_word =
            |column: &Column| column.heading.text.split(|c: char| !c.is_alphanumeric()).next().map(str::to_lowercase);
        grid.columns.iter().any(|column| first_word(column).as_deref() == Some(name))
    };
    ["x", "y", "z"].into_iter().all(has) && (has("lat") || has("activation"))
}

fn infer(grid: &Grid, axis: Option<Axis>, options: &ReadOptions) -> Result<Contents> {
    let has = |role| grid.columns.iter().any(|column| column.role() == role && column.is_numeric());
    let unit = options.unit.as_deref().and_then(known_unit).unwrap_or_default();
    let has_rate = options.rate.is_some() || sampling::stated_rate(grid).is_some();
    let picks = |role| {
        grid.columns
            .iter()
            .any(|column| column.role() == role && options.channels.iter().any(|wanted| column.is_called(wanted)))
    };
    if lists_mapped_points(grid) {
        return Ok(Contents::Table);
    }
    if is_beat_unit(unit) || picks(Role::Interval) && !picks(Role::Lead) {
        return Ok(Contents::Beats);
    }
    if is_voltage(unit)
        || axis.is_some_and(|axis| axis.is_fast() && (axis.is_declared || grid.rows() >= 100 || has(Role::Lead)))
    {
        return Ok(Contents::Signal);
    }
    if !has_rate && lists_one_outcome(grid) {
        return Ok(Contents::Table);
    }
    if lists_subjects(grid, axis) || !has_rate && lists_features(grid, axis) {
        return Ok(if is_trend(grid, axis) && grid.columns.len() == 2 { Contents::Trend } else { Contents::Table });
    }
    if signal::is_ctg(grid, axis) {
        return Ok(Contents::Signal);
    }
    let is_axis = |position: usize| axis.is_some_and(|axis| axis.column == position);
    let others =
        grid.columns.iter().enumerate().filter(|(position, column)| column.is_numeric() && !is_axis(*position));
    let unknown: Vec<&Column> =
        others.map(|(_, column)| column).filter(|column| column.role() == Role::Other).collect();
    let is_beat_paced = axis.is_some_and(|axis| is_beat_paced(grid, axis));
    let has_labels = Labels::find(grid).is_some();
    if is_trend(grid, axis) {
        return Ok(Contents::Trend);
    }
    if has(Role::Lead) && !is_beat_paced && (!has(Role::Interval) || grid.columns.iter().any(is_sampled)) {
        return Ok(Contents::Signal);
    }
    let is_named = has(Role::Interval) || has(Role::BeatTime) || has(Role::HeartRate) && unknown.is_empty();
    if is_beat_paced
        || (is_named || has_labels)
            && unknown.len() < 3
            && (is_named || unknown.len() < 2)
            && grid.columns.iter().any(Column::is_numeric)
    {
        return Ok(Contents::Beats);
    }
    let has_header = grid.columns.iter().any(|column| !column.heading.text.is_empty());
    let is_timed = axis.is_some_and(|axis| axis.scale != Scale::Count && grid.rows() >= 100 && axis.step > 0.0);
    let has_text = grid.columns.iter().any(|column| column.words > column.finite && !column.is_constant());
    match unknown[..] {
        [] if axis.is_some() && !has_text => Ok(Contents::Beats),
        [] => Ok(Contents::Table),
        _ if 3 * unknown.iter().filter(|column| is_waveform(column)).count() >= unknown.len() => Ok(Contents::Signal),
        _ if has_text && !is_timed => Ok(Contents::Table),
        [column]
            if !is_timed || Source::find(grid, axis).is_some_and(|source| matches!(source, Source::Intervals(_))) =>
        {
            one_column(grid, column, has_rate)
        }
        _ if has_rate || !has_header || unknown.iter().all(|column| is_sampled(column)) => Ok(Contents::Signal),
        _ if is_timed
            && axis.is_some_and(|axis| axis.is_declared && axis.step_s().is_none_or(|step_s| step_s < 3.0)) =>
        {
            Ok(Contents::Signal)
        }
        _ => Ok(Contents::Table),
    }
}

fn is_beat_unit(unit: &str) -> bool {
    seconds_per(unit).is_some() || unit == "bpm" || unit == "samples"
}

/// One column of numbers whose name says nothing.
fn one_column(grid: &Grid, column: &Column, has_rate: bool) -> Result<Contents> {
    let values = shape::sample(&column.values);
    let stated = stated::unit(&grid.preamble).unwrap_or(&column.heading.unit);
    if is_beat_unit(stated) || shape::is_rising(&values) {
        Ok(Contents::Beats)
    } else if has_rate || is_voltage(stated) || shape::share(&values, |value| value < 0.0) > 0.02 {
        Ok(Contents::Signal)
    } else if shape::share(&values, |value| value == 0.0) > 0.02 && values.len() >= 100 || is_oversampled(&values) {
        let cause = format!("{} has one column of numbers, without a name or a rate", grid.name);
        let remedies = vec![
            Remedy::set("rate").purpose("for a signal"),
            Remedy::set("kind").to(["ctg"]).purpose("as well for a foetal heart rate"),
            Remedy::set("kind").to(["rr"]).purpose("for intervals"),
        ];
        Err(Error::Ambiguous { advice: Advice { cause, remedies }, option: "rate" })
    } else {
        Ok(Contents::Beats)
    }
}

/// Successive heartbeats differ by a good part of the series' spread; successive samples do not.
fn is_oversampled(values: &[f64]) -> bool {
    let jumps: Vec<f64> = shape::steps(values).iter().map(|step| step.abs()).collect();
    values.len() >= 1000 && shape::is_smooth(values) && median(&jumps) < 0.003 * median(values)
}

fn is_waveform(column: &Column) -> bool {
    shape::is_waveform(&shape::sample(&column.values))
}

fn is_sampled(column: &Column) -> bool {
    column.role() != Role::Time && (is_waveform(column) || shape::is_smooth(&shape::sample(&column.values)))
}

/// Whether the rows are about different subjects or records.
fn lists_subjects(grid: &Grid, axis: Option<Axis>) -> bool {
    let subjects = grid.columns.iter().filter(|column| column.role() == Role::Subject && !column.is_constant());
    let is_row_number = |column: &Column| column.is_numeric() && shape::is_counter(&shape::sample(&column.values));
    subjects.into_iter().any(|column| !is_row_number(column))
        || axis.and_then(|axis| axis.step_s()).is_some_and(|step_s| step_s > 10.0) && grid.columns.len() > 1
}

/// Subjects numbered 1, 2, 3 beside one named column, which is neither intervals nor a wave.
fn lists_one_outcome(grid: &Grid) -> bool {
    let [ids, outcome] = &grid.columns[..] else { return false };
    let values = shape::sample(&outcome.values);
    let is_within = |low: f64, high: f64| shape::share(&values, |value| (low..=high).contains(&value)) > 0.9;
    let are_intervals = is_within(250.0, 3000.0) || is_within(0.25, 3.0) && !shape::is_whole(&values);
    let is_series = outcome.is_numeric() && (are_intervals || shape::is_rising(&values) || is_waveform(outcome));
    names_rows(&ids.heading) && outcome.role() == Role::Other && !outcome.heading.text.is_empty() && !is_series
}

/// Whether there are named measures and no clock, in which case a name such as UC or V1 is one more measure.
fn lists_features(grid: &Grid, axis: Option<Axis>) -> bool {
    let named = |roles: &[Role]| -> Vec<&Column> {
        let fits = |column: &&Column| roles.contains(&column.role()) && !column.heading.text.is_empty();
        grid.columns.iter().filter(fits).filter(|column| column.is_numeric()).collect()
    };
    let (measures, signals) = (named(&[Role::Other, Role::Label]), named(&[Role::Lead, Role::Fhr, Role::Uterine]));
    let is_timed = axis.is_some_and(|axis| axis.step > 0.0 && axis.scale != Scale::Count);
    let lists_beats = !named(&[Role::Interval, Role::BeatTime]).is_empty();
    let all = |columns: &[&Column], test: &dyn Fn(&[f64]) -> bool| {
        columns.iter().all(|column| test(&shape::sample(&column.values)))
    };
    let are_many =
        || measures.len() >= 5 && 3 * measures.iter().filter(|column| is_sampled(column)).count() < measures.len();
    if is_timed {
        false
    } else if measures.is_empty() {
        // Amplitudes by lead, beside each row's group.
        let has_groups = grid.columns.iter().any(|column| column.words > column.finite && !column.is_constant());
        has_groups && !lists_beats && axis.is_none() && signals.len() > 1 && all(&signals, &shape::is_unordered)
    } else if Labels::find(grid).is_some() {
        // Classes such as N and S beside a measure that no interval could be.
        let is_no_interval = |values: &[f64]| (3.0..200.0).contains(&median(values));
        !lists_beats && axis.is_none() && (are_many() || signals.is_empty() && all(&measures, &is_no_interval))
    } else {
        are_many() || !lists_beats && !signals.is_empty() && all(&signals, &shape::is_unordered)
    }
}

/// Whether the axis advances as heartbeats do: slowly, and not quite evenly.
fn is_beat_paced(grid: &Grid, axis: Axis) -> bool {
    let column = &grid.columns[axis.column];
    let has_beats = Labels::find(grid).is_some() || column.role() == Role::BeatTime && axis.step != 1.0;
    let step_s = axis.step_s().unwrap_or(if axis.step > 100.0 { axis.step / 1000.0 } else { axis.step });
    let is_time = axis.is_declared || column.heading.text.is_empty() || axis.scale == Scale::Count;
    has_beats && axis.step != 1.0
        || is_time
            && !axis.is_even
            && axis.step != 1.0
            && (0.1..3.0).contains(&step_s)
            && !grid.columns.iter().any(is_waveform)
}

fn is_trend(grid: &Grid, axis: Option<Axis>) -> bool {
    if event_log::logs_heart_rates(grid) {
        return true;
    }
    let named = |role| grid.columns.iter().find(|column| column.role() == role && column.is_numeric());
    // A phone's stamps stray enough to pass for the times of beats.
    let is_each_second = axis.is_some_and(|axis| (axis.step_s().unwrap_or(axis.step) - 1.0).abs() < 0.02);
    let unnamed = || match &grid.columns[..] {
        [_, rates] if is_each_second && rates.heading.text.is_empty() && evidence::is_averaged(rates) => Some(rates),
        _ => None,
    };
    let rates = named(Role::HeartRate).or_else(unnamed);
    let (Some(axis), Some(rates)) = (axis.filter(|axis| axis.scale != Scale::Count), rates) else {
        return false;
    };
    let has_more = [Role::Interval, Role::Lead, Role::Fhr, Role::Uterine, Role::BeatTime]
        .into_iter()
        .any(|role| named(role).is_some());
    let follows_beats = evidence::follows_clock(grid, Some(axis), rates);
    !has_more && !axis.is_fast() && !follows_beats && Labels::find(grid).is_none()
}

fn looks_like_fhr(column: &Column) -> bool {
    let present: Vec<f64> = shape::sample(&column.values).into_iter().filter(|&value| value != 0.0).collect();
    (100.0..190.0).contains(&median(&present)) && shape::share(&present, |value| (30.0..260.0).contains(&value)) > 0.99
}

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A column by its name, or by its place in the file.
fn find_column<'a>(grid: &'a Grid, wanted: &str) -> Result<&'a Column> {
    let exact = grid.columns.iter().find(|column| column.heading.text == wanted);
    let named = exact.or_else(|| grid.columns.iter().find(|column| column.is_called(wanted)));
    named.or_else(|| grid.columns.iter().find(|column| wanted.trim().parse() == Ok(column.number))).ok_or_else(|| {
        let remedy = Remedy::set("channels").to(grid.columns.iter().take(40).map(Column::name));
        Error::ambiguous(format!("{} has no column \"{wanted}\"", grid.name), remedy)
    })
}

fn stray_word_note(grid: &Grid, column: &Column) -> Option<String> {
    let (row, _) = column.stray_words().next()?;
    let (name, cells, line) = (column.name(), plural(column.words, "cell"), grid.line_of(row));
    Some(format!("{name} has {cells} with no finite number, first on line {line}; read as missing."))
}
