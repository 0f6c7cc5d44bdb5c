//! Spatio-temporal variability: how badly one period's spatial pattern explains the others (thesis, chapter 5).
//!
//! Everything is computed from each segment's second moments. Errors are in per cent, as in the thesis's tables.

use super::tq::{TqSignal, require_seconds};
use crate::{Error, Result};
use numerics::linalg::pca::{Matrix, Principal, projector};
use numerics::{Seconds, stats};

const SHORTEST_SEGMENT_S: f64 = 0.5;
/// Keeps a perfectly steady lead from taking an infinite weight.
const LEAST_VARIANCE: f64 = 1e-12;

/// What each lead is multiplied by before the principal directions are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Weights {
    Equal,
    InverseSd,
    Sd,
    InverseResidualSd,
    ResidualSd,
}

impl Weights {
    /// The residual is what plain PCA of this rank leaves.
    fn of(self, moments: &Matrix, rank: usize) -> Vec<f64> {
        let (power, variances) = match self {
            Self::Equal => return vec![1.0; moments.nrows()],
            Self::InverseSd | Self::Sd => (if self == Self::Sd { 0.5 } else { -0.5 }, diagonal(moments)),
            _ => {
                let residual = left_over(&projector(&Self::Equal.directions(moments, rank)), moments);
                (if self == Self::ResidualSd { 0.5 } else { -0.5 }, residual)
            }
        };
        let total = moments.trace();
        variances.into_iter().map(|variance| (variance / total).max(LEAST_VARIANCE).powf(power)).collect()
    }

    /// The columns whose span gives the least weighted error. A weight is constant along its lead, so this is exact
    /// and the thesis's iteration is not needed.
    fn directions(self, moments: &Matrix, rank: usize) -> Matrix {
        let weights = self.of(moments, rank);
        let size = moments.nrows();
        let weighted =
            Matrix::from_fn(size, size, |row, column| weights[row] * moments[(row, column)] * weights[column]);
        let leading = Principal::of(&weighted).leading(rank);
        Matrix::from_fn(size, leading.ncols(), |row, column| leading[(row, column)] / weights[row])
    }

    /// Each lead's variance in the best weighted fit of this rank.
    pub fn fitted_variances(self, moments: &Matrix, rank: usize) -> Vec<f64> {
        let weights = self.of(moments, rank);
        let directions = self.directions(moments, rank);
        let squares = Matrix::from_fn(weights.len(), weights.len(), |a, b| f64::from(a == b) * weights[a].powi(2));
        let fit = &directions * directions.transpose() * squares;
        diagonal(&(&fit * moments * fit.transpose()))
    }

    /// The weighted squared error after each step of the thesis's iteration, and the least there can be.
    pub fn descent(self, moments: &Matrix, rank: usize, tolerance: f64) -> (Vec<f64>, f64) {
        let weights = self.of(moments, rank);
        let size = moments.nrows();
        let weighted_sum =
            |variances: Vec<f64>| variances.iter().zip(&weights).map(|(variance, w)| variance * w * w).sum::<f64>();
        let largest = weights.iter().copied().fold(0.0, f64::max);
        let mut fit = projector(&Self::Equal.directions(moments, rank));
        let mut costs = vec![weighted_sum(left_over(&fit, moments))];
        while costs.len() <= 5000 {
            let blend = Matrix::from_fn(size, size, |row, column| {
                fit[(row, column)] + (weights[row] / largest).powi(2) * (f64::from(row == column) - fit[(row, column)])
            });
            fit = projector(&Principal::of(&(&blend * moments * blend.transpose())).leading(rank)) * blend;
            let before = costs[costs.len() - 1];
            let cost = weighted_sum(left_over(&fit, moments));
            costs.push(cost);
            if before - cost <= tolerance * before {
                break;
            }
        }
        (costs, weighted_sum(diagonal(moments)) - weighted_sum(self.fitted_variances(moments, rank)))
    }
}

pub fn diagonal(matrix: &Matrix) -> Vec<f64> {
    (0..matrix.nrows()).map(|index| matrix[(index, index)]).collect()
}

/// Each lead's variance once `fit` times the signal has been subtracted.
fn left_over(fit: &Matrix, moments: &Matrix) -> Vec<f64> {
    let rest = Matrix::identity(fit.nrows(), fit.nrows()) - fit;
    diagonal(&(&rest * moments * rest.transpose())).into_iter().map(|variance| variance.max(0.0)).collect()
}

/// The normalised mean square error of each lead, for each ordered pair of segments.
pub struct Errors {
    /// (reference, estimated), by reference.
    pub pairs: Vec<(usize, usize)>,
    /// A row per lead and a column per pair.
    pub percent: Matrix,
}

