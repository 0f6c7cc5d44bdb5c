//! The product of two matrices with vector instructions, which nalgebra's has none of in WebAssembly.

use nalgebra::DMatrix;
use wide::f64x2;

/// Blocks of the result have this many rows and columns, which fills the vector registers.
const SIDE: usize = 4;

pub(super) fn product(left: &DMatrix<f64>, right: &DMatrix<f64>) -> DMatrix<f64> {
    let rows = left.nrows();
    let depth = left.ncols();
    let columns = right.ncols();
    let (left, right) = (left.as_slice(), right.as_slice());
    let mut result = vec![0.0; rows * columns];
    let mut strip = vec![[f64x2::ZERO; 2]; depth];
    for top in (0..rows).step_by(SIDE) {
        let height = SIDE.min(rows - top);
        for (packed, column) in strip.iter_mut().zip(left.chunks_exact(rows)) {
            let at = |row: usize| column.get(top + row).copied().unwrap_or(0.0);
            *packed = [[at(0), at(1)].into(), [at(2), at(3)].into()];
        }
        for first in (0..columns).step_by(SIDE) {
            // Beyond the last column, that one is repeated and its sums are dropped.
            let column = |offset: usize| &right[(first + offset).min(columns - 1) * depth..][..depth];
            let mut sums = [[f64x2::ZERO; 2]; SIDE];
            for ((((part, a), b), c), d) in strip.iter().zip(column(0)).zip(column(1)).zip(column(2)).zip(column(3)) {
                let add = |sum: [f64x2; 2], factor: f64| [sum[0] + part[0] * factor, sum[1] + part[1] * factor];
                sums = [add(sums[0], *a), add(sums[1], *b), add(sums[2], *c), add(sums[3], *d)];
            }
            for (sum, column) in sums.iter().zip(first..columns) {
                let values = sum.map(f64x2::to_array);
                let start = column * rows + top;
                match result[start..start + height].first_chunk_mut::<SIDE>() {
                    Some(whole) => *whole = wide::bytemuck::cast(values),
                    None => result[start..start + height].copy_from_slice(&values.as_flattened()[..height]),
                }
            }
        }
    }
    DMatrix::from_vec(rows, columns, result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn it_agrees_with_nalgebra_at_every_edge() {
        let mut random = Random::new(1);
        for (rows, depth, columns) in [(1, 1, 1), (8, 3, 4), (7, 5, 1), (13, 1, 6), (2, 9, 11)] {
            let left = DMatrix::from_vec(rows, depth, random.normals(rows * depth));
            let right = DMatrix::from_vec(depth, columns, random.normals(depth * columns));
            assert!((product(&left, &right) - &left * &right).amax() < 1e-12);
        }
    }
}
