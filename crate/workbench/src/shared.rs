//! Settings that belong to a product and not to a card: set once, they reach every method that uses the product.
//!
//! A parameter joins a group by `parameters! { Params in "group" { … } }`, and its key is then `group.parameter`.

use crate::catalogue::DetectorParams;
use crate::parameters::{self, Defaults, Parameters};
use crate::{Input, Settings};
use analysis::products::ActivationRule;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

#[derive(Serialize, JsonSchema)]
pub struct Group {
    pub id: &'static str,
    pub title: &'static str,
    /// Whether its settings name something in one recording, and so belong to that one's work and not to the protocol.
    pub is_of_recording: bool,
}

const fn of_protocol(id: &'static str, title: &'static str) -> Group {
    Group { id, title, is_of_recording: false }
}

const fn of_recording(id: &'static str, title: &'static str) -> Group {
    Group { id, title, is_of_recording: true }
}

pub static GROUPS: &[Group] = &[
    of_protocol("intervals", "Intervals"),
    of_protocol("spectrum", "Spectra"),
    of_protocol("bands", "Spectral bands"),
    of_protocol("turbulence", "Turbulence"),
    of_protocol("rhythm", "Rhythm"),
    of_protocol("atrial-signal", "Atrial signal"),
    of_protocol("stable", "Stable beats"),
    of_protocol("foetal-intervals", "Foetal intervals"),
    of_protocol("events", "Accelerations and decelerations"),
    of_protocol("contractions", "Contractions"),
    of_protocol("segments", "Segments"),
    of_protocol("far-field", "Far field"),
    of_protocol("template", "Far-field template"),
    of_protocol("activations", "Activations"),
    of_protocol("survey", "Spectral windows"),
    of_protocol("conduction", "Conduction"),
    of_recording("clock", "Time of day"),
    of_recording("occlusions", "Occlusions"),
    of_recording("trace", "Foetus"),
    of_recording("bipole", "Electrogram"),
    of_recording("map", "Map"),
    of_recording("design", "Study design"),
];

/// The group that a key such as `intervals.artefacts` belongs to.
pub(crate) fn group_of(key: &str) -> Option<&'static Group> {
    let (id, _) = key.split_once('.')?;
    GROUPS.iter().find(|group| group.id == id)
}

/// The shared settings that these parameters follow, by parameter name, under a card's own.
pub(crate) fn filled(parameters: &Parameters, shared: &Settings, card: &Settings) -> Settings {
    let followed = parameters.iter().filter_map(|(name, parameter)| {
        let setting = shared.get(parameter.shared.as_ref()?)?;
        Some((name.clone(), setting.clone()))
    });
    followed.chain(card.clone()).collect()
}

/// The shared settings of a parameter struct, for the viewer and for a method that does not list them as its own.
///
/// An impossible one counts as the default here. The cards that list it say what is wrong.
pub(crate) fn shared<P: Defaults + JsonSchema + Serialize + DeserializeOwned>(input: &Input) -> P {
    let profile = input.recording().profile;
    if input.shared.is_empty() {
        return P::for_profile(profile);
    }
    let parameters = parameters::describe::<P>();
    let mut settings = parameters::departures::<P>(profile);
    for (name, setting) in filled(&parameters, input.shared, &Settings::new()) {
        settings.extend(parameters[&name].accept(&setting).map(|accepted| (name, accepted)));
    }
    serde_json::from_value(settings.into()).unwrap_or_else(|_| P::for_profile(profile))
}

/// How the shared settings have activations found.
pub fn activation_rule(input: &Input) -> ActivationRule {
    shared::<DetectorParams>(input).rule()
}

/// Those that say which channel is analysed. An export carries them, since they belong to the recording.
pub fn channel_choices(input: &Input) -> Settings {
    let names_channel = |key: &str| group_of(key).is_some_and(|group| ["trace", "bipole"].contains(&group.id));
    input.shared.clone().into_iter().filter(|(key, _)| names_channel(key)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue;
    use std::collections::HashMap;

    #[test]
    fn methods_that_share_a_setting_accept_the_same_values() {
        let mut first_seen = HashMap::new();
        for method in catalogue::methods() {
            for parameter in method.run.parameters().into_values() {
                let Some(key) = parameter.shared else { continue };
                assert!(group_of(&key).is_some(), "{key} has no group");
                let values = (parameter.value_type, parameter.choices, parameter.minimum, parameter.maximum);
                assert_eq!(first_seen.entry(key.clone()).or_insert(values.clone()), &values, "{} {key}", method.id);
            }
        }
        for group in GROUPS {
            assert!(catalogue::find(group.id).is_err(), "{} also names a method", group.id);
            assert!(first_seen.keys().any(|key| key.starts_with(group.id)), "{} is empty", group.id);
        }
    }
}
