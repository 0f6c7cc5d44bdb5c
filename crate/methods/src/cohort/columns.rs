//! Finds the columns of a table by the names that users give them.

use crate::{Error, Result};
use recording::{Table, TableColumn};

/// A batch puts this before every column that it takes from a spreadsheet or a header.
const JOINED: &str = "joined.";
/// What a batch says about a row, beside its measurements.
const BOOKKEEPING: [&str; 13] = [
    "file",
    "status",
    "reason",
    "quality",
    "edits",
    "span",
    "start",
    "end",
    "missing",
    "remarks",
    "unmatched edits",
    "analysis",
    "settings",
];
const SUBJECTS: [&str; 4] = ["subject", "patient", "participant", "animal"];
const ROW_NAMES: [&str; 9] = ["", "id", "point", "file", "record", "recording", "row", "index", "unnamed0"];
const IDS: [&str; 13] = [
    "id",
    "pid",
    "sid",
    "person",
    "personid",
    "case",
    "caseid",
    "record",
    "recording",
    "file",
    "name",
    "mrn",
    "hospitalnumber",
];
const MOST_LISTED: usize = 12;

/// The name without the unit in brackets that ends it.
pub fn bare_name(column: &TableColumn) -> &str {
    let name = column.name.as_str();
    let opening = name.find(" (").or_else(|| name.find(" ["));
    opening.filter(|_| name.ends_with([')', ']'])).map_or(name, |at| &name[..at])
}

pub fn is_batch(table: &Table) -> bool {
    table.column("file").is_some() && table.column("status").is_some()
}

pub fn is_joined(column: &TableColumn) -> bool {
    column.name.starts_with(JOINED)
}

/// Lower-case letters and digits of the name, without a batch's prefix.
fn word(column: &TableColumn) -> String {
    let name = bare_name(column).trim_start_matches(JOINED);
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The column that the first of these lower-case `words` names, for a role that the user left open.
pub fn called<'a>(table: &'a Table, words: &[&str]) -> Option<&'a TableColumn> {
    words.iter().find_map(|wanted| table.columns.iter().find(|column| word(column) == *wanted))
}

/// Such as `subject`, `Patient ID` or `joined.participant`.
pub fn names_subjects(column: &TableColumn) -> bool {
    let word = word(column);
    SUBJECTS.iter().filter_map(|who| word.strip_prefix(who)).any(|rest| ["", "id", "no", "number"].contains(&rest))
}

/// A column such as `id` whose values recur, and are too many to be groups.
pub fn repeating_id(table: &Table) -> Option<&TableColumn> {
    table.columns.iter().filter(|column| IDS.contains(&word(column).as_str())).find(|column| {
        let ids: Vec<String> = (0..column.len()).map(|row| column.text(row)).filter(|id| !id.is_empty()).collect();
        (4..ids.len()).contains(&ids.iter().collect::<std::collections::HashSet<_>>().len())
    })
}

/// The row numbers that R and pandas write without a heading.
fn numbers_rows(column: &TableColumn) -> bool {
    let rises = |values: &[f64]| values.windows(2).all(|pair| pair[1] > pair[0] && pair[1].fract() == 0.0);
    column.name == "Column 1" && column.numbers().is_some_and(rises)
}

/// Whether it is a feature when the user names none: numbers that were measured, not joined, and name nothing.
pub fn is_measurement(table: &Table, column: &TableColumn) -> bool {
    column.numbers().is_some() && has_feature_heading(table, column)
}

/// Whether its heading allows it to be a feature when the user names none.
pub fn has_feature_heading(table: &Table, column: &TableColumn) -> bool {
    let keeps_books = is_batch(table) && BOOKKEEPING.contains(&bare_name(column));
    let is_label = names_subjects(column) || (column.name.is_ascii() && ROW_NAMES.contains(&word(column).as_str()));
    !(keeps_books || is_label || numbers_rows(column) || is_joined(column))
}

/// The first few, for a message.
pub fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let names: Vec<_> = names.into_iter().collect();
    let shown = names.iter().take(MOST_LISTED).map(AsRef::as_ref).collect::<Vec<_>>().join(", ");
    match names.len().saturating_sub(MOST_LISTED) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// The positions of the columns that fit `name` most closely.
