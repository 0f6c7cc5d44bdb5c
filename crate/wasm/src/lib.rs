//! The WebAssembly boundary. Results cross it as JSON text, and errors as `Error`s with a `kind`.
//!
//! `tests/worker.rs` runs calls such as this one in a browser:
//!
//! ```no_run
//! let record = heartbench_wasm::Record::example("rest").unwrap();
//! let result = record.run("poincare", "{}", None, Some(120.0), None).unwrap();
//! assert!(result.contains("sd1"));
//! ```

mod bridge;
mod canvas;
mod files;
mod plot;
mod record;
mod study;

pub use files::{Source, group};
pub use plot::Plot;
pub use record::{Record, identifiers, preview};
pub use study::{file_hashes, fingerprint, plan, read_study, rescale, write_study};

use bridge::{Thrown, to_json};
use wasm_bindgen::prelude::*;

/// Methods, workflows and examples.
#[wasm_bindgen]
pub fn catalogue() -> Result<String, Thrown> {
    to_json(&workbench::catalogue::describe())
}

/// As JSON, the input that a method or a workflow needs. The whole catalogue takes far longer to describe.
#[wasm_bindgen]
pub fn needs(id: &str) -> Result<String, Thrown> {
    match workbench::Workflow::find(id) {
        Some(workflow) => to_json(&workflow.needs),
        None => to_json(&workbench::catalogue::find(id)?.needs),
    }
}

/// Throws unless `id` names a method or workflow that takes these settings, over those of the work.
#[wasm_bindgen]
pub fn check(work: &str, id: &str, settings: &str) -> Result<(), Thrown> {
    let work = study::work_from_json(work)?;
    Ok(workbench::Plan::new(&work, Some(id), &bridge::from_json(settings)?)?.check()?)
}
