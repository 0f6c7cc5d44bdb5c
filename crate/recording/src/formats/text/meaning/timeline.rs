//! Places the rows of a list of beats in time, with holes where beats are unknown.

use super::axis::{Axis, Scale};
use super::beat_unit::BeatUnit;
use super::{plural, shape};
use crate::formats::text::grid::{Column, Grid};
use crate::formats::text::heading::Role;
use crate::{Beats, Error, InputFile, Mark, Result, marks};
use numerics::Span;
use numerics::stats::{mean, median};

/// The rows, placed in time.
#[derive(Default)]
pub struct Timeline {
    /// One per row; NaN for a row that is no event.
    pub times_s: Vec<f64>,
    /// Beats that only start an interval, and so have no row.
    openers_s: Vec<f64>,
    holes: Vec<Span>,
}

impl Timeline {
    pub fn of_times(grid: &Grid, mut times_s: Vec<f64>, origin_s: f64) -> Result<Self> {
        let mut holes = Vec::new();
        let (mut latest_s, mut is_lost) = (None, false);
        for (row, time_s) in times_s.iter_mut().enumerate() {
            *time_s -= origin_s;
            match latest_s {
                _ if time_s.is_nan() => {
                    is_lost = true;
                    continue;
                }
                Some(latest_s) if *time_s < latest_s => {
                    let (name, line) = (&grid.name, grid.line_of(row));
                    return Err(Error::Unreadable(format!(
                        "The beat times in {name} go back on line {line}; sort them, or split the file there."
                    )));
                }
                Some(latest_s) if is_lost && latest_s < *time_s => holes.push(hole_between(latest_s, *time_s)),
                _ => {}
            }
            (latest_s, is_lost) = (Some(*time_s), false);
        }
        Ok(Self { times_s, openers_s: Vec::new(), holes })
    }

    /// Adds up the intervals as written. A time column only tells where the list starts and where it breaks.
    pub fn of_intervals(
        grid: &Grid,
        column: &Column,
        unit: BeatUnit,
        axis: Option<Axis>,
        notes: &mut Vec<String>,
    ) -> Self {
        let mut intervals_s = unit.intervals_s(&column.values);
        if let Some(summary) = summary_in_last_row(grid, column) {
            notes.push(format!("The last row is the {summary} of the others and was left out."));
            intervals_s[grid.rows() - 1] = f64::NAN;
        }
        let usual_s = median(&shape::sample(&intervals_s));
        let ends = axis.filter(|axis| grid.columns[axis.column].number != column.number);
        let ends = ends.and_then(|axis| Ends::of(&grid.columns[axis.column], axis, &intervals_s, usual_s));
        let blocker = grid.columns.iter().find(|column| column.role() == Role::Blocker);
        let are_losses = ends.as_ref().is_none_or(|ends| ends.has_room_for_empty_rows(&intervals_s, usual_s));
        let mut line = Self::default();
        let (mut clock_s, mut lost, mut blocked) = (None::<f64>, 0, 0);
        for (row, &interval_s) in intervals_s.iter().enumerate() {
            let end_s = ends.as_ref().map_or(f64::NAN, |ends| ends.times_s[row]);
            if interval_s.is_nan() {
                // An exact time still places the beat.
                let is_placed = ends.as_ref().is_some_and(|ends| ends.is_exact) && end_s > clock_s.unwrap_or(-1.0);
                line.times_s.push(if is_placed { end_s } else { f64::NAN });
                if is_placed {
                    line.holes.extend(clock_s.map(|clock_s| hole_between(clock_s, end_s)));
                    (clock_s, lost) = (Some(end_s), 0);
                } else {
                    lost += i32::from(are_losses);
                }
                continue;
            }
            let start_s = match (clock_s, &ends) {
                (None, _) => (end_s - interval_s).max(0.0),
                (Some(clock_s), Some(ends)) if ends.pause_s(row, interval_s, clock_s) > 0.0 => end_s - interval_s,
                (Some(clock_s), _) => clock_s + f64::from(lost) * usual_s,
            };
            if clock_s.is_none_or(|clock_s| start_s > clock_s) {
                line.openers_s.push(start_s);
                line.holes.extend(clock_s.map(|clock_s| hole_between(clock_s, start_s)));
            }
            let time_s = start_s.max(clock_s.unwrap_or(0.0)) + interval_s;
            if blocker.is_some_and(|blocker| blocker.values[row] > 0.0) {
                line.holes.push(hole_between(time_s - interval_s, time_s));
                blocked += 1;
            }
            line.times_s.push(time_s);
            (clock_s, lost) = (Some(time_s), 0);
        }
        let last_s = ends.and_then(|ends| ends.times_s.into_iter().rfind(|time_s| !time_s.is_nan()));
        if let Some((clock_s, last_s)) = clock_s.zip(last_s)
            && lost == 0
            && (last_s - clock_s).abs() > 5.0 + 0.02 * last_s
        {
            notes.push(format!(
                "The intervals end at {clock_s:.0} s and the time column at {last_s:.0} s, so beats may be missing or repeated."
            ));
        }
        if blocked > 0 {
            notes.push(format!("Left out {} that the sensor flagged.", plural(blocked, "interval")));
        }
        if line.holes.len() > blocked {
            let places = plural(line.holes.len() - blocked, "place");
            notes.push(format!("Intervals are missing in {places}; no difference is taken across them."));
        }
        line
    }

