//! One quantity measured twice: in two columns, or in two spans of each recording.

use super::columns::{self, bare_name, listed};
use super::design::{Choice, Design, unit_of};
use super::{cells, outcome};
use crate::{Error, Result};
use recording::{Table, TableColumn};

/// How the names of an earlier and a later column differ.
const STAGES: [[&str; 2]; 3] = [["start", "end"], ["before", "after"], ["pre", "post"]];

/// The cases that have both values.
#[derive(Clone, Debug, Default)]
pub struct Twice {
    pub names: [String; 2],
    pub unit: String,
    pub values: [Vec<f64>; 2],
    /// Each case's row in the table: that of its first value.
    pub rows: Vec<usize>,
    pub subjects: Vec<usize>,
    pub notes: Vec<String>,
}

/// The only two measurements, or the only two of one unit whose names pair them, as `qt_before` and `qt_after` or
/// `sdnn` and `sdnn_watch`.
fn evident<'a>(table: &Table, all: &[&'a TableColumn]) -> Option<[&'a TableColumn; 2]> {
    if let [first, second] = *all {
        return Some([first, second]);
    }
    let names: Vec<String> = all.iter().map(|column| bare_name(column).to_lowercase()).collect();
    let is_staged =
        |a: &str, b: &str| STAGES.iter().any(|[early, late]| a.contains(early) && a.replace(early, late) == b);
    let is_numbered = |a: &str, b: &str| a.contains('1') && !a.contains("v1") && a.replace('1', "2") == b;
    let is_extended = |a: &str, b: &str| b.strip_prefix(a).is_some_and(|rest| rest.starts_with(['_', ' ', '.']));
    let only = |fits: &dyn Fn(&str, &str) -> bool| {
        let pairs = (0..all.len()).flat_map(|a| (0..all.len()).map(move |b| [a, b]));
        let mut fitting = pairs.filter(|&[a, b]| fits(&names[a], &names[b]) && unit_of(all[a]) == unit_of(all[b]));
        fitting.next().filter(|_| fitting.next().is_none()).map(|pair| pair.map(|place| all[place]))
    };
    // A batch's names say what was measured, never how or when.
    (!columns::is_batch(table) && all.len() <= 100)
        .then(|| only(&is_staged).or_else(|| only(&is_numbered)).or_else(|| only(&is_extended)))?
}

fn numbers(column: &TableColumn) -> Result<&[f64]> {
    column.numbers().ok_or_else(|| Error::Setting(format!("{} holds words; choose a column of numbers.", column.name)))
}

impl Twice {
    /// `names` are two columns. With only the first, in a table with a `span` column, `spans` are the two to compare,
    /// or else the first and the last.
    pub fn find(table: &Table, names: [&str; 2], spans: &str, subject: &str) -> Result<Self> {
        let all = columns::select(table, "")?;
        let span = columns::called(table, &["span"]);
        let offer = listed(all.iter().map(|column| &column.name));
        match (names.map(str::trim), span) {
            (["", ""], Some(span)) if all.len() == 1 => Self::of_spans(table, all[0], span, spans, subject),
            (["", _], Some(_)) => Err(Error::Unsuitable(format!(
                "Needs a feature to compare between two spans; set first to one of {offer}."
            ))),
            ([first, ""], Some(span)) => Self::of_spans(table, columns::find(table, first)?, span, spans, subject),
            (["", ""], None) if let Some(pair) = evident(table, &all) => Self::of_columns(table, pair, subject),
            (["", _] | [_, ""], None) => Err(Error::Unsuitable(format!(
                "Needs two measurements of one quantity; set first and second to two of {offer}."
            ))),
            ([first, second], _) => {
                Self::of_columns(table, [columns::find(table, first)?, columns::find(table, second)?], subject)
            }
        }
    }

    /// The rows in use and their subjects. The column stands in as the one feature.
    fn design(table: &Table, column: &TableColumn, subject: &str) -> Result<Design> {
        let features = format!("[\"{}\"]", column.name.replace('"', "\\\""));
        Design::ungrouped(table, Choice { subject, features: &features, ..Choice::default() })
    }

