//! Least-squares lines with their errors, and whether several are the same line.

use super::Test;
use super::means::{Contrast, Summary};
use crate::stats::Line;

#[derive(Clone, Copy, Debug)]
pub struct Regression {
    pub line: Line,
    x: Summary,
    /// The sum of squared residuals.
    residual: f64,
}

impl Regression {
    /// `None` under three points, or where x is constant.
    pub fn fit(x: &[f64], y: &[f64]) -> Option<Self> {
        let line = Line::fit(x, y);
        let across = Summary::of(x);
        let residual: f64 = x.iter().zip(y).map(|(x, y)| (y - line.at(*x)).powi(2)).sum();
        // Points that lie on the line leave only rounding, which must not pass for scatter.
        let residual = if residual < 1e-26 * crate::linalg::symmetric::dot(y, y) { 0.0 } else { residual };
        (x.len() > 2 && across.variance.is_normal() && residual.is_finite()).then_some(Self {
            line,
            x: across,
            residual,
        })
    }

    fn squares(&self) -> f64 {
        self.x.variance * (self.x.count - 1.0)
    }

    /// How much a point at `x` pulls the line towards itself, from 0 to 1.
    pub fn leverage(&self, x: f64) -> f64 {
        1.0 / self.x.count + (x - self.x.mean).powi(2) / self.squares()
    }

    fn contrast(&self, value: f64, factor: f64) -> Contrast {
        let degrees = self.x.count - 2.0;
        Contrast { value, standard_error: (factor * self.residual / degrees).sqrt(), degrees }
    }

    pub fn slope(&self) -> Contrast {
        self.contrast(self.line.slope, 1.0 / self.squares())
    }

    /// The line's height.
    pub fn at(&self, x: f64) -> Contrast {
        self.contrast(self.line.at(x), self.leverage(x))
    }
}

/// The first slope less the second (Zar, Biostatistical Analysis, chapter 18).
pub fn slope_difference(a: &Regression, b: &Regression) -> Contrast {
    let degrees = a.x.count + b.x.count - 4.0;
    let variance = (a.residual + b.residual) / degrees * (1.0 / a.squares() + 1.0 / b.squares());
    Contrast { value: a.line.slope - b.line.slope, standard_error: variance.sqrt(), degrees }
}

/// The height of the first line over the second, once both have their common slope: the analysis of covariance.
pub fn height_difference(a: &Regression, b: &Regression) -> Contrast {
    let squares = a.squares() + b.squares();
    let degrees = a.x.count + b.x.count - 3.0;
    let slope = (a.line.slope * a.squares() + b.line.slope * b.squares()) / squares;
    let residual =
        |regression: &Regression| regression.residual + (regression.line.slope - slope).powi(2) * regression.squares();
    let apart = a.x.mean - b.x.mean;
    let factor = 1.0 / a.x.count + 1.0 / b.x.count + apart * apart / squares;
    Contrast {
        value: a.line.at(a.x.mean) - b.line.at(b.x.mean) - slope * apart,
        standard_error: (factor * (residual(a) + residual(b)) / degrees).sqrt(),
        degrees,
    }
}

/// The two-sided test of a contrast against zero.
pub fn differs(contrast: Contrast) -> Option<Test> {
    contrast.test(super::Alternative::TwoSided)
}

#[cfg(test)]
mod tests {
    use super::super::assert_close;
    use super::*;
    use crate::linalg::pca::{Matrix, projector};
    use crate::random::Random;

    #[test]
    fn each_t_squared_is_the_f_of_a_term_in_one_linear_model() {
        let mut random = Random::new(1);
        let (x, y) = (random.normals(25), random.normals(25));
        let term = |row: usize, term: usize| [1.0, x[row], f64::from(row < 10), x[row] * f64::from(row < 10)][term];
        let left = |terms: usize| {
            let y = Matrix::from_vec(25, 1, y.clone());
            (&y - projector(&Matrix::from_fn(25, terms, term)) * &y).norm_squared()
        };
        let [a, b] = [0..10, 10..25].map(|rows| Regression::fit(&x[rows.clone()], &y[rows]).unwrap());
        let squared = |contrast| differs(contrast).unwrap().statistic.powi(2);
        assert_close(squared(slope_difference(&a, &b)), (left(3) / left(4) - 1.0) * 21.0, 1e-9);
        assert_close(squared(height_difference(&a, &b)), (left(2) / left(3) - 1.0) * 22.0, 1e-9);
        assert_close(x[..10].iter().map(|&x| a.leverage(x)).sum(), 2.0, 1e-12);
    }
}
