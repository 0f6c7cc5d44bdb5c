//! Small operations on evenly spaced values, in which NaN is a missing one.

use numerics::dsp::gaps::runs;
use numerics::dsp::rolling::moving_mean;
use numerics::stats;
use std::ops::Range;

/// The runs above `edge`, joined across dips of up to `longest_dip` values that stay above zero.
pub(super) fn excursions(heights: &[f64], edge: f64, longest_dip: usize) -> Vec<Range<usize>> {
    let mut excursions = runs(heights, |height| height > edge);
    excursions.dedup_by(|next, kept| {
        let dip = &heights[kept.end..next.start];
        let joins = dip.len() <= longest_dip && dip.iter().all(|&height| height > 0.0);
        if joins {
            kept.end = next.end;
        }
        joins
    });
    excursions
}

pub(super) fn present(values: &[f64]) -> Vec<f64> {
    values.iter().copied().filter(|value| !value.is_nan()).collect()
}

/// From the first value that is present to the last.
pub(super) fn signal_extent(values: &[f64]) -> Range<usize> {
    let is_present = |value: &f64| !value.is_nan();
    values.iter().position(is_present).unwrap_or(0)..values.iter().rposition(is_present).map_or(0, |last| last + 1)
}

/// As [`group_means`], without the group in which the signal ends. So lost signal after it changes no mean.
pub(super) fn group_means_of_signal(values: &[f64], size: usize) -> Vec<f64> {
    let mut means = group_means(&values[..signal_extent(values).end], size);
    means.resize(values.len() / size, f64::NAN);
    means
}

/// The mean of what is present in each whole group of `size`, or NaN where that is under half of it.
pub(super) fn group_means(values: &[f64], size: usize) -> Vec<f64> {
    let mean = |group: &[f64]| {
        let there = group.iter().filter(|value| !value.is_nan());
        let (sum, count) = there.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
        if 2 * count >= size { sum / count as f64 } else { f64::NAN }
    };
    values.chunks_exact(size).map(mean).collect()
}

/// Three passes of a mean over `reach` places each side, which shrinks at the ends: nearly a Gaussian of that width.
pub(super) fn smoothed(values: &[f64], reach: usize) -> Vec<f64> {
    moving_mean(&moving_mean(&moving_mean(values, reach), reach), reach)
}

/// Linear interpolation at a fractional position, level beyond the ends.
pub(super) fn between(values: &[f64], position: f64) -> f64 {
    let position = position.clamp(0.0, (values.len() - 1) as f64);
    let below = position as usize;
    values[below] + position.fract() * (values[(below + 1).min(values.len() - 1)] - values[below])
}

/// The position and height of the highest value; of a flat top, its middle.
pub(super) fn summit(values: &[f64]) -> (usize, f64) {
    let height = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let top = runs(values, |value| value >= height - 1e-6);
    (top.first().map_or(0, |top| (top.start + top.end - 1) / 2), height)
}

/// The mean of what is present, or an error saying that no `thing` is.
pub fn mean_over(values: impl IntoIterator<Item = f64>, thing: &str) -> crate::Result<f64> {
    let values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    crate::Error::require(1, values.len(), thing).map(|()| stats::mean(&values))
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAN: f64 = f64::NAN;

    #[test]
    fn only_short_dips_on_the_same_side_are_joined() {
        let heights = [9.0, 1.0, 9.0, -1.0, 9.0, 1.0, 1.0, 9.0, NAN, 9.0];
        assert_eq!(excursions(&heights, 5.0, 1), [0..3, 4..5, 7..8, 9..10]);
    }
}