    fn of_columns(table: &Table, pair: [&TableColumn; 2], subject: &str) -> Result<Self> {
        if pair[0].name == pair[1].name {
            return Err(Error::Setting("first and second are the same column; choose two.".into()));
        }
        let first = numbers(pair[0])?;
        let second = numbers(pair[1])?;
        let design = Self::design(table, pair[0], subject)?;
        let mut twice =
            Self { names: pair.map(|column| bare_name(column).into()), unit: unit_of(pair[0]), ..Self::default() };
        if twice.unit != unit_of(pair[1]) {
            twice.notes.push(format!("{} and {} differ in their units.", pair[0].name, pair[1].name));
        }
        let cases =
            design.rows.iter().zip(&design.subjects).map(|(&row, &subject)| (row, subject, [first[row], second[row]]));
        let cases = cases.collect();
        twice.notes.extend(design.notes);
        twice.notes.extend(cells::non_numeric_note(pair[1], design.rows));
        twice.filled(cases)
    }

    fn of_spans(table: &Table, column: &TableColumn, span: &TableColumn, wanted: &str, subject: &str) -> Result<Self> {
        let values = numbers(column)?;
        let design = Self::design(table, column, subject)?;
        let levels = outcome::levels(span).unwrap_or_default();
        let named = |name: &str| levels.iter().find(|level| level.eq_ignore_ascii_case(name.trim()));
        let chosen = match wanted.split_once(',') {
            Some((first, second)) => named(first).zip(named(second)),
            None => levels.first().zip(levels.last()).filter(|_| wanted.trim().is_empty()),
        };
        let (first, second) = chosen.filter(|(first, second)| first != second).ok_or_else(|| {
            Error::Unsuitable(format!(
                "Needs two spans; set spans to two of {}, with a comma between.",
                listed(&levels)
            ))
        })?;
        if design.subject_column.is_none() {
            return Err(Error::Unsuitable("Needs to know whose spans belong together; set subject.".into()));
        }
        // Within a subject, the nth row of one span goes with the nth of the other.
        let mut rows = vec![[Vec::new(), Vec::new()]; design.subject_count()];
        for (&row, &subject) in design.rows.iter().zip(&design.subjects) {
            if let Some(place) = [first, second].iter().position(|level| **level == span.text(row)) {
                rows[subject][place].push(row);
            }
        }
        let mut cases = Vec::new();
        for (subject, [early, late]) in rows.iter().enumerate() {
            // With unequal numbers, which rows belong together is unknown.
            let partner = |place: usize| if early.len() == late.len() { values[late[place]] } else { f64::NAN };
            cases.extend(early.iter().enumerate().map(|(place, &row)| (row, subject, [values[row], partner(place)])));
        }
        let names = [first, second].map(|level| format!("{}, {level}", bare_name(column)));
        Self { names, unit: unit_of(column), notes: design.notes, ..Self::default() }.filled(cases)
    }

    fn filled(mut self, cases: Vec<(usize, usize, [f64; 2])>) -> Result<Self> {
        for &(row, subject, [first, second]) in cases.iter().filter(|case| case.2.iter().all(|value| value.is_finite()))
        {
            self.rows.push(row);
            self.subjects.push(subject);
            self.values[0].push(first);
            self.values[1].push(second);
        }
        if self.rows.len() < cases.len() {
            self.notes.push(format!(
                "Left out {} of {} cases, which lack a value.",
                cases.len() - self.rows.len(),
                cases.len()
            ));
        }
        Error::require(3, self.rows.len(), "cases with both values")?;
        Ok(self)
    }

    /// A value for each case, gathered by subject.
    pub fn by_subject(&self, values: &[f64]) -> Vec<Vec<f64>> {
        let mut subjects = vec![Vec::new(); self.subjects.iter().max().map_or(0, |last| last + 1)];
        self.subjects.iter().zip(values).for_each(|(&subject, &value)| subjects[subject].push(value));
        subjects.retain(|subject| !subject.is_empty());
        subjects
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use recording::Cells;

    #[test]
    fn spans_pair_by_file_in_the_order_that_is_asked_for() {
        let words = |list: &str| Cells::Texts(list.split(' ').map(Into::into).collect());
        let columns = [
            ("file", words("a a b b c d d")),
            ("span", words("start end end start start start end")),
            ("size (mV)", Cells::Numbers(vec![1.0, 10.0, 20.0, 2.0, 3.0, 4.0, 40.0])),
        ];
        let columns = columns.map(|(name, cells)| TableColumn { name: name.into(), unit: String::new(), cells });
        let of = |spans| Twice::find(&Table { columns: columns.to_vec() }, ["", ""], spans, "");
        assert_eq!(of("").unwrap().values, [[1.0, 2.0, 4.0], [10.0, 20.0, 40.0]]);
        assert_eq!(of("End, start").unwrap().names, ["size, end", "size, start"]);
        assert!(of("rest, end").unwrap_err().to_string().contains("two of start, end"));
    }
}
