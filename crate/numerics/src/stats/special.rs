//! Special functions and the tails of distributions.

use statrs::function::{beta::beta_reg, erf::erfc};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

pub use statrs::function::gamma::ln_gamma;

pub fn normal_density(x: f64) -> f64 {
    (-x * x / 2.0).exp() / TAU.sqrt()
}

pub fn normal_cdf(x: f64) -> f64 {
    erfc(-x * FRAC_1_SQRT_2) / 2.0
}

/// The Gaussian's upper tail over its density, which stays exact where both underflow.
pub fn mills_ratio(x: f64) -> f64 {
    if x < 8.0 {
        return normal_cdf(-x) / normal_density(x);
    }
    // Laplace's continued fraction.
    1.0 / (1..=14).rev().fold(x, |rest, n| x + f64::from(n) / rest)
}

/// The chance that Fisher's F with these degrees of freedom exceeds `f`. NaN unless all three are in range.
pub fn f_tail(f: f64, numerator: f64, denominator: f64) -> f64 {
    if !(f >= 0.0 && numerator > 0.0 && denominator > 0.0) {
        return f64::NAN;
    }
    beta_reg(denominator / 2.0, numerator / 2.0, denominator / (denominator + numerator * f))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tails_match_their_tables() {
        assert!((normal_cdf(1.959_964) - 0.975).abs() < 1e-8);
        assert!((f_tail(4.9646, 1.0, 10.0) - 0.05).abs() < 1e-5);
        assert!((mills_ratio(10.0) * normal_density(10.0) / 7.619_853_024_16e-24 - 1.0).abs() < 1e-9);
        assert!((mills_ratio(1e6) * 1e6 - 1.0).abs() < 1e-9);
    }
}
