//! Intracardiac electrograms: cancellation, activation, organisation, rate and their simulators.

mod activation;
mod automaton;
mod av_node;
mod cancel;
mod correntropy;
mod cycle_length;
mod foa;
mod generator;
mod multicomponent;
mod organisation;
mod scores;
mod selection;
mod similarity;
mod spectral;
mod spike_trains;
mod survey;

pub(super) use generator::GeneratorParams;

pub(crate) use activation::DetectorParams;

pub static METHODS: &[&crate::Method] = &[
    &cancel::TMS,
    &cancel::MTMS,
    &scores::RESIDUE,
    &scores::NMSE,
    &activation::METHOD,
    &cycle_length::METHOD,
    &similarity::METHOD,
    &organisation::METHOD,
    &spectral::CONCENTRATION,
    &spectral::DOMINANT,
    &spectral::INDICES,
    &foa::METHOD,
    &correntropy::METHOD,
    &multicomponent::METHOD,
    &generator::METHOD,
    &av_node::METHOD,
    &spike_trains::METHOD,
    &automaton::METHOD,
];
