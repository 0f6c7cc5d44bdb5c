//! Entropies, recurrence and scaling of a series, and the surrogates that test them.

pub mod information;
pub mod neighbours;
pub mod recurrence;
pub mod regularity;
pub mod scaling;
pub mod surrogates;
