//! Ventricular intervals in atrial fibrillation, from a node with two pathways (Corino et al., IEEE Trans Biomed Eng
//! 58:3386, 2011). Impulses arrive at random, and none passes until a pathway's refractory period ends.

use crate::{Error, Result};
use numerics::random::Random;
use numerics::stats::special::normal_cdf;
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AvNode {
    pub arrivals_hz: f64,
    /// Of the slow pathway and of the fast one.
    pub refractory_s: [f64; 2],
    /// Over this time after the refractory period, the chance of passing rises from 0 to 1.
    pub prolongation_s: f64,
    pub slow_share: f64,
}

impl Default for AvNode {
    fn default() -> Self {
        Self { arrivals_hz: 7.0, refractory_s: [0.35, 0.55], prolongation_s: 0.2, slow_share: 0.6 }
    }
}

impl AvNode {
    /// From the end of the refractory period to the next beat, on average.
    pub fn mean_wait_s(&self) -> f64 {
        let (rate, ramp) = (self.arrivals_hz, self.prolongation_s);
        (TAU * ramp / rate).sqrt() * (normal_cdf((rate * ramp).sqrt()) - 0.5) + (-rate * ramp / 2.0).exp() / rate
    }

    pub fn mean_interval_s(&self) -> f64 {
        self.slow_share * self.refractory_s[0] + (1.0 - self.slow_share) * self.refractory_s[1] + self.mean_wait_s()
    }

    /// With both refractory periods scaled to give this mean rate.
    pub fn at_rate(self, bpm: f64) -> Result<Self> {
        let wait = self.mean_wait_s();
        let scale = (60.0 / bpm - wait) / (self.mean_interval_s() - wait);
        if scale > 0.0 {
            return Ok(Self { refractory_s: self.refractory_s.map(|period| scale * period), ..self });
        }
        Err(Error::Setting(format!("Impulses arrive too seldom for {bpm} bpm; lower the rate or raise the arrivals.")))
    }

    pub fn interval_s(&self, random: &mut Random) -> f64 {
        let refractory = self.refractory_s[usize::from(random.uniform() >= self.slow_share)];
        let wait = -(1.0 - random.uniform()).ln() / self.arrivals_hz;
        let ramp = self.prolongation_s;
        refractory + if wait < ramp / 2.0 { (2.0 * ramp * wait).sqrt() } else { ramp / 2.0 + wait }
    }
}
