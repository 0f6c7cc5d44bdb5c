//! Cox's proportional-hazards regression.

use super::Test;
use super::means::Summary;
use super::survival::{FollowUp, by_time};
use super::sweep::inverse;
use crate::linalg::pca::Matrix;
use crate::linalg::symmetric::dot;

/// How events at one time share their risk set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Ties {
    Efron,
    Breslow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// There are no events, or a covariate is constant or a combination of others.
    Singular,
    /// The likelihood rises for ever, as when the covariates put the events in perfect order.
    Unbounded,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cox {
    /// The log hazard ratio per unit of each covariate.
    pub coefficients: Vec<f64>,
    pub standard_errors: Vec<f64>,
    /// The likelihood-ratio test against no covariates.
    pub test: Test,
}

/// Van Houwelingen and le Cessie's (1990) factor, by which coefficients shrink to undo overfitting.
pub fn shrinkage(chi_squared: f64, degrees: f64) -> f64 {
    (1.0 - degrees / chi_squared).max(0.0)
}

/// The log partial likelihood, its gradient and its information.
struct Likelihood(f64, Vec<f64>, Matrix);

/// Each row starts with a 1, so that one weighted sum of products holds the total risk and both moments.
fn likelihood(cases: &[FollowUp], order: &[usize], rows: &[Vec<f64>], beta: &[f64], ties: Ties) -> Likelihood {
    let size = beta.len();
    let mut log = 0.0;
    let mut gradient = vec![0.0; size];
    let mut information = Matrix::zeros(size, size);
    let mut at_risk = vec![0.0; (size + 1).pow(2)];
    let mut ending = vec![0.0; (size + 1).pow(2)];
    let add = |sums: &mut [f64], row: &[f64], risk: f64| {
        for (sums, factor) in sums.chunks_mut(size + 1).zip(row) {
            sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += risk * factor * value);
        }
    };
    for tied in order.chunk_by(|&a, &b| cases[a].time == cases[b].time).rev() {
        let mut events = 0;
        ending.fill(0.0);
        for &case in tied {
            let score = dot(&rows[case][1..], beta);
            add(&mut at_risk, &rows[case], score.exp());
            if cases[case].event {
                add(&mut ending, &rows[case], score.exp());
                gradient.iter_mut().zip(&rows[case][1..]).for_each(|(sum, value)| *sum += value);
                log += score;
                events += 1;
            }
        }
        for earlier in 0..events {
            let gone = if ties == Ties::Efron { f64::from(earlier) / f64::from(events) } else { 0.0 };
            let sum = |row: usize, column: usize| {
                at_risk[row * (size + 1) + column] - gone * ending[row * (size + 1) + column]
            };
            let total = sum(0, 0);
            log -= total.ln();
            for one in 0..size {
                let mean = sum(0, one + 1) / total;
                gradient[one] -= mean;
                for other in 0..size {
                    information[(other, one)] += (sum(one + 1, other + 1) - mean * sum(0, other + 1)) / total;
                }
            }
        }
    }
    Likelihood(log, gradient, information)
}

impl Cox {
    /// By Newton's method on standardised covariates, halving any step that overshoots.
    pub fn fit(cases: &[FollowUp], covariates: &[&[f64]], ties: Ties) -> Result<Self, Failure> {
        let scales: Vec<Summary> = covariates.iter().map(|values| Summary::of(values)).collect();
        let row = |case: usize| {
            let scores = covariates
                .iter()
                .zip(&scales)
                .map(|(values, scale)| (values[case] - scale.mean) / scale.variance.sqrt());
            std::iter::once(1.0).chain(scores).collect()
        };
        let rows: Vec<Vec<f64>> = (0..cases.len()).map(row).collect();
        let order = by_time(cases);
        let at = |beta: &[f64]| likelihood(cases, &order, &rows, beta, ties);
        let mut beta = vec![0.0; covariates.len()];
        let mut now = at(&beta);
        let null = now.0;
        for iteration in 0..25 {
            let Likelihood(log, gradient, information) = now;
            let covariance =
                inverse(information).ok_or(if iteration == 0 { Failure::Singular } else { Failure::Unbounded })?;
            let mut step: Vec<f64> =
                covariance.as_slice().chunks(beta.len().max(1)).map(|row| dot(row, &gradient)).collect();
            if step.iter().all(|change| change.abs() < 1e-9) {
                let sd = |place: usize| scales[place].variance.sqrt();
                // A gradient that underflows looks like a maximum, but leaves no information.
                if covariance.iter().any(|entry| *entry > 1e10) {
                    return Err(Failure::Unbounded);
                }
                return Ok(Self {
                    coefficients: (0..beta.len()).map(|place| beta[place] / sd(place)).collect(),
                    standard_errors: (0..beta.len())
                        .map(|place| covariance[(place, place)].sqrt() / sd(place))
                        .collect(),
                    test: Test::chi_squared((2.0 * (log - null)).max(0.0), beta.len()).ok_or(Failure::Singular)?,
                });
            }
            let improved = (0..30).find_map(|_| {
                let tried: Vec<f64> =
                    beta.iter().zip(&step).map(|(coefficient, change)| coefficient + change).collect();
                step.iter_mut().for_each(|change| *change /= 2.0);
                Some(at(&tried))
                    .filter(|next| next.0.is_finite() && next.0 >= log - 1e-10 * log.abs())
                    .map(|next| (tried, next))
            });
            (beta, now) = improved.ok_or(Failure::Unbounded)?;
        }
        Err(Failure::Unbounded)
    }
}

#[cfg(test)]
mod tests {
    use super::super::{assert_close, survival::tests::remissions};
    use super::*;

    #[test]
    fn the_remission_trial_has_its_textbook_coefficients() {
        let control = [[0.0; 21], [1.0; 21]].concat();
        for (ties, beta, error) in [(Ties::Breslow, 1.5092, 0.4096), (Ties::Efron, 1.5721, 0.4124)] {
            let fit = Cox::fit(&remissions(), &[&control], ties).unwrap();
            assert_close(fit.coefficients[0], beta, 1e-4);
            assert_close(fit.standard_errors[0], error, 1e-4);
        }
        assert_eq!(Cox::fit(&remissions(), &[&control, &control], Ties::Efron), Err(Failure::Singular));
        assert_eq!(Cox::fit(&remissions(), &[&[0.1; 42]], Ties::Efron), Err(Failure::Singular));
    }

    #[test]
    fn a_group_without_events_has_no_finite_ratio() {
        let spared: Vec<f64> = remissions().iter().map(|case| f64::from(!case.event)).collect();
        assert_eq!(Cox::fit(&remissions(), &[&spared], Ties::Efron), Err(Failure::Unbounded));
    }

    #[test]
    fn shrinkage_gives_the_published_hazard_ratios() {
        // Rivolta, table 4.1, whose factor is printed as 0.918.
        let factor = shrinkage(56.71, 5.0);
        assert_close(factor, 0.912, 5e-4);
        for (beta, ratio) in [(1.80, 5.19), (2.24, 7.74), (2.14, 7.05), (2.44, 9.24), (1.52, 4.00)] {
            assert_close((factor * beta).exp() / ratio, 1.0, 0.01);
        }
    }
}
