//! The density of the intervals and its geometric indices (Task Force, 1996; Sassi, 2000, section 2.1.2).

use crate::hrv::complexity::{ROUNDING_MS, spread_ms, too_regular};
use crate::{Error, Result};
use numerics::{
    dsp::{detrend, selection},
    stats,
};
use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};

pub const STANDARD_BIN_MS: f64 = 1000.0 / 128.0;
const STRESS_BIN_MS: f64 = 50.0;
/// Of the smoothness priors, at 4 Hz.
const STRESS_LAMBDA: f64 = 500.0;
const MOST_BINS: f64 = 20_000.0;
const CURVE_POINTS: usize = 500;

/// Where the bins lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Grid {
    /// The first is centred on the shortest interval, which keeps sampled intervals off the edges.
    Centred,
    /// Edges are multiples of the width.
    FromZero,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bins {
    pub width_ms: f64,
    first_centre_ms: f64,
    pub counts: Vec<f64>,
}

impl Bins {
    pub fn new(values_ms: &[f64], width_ms: f64, grid: Grid) -> Result<Self> {
        Error::require(2, values_ms.len(), "usable intervals")?;
        let (low, high) = stats::extent(values_ms.iter().copied()).unwrap_or_default();
        if !(0.0..MOST_BINS).contains(&((high - low) / width_ms)) {
            let remedy = "leave artefacts out or widen the bins";
            return Err(Error::Unsuitable(format!("The intervals span over {MOST_BINS} bins; {remedy}.")));
        }
        let edge = match grid {
            Grid::Centred => low - width_ms / 2.0,
            Grid::FromZero => ((low + ROUNDING_MS) / width_ms).floor() * width_ms,
        };
        let bin = |value: f64| ((value + ROUNDING_MS - edge) / width_ms) as usize;
        let mut counts = vec![0.0; bin(high) + 1];
        values_ms.iter().filter(|value| value.is_finite()).for_each(|&value| counts[bin(value)] += 1.0);
        Ok(Self { width_ms, first_centre_ms: edge + width_ms / 2.0, counts })
    }

    fn centre_ms(&self, bin: f64) -> f64 {
        self.first_centre_ms + bin * self.width_ms
    }

    /// Each bin's centre, and its density per ms.
    pub fn densities(&self) -> Vec<(f64, f64)> {
        let area = self.counts.iter().sum::<f64>() * self.width_ms;
        self.counts.iter().enumerate().map(|(bin, count)| (self.centre_ms(bin as f64), count / area)).collect()
    }

    /// The first of the fullest bins.
    fn mode(&self) -> usize {
        (0..self.counts.len()).fold(0, |mode, bin| if self.counts[bin] > self.counts[mode] { bin } else { mode })
    }

    fn modal_share(&self) -> f64 {
        self.counts[self.mode()] / self.counts.iter().sum::<f64>()
    }

    /// The triangular index, scaled to bins of 1/128 s.
    pub fn triangular_index(&self) -> f64 {
        self.width_ms / STANDARD_BIN_MS / self.modal_share()
    }

    /// The corners, as [`Self::densities`], of the least-squares triangle with its apex on the mode. TINN is its base.
    pub fn triangle(&self) -> [(f64, f64); 3] {
        let mode = self.mode();
        let mut left = self.counts[..=self.mode()].to_vec();
        left.reverse();
        let foot = |bins: f64| (self.centre_ms(mode as f64 + bins), 0.0);
        [foot(-best_foot(&left)), self.densities()[mode], foot(best_foot(&self.counts[mode..]))]
    }
}

