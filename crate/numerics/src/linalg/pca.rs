//! Principal directions of a few signals.

use crate::linalg::symmetric::dot;
use nalgebra::SymmetricEigen;

pub type Matrix = nalgebra::DMatrix<f64>;

/// The mean product of each pair of equally long rows. No mean is removed.
pub fn second_moments(rows: &[&[f64]]) -> Matrix {
    let mut moments = Matrix::zeros(rows.len(), rows.len());
    for (one, row) in rows.iter().enumerate() {
        for other in 0..=one {
            let moment = dot(row, rows[other]) / row.len().max(1) as f64;
            (moments[(one, other)], moments[(other, one)]) = (moment, moment);
        }
    }
    moments
}

/// The eigenvalues and eigenvectors of a positive semidefinite matrix, the largest first.
pub struct Principal {
    pub powers: Vec<f64>,
    /// Orthonormal columns.
    pub directions: Matrix,
}

impl Principal {
    /// A matrix that is empty or not finite has no power in any direction.
    pub fn of(moments: &Matrix) -> Self {
        let size = moments.nrows();
        let is_sound = size > 0 && moments.iter().all(|value| value.is_finite());
        let Some(eigen) = is_sound.then(|| SymmetricEigen::try_new(moments.clone(), f64::EPSILON, 10_000)).flatten()
        else {
            return Self { powers: vec![0.0; size], directions: Matrix::identity(size, size) };
        };
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        Self {
            powers: order.iter().map(|&column| eigen.eigenvalues[column].max(0.0)).collect(),
            directions: Matrix::from_fn(size, size, |row, column| eigen.eigenvectors[(row, order[column])]),
        }
    }

    /// The first `rank` directions, or all if there are fewer.
    pub fn leading(&self, rank: usize) -> Matrix {
        Matrix::from_fn(self.powers.len(), rank.min(self.powers.len()), |row, column| self.directions[(row, column)])
    }
}

/// The pseudo-inverse (MᵀM)⁺Mᵀ, which gives least-squares coefficients for the columns of M.
pub fn left_inverse(columns: &Matrix) -> Matrix {
    let Principal { powers, directions } = Principal::of(&(columns.transpose() * columns));
    let inverse = |power: f64| if power > 1e-13 * powers[0] { 1.0 / power } else { 0.0 };
    let scaled = Matrix::from_fn(powers.len(), powers.len(), |row, k| directions[(row, k)] * inverse(powers[k]));
    scaled * directions.transpose() * columns.transpose()
}

/// The orthogonal projection on the span of some columns.
pub fn projector(columns: &Matrix) -> Matrix {
    columns * left_inverse(columns)
}

/// The product of `weights` and the matrix whose rows are `rows`.
pub fn mixed(weights: &Matrix, rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let output = |index: usize| {
        let mut sums = vec![0.0; rows.first().map_or(0, Vec::len)];
        for (column, row) in rows.iter().enumerate() {
            let weight = weights[(index, column)];
            sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
        }
        sums
    };
    (0..weights.nrows()).map(output).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directions_come_in_order_of_power() {
        let principal = Principal::of(&Matrix::from_row_slice(2, 2, &[2.0, -1.0, -1.0, 2.0]));
        assert!((principal.powers[0] - 3.0).abs() + (principal.powers[1] - 1.0).abs() < 1e-12);
        assert!((principal.directions[(0, 0)] + principal.directions[(1, 0)]).abs() < 1e-12);
    }

    #[test]
    fn a_repeated_column_adds_nothing_to_a_projection() {
        let projection = projector(&Matrix::from_row_slice(2, 2, &[3.0, 6.0, 4.0, 8.0]));
        assert!((projection - Matrix::from_row_slice(2, 2, &[0.36, 0.48, 0.48, 0.64])).amax() < 1e-12);
    }
}
