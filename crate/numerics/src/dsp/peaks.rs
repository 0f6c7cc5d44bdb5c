//! Searches for high points in single-precision values, none of which may be NaN.

use crate::nn::elementwise::lanes;
use wide::f32x4;

/// `f32::MIN` of no values.
#[inline(always)]
pub fn highest(values: &[f32]) -> f32 {
    let Some(&last) = values.last_chunk::<4>() else {
        return values.iter().fold(f32::MIN, |top, &value| if value > top { value } else { top });
    };
    let groups = values.as_chunks::<4>().0.iter();
    groups.fold(f32x4::from(last), |tops, &group| tops.fast_max(group.into())).fast_reduce_max()
}

/// The first position of a value that is at least `level`, or else the length.
#[inline]
pub fn first_reaching(values: &[f32], level: f32) -> usize {
    let (groups, rest) = values.as_chunks::<16>();
    for (index, group) in groups.iter().enumerate() {
        let quarter = |first: usize| lanes(&group[first..]).simd_ge(f32x4::splat(level)).to_bitmask() << first;
        let mask = quarter(0) | quarter(4) | quarter(8) | quarter(12);
        if mask != 0 {
            return 16 * index + mask.trailing_zeros() as usize;
        }
    }
    16 * groups.len() + rest.iter().take_while(|&&value| value < level).count()
}

/// The positions of the values that exceed `floor` and the one before, and are not below the one after.
pub fn local(values: &[f32], floor: f32) -> Vec<usize> {
    const GROUP: usize = 32;
    let mut peaks = Vec::new();
    let mut first = 1;
    while let Some(stretch) = values.get(first - 1..).and_then(<[f32]>::first_chunk::<{ GROUP + 2 }>) {
        let mut mask = 0;
        for at in (0..GROUP / 4).map(|four| 4 * four) {
            let before = lanes(&stretch[at..]);
            let centre = lanes(&stretch[at + 1..]);
            let after = lanes(&stretch[at + 2..]);
            mask |= (centre.simd_gt(before.fast_max(f32x4::splat(floor))) & centre.simd_ge(after)).to_bitmask() << at;
        }
        while mask != 0 {
            peaks.push(first + mask.trailing_zeros() as usize);
            mask &= mask - 1;
        }
        first += GROUP;
    }
    let is_peak = |&at: &usize| values[at] > floor && values[at] > values[at - 1] && values[at] >= values[at + 1];
    peaks.extend((first..values.len().saturating_sub(1)).filter(is_peak));
    peaks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn each_search_agrees_with_the_plain_one_at_every_length() {
        let all: Vec<f32> = Random::new(1).normals(120).iter().map(|value| (2.0 * value).round() as f32).collect();
        for values in (0..=100).flat_map(|length| [&all[..length], &all[120 - length..]]) {
            let top = values.iter().copied().fold(f32::MIN, f32::max);
            assert_eq!(highest(values), top);
            for level in [top, top + 1.0] {
                assert_eq!(first_reaching(values, level), values.iter().take_while(|&&value| value < level).count());
            }
            let triples =
                values.windows(3).zip(1..).filter(|(near, _)| near[1] > near[0].max(1.0) && near[1] >= near[2]);
            assert_eq!(local(values, 1.0), triples.map(|(_, at)| at).collect::<Vec<usize>>());
        }
    }
}
