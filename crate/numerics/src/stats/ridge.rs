//! Ridge regression on standardised columns with a free intercept, its cross-validation and its bootstrap.
//!
//! Everything is computed from sums of products, so a fold or a resample costs one pass over its rows however many
//! penalties and subsets of columns are then tried.

use crate::linalg::symmetric::{Symmetric, dot};
use crate::random::Random;
use crate::stats;

/// Sums of the products of (columns…, target, 1) over some rows.
#[derive(Clone, Debug)]
pub struct Moments {
    width: usize,
    sums: Vec<f64>,
}

/// target = intercept + Σ weight·column, in the units of the rows. A column that was left out weighs nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub weights: Vec<f64>,
    pub intercept: f64,
}

impl Fit {
    pub fn at(&self, columns: &[f64]) -> f64 {
        self.intercept + dot(&self.weights, columns)
    }
}

impl Moments {
    /// Of rows that hold `columns` values and then the target, all roughly of unit size.
    pub fn of<'a>(columns: usize, rows: impl IntoIterator<Item = &'a Vec<f64>>) -> Self {
        let width = columns + 2;
        let mut sums = vec![0.0; width * width];
        let mut whole = vec![1.0; width];
        for row in rows {
            whole[..=columns].copy_from_slice(row);
            for (a, sums) in sums.chunks_mut(width).enumerate() {
                sums[..=a].iter_mut().zip(&whole).for_each(|(sum, b)| *sum += whole[a] * b);
            }
        }
        Self { width, sums }
    }

    fn combined(&self, other: &Self, sign: f64) -> Self {
        Self { width: self.width, sums: self.sums.iter().zip(&other.sums).map(|(a, b)| a + sign * b).collect() }
    }

    pub fn pooled(columns: usize, parts: &[Self]) -> Self {
        parts.iter().fold(Self::of(columns, []), |sum, part| sum.combined(part, 1.0))
    }

    fn sum(&self, a: usize, b: usize) -> f64 {
        self.sums[a.max(b) * self.width + a.min(b)]
    }

    /// Minimises the squared error plus `lambda` times the squared weights of the `used` columns, each scaled to unit
    /// variance over these rows. `None` where the columns are collinear and nothing is penalised.
    pub fn fit(&self, used: &[usize], lambda: f64) -> Option<Fit> {
        let (target, one) = (self.width - 2, self.width - 1);
        let count = Some(self.sum(one, one)).filter(|&count| count > 0.5)?;
        let mean = |a| self.sum(a, one) / count;
        let centred = |a, b| self.sum(a, b) - count * mean(a) * mean(b);
        let used: Vec<usize> = used.iter().copied().filter(|&a| centred(a, a) > 1e-10 * count).collect();
        let normal = Symmetric::from_fn(used.len(), |a, b| centred(used[a], used[b]))
            .plus_diagonal(|a| lambda * centred(used[a], used[a]) / count);
        let solved = normal.solve(used.iter().map(|&a| centred(a, target)).collect())?;
        let mut fit = Fit { weights: vec![0.0; target], intercept: mean(target) };
        for (column, weight) in used.into_iter().zip(solved) {
            fit.weights[column] = weight;
            fit.intercept -= weight * mean(column);
        }
        Some(fit)
    }

    fn squared_error(&self, fit: &Fit) -> f64 {
        let mix = [&fit.weights[..], &[-1.0, fit.intercept]].concat();
        let row = |a: usize| mix.iter().enumerate().map(|(b, weight)| weight * self.sum(a, b)).sum::<f64>();
        mix.iter().enumerate().map(|(a, weight)| weight * row(a)).sum::<f64>().max(0.0)
    }
}

/// Rows that stay together in folds and resamples, such as those of one subject.
pub struct Groups {
    columns: usize,
    groups: Vec<Vec<Vec<f64>>>,
}

impl Groups {
    pub fn new(columns: usize, groups: Vec<Vec<Vec<f64>>>) -> Self {
        Self { columns, groups }
    }

