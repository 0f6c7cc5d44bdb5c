//! Descriptive statistics, distributions, regression and tests.

mod descriptive;
pub mod gamma;
pub mod inference;
pub mod ridge;
pub mod roc;
pub mod special;
pub mod stable;
pub mod whiteness;

pub use descriptive::*;
