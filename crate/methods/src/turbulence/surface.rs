//! The joint effect of heart rate and prematurity on the slope (Barquero Pérez, PhD thesis, sections 6.4.2 and 6.4.3).

use super::regression::{Observation, varies};
use crate::{Error, Result};
use numerics::stats::ridge::{self, Fit, Groups, Moments};
use numerics::{random::Random, stats};
use std::collections::BTreeMap;

const FOLDS: usize = 10;
pub const FEWEST_FOR_SURFACE: usize = 20;
/// Each term's name and its powers of the cycle and the coupling interval. The first five are of second order.
const TERMS: [(&str, i32, i32); 7] =
    [("SCL", 1, 0), ("CI", 0, 1), ("SCL²", 2, 0), ("CI²", 0, 2), ("SCL·CI", 1, 1), ("SCL³", 3, 0), ("CI³", 0, 3)];
const INTERACTION: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfaceSettings {
    pub cubic: bool,
    /// `None` chooses from 0.001 to 10,000 by cross-validation.
    pub lambda: Option<f64>,
    pub resamples: usize,
    /// Whether terms whose interval holds zero are dropped, the weakest first.
    pub prune: bool,
    pub seed: u64,
}

/// A value with the central 95 % of its bootstrap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug)]
pub struct Surface {
    pub lambda: f64,
    /// Held out, with λ chosen inside each fold, for the model with all its terms.
    pub mse: f64,
    pub r2: f64,
    /// The weight of each polynomial term and then each covariate, in ms a beat per standard deviation. `None` if
    /// it was pruned.
    pub weights: Vec<Option<Estimate>>,
    /// How the slope changes with the cycle and with the coupling interval at their means, per ms. They come from
    /// the model with all its terms, since pruning would make their intervals too narrow.
    pub effects: [Estimate; 2],
    design: Design,
    fit: Fit,
}

#[derive(Clone, Debug)]
struct Design {
    terms: usize,
    /// The mean and standard deviation of each column, and then of the slope.
    scales: Vec<(f64, f64)>,
}

impl Design {
    fn raw(terms: usize, cycle_ms: f64, coupling_ms: f64) -> impl Iterator<Item = f64> {
        TERMS[..terms].iter().map(move |&(_, a, b)| cycle_ms.powi(a) * coupling_ms.powi(b))
    }

    fn scaled(&self, raw: impl Iterator<Item = f64>) -> Vec<f64> {
        raw.zip(&self.scales).map(|(value, (mean, spread))| (value - mean) / spread).collect()
    }

    fn slope_scale(&self) -> (f64, f64) {
        self.scales[self.scales.len() - 1]
    }

    /// With each covariate at its mean.
    fn predict(&self, fit: &Fit, cycle_ms: f64, coupling_ms: f64) -> f64 {
        let (mean, spread) = self.slope_scale();
        mean + spread * fit.at(&self.scaled(Self::raw(self.terms, cycle_ms, coupling_ms)))
    }
}

impl Surface {
    pub fn term_names(&self) -> impl Iterator<Item = &'static str> {
        TERMS[..self.design.terms].iter().map(|term| term.0)
    }

    /// The fitted slope, with each covariate at its mean.
    pub fn at(&self, cycle_ms: f64, coupling_ms: f64) -> f64 {
        self.design.predict(&self.fit, cycle_ms, coupling_ms)
    }
}

/// Ridge regression of the slope on powers of the sinus cycle length (SCL) and the coupling interval (CI).
///
/// Unlike in the thesis the intercept is free, and SCL and CI stay as long as their product does.
pub fn surface(observations: &[Observation], settings: &SurfaceSettings) -> Result<Surface> {
    Error::require(FEWEST_FOR_SURFACE, observations.len(), "usable ventricular beats")?;
    let (design, groups) = standardised(observations, if settings.cubic { TERMS.len() } else { INTERACTION + 1 })?;
    let columns = design.scales.len() - 1;
    let spread = design.slope_scale().1;
    let mut random = Random::new(settings.seed);
    let folds = groups.folds(FOLDS, &mut random);
    let resamples = groups.resamples(settings.resamples, &mut random);
    Error::require(3, folds.len(), "subjects")?;
    let all = Moments::pooled(columns, &folds);
    let collinear = || Error::Setting("The terms are collinear; raise λ above zero.".into());
    let mut used: Vec<usize> = (0..columns).collect();
    let lambdas =
        settings.lambda.map_or((-6..=8).map(|half| 10f64.powf(f64::from(half) / 2.0)).collect(), |one| vec![one]);
    let unexplained = ridge::held_out_error(&folds, &used, &lambdas).ok_or_else(collinear)? / observations.len() as f64;
    let lambda = ridge::best_lambda(&folds, &used, &lambdas).ok_or_else(collinear)?;

    let fits_of = |used: &[usize]| -> Result<(Fit, Vec<Fit>)> {
        Ok((
            all.fit(used, lambda).ok_or_else(collinear)?,
            resamples.iter().flat_map(|one| one.fit(used, lambda)).collect(),
        ))
    };
    let mut fits = fits_of(&used)?;
    let (cycle, coupling) = (design.scales[0].0, design.scales[1].0);
    let effects = [(0.5, 0.0), (0.0, 0.5)].map(|(a, b)| {
        estimate(&fits, |fit| {
            design.predict(fit, cycle + a, coupling + b) - design.predict(fit, cycle - a, coupling - b)
        })
    });
    while let Some(weakest) = weakest_term(&used, &fits).filter(|_| settings.prune) {
        used.retain(|&column| column != weakest);
        fits = fits_of(&used)?;
    }
    let weight = |column| used.contains(&column).then(|| estimate(&fits, |fit| spread * fit.weights[column]));
    let weights = (0..columns).map(weight).collect();
    Ok(Surface {
        lambda,
        mse: unexplained * spread * spread,
        r2: 1.0 - unexplained,
        weights,
        effects,
        design,
        fit: fits.0,
    })
}

