//! Piecewise cubic interpolation that never overshoots its points.

/// With Fritsch and Butland's weighted harmonic mean for the inner slopes, and three-point slopes at the ends.
pub struct Pchip<'a> {
    x: &'a [f64],
    y: &'a [f64],
    slopes: Vec<f64>,
}

impl<'a> Pchip<'a> {
    /// `x` must hold at least two values, ascend strictly and be as long as `y`.
    pub fn new(x: &'a [f64], y: &'a [f64]) -> Self {
        let last = x.len() - 1;
        let piece = |left: usize| (x[left + 1] - x[left], (y[left + 1] - y[left]) / (x[left + 1] - x[left]));
        let at_end = |(width, near): (f64, f64), (far_width, far): (f64, f64)| {
            let slope = ((2.0 * width + far_width) * near - width * far) / (width + far_width);
            if slope * near <= 0.0 { 0.0 } else { slope.abs().min(3.0 * near.abs()).copysign(near) }
        };
        let slope = |knot: usize| match knot {
            _ if last == 1 => piece(0).1,
            0 => at_end(piece(0), piece(1)),
            _ if knot == last => at_end(piece(last - 1), piece(last - 2)),
            _ => {
                let (left, before) = piece(knot - 1);
                let (right, after) = piece(knot);
                let mean = 3.0 * (left + right) / ((2.0 * right + left) / before + (right + 2.0 * left) / after);
                if before * after > 0.0 { mean } else { 0.0 }
            }
        };
        Self { x, y, slopes: (0..=last).map(slope).collect() }
    }

    /// Beyond the points it holds the nearest one's value.
    pub fn at(&self, x: f64) -> f64 {
        let right = self.x.partition_point(|&knot| knot <= x).clamp(1, self.x.len() - 1);
        let left = right - 1;
        let width = self.x[right] - self.x[right - 1];
        let along = ((x - self.x[left]) / width).clamp(0.0, 1.0);
        let rise = self.y[right] - self.y[left];
        let bend = (1.0 - along) * (width * self.slopes[left] - rise) - along * (width * self.slopes[right] - rise);
        self.y[left] + along * (rise + (1.0 - along) * bend)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_scipy() {
        let curve = Pchip::new(&[0.0, 1.0, 3.0, 4.0, 7.0], &[0.0, 2.0, 3.0, 1.0, 1.5]);
        for (x, expected) in [(0.4, 0.9817142857), (2.2, 2.8125714286), (3.3, 2.568), (6.0, 1.1481481481)] {
            assert!((curve.at(x) - expected).abs() < 1e-9, "{x}");
        }
    }
}