impl Errors {
    /// Each of `segments` equal parts is projected on `rank` directions of each other part.
    pub fn of(signal: &TqSignal, segments: usize, rank: usize, weights: Weights) -> Result<Self> {
        let leads = signal.leads.rows.len();
        let samples = signal.leads.samples();
        Error::require(rank + 1, leads, &format!("usable leads for a rank of {rank}"))?;
        require_seconds(Seconds(SHORTEST_SEGMENT_S * segments as f64), samples, signal.leads.rate)?;
        let length = samples / segments;
        let moments: Vec<Matrix> =
            (0..segments).map(|part| signal.moments(part * length..(part + 1) * length)).collect();
        if let Some(lead) = (0..leads).find(|&lead| moments.iter().any(|moment| moment[(lead, lead)] == 0.0)) {
            let name = &signal.leads.names[lead];
            return Err(Error::Unsuitable(format!(
                "Lead {name} is flat in one segment; leave it out of the channels."
            )));
        }
        let mut pairs = Vec::new();
        let mut columns = Vec::new();
        for (reference, moment) in moments.iter().enumerate() {
            let fit = projector(&weights.directions(moment, rank));
            for (estimated, other) in moments.iter().enumerate().filter(|(estimated, _)| *estimated != reference) {
                pairs.push((reference, estimated));
                columns
                    .extend(left_over(&fit, other).iter().zip(diagonal(other)).map(|(left, all)| 100.0 * left / all));
            }
        }
        Ok(Self { percent: Matrix::from_vec(leads, pairs.len(), columns), pairs })
    }

    pub fn of_lead(&self, lead: usize) -> Vec<f64> {
        (0..self.pairs.len()).map(|pair| self.percent[(lead, pair)]).collect()
    }

    /// The mean error of a lead when the first segment is the reference.
    pub fn from_first(&self, lead: usize) -> f64 {
        stats::mean(&self.of_lead(lead)[..self.pairs.partition_point(|pair| pair.0 == 0)])
    }

    pub fn pooled(&self) -> Pooled {
        let leads: Vec<Vec<f64>> = (0..self.percent.nrows()).map(|lead| self.of_lead(lead)).collect();
        let means: Vec<f64> = leads.iter().map(|errors| stats::mean(errors)).collect();
        let deviations: Vec<f64> = leads.iter().map(|errors| stats::std_dev(errors)).collect();
        let precisions = deviations.iter().map(|deviation| deviation.powi(2).max(LEAST_VARIANCE).recip());
        let total: f64 = precisions.clone().sum();
        let shares: Vec<f64> = precisions.map(|precision| precision / total).collect();
        Pooled { index: numerics::linalg::symmetric::dot(&means, &shares), means, deviations, shares }
    }
}

/// The leads' mean errors, weighted by their inverse variances over the pairs.
pub struct Pooled {
    pub index: f64,
    pub means: Vec<f64>,
    pub deviations: Vec<f64>,
    /// They add up to 1.
    pub shares: Vec<f64>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::atrial::testing::signal;
    use numerics::random::Random;

    /// A unit source and white noise in each lead, times the lead's gain.
    fn common_source(gains: [f64; 8], noise: f64) -> TqSignal {
        let mut random = Random::new(1);
        let source = random.normals(20_000);
        signal(gains.map(|gain| source.iter().map(|value| gain * (value + noise * random.normal())).collect()).to_vec())
    }

    const UNEVEN: [f64; 8] = [1.0, -2.0, 0.7, 3.0, 1.5, -1.0, 0.8, 2.2];

    #[test]
    fn a_fixed_pattern_leaves_no_error() {
        for weights in [Weights::Equal, Weights::InverseSd, Weights::ResidualSd] {
            assert!(Errors::of(&common_source(UNEVEN, 0.0), 4, 1, weights).unwrap().percent.amax() < 1e-6);
        }
    }

    #[test]
    fn equal_noise_leaves_seven_sixteenths_at_any_gain() {
        let [unit, large] =
            [1.0, 1e3].map(|gain| Errors::of(&common_source([gain; 8], 1.0), 4, 1, Weights::Equal).unwrap());
        assert!((unit.pooled().index - 43.75).abs() < 1.0 && (unit.from_first(0) - 43.75).abs() < 1.5);
        assert!((unit.pooled().index - large.pooled().index).abs() < 1e-6);
        assert_eq!(unit.pairs.len(), 12);
    }

    #[test]
    fn the_iteration_descends_to_the_exact_solution() {
        let moments = common_source(UNEVEN, 1.0).moments(0..20_000);
        let (costs, least) = Weights::InverseSd.descent(&moments, 1, 1e-12);
        assert!(costs.windows(2).all(|pair| pair[1] <= pair[0] * (1.0 + 1e-12)));
        assert!(costs[0] > 1.01 * least && (costs[costs.len() - 1] / least - 1.0).abs() < 1e-8);
        // The leads correlate by a half, so one component holds (1 + 7/2)/8 of each.
        let fitted = Weights::InverseSd.fitted_variances(&moments, 1);
        assert!(fitted.iter().zip(diagonal(&moments)).all(|(fitted, all)| (fitted / all - 0.5625).abs() < 0.02));
    }
}
