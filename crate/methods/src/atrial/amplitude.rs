//! The mean distance between the envelopes of fibrillatory waves (thesis, 4.3.2).

use super::tq::TqSignal;
use crate::{Error, Result};
use numerics::dsp::pchip::Pchip;
use numerics::dsp::spline::Spline;
use numerics::{Seconds, stats};

/// No extremum is taken this near a junction.
const GUARD: Seconds = Seconds(0.01);

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Interpolation {
    Pchip,
    Spline,
}

/// Over the samples from `first` on, where both exist.
pub struct Envelopes {
    pub first: usize,
    pub upper: Vec<f64>,
    pub lower: Vec<f64>,
}

impl Envelopes {
    /// Through every extremum of `row`, which is a lead of `signal` or a mixture of its leads.
    pub fn of(row: &[f64], signal: &TqSignal, interpolation: Interpolation) -> Result<Self> {
        let guard = signal.leads.rate.count(GUARD) as f64;
        let [mut maxima, mut minima]: [(Vec<f64>, Vec<f64>); 2] = Default::default();
        for piece in &signal.pieces {
            let levels: Vec<&[f64]> = row[piece.clone()].chunk_by(|a, b| a == b).collect();
            let mut start = piece.start;
            for run in levels.windows(3) {
                start += run[0].len();
                let centre = start as f64 + (run[1].len() - 1) as f64 / 2.0;
                let value = run[1][0];
                let is_inside = piece.start as f64 + guard <= centre && centre < piece.end as f64 - guard;
                if is_inside && (value > run[0][0]) == (value > run[2][0]) {
                    let (x, y) = if value > run[0][0] { &mut maxima } else { &mut minima };
                    x.push(centre);
                    y.push(value);
                }
            }
        }
        Error::require(3, maxima.0.len().min(minima.0.len()), "atrial waves")?;
        let first = maxima.0[0].max(minima.0[0]).ceil() as usize;
        let last = maxima.0[maxima.0.len() - 1].min(minima.0[minima.0.len() - 1]) as usize;
        let [upper, lower]: [Vec<f64>; 2] = [maxima, minima].map(|(x, y)| {
            let positions = (first..=last).map(|index| index as f64);
            if interpolation == Interpolation::Pchip {
                let curve = Pchip::new(&x, &y);
                positions.map(|at| curve.at(at)).collect()
            } else {
                let curve = Spline::new(&x, &y);
                positions.map(|at| curve.at(at)).collect()
            }
        });
        Ok(Self { first, upper, lower })
    }

    pub fn distances(&self) -> Vec<f64> {
        self.upper.iter().zip(&self.lower).map(|(upper, lower)| (upper - lower).abs()).collect()
    }

    pub fn amplitude(&self) -> f64 {
        stats::mean(&self.distances())
    }
}

/// The amplitude of each row; NaN for one without waves.
pub fn amplitudes(rows: &[Vec<f64>], signal: &TqSignal, interpolation: Interpolation) -> Vec<f64> {
    rows.iter()
        .map(|row| Envelopes::of(row, signal, interpolation).map_or(f64::NAN, |envelopes| envelopes.amplitude()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::atrial::testing::{signal, sine};
    use crate::atrial::tq::band_pass;
    use numerics::random::Random;

    fn of(rows: &[Vec<f64>]) -> Vec<f64> {
        amplitudes(rows, &signal(rows.to_vec()), Interpolation::Pchip)
    }

    #[test]
    fn a_sine_gives_its_height_whatever_its_offset_and_sign() {
        let rows = [sine(6.0, 0.05), sine(6.0, -0.15).iter().map(|value| value + 7.0).collect()];
        for interpolation in [Interpolation::Pchip, Interpolation::Spline] {
            let measured = amplitudes(&rows, &signal(rows.to_vec()), interpolation);
            assert!((measured[0] - 0.1).abs() < 1e-4 && (measured[1] / measured[0] - 3.0).abs() < 1e-9, "{measured:?}");
        }
    }

    #[test]
    fn ripple_ruins_the_measure_unless_it_is_filtered_out() {
        let mut random = Random::new(1);
        let mut noisy =
            signal(vec![sine(6.0, 0.05).iter().map(|value| value + 0.002 * random.normal()).collect()]).leads;
        assert!(of(&noisy.rows)[0] < 0.01);
        noisy.filter(&band_pass(noisy.rate));
        assert!((of(&noisy.rows)[0] - 0.1).abs() < 5e-4);
    }

    #[test]
    fn one_component_keeps_the_main_source_and_all_components_keep_everything() {
        let (main, other) = (sine(6.0, 0.05), sine(9.0, 0.01));
        let lead = |(a, b): (f64, f64)| main.iter().zip(&other).map(|(main, other)| a * main + b * other).collect();
        let mixture = signal([(1.0, 2.0), (-2.0, 1.0), (0.5, 0.0)].map(lead).to_vec());
        let agree = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-4);
        assert!(agree(&of(&mixture.reduced(1)), &[0.1, 0.2, 0.05]));
        assert!(agree(&of(&mixture.reduced(3)), &of(&mixture.leads.rows)));
        let rms: Vec<f64> = mixture.reduced(1).iter().map(|row| stats::rms(row) * 8f64.sqrt()).collect();
        assert!(agree(&rms, &[0.1, 0.2, 0.05]));
    }
}
