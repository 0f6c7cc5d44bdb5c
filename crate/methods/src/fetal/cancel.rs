//! One heart's part of the leads, from the times of its beats.

use super::leads::{Stretch, between, median_interval, window};
use numerics::linalg::pca::{Matrix, Principal};
use numerics::{Hertz, Seconds, linalg::symmetric::dot, stats};

/// The part of a maternal beat that changes from one to the next, on either side of its mark.
const QRS_REACH: Seconds = Seconds(0.08);
/// With more principal components, the maternal model would fit the foetal complexes too.
const RANK: usize = 2;
const FADE: Seconds = Seconds(0.03);

/// The mean of the middle half of the values at each offset.
pub(super) fn typical(stack: &[Vec<f64>]) -> Vec<f64> {
    let middle = |offset: usize| {
        let mut values: Vec<f64> = stack.iter().map(|beat| beat[offset]).collect();
        values.sort_unstable_by(f64::total_cmp);
        stats::mean(&values[values.len() / 4..values.len() - values.len() / 4])
    };
    (0..stack.first().map_or(0, Vec::len)).map(middle).collect()
}

/// Rebuilds a row from its typical beat and up to `rank` principal components of the QRS residuals.
pub(super) fn estimate(row: &[f64], missing: &[bool], beats: &[f64], rate: Hertz, rank: usize) -> Vec<f64> {
    let mut sums = vec![0.0; row.len()];
    let beats: Vec<f64> = beats.iter().copied().filter(|&at| missing.get(at as usize) == Some(&false)).collect();
    if beats.len() < 3 {
        return sums;
    }
    let cycle = median_interval(&beats).min(0.9 * rate.0);
    let (reach, fade) = (rate.count(QRS_REACH), rate.count(FADE));
    let [before, after] = [0.36, 0.64].map(|share| ((share * cycle) as usize + fade / 2).max(reach + 1));
    let stack: Vec<Vec<f64>> = beats.iter().map(|at| window(row, at - before as f64, before + after)).collect();
    let usual = typical(&stack);
    let ramp = |n: usize, length: usize| ((n.min(length - 1 - n) as f64 + 0.5) / fade as f64).min(1.0);
    let qrs = before - reach..before + reach + 1;
    let deviation =
        |beat: &Vec<f64>| qrs.clone().map(|n| (beat[n] - usual[n]) * ramp(n - qrs.start, qrs.len())).collect();
    let deviations: Vec<Vec<f64>> = stack.iter().map(deviation).collect();
    let modes = modes(&deviations, rank.min(beats.len() / 8));
    let mut weights = vec![0.0; row.len()];
    for (at, deviation) in beats.iter().zip(&deviations) {
        let mut beat = usual.clone();
        for mode in &modes {
            let amount = dot(mode, deviation);
            beat[qrs.clone()].iter_mut().zip(mode).for_each(|(value, change)| *value += amount * change);
        }
        let start = at - before as f64;
        for n in start.ceil().max(0.0) as usize..row.len().min((start + (beat.len() - 1) as f64) as usize) {
            let offset = n as f64 - start;
            // A QRS complex outweighs the tail of the beat before it.
            let weight = ramp(offset as usize, beat.len()) * if qrs.contains(&(offset as usize)) { 50.0 } else { 1.0 };
            sums[n] += weight * between(&beat, offset);
            weights[n] += weight;
        }
    }
    sums.iter().zip(weights).map(|(sum, weight)| sum / weight.max(1.0)).collect()
}

/// The principal directions of the deviations, in which no outlying beat counts for more than an ordinary one.
fn modes(deviations: &[Vec<f64>], rank: usize) -> Vec<Vec<f64>> {
    if rank == 0 {
        return Vec::new();
    }
    let powers: Vec<f64> = deviations.iter().map(|beat| dot(beat, beat)).collect();
    let limit = stats::quantile(&powers, 0.75);
    let size = deviations[0].len();
    let scales: Vec<f64> =
        powers.iter().map(|&power| if power > limit { (limit / power).sqrt() } else { 1.0 }).collect();
    let column = |n: usize| deviations.iter().zip(&scales).map(|(beat, scale)| beat[n] * scale).collect();
    let columns: Vec<Vec<f64>> = (0..size).map(column).collect();
    let principal = Principal::of(&Matrix::from_fn(size, size, |a, b| dot(&columns[a], &columns[b])));
    (0..rank).map(|mode| (0..size).map(|n| principal.directions[(n, mode)]).collect()).collect()
}

/// As [`without_mother`], and also without her beats whose peak is missing, as it is where a recorder clips it. Missing
/// samples come back as zero.
pub(super) fn fetal_signal(mut stretch: Stretch, mother: &[f64], foetus: &[f64]) -> Stretch {
    let missing = stretch.missing.clone();
    let longest_clip = stretch.rate.count(QRS_REACH);
    let runs = stretch.missing.iter_mut().flat_map(|row| row.chunk_by_mut(|a, b| a == b));
    runs.filter(|run| run.len() <= longest_clip).filter(|run| run[0]).for_each(|gap| gap.fill(false));
    let mut fetal = Stretch { rows: without_mother(&stretch, mother, foetus), missing, ..stretch };
    fetal.blank();
    fetal
}

/// The rows less the maternal estimate, which is fitted with the beats of the `foetus`, if known, out of the way.
pub(super) fn without_mother(stretch: &Stretch, mother: &[f64], foetus: &[f64]) -> Vec<Vec<f64>> {
    let less = |row: &[f64], part: Vec<f64>| -> Vec<f64> { row.iter().zip(part).map(|(a, b)| a - b).collect() };
    let clean = |(row, missing): (&Vec<f64>, &Vec<bool>)| {
        let fit = |row: &[f64], beats: &[f64], rank: usize| estimate(row, missing, beats, stretch.rate, rank);
        if foetus.is_empty() {
            return less(row, fit(row, mother, RANK));
        }
        let foetal = fit(&less(row, fit(row, mother, 0)), foetus, 0);
        less(row, fit(&less(row, foetal), mother, RANK))
    };
    stretch.rows.iter().zip(&stretch.missing).map(clean).collect()
}
