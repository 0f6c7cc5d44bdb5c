//! Blind separation of a few leads.

use numerics::linalg::pca::{Matrix, Principal, mixed, second_moments};
use numerics::linalg::symmetric::dot;

const MOST_STEPS: usize = 25;

fn principal(rows: &[Vec<f64>]) -> Principal {
    Principal::of(&second_moments(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>()))
}

/// Up to `most` principal components of unit power, the strongest first.
pub(super) fn whitened(rows: &[Vec<f64>], most: usize) -> Vec<Vec<f64>> {
    let Principal { powers, directions } = principal(rows);
    let rank = powers.iter().filter(|&&power| power > 1e-8 * powers[0]).count().min(most);
    mixed(&Matrix::from_fn(rank, rows.len(), |k, lead| directions[(lead, k)] / powers[k].sqrt()), rows)
}

/// FastICA by deflation (Hyvärinen, IEEE Trans Neural Netw 10:626, 1999), with a softsign-like contrast that
/// outliers cannot dominate. It starts from the principal components, so it draws nothing at random.
pub(super) fn independent(rows: &[Vec<f64>], most: usize) -> Vec<Vec<f64>> {
    let white = whitened(rows, most);
    let project = |weights: &[f64]| mixed(&Matrix::from_fn(1, white.len(), |_, k| weights[k]), &white).swap_remove(0);
    let mut unmixing: Vec<Vec<f64>> = Vec::new();
    for start in 0..white.len() {
        let mut weights: Vec<f64> = (0..white.len()).map(|k| if k == start { 1.0 } else { 0.01 }).collect();
        for _ in 0..MOST_STEPS {
            let mut bent = project(&weights);
            let mut slope = 0.0;
            for value in &mut bent {
                let shrink = 1.0 / (1.0 + *value * *value).sqrt();
                slope += shrink * shrink * shrink;
                *value *= shrink;
            }
            let mut next: Vec<f64> =
                white.iter().zip(&weights).map(|(row, old)| dot(row, &bent) - slope * old).collect();
            for earlier in &unmixing {
                let shared = dot(earlier, &next);
                next.iter_mut().zip(earlier).for_each(|(value, other)| *value -= shared * other);
            }
            let size = dot(&next, &next).sqrt().max(1e-300);
            next.iter_mut().for_each(|value| *value /= size);
            let has_settled = (dot(&next, &weights).abs() - 1.0).abs() < 1e-5;
            weights = next;
            if has_settled {
                break;
            }
        }
        unmixing.push(weights);
    }
    unmixing.iter().map(|weights| project(weights)).collect()
}
