//! Which variables the others make redundant, from their correlation matrix.

use super::sweep::{inverse, sweep, sweep_all};
use crate::linalg::pca::{Matrix, Principal};
use crate::linalg::symmetric::dot;

/// A variable's turn to be dropped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dropped {
    pub variable: usize,
    /// Its absolute correlation with `partner`, or its R² on the variables that were left.
    pub strength: f64,
    pub partner: Option<usize>,
}

/// The dot products of each pair of vectors: for unit vectors, their correlations.
pub fn products(vectors: &[Vec<f64>]) -> Matrix {
    let rows: Vec<&[f64]> = vectors.iter().map(Vec::as_slice).collect();
    crate::linalg::pca::second_moments(&rows) * rows.first().map_or(0, |row| row.len()) as f64
}

/// The reciprocal condition number in the 1-norm of some variables' correlations; 0 if they are dependent.
pub fn reciprocal_condition(correlations: &Matrix, kept: &[usize]) -> f64 {
    let part = Matrix::from_fn(kept.len(), kept.len(), |row, column| correlations[(kept[row], kept[column])]);
    let norm = |matrix: &Matrix| {
        let sums =
            matrix.as_slice().chunks(kept.len().max(1)).map(|column| column.iter().map(|entry| entry.abs()).sum());
        sums.fold(0.0, f64::max)
    };
    inverse(part.clone()).map_or(0.0, |inverse| 1.0 / (norm(&part) * norm(&inverse)))
}

/// Of the most correlated pair that is left, drops the one with the larger sum of correlations, until one remains.
pub fn by_correlation(correlations: &Matrix) -> Vec<Dropped> {
    let size = correlations.nrows();
    let strength = |a: usize, b: usize| correlations[(a, b)].abs().min(1.0);
    let mut pairs: Vec<(f64, usize, usize)> =
        (0..size).flat_map(|later| (0..later).map(move |earlier| (strength(earlier, later), earlier, later))).collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut is_left = vec![true; size];
    let mut dropped = Vec::new();
    for (correlation, earlier, later) in pairs {
        if is_left[earlier] && is_left[later] {
            let sum = |variable| {
                (0..size).filter(|&other| is_left[other]).map(|other| strength(other, variable)).sum::<f64>()
            };
            let (variable, partner) =
                if sum(earlier) > sum(later) + 1e-9 { (earlier, later) } else { (later, earlier) };
            is_left[variable] = false;
            dropped.push(Dropped { variable, strength: correlation, partner: Some(partner) });
        }
    }
    dropped
}

/// Drops the variable that those left explain best, until one remains. Exact combinations of earlier ones go first.
pub fn by_regression(correlations: &Matrix) -> Vec<Dropped> {
    let mut swept = correlations.clone();
    let dependent = sweep_all(&mut swept);
    let mut left: Vec<usize> = (0..swept.nrows()).filter(|variable| !dependent.contains(variable)).collect();
    let mut dropped: Vec<Dropped> =
        dependent.into_iter().map(|variable| Dropped { variable, strength: 1.0, partner: None }).collect();
    while left.len() > 1 {
        let explained = |place: usize| (1.0 + 1.0 / swept[(left[place], left[place])]).clamp(0.0, 1.0);
        // The last two explain each other equally, and rounding must not choose between them.
        let best = (1..left.len())
            .fold(0, |best, place| if explained(place) > explained(best) - 1e-12 { place } else { best });
        dropped.push(Dropped { variable: left[best], strength: explained(best), partner: None });
        sweep(&mut swept, left.remove(best));
    }
    dropped
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Component {
    pub eigenvalue: f64,
    /// The variable with the largest loading, among those that no earlier component took.
    pub variable: usize,
}

/// The principal components that have variance, of variables given as unit vectors.
pub fn components(vectors: &[Vec<f64>]) -> Vec<Component> {
    let cases = vectors.first().map_or(0, Vec::len);
    // With fewer cases than variables, the cases' products are the smaller matrix and have the same eigenvalues.
    let is_wide = cases < vectors.len();
    let Principal { powers, directions } = Principal::of(&if is_wide {
        products(&(0..cases).map(|case| vectors.iter().map(|vector| vector[case]).collect()).collect::<Vec<_>>())
    } else {
        products(vectors)
    });
    let mut unused: Vec<usize> = (0..vectors.len()).collect();
    let named = |(&eigenvalue, direction): (&f64, &[f64])| {
        let loading =
            |&variable: &usize| if is_wide { dot(&vectors[variable], direction) } else { direction[variable] }.abs();
        let (place, _) = unused.iter().map(loading).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        (eigenvalue > 1e-10).then(|| Component { eigenvalue, variable: unused.remove(place) })
    };
    powers.iter().zip(directions.as_slice().chunks(powers.len().max(1))).map_while(named).collect()
}

#[cfg(test)]
mod tests {
    use super::super::{assert_close, correlation::unit_vector};
    use super::*;
    use crate::random::Random;

    fn noise(variables: usize, cases: usize) -> Vec<Vec<f64>> {
        let mut random = Random::new(1);
        (0..variables).map(|_| unit_vector(&random.normals(cases)).unwrap()).collect()
    }

    #[test]
    fn a_duplicated_column_goes_first() {
        let mut vectors = noise(5, 40);
        vectors.insert(3, vectors[1].clone());
        let matrix = products(&vectors);
        assert_eq!((by_correlation(&matrix)[0].variable, by_regression(&matrix)[0].variable), (3, 3));
        assert_eq!(reciprocal_condition(&matrix, &[0, 1, 3]), 0.0);
    }

    #[test]
    fn two_variables_have_closed_forms() {
        let matrix = products(&noise(6, 12));
        let dropped = by_regression(&matrix);
        let last = (0..6).find(|variable| dropped.iter().all(|step| step.variable != *variable)).unwrap();
        let r = matrix[(last, dropped[4].variable)].abs();
        assert_close(dropped[4].strength, r * r, 1e-10);
        assert_close(reciprocal_condition(&matrix, &[last, dropped[4].variable]), (1.0 - r) / (1.0 + r), 1e-10);
    }

    #[test]
    fn eigenvalues_sum_to_the_number_of_variables() {
        for (variables, cases, rank) in [(6, 40, 6), (40, 6, 5)] {
            let principal = components(&noise(variables, cases));
            assert_eq!(principal.len(), rank);
            assert_close(principal.iter().map(|component| component.eigenvalue).sum(), variables as f64, 1e-9);
        }
    }
}
