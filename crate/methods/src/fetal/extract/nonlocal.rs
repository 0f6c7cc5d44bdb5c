//! Each beat as the median of the beats most like it, and the way from beats back to a signal.

use crate::fetal::leads::{between, window};
use numerics::dsp::{fir::dot, pchip::Pchip, selection::Selection};

/// A row per beat, for each lead.
pub type Stacks = Vec<Vec<Vec<f64>>>;

/// Windows of 2 · `reach` + 1 samples. Beyond the ends of a row its end values are held.
pub fn cut(rows: &[Vec<f64>], beats: &[f64], reach: usize) -> Stacks {
    rows.iter().map(|row| beats.iter().map(|at| window(row, at - reach as f64, 2 * reach + 1)).collect()).collect()
}

/// Distances add up over the leads, and a beat is one of its own `neighbours`.
pub fn nonlocal_median(stacks: &Stacks, neighbours: usize) -> Stacks {
    let count = stacks.first().map_or(0, Vec::len);
    let neighbours = neighbours.clamp(1, count.max(1));
    let single = |beat: &Vec<f64>| beat.iter().map(|&value| value as f32).collect();
    let stacks: Vec<Vec<Vec<f32>>> = stacks.iter().map(|stack| stack.iter().map(single).collect()).collect();
    let product = |one: usize, other: usize| stacks.iter().map(|stack| dot(&stack[one], &stack[other])).sum::<f32>();
    let products: Vec<Vec<f32>> = (0..count).map(|one| (0..=one).map(|other| product(one, other)).collect()).collect();
    let mut medians: Stacks = vec![Vec::new(); stacks.len()];
    let middles = Selection::new(neighbours, [(neighbours - 1) / 2, neighbours / 2]);
    for beat in 0..count {
        let distance = |other: usize| products[other][other] - 2.0 * products[beat.max(other)][beat.min(other)];
        let mut nearest: Vec<(f32, usize)> = (0..count).map(|other| (distance(other), other)).collect();
        nearest.select_nth_unstable_by(neighbours - 1, |a, b| a.0.total_cmp(&b.0));
        for (stack, medians) in stacks.iter().zip(&mut medians) {
            let [lower, upper] = middles.across(stack[beat].len(), |row| &stack[nearest[row].1]);
            medians.push(lower.iter().zip(upper).map(|(&a, b)| (f64::from(a) + f64::from(b)) / 2.0).collect());
        }
    }
    medians
}

/// Lays the windows at their beats, with sin² ramps where they overlap and a shape-keeping cubic across the gaps.
pub fn joined(stack: &[Vec<f64>], beats: &[f64], length: usize) -> Vec<f64> {
    let (mut sums, mut weights) = (vec![0.0; length], vec![0.0; length]);
    for (index, (beat, at)) in stack.iter().zip(beats).enumerate() {
        let width = (beat.len() - 1) as f64;
        let overlap = |other: Option<&f64>| other.map_or(0.0, |other| width - (other - at).abs()).max(2.0);
        let rising = overlap(beats.get(index.wrapping_sub(1)));
        let falling = overlap(beats.get(index + 1));
        let ramp = |share: f64| (std::f64::consts::FRAC_PI_2 * share.min(1.0)).sin().powi(2);
        let start = at - width / 2.0;
        for n in start.ceil() as usize..length.min((start + width) as usize + 1) {
            let offset = n as f64 - start;
            let weight = ramp(offset / rising) * ramp((width - offset) / falling) + 1e-12;
            sums[n] += weight * between(beat, offset);
            weights[n] += weight;
        }
    }
    let covered = (0..length).filter(|&n| weights[n] > 0.0);
    let (x, y): (Vec<f64>, Vec<f64>) = covered.map(|n| (n as f64, sums[n] / weights[n])).unzip();
    if x.len() < 2 {
        return sums;
    }
    let bridge = Pchip::new(&x, &y);
    (0..length).map(|n| if weights[n] > 0.0 { sums[n] / weights[n] } else { bridge.at(n as f64) }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identical_beats_come_back_unchanged() {
        let row: Vec<f64> = (0..1000).map(|n| f64::from(n % 100).sqrt()).collect();
        let beats: Vec<f64> = (1..10).map(|beat| f64::from(100 * beat)).collect();
        let medians = nonlocal_median(&cut(std::slice::from_ref(&row), &beats, 65), 5);
        let rebuilt = joined(&medians[0], &beats, 1000);
        assert!((35..=965).all(|n| (rebuilt[n] - row[n]).abs() < 1e-5));
    }

    #[test]
    fn with_every_beat_a_neighbour_it_is_the_plain_median() {
        let mut random = numerics::random::Random::new(2);
        for count in [1, 2, 3, 7, 16, 33, 60, 80] {
            let stack: Vec<Vec<f64>> = (0..count).map(|_| random.normals(50)).collect();
            for (offset, estimate) in nonlocal_median(&vec![stack.clone()], 80)[0][0].iter().enumerate() {
                let column: Vec<f64> = stack.iter().map(|beat| beat[offset]).collect();
                assert!((estimate - numerics::stats::median(&column)).abs() < 1e-6, "{count}");
            }
        }
    }

    #[test]
    fn eighty_neighbours_cut_noise_to_a_sixth() {
        let mut random = numerics::random::Random::new(1);
        let medians = nonlocal_median(&vec![(0..750).map(|_| random.normals(400)).collect()], 80);
        assert!((0.14..0.17).contains(&numerics::stats::rms(&medians[0].concat())));
    }
}
