//! Simulated recordings whose truth is known.

pub mod abdomen;
mod ctg;
mod day;
mod dispersion;
mod ecg;
mod faults;
mod fibrillation;
pub mod kuramoto;
mod leads;
mod occlusions;
mod one_over_f;
mod rhythm;
mod settings;
mod turbulence;
mod waves;

pub use ctg::{CtgSettings, SimulatedCtg, TrueEvent, ctg};
pub use day::day_of_beats;
pub use dispersion::Dispersion;
pub use ecg::{SimulatedEcg, ecg};
pub use faults::with_faults;
pub use fibrillation::Fibrillation;
pub use occlusions::occluded_rhythm;
pub use one_over_f::{NoiseModel, NoiseSettings, one_over_f};
pub use rhythm::{rhythm, sinusoid_power};
pub use settings::EcgSettings;
pub use turbulence::{true_turbulence, turbulence_response, turbulent_rhythm, with_ventricular_beats};
pub use waves::{BeatWaves, Wave};
