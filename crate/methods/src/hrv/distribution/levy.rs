//! A symmetric stable law fitted to the histogram of increments (Sassi, 2000, section 2.1.3 and appendix A).
//!
//! Empty bins are skipped, and shares are of all increments, those beyond the histogram too.

use super::quantization::Jitter;
use crate::hrv::RrSeries;
use crate::hrv::complexity::too_regular;
use crate::{Error, Result};
use numerics::complexity::scaling::log_spaced;
use numerics::{
    optimise::nelder_mead,
    stats::{self, stable::Stable},
};
use serde::{Deserialize, Serialize};

const FEWEST_INCREMENTS: usize = 200;
const FEWEST_BINS: usize = 5;
const MOST_BINS: f64 = 1001.0;
const NARROWEST_BIN_MS: f64 = 4.0;
/// Smaller probabilities are lost in the quadrature's error.
const LEAST_PROBABILITY: f64 = 1e-9;
const LEAST_EXPECTED: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Loss {
    /// ξ²: squared logarithms of the ratios, weighted down towards the tails.
    Logarithmic,
    /// ε²: squared differences of the densities, which hardly see the tails.
    Squares,
}

/// The differences of intervals `lag` beats apart with no hole between them.
pub fn increments_ms(series: &RrSeries, lag: usize) -> Vec<f64> {
    series.runs_ms().flat_map(|run| run.windows(lag + 1)).map(|span| span[lag] - span[0]).collect()
}

/// The fewest whole sampling steps that make 4 ms, so that every bin holds as many possible values.
pub fn natural_bin_ms(rr_ms: &[f64]) -> f64 {
    let whole_steps = |step: f64| (0.97 * NARROWEST_BIN_MS / step).ceil() * step;
    Jitter::of_grid(rr_ms).map_or(NARROWEST_BIN_MS, |jitter| whole_steps(jitter.step_ms()))
}

/// Bins centred on the multiples of their width.
#[derive(Clone, Debug, PartialEq)]
pub struct Increments {
    pub width_ms: f64,
    pub centres_ms: Vec<f64>,
    /// Of all increments.
    pub shares: Vec<f64>,
    pub count: usize,
    /// From the median absolute deviation.
    pub robust_sd_ms: f64,
}

impl Increments {
    /// The centres lie within ±`limit_ms`.
    pub fn new(increments_ms: &[f64], width_ms: f64, limit_ms: f64) -> Result<Self> {
        let side = (limit_ms / width_ms).ceil() - 1.0;
        Error::require_within("number of bins", 2.0 * side + 1.0, FEWEST_BINS as f64, MOST_BINS)?;
        Error::require(FEWEST_INCREMENTS, increments_ms.len(), "increments")?;
        let centres_ms: Vec<f64> = (0..=2 * side as usize).map(|bin| (bin as f64 - side) * width_ms).collect();
        let mut shares = vec![0.0; centres_ms.len()];
        for position in increments_ms.iter().map(|increment| increment / width_ms + side) {
            // Sampled increments can lie on an edge, and then belong half to each side.
            for bin in [-1e-6, 1e-6].map(|nudge| (position + nudge).round()) {
                if (0.0..=2.0 * side).contains(&bin) {
                    shares[bin as usize] += 0.5 / increments_ms.len() as f64;
                }
            }
        }
        let filled = shares.iter().filter(|&&share| share > 0.0).count();
        match filled {
            0 | 1 => return Err(too_regular()),
            2..FEWEST_BINS => {
                return Err(Error::Unsuitable(format!("The increments fill {filled} bins; narrow them.")));
            }
            _ => {}
        }
        let robust_sd_ms = stats::robust_std_dev(increments_ms);
        Ok(Self { width_ms, centres_ms, shares, count: increments_ms.len(), robust_sd_ms })
    }

    /// The probability of each bin.
    pub fn expected(&self, law: &Stable) -> Vec<f64> {
        let side = self.shares.len() / 2;
        let tails: Vec<f64> = (0..=side).map(|bin| law.tail((bin as f64 + 0.5) * self.width_ms)).collect();
        let share = |out: usize| if out == 0 { 1.0 - 2.0 * tails[0] } else { tails[out - 1] - tails[out] };
        (0..self.shares.len()).map(|bin| share(bin.abs_diff(side)).max(LEAST_PROBABILITY)).collect()
    }

    pub fn loss(&self, law: &Stable, loss: Loss) -> f64 {
        let residual = |((&share, centre), expected): ((&f64, &f64), f64)| match loss {
            Loss::Logarithmic if share == 0.0 => 0.0,
            Loss::Logarithmic => (share / expected).log10() / (1.0 + centre.abs().sqrt()),
            Loss::Squares => (share - expected) / self.width_ms,
        };
        self.shares.iter().zip(&self.centres_ms).zip(self.expected(law)).map(|bin| residual(bin).powi(2)).sum()
    }

