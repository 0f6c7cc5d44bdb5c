//! Every method that users can run. `docs/architecture.md` says how to add one.

mod atrial;
mod capacity;
mod cohort;
mod complexity;
mod ctg;
mod distribution;
mod draw;
mod ecg;
mod electrogram;
mod fetal;
mod holter;
mod hrv;
mod learning;
mod point_process;
mod repolarisation;
mod resampling;
mod simulators;
mod statistics;
mod substrate;
mod trends;
mod turbulence;
mod variants;

pub use atrial::fibrillation_caveat;
pub(crate) use ctg::{EventParams, TocoParams, TraceParams};
pub(crate) use electrogram::DetectorParams;
pub use simulators::SIMULATORS;
pub(crate) use variants::selected_by;

use crate::examples::{EXAMPLES, Example};
use crate::shared::{GROUPS, Group};
use crate::workflows::WORKFLOWS;
use crate::{Method, Result, Settings, Simulator, Workflow};
use indexmap::IndexMap;
use methods::ErrorClass;
use recording::{Kind, Profile, Remedy};
use serde::Serialize;

/// What nearly every entry needs.
mod prelude {
    pub(crate) use crate::figure::{Axis, Colour, Figure, Layer, Panel, pairs};
    pub(crate) use crate::method::Typed;
    pub(crate) use crate::numbers::short;
    pub(crate) use crate::outputs::outputs;
    pub(crate) use crate::parameters::parameters;
    pub(crate) use crate::shared::shared;
    pub(crate) use crate::{Field, Findings, Input, Method, Needs, examples};
    pub(crate) use analysis::products::*;
    pub(crate) use methods::Result;
}

pub fn methods() -> impl Iterator<Item = &'static Method> {
    [
        ecg::METHODS,
        hrv::METHODS,
        resampling::METHODS,
        point_process::METHODS,
        capacity::METHODS,
        turbulence::METHODS,
        complexity::METHODS,
        distribution::METHODS,
        holter::METHODS,
        atrial::METHODS,
        repolarisation::METHODS,
        electrogram::METHODS,
        substrate::METHODS,
        ctg::METHODS,
        trends::METHODS,
        fetal::METHODS,
        cohort::METHODS,
        statistics::METHODS,
        learning::METHODS,
    ]
    .into_iter()
    .flatten()
    .copied()
}

/// The entry of this id, or the one that includes it. To run it, make a [`crate::Plan`].
pub fn find(id: &str) -> Result<&'static Method> {
    let found =
        methods().find(|method| method.id == id).or_else(|| methods().find(|method| method.includes.contains(&id)));
    found.ok_or_else(|| {
        let cause = format!("There is no method or workflow \"{id}\"");
        methods::Error::advised(ErrorClass::Setting, cause, Remedy::set("method")).into()
    })
}

/// All that a front end needs to know.
#[derive(Serialize, schemars::JsonSchema)]
pub struct Catalogue {
    methods: Vec<&'static Method>,
    workflows: &'static [&'static Workflow],
    examples: &'static [&'static Example],
    simulators: &'static [&'static Simulator],
    /// The groups of shared settings.
    groups: &'static [Group],
    /// For each included id, the settings of its entry that it stands for.
    variants: IndexMap<&'static str, Settings>,
    /// For each kind of recording, what each method that does not fit it would need.
    #[schemars(extend("tsType" = "Record<Kind, Record<string, string>>"))]
    objections: IndexMap<Kind, IndexMap<&'static str, String>>,
    /// For each profile, the methods that it gives other defaults, with those.
    #[schemars(extend("tsType" = "Record<Profile, Record<string, Settings>>"))]
    profiles: IndexMap<Profile, IndexMap<&'static str, Settings>>,
    /// The same for the usual profile of each kind of recording.
    #[schemars(extend("tsType" = "Record<Kind, Record<string, Settings>>"))]
    defaults: IndexMap<Kind, IndexMap<&'static str, Settings>>,
}

fn defaults_for(profile: Profile) -> IndexMap<&'static str, Settings> {
    let all = methods().map(|method| (method.id, method.run.defaults(profile)));
    all.filter(|(_, defaults)| !defaults.is_empty()).collect()
}

pub fn describe() -> Catalogue {
    let kinds = [Kind::Ecg, Kind::Rr, Kind::Egm, Kind::FetalEcg, Kind::Ctg, Kind::Table];
    let profiles = IndexMap::from(Profile::ALL.map(|profile| (profile, defaults_for(profile))));
    let objections = kinds
        .map(|kind| (kind, methods().filter_map(|method| Some((method.id, method.needs.objection(kind)?))).collect()));
    let variants =
        methods().flat_map(|method| method.includes.iter().map(|&id| (id, variants::selected_by(method, id))));
    Catalogue {
        variants: variants.collect(),
        methods: methods().collect(),
        workflows: WORKFLOWS,
        examples: EXAMPLES,
        simulators: SIMULATORS,
        groups: GROUPS,
        objections: objections.into(),
        defaults: kinds.map(|kind| (kind, profiles[&kind.usual_profile()].clone())).into(),
        profiles,
    }
}
