//! Detrended fluctuation analysis.

use super::{ROUNDING_MS, require_ascending, spread_ms, too_regular};
use crate::{Error, Result};
use numerics::complexity::scaling::{self, PowerLaw};
use std::ops::RangeInclusive;

/// Peng's short-term and long-term box sizes.
pub const ALPHA1: RangeInclusive<usize> = 4..=16;
pub const ALPHA2: RangeInclusive<usize> = 16..=64;
/// Sassi's.
pub const NU1: RangeInclusive<usize> = 4..=15;
pub const NU2: RangeInclusive<usize> = 100..=3999;

const SMALLEST_BOX: usize = 4;
/// Every size is measured up to this one, and `PER_DECADE` sizes a decade above it.
const EVERY_SIZE_TO: usize = 64;
const PER_DECADE: f64 = 12.0;
const FEWEST_BOXES: usize = 3;

/// F(n), after Peng et al. (Chaos 5:82, 1995) and Sassi (2000, section 2.3.2).
#[derive(Clone, Debug, PartialEq)]
pub struct Fluctuation {
    /// In beats.
    pub sizes: Vec<f64>,
    pub rms_ms: Vec<f64>,
    intervals: usize,
}

impl Fluctuation {
    /// Measures the sizes that fit three times into the series, among them both ends of each of `ranges`.
    pub fn new(rr_ms: &[f64], ranges: &[RangeInclusive<usize>]) -> Result<Self> {
        spread_ms(rr_ms, FEWEST_BOXES * SMALLEST_BOX)?;
        let largest = ranges.iter().map(|range| *range.end()).fold(*NU2.end(), usize::max);
        let mut sizes: Vec<usize> = (SMALLEST_BOX..=EVERY_SIZE_TO).chain([80]).collect();
        sizes.extend(scaling::log_spaced(*NU2.start(), largest, PER_DECADE));
        sizes.extend(ranges.iter().flat_map(|range| [*range.start(), *range.end()]));
        sizes.retain(|size| (3..=rr_ms.len() / FEWEST_BOXES).contains(size));
        sizes.sort_unstable();
        sizes.dedup();
        let rms_ms = scaling::detrended_fluctuation(rr_ms, &sizes);
        Ok(Self { sizes: sizes.into_iter().map(|size| size as f64).collect(), rms_ms, intervals: rr_ms.len() })
    }

    /// The power law over a range of sizes, all of which must have been measured.
    pub fn fit(&self, range: &RangeInclusive<usize>) -> Result<PowerLaw> {
        let (low, high) = (*range.start() as f64, *range.end() as f64);
        require_ascending("box sizes", low, high)?;
        Error::require(FEWEST_BOXES * range.end(), self.intervals, &format!("intervals for boxes of {high}"))?;
        let law = PowerLaw::fit(&self.sizes, &self.rms_ms, low, high);
        law.filter(|law| law.ends()[0].1 > ROUNDING_MS).ok_or_else(too_regular)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    fn exponent(rr_ms: &[f64], range: RangeInclusive<usize>) -> Result<f64> {
        Ok(Fluctuation::new(rr_ms, std::slice::from_ref(&range))?.fit(&range)?.exponent)
    }

    #[test]
    fn noises_have_their_exponents() {
        for (rr, expected) in [(white(100_000, 1), 0.5), (pink(100_000, 1), 1.0), (walk(100_000, 1), 1.5)] {
            assert_within(exponent(&rr, NU2).unwrap(), expected, 0.07);
            assert_within(exponent(&rr, ALPHA2).unwrap(), expected, 0.04);
        }
        // Small boxes are biased: white noise has F² = σ²·(n² − 4) / 15n.
        assert_within(exponent(&white(100_000, 1), NU1).unwrap(), 0.59, 0.02);
    }

    #[test]
    fn a_range_is_never_shortened_to_fit() {
        assert!(exponent(&white(191, 1), ALPHA1).is_ok());
        assert!(matches!(exponent(&white(191, 1), ALPHA2), Err(Error::TooFew { needed: 192, found: 191, .. })));
        assert_eq!(exponent(&[800.0; 500], ALPHA1), Err(too_regular()));
    }
}
