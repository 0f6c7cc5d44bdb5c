//! How fast the intervals follow an occlusion of the cord and its release (Rivolta, PhD thesis, equation 5.4).

use super::leads::highest;
use crate::{Error, Result};
use numerics::stats::{self, Line};
use numerics::{Span, optimise::nelder_mead};

/// The time constants that are searched.
const TAU_S: (f64, f64) = (0.3, 600.0);
const GRID: usize = 40;

/// RR = `settled_ms` + `excess_ms` · exp(−t / `tau_s`), which is either of the thesis's two models.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    pub tau_s: f64,
    pub settled_ms: f64,
    pub excess_ms: f64,
    pub r_squared: f64,
}

/// The intervals that end in each span, as (seconds into the span, ms).
pub fn pooled(times_s: &[f64], rr_ms: &[f64], spans: &[Span]) -> Vec<(f64, f64)> {
    let of = |span: &Span| {
        let start = span.start.0;
        span.positions_in(times_s).map(move |n| (times_s[n] - start, rr_ms[n]))
    };
    spans.iter().flat_map(of).collect()
}

/// From the end of each ordered occlusion to the start of the next. The last is as long as the one before it.
pub fn recoveries(occlusions: &[Span]) -> Vec<Span> {
    let mut spans: Vec<Span> =
        occlusions.windows(2).map(|pair| Span { start: pair[0].end, end: pair[1].start }).collect();
    if let Some(last) = occlusions.last() {
        spans.push(Span { start: last.end, end: last.end + spans.last().unwrap_or(last).duration() });
    }
    spans
}

impl Approach {
    /// Searches the time constant alone, with the other two fitted linearly, and so needs no starting values.
    pub fn fit(points: &[(f64, f64)]) -> Result<Self> {
        Error::require(10, points.len(), "intervals")?;
        let rr_ms: Vec<f64> = points.iter().map(|point| point.1).collect();
        let variance = stats::population_variance(&rr_ms);
        let with = |logarithm: f64| {
            let tau_s = logarithm.exp();
            let decays: Vec<f64> = points.iter().map(|point| (-point.0 / tau_s).exp()).collect();
            let line = Line::fit(&decays, &rr_ms);
            let settled_ms = line.at(0.0);
            let excess_ms = line.at(1.0) - line.at(0.0);
            Self {
                tau_s,
                settled_ms,
                excess_ms,
                r_squared: excess_ms.powi(2) * stats::population_variance(&decays) / variance,
            }
        };
        let first = TAU_S.0.ln();
        let step = (TAU_S.1 / TAU_S.0).ln() / GRID as f64;
        let best = highest((0..=GRID).map(|n| with(first + step * n as f64).r_squared));
        if best == 0 || best == GRID || variance < 1e-9 {
            return Err(Error::Unsuitable(
                "The intervals approach no new level here; check the occlusion times.".into(),
            ));
        }
        let centre = first + step * best as f64;
        let falling = |at: f64| with(at - 1e-4).r_squared - with(at + 1e-4).r_squared;
        Ok(with(nelder_mead::bisect(&falling, centre - step, centre + step)))
    }

    pub fn at(&self, time_s: f64) -> f64 {
        self.settled_ms + self.excess_ms * (-time_s / self.tau_s).exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sawtooth_gives_back_its_time_constants() {
        let rr_ms = crate::prsa::Sawtooth::default().trend_ms();
        let times_s: Vec<f64> = (0..rr_ms.len()).map(|n| (n as f64 + 0.5) / 2.5).collect();
        let occlusions: Vec<Span> =
            (0..12).map(|n| Span::new(150.0 * f64::from(n), 150.0 * f64::from(n) + 60.0)).collect();
        for (spans, tau_s) in [(occlusions.clone(), 20.0), (recoveries(&occlusions), 5.0)] {
            let fit = Approach::fit(&pooled(&times_s, &rr_ms, &spans)).unwrap();
            assert!((fit.tau_s / tau_s - 1.0).abs() < 0.01 && fit.r_squared > 0.999, "{fit:?}");
        }
        assert!(Approach::fit(&pooled(&times_s, &vec![400.0; times_s.len()], &occlusions)).is_err());
    }
}
