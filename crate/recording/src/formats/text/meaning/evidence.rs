//! Checks that each row of a list is one beat, against its time column and against what a heart does.

use super::axis::{Axis, Scale};
use super::beat_unit::BeatUnit;
use super::shape;
use crate::formats::text::grid::{Column, Grid};
use numerics::stats::median;

/// Stamps may be whole seconds, and come late.
const CLOCK_SLACK_S: f64 = 3.0;

pub const AVERAGED: &str = "holds an averaged heart rate and not single beats, which heart rate variability needs";
const OFF_THE_CLOCK: &str = "holds intervals that do not add up to its time column, and rows that are not single beats";

/// Why the rows of `column` are no beats, as a clause about the file.
pub fn objection(grid: &Grid, axis: Option<Axis>, column: &Column, unit: BeatUnit) -> Option<&'static str> {
    let intervals_s = unit.intervals_s(&column.values);
    let clock = axis.filter(|axis| grid.columns[axis.column].number != column.number && axis.step > 0.0);
    let contradicts = clock.is_some_and(|axis| {
        let steps = shape::steps(&grid.columns[axis.column].values);
        let in_seconds = |seconds: f64| steps.iter().map(|step| step * seconds).collect::<Vec<_>>();
        match axis.scale {
            Scale::Seconds(seconds) => {
                let steps_s = in_seconds(seconds);
                leave_the_grid(&steps_s, &intervals_s[1..]) || outlast(&steps_s, &intervals_s[1..])
            }
            Scale::Unknown if axis.is_declared => {
                [1.0, 1e-3, 60.0].into_iter().all(|seconds| leave_the_grid(&in_seconds(seconds), &intervals_s[1..]))
            }
            _ => false,
        }
    });
    if unit != BeatUnit::Bpm {
        return contradicts.then_some(OFF_THE_CLOCK);
    }
    (contradicts || !follows_clock(grid, axis, column) && is_averaged(column)).then_some(AVERAGED)
}

/// Whether the times vary from row to row as the values say that they should.
pub fn follows_clock(grid: &Grid, axis: Option<Axis>, column: &Column) -> bool {
    axis.is_some_and(|axis| {
        !axis.is_even && super::beats::matches_steps(&grid.columns[axis.column].values, &column.values)
    })
}

/// Whether the rows come at a fixed pace, from which the sum of the intervals drifts away.
fn leave_the_grid(steps_s: &[f64], intervals_s: &[f64]) -> bool {
    let pace_s = median(&shape::sample(steps_s));
    let (mut drift_s, mut lowest_s, mut highest_s) = (0.0_f64, 0.0_f64, 0.0_f64);
    let mut irregular = 0;
    for (step_s, interval_s) in steps_s.iter().zip(intervals_s) {
        if (step_s / pace_s - 1.0).abs() < 0.1 && !interval_s.is_nan() {
            drift_s += interval_s - step_s;
            lowest_s = lowest_s.min(drift_s);
            highest_s = highest_s.max(drift_s);
        } else {
            irregular += 1;
        }
    }
    // Each row that was passed over may make up for one step, and two clocks never run quite alike.
    let allowed_s = CLOCK_SLACK_S + pace_s * (irregular as f64 + 0.005 * steps_s.len() as f64);
    10 * irregular < steps_s.len() && highest_s - lowest_s > allowed_s
}

/// Whether the intervals last longer than the time in which they were logged.
fn outlast(steps_s: &[f64], intervals_s: &[f64]) -> bool {
    let forward = || steps_s.iter().copied().filter(|&step_s| step_s > 0.0);
    let logged_s = forward().sum::<f64>() + 2.0 * median(&forward().collect::<Vec<_>>()) + CLOCK_SLACK_S;
    let total_s: f64 = intervals_s.iter().filter(|interval_s| !interval_s.is_nan()).sum();
    // Hours and minutes, which read as minutes and seconds, would give 60.
    (1.2..30.0).contains(&(total_s / logged_s))
}

/// Whether heart rates change too little from row to row for those of single beats, or mostly stand still.
pub fn is_averaged(rates: &Column) -> bool {
    let values: Vec<f64> = shape::sample(&rates.values).into_iter().filter(|&rate| rate > 0.0).collect();
    let changes: Vec<f64> = shape::steps(&values).iter().map(|step| step.abs()).collect();
    let usual = median(&values);
    let is_held = shape::is_whole(&values) && shape::share(&changes, |change| change == 0.0) > 0.3;
    values.len() >= 20 && (25.0..250.0).contains(&usual) && (is_held || median(&changes) < 0.005 * usual)
}
