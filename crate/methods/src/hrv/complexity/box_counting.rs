//! Generalised dimensions of a measure made from the intervals (Sassi, 2000, section 2.3.3).

use super::{ROUNDING_MS, spread_ms, too_regular};
use crate::Result;
use numerics::stats::Line;
use serde::{Deserialize, Serialize};

const FEWEST_BOXES: usize = 8;
const FEWEST_SIZES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Measure {
    /// The squares of the successive differences.
    Differences,
    /// The squares of the intervals.
    Intervals,
}

/// The shares of the measure in the boxes of each size, without the empty ones.
pub struct Boxes {
    /// In beats, each twice the last.
    pub sizes: Vec<f64>,
    shares: Vec<Vec<f64>>,
}

impl Boxes {
    /// Sizes run from `smallest` to an eighth of the series, which is cut to whole boxes of the largest.
    pub fn new(rr_ms: &[f64], measure: Measure, smallest: usize) -> Result<Self> {
        spread_ms(rr_ms, (FEWEST_BOXES << (FEWEST_SIZES - 1)) * smallest + 1)?;
        let amounts: Vec<f64> = match measure {
            Measure::Differences => rr_ms.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            Measure::Intervals => rr_ms.to_vec(),
        };
        let masses: Vec<f64> = amounts.iter().map(|x| if x.abs() < ROUNDING_MS { 0.0 } else { x * x }).collect();
        let largest = smallest << (masses.len() / FEWEST_BOXES / smallest).ilog2();
        let masses = &masses[..masses.len() / largest * largest];
        let total: f64 = masses.iter().sum();
        if total == 0.0 {
            return Err(too_regular());
        }
        let sizes = || (0..=(largest / smallest).ilog2()).map(|doublings| smallest << doublings);
        let shares =
            |size| masses.chunks(size).map(|part| part.iter().sum::<f64>() / total).filter(|&p| p > 0.0).collect();
        Ok(Self { sizes: sizes().map(|size| size as f64).collect(), shares: sizes().map(shares).collect() })
    }

    /// Rényi's entropy of this order at each size, in nats.
    pub fn entropies(&self, order: f64) -> Vec<f64> {
        let entropy = |shares: &Vec<f64>| match order {
            1.0 => -shares.iter().map(|p| p * p.ln()).sum::<f64>(),
            _ => shares.iter().map(|p| p.powf(order)).sum::<f64>().ln() / (1.0 - order),
        };
        self.shares.iter().map(entropy).collect()
    }

    /// D_q, the fall of that entropy with the logarithm of the size.
    pub fn dimension(&self, order: f64) -> f64 {
        -Line::fit(&self.sizes.iter().map(|size| size.ln()).collect::<Vec<f64>>(), &self.entropies(order)).slope
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn a_binomial_cascade_has_its_exact_dimensions() {
        let mass = |n: u32| 0.3_f64.powi(n.count_ones() as i32) * 0.7_f64.powi(12 - n.count_ones() as i32);
        let rr: Vec<f64> = (0..4096).map(|n| 1e4 * mass(n).sqrt()).collect();
        let boxes = Boxes::new(&rr, Measure::Intervals, 2).unwrap();
        for q in [-3.0, 0.0, 2.0, 10.0] {
            assert_within(boxes.dimension(q), (0.3_f64.powf(q) + 0.7_f64.powf(q)).log2() / (1.0 - q), 1e-9);
        }
        assert_within(boxes.dimension(1.0), -0.3 * 0.3_f64.log2() - 0.7 * 0.7_f64.log2(), 1e-9);
        assert_within(boxes.dimension(2.0), 0.78588, 1e-5);
    }
}