    pub fn fit(&self, loss: Loss) -> Stable {
        // The sine holds α from 1 to 2.
        let law = |at: &[f64]| Stable::new(1.5 + 0.5 * at[0].sin(), at[1].exp());
        let start = [0.3, self.robust_sd_ms.clamp(self.width_ms / 2.0, self.width_ms * self.shares.len() as f64).ln()];
        law(&nelder_mead::minimise(&|at| self.loss(&law(at), loss), &start, 0.3, 1e-4).0)
    }

    /// The Gaussian of the same median absolute deviation, if that is not zero.
    pub fn gaussian(&self) -> Result<Stable> {
        (self.robust_sd_ms > 1e-3).then(|| Stable::new(2.0, self.robust_sd_ms)).ok_or_else(too_regular)
    }

    /// Pearson's statistic and its cells: each bin in which five increments are expected, and one for all the rest.
    pub fn chi_squared(&self, law: &Stable) -> (f64, usize) {
        let count = self.count as f64;
        let bins =
            self.shares.iter().zip(self.expected(law)).map(|(share, expected)| (share * count, expected * count));
        let mut cells: Vec<(f64, f64)> = bins.filter(|&(_, expected)| expected >= LEAST_EXPECTED).collect();
        let rest = cells.iter().fold((count, count), |rest, cell| (rest.0 - cell.0, rest.1 - cell.1));
        match cells.last_mut() {
            Some(last) if rest.1 < 1.0 => *last = (last.0 + rest.0, last.1 + rest.1),
            _ => cells.push(rest),
        }
        (cells.iter().map(|(seen, expected)| (seen - expected).powi(2) / expected).sum(), cells.len())
    }
}

pub struct LagFit {
    /// In beats.
    pub lag: usize,
    pub law: Stable,
    pub xi_squared: f64,
}

/// The law at logarithmically spaced lags from 1 to `longest_lag`, without those whose increments cannot be binned.
pub fn by_lag(series: &RrSeries, longest_lag: usize, width_ms: f64, limit_ms: f64, loss: Loss) -> Vec<LagFit> {
    let fit = |lag: usize| {
        let increments = Increments::new(&increments_ms(series, lag), width_ms, limit_ms).ok()?;
        let law = increments.fit(loss);
        Some(LagFit { lag, xi_squared: increments.loss(&law, Loss::Logarithmic), law })
    };
    log_spaced(1, longest_lag, 4.0).into_iter().filter_map(fit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::complexity::testing::*;
    use numerics::random::Random;

    fn drawn(alpha: f64, rounding: f64) -> Increments {
        let law = Stable::new(alpha, 20.0);
        let mut random = Random::new(1);
        let draws: Vec<f64> = (0..100_000).map(|_| (law.draw(&mut random) / rounding).round() * rounding).collect();
        Increments::new(&draws, 4.0, 200.0).unwrap()
    }

    #[test]
    fn draws_give_back_their_law_even_when_half_of_them_lie_on_bin_edges() {
        for (alpha, rounding, loss) in [
            (1.7, 1e-4, Loss::Logarithmic),
            (1.7, 1e-4, Loss::Squares),
            (1.3, 2.0, Loss::Logarithmic),
            (2.0, 2.0, Loss::Squares),
        ] {
            let law = drawn(alpha, rounding).fit(loss);
            assert_within(law.alpha, alpha, 0.05);
            assert_within(law.dispersion, 20.0, 0.5);
        }
    }

    #[test]
    fn chi_squared_accepts_the_true_law_and_rejects_a_gaussian() {
        let increments = drawn(1.7, 1e-4);
        let (statistic, cells) = increments.chi_squared(&Stable::new(1.7, 20.0));
        assert_within(statistic, cells as f64 - 1.0, 3.0 * (2.0 * cells as f64).sqrt());
        assert!(increments.chi_squared(&increments.gaussian().unwrap()).0 > 20.0 * statistic);
    }

    #[test]
    fn the_increments_of_a_random_walk_spread_as_the_root_of_the_lag() {
        let mut rr_ms = 20_000.0;
        let step = |draw: f64| {
            rr_ms += 10.0 * draw;
            rr_ms
        };
        let rr_ms: Vec<f64> = Random::new(1).normals(50_000).into_iter().map(step).collect();
        let series = RrSeries { times_s: vec![0.0; 50_000], follows: vec![true; 50_000], rr_ms, ..RrSeries::default() };
        let fits = by_lag(&series, 10, 4.0, 200.0, Loss::Squares);
        assert!(fits.len() > 2);
        for fit in fits {
            assert_within(fit.law.dispersion / (fit.lag as f64).sqrt(), 10.0, 0.5);
        }
    }
}
