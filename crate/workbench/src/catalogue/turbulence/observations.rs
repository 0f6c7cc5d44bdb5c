//! A row for each ventricular beat, from a recording or from a table that pools several subjects.

use super::selection::{SelectionParams, TACHOGRAMS};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::turbulence::Observation;
use recording::{Table, TableColumn};
use std::collections::HashMap;

/// The observations, the names of their covariates, and findings that say what was left out.
pub fn observe(
    input: &Input,
    selection: &SelectionParams,
    covariates: &str,
) -> Result<(Vec<Observation>, Vec<String>, Findings)> {
    let names: Vec<String> =
        covariates.split(',').map(str::trim).filter(|name| !name.is_empty()).map(Into::into).collect();
    let Some(table) = &input.recording().table else {
        if !names.is_empty() {
            return Err(Error::Setting("Covariates are columns of a table; leave them empty for a recording.".into()));
        }
        let (selection, findings) = selection.select(input, 15)?;
        return Ok((Observation::of_each(&selection.tachograms), names, findings));
    };
    Error::require_within("number of covariates", names.len() as f64, 0.0, 8.0)?;
    let observations = from_table(table, &names)?;
    let mut findings = Findings::default();
    findings.add(TACHOGRAMS, observations.len());
    if observations.len() < table.rows() {
        findings.note(format!("Rows left out for an empty or impossible cell: {}.", table.rows() - observations.len()));
    }
    if subjects(table).is_none() {
        findings.note("The table has no column \"subject\", so its rows count as independent.");
    }
    Ok((observations, names, findings))
}

const MOST_ROWS: usize = 50_000;
/// No interval, slope or covariate is this large.
const LARGEST: f64 = 1e9;

fn subjects(table: &Table) -> Option<&TableColumn> {
    table.column("subject").or_else(|| table.column("patient"))
}

fn from_table(table: &Table, covariates: &[String]) -> Result<Vec<Observation>> {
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
        group: subjects(table).map_or(row, |subjects| *groups.entry(subjects.text(row)).or_insert(row)),
    };
    let is_sound = |one: &Observation| {
        [one.cycle_ms, one.coupling_ms].iter().all(|interval| (1e-3..LARGEST).contains(interval))
            && one.covariates.iter().chain([&one.slope_ms_per_beat]).all(|value| value.abs() < LARGEST)
    };
    Ok((0..table.rows()).map(observe).filter(is_sound).collect())
}

/// Of two words, the first in the alphabet becomes +1 and the other −1, so female is +1 and male −1.
fn covariate(table: &Table, name: &str) -> Result<Vec<f64>> {
    let column = table.column(name).ok_or_else(|| Error::Setting(format!("The table has no column \"{name}\".")))?;
    if let Some(numbers) = column.numbers() {
        return Ok(numbers.to_vec());
    }
    let cells: Vec<String> = (0..column.len()).map(|row| column.text(row).to_lowercase()).collect();
    let words: std::collections::BTreeSet<&String> = cells.iter().filter(|cell| !cell.is_empty()).collect();
    if words.len() > 2 {
        return Err(Error::Setting(format!("The column \"{name}\" holds over two words; code it as numbers.")));
    }
    let code = |cell| words.iter().position(|&word| word == cell).map_or(f64::NAN, |place| 1.0 - 2.0 * place as f64);
    Ok(cells.iter().map(code).collect())
}
