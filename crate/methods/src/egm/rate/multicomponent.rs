//! Two rates in one electrogram: the second is found in what the first one's harmonics leave (Barquero Pérez,
//! section 3.2).

use super::Band;
use super::correntropy::correntropy;
use super::harmonic_fit::{Fit, harmonics_with_sidebands};
use crate::Result;
use numerics::Hertz;

const BANDWIDTH: f64 = 20.0;

pub struct TwoRates {
    pub rates: [f64; 2],
    pub components: [Vec<f64>; 2],
    pub residual: Vec<f64>,
    /// The share pe of the energy left by the first rate, and by both.
    pub unexplained: [f64; 2],
    /// How far pe would fall if what the first rate leaves were noise in the band.
    pub chance_drop: f64,
    /// Whether the rates lie more than two bins apart.
    pub is_resolved: bool,
}

impl TwoRates {
    /// Two if the rates are resolved, and pe falls by more than both chance and the thesis's limit of 0.1.
    pub fn sources(&self) -> u8 {
        let [single, joint] = self.unexplained;
        if self.is_resolved && single - joint > self.chance_drop.max(0.1) { 2 } else { 1 }
    }
}

/// The rate by correntropy, moved by up to 0.2 Hz to where plain harmonics fit best.
fn rate_of(series: &[f64], rate: Hertz, band: Band) -> Result<f64> {
    let rough = correntropy(series, rate, band)?.f0;
    let harmonics = ((BANDWIDTH / (rough + 0.2)) as usize).max(1);
    let mut best = (rough, f64::INFINITY);
    for f0 in (-10..=10).map(|step| rough + 0.02 * f64::from(step)).filter(|&f0| f0 == rough || band.holds(f0)) {
        let left = Fit::new(series, rate, (1..=harmonics).map(|k| k as f64 * f0).collect())?.unexplained;
        if left < best.1 {
            best = (f0, left);
        }
    }
    Ok(best.0)
}

/// `series` has no mean and no gap.
pub fn two_rates(series: &[f64], rate: Hertz, band: Band) -> Result<TwoRates> {
    let count = series.len();
    let bin = rate.0 / series.len() as f64;
    let columns = |f0: f64| harmonics_with_sidebands(f0, BANDWIDTH, rate, count);
    let first = rate_of(series, rate, band)?;
    let single = Fit::new(series, rate, columns(first))?;
    let second = rate_of(&single.residual(series), rate, band)?;
    let joint = Fit::new(series, rate, [columns(first), columns(second)].concat())?;
    let first_count = single.frequencies_hz.len();
    let all = joint.frequencies_hz.len();
    Ok(TwoRates {
        rates: [first, second],
        components: [joint.part(0..first_count), joint.part(first_count..all)],
        residual: joint.residual(series),
        unexplained: [single.unexplained, joint.unexplained],
        chance_drop: single.unexplained
            * ((all - first_count) as f64 / (BANDWIDTH / bin - first_count as f64).max(1.0)).min(1.0),
        is_resolved: (first - second).abs() > 2.0 * bin,
    })
}
