//! Reads a grid as beats, from their times or from the intervals between them.

use super::axis::{Axis, Scale, start_clock};
use super::beat_unit::{BeatUnit, Clues};
use super::labels::Labels;
use super::timeline::Timeline;
use super::{evidence, find_column, shape, stated, stray_word_note};
use crate::formats::text::grid::{Column, DAY_S, Grid};
use crate::formats::text::heading::{Role, is_voltage};
use crate::{Beats, Error, Kind, ReadOptions, Recording, Remedy, Result, limits, marks};
use numerics::Hertz;
use numerics::stats::{mean, median};

/// The column that gives the beats.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Times(&'a Column),
    Intervals(&'a Column),
}

impl<'a> Source<'a> {
    /// The source that the names, or else the numbers, point to. `None` if there is none or there are several.
    pub fn find(grid: &'a Grid, axis: Option<Axis>) -> Option<Self> {
        let is_axis = |column: &Column| axis.is_some_and(|axis| grid.columns[axis.column].number == column.number);
        let others = || grid.columns.iter().filter(|column| column.is_numeric() && !is_axis(column));
        let named = |role| others().find(|column| column.role() == role);
        if let Some(column) = named(Role::Interval) {
            return Some(Self::of(column));
        }
        let timed = axis.map(|axis| (axis, &grid.columns[axis.column]));
        match timed.filter(|(axis, column)| {
            !(axis.is_even && axis.step == 1.0) || column.role() == Role::BeatTime && others().count() == 0
        }) {
            Some((axis, times)) if axis.step > 0.0 => {
                let is_its_steps = |column: &&Column| matches_steps(&times.values, &column.values);
                Some(others().find(is_its_steps).map_or(Self::Times(times), Self::Intervals))
            }
            _ => {
                let unknown =
                    others().filter(|column| matches!(column.role(), Role::Other | Role::Time | Role::BeatTime));
                let mut unknown: Vec<&Column> = unknown.collect();
                if unknown.len() > 1 {
                    unknown.retain(|column| column.finite_values().any(|value| value != 0.0 && value != 1.0));
                }
                match unknown[..] {
                    [column] => Some(Self::of(column)),
                    [] => named(Role::HeartRate).map(Self::Intervals).or(timed.map(|(_, times)| Self::Times(times))),
                    _ => None,
                }
            }
        }
    }

    pub fn of(column: &'a Column) -> Self {
        let values = shape::sample(&column.values);
        let rises = column.first_stamp().is_some() || shape::is_rising(&values) && !shape::fits_intervals(&values);
        // A short or simulated list of intervals may rise too, but not to many times its first value.
        let (first, last) = (column.finite_values().next(), column.finite_values().last());
        let far = first.zip(last).is_some_and(|(first, last)| last > 5.0 * first) || column.role() != Role::Interval;
        if rises && far { Self::Times(column) } else { Self::Intervals(column) }
    }
}

/// Whether `values` are the steps of `times`, in any unit of time or as heart rates.
pub fn matches_steps(times: &[f64], values: &[f64]) -> bool {
    let steps = shape::steps(&times[..times.len().min(2000)]);
    let is_steady = |ratios: Vec<f64>| {
        let usual = median(&ratios.iter().copied().filter(|ratio| ratio.is_finite()).collect::<Vec<_>>());
        let is_scale = |scale: f64| (usual / scale - 1.0).abs() < 0.02;
        let close = shape::share(&ratios, |ratio| (ratio / usual - 1.0).abs() < 0.02);
        [1.0, 1e3, 1e-3, 60.0, 6e4].into_iter().any(is_scale) && close > 0.7
    };
    [0, 1].into_iter().any(|shift| {
        let pairs = || steps.iter().zip(&values[shift.min(values.len())..]);
        is_steady(pairs().map(|(step, value)| value / step).collect())
            || is_steady(pairs().map(|(step, value)| value * step).collect())
    })
}

