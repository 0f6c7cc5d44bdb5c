//! Searches for a minimum without derivatives.

pub mod nelder_mead;
pub mod particle_swarm;
