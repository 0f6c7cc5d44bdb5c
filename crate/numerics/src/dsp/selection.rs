//! Order statistics of many small sets at once, and the order of one large set.

use crate::nn::elementwise::lanes;
use crate::stats;
use wide::f32x4;

/// Sets that go through the exchanges together.
const TILE: usize = 32;

/// The exchanges of Batcher's odd-even merge sort that bear on some ranks. Unlike a search they do not branch.
pub struct Selection<const RANKS: usize> {
    count: usize,
    ranks: [usize; RANKS],
    exchanges: Vec<[usize; 2]>,
}

impl<const RANKS: usize> Selection<RANKS> {
    /// For sets of `count` values, at least one. Ranks count from 0, the lowest.
    pub fn new(count: usize, ranks: [usize; RANKS]) -> Self {
        let mut exchanges = Vec::new();
        for run in (0..count.next_power_of_two().ilog2()).map(|power| 1 << power) {
            for gap in (0..=usize::ilog2(run)).rev().map(|power| 1 << power) {
                let lows =
                    (gap % run..count - gap).step_by(2 * gap).flat_map(|first| first..(first + gap).min(count - gap));
                exchanges.extend(lows.filter(|low| low ^ (low + gap) < 2 * run).map(|low| [low, low + gap]));
            }
        }
        let mut matters: Vec<bool> = (0..count).map(|rank| ranks.contains(&rank)).collect();
        exchanges.reverse();
        exchanges.retain(|&[low, high]| {
            let either = matters[low] || matters[high];
            (matters[low], matters[high]) = (either, either);
            either
        });
        exchanges.reverse();
        Self { count, ranks, exchanges }
    }

    /// Each rank's value in `sets` sets. Set n holds place n of each of the `count` rows. No value may be NaN.
    pub fn across<'a>(&self, sets: usize, row: impl Fn(usize) -> &'a [f32]) -> [Vec<f32>; RANKS] {
        let mut tiles = vec![[f32x4::ZERO; TILE / 4]; self.count];
        let mut selected = [(); RANKS].map(|()| Vec::with_capacity(sets.next_multiple_of(TILE)));
        for first in (0..sets).step_by(TILE) {
            for (index, tile) in tiles.iter_mut().enumerate() {
                let values = &row(index)[first..];
                match values.first_chunk::<TILE>() {
                    Some(whole) => (0..TILE / 4).for_each(|four| tile[four] = lanes(&whole[4 * four..])),
                    None => wide::bytemuck::cast_slice_mut(tile)[..values.len()].copy_from_slice(values),
                }
            }
            for &pair in &self.exchanges {
                let [lows, highs] = tiles.get_disjoint_mut(pair).expect("an exchange is between two rows");
                for (low, high) in lows.iter_mut().zip(highs) {
                    (*low, *high) = (low.fast_min(*high), low.fast_max(*high));
                }
            }
            for (selected, rank) in selected.iter_mut().zip(self.ranks) {
                selected.extend_from_slice(wide::bytemuck::cast_slice(&tiles[rank]));
            }
        }
        selected.iter_mut().for_each(|selected| selected.truncate(sets));
        selected
    }
}

/// The upper median of each run of `width` values, or of all the values if they are fewer.
pub fn running_medians(values: &[f32], width: usize) -> Vec<f32> {
    let width = width.min(values.len());
    if width == 0 {
        return Vec::new();
    }
    let [medians] = Selection::new(width, [width / 2]).across(values.len() + 1 - width, |offset| &values[offset..]);
    medians
}

/// Finite values with their positions, ascending. Equal values keep their order.
///
/// They are first dealt into as many even bins, which leaves little to sort unless a few lie far from the rest.
pub fn ranked(values: &[f64]) -> Vec<(f64, usize)> {
    let (low, high) = stats::extent(values.iter().copied()).unwrap_or_default();
    let per_unit = values.len() as f64 / (high - low);
    let bin = |value: &f64| (((value - low) * per_unit) as i32).clamp(0, values.len() as i32) as usize;
    let bins: Vec<usize> = values.iter().map(bin).collect();
    let mut places = vec![0; values.len() + 2];
    bins.iter().for_each(|&bin| places[bin + 1] += 1);
    (1..places.len()).for_each(|bin| places[bin] += places[bin - 1]);
    let mut ranked = vec![(0.0, 0); values.len()];
    for (position, (&value, bin)) in values.iter().zip(bins).enumerate() {
        ranked[places[bin]] = (value, position);
        places[bin] += 1;
    }
    // Each place has moved on to its bin's end.
    let mut start = 0;
    for end in places {
        if end > start + 1 {
            ranked[start..end].sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        start = end;
    }
    ranked
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn running_medians_are_those_of_sorting_each_run() {
        let values: Vec<f32> = Random::new(1).normals(90).iter().map(|value| (9.0 * value).round() as f32).collect();
        for width in (1..=20).chain([33, 80, 90, 200]) {
            let plain = values.windows(width.min(90)).map(|run| {
                let mut sorted = run.to_vec();
                sorted.sort_by(f32::total_cmp);
                sorted[run.len() / 2]
            });
            assert_eq!(running_medians(&values, width), plain.collect::<Vec<f32>>(), "{width}");
        }
        assert!(running_medians(&[], 5).is_empty());
    }

    #[test]
    fn ranking_equals_a_stable_sort() {
        let smooth = Random::new(2).normals(700);
        let tied: Vec<f64> = smooth.iter().map(|value| (3.0 * value).round()).collect();
        let extremes = [[&smooth[..], &[1e308, -1e308]].concat(), vec![5e-324, 0.0, 1e-323, 0.0]];
        for values in [smooth, tied, vec![4.0; 9], Vec::new()].into_iter().chain(extremes) {
            let mut plain: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
            plain.sort_by(|a, b| a.0.total_cmp(&b.0));
            assert_eq!(ranked(&values), plain);
        }
    }
}
