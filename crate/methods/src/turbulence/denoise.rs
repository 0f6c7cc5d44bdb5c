//! Turbulence from a single ventricular beat (Barquero Pérez, PhD thesis, section 5.2.1).

use crate::{Error, Result};
use numerics::learn::svr::{self, Loss};
use numerics::linalg::symmetric::Symmetric;
use numerics::{dsp::rolling, stats};

/// The mean of the intervals within `reach` of each. It is centred, where the thesis's causal filter delays the curve.
pub fn moving_average(rr_ms: &[f64], reach: usize) -> Vec<f64> {
    padded(rr_ms, reach).windows(2 * reach + 1).map(stats::mean).collect()
}

pub fn moving_median(rr_ms: &[f64], reach: usize) -> Vec<f64> {
    rolling::median(&padded(rr_ms, reach), reach).into_iter().skip(reach).take(rr_ms.len()).collect()
}

/// With each end repeated.
fn padded(values: &[f64], reach: usize) -> Vec<f64> {
    let repeated = |end: Option<&f64>| end.map_or(Vec::new(), |&end| vec![end; reach]);
    [&repeated(values.first()), values, &repeated(values.last())].concat()
}

/// Support vector regression on the interval's number, with a Gaussian kernel. The mean stands in for the offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Smoother {
    /// The kernel's σ, in beats.
    pub width: f64,
    /// In ms.
    pub c: f64,
    pub gamma: f64,
    /// ε over the standard deviation of the tachogram.
    pub epsilon_share: f64,
}

impl Smoother {
    pub(super) fn gram(&self, size: usize) -> Symmetric {
        Symmetric::from_fn(size, |a, b| (-((a - b) as f64 / self.width).powi(2) / 2.0).exp())
    }

    pub fn apply(&self, rr_ms: &[f64]) -> Result<Vec<f64>> {
        self.trained_on(&self.gram(rr_ms.len()), rr_ms, &vec![1.0; rr_ms.len()])
    }

    /// The curve at every interval, when each was drawn as often as `counts` says.
    pub(super) fn trained_on(&self, gram: &Symmetric, rr_ms: &[f64], counts: &[f64]) -> Result<Vec<f64>> {
        let drawn: Vec<usize> = (0..rr_ms.len()).filter(|&n| counts[n] > 0.0).collect();
        let centre = drawn.iter().map(|&n| counts[n] * rr_ms[n]).sum::<f64>() / counts.iter().sum::<f64>();
        let (targets, counts): (Vec<f64>, Vec<f64>) = drawn.iter().map(|&n| (rr_ms[n] - centre, counts[n])).unzip();
        let loss = Loss { epsilon: self.epsilon_share * stats::std_dev(rr_ms), gamma: self.gamma, c: self.c };
        let solved = svr::fit(&gram.part(&drawn), &targets, &counts, loss)
            .ok_or_else(|| Error::Setting("The regression is singular; raise γ or narrow the kernel.".into()))?;
        let mut beta = vec![0.0; rr_ms.len()];
        drawn.into_iter().zip(solved).for_each(|(n, value)| beta[n] = value);
        Ok(gram.times(&beta).into_iter().map(|value| centre + value).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_filters_keep_a_ramp_and_the_median_removes_a_spike() {
        let ramp: Vec<f64> = (0..20).map(|n| 800.0 + 3.0 * f64::from(n)).collect();
        assert_eq!(moving_average(&ramp, 1)[1..19], ramp[1..19]);
        assert_eq!(moving_average(&ramp, 1)[0], 801.0);
        assert_eq!(moving_median(&ramp, 1), ramp);
        assert_eq!(moving_median(&[800.0, 800.0, 990.0, 800.0, 800.0], 1), [800.0; 5]);
    }
}
