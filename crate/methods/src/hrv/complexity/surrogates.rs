//! Surrogates of the intervals, and their multifractal exponents (Sassi, 2000, sections 2.6 and 3.3.3).

use super::spread_ms;
use super::structure::{ByOrder, Structure};
use crate::{Error, Progress, Result};
use numerics::complexity::surrogates::{Surrogates, Variant, quick_length, rank_test, t_test};
use numerics::random::Random;
use numerics::stats;
use std::ops::RangeInclusive;

const MOST_TRIMMED: usize = 1000;
/// Intervals times surrogates times passes over each. It allows 199 surrogates of six hours.
const MOST_WORK: f64 = 9e7;
/// Measuring a surrogate takes about as long as this many iterations.
const MEASURING_PASSES: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub variant: Variant,
    pub count: usize,
    pub iterations: usize,
    pub seed: u64,
}

/// The series less up to 1000 last intervals, and at most a twentieth, so that it transforms quickly without padding.
/// It is not cut below `needed`.
pub fn trimmed(rr_ms: &[f64], needed: usize) -> &[f64] {
    let spare = MOST_TRIMMED.min(rr_ms.len() / 20).min(rr_ms.len().saturating_sub(needed));
    &rr_ms[..quick_length(rr_ms.len(), spare)]
}

/// The squared step from the last interval to the first over the whole power. Surrogates take that step for real.
pub fn end_mismatch(rr_ms: &[f64]) -> f64 {
    let step = rr_ms.first().zip(rr_ms.last()).map_or(0.0, |(first, last)| last - first);
    step * step / (stats::population_variance(rr_ms) * rr_ms.len() as f64)
}

/// Hands `visit` each surrogate in turn, with the discrepancy of its spectrum.
pub fn each(
    rr_ms: &[f64],
    settings: &Settings,
    progress: Progress,
    visit: &mut dyn FnMut(Vec<f64>, f64) -> Result<()>,
) -> Result<()> {
    spread_ms(rr_ms, 32)?;
    let passes = MEASURING_PASSES + if settings.variant == Variant::Iaaft { settings.iterations } else { 1 };
    let most = (MOST_WORK / rr_ms.len() as f64 / passes as f64) as usize;
    if settings.count > most {
        let remedy = "ask for fewer, iterate less or select a shorter span";
        return Err(Error::Limit(format!("This selection allows at most {most} surrogates; {remedy}.")));
    }
    let source = Surrogates::of(rr_ms);
    let mut random = Random::new(settings.seed);
    (0..settings.count).try_for_each(|done| {
        progress(done as f64 / settings.count as f64);
        let surrogate = source.draw(settings.variant, settings.iterations, &mut random);
        let discrepancy = source.discrepancy(&surrogate);
        visit(surrogate, discrepancy)
    })
}

/// h_q of each surrogate.
pub fn exponents(
    rr_ms: &[f64],
    lags: RangeInclusive<usize>,
    settings: &Settings,
    progress: Progress,
) -> Result<Vec<ByOrder>> {
    let mut all = Vec::new();
    each(rr_ms, settings, progress, &mut |surrogate, _| {
        all.push(Structure::new(&surrogate, lags.clone())?.exponents()?);
        Ok(())
    })?;
    Ok(all)
}

/// With fewer, no rank reaches p = 0.01.
const FEWEST_FOR_RANKS: usize = 199;

/// A structure-function exponent against those of the surrogates.
pub struct SurrogateTest {
    pub exponent: f64,
    pub surrogates: Vec<f64>,
    /// Student's t and its two-sided p.
    pub t_test: Result<(f64, f64)>,
    pub rank_p: Result<f64>,
}

/// Tests h of one order, from 1 to 10. The series is trimmed as its surrogates are.
pub fn test(
    rr_ms: &[f64],
    lags: RangeInclusive<usize>,
    order: usize,
    settings: &Settings,
    progress: Progress,
) -> Result<SurrogateTest> {
    let rr_ms = trimmed(rr_ms, 2 * lags.end());
    let exponent = Structure::new(rr_ms, lags.clone())?.exponents()?[order - 1];
    let surrogates: Vec<f64> =
        exponents(rr_ms, lags, settings, progress)?.iter().map(|by_order| by_order[order - 1]).collect();
    let t_test = t_test(exponent, &surrogates).ok_or_else(|| Error::Unsuitable("The surrogates are all alike.".into()));
    let rank_p = if surrogates.len() < FEWEST_FOR_RANKS {
        Err(Error::Unsuitable(format!("Needs {FEWEST_FOR_RANKS} surrogates.")))
    } else {
        Ok(rank_test(exponent, &surrogates))
    };
    Ok(SurrogateTest { exponent, surrogates, t_test, rank_p })
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn steps_between_levels_are_told_from_their_surrogates_and_linear_noise_is_not() {
        let p_value = |rr: &[f64]| {
            let settings = Settings { variant: Variant::Iaaft, count: 10, iterations: 5, seed: 1 };
            test(rr, 4..=100, 10, &settings, &|_| ()).unwrap().t_test.unwrap().1
        };
        let levels: Vec<f64> = white(64, 1).into_iter().flat_map(|level| [level; 128]).collect();
        assert!(p_value(&levels) < 0.01 && p_value(&pink(8192, 1)) > 0.01);
    }
}
