//! Beats and waves of the surface ECG.

mod beat_match;
mod beats;
mod filter;
pub(super) mod intervals;
mod median_beat;
mod qtc;
mod sheet;
mod signal_quality;
pub(super) mod strip;
mod waves;

pub static METHODS: &[&crate::Method] = &[
    &beats::METHOD,
    &beat_match::METHOD,
    &signal_quality::METHOD,
    &filter::METHOD,
    &waves::METHOD,
    &sheet::METHOD,
    &median_beat::METHOD,
    &qtc::METHOD,
];