    /// The beats, and the marks that are none. `row_marks` is empty if the rows have no labels.
    pub fn into_beats(self, name: &str, mut row_marks: Vec<Mark>) -> (Beats, Vec<Mark>) {
        let mut beats = if row_marks.is_empty() {
            let mut times_s: Vec<f64> =
                self.times_s.into_iter().chain(self.openers_s).filter(|time| !time.is_nan()).collect();
            times_s.sort_by(f64::total_cmp);
            times_s.dedup();
            Beats::unlabelled(times_s)
        } else {
            row_marks.iter_mut().zip(self.times_s).for_each(|(mark, time_s)| mark.time_s = time_s);
            let opener = |time_s| Mark { time_s, symbol: "N".into(), ..Default::default() };
            row_marks.extend(self.openers_s.into_iter().map(opener));
            marks::beats_of(&InputFile::new(name, Vec::new()), &row_marks)
        };
        beats.holes.extend(self.holes);
        beats.holes = Span::merged(beats.holes);
        (beats, row_marks)
    }
}

/// The name of what the last row holds, if that is a summary without a label.
fn summary_in_last_row(grid: &Grid, column: &Column) -> Option<&'static str> {
    let (&last, others) = column.values.split_last().filter(|(_, others)| others.len() > 5)?;
    let values: Vec<f64> = others.iter().copied().filter(|&value| value > 0.0).collect();
    if (last / values.iter().sum::<f64>() - 1.0).abs() < 1e-4 {
        return Some("total");
    }
    // An interval can equal the mean by chance, so the row must stand out in another way too.
    let follows_gap = |row: usize| grid.line_of(row) > grid.line_of(row - 1) + 1;
    let is_set_apart = follows_gap(others.len()) && !follows_gap(others.len() - 1);
    let has_more_digits = shape::is_whole(&values) && last.fract() != 0.0;
    ((is_set_apart || has_more_digits) && (last / mean(&values) - 1.0).abs() < 1e-3).then_some("mean")
}

/// Stops short of both beats, whose other intervals are sound.
pub fn hole_between(before_s: f64, after_s: f64) -> Span {
    let margin_s = ((after_s - before_s) / 4.0).min(1e-3);
    Span::new(before_s + margin_s, after_s - margin_s)
}

/// When each interval ended, by the time column.
struct Ends {
    times_s: Vec<f64>,
    /// False for stamps that a phone gave on arrival.
    is_exact: bool,
}

