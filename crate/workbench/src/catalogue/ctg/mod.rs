//! Cardiotocography.

mod baseline;
mod contractions;
mod deviations;
mod drawing;
mod events;
mod features;
mod prsa;
mod quality;
mod shared;
mod spectrum;
mod strip;
mod variability;

pub(crate) use shared::{EventParams, TocoParams, TraceParams};

pub static METHODS: &[&crate::Method] = &[
    &events::METHOD,
    &contractions::METHOD,
    &prsa::METHOD,
    &features::METHOD,
    &quality::METHOD,
    &baseline::METHOD,
    &deviations::METHOD,
    &variability::METHOD,
    &spectrum::METHOD,
];
