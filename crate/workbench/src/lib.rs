//! Everything between the science and the user: the method catalogue, workflows, results and figures.
//!
//! A [`Workspace`] holds an open recording with the user's work. A [`Plan`] turns that work into jobs, and runs them.
//!
//! ```
//! use heartbench_workbench::{Plan, Settings, Workspace, catalogue};
//!
//! let workspace = Workspace::new(catalogue::find("poincare")?.example.recording()?);
//! let plan = Plan::new(workspace.work(), Some("poincare"), &Settings::new())?;
//! let results = plan.run(&workspace.whole())?.into_results();
//! assert_eq!(results[0].findings.values["sd1"].unit, "ms");
//! # Ok::<(), heartbench_workbench::Error>(())
//! ```

pub mod catalogue;
mod error;
pub mod examples;
pub mod figure;
mod findings;
mod info;
mod method;
mod numbers;
mod outputs;
mod parameters;
mod plan;
pub mod report;
mod shared;
mod simulator;
pub mod study;
mod summary;
pub mod viewer;
mod workflow;
mod workflows;

pub use analysis::{Input, Settings, Workspace};
pub use error::{Error, Result};
pub use findings::{Attachment, Column, Findings, Table, Value};
pub use info::Info;
pub use method::{Field, Method, MethodResult, Needs};
pub use numbers::Numbers;
pub use outputs::{Digits, Output};
pub use parameters::{Parameter, ValueType};
pub use plan::{Job, Outcome, Plan};
pub use shared::{activation_rule, channel_choices};
pub use simulator::{Simulator, Truth};
pub use summary::Summary;
pub use workflow::{Workflow, WorkflowResult};
