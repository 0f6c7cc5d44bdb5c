//! Kuramoto's coupled oscillators, as a model of pacemaker cells (Sassi, 2000, appendix B).
//!
//! dθ = (ω + K·r·sin(ψ − θ))·dt + √(2D)·dW, where r·e^(iψ) is the mean of e^(iθ). The natural frequencies have the
//! density (1 − ω²) / ((π − 2)·(1 + ω²)) on (−1, 1) and are placed at its quantiles. Phases start uniformly random.

use numerics::{dsp::fft::Complex64, optimise::nelder_mead::bisect, random::Random, stats};
use std::f64::consts::{PI, TAU};

const STEP: f64 = 0.05;
pub const PHASE_BINS: usize = 64;
const SNAPSHOTS: usize = 300;

fn frequency_density(omega: f64) -> f64 {
    (1.0 - omega * omega) / ((PI - 2.0) * (1.0 + omega * omega))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Population {
    pub oscillators: usize,
    /// K.
    pub coupling: f64,
    /// D.
    pub diffusion: f64,
    pub duration: f64,
    pub seed: u64,
}

/// Evenly spaced snapshots.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    pub times: Vec<f64>,
    /// r, from 0 for scattered phases to 1 for equal ones.
    pub order: Vec<f64>,
    /// [`PHASE_BINS`] densities per radian for each time, from 0 to 2π.
    pub phase_density: Vec<f64>,
}

impl History {
    /// The mean of r over the second half.
    pub fn settled_order(&self) -> f64 {
        stats::mean(&self.order[self.order.len() / 2..])
    }
}

impl Population {
    /// By the Euler-Maruyama method.
    pub fn simulate(&self) -> History {
        let mut random = Random::new(self.seed);
        let count = self.oscillators as f64;
        let below = |omega: f64| 0.5 + (2.0 * omega.atan() - omega) / (PI - 2.0);
        let quantile = |n: usize| bisect(&|omega| below(omega) - (n as f64 + 0.5) / count, -1.0, 1.0);
        let frequencies: Vec<f64> = (0..self.oscillators).map(quantile).collect();
        let mut phases: Vec<f64> = frequencies.iter().map(|_| random.between(0.0, TAU)).collect();
        let steps = (self.duration / STEP).round() as usize;
        let kick = (2.0 * self.diffusion * STEP).sqrt();
        let mut history = History::default();
        for step in 0..=steps {
            let arrows: Vec<Complex64> = phases.iter().map(|&phase| Complex64::cis(phase)).collect();
            let mean = arrows.iter().sum::<Complex64>() / count;
            if step.is_multiple_of(steps.div_ceil(SNAPSHOTS)) {
                let mut density = [0.0; PHASE_BINS];
                for phase in &phases {
                    let bin = (phase.rem_euclid(TAU) / TAU * PHASE_BINS as f64) as usize;
                    density[bin % PHASE_BINS] += PHASE_BINS as f64 / TAU / count;
                }
                history.times.push(step as f64 * STEP);
                history.order.push(mean.norm());
                history.phase_density.extend(density);
            }
            for ((phase, omega), arrow) in phases.iter_mut().zip(&frequencies).zip(arrows) {
                *phase += (omega + self.coupling * (mean * arrow.conj()).im) * STEP + kick * random.normal();
            }
        }
        history
    }
}

/// 2 / (π·g(0)), the coupling at which infinitely many oscillators without noise start to synchronise.
pub fn noiseless_threshold() -> f64 {
    2.0 / (PI * frequency_density(0.0))
}

/// The steady states of infinitely many oscillators (Strogatz and Mirollo, J Stat Phys 63:613, 1991).
pub struct Continuum {
    diffusion: f64,
}

impl Continuum {
    pub fn new(diffusion: f64) -> Self {
        Self { diffusion }
    }

    /// The coupling under which phases scatter: 2 over the integral of g(ω)·D / (D² + ω²).
    pub fn threshold(&self) -> f64 {
        self.coupling_for(0.0)
    }

    /// r in the steady state.
    pub fn order(&self, coupling: f64) -> f64 {
        if coupling <= self.threshold() {
            return 0.0;
        }
        bisect(&|order| self.coupling_for(coupling * order) - coupling, 0.0, 1.0)
    }

    /// K and r along the synchronised branch, from the threshold to a coupling of about `highest`.
    pub fn branch(&self, highest: f64) -> Vec<(f64, f64)> {
        let strongest = highest * self.order(highest);
        let pulls = (0..=40).map(|step| strongest * f64::from(step) / 40.0);
        pulls.map(|pull| (pull, self.coupling_for(pull))).map(|(pull, coupling)| (coupling, pull / coupling)).collect()
    }

    /// The coupling at which the pull K·r sustains itself.
    ///
    /// In the steady state the Fourier modes of the phase density obey (n·D − iω)·z[n] = K·r·(z[n−1] − z[n+1]) / 2,
    /// so z[1] is a continued fraction, and r is its mean over ω.
    fn coupling_for(&self, pull: f64) -> f64 {
        let modes = 10 + (6.0 * (pull / self.diffusion).sqrt()) as u32;
        let points = (2.0 / self.diffusion).max(200.0) as u32;
        let response = |omega: f64| {
            let fraction = (1..=modes).rev().fold(Complex64::default(), |deeper, n| {
                (Complex64::new(f64::from(n) * self.diffusion, -omega) + pull * pull / 4.0 * deeper).inv()
            });
            frequency_density(omega) * fraction.re
        };
        // The integrand is even, so half the range gives half the integral.
        f64::from(points) / (0..points).map(|point| response((f64::from(point) + 0.5) / f64::from(points))).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settled(coupling: f64) -> f64 {
        let population = Population { oscillators: 256, coupling, diffusion: 0.01, duration: 300.0, seed: 1 };
        population.simulate().settled_order()
    }

    #[test]
    fn the_threshold_is_the_thesiss_once_noise_is_counted() {
        assert!((noiseless_threshold() - 0.7268).abs() < 1e-4);
        assert!((Continuum::new(0.01).threshold() - 0.7387).abs() < 1e-4);
    }

    #[test]
    fn oscillators_synchronise_above_it_as_the_continuum_does() {
        let continuum = Continuum::new(0.01);
        assert!(settled(0.65) < 0.25 && continuum.order(0.65) == 0.0);
        for (coupling, expected, margin) in [(0.8, 0.5, 0.1), (1.2, 0.92, 0.02)] {
            for order in [settled(coupling), continuum.order(coupling)] {
                assert!((order - expected).abs() < margin, "{order} at {coupling}");
            }
        }
    }
}
