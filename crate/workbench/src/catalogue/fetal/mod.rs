//! The foetal ECG, from abdominal leads to the foetus's intervals.

mod adaptive;
mod beats;
mod denoise;
mod extract;
mod extracted;
mod intervals;
mod metrics;
mod occlusion;
mod review;
mod show;
mod simulate;

pub(super) use simulate::AbdomenParams;

pub static METHODS: &[&crate::Method] = &[
    &beats::METHOD,
    &extract::METHOD,
    &extract::LOWRANK,
    &adaptive::METHOD,
    &metrics::METHOD,
    &denoise::STATIONARY,
    &denoise::PACKETS,
    &review::METHOD,
    &intervals::CLEAN,
    &intervals::PRSA,
    &occlusion::METHOD,
    &simulate::METHOD,
];
