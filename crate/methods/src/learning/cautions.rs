//! Reasons to doubt a held-out figure that no validation can remove.

use super::validation::subjects_by_class;
use crate::cohort::columns::listed;
use crate::cohort::design::{Design, Feature};
use crate::cohort::outcome::MOST_LEVELS;
use numerics::learn::Sample;
use numerics::stats::roc;

/// The usual rule (Peduzzi et al., J Clin Epidemiol 49:1373, 1996).
const EVENTS_PER_FEATURE: usize = 10;
const SUSPECT_AUC: f64 = 0.98;

/// The rows of the smaller class or, where each subject has one outcome, its subjects.
pub fn events(sample: &Sample) -> usize {
    let [negative, positive] = subjects_by_class(sample);
    if negative + positive == sample.members().len() {
        return negative.min(positive);
    }
    sample.positives().min(sample.count() - sample.positives())
}

pub fn few_events(sample: &Sample) -> Option<String> {
    let events = events(sample);
    let features = sample.rows.width;
    (events < EVENTS_PER_FEATURE * features).then(|| {
        format!(
            "Few events for the features: {events} in the smaller class for {features}, where about \
             {EVENTS_PER_FEATURE} for each are advised. Expect an unstable model; choose fewer features beforehand."
        )
    })
}

pub fn unknown_subjects(design: &Design) -> Option<String> {
    design.subject_column.is_none().then(|| {
        "Subjects are unknown, so each row counts as one. If several rows come from one person, the held-out figures \
         flatter; name the column in subject."
            .into()
    })
}

pub fn leakage(design: &Design) -> Option<String> {
    let positives = design.positives();
    let suspects: Vec<&String> =
        design.features.iter().filter(|feature| gives_away(feature, &positives)).map(|feature| &feature.name).collect();
    (!suspects.is_empty()).then(|| {
        format!(
            "Possible leakage: one feature alone nearly equals the outcome ({}). If it was derived from the outcome, or \
             recorded after it, leave it out.",
            listed(suspects)
        )
    })
}

/// Whether a threshold on it, a look-up of its few values, or its mere absence tells the outcome.
fn gives_away(feature: &Feature, positives: &[bool]) -> bool {
    let is_telling = |scores: &[f64], classes: &[bool]| {
        roc::auc(scores, classes).is_some_and(|auc| auc.max(1.0 - auc) >= SUSPECT_AUC)
    };
    let absent: Vec<f64> = feature.values.iter().map(|value| f64::from(value.is_nan())).collect();
    let (values, classes): (Vec<f64>, Vec<bool>) =
        feature.values.iter().zip(positives).filter(|case| case.0.is_finite()).unzip();
    let mut levels = values.clone();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let looked_up = || {
        let place = |value: &f64| levels.partition_point(|level| level < value);
        let mut counts = vec![[0.0; 2]; levels.len()];
        values.iter().zip(&classes).for_each(|(value, &class)| counts[place(value)][usize::from(class)] += 1.0);
        values
            .iter()
            .map(|value| counts[place(value)])
            .map(|by_class| by_class[1] / (by_class[0] + by_class[1]))
            .collect::<Vec<f64>>()
    };
    let is_mostly_known = 2 * values.len() >= positives.len();
    let is_coded = levels.len() <= MOST_LEVELS.min(values.len() / 10);
    is_telling(&absent, positives)
        || (is_mostly_known && (is_telling(&values, &classes) || (is_coded && is_telling(&looked_up(), &classes))))
}
