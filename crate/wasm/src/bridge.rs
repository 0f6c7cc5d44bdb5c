//! Conversions between Rust and JavaScript.

use js_sys::{Function, Reflect};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;
use workbench::Error;

/// Becomes a JavaScript `Error` with the properties `kind`, `option` and `advice`.
#[derive(Debug)]
pub struct Thrown(Error);

impl<E: Into<Error>> From<E> for Thrown {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl From<Thrown> for JsValue {
    fn from(Thrown(error): Thrown) -> Self {
        let thrown = js_sys::Error::new(&error.to_string());
        let advice = to_js(&error.advice()).unwrap_or_default();
        for (name, value) in [("kind", error.kind().into()), ("option", error.option().into()), ("advice", advice)] {
            // Setting a property of a fresh object cannot fail.
            let _ = Reflect::set(&thrown, &name.into(), &value);
        }
        thrown.into()
    }
}

pub fn malformed(cause: impl std::fmt::Display) -> Thrown {
    Thrown(Error::Usage(format!("The request is malformed: {cause}.")))
}

pub fn to_json(value: &impl Serialize) -> Result<String, Thrown> {
    serde_json::to_string(value).map_err(malformed)
}

pub fn from_json<T: DeserializeOwned>(text: &str) -> Result<T, Thrown> {
    serde_json::from_str(text).map_err(malformed)
}

/// As plain objects. Unlike JSON text, this keeps NaN.
pub fn to_js(value: &impl Serialize) -> Result<JsValue, Thrown> {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).map_err(malformed)
}

pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, Thrown> {
    serde_wasm_bindgen::from_value(value).map_err(malformed)
}

pub fn reporter(progress: Option<Function>) -> impl Fn(f64) {
    move |done| {
        if let Some(progress) = &progress {
            // A faulty listener must not cost the result.
            let _ = progress.call1(&JsValue::NULL, &done.into());
        }
    }
}
