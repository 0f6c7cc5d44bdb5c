//! Support vector regression with the ε-Huber loss (Rojo-Álvarez et al., IEEE Trans Signal Process 52:155, 2004).

use crate::linalg::symmetric::{Symmetric, dot};

const MOST_STEPS: usize = 200;

/// Nothing up to `epsilon`, then a square over 2·`gamma`, and a line of slope `c` once it is that steep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loss {
    pub epsilon: f64,
    /// Above zero.
    pub gamma: f64,
    /// May be infinite.
    pub c: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Zone {
    Free,
    /// With the error's sign, where that matters.
    Square(f64),
    Linear(f64),
}

impl Loss {
    /// Least squares, for which the regression is Wiener's filter at this ratio of noise to signal power.
    pub fn squares(gamma: f64) -> Self {
        Self { epsilon: 0.0, gamma, c: f64::INFINITY }
    }

    /// The derivative, which at the optimum is each sample's coefficient.
    pub fn slope(&self, error: f64) -> f64 {
        ((error.abs() - self.epsilon).max(0.0) / self.gamma).min(self.c).copysign(error)
    }

    fn zone(&self, error: f64) -> Zone {
        match error.abs() - self.epsilon {
            excess if excess < 0.0 => Zone::Free,
            excess if excess > self.gamma * self.c => Zone::Linear(error.signum()),
            _ => Zone::Square(if self.epsilon > 0.0 { error.signum() } else { 0.0 }),
        }
    }
}

/// The β that minimises ½·βᵀKβ + Σ count·loss(target − Kβ), where K is `gram`. There is no offset: centre the targets.
///
/// A sample that counts w times is one with γ/w and w·C. Each Newton step solves exactly for the present zones of the
/// loss, and a line search keeps it downhill, so it ends after few steps however small γ is. `None` if K + γI is not
/// positive definite.
pub fn fit(gram: &Symmetric, targets: &[f64], counts: &[f64], loss: Loss) -> Option<Vec<f64>> {
    let problem = Problem { gram, targets, counts, loss };
    let mut zones = vec![Zone::Square(0.0); targets.len()];
    let mut beta = vec![0.0; targets.len()];
    let mut fitted = vec![0.0; targets.len()];
    for _ in 0..MOST_STEPS {
        let goal = problem.optimum_within(&zones)?;
        let reached = gram.times(&goal);
        if targets.iter().zip(&reached).map(|(target, reached)| loss.zone(target - reached)).eq(zones.iter().copied()) {
            return Some(goal);
        }
        let towards = |to: &[f64], from: &[f64]| to.iter().zip(from).map(|(to, from)| to - from).collect::<Vec<f64>>();
        let direction = towards(&goal, &beta);
        let change = towards(&reached, &fitted);
        let share = problem.best_share(&fitted, &direction, &change);
        beta.iter_mut().zip(&direction).for_each(|(value, step)| *value += share * step);
        fitted.iter_mut().zip(&change).for_each(|(value, step)| *value += share * step);
        let next = problem.zones(&fitted);
        if next == zones {
            // Only rounding on the edge of a zone leaves a shortened step inside it.
            break;
        }
        zones = next;
    }
    Some(beta)
}

struct Problem<'a> {
    gram: &'a Symmetric,
    targets: &'a [f64],
    counts: &'a [f64],
    loss: Loss,
}

