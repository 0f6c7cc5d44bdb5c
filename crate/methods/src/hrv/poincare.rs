//! The plot of each interval against the one before it.

use super::RrSeries;
use crate::{Error, Result};
use numerics::stats;
use std::f64::consts::{PI, SQRT_2, TAU};

#[derive(Clone, Debug, PartialEq)]
pub struct Poincare {
    /// The standard deviation across the line of identity.
    pub sd1_ms: f64,
    /// The standard deviation along it.
    pub sd2_ms: f64,
    /// SD1 / SD2.
    pub ratio: Result<f64>,
    /// π·SD1·SD2.
    pub area_ms2: f64,
    /// Each interval and the next.
    pub points_ms: Vec<(f64, f64)>,
    pub centre_ms: (f64, f64),
}

/// The descriptors of Brennan, Palaniswami and Kamen (IEEE Trans Biomed Eng 48:1342, 2001).
///
/// Both are measured on the points themselves, not derived from SDNN, so they hold for a series with holes.
pub fn poincare(series: &RrSeries) -> Result<Poincare> {
    let points_ms: Vec<(f64, f64)> = series.pairs_ms().collect();
    Error::require(2, points_ms.len(), "pairs of successive intervals")?;
    let (across, along): (Vec<f64>, Vec<f64>) = points_ms.iter().map(|(x, y)| (y - x, y + x)).unzip();
    let sd1_ms = stats::std_dev(&across) / SQRT_2;
    let sd2_ms = stats::std_dev(&along) / SQRT_2;
    let step = stats::mean(&across);
    let sum = stats::mean(&along);
    let ratio = if sd2_ms > 1e-5 {
        Ok(sd1_ms / sd2_ms)
    } else {
        Err(Error::Unsuitable("SD2 is zero, so the ratio is undefined.".into()))
    };
    let centre_ms = ((sum - step) / 2.0, (sum + step) / 2.0);
    Ok(Poincare { sd1_ms, sd2_ms, ratio, area_ms2: PI * sd1_ms * sd2_ms, points_ms, centre_ms })
}

impl Poincare {
    /// The point of the ellipse at an angle from its SD2 axis.
    fn on_ellipse(&self, angle: f64) -> (f64, f64) {
        let along = self.sd2_ms * angle.cos() / SQRT_2;
        let across = self.sd1_ms * angle.sin() / SQRT_2;
        (self.centre_ms.0 + along - across, self.centre_ms.1 + along + across)
    }

    /// The closed outline of the ellipse whose half-axes are SD1 and SD2.
    pub fn ellipse_ms(&self) -> Vec<(f64, f64)> {
        (0..=96).map(|step| self.on_ellipse(TAU * f64::from(step) / 96.0)).collect()
    }

    /// Where the SD1 and SD2 half-axes end. Both start at the centre.
    pub fn axis_ends_ms(&self) -> [(f64, f64); 2] {
        [self.on_ellipse(PI / 2.0), self.on_ellipse(0.0)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::testing::{as_given, assert_near};

    #[test]
    fn a_sinusoid_draws_its_known_ellipse() {
        // With amplitude A and ω radians a beat, SD1 = A·sin(ω/2) and SD2 = A·cos(ω/2).
        let rr: Vec<f64> = (0..=4000).map(|n| 900.0 + 50.0 * (TAU * f64::from(n) / 8.0).sin()).collect();
        let plot = poincare(&as_given(&rr)).unwrap();
        assert_near(&Ok(plot.sd1_ms), 50.0 * (PI / 8.0).sin(), 1e-3);
        assert_near(&plot.ratio, (PI / 8.0).tan(), 1e-6);
        let enclosed =
            plot.ellipse_ms().windows(2).map(|edge| edge[0].0 * edge[1].1 - edge[1].0 * edge[0].1).sum::<f64>();
        assert_near(&Ok(enclosed / 2.0), plot.area_ms2, 1e-3);
    }

    #[test]
    fn too_few_or_equal_intervals_give_reasons() {
        assert!(matches!(poincare(&as_given(&[800.0, 810.0])), Err(Error::TooFew { needed: 2, found: 1, .. })));
        assert!(poincare(&as_given(&[800.1; 50])).unwrap().ratio.is_err());
    }
}