    /// At most `count`, dealt at random.
    pub fn folds(&self, count: usize, random: &mut Random) -> Vec<Moments> {
        let mut order: Vec<_> = self.groups.iter().collect();
        random.shuffle(&mut order);
        let fold = |first| Moments::of(self.columns, order[first..].iter().step_by(count).copied().flatten());
        (0..count.min(order.len())).map(fold).collect()
    }

    pub fn resamples(&self, count: usize, random: &mut Random) -> Vec<Moments> {
        let size = self.groups.len();
        (0..count)
            .map(|_| Moments::of(self.columns, (0..size).flat_map(|_| &self.groups[random.below(size)])))
            .collect()
    }
}

/// The squared error summed over all folds, each predicted from the others. Of several `lambdas`, those others alone
/// choose one by a cross-validation of their own.
pub fn held_out_error(folds: &[Moments], used: &[usize], lambdas: &[f64]) -> Option<f64> {
    let all = Moments::pooled(folds.first()?.width - 2, folds);
    let error = |(n, fold): (usize, &Moments)| {
        let lambda = match lambdas {
            &[only] => only,
            _ => best_lambda(&[&folds[..n], &folds[n + 1..]].concat(), used, lambdas)?,
        };
        Some(fold.squared_error(&all.combined(fold, -1.0).fit(used, lambda)?))
    };
    folds.iter().enumerate().map(error).sum()
}

pub fn best_lambda(folds: &[Moments], used: &[usize], lambdas: &[f64]) -> Option<f64> {
    let errors = lambdas.iter().filter_map(|&lambda| Some((lambda, held_out_error(folds, used, &[lambda])?)));
    errors.min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
}

/// The central 95 % of what `measure` gives for the fits.
pub fn interval(fits: &[Fit], measure: impl Fn(&Fit) -> f64) -> [f64; 2] {
    let mut values: Vec<f64> = fits.iter().map(measure).collect();
    [0.025, 0.975].map(|share| stats::quantile_in_place(&mut values, share))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(noise: f64) -> Vec<Vec<f64>> {
        let mut random = Random::new(1);
        let row = |_| {
            let x = 1.0 + random.normal();
            vec![x, x * x, 3.0 + 2.0 * x - 0.5 * x * x + noise * random.normal()]
        };
        (0..200).map(row).collect()
    }

    #[test]
    fn no_penalty_recovers_a_polynomial_and_a_larger_one_shrinks_it() {
        let moments = Moments::of(2, &rows(0.0));
        let fit = moments.fit(&[0, 1], 0.0).unwrap();
        assert!((fit.intercept - 3.0).abs() + (fit.weights[0] - 2.0).abs() + (fit.weights[1] + 0.5).abs() < 1e-10);
        let norms = [0.0, 1.0, 10.0, 1000.0].map(|lambda| stats::rms(&moments.fit(&[0, 1], lambda).unwrap().weights));
        assert!(norms.is_sorted_by(|a, b| a > b));
        // One standardised column shrinks by N / (N + λ).
        let [free, halved] = [0.0, 200.0].map(|lambda| moments.fit(&[0], lambda).unwrap().weights[0]);
        assert!((halved / free - 0.5).abs() < 1e-12);
    }

    #[test]
    fn the_held_out_error_is_the_noise_and_the_interval_holds_the_truth() {
        let groups = Groups::new(2, rows(0.5).into_iter().map(|row| vec![row]).collect());
        let mut random = Random::new(2);
        let error = held_out_error(&groups.folds(10, &mut random), &[0, 1], &[0.01, 1.0, 100.0]).unwrap();
        let noise: f64 = rows(0.5).iter().zip(rows(0.0)).map(|(noisy, clean)| (noisy[2] - clean[2]).powi(2)).sum();
        assert!((error / noise - 1.0).abs() < 0.05, "{error} for {noise}");
        let fits: Vec<Fit> = groups.resamples(500, &mut random).iter().flat_map(|one| one.fit(&[0, 1], 0.0)).collect();
        let [low, high] = interval(&fits, |fit| fit.weights[0]);
        assert!(low < 2.0 && 2.0 < high && high - low < 0.4, "{low} {high}");
    }
}
