//! The method that is run on each part.

use crate::Value;
use crate::catalogue::{self, prelude::*};
use crate::plan::parse_settings;
use indexmap::IndexMap;
use methods::Error;
use numerics::Span;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

/// The id of any method that works on a span of time.
#[derive(Serialize, Deserialize)]
pub struct MethodId(String);

impl JsonSchema for MethodId {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "MethodId".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let is_outer = |id: &str| super::METHODS.iter().any(|outer| outer.id == id);
        let fitting = catalogue::methods().filter(|method| method.needs.is_timed() && !is_outer(method.id));
        json_schema!({ "type": "string", "enum": fitting.map(|method| method.id).collect::<Vec<_>>() })
    }
}

parameters! { InnerParams {
    /// The method whose values are wanted.
    "Method" method: MethodId = MethodId("hrv-time-domain".into());
    /// The values to draw, by key and with commas between. Empty draws the method's headline values.
    "Values" values: String = String::new();
    /// The method's own parameters, such as "artefacts=keep; order=12".
    "Its parameters" with: String = String::new();
}}

/// A method's values in each of several spans.
pub struct Sweep {
    /// Each value as the first span gave it, and its number in every span.
    pub columns: IndexMap<String, (Value, Vec<f64>)>,
    /// The keys to draw.
    pub chosen: Vec<String>,
    /// Why the first span that lacks a chosen value does.
    pub first_reason: Option<String>,
}

const MOST_DRAWN: usize = 6;

impl InnerParams {
    pub fn sweep(&self, input: &Input, spans: &[Span]) -> Result<Sweep> {
        let method = catalogue::find(&self.method.0).map_err(from_step)?;
        let settings = parse_settings(&self.with)?;
        let mut columns: IndexMap<String, (Value, Vec<f64>)> = IndexMap::new();
        let mut refusal = None;
        let mut reasons = IndexMap::new();
        for (position, &span) in spans.iter().enumerate() {
            (input.progress)(position as f64 / spans.len() as f64);
            match method.apply(&input.over(span).quiet(), &settings).map_err(from_step) {
                Ok(result) => {
                    for (key, value) in result.findings.values {
                        if let Some(reason) = &value.reason {
                            reasons.entry(key.clone()).or_insert_with(|| reason.clone());
                        }
                        let number = value.value.unwrap_or(f64::NAN);
                        columns.entry(key).or_insert_with(|| (value, vec![f64::NAN; spans.len()])).1[position] = number;
                    }
                }
                Err(error) if error.is_unsuitable() => drop(refusal.get_or_insert(error.to_string())),
                Err(error) => return Err(error),
            }
        }
        if columns.is_empty() {
            return Err(Error::Unsuitable(refusal.unwrap_or("The method gives no values.".into())));
        }
        let mut chosen: Vec<String> =
            self.values.split([',', ' ']).filter(|key| !key.is_empty()).map(str::to_lowercase).collect();
        if let Some(key) = chosen.iter().find(|key| !columns.contains_key(*key)) {
            let keys = columns.keys().map(String::as_str).collect::<Vec<_>>().join(", ");
            return Err(Error::Setting(format!("{} has no value \"{key}\"; it has {keys}.", method.id)));
        }
        if chosen.is_empty() {
            chosen.extend(
                columns.iter().filter(|(_, (value, _))| value.headline).map(|(key, _)| key.clone()).take(MOST_DRAWN),
            );
        }
        let first_reason = refusal.or_else(|| chosen.iter().find_map(|key| reasons.get(key).cloned()));
        Ok(Sweep { columns, chosen, first_reason })
    }
}

/// The error of a method that another one runs.
pub fn from_step(error: crate::Error) -> Error {
    match error {
        crate::Error::Usage(message) => Error::Setting(message),
        crate::Error::Method(error) => error,
    }
}
