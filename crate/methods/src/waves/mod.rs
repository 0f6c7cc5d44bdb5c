//! Where the P wave, the QRS complex and the T wave of each beat begin, peak and end.
//!
//! `docs/waves.md` describes the steps, their accuracy and their limits.

mod across;
mod correction;
mod delineate;
mod excerpt;
mod inputs;
mod limits;
mod network;
mod p_confidence;
mod reading;
#[cfg(test)]
mod tests;

pub use across::across_leads;
pub use correction::Surroundings;
pub use delineate::{BLOCK_S, Delineator, Lead, MARGIN_S};
pub use limits::{BeatLimits, Limit};
pub use reading::Reading;