impl Ends {
    fn of(column: &Column, axis: Axis, intervals_s: &[f64], usual_s: f64) -> Option<Self> {
        let seconds = match axis.scale {
            Scale::Seconds(seconds) => seconds,
            Scale::Unknown => {
                [1.0, 1e-3].into_iter().find(|seconds| (0.5..2.0).contains(&(axis.step * seconds / usual_s)))?
            }
            Scale::Count => return None,
        };
        let mut times_s: Vec<f64> = column.values.iter().map(|value| value * seconds).collect();
        let steps = shape::steps(&times_s);
        let misfit = |shift: usize| {
            let misfits = steps.iter().zip(&intervals_s[shift..]).map(|(step, interval)| (step - interval).abs());
            median(&shape::sample(&misfits.collect::<Vec<_>>()))
        };
        let (as_starts, as_ends) = (misfit(0), misfit(1));
        // Rows that end with an empty interval, or start at zero with a full one, give each interval's start.
        if as_starts < as_ends - 1e-9 || as_starts <= as_ends + 1e-9 && times_s[0] == 0.0 && intervals_s[0] > 0.0 {
            times_s.iter_mut().zip(intervals_s).for_each(|(time, interval)| *time += interval);
        }
        let row = times_s.iter().position(|time| !time.is_nan())?;
        let first_s = times_s[row] - if intervals_s[row].is_nan() { 0.0 } else { intervals_s[row] };
        let is_clock = column.first_stamp().is_some_and(|stamp| stamp.has_hours) || first_s > 1e8;
        let origin_s = if is_clock { first_s } else { first_s.min(0.0) };
        times_s.iter_mut().for_each(|time| *time -= origin_s);
        let is_stamped = column.first_stamp().is_some_and(|stamp| stamp.has_hours);
        let is_exact = as_starts.min(as_ends) < 0.011 && (!is_stamped || only_fall_behind(&times_s, intervals_s));
        Some(Self { times_s, is_exact })
    }

    /// False for a log with a row each second, whose empty rows only say that no beat came in that second.
    fn has_room_for_empty_rows(&self, intervals_s: &[f64], usual_s: f64) -> bool {
        let empty = intervals_s.iter().filter(|interval_s| interval_s.is_nan()).count();
        let total_s: f64 = intervals_s.iter().filter(|interval_s| !interval_s.is_nan()).sum();
        let times_s = || self.times_s.iter().filter(|time_s| !time_s.is_nan());
        let span_s = times_s().next_back().zip(times_s().next()).map_or(0.0, |(last_s, first_s)| last_s - first_s);
        self.is_exact || empty < 5 || span_s - total_s > 0.5 * empty as f64 * usual_s
    }

    /// The time that passed before a row's interval and that no interval accounts for, or 0.
    fn pause_s(&self, row: usize, interval_s: f64, clock_s: f64) -> f64 {
        let behind_s = self.times_s[row] - interval_s - clock_s;
        let previous_s = self.times_s[..row].iter().rev().take(1000).find(|time| !time.is_nan()).unwrap_or(&0.0);
        let jump_s = self.times_s[row] - previous_s - interval_s;
        if behind_s.min(jump_s) > if self.is_exact { 0.1 } else { 3.0 } { behind_s } else { 0.0 }
    }
}

/// Whether nearly all intervals fill the time between their ends, and none exceeds it. A phone that works its stamps
/// out from the intervals jumps both ways from packet to packet.
fn only_fall_behind(ends_s: &[f64], intervals_s: &[f64]) -> bool {
    let misfits_s: Vec<f64> =
        shape::steps(ends_s).iter().zip(&intervals_s[1..]).map(|(step_s, interval_s)| step_s - interval_s).collect();
    shape::share(&misfits_s, |misfit_s| misfit_s.abs() < 0.011) > 0.85
        && !misfits_s.iter().any(|&misfit_s| misfit_s < -0.05)
}
