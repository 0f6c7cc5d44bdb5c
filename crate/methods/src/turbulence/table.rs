//! Ventricular beats from a table that pools several subjects.

use super::Observation;
use crate::{Error, Result};
use recording::{Table, TableColumn};
use std::collections::{BTreeSet, HashMap};

const MOST_ROWS: usize = 50_000;
/// No interval, slope or covariate is this large.
const LARGEST: f64 = 1e9;

/// The column that tells which rows come from one person.
pub fn subject_column(table: &Table) -> Option<&TableColumn> {
    table.column("subject").or_else(|| table.column("patient"))
}

/// An observation for each row, with its slope in ms/beat and its intervals in ms. Rows with an empty or impossible
/// cell are left out.
pub fn observations_in(table: &Table, covariates: &[String]) -> Result<Vec<Observation>> {
    if table.rows() > MOST_ROWS {
        return Err(Error::Unsuitable(format!("The table has over {MOST_ROWS} rows; use a sample of them.")));
    }
    let numbers = |names: &[&str]| {
        let column = names.iter().find_map(|name| table.column(name)?.numbers());
        column.ok_or_else(|| Error::Unsuitable(format!("Needs a column of numbers named {}.", names.join(" or "))))
    };
    let slopes = numbers(&["ts_ms_per_beat", "ts"])?;
    let (cycles, couplings) = (numbers(&["cycle_ms", "scl"])?, numbers(&["coupling_ms", "ci"])?);
    let covariates = covariates.iter().map(|name| covariate(table, name)).collect::<Result<Vec<_>>>()?;
    let mut groups = HashMap::new();
    let observe = |row: usize| Observation {
        slope_ms_per_beat: slopes[row],
        cycle_ms: cycles[row],
        coupling_ms: couplings[row],
        relative_coupling: couplings[row] / cycles[row],
        covariates: covariates.iter().map(|column| column[row]).collect(),
        group: subject_column(table).map_or(row, |subjects| *groups.entry(subjects.text(row)).or_insert(row)),
    };
    let is_valid = |beat: &Observation| {
        [beat.cycle_ms, beat.coupling_ms].iter().all(|interval| (1e-3..LARGEST).contains(interval))
            && beat.covariates.iter().chain([&beat.slope_ms_per_beat]).all(|value| value.abs() < LARGEST)
    };
    Ok((0..table.rows()).map(observe).filter(is_valid).collect())
}

/// Of two words, the first in the alphabet becomes +1 and the other −1, so female is +1 and male −1.
fn covariate(table: &Table, name: &str) -> Result<Vec<f64>> {
    let column = table.column(name).ok_or_else(|| Error::Setting(format!("The table has no column \"{name}\".")))?;
    if let Some(numbers) = column.numbers() {
        return Ok(numbers.to_vec());
    }
    let cells: Vec<String> = (0..column.len()).map(|row| column.text(row).to_lowercase()).collect();
    let words: BTreeSet<&String> = cells.iter().filter(|cell| !cell.is_empty()).collect();
    if words.len() > 2 {
        return Err(Error::Setting(format!("The column \"{name}\" holds over two words; code it as numbers.")));
    }
    let code = |cell| words.iter().position(|&word| word == cell).map_or(f64::NAN, |place| 1.0 - 2.0 * place as f64);
    Ok(cells.iter().map(code).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use recording::Cells;

    #[test]
    fn rows_keep_their_subjects_and_words_become_signs() {
        let words = |list: &str| Cells::Texts(list.split(' ').map(Into::into).collect());
        let columns = [
            ("subject", words("a b a b")),
            ("sex", words("male female male female")),
            ("ts", Cells::Numbers(vec![1.0, 2.0, 3.0, 4.0])),
            ("scl", Cells::Numbers(vec![800.0, 1000.0, 400.0, 0.0])),
            ("ci", Cells::Numbers(vec![400.0, 250.0, 300.0, 500.0])),
        ];
        let columns = columns.map(|(name, cells)| TableColumn { name: name.into(), unit: String::new(), cells });
        let beats = observations_in(&Table { columns: columns.into() }, &["sex".into()]).unwrap();
        let read: Vec<_> = beats.iter().map(|beat| (beat.group, beat.covariates[0], beat.relative_coupling)).collect();
        assert_eq!(read, [(0, -1.0, 0.5), (1, 1.0, 0.25), (0, -1.0, 0.75)]);
    }
}
