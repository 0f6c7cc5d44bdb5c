//! Quantiles of a window that slides along a series.

use crate::stats;
use wide::f64x2;

/// A window up to this wide is rewritten whole at each step, which takes no branch.
const NARROW: usize = 64;

/// A window's values in order, after one −∞. Its empty places hold +∞.
struct Window {
    sorted: Vec<f64>,
    spare: Vec<f64>,
}

impl Window {
    fn new(width: usize) -> Self {
        let mut sorted = vec![f64::INFINITY; width.next_multiple_of(2) + 2];
        sorted[0] = f64::NEG_INFINITY;
        Self { spare: sorted.clone(), sorted }
    }

    #[inline]
    fn replace(&mut self, old: f64, new: f64) {
        let end = self.sorted.len() - 1;
        if end > NARROW {
            let held = &mut self.sorted[1..end];
            let from = held.partition_point(|&held| held < old);
            let to = held.partition_point(|&held| held < new);
            if to > from {
                held.copy_within(from + 1..to, from);
                held[to - 1] = new;
            } else {
                held.copy_within(to..from, to + 1);
                held[to] = new;
            }
            return;
        }
        let old = f64x2::splat(old);
        let new = f64x2::splat(new);
        for (near, pair) in self.sorted.windows(4).step_by(2).zip(self.spare[1..end].as_chunks_mut::<2>().0) {
            let [before, centre, after] = [[near[0], near[1]], [near[1], near[2]], [near[2], near[3]]].map(f64x2::from);
            // What stands before each place and in it once the old value is gone; the new one fits in between.
            let lower = before.simd_lt(old).select(before, centre);
            let upper = centre.simd_lt(old).select(centre, after);
            *pair = lower.fast_max(upper.fast_min(new)).to_array();
        }
        std::mem::swap(&mut self.sorted, &mut self.spare);
    }
}

/// The `probabilities` quantiles (type 7) of the values within `reach` places of each value.
///
/// The window shrinks at the ends, and skips NaNs; one that holds nothing else gives NaN.
pub fn quantiles<const N: usize>(values: &[f64], reach: usize, probabilities: [f64; N]) -> Vec<[f64; N]> {
    let reach = reach.min(values.len());
    let mut window = Window::new(2 * reach + 1);
    let mut count = 0_usize;
    let mut all_quantiles = Vec::with_capacity(values.len());
    let mut places = [(0, 0.0); N];
    let present = |index: usize| values.get(index).copied().filter(|value| !value.is_nan());
    for entering in 0..values.len() + reach {
        let old = present(entering.wrapping_sub(2 * reach + 1));
        let new = present(entering);
        window.replace(old.unwrap_or(f64::INFINITY), new.unwrap_or(f64::INFINITY));
        if old.is_some() != new.is_some() {
            count = if new.is_some() { count + 1 } else { count - 1 };
            let positions = probabilities.map(|probability| probability * count.saturating_sub(1) as f64);
            places = positions.map(|position| (1 + position as usize, position.fract()));
        }
        if entering >= reach {
            let mut at_sample = [f64::NAN; N];
            for (at_sample, &(place, share)) in at_sample.iter_mut().zip(&places).filter(|_| count > 0) {
                *at_sample =
                    window.sorted[place] + share * (window.sorted[count.min(place + 1)] - window.sorted[place]);
            }
            all_quantiles.push(at_sample);
        }
    }
    all_quantiles
}

pub fn median(values: &[f64], reach: usize) -> Vec<f64> {
    quantiles(values, reach, [0.5]).into_flattened()
}

/// As [`median`], at some places only.
pub fn median_at(values: &[f64], reach: usize, places: &[usize]) -> Vec<f64> {
    // Searching one window costs about as much as eight steps.
    if 8 * places.len() > values.len() {
        let all = median(values, reach);
        return places.iter().map(|&place| all[place]).collect();
    }
    let around = |&place: &usize| {
        let mut near = values[place.saturating_sub(reach)..values.len().min(place + reach + 1)].to_vec();
        near.retain(|value| !value.is_nan());
        stats::quantile_in_place(&mut near, 0.5)
    };
    places.iter().map(around).collect()
}

/// The mean of the values within `reach` places of each.
pub fn moving_mean(values: &[f64], reach: usize) -> Vec<f64> {
    let mut sums = vec![0.0; values.len() + 1];
    values.iter().enumerate().for_each(|(n, value)| sums[n + 1] = sums[n] + value);
    let mean = |n: usize| {
        let from = n.saturating_sub(reach);
        let to = values.len().min(n + reach + 1);
        (sums[to] - sums[from]) / (to - from) as f64
    };
    (0..values.len()).map(mean).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn each_window_agrees_with_the_plain_quantile() {
        let mut values: Vec<f64> = Random::new(1).normals(200).iter().map(|value| (4.0 * value).round()).collect();
        values.iter_mut().step_by(7).for_each(|value| *value = f64::NAN);
        for reach in [1, 10, 30, 45, 500] {
            for (centre, [quartile]) in quantiles(&values, reach, [0.25]).into_iter().enumerate() {
                let mut window = values[centre.saturating_sub(reach)..(centre + reach + 1).min(200)].to_vec();
                window.retain(|value| !value.is_nan());
                assert_eq!(quartile, stats::quantile(&window, 0.25));
            }
        }
    }

    #[test]
    fn few_places_and_many_get_the_same_medians_and_a_gap_gets_nan() {
        let mut values = Random::new(2).normals(100);
        values[40..60].fill(f64::NAN);
        let all = median(&values, 4);
        assert!(all[44..56].iter().all(|value| value.is_nan()) && all[43] == values[39]);
        for places in [vec![0, 17, 41, 99], (0..40).collect()] {
            assert_eq!(median_at(&values, 4, &places), places.iter().map(|&place| all[place]).collect::<Vec<_>>());
        }
    }
}
