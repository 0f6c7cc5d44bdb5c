//! A method's parameters: declared once, then described to forms and checked on the way in.

use crate::{Error, Result, Settings};
use indexmap::IndexMap;
use recording::Profile;
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;

/// Declares a parameter struct. Each field has its help, title, default, and optionally a range and a unit;
/// `..name: Type;` takes in a group that several methods share. After `Params for profile`, a default may depend on
/// whose heart it is. After `Params in "group"`, its own fields are [shared settings](crate::shared) of that group.
///
/// ```text
/// parameters! { Params {
///     ..rr: RrParams;
///     /// How many past samples predict the next.
///     "Model order" order: usize = 16, in 1..=60, "samples";
/// }}
/// ```
macro_rules! parameters {
    ($name:ident $(for $profile:ident)? $(in $shared:literal)? {
        $(..$group:ident: $group_type:ty;)*
        $($(#[doc = $help:literal])+ $title:literal $field:ident: $type:ty = $default:expr
            $(, in $low:literal..=$high:literal)? $(, $unit:literal)?;)*
    }) => {
        #[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(default)]
        pub struct $name {
            $(#[serde(flatten)] pub $group: $group_type,)*
            $(
                $(#[doc = $help])+
                #[schemars(title = $title, extend("group" = $name::GROUP))]
                $(#[schemars(extend("minimum" = $low, "maximum" = $high))])?
                $(#[schemars(extend("unit" = $unit))])?
                pub $field: $type,
            )*
        }

        impl $name {
            #[allow(dead_code, reason = "a struct may have no field of its own")]
            const GROUP: &'static str = concat!($($shared)?);
        }

        impl $crate::parameters::Defaults for $name {
            fn for_profile(_profile: recording::Profile) -> Self {
                $(let $profile = _profile;)?
                Self { $($group: $crate::parameters::Defaults::for_profile(_profile),)* $($field: $default,)* }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                $crate::parameters::Defaults::for_profile(recording::Profile::default())
            }
        }
    };
}
pub(crate) use parameters;

pub trait Defaults {
    fn for_profile(profile: Profile) -> Self;
}

/// The defaults that differ from an adult's.
pub(crate) fn departures<P: Defaults + Serialize>(profile: Profile) -> Settings {
    if profile == Profile::default() {
        return Settings::new();
    }
    let defaults = |profile| match serde_json::to_value(P::for_profile(profile)) {
        Ok(Json::Object(settings)) => settings,
        _ => Settings::new(),
    };
    let usual = defaults(Profile::default());
    defaults(profile).into_iter().filter(|(name, value)| usual.get(name) != Some(value)).collect()
}

/// The contents of a text file, which the page and the command line read for the user. Results give only its size.
#[derive(Default, serde::Deserialize, JsonSchema)]
#[schemars(extend("file" = true))]
pub struct FileText(pub String);

impl Serialize for FileText {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let size = if self.0.is_empty() { String::new() } else { format!("a file of {} bytes", self.0.len()) };
        size.serialize(serializer)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum ValueType {
    Number,
    Integer,
    Boolean,
    String,
    /// Of numbers; the range applies to each.
    Array,
}

/// One parameter, in the words of JSON Schema.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Parameter {
    pub title: String,
    pub description: String,
    #[serde(rename = "type")]
    pub value_type: ValueType,
    pub default: Json,
    /// Whether `null` ("auto") leaves the choice to the method.
    pub nullable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimum: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maximum: Option<f64>,
    pub unit: String,
    #[serde(rename = "enum", skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<String>,
    /// What of a table it names: `column`, `columns` or the outcome's `level`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub picks: String,
    /// Whether its value is the text of a file.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub file: bool,
    /// The key of the shared setting that it follows, unless its card has a value of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared: Option<String>,
}

pub type Parameters = IndexMap<String, Parameter>;

const LONGEST_LIST: usize = 1000;

pub(crate) fn describe<P: JsonSchema>() -> Parameters {
    let generator = SchemaSettings::default().with(|settings| settings.inline_subschemas = true).into_generator();
    let schema = generator.into_root_schema_for::<P>();
    let properties = schema.get("properties").and_then(Json::as_object).into_iter().flatten();
    properties.map(|(name, schema)| (name.clone(), Parameter::from_schema(name, schema))).collect()
}

pub(crate) fn unknown(method: &str, parameters: &Parameters, name: &str) -> Error {
    let names = parameters.keys().map(String::as_str).collect::<Vec<_>>().join(", ");
    let hint = if names.is_empty() { "it has none at all".into() } else { format!("it has {names}") };
    Error::Usage(format!("{method} has no parameter \"{name}\"; {hint}."))
}

/// The settings as typed values, or the first thing wrong with them.
pub(crate) fn checked(method: &str, parameters: &Parameters, settings: &Settings) -> Result<Settings> {
    let check = |(name, given): (&String, &Json)| {
        let parameter = parameters.get(name).ok_or_else(|| unknown(method, parameters, name))?;
        let value = parameter.accept(given).ok_or_else(|| {
            Error::Usage(format!("The parameter {name} must be {}, not {given}.", parameter.expectation()))
        })?;
        Ok((name.clone(), value))
    };
    settings.iter().map(check).collect()
}

/// Checked settings as their struct, and that again as JSON, with the defaults filled in.
pub(crate) fn typed<P: Serialize + DeserializeOwned>(checked: Settings) -> Result<(P, Json)> {
    let unusable = |error| Error::Usage(format!("These parameters cannot be used: {error}."));
    let params: P = serde_json::from_value(Json::Object(checked)).map_err(unusable)?;
    let used = serde_json::to_value(&params).map_err(unusable)?;
    Ok((params, used))
}

/// Every string under `key`, in a schema and in its alternatives.
fn strings<'a>(schema: &'a Json, key: &str) -> Vec<&'a str> {
    let own = schema[key].as_array().map_or(std::slice::from_ref(&schema[key]), Vec::as_slice);
    let alternatives = ["oneOf", "anyOf"].into_iter().filter_map(|list| schema[list].as_array()).flatten();
    own.iter().filter_map(Json::as_str).chain(alternatives.flat_map(|option| strings(option, key))).collect()
}

impl Parameter {
    fn from_schema(name: &str, schema: &Json) -> Self {
        let text = |key: &str| schema[key].as_str().unwrap_or_default().replace('\n', " ");
        let types = strings(schema, "type");
        let value_type = match types.iter().copied().find(|kind| *kind != "null") {
            Some("number") => ValueType::Number,
            Some("integer") => ValueType::Integer,
            Some("boolean") => ValueType::Boolean,
            Some("array") => ValueType::Array,
            _ => ValueType::String,
        };
        Self {
            title: text("title"),
            description: text("description"),
            value_type,
            default: schema["default"].clone(),
            nullable: types.contains(&"null"),
            minimum: schema["minimum"].as_f64(),
            maximum: schema["maximum"].as_f64(),
            unit: text("unit"),
            picks: text("picks"),
            file: schema["file"] == true,
            shared: Some(text("group")).filter(|group| !group.is_empty()).map(|group| format!("{group}.{name}")),
            choices: [strings(schema, "enum"), strings(schema, "const")].concat().into_iter().map(Into::into).collect(),
        }
    }

    /// The setting as a value of its type, if it is a possible one.
    pub(crate) fn accept(&self, given: &Json) -> Option<Json> {
        let text = match given {
            Json::String(text) => text.trim().to_owned(),
            Json::Null => return self.nullable.then_some(Json::Null),
            other => other.to_string(),
        };
        let word = text.to_lowercase();
        if self.nullable && matches!(word.as_str(), "" | "auto" | "null") {
            return Some(Json::Null);
        }
        match self.value_type {
            ValueType::Number => self.number(&text).map(Json::from),
            ValueType::Integer => self.number(&text).filter(|value| value.fract() == 0.0).map(whole),
            ValueType::Boolean => match word.as_str() {
                "true" | "yes" | "on" | "1" => Some(true.into()),
                "false" | "no" | "off" | "0" => Some(false.into()),
                _ => None,
            },
            ValueType::String if self.choices.is_empty() => Some(text.into()),
            ValueType::String => self.choices.contains(&word).then_some(word.into()),
            ValueType::Array => {
                let items = text.split([',', ';', ' ', '[', ']']).filter(|item| !item.is_empty());
                let numbers = items.map(|item| self.number(item)).collect::<Option<Vec<f64>>>()?;
                // Whole numbers fit lists of either type.
                let exact = |value: f64| if value.fract() == 0.0 { whole(value) } else { value.into() };
                (1..=LONGEST_LIST).contains(&numbers.len()).then(|| numbers.into_iter().map(exact).collect())
            }
        }
    }

    fn number(&self, text: &str) -> Option<f64> {
        let range = self.minimum.unwrap_or(f64::MIN)..=self.maximum.unwrap_or(f64::MAX);
        text.parse().ok().filter(|value| range.contains(value))
    }

    fn expectation(&self) -> String {
        let what = match self.value_type {
            ValueType::Number => "a number".into(),
            ValueType::Integer => "a whole number".into(),
            ValueType::Boolean => "true or false".into(),
            ValueType::String if self.choices.is_empty() => "text".into(),
            ValueType::String => format!("one of {}", self.choices.join(", ")),
            ValueType::Array => format!("a list of 1 to {LONGEST_LIST} numbers"),
        };
        let range = match (self.minimum, self.maximum) {
            (Some(low), Some(high)) => format!(" from {low} to {high} {}", self.unit),
            _ => String::new(),
        };
        format!("{what}{}{}", range.trim_end(), if self.nullable { ", or auto" } else { "" })
    }
}

/// A setting as the user would type it.
pub(crate) fn as_text(value: &Json) -> String {
    match value {
        Json::Null => "auto".into(),
        Json::String(text) => text.clone(),
        Json::Number(number) => number.as_f64().unwrap_or_default().to_string(),
        other => other.to_string(),
    }
}

fn whole(value: f64) -> Json {
    (value as i64).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[derive(serde::Serialize, serde::Deserialize, JsonSchema)]
    #[serde(rename_all = "lowercase")]
    pub enum Taper {
        /// Documented, so that the schema lists it apart.
        Hann,
        Flat,
    }

    parameters! { Shared {
        /// Help.
        "Taper" taper: Taper = Taper::Hann;
    }}

    parameters! { Params {
        ..shared: Shared;
        /// Help.
        "Order" order: Option<usize> = Some(16), in 1..=60;
        /// Help.
        "Offset" offset: f64 = 0.0, in -1.0..=1.0, "s";
        /// Help.
        "Scales" scales: Vec<usize> = vec![1], in 1..=9;
    }}

    fn check(settings: Json) -> Result<Json> {
        checked("test", &describe::<Params>(), settings.as_object().unwrap()).map(Json::Object)
    }

    #[test]
    fn text_becomes_typed_values() {
        let typed = check(json!({"taper": "FLAT", "order": "auto", "offset": "-0.5", "scales": "1, 2"}));
        assert_eq!(typed.unwrap(), json!({"taper": "flat", "order": null, "offset": -0.5, "scales": [1, 2]}));
    }

    #[test]
    fn a_refusal_names_the_parameter_and_its_range() {
        let message = |settings| check(settings).unwrap_err().to_string();
        assert_eq!(
            message(json!({"offset": "NaN"})),
            "The parameter offset must be a number from -1 to 1 s, not \"NaN\"."
        );
        assert!(message(json!({"order": 2.5})).contains("a whole number from 1 to 60, or auto"));
        assert!(message(json!({"taper": "x"})).contains("hann"));
        assert!(message(json!({"odrer": 3})).contains("no parameter \"odrer\""));
    }
}
