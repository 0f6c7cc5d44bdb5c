//! The sweep operator, which inverts a symmetric matrix one variable at a time and can take one out again.

use crate::linalg::pca::Matrix;

/// A variable with less of its variance left than this is a combination of the others.
pub const DEPENDENT: f64 = 1e-9;

/// Sweeping every variable leaves minus the inverse. Sweeping one again takes it out of the others' inverse.
pub fn sweep(matrix: &mut Matrix, variable: usize) {
    let size = matrix.nrows();
    let pivot_column = matrix.as_slice()[variable * size..][..size].to_vec();
    let pivot = pivot_column[variable];
    for (column, factor) in matrix.as_mut_slice().chunks_mut(size).zip(pivot_column.iter().map(|entry| entry / pivot)) {
        column.iter_mut().zip(&pivot_column).for_each(|(entry, pivot_column)| *entry -= factor * pivot_column);
    }
    for (other, entry) in pivot_column.iter().enumerate() {
        (matrix[(other, variable)], matrix[(variable, other)]) = (entry / pivot.abs(), entry / pivot.abs());
    }
    matrix[(variable, variable)] = -1.0 / pivot;
}

/// Sweeps in order, and gives the variables that it passed over as combinations of earlier ones.
pub fn sweep_all(matrix: &mut Matrix) -> Vec<usize> {
    let variances: Vec<f64> = (0..matrix.nrows()).map(|variable| matrix[(variable, variable)]).collect();
    let mut dependent = Vec::new();
    for (variable, variance) in variances.into_iter().enumerate() {
        if matrix[(variable, variable)] > DEPENDENT * variance.abs() {
            sweep(matrix, variable);
        } else {
            dependent.push(variable);
        }
    }
    dependent
}

/// `None` unless the matrix is positive definite.
pub fn inverse(mut matrix: Matrix) -> Option<Matrix> {
    sweep_all(&mut matrix).is_empty().then(|| -matrix)
}