fn fitting(table: &Table, name: &str) -> Vec<usize> {
    let lower = name.to_lowercase();
    let dotted = format!(".{lower}");
    let tests: [&dyn Fn(&TableColumn) -> bool; 6] = [
        &|column| column.name == name,
        &|column| bare_name(column) == name,
        &|column| bare_name(column).strip_prefix(JOINED) == Some(name),
        &|column| [&column.name, bare_name(column)].iter().any(|spelling| spelling.to_lowercase() == lower),
        &|column| is_joined(column) && bare_name(column).to_lowercase().ends_with(&dotted),
        &|column| [&column.name, bare_name(column)].iter().any(|spelling| spelling.to_lowercase().ends_with(&dotted)),
    ];
    let positions = |test: &dyn Fn(&TableColumn) -> bool| -> Vec<usize> {
        (0..table.columns.len()).filter(|&at| test(&table.columns[at])).collect()
    };
    tests.into_iter().map(positions).find(|matching| !matching.is_empty()).unwrap_or_default()
}

fn position(table: &Table, name: &str) -> Result<usize> {
    let name = name.trim();
    let names = |positions: &[usize]| listed(positions.iter().map(|&at| &table.columns[at].name));
    match fitting(table, name)[..] {
        [only] => Ok(only),
        [] => {
            let all: Vec<usize> = (0..table.columns.len()).collect();
            let alike = |at: &usize| table.columns[*at].name.to_lowercase().contains(&name.to_lowercase());
            let near: Vec<usize> = all.iter().copied().filter(alike).collect();
            let offer = names(if near.is_empty() { &all } else { &near });
            Err(Error::Setting(format!("The table has no column \"{name}\"; choose among {offer}.")))
        }
        ref several => Err(Error::Setting(format!("\"{name}\" could mean {}; give the whole name.", names(several)))),
    }
}

/// The column called `name`. Letter case, the unit and a prefix such as `joined.` matter only to tell columns apart.
pub fn find<'a>(table: &'a Table, name: &str) -> Result<&'a TableColumn> {
    Ok(&table.columns[position(table, name)?])
}

/// Whether `text` is `pattern` with anything in place of each `*`.
fn fits_pattern(pattern: &str, text: &str) -> bool {
    let Some((head, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, tail) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(head).and_then(|text| text.strip_suffix(tail));
    inner.and_then(|inner| middle.split('*').try_fold(inner, |left, part| Some(left.split_once(part)?.1))).is_some()
}

/// What one item of a list stands for: a name, a pattern, or a range `first..last`.
fn meant(table: &Table, item: &str) -> Result<Vec<usize>> {
    if fitting(table, item).is_empty() {
        if let Some((first, last)) = item.split_once("..") {
            let first = position(table, first)?;
            let last = position(table, last)?;
            return Ok((first.min(last)..=first.max(last)).collect());
        }
        if item.contains('*') {
            let pattern = item.to_lowercase();
            let fits = |at: &usize| {
                let column = &table.columns[*at];
                let is_offered = is_measurement(table, column) || (is_joined(column) && pattern.starts_with(JOINED));
                is_offered
                    && [&column.name, bare_name(column)]
                        .iter()
                        .any(|spelling| fits_pattern(&pattern, &spelling.to_lowercase()))
            };
            let matching: Vec<usize> = (0..table.columns.len()).filter(fits).collect();
            if matching.is_empty() {
                return Err(Error::Setting(format!("No column of numbers fits \"{item}\"; check its spelling.")));
            }
            return Ok(matching);
        }
    }
    Ok(vec![position(table, item)?])
}

/// A JSON array, or text split at its commas, save those within a column's name.
fn items(table: &Table, list: &str) -> Vec<String> {
    if let Some(quoted) = list.trim().strip_prefix("[\"").and_then(|rest| rest.strip_suffix("\"]")) {
        return quoted.replace("\", \"", "\",\"").split("\",\"").map(|item| item.replace("\\\"", "\"")).collect();
    }
    let parts: Vec<&str> = list.split(',').collect();
    let mut items = Vec::new();
    let mut next = 0;
    while next < parts.len() {
        let joined = |count: usize| parts[next..next + count].join(",").trim().to_owned();
        let is_name = |count: &usize| table.column(joined(*count).trim_start_matches('-')).is_some();
        let count = (2..=(parts.len() - next).min(4)).rev().find(is_name).unwrap_or(1);
        items.push(joined(count));
        next += count;
    }
    items.retain(|item| !item.is_empty());
    items
}

/// The columns that a list would take, by default or by a pattern, if they were not text.
pub fn passed_over<'a>(table: &'a Table, list: &str) -> Vec<&'a TableColumn> {
    let (left_out, taken): (Vec<_>, Vec<_>) = items(table, list).into_iter().partition(|item| item.starts_with('-'));
    let is_left_out = |at: usize| left_out.iter().any(|item| fitting(table, item[1..].trim()).contains(&at));
    let is_wanted = |column: &TableColumn| {
        let name = bare_name(column).to_lowercase();
        taken.is_empty() || taken.iter().any(|item| item.contains('*') && fits_pattern(&item.to_lowercase(), &name))
    };
    let columns = table.columns.iter().enumerate().filter(|(at, _)| !is_left_out(*at)).map(|(_, column)| column);
    columns
        .filter(|column| column.numbers().is_none() && has_feature_heading(table, column) && is_wanted(column))
        .collect()
}

