use crate::{Kind, Profile, Role};
use numerics::Hertz;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What the user says about a file, in place of what would be inferred.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(extend("required" = []))]
pub struct ReadOptions {
    /// The channels or columns to keep, by name or by number from 1. Empty keeps all.
    pub channels: Vec<String>,
    pub rate: Option<Hertz>,
    /// For a signal: V, mV or uV. For beats: s, ms, bpm or samples.
    pub unit: Option<String>,
    pub kind: Option<Kind>,
    /// By the name of a channel that is kept, or by its number from 1 among those.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub roles: BTreeMap<String, Role>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<Profile>,
}
