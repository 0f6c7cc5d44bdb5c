//! How a short, ordered list of methods for one purpose is declared. It is a built-in protocol.

use crate::examples::Example;
use crate::workflows::WORKFLOWS;
use crate::{MethodResult, Needs};
use indexmap::IndexMap;
use recording::Recording;
use serde::Serialize;

#[derive(Serialize, schemars::JsonSchema)]
pub struct Workflow {
    pub id: &'static str,
    pub title: &'static str,
    /// A step may need more, and then says so on its card.
    pub needs: Needs,
    pub methods: &'static [&'static str],
    /// Where a step departs from its method's defaults, as (method, parameter, value).
    pub presets: &'static [(&'static str, &'static str, &'static str)],
    /// The few results that matter, as (method, value).
    pub highlights: &'static [(&'static str, &'static str)],
    #[serde(serialize_with = "Example::serialize_id")]
    #[schemars(with = "String")]
    pub example: &'static Example,
    /// Whether to run it unasked when this recording is dropped.
    #[serde(skip)]
    pub fits: fn(&Recording) -> bool,
}

#[derive(Debug, Serialize, schemars::JsonSchema)]
pub struct WorkflowResult {
    pub format: u32,
    pub workflow: &'static str,
    pub results: IndexMap<&'static str, MethodResult>,
}

impl Workflow {
    pub fn find(id: &str) -> Option<&'static Self> {
        WORKFLOWS.iter().copied().find(|workflow| workflow.id == id)
    }

    /// The workflow that runs when a recording is dropped.
    pub fn fitting(recording: &Recording) -> Option<&'static Self> {
        WORKFLOWS.iter().copied().find(|workflow| (workflow.fits)(recording))
    }
}
