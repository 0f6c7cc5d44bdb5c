//! What `scripts/training/beats.py` needs from the detector, through the `beat_training` example.

use super::detect::{checked_duration, each_epoch};
use super::scan::{self, Scanner};
use super::{evidence, marks, supraventricular, ventricular};
use crate::Result;
use numerics::Seconds;
use recording::Channel;

pub use super::detect::detect_with;
pub use super::networks::Networks;

/// A row per candidate: its time, then the evidence of each lead, which is NaN where the lead is unusable.
pub fn candidate_rows(leads: &[Channel]) -> Result<Vec<Vec<f32>>> {
    let duration_s = checked_duration(leads)?;
    let mut scanner = Scanner::new(leads, duration_s);
    let mut rows = Vec::new();
    for block in scan::blocks(duration_s) {
        let survey = scanner.survey(block)?;
        for (index, candidate) in survey.candidates.iter().enumerate() {
            let time_s = survey.grid.time_s(candidate.at);
            if block.contains(Seconds(time_s)) {
                let features =
                    survey.evidence.iter().flat_map(|lead| lead[index].unwrap_or([f32::NAN; evidence::FEATURES]));
                rows.push(std::iter::once(time_s as f32).chain(features).collect());
            }
        }
    }
    Ok(rows)
}

/// A row per detected beat: its time, then the features that tell a ventricular beat and a supraventricular one.
pub fn beat_rows(leads: &[Channel], networks: &Networks) -> Result<Vec<Vec<f32>>> {
    let mut rows = Vec::new();
    each_epoch(&mut Scanner::new(leads, checked_duration(leads)?), networks, &|_| (), |epoch| {
        let times_s = marks::place(epoch, &mut None);
        let shape = ventricular::describe(epoch);
        let is_ventricular: Vec<bool> =
            shape.iter().map(|features| networks.ventricular.apply(features)[0] > 0.0).collect();
        let timing = supraventricular::describe(epoch, &times_s, &is_ventricular);
        rows.extend((0..times_s.len()).map(|beat| [&[times_s[beat] as f32][..], &shape[beat], &timing[beat]].concat()));
    })?;
    Ok(rows)
}
