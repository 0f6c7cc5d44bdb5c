//! Minimisation without derivatives.

const MOST_STEPS: usize = 2000;

/// A local minimum by Nelder and Mead's method (Comput J 7:308, 1965), and the cost there.
///
/// The search starts with moves of `step` along each axis, and ends when its points agree within `tolerance`.
pub fn minimise(cost: &dyn Fn(&[f64]) -> f64, start: &[f64], step: f64, tolerance: f64) -> (Vec<f64>, f64) {
    let scored = |point: Vec<f64>| {
        let value = cost(&point);
        (point, if value.is_nan() { f64::INFINITY } else { value })
    };
    let towards = |from: &[f64], to: &[f64], share: f64| {
        scored(from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect())
    };
    let last = start.len();
    let moved = |axis| start.iter().enumerate().map(|(n, x)| if n == axis { x + step } else { *x }).collect();
    let mut corners: Vec<(Vec<f64>, f64)> = (0..=last).map(|axis| scored(moved(axis))).collect();
    for _ in 0..MOST_STEPS {
        corners.sort_by(|a, b| a.1.total_cmp(&b.1));
        let best = corners[0].clone();
        if corners.iter().all(|(point, _)| point.iter().zip(&best.0).all(|(a, b)| (a - b).abs() <= tolerance)) {
            break;
        }
        let mean = |axis: usize| corners[..last].iter().map(|(point, _)| point[axis]).sum::<f64>() / last as f64;
        let centre = (0..last).map(mean).collect::<Vec<f64>>();
        let worst = &corners[last];
        let reflected = towards(&centre, &worst.0, -1.0);
        if reflected.1 < best.1 {
            let expanded = towards(&centre, &worst.0, -2.0);
            corners[last] = if expanded.1 < reflected.1 { expanded } else { reflected };
        } else if reflected.1 < corners[last - 1].1 {
            corners[last] = reflected;
        } else {
            let contracted = towards(&centre, &worst.0, if reflected.1 < worst.1 { -0.5 } else { 0.5 });
            if contracted.1 < worst.1.min(reflected.1) {
                corners[last] = contracted;
            } else {
                corners[1..].iter_mut().for_each(|corner| *corner = towards(&best.0, &corner.0, 0.5));
            }
        }
    }
    corners.swap_remove(0)
}

/// Where a function that rises from `low` to `high` crosses zero, or the nearer end if it does not.
pub fn bisect(rising: &dyn Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..48 {
        let middle = (low + high) / 2.0;
        if rising(middle) < 0.0 { low = middle } else { high = middle }
    }
    (low + high) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_end_of_rosenbrocks_valley_and_a_root() {
        let valley = |at: &[f64]| (1.0 - at[0]).powi(2) + 100.0 * (at[1] - at[0] * at[0]).powi(2);
        assert!(minimise(&valley, &[-1.2, 1.0], 0.5, 1e-8).0.iter().all(|x| (x - 1.0).abs() < 1e-6));
        assert!((bisect(&|x| x * x - 2.0, 0.0, 9.0) - 2_f64.sqrt()).abs() < 1e-12);
    }
}
