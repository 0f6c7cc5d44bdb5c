//! Counts, for each run of successive values in a series, the runs that resemble it.
//!
//! A run is a point, and its neighbours fill a box around it. The points are split as in a k-d tree into compact
//! cells. A box takes most cells whole or not at all, and only the cells on its faces are searched, 64 points at a
//! time, in bit sets. For N runs of length d that is about N^(2 − 1/d) steps, and the counts are exact.

const WORDS: usize = 8;
const CELL_SIZE: usize = 64 * WORDS;

type Members = [u64; WORDS];

/// Ranks from `start` up to but not including `end`.
#[derive(Clone, Copy, Default)]
struct Ranks {
    start: u32,
    end: u32,
}

impl Ranks {
    fn misses(self, other: Self) -> bool {
        self.end <= other.start || other.end <= self.start
    }

    fn covers(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    fn joined(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// A series of finite values, ranked once for any number of counts at one tolerance.
pub struct Neighbours {
    /// Of each value, among the distinct ones.
    ranks: Vec<u32>,
    /// The ranks within the tolerance of each value.
    reaches: Vec<Ranks>,
}

impl Neighbours {
    /// Two values are alike if they differ by `tolerance` or less.
    pub fn new(values: &[f64], tolerance: f64) -> Self {
        let order = crate::dsp::selection::ranked(values);
        let levels: Vec<&[(f64, usize)]> = order.chunk_by(|a, b| a.0 == b.0).collect();
        let mut ranks = vec![0; values.len()];
        let mut reaches = vec![Ranks { start: 0, end: 0 }; values.len()];
        let (mut start, mut end) = (0, 0);
        for (rank, level) in levels.iter().enumerate() {
            let value = level[0].0;
            while start < rank && value - levels[start][0].0 > tolerance {
                start += 1;
            }
            while end <= rank || (end < levels.len() && levels[end][0].0 - value <= tolerance) {
                end += 1;
            }
            for &(_, position) in *level {
                ranks[position] = rank as u32;
                reaches[position] = Ranks { start: start as u32, end: end as u32 };
            }
        }
        Self { ranks, reaches }
    }

    /// For each of the first `runs` runs of `length` values, how many of them are alike in every place, itself included.
    pub fn counts(&self, length: usize, runs: usize) -> Vec<u32> {
        let mut counts = vec![0; runs];
        self.tally(length, (0..runs).collect(), false).for_each(|(start, total)| counts[start] = total);
        counts
    }

    /// How many pairs of different runs are alike, among those at `starts`.
    pub fn pairs(&self, length: usize, starts: &[usize]) -> u64 {
        let total: u64 = self.tally(length, starts.to_vec(), true).map(|(_, total)| u64::from(total)).sum();
        (total - starts.len() as u64) / 2
    }

    /// Each start with its count. If `only_the_sum` matters, two cells meet once and not twice, and count double.
    fn tally(&self, length: usize, mut starts: Vec<usize>, only_the_sum: bool) -> impl Iterator<Item = (usize, u32)> {
        let runs = starts.len();
        if length == 0 || runs == 0 {
            return starts.into_iter().zip(vec![runs as u32; runs]);
        }
        self.arrange(&mut starts, length, 0);
        let mut boxes: Vec<Ranks> = Vec::with_capacity(runs * length);
        starts.iter().for_each(|&start| (start..start + length).for_each(|at| boxes.push(self.reaches[at])));
        let groups: Vec<&[Ranks]> = boxes.chunks(CELL_SIZE * length).collect();
        let hull = |group: &[Ranks], place: usize| {
            group[place..].iter().step_by(length).fold(group[place], |hull, &reach| hull.joined(reach))
        };
        let hulls: Vec<Vec<Ranks>> =
            groups.iter().map(|group| (0..length).map(|place| hull(group, place)).collect()).collect();

        let mut totals = vec![0; runs];
        let mut sides: Vec<Side> = (0..length).map(|_| Side::default()).collect();
        for (cell_index, cell) in starts.chunks(CELL_SIZE).enumerate() {
            sides.iter_mut().enumerate().for_each(|(place, side)| side.fill(cell, &self.ranks[place..]));
            let others = groups.iter().zip(&hulls).zip(totals.chunks_mut(CELL_SIZE)).enumerate();
            for (other, ((group, hull), totals)) in others.skip(if only_the_sum { cell_index } else { 0 }) {
                let weight = if only_the_sum && other != cell_index { 2 } else { 1 };
                if !misses(hull, &sides) {
                    for (total, reaches) in totals.iter_mut().zip(group.chunks_exact(length)) {
                        *total += weight * count_inside(reaches, &sides, cell.len() as u32);
                    }
                }
            }
        }
        starts.into_iter().zip(totals)
    }

    /// Orders the runs so that each `CELL_SIZE` of them in a row lie close together.
    fn arrange(&self, starts: &mut [usize], length: usize, place: usize) {
        if starts.len() > CELL_SIZE {
            let middle = starts.len().div_ceil(CELL_SIZE) / 2 * CELL_SIZE;
            starts.select_nth_unstable_by_key(middle, |start| self.ranks[start + place]);
            let (low, high) = starts.split_at_mut(middle);
            self.arrange(low, length, (place + 1) % length);
            self.arrange(high, length, (place + 1) % length);
        }
    }
}

/// A cell's points along one axis.
#[derive(Default)]
struct Side {
    extent: Ranks,
    /// For each rank of the extent and the one after it, how many points lie below.
    below: Vec<u16>,
    /// For each number of points, that many of the lowest.
    lowest: Vec<Members>,
}

impl Side {
    /// A counting sort, whose counts are the table that is wanted anyway.
    fn fill(&mut self, cell: &[usize], ranks: &[u32]) {
        let cell_ranks = cell.iter().map(|&start| Ranks { start: ranks[start], end: ranks[start] + 1 });
        self.extent = cell_ranks.reduce(Ranks::joined).unwrap_or_default();
        let offset = |start: usize| (ranks[start] - self.extent.start) as usize;
        self.below.clear();
        self.below.resize((self.extent.end - self.extent.start) as usize + 1, 0);
        cell.iter().for_each(|&start| self.below[offset(start)] += 1);
        let mut total = 0;
        for count in &mut self.below {
            total += *count;
            *count = total;
        }
        let mut order = [0_u16; CELL_SIZE];
        for (member, &start) in cell.iter().enumerate() {
            self.below[offset(start)] -= 1;
            order[usize::from(self.below[offset(start)])] = member as u16;
        }
        self.lowest.resize(cell.len() + 1, [0; WORDS]);
        for (count, &member) in order[..cell.len()].iter().enumerate() {
            self.lowest[count + 1] = self.lowest[count];
            self.lowest[count + 1][usize::from(member / 64)] |= 1 << (member % 64);
        }
    }

    fn members_below(&self, rank: u32) -> &Members {
        let offset = rank.max(self.extent.start).min(self.extent.end) - self.extent.start;
        &self.lowest[usize::from(self.below[offset as usize])]
    }
}

fn misses(reaches: &[Ranks], sides: &[Side]) -> bool {
    reaches.iter().zip(sides).any(|(reach, side)| reach.misses(side.extent))
}

fn count_inside(reaches: &[Ranks], sides: &[Side], size: u32) -> u32 {
    if misses(reaches, sides) {
        return 0;
    }
    let mut inside = [u64::MAX; WORDS];
    let mut whole = true;
    for (reach, side) in reaches.iter().zip(sides) {
        if !reach.covers(side.extent) {
            let before = side.members_below(reach.start);
            let through = side.members_below(reach.end);
            for word in 0..WORDS {
                inside[word] &= before[word] ^ through[word];
            }
            whole = false;
        }
    }
    if whole { size } else { inside.iter().map(|word| word.count_ones()).sum() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{dsp::noise, random::Random};

    fn plain_counts(values: &[f64], tolerance: f64, length: usize, runs: usize) -> Vec<u32> {
        let alike = |a: usize, b: usize| (0..length).all(|k| (values[a + k] - values[b + k]).abs() <= tolerance);
        (0..runs).map(|a| (0..runs).filter(|&b| alike(a, b)).count() as u32).collect()
    }

    #[test]
    fn counts_equal_those_of_comparing_every_pair_ties_included() {
        let mut random = Random::new(1);
        for count in [6, 513, 2300] {
            let smooth = noise::power_law(count, 1.5, &mut random);
            let whole: Vec<f64> = smooth.iter().map(|value| (10.0 * value).round()).collect();
            let tenths: Vec<f64> = whole.iter().map(|value| 0.1 * value).collect();
            let constant = vec![3.0; count];
            let cases =
                [(&smooth, 0.2), (&smooth, 2.5), (&whole, 2.0), (&whole, 0.0), (&tenths, 0.3), (&constant, 0.0)];
            for (values, tolerance) in cases {
                let neighbours = Neighbours::new(values, tolerance);
                for (length, spare) in [(1, 0), (2, 1), (3, 0), (5, 0)] {
                    let runs = count + 1 - length - spare;
                    let plain = plain_counts(values, tolerance, length, runs);
                    assert_eq!(neighbours.counts(length, runs), plain);
                    let pairs = plain.iter().map(|&count| u64::from(count - 1)).sum::<u64>() / 2;
                    assert_eq!(neighbours.pairs(length, &(0..runs).collect::<Vec<_>>()), pairs);
                }
            }
        }
    }
}
