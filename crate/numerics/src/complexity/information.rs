//! Entropies of histograms, in bits.

use crate::stats;

/// Finite values, sorted into equal bins. The lowest lies at the centre of the first.
#[derive(Clone, Debug)]
pub struct Binned {
    /// The bin of each value.
    pub places: Vec<usize>,
    pub bins: usize,
    pub lowest: f64,
    pub width: f64,
}

impl Binned {
    /// The highest value lies at the centre of the last of `bins`, which are at least two.
    pub fn into_count(values: &[f64], bins: usize) -> Self {
        let (lowest, highest) = stats::extent(values.iter().copied()).unwrap_or_default();
        Self { bins, ..Self::of_width(values, (highest - lowest) / (bins - 1) as f64) }
    }

    pub fn of_width(values: &[f64], width: f64) -> Self {
        let (lowest, highest) = stats::extent(values.iter().copied()).unwrap_or_default();
        let place = |value: f64| ((value - lowest) / width).round() as usize;
        let places = values.iter().map(|&value| place(value)).collect();
        Self { places, bins: place(highest).saturating_add(1), lowest, width }
    }

    pub fn centres(&self) -> Vec<f64> {
        (0..self.bins).map(|bin| self.lowest + bin as f64 * self.width).collect()
    }

    pub fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.bins];
        self.places.iter().for_each(|&place| counts[place] += 1);
        counts
    }

    /// A count per bin of `other`, for each of these bins in turn.
    pub fn joint_counts(&self, other: &Self) -> Vec<usize> {
        let mut counts = vec![0; self.bins * other.bins];
        self.places.iter().zip(&other.places).for_each(|(place, theirs)| counts[place * other.bins + theirs] += 1);
        counts
    }
}

pub fn entropy(counts: &[usize]) -> f64 {
    let total = counts.iter().sum::<usize>() as f64;
    counts.iter().filter(|&&count| count > 0).map(|&count| count as f64 / total * (total / count as f64).log2()).sum()
}

/// The differential entropy of a Gaussian whose covariance matrix has this size and determinant.
pub fn gaussian_entropy(dimensions: usize, determinant: f64) -> f64 {
    0.5 * (dimensions as f64 * (std::f64::consts::TAU * std::f64::consts::E).log2() + determinant.log2())
}

/// The occupied cells of the joint histogram of several variables.
pub struct Cells {
    /// For each variable, its number of bins and the bin of each cell.
    variables: Vec<(usize, Vec<usize>)>,
    pub counts: Vec<usize>,
}

/// Splits classes by one more variable. Gives each item's new class, and the total weight of each class.
fn refined(classes: &[usize], places: &[usize], bins: usize, weights: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let mut numbers = vec![usize::MAX; classes.iter().max().map_or(0, |last| last + 1) * bins];
    let mut totals = Vec::new();
    let class_of = |item: usize| {
        let number = &mut numbers[classes[item] * bins + places[item]];
        if *number == usize::MAX {
            *number = totals.len();
            totals.push(0);
        }
        totals[*number] += weights[item];
        *number
    };
    ((0..classes.len()).map(class_of).collect(), totals)
}

impl Cells {
    pub fn of(variables: &[Binned]) -> Self {
        let ones = vec![1; variables.first().map_or(0, |first| first.places.len())];
        let mut cells = vec![0; ones.len()];
        let mut counts = Vec::new();
        for variable in variables {
            (cells, counts) = refined(&cells, &variable.places, variable.bins, &ones);
        }
        let by_cell = |variable: &Binned| {
            let mut places = vec![0; counts.len()];
            cells.iter().zip(&variable.places).for_each(|(&cell, &place)| places[cell] = place);
            (variable.bins, places)
        };
        Self { variables: variables.iter().map(by_cell).collect(), counts }
    }

    /// The entropies of all subsets, added for odd sizes and subtracted for even ones. Each variable doubles the time.
    pub fn co_information(&self) -> f64 {
        self.alternating_sum(&vec![0; self.counts.len()], 0)
    }

    fn alternating_sum(&self, classes: &[usize], from: usize) -> f64 {
        let with = |next: usize| {
            let (bins, places) = &self.variables[next];
            let (classes, totals) = refined(classes, places, *bins, &self.counts);
            entropy(&totals) - self.alternating_sum(&classes, next + 1)
        };
        (from..self.variables.len()).map(with).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn an_exclusive_or_has_a_co_information_of_minus_one_bit() {
        let triple = [[0.0, 0.0, 1.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 1.0, 1.0, 0.0]];
        assert_eq!(Cells::of(&triple.map(|values| Binned::into_count(&values, 2))).co_information(), -1.0);
    }

    #[test]
    fn too_many_bins_leave_each_sample_alone_in_its_cell() {
        let mut random = Random::new(1);
        let variables: Vec<Binned> = (0..8).map(|_| Binned::into_count(&random.normals(20_000), 142)).collect();
        assert!((entropy(&Cells::of(&variables).counts) - 20_000f64.log2()).abs() < 1e-9);
    }
}