/// The columns of a list such as `sdnn, dfa.*, LB..UC, -FM`, in its order.
///
/// An item after a minus is left out. A list that is empty, or only leaves out, starts from every measurement.
pub fn select<'a>(table: &'a Table, list: &str) -> Result<Vec<&'a TableColumn>> {
    let mut taken = Vec::new();
    let mut left_out = Vec::new();
    for item in items(table, list) {
        match item.strip_prefix('-').filter(|_| table.column(&item).is_none()) {
            Some(rest) => left_out.extend(meant(table, rest.trim())?),
            None => taken.extend(meant(table, &item)?),
        }
    }
    if taken.is_empty() {
        taken.extend((0..table.columns.len()).filter(|&at| is_measurement(table, &table.columns[at])));
    }
    let mut is_done = vec![false; table.columns.len()];
    left_out.into_iter().for_each(|at| is_done[at] = true);
    taken.retain(|&at| !std::mem::replace(&mut is_done[at], true));
    Ok(taken.into_iter().map(|at| &table.columns[at]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use recording::Cells;

    fn batch() -> Table {
        let names =
            "file|status|quality (%)|hrv.sdnn (ms)|hrv.rmssd (ms)|dfa.alpha1|ar.lf|fft.lf|a, b|joined.pH|joined.Age";
        let column =
            |name: &str| TableColumn { name: name.into(), unit: String::new(), cells: Cells::Numbers(vec![1.0]) };
        Table { columns: names.split('|').map(column).collect() }
    }

    fn selected(list: &str) -> Vec<String> {
        select(&batch(), list).unwrap().into_iter().map(|column| bare_name(column).into()).collect()
    }

    #[test]
    fn a_name_may_lack_its_unit_and_prefix_unless_that_is_ambiguous() {
        let table = batch();
        assert_eq!(find(&table, "ph").unwrap().name, "joined.pH");
        assert_eq!(find(&table, " SDNN").unwrap().name, "hrv.sdnn (ms)");
        assert!(find(&table, "lf").unwrap_err().to_string().contains("could mean ar.lf, fft.lf"));
        assert!(find(&table, "alpha").unwrap_err().to_string().ends_with("choose among dfa.alpha1."));
    }

    #[test]
    fn joined_columns_and_bookkeeping_are_features_only_by_name() {
        let measured = ["hrv.sdnn", "hrv.rmssd", "dfa.alpha1", "ar.lf", "fft.lf", "a, b"];
        assert_eq!(selected(""), measured);
        assert_eq!(selected("*"), measured);
        assert_eq!(selected("age, hrv.*, sdnn"), ["joined.Age", "hrv.sdnn", "hrv.rmssd"]);
    }

    #[test]
    fn lists_take_ranges_exclusions_commas_and_json() {
        assert_eq!(selected("-rmssd..fft.lf"), ["hrv.sdnn", "a, b"]);
        assert_eq!(selected("a, b,*.lf, -ar.lf"), ["a, b", "fft.lf"]);
        assert_eq!(selected(r#"["a, b","alpha1"]"#), ["a, b", "dfa.alpha1"]);
    }
}