impl Problem<'_> {
    fn zones(&self, fitted: &[f64]) -> Vec<Zone> {
        self.targets.iter().zip(fitted).map(|(target, fitted)| self.loss.zone(target - fitted)).collect()
    }

    fn optimum_within(&self, zones: &[Zone]) -> Option<Vec<f64>> {
        let Loss { epsilon, gamma, c } = self.loss;
        let bounded = |(zone, count): (&Zone, &f64)| if let Zone::Linear(sign) = zone { sign * count * c } else { 0.0 };
        let mut beta: Vec<f64> = zones.iter().zip(self.counts).map(bounded).collect();
        let known = if beta.iter().any(|&value| value != 0.0) { self.gram.times(&beta) } else { beta.clone() };
        let mut open = Vec::with_capacity(zones.len());
        let mut right = Vec::with_capacity(zones.len());
        for (n, zone) in zones.iter().enumerate() {
            if let Zone::Square(sign) = zone {
                open.push(n);
                right.push(self.targets[n] - sign * epsilon - known[n]);
            }
        }
        let solved = self.gram.part(&open).plus_diagonal(|n| gamma / self.counts[open[n]]).solve(right)?;
        open.into_iter().zip(solved).for_each(|(n, value)| beta[n] = value);
        Some(beta)
    }

    /// How much of a step to take. The derivative along it is piecewise linear and rises, so Newton's method finds
    /// its zero exactly, with bisection where it overshoots.
    fn best_share(&self, fitted: &[f64], direction: &[f64], change: &[f64]) -> f64 {
        let (start, bend) = (dot(fitted, direction), dot(change, direction));
        let mut low = 0.0;
        let mut high = 1.0;
        let mut share = 1.0;
        let epsilon = self.loss.epsilon;
        let per_gamma = 1.0 / self.loss.gamma;
        let c = self.loss.c;
        for _ in 0..60 {
            let mut slope = start + share * bend;
            let mut bent = 0.0;
            // The loss's slope and zone, in plain comparisons that need no branch.
            for (((target, fitted), change), count) in self.targets.iter().zip(fitted).zip(change).zip(self.counts) {
                let error = target - fitted - share * change;
                let pull = count * change;
                let steepness = (error.abs() - epsilon) * per_gamma;
                let raised = if steepness > 0.0 { steepness } else { 0.0 };
                let held = if raised < c { raised } else { c };
                slope -= pull * held.copysign(error);
                bent += f64::from(held == steepness) * pull * change;
            }
            let curvature = bend + bent * per_gamma;
            *(if slope > 0.0 { &mut high } else { &mut low }) = share;
            let next = share - slope / curvature;
            if low == high || (next - share).abs() < 1e-12 {
                break;
            }
            share = if low < next && next < high { next } else { (low + high) / 2.0 };
        }
        share
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use nalgebra::{DMatrix, DVector};

    fn gaussian(times: &[f64], width: f64) -> Symmetric {
        Symmetric::from_fn(times.len(), |a, b| (-((times[a] - times[b]) / width).powi(2) / 2.0).exp())
    }

    fn beats() -> Vec<f64> {
        (0..20).map(f64::from).collect()
    }

    #[test]
    fn without_its_two_limits_it_is_wieners_filter() {
        let gram = gaussian(&beats(), 2.0);
        let targets = Random::new(1).normals(20);
        let noisy = DMatrix::from_fn(20, 20, |a, b| gram.at(a, b) + 0.1 * f64::from(a == b));
        let expected = noisy.cholesky().unwrap().solve(&DVector::from_vec(targets.clone()));
        let fitted = fit(&gram, &targets, &[1.0; 20], Loss::squares(0.1)).unwrap();
        assert!(fitted.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-10));
    }

    #[test]
    fn each_coefficient_is_the_slope_of_its_own_loss() {
        let mut random = Random::new(2);
        for _ in 0..2000 {
            let gram = gaussian(&beats(), random.between(1.0, 6.0));
            let targets: Vec<f64> = random.normals(20).iter().map(|value| 30.0 * value).collect();
            let counts: Vec<f64> = (0..20).map(|_| 1.0 + random.below(3) as f64).collect();
            let [gamma, c] = [(-3.0, 0.0), (0.0, 3.0)].map(|(low, high)| 10f64.powf(random.between(low, high)));
            let loss = Loss { epsilon: random.below(3) as f64, gamma, c };
            let beta = fit(&gram, &targets, &counts, loss).unwrap();
            for (n, fitted) in gram.times(&beta).into_iter().enumerate() {
                assert!((beta[n] - counts[n] * loss.slope(targets[n] - fitted)).abs() < 1e-6 * c, "{loss:?}");
            }
        }
    }

    #[test]
    fn enlarging_an_outlier_changes_nothing() {
        let gram = gaussian(&beats(), 2.0);
        let mut targets = Random::new(3).normals(20);
        let [near, far] = [30.0, 3000.0].map(|outlier| {
            targets[7] = outlier;
            fit(&gram, &targets, &[1.0; 20], Loss { epsilon: 0.1, gamma: 0.1, c: 3.0 }).unwrap()
        });
        assert!(near[7] == 3.0 && near.iter().zip(far).all(|(near, far)| (near - far).abs() < 1e-9));
    }
}
