//! Maximum likelihood for the history-dependent inverse Gaussian model (Barbieri et al., Am J Physiol 288:H424, 2005).

use super::{InverseGaussian, Moments, Waits};
use numerics::linalg::symmetric::{Symmetric, dot};

const MOST_STEPS: usize = 100;
/// A step that promises less log-likelihood than this ends the search.
const ENOUGH: f64 = 1e-7;
/// A law narrower than this share of its mean is rounding error.
const NARROWEST: f64 = 1e-7;

/// The mean of each wait is a weighted sum of the waits before it.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// Those of [`Waits::history`].
    pub(super) weights: Vec<f64>,
    /// κ, in seconds.
    pub shape: f64,
}

impl Model {
    /// θ₀ in seconds, then the weight of each earlier interval, latest first.
    pub fn theta(&self, waits: &Waits) -> Vec<f64> {
        let constant = self.weights[0] - waits.centre_s * self.weights[1..].iter().sum::<f64>();
        [&[constant], &self.weights[1..]].concat()
    }

    /// That of wait `n`.
    pub fn law(&self, waits: &Waits, n: usize) -> InverseGaussian {
        InverseGaussian { mean: dot(&self.weights, waits.history(n)), shape: self.shape }
    }

    /// Averaged over the waits.
    pub fn moments(&self, waits: &Waits) -> Moments {
        Moments::average(&(0..waits.count()).map(|n| self.law(waits, n).moments()).collect::<Vec<_>>())
    }
}

/// The weighted log-likelihood of some successive waits.
pub(super) struct Likelihood<'a> {
    pub waits: &'a Waits,
    pub first: usize,
    pub weights: Vec<f64>,
    /// A wait that has lasted this many seconds and is not over.
    pub open: Option<(usize, f64)>,
}

impl Likelihood<'_> {
    /// The part of a series with a value per wait that these waits take.
    fn in_window<'a>(&self, all: &'a [f64]) -> &'a [f64] {
        &all[self.first..][..self.weights.len()]
    }

    /// The μ of each wait.
    fn means(&self, weights: &[f64]) -> Vec<f64> {
        let mut means = vec![weights[0]; self.weights.len()];
        for (weight, column) in weights.iter().zip(&self.waits.columns).skip(1) {
            means.iter_mut().zip(self.in_window(column)).for_each(|(mean, value)| *mean += weight * value);
        }
        means
    }

    /// Σ weight·(w − μ)²/(μ²·w), or NaN if some μ is not positive.
    fn deviance(&self, weights: &[f64]) -> f64 {
        let mut terms = self.means(weights);
        for (term, wait) in terms.iter_mut().zip(self.in_window(&self.waits.waits_s)) {
            let mean = if *term > 0.0 { *term } else { f64::NAN };
            *term = (wait - mean) * (wait - mean) / (mean * mean * wait);
        }
        dot(&terms, &self.weights)
    }

    /// The model with these weights and a better κ than `shape`, and its log-likelihood less a constant.
    fn completed(&self, weights: Vec<f64>, shape: f64) -> Option<(Model, f64)> {
        let total = self.weights.iter().sum::<f64>();
        let deviance = self.deviance(&weights);
        let mut model = Model { weights, shape: total / deviance };
        if !(model.shape > 0.0 && model.shape * NARROWEST.powi(2) < self.waits.centre_s) {
            return None;
        }
        let mut survival = 0.0;
        if let Some((n, waited)) = self.open {
            let mean = Some(model.law(self.waits, n).mean).filter(|&mean| mean > 0.0)?;
            let at = |shape: f64| InverseGaussian { mean, shape }.ln_survival(waited);
            // The log-survival is nearly linear in κ, where it acts as so much more deviance.
            let mut near = if shape > 0.0 { shape } else { model.shape };
            for _ in 0..2 {
                let slope = (at(1.01 * near) - at(0.99 * near)) / (0.02 * near);
                near = total / (deviance - 2.0 * slope).max(deviance / 2.0);
            }
            (model.shape, survival) = (near, at(near));
        }
        let value = (total * model.shape.ln() - model.shape * deviance) / 2.0 + survival;
        value.is_finite().then_some((model, value))
    }

    /// Fisher's scoring step for the weights, which is least squares reweighted by μ⁻³, and the gain it promises.
    fn step(&self, model: &Model) -> Option<(Vec<f64>, f64)> {
        let means = self.means(&model.weights);
        let information = |(weight, mean): (&f64, &f64)| weight * model.shape / (mean * mean * mean);
        let information: Vec<f64> = self.weights.iter().zip(&means).map(information).collect();
        let errors: Vec<f64> =
            self.in_window(&self.waits.waits_s).iter().zip(means).map(|(wait, mean)| wait - mean).collect();
        let mut equations = Normal::of_columns(&self.waits.columns, self.first, &errors, &information);
        if let Some((n, waited)) = self.open {
            let law = model.law(self.waits, n);
            let nudge = 0.01 * law.moments().sd_rr_s.min(law.mean);
            let [less, same, more] =
                [-nudge, 0.0, nudge].map(|by| InverseGaussian { mean: law.mean + by, ..law }.ln_survival(waited));
            let curvature = ((2.0 * same - less - more) / (nudge * nudge)).max(0.0);
            equations.add(self.waits.history(n), (more - less) / (2.0 * nudge), curvature);
        }
        let step = equations.solve()?;
        let gain = dot(&step, &equations.gradient) / 2.0;
        Some((step, gain))
    }

    /// From `start`, or else from the mean. Steps are halved until they gain and keep every μ positive. `None` where
    /// the waits follow from their history exactly, so that no law fits.
    pub fn maximise(&self, start: Option<&Model>) -> Option<Model> {
        let level = || {
            let mut weights = vec![0.0; self.waits.order + 1];
            weights[0] = dot(&self.weights, self.in_window(&self.waits.waits_s)) / self.weights.iter().sum::<f64>();
            self.completed(weights, 0.0)
        };
        let (mut model, mut value) =
            start.and_then(|start| self.completed(start.weights.clone(), start.shape)).or_else(level)?;
        for _ in 0..MOST_STEPS {
            let (step, promised) = self.step(&model)?;
            if promised < ENOUGH {
                break;
            }
            let moved = |halvings: i32| {
                let weights =
                    model.weights.iter().zip(&step).map(|(weight, step)| weight + step * 0.5f64.powi(halvings));
                self.completed(weights.collect(), model.shape).filter(|(_, reached)| *reached > value)
            };
            let Some(better) = (0..12).find_map(moved) else { break };
            (model, value) = better;
        }
        // A search that ran into the bound on κ has found no maximum.
        (model.shape * (10.0 * NARROWEST).powi(2) < self.waits.centre_s).then_some(model)
    }
}

