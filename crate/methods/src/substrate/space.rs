//! Neighbours in three dimensions, found by walking outwards along the longest axis.

use numerics::stats;

/// In mm.
pub type Position = [f64; 3];

pub fn between(from: Position, to: Position) -> Position {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

pub fn inner(a: Position, b: Position) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn length(vector: Position) -> f64 {
    inner(vector, vector).sqrt()
}

pub struct Cloud {
    axis: usize,
    /// Each position with its index, in order along the axis.
    sorted: Vec<(Position, usize)>,
}

impl Cloud {
    pub fn new(positions: &[Position]) -> Self {
        let width =
            |axis: usize| stats::extent(positions.iter().map(|at| at[axis])).map_or(0.0, |(low, high)| high - low);
        let axis = (0..3).max_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(0);
        let mut sorted: Vec<_> = positions.iter().copied().zip(0..).collect();
        sorted.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
        Self { axis, sorted }
    }

    /// The index and the distance of each position within `radius`.
    pub fn within(&self, centre: Position, radius: f64) -> Vec<(usize, f64)> {
        let first = self.sorted.partition_point(|entry| entry.0[self.axis] < centre[self.axis] - radius);
        let slab = self.sorted[first..].iter().take_while(|entry| entry.0[self.axis] <= centre[self.axis] + radius);
        let squared = slab.map(|&(at, index)| (index, inner(between(centre, at), between(centre, at))));
        squared.filter(|near| near.1 <= radius * radius).map(|(index, squared)| (index, squared.sqrt())).collect()
    }

    /// The `count` nearest, or all there are, nearest first.
    pub fn nearest(&self, centre: Position, count: usize) -> Vec<(usize, f64)> {
        let radii = std::iter::successors(Some(2.0), |radius| Some(radius * 1.6)).take(40);
        let enough = radii
            .map(|radius| self.within(centre, radius))
            .find(|neighbours| neighbours.len() >= count.min(self.sorted.len()));
        let mut neighbours = enough.unwrap_or_default();
        neighbours.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        neighbours.truncate(count);
        neighbours
    }
}
