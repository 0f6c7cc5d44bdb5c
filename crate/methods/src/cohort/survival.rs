//! Time to an event in a table's rows, and what it depends on (Rivolta, section 4.3).

use super::cells;
use super::columns::{self, listed};
use super::design::{Choice, Design, Feature};
use super::outcome::{self, Groups};
use crate::{Error, Result};
use numerics::stats::inference::cox::{Cox, Failure, Ties};
use numerics::stats::inference::survival::FollowUp;
use recording::{Table, TableColumn};

const TIMES: [&str; 6] = ["followup", "followuptime", "survivaltime", "timetoevent", "survival", "time"];
const EVENTS: [&str; 5] = ["event", "death", "died", "dead", "recurrence"];
/// Pairs of words for no event and for one, which need no explaining.
const PLAIN_WORDS: [&str; 14] =
    ["0", "1", "no", "yes", "n", "y", "false", "true", "alive", "dead", "alive", "died", "censored", "event"];
pub const MOST_COVARIATES: usize = 30;

pub struct Survival<'a> {
    pub time: &'a TableColumn,
    pub event: &'a TableColumn,
    /// For each row of the table, unless a cell is empty.
    of_row: Vec<Option<FollowUp>>,
}

/// A model, with the numbers of rows and of events behind it.
pub struct Hazards {
    pub cox: Cox,
    pub rows: usize,
    pub events: usize,
}

/// Whether each row had the event.
fn events(table: &Table, column: &TableColumn, value: &str) -> Result<Vec<Option<bool>>> {
    if !value.trim().is_empty() {
        let groups = Groups::new(table, &column.name, value)?;
        return Ok(groups.of_row.into_iter().map(|group| group.map(|group| group == 1)).collect());
    }
    let meaning = |row: usize| match column.text(row).to_lowercase() {
        text if text.is_empty() => Ok(None),
        text => PLAIN_WORDS.iter().position(|word| *word == text).map(|place| Some(place % 2 == 1)).ok_or_else(|| {
            let offer = outcome::levels(column).map_or("many values".into(), listed);
            Error::Unsuitable(format!("{} holds {offer}; set event_value to what marks an event.", column.name))
        }),
    };
    (0..column.len()).map(meaning).collect()
}

impl<'a> Survival<'a> {
    /// From the named columns, or from those whose headings say so. `None` if none is named and none is found.
    pub fn find(table: &'a Table, time: &str, event: &str, event_value: &str) -> Result<Option<Self>> {
        let column = |name: &str, words: &[&str]| match name.trim() {
            "" => Ok(columns::called(table, words)),
            name => columns::find(table, name).map(Some),
        };
        let (Some(time), Some(event)) = (column(time, &TIMES)?, column(event, &EVENTS)?) else {
            if time.trim().is_empty() && event.trim().is_empty() {
                return Ok(None);
            }
            return Err(Error::Unsuitable("Survival needs two columns; set both time and event.".into()));
        };
        let times = time.numbers().filter(|times| !times.iter().any(|time| *time < 0.0)).ok_or_else(|| {
            Error::Unsuitable(format!("{} must hold durations of zero or more; choose another time.", time.name))
        })?;
        let follow_up =
            |(&time, event): (&f64, Option<bool>)| Some(FollowUp { time, event: event.filter(|_| time.is_finite())? });
        Ok(Some(Self {
            time,
            event,
            of_row: times.iter().zip(events(table, event, event_value)?).map(follow_up).collect(),
        }))
    }

    /// Names the filled cells that give their row no follow-up.
    pub fn unused_notes(&self, design: &Design) -> impl Iterator<Item = String> {
        let rows = || design.rows.iter().copied();
        let has_time = |row: &usize| cells::number(self.time, *row).is_some();
        let without_event = rows().filter(has_time).filter(|&row| self.of_row[row].is_none());
        let notes =
            [cells::non_numeric_note(self.time, rows()), cells::unused_note(self.event, without_event, "as an event")];
        notes.into_iter().flatten()
    }

