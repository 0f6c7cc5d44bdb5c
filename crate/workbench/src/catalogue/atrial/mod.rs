//! Atrial fibrillation.

mod amplitude;
mod cancellation;
mod episodes;
mod frequency;
mod information;
mod irregularity;
mod shared;
mod subsets;
mod tq;
mod variability;

pub use episodes::fibrillation_caveat;

pub static METHODS: &[&crate::Method] = &[
    &episodes::METHOD,
    &tq::METHOD,
    &cancellation::METHOD,
    &frequency::METHOD,
    &amplitude::ENVELOPE,
    &amplitude::PCA,
    &amplitude::RMS,
    &irregularity::SAMPLE_ENTROPY,
    &irregularity::CYCLE_LENGTH,
    &variability::NMSE,
    &variability::PCA,
    &variability::WPCA,
    &variability::NMF,
    &subsets::METHOD,
    &information::ENTROPY,
    &information::JOINT,
    &information::MULTIVARIATE,
];
