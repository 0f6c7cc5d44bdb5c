//! A row for each ventricular beat, from a recording or from a table that pools several subjects.

use super::selection::{SelectionParams, TACHOGRAMS};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::turbulence::{Observation, observations_in, subject_column};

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
    let observations = observations_in(table, &names)?;
    let mut findings = Findings::default();
    findings.add(TACHOGRAMS, observations.len());
    if observations.len() < table.rows() {
        findings.note(format!("Rows left out for an empty or impossible cell: {}.", table.rows() - observations.len()));
    }
    if subject_column(table).is_none() {
        findings.note("The table has no column \"subject\", so its rows count as independent.");
    }
    Ok((observations, names, findings))
}