    /// The rows of a design that have a follow-up and all the covariates, with their follow-ups.
    pub fn cases(&self, design: &Design, covariates: &[&Feature]) -> (Vec<usize>, Vec<FollowUp>) {
        let is_whole = |row: &usize| covariates.iter().all(|covariate| covariate.values[*row].is_finite());
        (0..design.rows.len()).filter(is_whole).filter_map(|row| Some((row, self.of_row[design.rows[row]]?))).unzip()
    }

    pub fn hazards(&self, design: &Design, covariates: &[&Feature], ties: Ties) -> Result<Hazards> {
        if covariates.len() > MOST_COVARIATES {
            return Err(Error::Unsuitable(format!(
                "A Cox model takes up to {MOST_COVARIATES} covariates; name fewer."
            )));
        }
        let (rows, cases) = self.cases(design, covariates);
        let events = cases.iter().filter(|case| case.event).count();
        Error::require(covariates.len() + 1, events, "events for this Cox model")?;
        let columns: Vec<Vec<f64>> =
            covariates.iter().map(|feature| super::samples::picked(&feature.values, &rows)).collect();
        let cox =
            Cox::fit(&cases, &columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), ties).map_err(|failure| {
                Error::Unsuitable(match failure {
                    Failure::Singular => "A covariate is constant, or follows from the others; leave it out.".into(),
                    Failure::Unbounded => {
                        "A hazard ratio is infinite, as when a group has no events; leave that covariate out.".into()
                    }
                })
            })?;
        Ok(Hazards { cox, rows: rows.len(), events })
    }
}

fn indicator(name: String, values: Vec<f64>) -> Feature {
    Feature { column: name.clone(), name, unit: String::new(), level: None, values }
}

/// A 0 or 1 for each group but the first.
pub fn group_indicators(design: &Design) -> Vec<Feature> {
    let of = |level: usize| {
        let name = format!("{} against {}", design.levels[level], design.levels[0]);
        indicator(name, design.groups.iter().map(|&group| f64::from(group == level)).collect())
    };
    (1..design.levels.len()).map(of).collect()
}

/// The covariates of a list such as `age, sex, lvef<50`, for the rows of `design`. A threshold makes a 0 or 1.
/// With them come notes on the cells that could not be used.
pub fn covariates(table: &Table, design: &Design, list: &str) -> Result<(Vec<Feature>, Vec<String>)> {
    let mut covariates = Vec::new();
    let mut plain = Vec::new();
    let mut notes = Vec::new();
    for item in list.split(',').filter(|item| !item.trim().is_empty()) {
        match item.find(['<', '>', '≤', '≥']).filter(|_| columns::find(table, item).is_err()) {
            Some(sign) => {
                let mut groups = Groups::new(table, &item[..sign], &item[sign..])?;
                notes.extend(groups.unused_note(table));
                let values = design.rows.iter().map(|&row| groups.of_row[row].map_or(f64::NAN, |group| group as f64));
                covariates.push(indicator(groups.levels.remove(1), values.collect()));
            }
            None => plain.push(item),
        }
    }
    if !plain.is_empty() {
        let all = Design::ungrouped(
            table,
            Choice { outcome: &design.outcome, features: &plain.join(","), ..Choice::default() },
        )?;
        let places: Vec<usize> = design.rows.iter().filter_map(|row| all.rows.binary_search(row).ok()).collect();
        let quantities = all.features.iter().filter(|feature| feature.level.is_none());
        let sources = quantities.filter_map(|feature| table.column(&feature.column));
        notes.extend(sources.filter_map(|column| cells::non_numeric_note(column, design.rows.iter().copied())));
        covariates.extend(
            all.features
                .into_iter()
                .map(|feature| Feature { values: super::samples::picked(&feature.values, &places), ..feature }),
        );
    }
    Ok((covariates, notes))
}
