//! Tails and quantiles of the distributions that test statistics follow.

use crate::stats::special::f_tail;
use statrs::function::erf::erfc_inv;

/// A Gaussian lies within this many standard deviations of its mean 95 times in 100.
pub const Z_95: f64 = 1.959_963_984_540_054;

pub fn normal_quantile(probability: f64) -> f64 {
    -std::f64::consts::SQRT_2 * erfc_inv(2.0 * probability)
}

/// The chance that Student's t exceeds `t`.
pub fn t_tail(t: f64, degrees: f64) -> f64 {
    let half = f_tail(t * t, 1.0, degrees) / 2.0;
    if t > 0.0 { half } else { 1.0 - half }
}

/// For a probability over a half.
pub fn t_quantile(probability: f64, degrees: f64) -> f64 {
    if !(degrees > 0.0 && degrees.is_finite()) {
        return f64::NAN;
    }
    boundary(0.0, std::f64::consts::FRAC_PI_2, &|angle| t_tail(angle.tan(), degrees) > 1.0 - probability).tan()
}

/// Where `holds` turns from true to false on the way from `from` to `to`, or the end that is nearest to that.
pub(super) fn boundary(mut from: f64, mut to: f64, holds: &dyn Fn(f64) -> bool) -> f64 {
    for _ in 0..44 {
        let middle = (from + to) / 2.0;
        *(if holds(middle) { &mut from } else { &mut to }) = middle;
    }
    from
}

#[cfg(test)]
mod tests {
    use super::super::assert_close;
    use super::*;

    #[test]
    fn quantiles_match_their_tables() {
        assert_close(normal_quantile(0.975), Z_95, 1e-9);
        assert_close(t_quantile(0.975, 1.0), (0.475 * std::f64::consts::PI).tan(), 1e-8);
        assert_close(t_quantile(0.975, 10.0), 2.228_139, 1e-6);
        assert_close(t_quantile(0.975, 1e6), Z_95, 1e-4);
    }
}
