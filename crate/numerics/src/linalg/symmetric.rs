//! Symmetric matrices and their Cholesky solution, cheap enough to repeat by the thousand.
//!
//! Only the lower triangle is held, each row from its first non-zero entry, so a banded matrix costs as one.

use std::ops::Range;
use wide::f64x2;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Symmetric {
    values: Vec<f64>,
    /// Where each row lies in `values`. It ends on the diagonal.
    rows: Vec<Range<usize>>,
}

/// Adds up a term of each pair of values, in four sums that the processor can advance side by side.
#[inline(always)]
fn sum_of_terms(a: &[f64], b: &[f64], term: impl Fn(f64x2, f64x2) -> f64x2) -> f64 {
    let length = a.len().min(b.len());
    let (a, a_rest) = a[..length].as_chunks::<4>();
    let (b, b_rest) = b[..length].as_chunks::<4>();
    let mut first = f64x2::ZERO;
    let mut second = f64x2::ZERO;
    for (a, b) in a.iter().zip(b) {
        first += term([a[0], a[1]].into(), [b[0], b[1]].into());
        second += term([a[2], a[3]].into(), [b[2], b[3]].into());
    }
    let ([one, two], [three, four]) = (first.to_array(), second.to_array());
    let single = |(&a, &b): (&f64, &f64)| term(f64x2::splat(a), f64x2::splat(b)).to_array()[0];
    a_rest.iter().zip(b_rest).map(single).fold(one + two + three + four, |sum, term| sum + term)
}

/// The dot product of the shorter slice with as much of the other's start.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of_terms(a, b, |a, b| a * b)
}

/// The sum of squared differences, over the shorter slice.
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    sum_of_terms(a, b, |a, b| (a - b) * (a - b))
}

impl Symmetric {
    /// `entry` is asked for each row and each column up to it.
    pub fn from_fn(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        Self::banded(size, |_| 0, entry)
    }

    /// Each row is zero before the column that `first` gives for it.
    pub fn banded(size: usize, first: impl Fn(usize) -> usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(size * size.min(16));
        let row = |row: usize| {
            let start = values.len();
            values.extend((first(row).min(row)..=row).map(|column| entry(row, column)));
            start..values.len()
        };
        let rows = (0..size).map(row).collect();
        Self { values, rows }
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    fn first(&self, row: usize) -> usize {
        row + 1 - self.rows[row].len()
    }

    pub fn at(&self, row: usize, column: usize) -> f64 {
        let held = &self.rows[row.max(column)];
        let back = row.abs_diff(column);
        if back < held.len() { self.values[held.end - 1 - back] } else { 0.0 }
    }

    /// The rows and columns at the ascending `positions`.
    pub fn part(&self, positions: &[usize]) -> Self {
        let mut values = Vec::with_capacity(positions.len() * positions.len().min(16));
        let row = |(row, &position): (usize, &usize)| {
            let entries = &self.values[self.rows[position].clone()];
            let first = self.first(position);
            let start = values.len();
            let skipped = if first == 0 { 0 } else { positions.partition_point(|&column| column < first) };
            values.extend(positions[skipped..=row].iter().map(|column| entries[column - first]));
            start..values.len()
        };
        let rows = positions.iter().enumerate().map(row).collect();
        Self { values, rows }
    }

    pub fn plus_diagonal(mut self, amount: impl Fn(usize) -> f64) -> Self {
        self.rows.iter().enumerate().for_each(|(row, held)| self.values[held.end - 1] += amount(row));
        self
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.size()];
        for (row, held) in self.rows.iter().enumerate() {
            let entries = &self.values[held.clone()];
            let first = self.first(row);
            product[row] = dot(entries, &vector[first..]);
            product[first..row].iter_mut().zip(entries).for_each(|(sum, entry)| *sum += entry * vector[row]);
        }
        product
    }

    /// L⁻¹·`right`, where L is the Cholesky factor. For normal equations, the squares of its first k entries add up
    /// to the energy that the first k columns explain.
    pub fn whitened(mut self, mut right: Vec<f64>) -> Option<Vec<f64>> {
        self.factorise(&mut right).map(|()| right)
    }

    /// Becomes its Cholesky factor, and substitutes forwards in `right`.
    fn factorise(&mut self, right: &mut [f64]) -> Option<()> {
        for row in 0..self.size() {
            let first = self.first(row);
            let held = self.rows[row].clone();
            let (done, rest) = self.values.split_at_mut(held.start);
            let entries = &mut rest[..held.len()];
            for column in first..row {
                let above = &done[self.rows[column].clone()];
                let place = column - first;
                let last = above.len() - 1;
                let shared = place.min(last);
                let known = dot(&entries[place - shared..place], &above[last - shared..last]);
                entries[place] = (entries[place] - known) / above[last];
            }
            let (diagonal, before) = entries.split_last_mut()?;
            *diagonal = Some(*diagonal - dot(before, before)).filter(|pivot| pivot.is_normal() && *pivot > 0.0)?.sqrt();
            right[row] = (right[row] - dot(before, &right[first..])) / *diagonal;
        }
        Some(())
    }

    /// The x that this matrix turns into `right`. `None` unless the matrix is positive definite.
    pub fn solve(mut self, mut right: Vec<f64>) -> Option<Vec<f64>> {
        self.factorise(&mut right)?;
        for row in (0..self.size()).rev() {
            let (diagonal, before) = self.values[self.rows[row].clone()].split_last()?;
            right[row] /= diagonal;
            let solved = right[row];
            right[self.first(row)..].iter_mut().zip(before).for_each(|(value, entry)| *value -= entry * solved);
        }
        Some(right)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn a_ragged_band_is_multiplied_and_solved_as_the_full_matrix_is() {
        let entry = |row: usize, column: usize| if row == column { 9.0 } else { ((row * column) as f64).sin() };
        let banded = Symmetric::banded(40, |row| row.saturating_sub(1 + row % 7), entry);
        let kept: Vec<usize> = (0..40).filter(|row| row % 3 != 1).collect();
        let full = DMatrix::from_fn(kept.len(), kept.len(), |row, column| banded.at(kept[row], kept[column]));
        let vector = Random::new(1).normals(kept.len());
        let product = full * DVector::from_vec(vector.clone());
        let close = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-12);
        assert!(close(&banded.part(&kept).times(&vector), product.as_slice()));
        assert!(close(&banded.part(&kept).solve(product.as_slice().to_vec()).unwrap(), &vector));
    }

    #[test]
    fn an_indefinite_matrix_has_no_solution() {
        assert_eq!(
            Symmetric::from_fn(2, |row, column| if row == column { 1.0 } else { 2.0 }).solve(vec![1.0; 2]),
            None
        );
    }

    #[test]
    fn sums_cover_the_shorter_slice() {
        let values: Vec<f64> = (1..=8).map(f64::from).collect();
        assert_eq!((dot(&values, &values[1..]), squared_distance(&values[..6], &values[2..])), (168.0, 24.0));
    }
}
