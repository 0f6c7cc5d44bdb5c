//! Non-negative matrix factorisation by alternating least squares, with negative entries set to zero.

use crate::linalg::pca::{Matrix, Principal, left_inverse};
use serde::{Deserialize, Serialize};

const MOST_ITERATIONS: usize = 1000;
const TOLERANCE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Start {
    Msv,
    Svd,
}

/// The product W·H of the best iterate, since clipping can raise the error. `rank` is from 1 to the shorter side.
///
/// `Msv` starts H as the rows of largest mean square. `Svd` starts W as the centroids of the columns, clustered by
/// k-means on the leading right singular vectors.
pub fn approximation(target: &Matrix, rank: usize, start: Start) -> Matrix {
    let clipped = |matrix: Matrix| matrix.map(|value| value.max(0.0));
    let left_for = |right: &Matrix| clipped(target * left_inverse(&right.transpose()).transpose());
    let mut left = match start {
        Start::Msv => left_for(&largest_rows(target, rank)),
        Start::Svd => centroids(target, rank),
    };
    let mut best = (f64::INFINITY, Matrix::zeros(target.nrows(), target.ncols()));
    for _ in 0..MOST_ITERATIONS {
        let right = clipped(left_inverse(&left) * target);
        let next = left_for(&right);
        let product = &next * &right;
        let error = (target - &product).norm();
        if error < best.0 {
            best = (error, product);
        }
        let has_settled = (&next - &left).norm() <= TOLERANCE * left.norm();
        left = next;
        if has_settled {
            break;
        }
    }
    best.1
}

/// The root mean square residual of the truncated singular value decomposition, which nothing of that rank can beat.
pub fn least_residual(target: &Matrix, rank: usize) -> f64 {
    let powers = Principal::of(&(target * target.transpose())).powers;
    (powers.iter().skip(rank).sum::<f64>() / target.len() as f64).sqrt()
}

fn largest_rows(target: &Matrix, rank: usize) -> Matrix {
    let squares = target * target.transpose();
    let mut order: Vec<usize> = (0..target.nrows()).collect();
    order.sort_by(|&a, &b| squares[(b, b)].total_cmp(&squares[(a, a)]));
    Matrix::from_fn(rank, target.ncols(), |row, column| target[(order[row], column)])
}

fn centroids(target: &Matrix, rank: usize) -> Matrix {
    let points = Principal::of(&(target.transpose() * target)).leading(rank).transpose();
    let count = points.ncols();
    let nearest = |point: usize, centres: &Matrix| {
        let distance = |centre| (0..rank).map(|axis| (points[(axis, point)] - centres[(axis, centre)]).powi(2)).sum();
        let distances = (0..centres.ncols()).map(|centre| (centre, distance(centre)));
        distances.fold((0, f64::INFINITY), |best, next: (usize, f64)| if next.1 < best.1 { next } else { best })
    };
    let chosen = |seeds: &[usize]| Matrix::from_fn(rank, seeds.len(), |axis, seed| points[(axis, seeds[seed])]);
    // Each seed is the point furthest from the earlier ones, so no random number is needed.
    let mut seeds = vec![0];
    while seeds.len() < rank {
        let centres = chosen(&seeds);
        seeds.extend((0..count).max_by(|&a, &b| nearest(a, &centres).1.total_cmp(&nearest(b, &centres).1)));
    }
    let mut centres = chosen(&seeds);
    let mut averaging = Matrix::zeros(count, rank);
    for _ in 0..20 {
        let owners: Vec<usize> = (0..count).map(|point| nearest(point, &centres).0).collect();
        let size = |centre| owners.iter().filter(|&&owner| owner == centre).count().max(1) as f64;
        averaging = Matrix::from_fn(count, rank, |point, centre| f64::from(owners[point] == centre) / size(centre));
        centres = &points * &averaging;
    }
    target * averaging
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_residual_meets_its_bound_at_rank_one_and_scales_with_the_matrix() {
        let mut random = Random::new(1);
        for start in [Start::Msv, Start::Svd].repeat(10) {
            let target = Matrix::from_fn(8, 12, |_, _| random.uniform());
            let residual = |target: &Matrix, rank| (target - approximation(target, rank, start)).norm() / 96f64.sqrt();
            let [one, two] = [1, 2].map(|rank| residual(&target, rank) / least_residual(&target, rank));
            assert!((one - 1.0).abs() < 1e-6 && (1.0 - 1e-9..1.3).contains(&two), "{one} and {two} from {start:?}");
            assert!((residual(&(&target * 64.0), 2) / residual(&target, 2) - 64.0).abs() < 1e-6);
        }
    }
}