fn standardised(observations: &[Observation], terms: usize) -> Result<(Design, Groups)> {
    let row = |one: &Observation| -> Vec<f64> {
        let rest = one.covariates.iter().copied().chain([one.slope_ms_per_beat]);
        Design::raw(terms, one.cycle_ms, one.coupling_ms).chain(rest).collect()
    };
    let rows: Vec<Vec<f64>> = observations.iter().map(row).collect();
    let column = |n: usize| rows.iter().map(|row| row[n]).collect::<Vec<f64>>();
    let columns = rows[0].len() - 1;
    if !varies(&column(columns)) {
        return Err(Error::Unsuitable("Needs slopes that differ; these are all alike.".into()));
    }
    let scale = |values: Vec<f64>| {
        (stats::mean(&values), if varies(&values) { stats::population_variance(&values).sqrt() } else { f64::INFINITY })
    };
    let design = Design { terms, scales: (0..=columns).map(column).map(scale).collect() };
    let mut groups = BTreeMap::<usize, Vec<Vec<f64>>>::new();
    for (one, row) in observations.iter().zip(rows) {
        groups.entry(one.group).or_default().push(design.scaled(row.into_iter()));
    }
    Ok((design, Groups::new(columns, groups.into_values().collect())))
}

fn estimate((fit, resampled): &(Fit, Vec<Fit>), measure: impl Fn(&Fit) -> f64) -> Estimate {
    let [low, high] = ridge::interval(resampled, &measure);
    Estimate { value: measure(fit), low, high }
}

/// Of the terms that may go and whose interval holds zero, the one nearest to zero for its interval's width.
fn weakest_term(used: &[usize], fits: &(Fit, Vec<Fit>)) -> Option<usize> {
    let doubtful = used.iter().filter(|&&column| column > 1 || !used.contains(&INTERACTION)).filter_map(|&column| {
        let Estimate { value, low, high } = estimate(fits, |fit| fit.weights[column]);
        (low <= 0.0 && 0.0 <= high).then(|| (column, value.abs() / (high - low).max(f64::MIN_POSITIVE)))
    });
    doubtful.min_by(|a, b| a.1.total_cmp(&b.1)).map(|weakest| weakest.0)
}

#[cfg(test)]
mod tests {
    use super::super::regression::tests::confounded;
    use super::*;

    const QUICK: SurfaceSettings =
        SurfaceSettings { cubic: false, lambda: Some(1.0), resamples: 20, prune: false, seed: 1 };

    #[test]
    fn no_penalty_recovers_a_noiseless_cubic() {
        let truth = |a: f64, b: f64| 5.0 + 0.02 * a - 3e-5 * a * b + 2e-8 * b.powi(3);
        let mut observations = confounded(1);
        observations.iter_mut().for_each(|one| one.slope_ms_per_beat = truth(one.cycle_ms, one.coupling_ms));
        let fitted = surface(&observations, &SurfaceSettings { cubic: true, lambda: Some(0.0), ..QUICK }).unwrap();
        assert!((fitted.at(900.0, 450.0) - truth(900.0, 450.0)).abs() < 1e-6 && fitted.r2 > 1.0 - 1e-8);
    }

    #[test]
    fn the_joint_model_finds_the_true_sign_of_the_coupling_interval() {
        let effects: Vec<f64> =
            (0..50).map(|seed| surface(&confounded(seed), &QUICK).unwrap().effects[1].value).collect();
        assert!(effects.iter().all(|&effect| effect < 0.0) && (stats::mean(&effects) + 21.0 / 800.0).abs() < 0.004);
    }

    #[test]
    fn shuffled_slopes_are_not_predicted() {
        for seed in 0..5 {
            let mut observations = confounded(seed);
            let mut slopes: Vec<f64> = observations.iter().map(|one| one.slope_ms_per_beat).collect();
            Random::new(seed).shuffle(&mut slopes);
            observations.iter_mut().zip(slopes).for_each(|(one, slope)| one.slope_ms_per_beat = slope);
            assert!(surface(&observations, &SurfaceSettings { lambda: None, ..QUICK }).unwrap().r2 <= 0.05);
        }
    }

    #[test]
    fn pruning_keeps_the_covariate_that_matters_and_drops_a_constant_one() {
        let mut observations = confounded(1);
        for one in &mut observations {
            one.group /= 10;
            one.covariates = vec![one.group as f64, 1.0];
            one.slope_ms_per_beat -= one.covariates[0];
        }
        let fitted = surface(&observations, &SurfaceSettings { prune: true, resamples: 200, ..QUICK }).unwrap();
        // The standard deviation of 0 to 19 is 5.77.
        assert!((fitted.weights[5].unwrap().value + 5.77).abs() < 1.5 && fitted.weights[6].is_none());
        assert!(fitted.weights[INTERACTION].is_none() || fitted.weights[..2].iter().all(Option::is_some));
    }
}
