//! What a study compares: which rows count, their groups and subjects, and the features.

use super::cells;
use super::columns::{self, bare_name, listed};
use super::outcome::{self, Groups};
use crate::{Error, Result};
use recording::{Table, TableColumn};
use std::collections::HashMap;

/// The user's words. Each may be empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choice<'a> {
    pub outcome: &'a str,
    pub positive: &'a str,
    pub subject: &'a str,
    pub features: &'a str,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    /// Without its unit. For a level of a column of words, `column = level`.
    pub name: String,
    pub unit: String,
    /// The whole name of the column that it comes from.
    pub column: String,
    /// The word whose presence it marks by 1, if the column holds words.
    pub level: Option<String>,
    /// One per row of the design; NaN where the cell is empty.
    pub values: Vec<f64>,
}

/// The rows in use, each with a group, a subject and features. Every feature varies.
#[derive(Clone, Debug, Default)]
pub struct Design {
    /// Their positions in the table.
    pub rows: Vec<usize>,
    /// The outcome's column, or nothing in a design without groups.
    pub outcome: String,
    /// Of two, the positive one is last.
    pub levels: Vec<String>,
    /// Each row's place in `levels`; empty in a design without groups.
    pub groups: Vec<usize>,
    /// Numbered from 0 as they first appear. Where they are unknown, each row has its own.
    pub subjects: Vec<usize>,
    pub subject_column: Option<String>,
    pub features: Vec<Feature>,
    /// What was left out or assumed.
    pub notes: Vec<String>,
}

impl Design {
    /// For a comparison of groups; rows without an outcome are left out.
    pub fn grouped(table: &Table, choice: Choice) -> Result<Self> {
        Self::new(table, choice, Some(Groups::new(table, choice.outcome, choice.positive)?))
    }

    /// For two groups exactly.
    pub fn binary(table: &Table, choice: Choice) -> Result<Self> {
        let design = Self::grouped(table, choice)?;
        if design.levels.len() == 2 {
            return Ok(design);
        }
        Err(Error::Unsuitable(format!(
            "{} has the values {}; set positive to one of them, to several, or to a threshold such as >1.",
            design.outcome,
            listed(&design.levels)
        )))
    }

    /// Without groups. The outcome, if there is one, is still no feature.
    pub fn ungrouped(table: &Table, choice: Choice) -> Result<Self> {
        Self::new(table, choice, None)
    }

    fn new(table: &Table, choice: Choice, groups: Option<Groups>) -> Result<Self> {
        let mut design = Self { rows: (0..table.rows()).collect(), ..Self::default() };
        if let Some(status) = table.column("status").filter(|_| columns::is_batch(table)) {
            design.keep(|row| status.text(row) != "failed", "failed in the batch");
        }
        if let Some(groups) = groups {
            design.keep(|row| groups.of_row[row].is_some(), &format!("without a value of {}", groups.column));
            design.notes.extend(groups.unused_note(table));
            design.groups = design.rows.iter().filter_map(|&row| groups.of_row[row]).collect();
            (design.outcome, design.levels) = (groups.column, groups.levels);
            if choice.outcome.trim().is_empty() {
                design.notes.push(format!("Groups are taken from the column {}.", design.outcome));
            }
            if let Some(empty) = design.sizes().iter().position(|&size| size == 0) {
                let level = &design.levels[empty];
                return Err(Error::Unsuitable(format!("Every row of the group \"{level}\" failed; mend those first.")));
            }
        }
        Error::require(2, design.rows.len(), "rows")?;
        design.number_subjects(table, choice.subject)?;
        design.gather_features(table, choice)?;
        Ok(design)
    }

    fn keep(&mut self, wanted: impl Fn(usize) -> bool, why_not: &str) {
        let before = self.rows.len();
        self.rows.retain(|&row| wanted(row));
        if self.rows.len() < before {
            self.notes.push(format!("Left out {} of {before} rows, {why_not}.", before - self.rows.len()));
        }
    }

    fn number_subjects(&mut self, table: &Table, name: &str) -> Result<()> {
        let column = match name.trim() {
            "" => table
                .columns
                .iter()
                .find(|column| columns::names_subjects(column))
                .or_else(|| {
                    // The spans of one recording belong to one subject.
                    table.column("file").filter(|_| table.column("span").is_some())
                })
                .or_else(|| columns::repeating_id(table).filter(|column| column.name != self.outcome)),
            name => Some(columns::find(table, name)?),
        };
        // A row without a subject stands alone.
        let key = |row: usize| column.map(|column| column.as_typed(row)).filter(|text| !text.is_empty()).ok_or(row);
        let mut numbers = HashMap::new();
        for &row in &self.rows {
            let next = numbers.len();
            self.subjects.push(*numbers.entry(key(row)).or_insert(next));
        }
        let Some(column) = column else { return Ok(()) };
        if name.trim().is_empty() {
            self.notes.push(format!("Subjects are taken from the column {}.", column.name));
        }
        let nameless = numbers.keys().filter(|key| key.is_err()).count();
        if nameless > 0 {
            self.notes.push(format!("{} is empty in {nameless} rows, which count as a subject each.", column.name));
        }
        self.subject_column = Some(column.name.clone());
        Ok(())
    }

