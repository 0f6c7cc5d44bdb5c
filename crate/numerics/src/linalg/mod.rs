//! Factorisations and solutions of small matrices.

pub mod nmf;
pub mod pca;
pub mod symmetric;
