//! Correlations between columns, each pair over the rows that have both.

use super::samples::picked;
use numerics::linalg::symmetric::dot;
use numerics::stats::inference::Estimate;
use numerics::stats::inference::correlation::{Correlation, p_value};

const KINDS: [Correlation; 2] = [Correlation::Pearson, Correlation::Spearman];

/// A column, made ready for many correlations.
pub struct Prepared<'a> {
    values: &'a [f64],
    rows: Vec<usize>,
    vectors: [Option<Vec<f64>>; 2],
}

/// Pearson's, then Spearman's. They are NaN under three rows, or where a column is constant.
#[derive(Clone, Copy, Debug)]
pub struct Association {
    pub count: usize,
    pub r: [Estimate; 2],
    pub p: [f64; 2],
}

impl<'a> Prepared<'a> {
    pub fn new(values: &'a [f64]) -> Self {
        let rows: Vec<usize> = (0..values.len()).filter(|&row| values[row].is_finite()).collect();
        Self { values, vectors: KINDS.map(|kind| kind.prepared(&picked(values, &rows))), rows }
    }

    pub fn with(&self, other: &Self) -> Association {
        let rows: Vec<usize> = self.rows.iter().copied().filter(|&row| other.values[row].is_finite()).collect();
        let r = [0, 1].map(|kind| {
            let r = match (&self.vectors[kind], &other.vectors[kind]) {
                _ if rows.len() < 3 => None,
                (Some(a), Some(b)) if self.rows == other.rows => Some(dot(a, b).clamp(-1.0, 1.0)),
                _ => KINDS[kind].of(&picked(self.values, &rows), &picked(other.values, &rows)),
            };
            KINDS[kind].estimate(r.unwrap_or(f64::NAN), rows.len())
        });
        let p = r.map(|r| if r.value.is_nan() { f64::NAN } else { p_value(r.value, rows.len()) });
        Association { count: rows.len(), r, p }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_are_taken_among_the_rows_that_both_columns_have() {
        let x = [1.0, 2.0, 3.0, 4.0, 50.0, f64::NAN];
        let y = [1.0, f64::NAN, 3.0, 2.0, 4.0, 0.0];
        let association = Prepared::new(&x).with(&Prepared::new(&y));
        assert!(
            association.count == 4
                && (association.r[1].value - 0.8).abs() < 1e-12
                && (association.p[1] - 0.2).abs() < 1e-12
        );
    }
}
