//! Elementary functions of several values at a time, for where the library's calls are the cost.

use wide::{f32x4, f64x2, u32x4, u64x2};

/// Adding it leaves a small number rounded to a whole one in the lowest bits.
pub(crate) const ROUNDER: f32 = 12_582_912.0;

#[inline(always)]
pub(crate) fn lanes(values: &[f32]) -> f32x4 {
    f32x4::from(*values.first_chunk::<4>().expect("the caller passes at least four values"))
}

#[inline(always)]
fn each(values: &mut [f32], function: impl Fn(f32x4) -> f32x4) {
    let (groups, rest) = values.as_chunks_mut::<4>();
    groups.iter_mut().for_each(|group| *group = function(f32x4::from(*group)).to_array());
    rest.iter_mut().for_each(|value| *value = function(f32x4::splat(*value)).to_array()[0]);
}

/// To within a millionth. Arguments are held between −80 and 80, so no result is 0, subnormal or infinite.
#[inline]
pub fn exp(values: &mut [f32]) {
    each(values, |x| {
        let x = x.fast_max(f32x4::splat(-80.0)).fast_min(f32x4::splat(80.0));
        let shifted = x * f32x4::LOG2_E + ROUNDER;
        let doublings = shifted - ROUNDER;
        // ln 2 in two parts, of which the first multiplies exactly.
        let rest = (x - doublings * (355.0 / 512.0)) + doublings * 2.121_944_4e-4;
        let square = rest * rest;
        let tail = (rest * (1.0 / 120.0) + 1.0 / 24.0) + square * (1.0 / 720.0);
        let series = (rest + 1.0) + square * ((rest * (1.0 / 6.0) + 0.5) + square * tail);
        series * f32x4::from_bits((shifted.to_bits() + u32x4::splat(127)) << 23)
    });
}

/// The same in double precision, to within 10⁻¹⁴.
#[inline(always)]
pub(crate) fn exp_of_pair(x: f64x2) -> f64x2 {
    const WHOLE: f64 = 6_755_399_441_055_744.0;
    const LN_2: [f64; 2] = [0.693_359_375, -2.121_944_400_546_905_8e-4];
    let x = x.fast_max(f64x2::splat(-80.0)).fast_min(f64x2::splat(80.0));
    let shifted = x * f64x2::LOG2_E + WHOLE;
    let doublings = shifted - WHOLE;
    let rest = (x - doublings * LN_2[0]) - doublings * LN_2[1];
    // Padé's approximant of order 5.
    let square = rest * rest;
    let even = (square * 30.0 + 3360.0) * square + 30_240.0;
    let odd = ((square + 420.0) * square + 15_120.0) * rest;
    (even + odd) / (even - odd) * f64x2::from_bits((shifted.to_bits() + u64x2::splat(1023)) << 52)
}

#[inline]
pub fn ln(values: &mut [f32]) {
    each(values, f32x4::ln);
}

/// To within a millionth of the result or of 1. Sizes are held below 10¹⁸.
#[inline]
pub fn asinh(values: &mut [f32]) {
    each(values, |x| {
        let size = x.abs().fast_min(f32x4::splat(1e18));
        (size + (size * size + 1.0).sqrt()).ln().copysign(x)
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_function_agrees_with_the_library() {
        let check = |quick: fn(&mut [f32]), plain: fn(f64) -> f64, arguments: &[f32], floor: f64| {
            let mut actual = arguments.to_vec();
            quick(&mut actual);
            for (&x, actual) in arguments.iter().zip(actual) {
                let expected = plain(x.into());
                assert!((f64::from(actual) - expected).abs() < 1e-6 * expected.abs().max(floor), "{x}: {actual}");
            }
        };
        let even: Vec<f32> = (-4000..=4002).map(|step| 0.0199 * step as f32).collect();
        let spread: Vec<f32> = even.iter().map(|x| (x / 2.0).exp()).collect();
        check(exp, f64::exp, &even, 0.0);
        check(ln, f64::ln, &spread, 1.0);
        check(asinh, f64::asinh, &[even, spread].concat(), 1.0);
    }

    #[test]
    fn extreme_arguments_give_normal_results() {
        let mut powers = [f32::MIN, f32::INFINITY];
        let mut areas = [f32::MIN, f32::INFINITY];
        exp(&mut powers);
        asinh(&mut areas);
        assert!(powers.iter().chain(&areas).all(|value| value.is_normal()) && powers[0] < 1e-34);
    }
}