/// The normal equations of a weighted least-squares step.
pub(super) struct Normal {
    gradient: Vec<f64>,
    information: Vec<f64>,
}

impl Normal {
    /// Of the rows from `first` on, one for each target and weight.
    pub fn of_columns(columns: &[Vec<f64>], first: usize, targets: &[f64], weights: &[f64]) -> Self {
        let size = columns.len();
        let mut gradient = vec![0.0; size];
        let mut information = vec![0.0; size * size];
        let mut weighted = vec![0.0; weights.len()];
        for (a, column) in columns.iter().enumerate() {
            weighted
                .iter_mut()
                .zip(weights.iter().zip(&column[first..]))
                .for_each(|(to, (weight, x))| *to = weight * x);
            gradient[a] = dot(&weighted, targets);
            (0..=a).for_each(|b| information[a * size + b] = dot(&weighted, &columns[b][first..]));
        }
        Self { gradient, information }
    }

    pub fn add(&mut self, regressors: &[f64], gradient: f64, information: f64) {
        for (a, (row, &regressor)) in self.information.chunks_exact_mut(regressors.len()).zip(regressors).enumerate() {
            self.gradient[a] += gradient * regressor;
            row[..=a].iter_mut().zip(regressors).for_each(|(sum, other)| *sum += information * regressor * other);
        }
    }

    /// A slight ridge settles histories that repeat each other, as in bigeminy.
    pub fn solve(&self) -> Option<Vec<f64>> {
        let size = self.gradient.len();
        let matrix = Symmetric::from_fn(size, |a, b| self.information[a * size + b]);
        matrix.plus_diagonal(|_| 1e-13 * self.information[0]).solve(self.gradient.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::point_process::testing::simulate;

    #[test]
    fn no_nearby_model_is_likelier_even_with_an_overdue_beat() {
        let waits = Waits::new(&simulate(80, 200.0, 1, |_, last| 0.45 + 0.4 * last), 2).unwrap();
        let weights: Vec<f64> = (0..70).map(|n| 0.98f64.powi(70 - n)).collect();
        for waited in [0.2, 0.8, 1.3] {
            let likelihood = Likelihood { waits: &waits, first: 0, weights: weights.clone(), open: Some((70, waited)) };
            let exact = |model: &Model| {
                let closed = (0..70).map(|n| weights[n] * model.law(&waits, n).ln_density(waits.waits_s[n]));
                closed.sum::<f64>() + model.law(&waits, 70).ln_survival(waited)
            };
            let best = likelihood.maximise(None).unwrap();
            for (parameter, by) in (0..4).flat_map(|parameter| [(parameter, 0.995), (parameter, 1.005)]) {
                let mut other = best.clone();
                match other.weights.get_mut(parameter) {
                    Some(weight) => *weight += by - 1.0,
                    None => other.shape *= by,
                }
                assert!(exact(&other) < exact(&best), "{waited}: {parameter} {by}");
            }
        }
    }
}
