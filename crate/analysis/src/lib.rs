//! One open recording with the user's work, and the products that follow from both.
//!
//! A [`Workspace`] holds the recording and its [`Work`]. An [`Input`] is a span of it, from which a method asks for
//! [`products`]. Each is computed once, and again only when something that it read has changed.
//!
//! ```
//! use heartbench_analysis::products::Intervals;
//! use heartbench_analysis::{Edit, Work, Workspace};
//! use methods::hrv::Artefacts;
//! use recording::{Beats, Kind, Recording};
//!
//! let beats = Beats::unlabelled((0..=60).map(f64::from).collect());
//! let mut workspace = Workspace::new(Recording { kind: Kind::Rr, beats: Some(beats), ..Recording::default() });
//! workspace.apply(Work { edits: vec![Edit::DeleteBeat { time_s: 60.0 }], ..Work::default() })?;
//! let intervals = workspace.whole().get(Intervals(Artefacts::Exclude))?;
//! assert_eq!(intervals.rr_ms, [1000.0; 59]);
//! # Ok::<(), methods::Error>(())
//! ```

mod carried;
mod export;
mod input;
mod models;
mod portable;
pub mod products;
mod provenance;
mod store;
mod work;
mod workspace;

pub use export::ExportRequest;
pub use input::Input;
pub use models::Model;
pub use portable::Portable;
pub use provenance::Provenance;
pub use store::{Product, Sources};
pub use work::{Card, Edit, NO_CLUSTER, NamedSpan, Protocol, Settings, Work};
pub use workspace::Workspace;
