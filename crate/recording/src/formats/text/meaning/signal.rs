//! Reads a grid as evenly sampled channels.

use super::axis::{Axis, start_clock};
use super::sampling::Sampling;
use super::{looks_like_fhr, plural, shape, stated, stray_word_note};
use crate::formats::overrides;
use crate::formats::text::grid::{Column, Grid};
use crate::formats::text::heading::{Role, is_personal, is_voltage};
use crate::{Error, Kind, ReadOptions, Recording, Remedy, Result, limits};

pub fn read(mut grid: Grid, axis: Option<Axis>, options: &ReadOptions) -> Result<Recording> {
    take_stated_headings(&mut grid, axis);
    let is_ctg = options.kind.map_or_else(|| is_ctg(&grid, axis), |kind| kind == Kind::Ctg);
    let mut recording =
        Recording { name: grid.name.clone(), start_clock: start_clock(&grid.columns), ..Default::default() };
    recording.notes = std::mem::take(&mut grid.notes);
    let sampling = Sampling::find(&grid, axis, options, is_ctg, &mut recording.notes)?;
    let stated_unit = stated::unit(&grid.preamble).filter(|unit| is_voltage(unit)).unwrap_or_default();
    let is_timing = |position: usize, column: &Column| {
        axis.is_some_and(|axis| axis.column == position)
            || matches!(column.role(), Role::Time | Role::Index | Role::Rate)
            || column.first_stamp().is_some()
            || position == 0 && column.role() == Role::Other && shape::is_counter(&shape::sample(&column.values))
    };
    let mut options = options.clone();
    let mut left_out = Vec::new();
    for position in 0..grid.columns.len() {
        let column = &grid.columns[position];
        let is_empty_lead = column.words == 0 && column.role() == Role::Lead;
        if is_timing(position, column) {
            options.channels.retain(|wanted| !column.is_called(wanted));
            continue;
        } else if is_personal(&column.heading.name) {
            continue;
        } else if !column.is_numeric() && !is_empty_lead {
            let events = sampling.events(column);
            left_out.extend(events.is_empty().then(|| column.name()));
            recording.annotations.extend(events);
            continue;
        }
        recording.notes.extend(stray_word_note(&grid, column));
        let name = match column.heading.name.as_str() {
            "" if is_ctg && !recording.channels.iter().any(|kept| kept.name == "FHR") && looks_like_fhr(column) => {
                "FHR".into()
            }
            _ => column.name(),
        };
        for wanted in options.channels.iter_mut().filter(|wanted| column.is_called(wanted) && **wanted != column.name())
        {
            wanted.clone_from(&name);
        }
        let unit = match column.heading.unit.as_str() {
            "" if column.role() == Role::Fhr || name == "FHR" => "bpm",
            "" if matches!(column.role(), Role::Lead | Role::Other) => stated_unit,
            unit => unit,
        };
        let unit = unit.to_owned();
        match sampling.channel(&name, &unit, &mut grid.columns[position]) {
            Some(channel) => recording.channels.push(channel),
            None => left_out.push(name),
        }
    }
    if recording.channels.is_empty() {
        let remedy = Remedy::set("kind").purpose("to say what it holds");
        return Err(Error::ambiguous(format!("{} has no column of samples", grid.name), remedy));
    }
    limits::check_channels(&grid.name, recording.channels.len() as u64)?;
    if !left_out.is_empty() {
        recording.notes.push(format!("Left out, as they hold no evenly sampled numbers: {}.", left_out.join(", ")));
    }
    if let Some(line) = grid.misfits.first() {
        let rows = plural(grid.misfits.len(), "row");
        recording.notes.push(format!("The number of cells is wrong in {rows}, first on line {line}; read as missing."));
    }
    recording.annotations.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    recording.kind = if is_ctg { Kind::Ctg } else { crate::roles::setting_of(&recording) };
    overrides::apply(&mut recording, &options)?;
    Ok(recording)
}

/// Names columns that have no header after the lines above them, which may pass over the time column.
fn take_stated_headings(grid: &mut Grid, axis: Option<Axis>) {
    if grid.columns.iter().any(|column| !column.heading.text.is_empty()) {
        return;
    }
    for skipped in [None, axis.map(|axis| axis.column)] {
        if let Some(headings) = stated::headings(&grid.preamble, grid.columns.len() - usize::from(skipped.is_some())) {
            let columns = grid.columns.iter_mut().enumerate().filter(|(position, _)| Some(*position) != skipped);
            columns.zip(headings).for_each(|((_, column), heading)| column.heading = heading);
            return;
        }
    }
}

/// Named as a CTG, or heart rates of a foetus sampled a few times a second.
pub fn is_ctg(grid: &Grid, axis: Option<Axis>) -> bool {
    let has = |role| grid.columns.iter().any(|column| column.role() == role && column.is_numeric());
    let is_slow = axis.is_some_and(|axis| axis.is_even && (0.1..=0.5).contains(&axis.step_s().unwrap_or(axis.step)));
    let unnamed_fhr = |column: &Column| column.role() == Role::Other && column.finite >= 100 && looks_like_fhr(column);
    let others = || grid.columns.iter().enumerate().filter(|(at, _)| axis.is_none_or(|axis| axis.column != *at));
    has(Role::Fhr)
        || has(Role::Uterine) && !has(Role::Lead)
        || is_slow && others().any(|(_, column)| unnamed_fhr(column))
}
