//! What a result rests on, besides its span and its parameters.

use crate::products::{ActivationRule, UnmatchedEdits};
use crate::{Edit, Input, Model, Sources};
use recording::Profile;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Provenance {
    pub profile: Profile,
    /// The trained models that the result depends on.
    pub models: Vec<Model>,
    /// How many of the recording's edits found their target.
    pub edits_applied: usize,
    /// How many found none, as when a later detector no longer marks a beat that was deleted.
    pub edits_unmatched: usize,
    /// Those edits.
    pub unmatched: Vec<Edit>,
}

impl Provenance {
    /// Runs `compute`, and notes what it used. Edits of activations are held against those that `rule` finds.
    pub fn of<T>(input: &Input, rule: ActivationRule, compute: impl FnOnce() -> T) -> (T, Self) {
        let (result, sources) = input.workspace.store.tracked(compute);
        let unmatched = input.quiet().get(UnmatchedEdits(rule)).map(|edits| edits.to_vec()).unwrap_or_default();
        let provenance = Self {
            profile: input.recording().profile,
            models: Model::among(sources),
            edits_applied: input.edits(Sources::EDITS).count() - unmatched.len(),
            edits_unmatched: unmatched.len(),
            unmatched,
        };
        (result, provenance)
    }

    /// That of several results from one recording.
    pub fn joined<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut parts = parts.into_iter();
        let mut joined = parts.next().cloned().unwrap_or_default();
        for model in parts.flat_map(|part| &part.models) {
            if !joined.models.contains(model) {
                joined.models.push(model.clone());
            }
        }
        joined
    }
}
