//! Sorts a table's rows into groups by one of its columns.

use super::cells;
use super::columns::{self, bare_name, listed};
use crate::{Error, Result};
use recording::{Table, TableColumn};
use std::collections::HashSet;

/// A column with more values than this is a measurement, and needs a threshold.
pub const MOST_LEVELS: usize = 12;
/// Words that mean the absence of an outcome, so that the other of two levels is the positive one.
const NEGATIVES: [&str; 16] = [
    "no", "n", "false", "negative", "control", "normal", "healthy", "none", "absent", "alive", "rest", "before", "pre",
    "start", "baseline", "supine",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Groups {
    /// The column's whole name.
    pub column: String,
    /// Of two, the positive one is last.
    pub levels: Vec<String>,
    /// Each row's place in `levels`, unless its cell is empty or cannot be placed.
    pub of_row: Vec<Option<usize>>,
}

/// The column named `outcome` or, if that is empty, one whose heading says that it holds the groups.
pub fn column<'a>(table: &'a Table, outcome: &str) -> Result<Option<&'a TableColumn>> {
    match outcome.trim() {
        "" => Ok(columns::called(table, &["outcome", "group", "label", "span"])),
        name => columns::find(table, name).map(Some),
    }
}

/// A column's distinct values: numbers ascending, words as they first appear. `None` if there are too many.
pub fn levels(column: &TableColumn) -> Option<Vec<String>> {
    let mut seen = HashSet::new();
    let mut levels = Vec::new();
    for text in (0..column.len()).map(|row| column.text(row)).filter(|text| !text.is_empty()) {
        if seen.insert(text.clone()) {
            levels.push(text);
        }
        if levels.len() > MOST_LEVELS {
            return None;
        }
    }
    if column.numbers().is_some() {
        levels.sort_by(|a, b| number(a).unwrap_or_default().total_cmp(&number(b).unwrap_or_default()));
    }
    Some(levels)
}

fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

type Comparison = fn(&f64, &f64) -> bool;

/// Each sign as it may be typed, its test, and how it and its opposite are printed.
const SIGNS: [(&str, Comparison, [&str; 2]); 6] = [
    ("<=", f64::le, [">", "≤"]),
    ("≤", f64::le, [">", "≤"]),
    (">=", f64::ge, ["<", "≥"]),
    ("≥", f64::ge, ["<", "≥"]),
    ("<", f64::lt, ["≥", "<"]),
    (">", f64::gt, ["≤", ">"]),
];

/// Whether a cell passes a threshold. `<20` passes `<40`, and `35-45` lies on neither side.
fn side_of(column: &TableColumn, row: usize, test: Comparison, limit: f64) -> Option<bool> {
    column.bounds(row)?.all_give(|value| test(&value, &limit))
}

impl Groups {
    /// `positive` is a level, several with commas between them, or a threshold such as `<7.15`, and makes two groups.
    /// Without it, each level is a group.
    pub fn new(table: &Table, outcome: &str, positive: &str) -> Result<Self> {
        let column = column(table, outcome)?.ok_or_else(|| unchosen(table))?;
        let positive = positive.trim();
        let is_level = (0..column.len()).any(|row| column.text(row) == positive);
        // A cell may read <40 itself. That is a level, unless other cells lie below 40 too.
        let is_threshold = |(sign, test, _): &&(&str, Comparison, _)| {
            let Some(limit) = positive.strip_prefix(sign) else { return false };
            let passes = |row: usize| number(limit).and_then(|limit| side_of(column, row, *test, limit)) == Some(true);
            !is_level || (0..column.len()).any(|row| passes(row) && column.text(row) != positive)
        };
        let sign = SIGNS.iter().find(is_threshold);
        let groups = match sign {
            _ if positive.is_empty() => Self::by_level(column)?,
            Some((sign, test, printed)) => Self::by_threshold(column, &positive[sign.len()..], *test, *printed)?,
            None if is_level => Self::against_the_rest(column, &[positive])?,
            None => Self::against_the_rest(column, &positive.trim_start_matches('=').split(',').collect::<Vec<_>>())?,
        };
        match groups.sizes().iter().position(|&size| size == 0) {
            None if groups.levels.len() > 1 => Ok(groups),
            None => {
                Err(Error::Unsuitable(format!("{} has fewer than two values; choose another outcome.", column.name)))
            }
            Some(empty) => Err(Error::Unsuitable(format!(
                "No row is in the group \"{}\"; choose another positive level or threshold.",
                groups.levels[empty]
            ))),
        }
    }

    fn by_level(column: &TableColumn) -> Result<Self> {
        let mut levels = levels(column).ok_or_else(|| needs_threshold(column))?;
        if levels.len() == 2 {
            // The order of the rows must not decide which level is positive.
            let rank = |level: &String| (!NEGATIVES.contains(&level.to_lowercase().as_str()), level.to_lowercase());
            if column.numbers().is_none() && rank(&levels[0]) > rank(&levels[1]) {
                levels.reverse();
            }
        }
        let of_row =
            (0..column.len()).map(|row| column.text(row)).map(|text| levels.iter().position(|level| *level == text));
        Ok(Self { column: column.name.clone(), of_row: of_row.collect(), levels })
    }

