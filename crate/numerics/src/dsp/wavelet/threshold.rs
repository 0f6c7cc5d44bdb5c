//! Thresholds for wavelet coefficients, in standard deviations of the noise (Donoho and Johnstone, 1994 and 1995).

pub fn hard(coefficients: &mut [f64], threshold: f64) {
    coefficients.iter_mut().for_each(|value| *value = if value.abs() < threshold { 0.0 } else { *value });
}

pub fn soft(coefficients: &mut [f64], threshold: f64) {
    coefficients.iter_mut().for_each(|value| *value = (value.abs() - threshold).max(0.0).copysign(*value));
}

pub fn universal(count: usize) -> f64 {
    (2.0 * (count.max(1) as f64).ln()).sqrt()
}

pub fn minimax(count: usize) -> f64 {
    if count > 32 { 0.3936 + 0.1829 * (count as f64).log2() } else { 0.0 }
}

/// The threshold that minimises Stein's unbiased estimate of the risk, for noise of the deviation `sigma`.
pub fn sure(coefficients: &[f64], sigma: f64) -> f64 {
    let mut squares: Vec<f64> = coefficients.iter().map(|value| (value / sigma).powi(2)).collect();
    squares.sort_unstable_by(f64::total_cmp);
    let count = squares.len() as f64;
    let mut below = 0.0;
    let mut best = (f64::INFINITY, 0.0);
    for (&square, rank) in squares.iter().zip(1_u32..) {
        below += square;
        let risk = count - 2.0 * f64::from(rank) + below + (count - f64::from(rank)) * square;
        if risk < best.0 {
            best = (risk, square);
        }
    }
    best.1.sqrt()
}

/// The universal threshold where the coefficients hold little but noise, and otherwise the lower of it and [`sure`].
pub fn heuristic_sure(coefficients: &[f64], sigma: f64) -> f64 {
    let count = coefficients.len() as f64;
    let universal = universal(coefficients.len());
    let excess = (crate::stats::rms(coefficients) / sigma).powi(2) - 1.0;
    if excess < count.log2().powf(1.5) / count.sqrt() { universal } else { universal.min(sure(coefficients, sigma)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worked_cases() {
        // The risks at the four sizes are 2.04, 0.76, 16.26 and 21.26.
        assert_eq!(sure(&[0.2, -1.0, 6.0, 8.0], 2.0), 0.5);
        assert_eq!(heuristic_sure(&[0.2, -1.0, 6.0, 8.0], 2.0), 0.5);
        assert_eq!(heuristic_sure(&[0.2, -1.0, 1.0, 0.5], 1.0), universal(4));
        assert!((minimax(20_480) - 3.013).abs() < 1e-3);
        let (mut kept, mut shrunk) = ([-3.0, 0.5, 1.0], [-3.0, 0.5, 1.0]);
        hard(&mut kept, 1.0);
        soft(&mut shrunk, 1.0);
        assert_eq!((kept, shrunk), ([-3.0, 0.0, 1.0], [-2.0, 0.0, 0.0]));
    }
}
