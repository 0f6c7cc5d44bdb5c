//! The interpolators (Barquero Pérez, PhD thesis, sections 4.2 and 4.3).

use super::{Kernel, Shape, lagrange};
use crate::{Error, Result};
use numerics::learn::svr::{self, Loss};
use numerics::linalg::symmetric::{Symmetric, dot};

/// A kernel that reaches over more samples than these hold is fitted block by block, each with a margin on both sides.
const BLOCK: usize = 64;
const MARGIN: usize = 24;
const WIDEST_BAND: f64 = 160.0;

/// From the kernel's matrix and the values to the kernels' weights.
type Solver<'a> = &'a dyn Fn(&Symmetric, &[f64]) -> Option<Vec<f64>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Interpolator {
    /// Support vector regression. With [`Loss::squares`] and the signal's autocorrelation, it is Wiener's filter.
    Regression { kernel: Kernel, loss: Loss },
    /// Yen's sinc expansion, with `delta` times its squared coefficients as a penalty. Its matrix is built from the
    /// sample times alone, which the thesis misprints.
    Yen { delta: f64 },
    /// Through this many samples around each time.
    Lagrange { nodes: usize },
}

impl Interpolator {
    /// The signal at the ascending times `at`. The samples ascend too, and have mean zero and about unit power.
    pub fn apply(&self, times_s: &[f64], values: &[f64], at: &[f64]) -> Result<Vec<f64>> {
        Error::require(2, times_s.len(), "samples")?;
        let spacing_s = (times_s[times_s.len() - 1] - times_s[0]) / (times_s.len() - 1) as f64;
        let sinc = Kernel::from(Shape::Sinc);
        let (kernel, solve): (_, Solver) = match self {
            Self::Lagrange { nodes } => return Ok(lagrange::interpolate(times_s, values, at, *nodes)),
            Self::Yen { delta } => (&sinc, &|gram, values| yen(gram, values, *delta)),
            Self::Regression { kernel, loss } => {
                (kernel, &|gram, values| svr::fit(gram, values, &vec![1.0; values.len()], *loss))
            }
        };
        let reach_s = kernel.reach_s(spacing_s);
        let whole = times_s.len() <= BLOCK + 2 * MARGIN || reach_s <= WIDEST_BAND * spacing_s;
        let block = if whole { times_s.len() } else { BLOCK };
        let block_of = |time: f64| times_s.partition_point(|&sample| sample <= time).saturating_sub(1) / block;
        let mut curve = Vec::with_capacity(at.len());
        for at in at.chunk_by(|&a, &b| block_of(a) == block_of(b)) {
            let start = block * block_of(at[0]);
            let used = start.saturating_sub(MARGIN)..times_s.len().min(start + block + MARGIN);
            let times_s = &times_s[used.clone()];
            let before = |time: f64| times_s.partition_point(|&sample| sample < time);
            let entry = |a: usize, b: usize| kernel.at(times_s[a] - times_s[b], spacing_s);
            let gram = Symmetric::banded(times_s.len(), |row| before(times_s[row] - reach_s), entry);
            let weights = solve(&gram, &values[used])
                .ok_or_else(|| Error::Setting("The interpolation is singular; raise its regularisation.".into()))?;
            curve.extend(at.iter().map(|time| {
                let near = before(time - reach_s)..before(time + reach_s);
                near.map(|n| weights[n] * kernel.at(time - times_s[n], spacing_s)).sum::<f64>()
            }));
        }
        Ok(curve)
    }
}

/// (S² + δI)⁻¹·S·x.
fn yen(gram: &Symmetric, values: &[f64], delta: f64) -> Option<Vec<f64>> {
    let size = gram.size();
    let rows: Vec<Vec<f64>> = (0..size).map(|row| (0..size).map(|column| gram.at(row, column)).collect()).collect();
    Symmetric::from_fn(size, |a, b| dot(&rows[a], &rows[b])).plus_diagonal(|_| delta).solve(gram.times(values))
}