    fn by_threshold(column: &TableColumn, limit: &str, test: Comparison, printed: [&str; 2]) -> Result<Self> {
        if column.numbers().is_none() && (0..column.len()).all(|row| column.bounds(row).is_none()) {
            return Err(Error::Setting(format!("{} holds words; set positive to one of them.", column.name)));
        }
        let limit = number(limit)
            .ok_or_else(|| Error::Setting(format!("\"{limit}\" is no number; write a threshold such as <7.15.")))?;
        let name = bare_name(column).trim_start_matches("joined.");
        Ok(Self {
            column: column.name.clone(),
            levels: printed.map(|sign| format!("{name} {sign} {limit}")).into(),
            of_row: (0..column.len()).map(|row| side_of(column, row, test, limit).map(usize::from)).collect(),
        })
    }

    fn against_the_rest(column: &TableColumn, wanted: &[&str]) -> Result<Self> {
        let levels = levels(column);
        if levels.is_none() && column.numbers().is_some() {
            return Err(needs_threshold(column));
        }
        let is_same = |text: &str, choice: &str| {
            text.to_lowercase() == choice.trim().to_lowercase()
                || number(text).is_some_and(|value| Some(value) == number(choice))
        };
        let is_positive = |text: &str| wanted.iter().any(|choice| is_same(text, choice));
        let texts: Vec<String> = (0..column.len()).map(|row| column.text(row)).collect();
        if let Some(unknown) = wanted.iter().find(|choice| !texts.iter().any(|text| is_same(text, choice))) {
            let offer = levels.map_or("its values".into(), listed);
            return Err(Error::Setting(format!(
                "{} is never \"{}\"; choose among {offer}.",
                column.name,
                unknown.trim()
            )));
        }
        let (positives, others): (Vec<String>, Vec<String>) =
            levels.unwrap_or_default().into_iter().partition(|level| is_positive(level));
        let name = |levels: Vec<String>, otherwise: &str| match levels.len() {
            1..=3 => levels.join(" or "),
            _ => otherwise.to_owned(),
        };
        Ok(Self {
            column: column.name.clone(),
            levels: vec![name(others, "other"), name(positives, &wanted.join(","))],
            of_row: texts.iter().map(|text| (!text.is_empty()).then(|| is_positive(text).into())).collect(),
        })
    }

    /// Names the filled cells that put their row in no group.
    pub fn unused_note(&self, table: &Table) -> Option<String> {
        let unplaced = (0..self.of_row.len()).filter(|&row| self.of_row[row].is_none());
        cells::unused_note(table.column(&self.column)?, unplaced, "for want of a sure group")
    }

    /// How many rows each level has.
    pub fn sizes(&self) -> Vec<usize> {
        (0..self.levels.len()).map(|level| self.of_row.iter().filter(|group| **group == Some(level)).count()).collect()
    }
}

fn needs_threshold(column: &TableColumn) -> Error {
    let remedy = match column.numbers() {
        Some(values) => {
            let known: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
            let middle = numerics::stats::median(&known) as f32;
            format!("set positive to a threshold with its direction, such as <{middle} or >{middle}")
        }
        None if cells::is_partly_numbers(column) => {
            "set positive to a threshold with its direction, such as <40".into()
        }
        None => "set positive to the one that matters, or choose another outcome".into(),
    };
    Error::Unsuitable(format!("{} has more than {MOST_LEVELS} values; {remedy}.", column.name))
}

fn unchosen(table: &Table) -> Error {
    let could_be = |column: &&TableColumn| {
        let has_groups = levels(column).is_some_and(|levels| levels.len() > 1);
        match columns::is_batch(table) {
            true => columns::is_joined(column),
            false => has_groups,
        }
    };
    let likely = listed(table.columns.iter().filter(could_be).map(|column| &column.name));
    let hint = if likely.is_empty() { likely } else { format!(", such as {likely}") };
    Error::Unsuitable(format!("Needs an outcome; set it to the column that holds the groups{hint}."))
}

#[cfg(test)]
mod tests {
    use super::*;
    use recording::Cells;

    fn groups(cells: Cells, positive: &str) -> Result<Groups> {
        Groups::new(
            &Table { columns: vec![TableColumn { name: "x".into(), unit: String::new(), cells }] },
            "x",
            positive,
        )
    }

    fn words(list: &str) -> Cells {
        Cells::Texts(list.split('|').map(Into::into).collect())
    }

    #[test]
    fn a_threshold_keeps_its_boundary_on_the_stated_side() {
        let of = |positive| groups(Cells::Numbers(vec![7.1, 7.15, f64::NAN, 7.3]), positive).unwrap();
        assert_eq!(of("<7.15").of_row, [Some(1), Some(0), None, Some(0)]);
        assert_eq!(of("<= 7,15").of_row, [Some(1), Some(1), None, Some(0)]);
        assert_eq!(of(">7.15").levels, ["x ≤ 7.15", "x > 7.15"]);
    }

    #[test]
    fn the_positive_level_comes_last_whatever_the_order_of_the_rows() {
        for list in ["case|control", "control|case"] {
            assert_eq!(groups(words(list), "").unwrap().levels, ["control", "case"]);
        }
        assert_eq!(groups(words("a|b|c|"), "A, c").unwrap().of_row, [Some(1), Some(0), Some(1), None]);
    }

    #[test]
    fn a_bare_number_does_not_split_a_measurement() {
        let many = || Cells::Numbers((0..21).map(f64::from).collect());
        assert!(groups(many(), "7").unwrap_err().to_string().contains("such as <10 or >10"));
        assert!(groups(many(), ">20").unwrap_err().to_string().contains("No row is in the group \"x > 20\""));
        assert!(groups(words("a|b"), "z").unwrap_err().to_string().contains("choose among a, b"));
    }
}
