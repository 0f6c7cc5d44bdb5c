//! Optimal shrinkage of singular values (Gavish and Donoho, IEEE Trans Inf Theory 63:2137, 2017).

use numerics::linalg::pca::{Matrix, Principal, mixed};
use numerics::{linalg::symmetric::dot, random::Random};

const FIRST_TRY: usize = 12;
const POWER_STEPS: usize = 6;

/// The leading singular values over `noise` · √(longer side), so that those of pure noise end at `cutoff`.
#[derive(Clone, Debug, Default)]
pub struct Singular {
    pub before: Vec<f64>,
    pub after: Vec<f64>,
    pub cutoff: f64,
}

/// The shrinker for the operator norm. The thesis's equation 3.5 misprints its cut-off as 1 + β.
fn shrunk(value: f64, beta: f64) -> f64 {
    let t = value * value - beta - 1.0;
    if value < 1.0 + beta.sqrt() { 0.0 } else { ((t + (t * t - 4.0 * beta).max(0.0).sqrt()) / 2.0).sqrt() }
}

/// The repeatable part of equally long rows, given the deviation of their noise. The first component always stays.
pub fn optimal_shrinkage(rows: &[Vec<f64>], noise: f64) -> (Vec<Vec<f64>>, Singular) {
    let count = rows.len();
    let length = rows.first().map_or(0, Vec::len);
    let short = count.min(length);
    let long = count.max(length) as f64;
    if short == 0 || noise <= 0.0 {
        return (rows.to_vec(), Singular::default());
    }
    let beta = short as f64 / long;
    let mut rank = FIRST_TRY.min(short);
    let cutoff = 1.0 + beta.sqrt();
    loop {
        let (values, directions) = leading(rows, rank);
        let before: Vec<f64> = values.iter().map(|value| value / (noise * long.sqrt())).collect();
        if before[rank - 1] >= cutoff && rank < short {
            rank = short.min(3 * rank);
            continue;
        }
        let mut after: Vec<f64> = before.iter().map(|&value| shrunk(value, beta)).collect();
        if after[0] == 0.0 {
            after[0] = before[0];
        }
        let kept = after.iter().filter(|&&value| value > 0.0).count().max(1);
        let amount = |row: usize, k: usize| dot(&rows[row], &directions[k]) * after[k] / before[k].max(1e-300);
        return (mixed(&Matrix::from_fn(count, kept, amount), &directions[..kept]), Singular { before, after, cutoff });
    }
}

/// The largest singular values and their right vectors, by subspace iteration.
fn leading(rows: &[Vec<f64>], rank: usize) -> (Vec<f64>, Vec<Vec<f64>>) {
    let mut random = Random::new(1);
    let mut loadings = Matrix::from_fn(rank, rows.len(), |_, _| random.normal());
    let mut basis = Vec::new();
    for _ in 0..POWER_STEPS {
        basis = mixed(&loadings, rows);
        for next in 0..rank {
            let (done, rest) = basis.split_at_mut(next);
            let original = dot(&rest[0], &rest[0]).sqrt();
            for earlier in done.iter().chain(done.iter()) {
                let shared = dot(earlier, &rest[0]);
                rest[0].iter_mut().zip(earlier).for_each(|(value, other)| *value -= shared * other);
            }
            let size = dot(&rest[0], &rest[0]).sqrt();
            rest[0].iter_mut().for_each(|value| *value = if size > 1e-13 * original { *value / size } else { 0.0 });
        }
        loadings = Matrix::from_fn(rank, rows.len(), |k, row| dot(&basis[k], &rows[row]));
    }
    let Principal { powers, directions } = Principal::of(&(&loadings * loadings.transpose()));
    (powers.into_iter().map(f64::sqrt).collect(), mixed(&directions.transpose(), &basis))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shrinker_undoes_the_inflation_of_a_spike() {
        for x in [0.8_f64, 1.5, 10.0] {
            assert!((shrunk(((x + 1.0 / x) * (x + 0.25 / x)).sqrt(), 0.25) - x).abs() < 1e-12);
        }
        assert!((shrunk(1.5, 0.25) - 0.25_f64.powf(0.25)).abs() < 1e-12);
    }

    #[test]
    fn a_spike_of_three_comes_back_alone() {
        let mut random = Random::new(3);
        let noise = 800_f64.powf(-0.5);
        let mut row = |_| random.normals(800).iter().map(|value| 3.0 / 400.0 + noise * value).collect();
        let (clean, singular) = optimal_shrinkage(&(0..200).map(&mut row).collect::<Vec<Vec<f64>>>(), noise);
        assert!((singular.after[0] - 3.0).abs() < 0.15 && singular.after[1] == 0.0, "{singular:?}");
        assert!((clean.iter().map(|row| dot(row, row)).sum::<f64>().sqrt() - 3.0).abs() < 0.15);
    }
}
