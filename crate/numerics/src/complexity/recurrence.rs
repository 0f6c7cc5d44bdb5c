//! Recurrence plots and their lines (Marwan, Romano, Thiel and Kurths, Phys Rep 438:237, 2007).

/// A state is `dimension` values, each `delay` after the last. Two recur within a Euclidean `radius`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Embedding {
    pub dimension: usize,
    pub delay: usize,
    pub radius: f64,
}

/// How many lines there are of each length, which is the index.
#[derive(Clone, Debug, PartialEq)]
pub struct Lines(Vec<u32>);

impl Lines {
    fn of_at_least(&self, shortest: usize) -> impl Iterator<Item = (f64, f64)> {
        let all = self.0.iter().enumerate().skip(shortest.max(1));
        all.filter(|&(_, &count)| count > 0).map(|(length, &count)| (length as f64, f64::from(count)))
    }

    fn count(&self, shortest: usize) -> f64 {
        self.of_at_least(shortest).map(|(_, count)| count).sum()
    }

    /// The points in lines of `shortest` or more.
    pub fn points(&self, shortest: usize) -> f64 {
        self.of_at_least(shortest).map(|(length, count)| length * count).sum()
    }

    /// The share of all points that lie in such lines. NaN without points.
    pub fn share(&self, shortest: usize) -> f64 {
        self.points(shortest) / self.points(1)
    }

    /// NaN without such lines, as are the next two.
    pub fn mean_length(&self, shortest: usize) -> f64 {
        self.points(shortest) / self.count(shortest)
    }

    pub fn longest(&self, shortest: usize) -> f64 {
        self.of_at_least(shortest).last().map_or(f64::NAN, |(length, _)| length)
    }

    /// Shannon's entropy of the lengths, in nats.
    pub fn entropy(&self, shortest: usize) -> f64 {
        let total = self.count(shortest);
        self.of_at_least(shortest).map(|(_, count)| count * (total / count).ln()).sum::<f64>() / total
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Recurrences {
    /// The share of the plot that recurs, the line of identity included.
    pub rate: f64,
    /// Those above the line of identity.
    pub diagonal: Lines,
    pub vertical: Lines,
}

impl Embedding {
    pub fn states(&self, values: usize) -> usize {
        values.saturating_sub((self.dimension - 1) * self.delay)
    }

    /// Hands over each row of the plot in turn, so that the whole is never held.
    pub fn each_row(&self, values: &[f64], visit: &mut dyn FnMut(usize, &[bool])) {
        let states = self.states(values.len());
        let mut distances = vec![0.0; states];
        let mut recurs = vec![false; states];
        for row in 0..states {
            distances.fill(0.0);
            for shifted in (0..self.dimension).map(|place| &values[place * self.delay..]) {
                let coordinate = shifted[row];
                distances
                    .iter_mut()
                    .zip(shifted)
                    .for_each(|(sum, other)| *sum += (other - coordinate) * (other - coordinate));
            }
            recurs.iter_mut().zip(&distances).for_each(|(recurs, &sum)| *recurs = sum <= self.radius * self.radius);
            visit(row, &recurs);
        }
    }

    pub fn recurrences(&self, values: &[f64]) -> Recurrences {
        let states = self.states(values.len());
        let (mut diagonal, mut vertical) = (vec![0; states + 1], vec![0; states + 1]);
        let mut open_diagonals = vec![0; states];
        let extend = |open: &mut usize, recurs: bool, lines: &mut [u32]| {
            if !recurs && *open > 0 {
                lines[*open] += 1;
            }
            *open = if recurs { *open + 1 } else { 0 };
        };
        self.each_row(values, &mut |row, recurs| {
            for (open, &recurs) in open_diagonals.iter_mut().zip(&recurs[row + 1..]) {
                extend(open, recurs, &mut diagonal);
            }
            // The plot is symmetric, so a row's lines are its column's.
            let mut open = 0;
            recurs.iter().for_each(|&recurs| extend(&mut open, recurs, &mut vertical));
            extend(&mut open, false, &mut vertical);
        });
        open_diagonals.iter_mut().for_each(|open| extend(open, false, &mut diagonal));
        let (diagonal, vertical) = (Lines(diagonal), Lines(vertical));
        Recurrences { rate: vertical.points(1) / (states as f64).powi(2), diagonal, vertical }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn a_cycle_recurs_along_whole_diagonals() {
        let values: Vec<f64> = (0..22).map(|n| f64::from(n % 5)).collect();
        let measures = Embedding { dimension: 2, delay: 2, radius: 0.5 }.recurrences(&values);
        // Twenty states, with diagonals of 15, 10 and 5.
        assert_eq!([measures.rate, measures.diagonal.share(2), measures.vertical.share(2)], [0.2, 1.0, 0.0]);
        assert_eq!([measures.diagonal.mean_length(2), measures.diagonal.longest(2)], [10.0, 15.0]);
        assert!((measures.diagonal.entropy(2) - 3_f64.ln()).abs() < 1e-12 && measures.vertical.mean_length(2).is_nan());
    }

    #[test]
    fn coin_tosses_have_geometric_lines() {
        let mut random = Random::new(1);
        let tosses: Vec<f64> = (0..2000).map(|_| random.below(2) as f64).collect();
        let measures = Embedding { dimension: 1, delay: 1, radius: 0.5 }.recurrences(&tosses);
        assert!((measures.rate - 0.5).abs() < 0.01);
        for lines in [measures.diagonal, measures.vertical] {
            assert!((lines.share(2) - 0.75).abs() < 0.03 && (lines.mean_length(2) - 3.0).abs() < 0.15);
        }
    }
}
