//! Tests of whether a sample is Gaussian.

use super::distributions::normal_quantile;
use super::means::Summary;
use super::{Test, sorted};
use crate::linalg::symmetric::dot;
use crate::stats::special::normal_cdf;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_3, PI};

/// Coefficients from the constant up.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// Ascending z-scores of at least `least` values that vary.
fn scores(values: &[f64], least: usize) -> Option<Vec<f64>> {
    let Summary { mean, variance, .. } = Summary::of(values);
    (values.len() >= least && variance.is_normal())
        .then(|| sorted(values).iter().map(|value| (value - mean) / variance.sqrt()).collect())
}

/// Lilliefors's D, from four values on. Its p follows Dallal and Wilkinson (1986) up to 0.1, and above that a fit to
/// Stephens's (1974) modified statistic.
pub fn lilliefors(values: &[f64]) -> Option<Test> {
    let n = values.len() as f64;
    let gap = |(below, score): (usize, f64)| {
        let excess = normal_cdf(score) - below as f64 / n;
        excess.max(1.0 / n - excess)
    };
    let distance = scores(values, 4)?.into_iter().enumerate().map(gap).fold(0.0, f64::max);
    let d = distance * (n / 100.0).max(1.0).powf(0.49);
    let m = n.min(100.0);
    let constant = -0.122_119 + 0.974_598 / m.sqrt() + 1.679_97 / m;
    let small = polynomial(&[constant, 2.995_87, -7.012_56], d * (m + 2.780_19).sqrt()).exp();
    let modified = distance * (n.sqrt() - 0.01 + 0.85 / n.sqrt());
    let large = match modified {
        ..=0.302 => 1.0,
        ..=0.5 => polynomial(&[2.767_73, -19.828_315, 80.709_644, -138.551_52, 81.218_052], modified),
        ..=0.9 => polynomial(&[-4.901_232, 40.662_806, -97.490_286, 94.029_866, -32.355_711], modified),
        _ => 0.1,
    };
    Test::plain(distance, if small <= 0.1 { small } else { large.max(0.1) })
}

/// The weights of the ordered values (Royston, 1992).
fn weights(count: usize) -> Vec<f64> {
    const CORRECTIONS: [[f64; 6]; 2] = [
        [0.0, 0.221_157, -0.147_981, -2.071_19, 4.434_685, -2.706_056],
        [0.0, 0.042_981, -0.293_762, -1.752_461, 5.682_633, -3.582_633],
    ];
    if count == 3 {
        return vec![-FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2];
    }
    let n = count as f64;
    let mut weights: Vec<f64> = (1..=count).map(|rank| normal_quantile((rank as f64 - 0.375) / (n + 0.25))).collect();
    let ends = if count > 5 { 2 } else { 1 };
    let norm = dot(&weights, &weights).sqrt();
    let outer: Vec<f64> =
        (0..ends).map(|end| polynomial(&CORRECTIONS[end], 1.0 / n.sqrt()) - weights[end] / norm).collect();
    let inner = &mut weights[ends..count - ends];
    let scale = ((1.0 - 2.0 * dot(&outer, &outer)) / dot(inner, inner)).sqrt();
    inner.iter_mut().for_each(|weight| *weight *= scale);
    for (end, weight) in outer.into_iter().enumerate() {
        (weights[end], weights[count - 1 - end]) = (-weight, weight);
    }
    weights
}

/// Shapiro and Wilk's W, from three values on, with Royston's (1995) p, which was fitted up to 5000 values.
pub fn shapiro_wilk(values: &[f64]) -> Option<Test> {
    let scores = scores(values, 3)?;
    let n = values.len() as f64;
    let w = (dot(&weights(values.len()), &scores).powi(2) / (n - 1.0)).min(1.0);
    let shortfall = (1.0 - w).ln();
    let z = match values.len() {
        3 => return Test::plain(w, 6.0 / PI * (w.sqrt().asin() - FRAC_PI_3)),
        4..=11 => {
            let transformed = -(0.459 * n - 2.273 - shortfall).max(0.0).ln();
            (transformed - polynomial(&[0.544, -0.399_78, 0.025_054, -6.714e-4], n))
                / polynomial(&[1.3822, -0.778_57, 0.062_767, -0.002_032_2], n).exp()
        }
        _ => {
            (shortfall - polynomial(&[-1.5861, -0.310_82, -0.083_751, 0.003_891_5], n.ln()))
                / polynomial(&[-0.4803, -0.082_676, 0.003_030_2], n.ln()).exp()
        }
    };
    Test::plain(w, normal_cdf(-z))
}

#[cfg(test)]
mod tests {
    use super::super::assert_close;
    use super::*;
    use crate::random::Random;

    #[test]
    fn p_is_uniform_for_gaussians_and_small_for_skewed_values() {
        let mut random = Random::new(1);
        for test in [lilliefors, shapiro_wilk] {
            for count in [5, 10, 40, 150] {
                let all: Vec<f64> = (0..2000).map(|_| test(&random.normals(count)).unwrap().p).collect();
                let share = |level: f64| all.iter().filter(|&&p| p < level).count() as f64 / 2000.0;
                assert_close(share(0.05), 0.05, 0.017);
                assert_close(share(0.5), 0.5, 0.06);
            }
            assert!(test(&random.normals(100).iter().map(|value| value.exp()).collect::<Vec<_>>()).unwrap().p < 1e-4);
            assert_eq!((test(&[0.1; 9]), test(&[1.0, 2.0])), (None, None));
        }
    }

    #[test]
    fn three_even_values_fit_perfectly() {
        assert_close(shapiro_wilk(&[1.0, 2.0, 3.0]).unwrap().p, 1.0, 1e-6);
    }
}
