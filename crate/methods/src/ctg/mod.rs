//! Cardiotocography: the foetal heart rate as a monitor reports it, and uterine activity.

mod analysis;
mod baseline;
pub mod capacity;
mod clean;
mod contractions;
mod cut;
mod events;
pub mod features;
mod network;
mod series;
pub mod thesis;
mod trace;
mod uterine;

pub use analysis::{Analysis, SECONDLY};
pub use clean::cleaned;
pub use contractions::{Contraction, Contractions, Criteria};
pub use cut::Cut;
pub use events::{Event, EventKind, EventRule, Response};
pub use series::mean_over;
pub use trace::{RATE, Trace, coarser};
