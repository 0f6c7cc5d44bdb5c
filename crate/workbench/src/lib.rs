//! Everything between the science and the user: the method catalogue, workflows, results and figures.
//!
//! A [`Workspace`] holds an open recording. A [`Method`] or a [`Workflow`] is applied to an [`Input`] taken from it.
//!
//! ```
//! use heartbench_workbench::{Settings, Workspace, catalogue};
//!
//! let method = catalogue::find("poincare")?;
//! let workspace = Workspace::new(method.example.recording()?);
//! let whole = workspace.input(None, None, &|_progress| ())?;
//! let result = method.apply(&whole, &Settings::new())?;
//! assert_eq!(result.findings.values["sd1"].unit, "ms");
//! # Ok::<(), heartbench_workbench::Error>(())
//! ```

pub mod catalogue;
mod error;
pub mod examples;
pub mod figure;
mod findings;
mod info;
mod memory;
mod method;
mod numbers;
mod parameters;
pub mod report;
mod simulator;
pub mod study;
mod summary;
pub mod viewer;
mod workflow;
mod workflows;
mod workspace;
mod workspace_ctg;
mod workspace_egm;
mod workspace_fetal;
mod workspace_leads;
mod workspace_limit_edits;
mod workspace_rhythm;
mod workspace_waves;

pub use error::{Error, Result};
pub use findings::{Attachment, Column, Findings, Table, Value};
pub use info::Info;
pub use method::{Field, Method, MethodResult, Needs};
pub use numbers::Numbers;
pub use parameters::{Parameter, Settings, ValueType};
pub use simulator::{Simulator, Truth};
pub use summary::Summary;
pub use workflow::{Workflow, WorkflowResult};
pub use workspace::{Input, Workspace};
pub use workspace_ctg::CtgOverlay;
