//! Atrial fibrillation: when it occurs, and what its waves are like. `docs/atrial-fibrillation.md` has the figures.
//!
//! "The thesis" is Meo M., *Spatio-temporal characterization of the surface electrocardiogram for catheter ablation
//! outcome prediction in persistent atrial fibrillation*, PhD thesis, Université Nice Sophia Antipolis.

pub mod amplitude;
pub mod cancellation;
pub mod cycle_length;
pub mod dominant;
pub mod episodes;
pub mod frequency;
pub mod information;
pub mod irregularity;
mod rhythms;
pub mod subsets;
#[cfg(test)]
mod testing;
pub mod tq;
pub mod variability;