#[cfg(test)]
mod tests {
    use super::super::kernel::sinc;
    use super::*;
    use crate::resampling::{Autocorrelation, signal_to_error_db};
    use numerics::{Seconds, dsp::spline::Spline, random::Random, stats};
    use std::f64::consts::{PI, TAU};

    fn jittered(count: u32, spacing_s: f64, random: &mut Random) -> Vec<f64> {
        (0..count).map(|n| spacing_s * (f64::from(n) + random.between(-0.1, 0.1))).collect()
    }

    #[test]
    fn without_noise_each_passes_through_the_samples() {
        let mut random = Random::new(1);
        let times = jittered(200, 0.5, &mut random);
        let values = random.normals(200);
        let wiener = Interpolator::Regression { kernel: Shape::Gaussian.into(), loss: Loss::squares(1e-12) };
        // A hair off the nodes, so that the formulas are at work.
        let at: Vec<f64> = times.iter().map(|time| time + 1e-9).collect();
        for interpolator in [wiener, Interpolator::Yen { delta: 1e-12 }, Interpolator::Lagrange { nodes: 16 }] {
            let interpolated = interpolator.apply(&times, &values, &at).unwrap();
            assert!(signal_to_error_db(&values, &interpolated) > 100.0, "{interpolator:?}");
        }
    }

    #[test]
    fn on_even_samples_yen_and_lagrange_are_shannons_series() {
        let times: Vec<f64> = (0..32).map(f64::from).collect();
        let values = Random::new(2).normals(32);
        let at = [0.3, 7.5, 30.9];
        for (interpolator, gain) in
            [(Interpolator::Yen { delta: 0.25 }, 0.8), (Interpolator::Lagrange { nodes: 32 }, 1.0)]
        {
            for (time, interpolated) in at.into_iter().zip(interpolator.apply(&times, &values, &at).unwrap()) {
                let shannon: f64 =
                    times.iter().zip(&values).map(|(node, value)| value * sinc(PI * (time - node))).sum();
                assert!((interpolated - gain * shannon).abs() < 1e-9, "{interpolator:?}");
            }
        }
    }

    #[test]
    fn amid_spikes_the_robust_loss_beats_wiener_by_10_db() {
        let mut random = Random::new(3);
        let rhythm = |time: &f64| 40.0 * (TAU * 0.1 * time).sin() + 20.0 * (TAU * 0.25 * time).sin();
        let times = jittered(375, 0.8, &mut random);
        let mut values: Vec<f64> = times.iter().map(|time| rhythm(time) + 5.0 * random.normal()).collect();
        (0..11).for_each(|_| values[random.below(375)] += 300f64.copysign(random.normal()));
        let scale = stats::robust_std_dev(&values);
        values.iter_mut().for_each(|value| *value /= scale);
        let at: Vec<f64> = (0..598).map(|n| 0.5 * f64::from(n)).collect();
        let truth: Vec<f64> = at.iter().map(|time| rhythm(time) / scale).collect();
        let table = Autocorrelation::tabulate(Seconds(0.005), Seconds(125.0), |lag| {
            (-lag * lag / 800.0).exp() * (0.8 * (TAU * 0.1 * lag).cos() + 0.2 * (TAU * 0.25 * lag).cos())
        });
        let [svm, wiener] = [Loss { epsilon: 0.0, gamma: 0.1, c: 3.0 }, Loss::squares(0.1)].map(|loss| {
            let interpolator = Interpolator::Regression { kernel: Shape::Autocorrelation(table.clone()).into(), loss };
            signal_to_error_db(&truth, &interpolator.apply(&times, &values, &at).unwrap())
        });
        let spline = Spline::new(&times, &values);
        let spline = signal_to_error_db(&truth, &at.iter().map(|&time| spline.at(time)).collect::<Vec<f64>>());
        println!("SVM {svm:.1} dB, Wiener {wiener:.1} dB, spline {spline:.1} dB");
        assert!(svm > wiener + 10.0 && wiener > spline);
    }
}
