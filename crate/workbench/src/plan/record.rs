//! A plan's settings as one line of text, which a batch puts in each row and a model takes from there.

use super::{Job, Plan};
use crate::parameters::as_text;
use crate::{Settings, Workflow};
use methods::Error;
use recording::Profile;
use serde_json::Value as Json;
use std::collections::BTreeMap;

/// A method that runs another passes every shared setting on to it.
const NESTING_PARAMETER: &str = "with";

impl Plan {
    /// Such as `artefacts=correct; dfa.order=2`: what departs from the defaults, however it came to be set.
    pub fn record(&self, profile: Profile) -> String {
        let departures: Vec<Settings> = self.jobs.iter().map(|job| self.departures(job, profile)).collect();
        let mut pairs = BTreeMap::new();
        for (job, departed) in self.jobs.iter().zip(&departures) {
            for (name, setting) in departed {
                let agrees = |(other, theirs): (&Job, &Settings)| {
                    theirs.get(name) == Some(setting) || !other.method.run.parameters().contains_key(name)
                };
                let is_common = self.jobs.iter().zip(&departures).all(agrees);
                let key = if is_common { name.clone() } else { format!("{}.{name}", job.method.id) };
                pairs.insert(key, setting);
            }
        }
        if self.jobs.iter().any(|job| job.method.run.parameters().contains_key(NESTING_PARAMETER)) {
            pairs.extend(self.shared.iter().map(|(key, setting)| (key.clone(), setting)));
        }
        let written =
            pairs.into_iter().map(|(key, setting)| format!("{key}={}", as_text(setting).replace(';', ESCAPED)));
        written.collect::<Vec<_>>().join("; ")
    }

    fn departures(&self, job: &Job, profile: Profile) -> Settings {
        let parameters = job.method.run.parameters();
        let presets = self.workflow.map_or(&[][..], |workflow: &Workflow| workflow.presets);
        let mut usual = job.method.run.defaults(profile);
        usual.extend(
            presets
                .iter()
                .filter(|(step, ..)| *step == job.method.id)
                .map(|&(_, name, value)| (name.into(), value.into())),
        );
        let departure = |(name, setting): (String, Json)| {
            let parameter = parameters.get(&name).filter(|parameter| !parameter.file)?;
            let setting = parameter.accept(&setting)?;
            let usual = parameter.accept(usual.get(&name).unwrap_or(&parameter.default));
            (usual.as_ref() != Some(&setting)).then_some((name, setting))
        };
        job.effective.clone().into_iter().filter_map(departure).collect()
    }
}

/// Stands for a semicolon inside a value.
const ESCAPED: &str = "%3B";

/// Reads `NAME=VALUE` pairs with semicolons between them.
pub(crate) fn parse_settings(text: &str) -> methods::Result<Settings> {
    let pair = |item: &str| match item.split_once('=') {
        Some((name, value)) => Ok((name.trim().into(), value.trim().replace(ESCAPED, ";").into())),
        None => {
            Err(Error::Setting(format!("\"{item}\" is no setting; write NAME=VALUE, with semicolons between them.")))
        }
    };
    text.split(';').map(str::trim).filter(|item| !item.is_empty()).map(pair).collect()
}
