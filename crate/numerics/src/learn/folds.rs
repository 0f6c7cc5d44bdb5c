//! Ways to split, thin and shuffle a sample that keep each group's rows together.

use super::Sample;
use crate::random::Random;

pub struct Split {
    pub training: Vec<usize>,
    pub held_out: Vec<usize>,
}

/// A split for each fold, given the fold of each row.
pub fn splits(folds: &[usize]) -> Vec<Split> {
    let split = |fold: usize| {
        let (held_out, training) = (0..folds.len()).partition(|&row| folds[row] == fold);
        Split { training, held_out }
    };
    (0..folds.iter().max().map_or(0, |last| last + 1)).map(split).collect()
}

/// The fold of each row, of at most `count`. Groups are dealt from large to small, and otherwise at random, each to
/// the fold that has least of its classes.
pub fn stratified(sample: &Sample, count: usize, random: &mut Random) -> Vec<usize> {
    let mut members = sample.members();
    random.shuffle(&mut members);
    members.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
    let totals = [sample.count() - sample.positives(), sample.positives()].map(|total| total.max(1) as f64);
    let mut held = vec![[0.0; 2]; count.min(members.len())];
    let mut folds = vec![0; sample.count()];
    for rows in &members {
        let positives = rows.iter().filter(|&&row| sample.is_positive(row)).count();
        let shares = [(rows.len() - positives) as f64 / totals[0], positives as f64 / totals[1]];
        let crowding =
            |fold: usize| (held[fold][0] * shares[0] + held[fold][1] * shares[1], held[fold][0] + held[fold][1]);
        let fold = (1..held.len()).fold(0, |best, fold| if crowding(fold) < crowding(best) { fold } else { best });
        held[fold] = [held[fold][0] + shares[0], held[fold][1] + shares[1]];
        rows.iter().for_each(|&row| folds[row] = fold);
    }
    folds
}

/// The fold of each row, when every group is a fold.
pub fn by_group(sample: &Sample) -> Vec<usize> {
    let mut folds = vec![0; sample.count()];
    for (fold, rows) in sample.members().iter().enumerate() {
        rows.iter().for_each(|&row| folds[row] = fold);
    }
    folds
}

/// In order, the rows of the smaller class and as many of the larger.
pub fn balanced(sample: &Sample, random: &mut Random) -> Vec<usize> {
    let (mut positive, mut negative): (Vec<usize>, Vec<usize>) =
        (0..sample.count()).partition(|&row| sample.is_positive(row));
    random.shuffle(&mut positive);
    random.shuffle(&mut negative);
    let mut kept: Vec<usize> = positive.into_iter().zip(negative).flat_map(<[usize; 2]>::from).collect();
    kept.sort_unstable();
    kept
}

/// The classes, cut loose from the features. Groups of one outcome exchange it among themselves. A group with both
/// takes the classes of such a group of its size, in random order.
pub fn permuted(sample: &Sample, random: &mut Random) -> Vec<usize> {
    let is_uniform = |rows: &Vec<usize>| rows.iter().all(|&row| sample.is_positive(row) == sample.is_positive(rows[0]));
    let mut members: Vec<(usize, Vec<usize>)> =
        sample.members().into_iter().map(|rows| (if is_uniform(&rows) { 0 } else { rows.len() }, rows)).collect();
    members.sort_by_key(|group| group.0);
    let mut classes = vec![0; sample.count()];
    for alike in members.chunk_by(|a, b| a.0 == b.0) {
        let mut donors = alike.to_vec();
        random.shuffle(&mut donors);
        for ((_, rows), (_, donor)) in alike.iter().zip(&mut donors) {
            random.shuffle(donor);
            rows.iter().zip(donor.iter().cycle()).for_each(|(&row, &from)| classes[row] = sample.classes[from]);
        }
    }
    classes
}
