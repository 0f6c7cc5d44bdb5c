//! A vote among the k nearest rows, by Euclidean distance.

use super::{Rows, Sample};
use crate::linalg::symmetric::squared_distance;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Nearest {
    neighbours: usize,
    /// Whether a vote counts as 1/d², so that an exact match decides alone.
    weighted: bool,
    rows: Rows,
    classes: Vec<usize>,
}

impl Nearest {
    pub fn fit(sample: &Sample, neighbours: usize, weighted: bool) -> Self {
        let neighbours = neighbours.min(sample.count());
        Self { neighbours, weighted, rows: sample.rows.clone(), classes: sample.classes.clone() }
    }

    /// The votes of the strongest positive class, as a share of those and the negative votes. It passes one half when
    /// a positive class wins.
    pub fn score(&self, row: &[f64]) -> f64 {
        let mut nearest: Vec<(f64, usize)> = Vec::with_capacity(self.neighbours + 1);
        for (known, &class) in self.rows.iter().zip(&self.classes) {
            let distance = squared_distance(known, row);
            if nearest.len() < self.neighbours || distance < nearest[self.neighbours - 1].0 {
                nearest.insert(nearest.partition_point(|near| near.0 <= distance), (distance, class));
                nearest.truncate(self.neighbours);
            }
        }
        let least = nearest[0].0;
        let vote = |distance: f64| if self.weighted && distance > least { least / distance } else { 1.0 };
        let votes =
            |class: usize| nearest.iter().filter(|near| near.1 == class).fold(0.0, |sum, near| sum + vote(near.0));
        let positive = nearest.iter().filter(|near| near.1 > 0).map(|near| votes(near.1)).fold(0.0, f64::max);
        positive / (positive + votes(0))
    }

    pub fn takes(&self, width: usize) -> bool {
        self.rows.has_shape(self.classes.len(), width) && (1..=self.classes.len()).contains(&self.neighbours)
    }
}
