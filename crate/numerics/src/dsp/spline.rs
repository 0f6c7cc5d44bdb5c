//! Cubic spline interpolation.

/// The natural cubic spline through some points. Beyond them it holds the nearest one's value.
pub struct Spline<'a> {
    x: &'a [f64],
    y: &'a [f64],
    curvature: Vec<f64>,
}

impl<'a> Spline<'a> {
    /// `x` must hold at least one value, ascend strictly and be as long as `y`.
    pub fn new(x: &'a [f64], y: &'a [f64]) -> Self {
        let inner = 1..x.len().saturating_sub(1);
        let (mut curvature, mut upper) = (vec![0.0; x.len()], vec![0.0; x.len()]);
        for knot in inner.clone() {
            let left = x[knot] - x[knot - 1];
            let right = x[knot + 1] - x[knot];
            let bend = 6.0 * ((y[knot + 1] - y[knot]) / right - (y[knot] - y[knot - 1]) / left);
            let pivot = 2.0 * (left + right) - left * upper[knot - 1];
            upper[knot] = right / pivot;
            curvature[knot] = (bend - left * curvature[knot - 1]) / pivot;
        }
        for knot in inner.rev() {
            curvature[knot] -= upper[knot] * curvature[knot + 1];
        }
        Self { x, y, curvature }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.before_knot(self.x.partition_point(|&knot| knot <= x), x)
    }

    /// At ascending places, which spares the search for each.
    pub fn along(&self, places: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut right = 0;
        let at = |x: f64| {
            right += self.x[right..].iter().take_while(|&&knot| knot <= x).count();
            self.before_knot(right, x)
        };
        places.map(at).collect()
    }

    #[inline]
    fn before_knot(&self, right: usize, x: f64) -> f64 {
        if right == 0 || right == self.x.len() {
            return self.y[right.saturating_sub(1)];
        }
        let left = right - 1;
        let width = self.x[right] - self.x[left];
        let ahead = (x - self.x[left]) / width;
        let bend = (2.0 - ahead) * self.curvature[left] + (1.0 + ahead) * self.curvature[right];
        self.y[left] + ahead * (self.y[right] - self.y[left]) - ahead * (1.0 - ahead) * bend * width * width / 6.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_points_give_the_textbook_cubic() {
        // On [0, 1] it is 1.5·x − 0.5·x³.
        let spline = Spline::new(&[0.0, 1.0, 2.0], &[0.0, 1.0, 0.0]);
        assert_eq!([-1.0, 0.5, 1.0, 1.5, 3.0].map(|x| spline.at(x)), [0.0, 0.6875, 1.0, 0.6875, 0.0]);
        assert_eq!(spline.along([-1.0, 0.5, 1.0, 1.5, 3.0].into_iter()), [0.0, 0.6875, 1.0, 0.6875, 0.0]);
    }

    #[test]
    fn a_sine_is_followed_between_uneven_knots() {
        let x: Vec<f64> = (0..60).map(f64::from).map(|n| 0.2 * n + 0.05 * n.sin()).collect();
        let y: Vec<f64> = x.iter().map(|x| x.sin()).collect();
        let spline = Spline::new(&x, &y);
        assert!((0..1000).map(|n| f64::from(n) / 100.0).all(|x| (spline.at(x) - x.sin()).abs() < 2e-5));
    }
}
