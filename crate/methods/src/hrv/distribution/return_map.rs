//! Each interval against one some beats later (Sassi, 2000, section 2.4).

use crate::Result;
use crate::hrv::complexity::spread_ms;
use numerics::dsp::{autoregression::autocorrelation, detrend};
use numerics::stats::{self, Line};
use serde::{Deserialize, Serialize};

const FEWEST_PAIRS: usize = 10;
const MOST_LEVELS: f64 = 16.0;

/// A measure of how much an interval says about a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Dependence {
    Autocorrelation,
    /// In nats, between equally filled bins.
    MutualInformation,
}

impl Dependence {
    /// At each lag from 0 to `longest`, or to a quarter of the series.
    pub fn by_lag(self, rr_ms: &[f64], longest: usize) -> Result<Vec<f64>> {
        spread_ms(rr_ms, FEWEST_PAIRS + 1)?;
        let longest = longest.min(rr_ms.len() / 4);
        if self == Self::Autocorrelation {
            let mut centred = rr_ms.to_vec();
            detrend::remove_mean(&mut centred);
            let products = autocorrelation(&[centred], longest);
            return Ok(products.iter().map(|product| product / products[0]).collect());
        }
        let count = (rr_ms.len() as f64 / 10.0).sqrt().clamp(2.0, MOST_LEVELS) as usize;
        // The nudge keeps equal intervals together, whatever their rounding errors.
        let edges: Vec<f64> =
            (1..count).map(|edge| stats::quantile(rr_ms, edge as f64 / count as f64) + 1e-5).collect();
        let levels: Vec<usize> = rr_ms.iter().map(|rr| edges.partition_point(|edge| edge < rr)).collect();
        Ok((0..=longest).map(|lag| mutual_information(&levels, count, lag)).collect())
    }
}

fn mutual_information(levels: &[usize], count: usize, lag: usize) -> f64 {
    let mut joint = vec![0.0; count * count];
    levels.iter().zip(&levels[lag..]).for_each(|(first, later)| joint[first * count + later] += 1.0);
    let pairs = (levels.len() - lag) as f64;
    let entropy = |cells: &[f64]| cells.iter().filter(|&&n| n > 0.0).map(|n| n * (pairs / n).ln()).sum::<f64>() / pairs;
    let firsts: Vec<f64> = joint.chunks(count).map(|row| row.iter().sum()).collect();
    let laters: Vec<f64> = (0..count).map(|column| joint[column..].iter().step_by(count).sum()).collect();
    entropy(&firsts) + entropy(&laters) - entropy(&joint)
}

/// The lag of a curve's first local minimum.
pub fn first_minimum(by_lag: &[f64]) -> Option<usize> {
    by_lag.windows(3).position(|three| three[1] < three[0] && three[1] <= three[2]).map(|before| before + 1)
}

/// The least-squares line of each interval on the one `lag` beats before it.
pub fn regression(rr_ms: &[f64], lag: usize) -> Result<Line> {
    spread_ms(rr_ms, lag + FEWEST_PAIRS)?;
    let earlier = &rr_ms[..rr_ms.len() - lag];
    spread_ms(earlier, FEWEST_PAIRS)?;
    Ok(Line::fit(earlier, &rr_ms[lag..]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::complexity::testing::*;
    use std::f64::consts::TAU;

    #[test]
    fn a_first_order_process_has_powers_of_its_coefficient_as_slopes() {
        let mut rr = white(100_000, 1);
        (1..rr.len()).for_each(|n| rr[n] += 0.8 * (rr[n - 1] - 800.0));
        for lag in [1, 2, 5] {
            assert_within(regression(&rr, lag).unwrap().slope, 0.8_f64.powi(lag as i32), 0.02);
        }
        // A Gaussian pair shares −½·ln(1 − ρ²), of which binning loses a little.
        let information = Dependence::MutualInformation.by_lag(&rr, 5).unwrap();
        assert_within(information[3], -0.5 * (1.0 - 0.8_f64.powi(6)).ln(), 0.015);
        assert_eq!(first_minimum(&information), None);
    }

    #[test]
    fn a_rhythm_selects_half_its_period_or_by_information_a_quarter() {
        let noise = white(20_000, 1);
        let rr: Vec<f64> = noise.iter().enumerate().map(|(n, rr)| rr + 100.0 * (TAU * n as f64 / 20.0).sin()).collect();
        let lag = |dependence: Dependence| first_minimum(&dependence.by_lag(&rr, 100).unwrap());
        assert_eq!([lag(Dependence::Autocorrelation), lag(Dependence::MutualInformation)], [Some(10), Some(5)]);
    }
}
