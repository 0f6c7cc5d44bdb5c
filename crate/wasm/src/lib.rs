//! The WebAssembly boundary. Results cross it as JSON text, and errors as `Error`s with a `kind`.

mod bridge;
mod canvas;
mod files;
mod plot;
mod record;
mod study;

pub use files::{Source, group};
pub use plot::Plot;
pub use record::{Record, identifiers, preview};
pub use study::{file_hashes, fingerprint, read_study, write_study};

use bridge::{Thrown, to_json};
use wasm_bindgen::prelude::*;

/// Methods, workflows and examples.
#[wasm_bindgen]
pub fn catalogue() -> Result<String, Thrown> {
    to_json(&workbench::catalogue::describe())
}

/// As JSON, the input that a method or a workflow's first step needs. The whole catalogue takes far longer to describe.
#[wasm_bindgen]
pub fn needs(id: &str) -> Result<String, Thrown> {
    let first = workbench::Workflow::find(id).and_then(|workflow| workflow.methods.first().copied());
    Ok(serde_json::json!(workbench::catalogue::find(first.unwrap_or(id))?.needs).to_string())
}

/// Throws unless `id` names a method or workflow that takes these settings.
#[wasm_bindgen]
pub fn check(id: &str, settings: &str) -> Result<(), Thrown> {
    let settings = bridge::from_json(settings)?;
    match workbench::Workflow::find(id) {
        Some(workflow) => drop(workflow.plan(&settings)?),
        None => drop(workbench::catalogue::find(id)?.check(&settings)?),
    }
    Ok(())
}
