//! Simulators whose output is a recording, for lessons and exercises.

mod ecg;
mod electrogram;
mod fetal;
mod intervals;

use crate::Simulator;

pub static SIMULATORS: &[&Simulator] = &[
    &ecg::ECG,
    &ecg::FIBRILLATION,
    &ecg::T_WAVES,
    &intervals::RHYTHM,
    &intervals::NOISE,
    &electrogram::ATRIAL,
    &electrogram::SPIKES,
    &fetal::ABDOMEN,
    &fetal::LABOUR,
];

mod prelude {
    pub(super) use crate::Simulator;
    pub(super) use crate::parameters::parameters;
    pub(super) use crate::simulator::{Makes, Simulation, Truth};
    pub(super) use numerics::{Hertz, Seconds};
    pub(super) use recording::{Beats, Kind, Recording};
}