    fn gather_features(&mut self, table: &Table, choice: Choice) -> Result<()> {
        let outcome = outcome::column(table, choice.outcome)?;
        let has_role = |column: &TableColumn| {
            outcome.is_some_and(|outcome| outcome.name == column.name)
                || self.subject_column.as_ref() == Some(&column.name)
        };
        let mut features = Vec::new();
        let selected = columns::select(table, choice.features)?;
        for column in selected.iter().filter(|column| !has_role(column)) {
            features.extend(features_of(column, &self.rows)?);
            if is_quantity(column) {
                self.notes.extend(cells::non_numeric_note(column, self.rows.iter().copied()));
            }
        }
        let mut as_text = columns::passed_over(table, choice.features);
        as_text.retain(|column| !has_role(column) && !selected.iter().any(|other| other.name == column.name));
        as_text.retain(|column| (0..column.len()).any(|row| column.bounds(row).is_some()));
        let text_note = (!as_text.is_empty()).then(|| {
            let names = listed(as_text.iter().map(|column| &column.name));
            format!("Left out because many of its cells are text: {names}. To use such a column, name it in features.")
        });
        self.notes.extend(text_note.clone());
        let varies = |feature: &Feature| {
            numerics::stats::extent(feature.known()).is_some_and(|(lowest, highest)| lowest < highest)
        };
        let (varying, still): (Vec<_>, Vec<_>) = features.into_iter().partition(varies);
        if !still.is_empty() {
            self.notes
                .push(format!("Left out as empty or constant: {}.", listed(still.iter().map(|feature| &feature.name))));
        }
        if varying.is_empty() {
            let refusal = "Needs a feature that varies; name columns of numbers in features.";
            return Err(Error::Unsuitable(text_note.map_or(refusal.into(), |note| format!("{refusal} {note}"))));
        }
        self.features = varying;
        Ok(())
    }

    /// How many rows each level has.
    pub fn sizes(&self) -> Vec<usize> {
        (0..self.levels.len()).map(|level| self.groups.iter().filter(|&&group| group == level).count()).collect()
    }

    /// The place in `levels` of the group with this name, in any letter case.
    pub fn group_named(&self, name: &str) -> Result<usize> {
        let unknown =
            || Error::Setting(format!("There is no group \"{name}\"; choose among {}.", listed(&self.levels)));
        self.levels.iter().position(|level| level.eq_ignore_ascii_case(name)).ok_or_else(unknown)
    }

    pub fn subject_count(&self) -> usize {
        self.subjects.iter().max().map_or(0, |last| last + 1)
    }

    /// Whether each row is in the last group.
    pub fn positives(&self) -> Vec<bool> {
        self.groups.iter().map(|group| group + 1 == self.levels.len()).collect()
    }
}

impl Feature {
    /// Its values without the missing ones.
    pub fn known(&self) -> Vec<f64> {
        super::samples::known(self.values.iter().copied())
    }
}

/// Whether a column gives one feature of numbers, and not one for each level.
fn is_quantity(column: &TableColumn) -> bool {
    column.numbers().is_some() || outcome::levels(column).is_none() && cells::is_partly_numbers(column)
}

/// A column of numbers as it is, or one of words as a 0 or 1 for each level but the alphabetically first.
fn features_of(column: &TableColumn, rows: &[usize]) -> Result<Vec<Feature>> {
    let name = bare_name(column);
    let feature =
        |name, level, values| Feature { name, unit: unit_of(column), column: column.name.clone(), level, values };
    if is_quantity(column) {
        let cell = |&row: &usize| cells::number(column, row).unwrap_or(f64::NAN);
        return Ok(vec![feature(name.into(), None, rows.iter().map(cell).collect())]);
    }
    let mut levels = outcome::levels(column).ok_or_else(|| {
        Error::Setting(format!("{} holds too many different words to be a feature; leave it out.", column.name))
    })?;
    levels.sort();
    let indicator = |level: String| {
        let cell = |text: String| if text.is_empty() { f64::NAN } else { f64::from(text == level) };
        let values = rows.iter().map(|&row| cell(column.text(row))).collect();
        feature(format!("{name} = {level}"), Some(level), values)
    };
    Ok(levels.into_iter().skip(1).map(indicator).collect())
}

/// The unit that the reader found, or else what stands in brackets after the name.
pub fn unit_of(column: &TableColumn) -> String {
    let bracketed = &column.name[bare_name(column).len()..];
    if column.unit.is_empty() && !bracketed.is_empty() {
        bracketed[2..bracketed.len() - 1].into()
    } else {
        column.unit.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use recording::Cells;

    #[test]
    fn a_batch_over_spans_gives_a_paired_design_without_its_failures() {
        let words = |list: &str| Cells::Texts(list.split(' ').map(Into::into).collect());
        let columns = [
            ("file", words("a a b b c")),
            ("status", words("ok ok ok ok failed")),
            ("span", words("rest tilt rest tilt rest")),
            ("sdnn (ms)", Cells::Numbers(vec![50.0, 30.0, 60.0, f64::NAN, f64::NAN])),
            ("order", Cells::Numbers(vec![16.0; 5])),
            ("joined.sex", words("M M F F F")),
        ];
        let columns = columns.map(|(name, cells)| TableColumn { name: name.into(), unit: String::new(), cells });
        let choice = Choice { outcome: "span", features: "*, sex", ..Choice::default() };
        let design = Design::binary(&Table { columns: columns.into() }, choice).unwrap();
        assert_eq!((design.positives(), &design.subjects), (vec![false, true, false, true], &vec![0, 0, 1, 1]));
        let described: Vec<_> =
            design.features.iter().map(|feature| (&feature.name[..], &feature.unit[..], feature.known())).collect();
        assert_eq!(
            described,
            [("sdnn", "ms", vec![50.0, 30.0, 60.0]), ("joined.sex = M", "", vec![1.0, 1.0, 0.0, 0.0])]
        );
        assert!(design.notes.contains(&"Left out as empty or constant: order.".to_owned()));
    }
}