pub enum Reading {
    Beats(Box<Recording>),
    /// The file's own evidence speaks against beats. Holds a clause about the file.
    NoBeats(&'static str),
}

/// `signal` is the recording that the beats belong to, if they are to stand in for detection.
pub fn read(grid: &Grid, axis: Option<Axis>, options: &ReadOptions, signal: Option<&Recording>) -> Result<Reading> {
    limits::check_marks(&grid.name, grid.rows())?;
    let source = match (chosen_source(grid, axis, options)?, axis, signal) {
        // Beside a signal, a beat's own time counts for more than a sum of rounded intervals.
        (Source::Intervals(_), Some(Axis { column, scale: Scale::Seconds(_), .. }), Some(_))
            if grid.columns.iter().all(|column| column.role() != Role::Interval || column.values[0].is_finite()) =>
        {
            Source::Times(&grid.columns[column])
        }
        (source, ..) => source,
    };
    let (Source::Times(column) | Source::Intervals(column)) = source;
    let signal_rate =
        signal.and_then(|signal| signal.frame_rate.or(signal.channels.first().map(|channel| channel.rate)));
    let stated_rate = options.rate.map(|rate| rate.0).or_else(|| stated::rate(&grid.preamble));
    let clues = Clues {
        file: &grid.name,
        given: options.unit.as_deref(),
        stated: stated_unit(grid, column, source),
        // The rate in a list of intervals is that of the ECG they came from, and says nothing of their unit.
        rate: match source {
            Source::Intervals(_)
                if options.rate.is_none() && options.unit.is_none() && column.heading.unit != "samples" =>
            {
                None
            }
            _ => stated_rate.or(signal_rate.map(|rate| rate.0)),
        },
        signal_s: signal.filter(|_| stated_rate.is_none()).map(|signal| signal.duration().0),
    };
    let mut notes = grid.notes.clone();
    notes.extend(stray_word_note(grid, column));
    let labels = Labels::find(grid);
    let (row_marks, unknown) = labels.as_ref().map(|labels| labels.marks(grid)).unwrap_or_default();
    notes.extend(
        unknown.map(|word| format!("Rows with an unknown label, such as \"{word}\", are not counted as beats.")),
    );
    if let Some(unused) = grid.columns.iter().find(|column| column.role() == Role::Label && labels.is_none()) {
        notes.push(format!("{} holds no labels such as N or V, so every row counts as a beat.", unused.name()));
    }
    notes.extend(unused_columns_note(grid, axis, column, labels.as_ref()));
    let mut start = start_clock(&grid.columns);
    let (unit, line, what) = match source {
        Source::Times(column) => {
            let unit = clues.unit_of_times(&column.finite_values().collect::<Vec<_>>())?;
            let times_s = column.values.iter().map(|&value| unit.to_seconds(value)).collect();
            (unit, Timeline::of_times(grid, times_s, origin_s(column, unit, signal))?, "beat times")
        }
        Source::Intervals(column) => {
            let step_s = axis.filter(|axis| axis.scale != Scale::Count).map(|axis| axis.step_s().unwrap_or(axis.step));
            let unit =
                clues.unit_of_intervals(&shape::sample(&column.values), column.role() == Role::Interval, step_s)?;
            let insists = options.kind == Some(Kind::Rr) && (options.unit.is_some() || !options.channels.is_empty());
            match evidence::objection(grid, axis, column, unit) {
                Some(objection) if !insists => return Ok(Reading::NoBeats(objection)),
                Some(objection) => notes.push(format!("Read as beats, as asked, although this file {objection}.")),
                None if unit == BeatUnit::Bpm && !evidence::follows_clock(grid, axis, column) => {
                    notes.push(UNCONFIRMED_RATES.into());
                }
                None => {}
            }
            let line = Timeline::of_intervals(grid, column, unit, axis, &mut notes);
            (unit, line, if unit == BeatUnit::Bpm { "beat-to-beat heart rates" } else { "RR intervals" })
        }
    };
    start = start.filter(|_| line.times_s.iter().find(|time| !time.is_nan()).is_some_and(|&first| first < 10.0));
    let (beats, events) = line.into_beats(&grid.name, row_marks);
    let (name, count) = (&grid.name, beats.len());
    if count < 2 {
        return Err(Error::Unreadable(format!("{name} holds fewer than two beats; check that it was saved in full.")));
    }
    notes.insert(0, format!("Read as {what} in {}: {count} beats{}.", unit.in_words(), mean_rate_in_words(&beats)));
    Ok(Reading::Beats(Box::new(Recording {
        kind: Kind::Rr,
        annotations: marks::events_of(&events, beats.times_s[count - 1]),
        beats: Some(beats),
        beat_unit: Some(unit.name().into()),
        frame_rate: if let BeatUnit::Samples { rate } = unit { Some(Hertz(rate)) } else { None },
        start_clock: start,
        notes,
        ..Default::default()
    })))
}

const UNCONFIRMED_RATES: &str = "Each value was taken as the rate of one beat, which the file does not confirm. If the \
                                 rates are averaged or sampled at fixed times, heart rate variability from them is wrong.";

fn unused_columns_note(grid: &Grid, axis: Option<Axis>, source: &Column, labels: Option<&Labels>) -> Option<String> {
    let is_used = |column: &Column| {
        column.number == source.number
            || axis.is_some_and(|axis| grid.columns[axis.column].number == column.number)
            || labels.map_or(column.role() == Role::Label, |labels| labels.column.number == column.number)
            || column.role() == Role::Blocker
    };
    let unused = grid.columns.iter().filter(|column| !is_used(column) && column.finite + column.words > 0);
    let names: Vec<String> = unused.map(Column::name).collect();
    (!names.is_empty()).then(|| format!("The beats come from {}. Not used: {}.", source.name(), names.join(", ")))
}

fn chosen_source<'a>(grid: &'a Grid, axis: Option<Axis>, options: &ReadOptions) -> Result<Source<'a>> {
    let chosen: Vec<&Column> =
        options.channels.iter().map(|wanted| find_column(grid, wanted)).collect::<Result<_>>()?;
    let mut chosen: Vec<Source> = chosen.into_iter().filter(|column| column.is_numeric()).map(Source::of).collect();
    if chosen.len() > 1 {
        chosen.retain(|source| matches!(source, Source::Intervals(_)));
    }
    let source = match chosen[..] {
        [source] => Some(source),
        _ if options.channels.is_empty() => Source::find(grid, axis),
        _ => None,
    };
    source.ok_or_else(|| {
        let names = grid.columns.iter().filter(|column| column.is_numeric()).map(Column::name).take(12);
        let cause = format!("It is unclear which column of {} holds the beats", grid.name);
        Error::ambiguous(cause, Remedy::set("channels").to(names))
    })
}

