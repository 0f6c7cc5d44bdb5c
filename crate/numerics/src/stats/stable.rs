//! Symmetric stable (Lévy) laws with an index from 1 to 2.

use crate::{optimise::nelder_mead::bisect, random::Random};
use statrs::function::gamma::gamma;
use std::f64::consts::{FRAC_PI_2, PI};

/// The positive nodes of eight-point Gauss-Legendre quadrature on [−1, 1], and their weights.
const GAUSS_LEGENDRE: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];
/// The characteristic function is cut where it has fallen to e to the minus this.
const CUT: f64 = 36.0;
const PANEL: f64 = 0.5;
/// Further out the integrand oscillates too fast for the panels, and the tail's series is as precise.
const SERIES_FROM: f64 = 12.0;
const SERIES_TERMS: u8 = 12;

/// The law whose characteristic function is exp(−γ·|q|^α), where γ = dispersion^α / 2.
///
/// At α = 2 it is Gaussian, and the dispersion is its standard deviation. Probabilities are good to about 1e-9.
#[derive(Clone, Debug, PartialEq)]
pub struct Stable {
    pub alpha: f64,
    pub dispersion: f64,
    /// Each q of the integral at γ = 1, and the weight of its sine.
    nodes: Vec<(f64, f64)>,
    series: Vec<f64>,
}

impl Stable {
    pub fn new(alpha: f64, dispersion: f64) -> Self {
        // Panels shrink towards zero, where q^α is not smooth.
        let graded = (1..=8).rev().map(|level| PANEL / 3_f64.powi(level));
        let even = (1..=(CUT.powf(1.0 / alpha) / PANEL).ceil() as u32).map(|panel| PANEL * f64::from(panel));
        let mut nodes = Vec::new();
        let mut start = 0.0;
        for end in graded.chain(even) {
            let half = (end - start) / 2.0;
            for (offset, weight) in GAUSS_LEGENDRE {
                for q in [start + half * (1.0 - offset), start + half * (1.0 + offset)] {
                    nodes.push((q, half * weight * (-q.powf(alpha)).exp() / (PI * q)));
                }
            }
            start = end;
        }
        let term = |k: f64| gamma(alpha * k) / gamma(k + 1.0) * (k * FRAC_PI_2 * (2.0 - alpha)).sin() / PI;
        Self { alpha, dispersion, nodes, series: (1..=SERIES_TERMS).map(f64::from).map(term).collect() }
    }

    pub fn gamma(&self) -> f64 {
        self.dispersion.powf(self.alpha) / 2.0
    }

    fn scale(&self) -> f64 {
        self.dispersion / 2_f64.powf(1.0 / self.alpha)
    }

    /// P(X > x).
    pub fn tail(&self, x: f64) -> f64 {
        let z = x.abs() / self.scale();
        let beyond = if z < SERIES_FROM {
            0.5 - self.nodes.iter().map(|(q, weight)| weight * (q * z).sin()).sum::<f64>()
        } else {
            let power = z.powf(-self.alpha);
            self.series.iter().rev().fold(0.0, |sum, term| (sum + term) * power)
        };
        if x < 0.0 { 1.0 - beyond } else { beyond.max(0.0) }
    }

    /// The x for which P(X ≤ x) is `probability`.
    pub fn quantile(&self, probability: f64) -> f64 {
        let x = |angle: f64| self.scale() * angle.tan();
        x(bisect(&|angle| 1.0 - self.tail(x(angle)) - probability, -FRAC_PI_2, FRAC_PI_2))
    }

    /// Chambers, Mallows and Stuck, J Am Stat Assoc 71:340, 1976.
    pub fn draw(&self, random: &mut Random) -> f64 {
        let angle = random.between(-FRAC_PI_2, FRAC_PI_2);
        let wait = -(1.0 - random.uniform()).ln();
        let stretch = (((1.0 - self.alpha) * angle).cos() / wait).powf(1.0 / self.alpha - 1.0);
        self.scale() * (self.alpha * angle).sin() / angle.cos().powf(1.0 / self.alpha) * stretch
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use statrs::distribution::{ContinuousCDF, Normal};

    #[test]
    fn the_ends_are_cauchys_law_and_gausss() {
        let cauchy = Stable::new(1.0, 2.0);
        let gauss = Stable::new(2.0, 1.0);
        for x in [-40.0, -3.0, 0.0, 0.4, 2.0, 5.0, 8.4, 11.9, 12.1, 500.0_f64] {
            assert!((cauchy.tail(x) - (0.5 - x.atan() / PI)).abs() < 1e-8, "{x}");
            assert!((gauss.tail(x) - Normal::standard().sf(x)).abs() < 1e-8, "{x}");
        }
    }

    #[test]
    fn quantiles_are_those_of_sassis_table_a1() {
        let table = [
            (1.0, [0.92, 6.98, 117.91]),
            (1.2, [0.92, 4.63, 47.63]),
            (1.4, [0.94, 3.40, 23.92]),
            (1.6, [0.96, 2.65, 13.33]),
            (1.8, [0.98, 2.21, 7.31]),
            (2.0, [1.0, 2.0, 3.0]),
        ];
        for (alpha, row) in table {
            for (sigmas, expected) in [1.0, 2.0, 3.0].into_iter().zip(row) {
                let actual = Stable::new(alpha, 1.0).quantile(Normal::standard().cdf(sigmas));
                assert!((actual - expected).abs() <= 0.01, "{actual} for {expected}");
            }
        }
        assert!((Stable::new(1.7, 20.0).quantile(0.999) - 237.5).abs() < 0.1);
    }
}
