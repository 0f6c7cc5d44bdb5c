//! The choice of ventricular beats that every turbulence method starts from.

use crate::catalogue::prelude::*;
use methods::hrv::Artefacts;
use methods::turbulence::{self, Rejection, Rules, Selection};

outputs! { SELECTION_OUTPUTS {
    VENTRICULAR_BEATS: "ventricular_beats", "Ventricular beats", "", decimals(0);
    TACHOGRAMS: "tachograms", "Ventricular beats used", "", decimals(0);
}}

parameters! { ScreenParams in "intervals" {
    /// A ventricular beat amid irregular sinus intervals is left out, unless this is keep. None is ever corrected.
    "Artefacts" artefacts: Artefacts = Artefacts::Exclude;
}}

parameters! { SelectionParams in "turbulence" {
    ..screen: ScreenParams;
    /// How much shorter than the sinus cycle the coupling interval must be.
    "Least prematurity" prematurity: f64 = 20.0, in 0.0..=60.0, "%";
    /// How much longer than the sinus cycle the pause must be.
    "Least pause" pause: f64 = 20.0, in 0.0..=100.0, "%";
}}

impl SelectionParams {
    /// The tachograms with `after` intervals past the pause, and findings that say what was left out.
    pub fn select(&self, input: &Input, after: usize) -> Result<(Selection, Findings)> {
        let rules = Rules {
            after,
            prematurity: self.prematurity / 100.0,
            pause_excess: self.pause / 100.0,
            screen_sinus: self.screen.artefacts != Artefacts::Keep,
        };
        let selection = turbulence::select(&input.beats()?, &rules)?;
        let used = selection.tachograms.len();
        let all = selection.ventricular_beats();
        let mut findings = Findings::default();
        findings.add(VENTRICULAR_BEATS, all);
        findings.add(TACHOGRAMS, used);
        let causes = Rejection::ALL.into_iter().filter_map(|cause| {
            let count = selection.rejections.iter().filter(|&&other| other == cause).count();
            (count > 0).then(|| format!("{}: {count}", cause.name()))
        });
        if used < all {
            let causes = causes.collect::<Vec<_>>().join(", ");
            findings.note(format!("{} of {all} ventricular beats left out ({causes}).", all - used));
        }
        if !rules.screen_sinus {
            findings.note("The standard's limits on the sinus intervals were not applied.");
        }
        if all > 0 && !input.has_own_beats() && is_labelled_by_timing(input) {
            findings.note("This file has no beat labels, so ventricular beats were told by their timing alone.");
        }
        Ok((selection, findings))
    }
}

/// Values against their numbers, from `first` on.
pub fn numbered(first: f64, values: &[f64]) -> impl Iterator<Item = (f64, f64)> + use<> {
    let points: Vec<_> = values.iter().enumerate().map(|(n, &value)| (first + n as f64, value)).collect();
    points.into_iter()
}

/// At most `most` of the items, evenly spread.
pub fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(most).max(1))
}
