//! Missing values, which are NaN, and the stretches between them.

use std::ops::Range;

/// The unbroken runs of values that pass `test`.
pub fn runs<T: Copy>(values: &[T], test: impl Fn(T) -> bool) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut end = 0;
    while let Some(skipped) = values[end..].iter().position(|&value| test(value)) {
        let start = end + skipped;
        end = start + values[start..].iter().take_while(|&&value| test(value)).count();
        runs.push(start..end);
    }
    runs
}

/// The runs of finite samples.
pub fn stretches(samples: &[f64]) -> Vec<Range<usize>> {
    runs(samples, f64::is_finite)
}

/// Replaces each gap by a straight line, or at an end by the nearest value. Without any value it changes nothing.
pub fn bridge(samples: &mut [f64]) {
    for gap in runs(samples, f64::is_nan) {
        draw_line(samples, gap);
    }
}

/// Bridges only the gaps of up to `longest` samples that lie between two stretches, and returns those.
pub fn bridge_short(samples: &mut [f64], longest: usize) -> Vec<Range<usize>> {
    let mut gaps = runs(samples, |value| !value.is_finite());
    gaps.retain(|gap| gap.len() <= longest && gap.start > 0 && gap.end < samples.len());
    gaps.iter().for_each(|gap| draw_line(samples, gap.clone()));
    gaps
}

fn draw_line(samples: &mut [f64], gap: Range<usize>) {
    let before = samples[..gap.start].last().copied();
    let after = samples.get(gap.end).copied();
    let Some((before, after)) = before.or(after).zip(after.or(before)) else { return };
    let steps = (gap.len() + 1) as f64;
    for (index, value) in samples[gap].iter_mut().enumerate() {
        *value = before + (after - before) * (index + 1) as f64 / steps;
    }
}

/// A copy with its gaps bridged.
pub fn filled(values: &[f64]) -> Vec<f64> {
    let mut whole = values.to_vec();
    bridge(&mut whole);
    whole
}

#[cfg(test)]
mod tests {
    use super::*;

    const GAP: f64 = f64::NAN;

    #[test]
    fn gaps_become_lines_and_ends_stay_level() {
        assert_eq!(filled(&[GAP, 1.0, GAP, GAP, 7.0, GAP]), [1.0, 1.0, 3.0, 5.0, 7.0, 7.0]);
        assert!(filled(&[GAP; 2]).iter().all(|value| value.is_nan()));
    }

    #[test]
    fn long_gaps_and_ends_can_be_left_open() {
        let mut samples = [GAP, 1.0, GAP, 3.0, GAP, GAP, 6.0, f64::INFINITY, 8.0, GAP];
        assert_eq!(bridge_short(&mut samples, 1), [2..3, 7..8]);
        assert_eq!(stretches(&samples), [1..4, 6..9]);
        assert_eq!([samples[2], samples[7]], [2.0, 7.0]);
    }
}