fn stated_unit<'a>(grid: &Grid, column: &'a Column, source: Source) -> &'a str {
    match (column.heading.unit.as_str(), column.role()) {
        _ if column.first_stamp().is_some() => "s",
        ("", Role::HeartRate) => "bpm",
        ("", Role::Index) if matches!(source, Source::Times(_)) => "samples",
        ("", _) => stated::unit(&grid.preamble).filter(|unit| !is_voltage(unit)).unwrap_or_default(),
        (unit, _) => unit,
    }
}

/// Clock times and Unix times count from the signal's start or the first beat; other times count from zero.
fn origin_s(column: &Column, unit: BeatUnit, signal: Option<&Recording>) -> f64 {
    let first_s = unit.to_seconds(column.finite_values().next().unwrap_or(0.0));
    let is_clock = column.first_stamp().is_some_and(|stamp| stamp.has_hours) && first_s >= 10.0;
    match signal.map(|signal| (signal.start_clock, signal.duration().0)) {
        Some((Some(start), end_s)) if is_clock && (first_s - start.0).rem_euclid(DAY_S) < end_s => {
            first_s - (first_s - start.0).rem_euclid(DAY_S)
        }
        Some((_, end_s)) if first_s < end_s => 0.0,
        _ if is_clock || first_s > 1e8 => first_s,
        _ => first_s.min(0.0),
    }
}

pub fn mean_rate_in_words(beats: &Beats) -> String {
    let is_whole = |pair: &&[f64]| {
        let next_hole = beats.holes.get(beats.holes.partition_point(|hole| hole.end.0 <= pair[0]));
        next_hole.is_none_or(|hole| hole.start.0 >= pair[1])
    };
    let intervals_s: Vec<f64> = beats.times_s.windows(2).filter(is_whole).map(|pair| pair[1] - pair[0]).collect();
    if intervals_s.is_empty() {
        String::new()
    } else {
        format!(", mean heart rate {:.0} bpm", 60.0 / mean(&intervals_s))
    }
}
