//! Labelled rows of features.

use serde::{Deserialize, Serialize};

/// Rows of equal width, one after the other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rows {
    /// At least 1.
    pub width: usize,
    pub values: Vec<f64>,
}

impl Rows {
    pub fn from_fn(count: usize, width: usize, mut value: impl FnMut(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(count * width);
        for row in 0..count {
            values.extend((0..width).map(|column| value(row, column)));
        }
        Self { width, values }
    }

    pub fn count(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.width..][..self.width]
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }

    pub fn column(&self, column: usize) -> Vec<f64> {
        self.iter().map(|row| row[column]).collect()
    }

    pub fn part(&self, rows: &[usize]) -> Self {
        let mut values = Vec::with_capacity(rows.len() * self.width);
        rows.iter().for_each(|&row| values.extend_from_slice(self.row(row)));
        Self { width: self.width, values }
    }

    pub fn with_columns(&self, columns: &[usize]) -> Self {
        Self::from_fn(self.count(), columns.len(), |row, column| self.row(row)[columns[column]])
    }

    /// For rows read from a file.
    pub(super) fn has_shape(&self, count: usize, width: usize) -> bool {
        width > 0 && self.width == width && Some(self.values.len()) == count.checked_mul(width)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    pub rows: Rows,
    /// 0 for a negative row. Positive rows may be of several kinds, which only the nearest neighbours tell apart.
    pub classes: Vec<usize>,
    /// Small numbers, equal for rows that must not be split between training and testing.
    pub groups: Vec<usize>,
}

impl Sample {
    /// Each row is a group of its own.
    pub fn ungrouped(rows: Rows, classes: Vec<usize>) -> Self {
        Self { groups: (0..classes.len()).collect(), rows, classes }
    }

    pub fn count(&self) -> usize {
        self.classes.len()
    }

    pub fn is_positive(&self, row: usize) -> bool {
        self.classes[row] > 0
    }

    pub fn positives(&self) -> usize {
        self.classes.iter().filter(|&&class| class > 0).count()
    }

    pub fn has_both_classes(&self) -> bool {
        (1..self.count()).contains(&self.positives())
    }

    pub fn part(&self, rows: &[usize]) -> Self {
        let of = |all: &[usize]| rows.iter().map(|&row| all[row]).collect();
        Self { rows: self.rows.part(rows), classes: of(&self.classes), groups: of(&self.groups) }
    }

    pub fn with_rows(&self, rows: Rows) -> Self {
        Self { rows, classes: self.classes.clone(), groups: self.groups.clone() }
    }

    /// The rows of each group that has any.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.groups.iter().max().map_or(0, |last| last + 1)];
        self.groups.iter().enumerate().for_each(|(row, &group)| members[group].push(row));
        members.retain(|rows| !rows.is_empty());
        members
    }
}