/// After how many bins a line from the first count should reach zero, to fit all the counts best.
fn best_foot(counts: &[f64]) -> f64 {
    let mut sum = 0.0;
    let mut moment = 0.0;
    let mut best = (f64::INFINITY, 1.0);
    for bin in 0..2 * counts.len() {
        let count = counts.get(bin).copied().unwrap_or(0.0);
        let foot = bin as f64 + 1.0;
        sum += count;
        moment += bin as f64 * count;
        // The squared error over the apex's height, less the part that the foot does not change.
        let error = counts[0] * (foot + 1.0) * (2.0 * foot + 1.0) / (6.0 * foot) - 2.0 * (sum - moment / foot);
        if error < best.0 {
            best = (error, foot);
        }
    }
    best.1
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Kernel {
    Gaussian,
    Cosine,
}

impl Kernel {
    fn reach(self) -> f64 {
        if self == Self::Gaussian { 6.0 } else { 1.0 }
    }

    fn at(self, x: f64) -> f64 {
        if self == Self::Gaussian { (-x * x / 2.0).exp() / TAU.sqrt() } else { (1.0 + (PI * x).cos()) / 2.0 }
    }

    /// Silverman's rule. The cosine is widened to the Gaussian's variance.
    pub fn bandwidth_ms(self, rr_ms: &[f64]) -> Result<f64> {
        let spread = spread_ms(rr_ms, 2)?;
        let quartiles = stats::quantile(rr_ms, 0.75) - stats::quantile(rr_ms, 0.25);
        let scale = if quartiles > ROUNDING_MS { spread.min(quartiles / 1.34) } else { spread };
        let own_variance = if self == Self::Gaussian { 1.0 } else { 1.0 / 3.0 - 2.0 / (PI * PI) };
        Ok(1.06 * scale * (rr_ms.len() as f64).powf(-0.2) / own_variance.sqrt())
    }

    /// Points of the density per ms, evenly spaced and close enough to resolve the kernel.
    pub fn density(self, rr_ms: &[f64], bandwidth_ms: f64) -> Vec<(f64, f64)> {
        let Some((low, high)) = stats::extent(rr_ms.iter().copied()) else { return Vec::new() };
        let reach = self.reach() * bandwidth_ms;
        let start = low - reach;
        let width = high - low + 2.0 * reach;
        let points = ((100.0 * width / reach) as usize).clamp(CURVE_POINTS, MOST_BINS as usize);
        let step = width / points as f64;
        let mut sums = vec![0.0; points + 1];
        for alike in selection::ranked(rr_ms).chunk_by(|a, b| b.0 - a.0 < ROUNDING_MS) {
            let centre = alike[0].0 - start;
            let [first, end] =
                [centre - reach, centre + reach].map(|edge| ((edge / step).ceil() as usize).min(points + 1));
            let offset = (first as f64 * step - centre) / bandwidth_ms;
            self.add(alike.len() as f64, offset, step / bandwidth_ms, &mut sums[first..end]);
        }
        let area = rr_ms.len() as f64 * bandwidth_ms;
        sums.iter().enumerate().map(|(point, sum)| (start + step * point as f64, sum / area)).collect()
    }

    /// Adds `weight` times the kernel at `first` and at every `step` from there.
    fn add(self, weight: f64, first: f64, step: f64, sums: &mut [f64]) {
        if self == Self::Cosine {
            return sums.iter_mut().enumerate().for_each(|(n, sum)| *sum += weight * self.at(first + n as f64 * step));
        }
        // The ratios of a Gaussian's successive values fall by a constant factor.
        let mut value = weight * self.at(first);
        let mut ratio = (-step * (first + step / 2.0)).exp();
        let decay = (-step * step).exp();
        for sum in sums {
            *sum += value;
            (value, ratio) = (value * ratio, ratio * decay);
        }
    }
}

/// Baevsky's index, AMo / (2·Mo·MxDMn): the percentage in the fullest 50 ms bin, over twice the median and the range in s.
pub fn baevsky_index(rr_ms: &[f64]) -> Result<f64> {
    let bins = Bins::new(rr_ms, STRESS_BIN_MS, Grid::FromZero)?;
    let range_ms = stats::extent(rr_ms.iter().copied()).map_or(0.0, |(low, high)| high - low);
    if range_ms < 100.0 * ROUNDING_MS {
        return Err(too_regular());
    }
    Ok(100.0 * bins.modal_share() / (2.0 * stats::median(rr_ms) / 1000.0 * range_ms / 1000.0))
}

/// The square root of Baevsky's index, once smoothness priors have removed the slow trend and left the mean.
pub fn stress_index(rr_ms: &[f64]) -> Result<f64> {
    spread_ms(rr_ms, 3)?;
    let mean = stats::mean(rr_ms);
    let mut steady = rr_ms.to_vec();
    detrend::remove_smooth_trend(&mut steady, STRESS_LAMBDA * (250.0 / mean).powi(2));
    steady.iter_mut().for_each(|rr| *rr += mean);
    baevsky_index(&steady).map(f64::sqrt)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::complexity::testing::*;

    #[test]
    fn a_gaussian_has_its_triangular_index_and_unit_area() {
        let rr = white(100_000, 1);
        for width in [STANDARD_BIN_MS, 3.0 * STANDARD_BIN_MS] {
            let bins = Bins::new(&rr, width, Grid::Centred).unwrap();
            assert_within(bins.triangular_index(), 16.04, 0.48);
            assert_within(bins.densities().iter().map(|bin| bin.1 * width).sum(), 1.0, 1e-12);
        }
        for kernel in [Kernel::Gaussian, Kernel::Cosine] {
            let curve = kernel.density(&rr, kernel.bandwidth_ms(&rr).unwrap());
            assert_within(curve.iter().map(|at| at.1).sum::<f64>() * (curve[1].0 - curve[0].0), 1.0, 1e-4);
            assert_within(1.0 / curve.iter().map(|at| at.1).fold(0.0, f64::max) / STANDARD_BIN_MS, 16.04, 0.48);
        }
    }

    #[test]
    fn a_triangle_is_its_own_fit_despite_an_outlier() {
        let counts = [4, 8, 12, 10, 8, 6, 4, 2, 0, 0, 0, 0, 0, 1];
        let rr: Vec<f64> = (0..counts.len()).flat_map(|bin| vec![700.0 + 10.0 * bin as f64; counts[bin]]).collect();
        let corners = Bins::new(&rr, 10.0, Grid::Centred).unwrap().triangle();
        assert_eq!(corners.map(|corner| corner.0), [690.0, 720.0, 780.0]);
    }

    #[test]
    fn the_stress_index_follows_its_formula_and_ignores_a_trend() {
        assert_within(baevsky_index(&[760.0, 800.0, 810.0, 820.0, 960.0]).unwrap(), 60.0 / (2.0 * 0.81 * 0.2), 1e-9);
        let rr = white(400, 1);
        let drifting: Vec<f64> = rr.iter().enumerate().map(|(n, rr)| rr + n as f64 - 199.5).collect();
        assert_within(stress_index(&drifting).unwrap(), stress_index(&rr).unwrap(), 1e-6);
        assert!(baevsky_index(&drifting).unwrap() < 0.5 * baevsky_index(&rr).unwrap());
    }

    #[test]
    fn a_density_is_the_plain_sum_of_its_kernels() {
        let rr = white(60, 1);
        for kernel in [Kernel::Gaussian, Kernel::Cosine] {
            for (x, height) in kernel.density(&rr, 9.0) {
                let near = rr.iter().map(|rr| (x - rr) / 9.0).filter(|offset| offset.abs() < kernel.reach());
                assert_within(height, near.map(|offset| kernel.at(offset)).sum::<f64>() / (60.0 * 9.0), 1e-10);
            }
        }
    }
}
