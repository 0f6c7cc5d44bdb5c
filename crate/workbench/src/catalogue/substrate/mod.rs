//! Substrate maps of the ventricle: features of each point's electrogram and surroundings.

mod cwt;
mod features;
mod fragmentation;
mod simulator;
mod spatial;
mod spectrum;
mod velocity;
mod view;

pub(super) use velocity::ConductionParams;
pub(super) use view::{PointParams, View};

pub static METHODS: &[&crate::Method] = &[
    &features::METHOD,
    &fragmentation::METHOD,
    &spectrum::METHOD,
    &cwt::METHOD,
    &spatial::METHOD,
    &velocity::METHOD,
    &simulator::METHOD,
];
