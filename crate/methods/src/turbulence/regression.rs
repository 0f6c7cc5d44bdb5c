//! Whether the slope follows the heart rate or the prematurity (Barquero Pérez, PhD thesis, section 6.4.1).

use super::{Tachogram, slope};
use crate::{Error, Result};
use numerics::stats::{self, Line, special};

/// One ventricular beat.
#[derive(Clone, Debug, PartialEq)]
pub struct Observation {
    pub slope_ms_per_beat: f64,
    pub cycle_ms: f64,
    pub coupling_ms: f64,
    pub relative_coupling: f64,
    /// Such as age and sex, which the ridge model takes as they are.
    pub covariates: Vec<f64>,
    /// Beats of one group stay together in folds and resamples.
    pub group: usize,
}

impl Observation {
    /// Each in a group of its own.
    pub fn of_each(tachograms: &[Tachogram]) -> Vec<Self> {
        let observe = |(group, one): (usize, &Tachogram)| Self {
            slope_ms_per_beat: slope(&one.after_ms).ms_per_beat,
            cycle_ms: one.reference_ms(),
            coupling_ms: one.coupling_ms,
            relative_coupling: one.relative_coupling(),
            covariates: Vec::new(),
            group,
        };
        tachograms.iter().enumerate().map(observe).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Regression {
    pub line: Line,
    /// With 1 and N − 2 degrees of freedom.
    pub f: f64,
    pub p: f64,
}

pub(super) fn varies(values: &[f64]) -> bool {
    stats::std_dev(values) > 1e-9 * stats::rms(values).max(1.0)
}

/// The turbulence slope against one predictor.
pub fn regress(observations: &[Observation], predictor: fn(&Observation) -> f64) -> Result<Regression> {
    Error::require(3, observations.len(), "usable ventricular beats")?;
    let (x, y): (Vec<f64>, Vec<f64>) = observations.iter().map(|one| (predictor(one), one.slope_ms_per_beat)).unzip();
    if !(varies(&x) && varies(&y)) {
        return Err(Error::Unsuitable("Needs beats that differ in both quantities; these do not.".into()));
    }
    let line = Line::fit(&x, &y);
    let centre = stats::mean(&y);
    let freedom = (x.len() - 2) as f64;
    let explained: f64 = x.iter().map(|&x| (line.at(x) - centre).powi(2)).sum();
    let left: f64 = x.iter().zip(&y).map(|(&x, y)| (y - line.at(x)).powi(2)).sum();
    let f = explained / (left / freedom);
    Ok(Regression { line, f, p: special::f_tail(f, 1.0, freedom) })
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use numerics::random::Random;

    /// The slope falls with the coupling interval, but both rise with the cycle.
    pub fn confounded(seed: u64) -> Vec<Observation> {
        let mut random = Random::new(seed);
        let observe = |group| {
            let cycle_ms = 800.0 + 150.0 * random.normal();
            let relative_coupling = random.between(0.5, 0.85);
            let slope_ms_per_beat = 0.04 * cycle_ms - 21.0 * relative_coupling + 8.0 * random.normal();
            let coupling_ms = relative_coupling * cycle_ms;
            Observation { slope_ms_per_beat, cycle_ms, coupling_ms, relative_coupling, covariates: Vec::new(), group }
        };
        (0..200).map(observe).collect()
    }

    #[test]
    fn f_follows_from_r() {
        let Regression { line, f, p } = regress(&confounded(1), |one| one.cycle_ms).unwrap();
        let r2 = line.correlation.powi(2);
        assert!((f / (r2 * 198.0 / (1.0 - r2)) - 1.0).abs() < 1e-10 && p < 1e-9);
        assert!(regress(&confounded(1), |_| 800.0).is_err());
    }

    #[test]
    fn confounding_flips_the_sign_of_the_coupling_interval() {
        let mean_r = |predictor| {
            (0..100).map(|seed| regress(&confounded(seed), predictor).unwrap().line.correlation).sum::<f64>() / 100.0
        };
        assert!((mean_r(|one| one.coupling_ms) - 0.32).abs() < 0.03);
        assert!((mean_r(|one| one.relative_coupling) + 0.21).abs() < 0.03);
    }
}
