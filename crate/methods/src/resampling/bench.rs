//! The interpolators compared on a known signal (Barquero Pérez, PhD thesis, sections 4.4.1 to 4.4.3).

use super::{Autocorrelation, Interpolator, Kernel, Loss, Shape, kernel::sinc};
use crate::Result;
use numerics::{Hertz, Seconds, random::Random, stats};
use std::f64::consts::{PI, TAU};

const SAMPLES: usize = 32;
const SPACING_S: f64 = 0.5;
/// The thesis does not give these four. With them the signal's band is from 0.5 to 1 Hz, half the sampling rate.
const GRID_PER_SPACING: usize = 16;
const PULSE_WIDTH_S: f64 = 4.0;
const CARRIER_HZ: f64 = 0.75;
const CENTRE_S: f64 = 8.25;
const IMPULSE_SHARE: f64 = 0.1;

/// The power of the true signal over that of the error.
pub fn signal_to_error_db(truth: &[f64], estimate: &[f64]) -> f64 {
    let errors: Vec<f64> = truth.iter().zip(estimate).map(|(truth, estimate)| truth - estimate).collect();
    20.0 * (stats::rms(truth) / stats::rms(&errors)).log10()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contender {
    Yen,
    Lagrange,
    Wiener,
    IdealWiener,
    SvmCorrelation,
    SvmIdealCorrelation,
    SvmGaussian,
    SvmSinc,
    SvmModulatedGaussian,
    SvmModulatedSinc,
}

impl Contender {
    pub const ALL: [Self; 10] = [
        Self::Yen,
        Self::Lagrange,
        Self::Wiener,
        Self::IdealWiener,
        Self::SvmCorrelation,
        Self::SvmIdealCorrelation,
        Self::SvmGaussian,
        Self::SvmSinc,
        Self::SvmModulatedGaussian,
        Self::SvmModulatedSinc,
    ];

    /// As in the thesis's tables, which lack the last two.
    pub fn name(self) -> &'static str {
        ["Yen", "WLI", "Wien", "Wien-Id", "SVM-Corr", "SVM-CorrId", "SVM-RBF", "SVM-Sinc", "SVM-ModRBF", "SVM-ModSinc"]
            [self as usize]
    }
}

/// A modulated squared sinc of unit power, sampled 32 times half a second apart, give or take `jitter`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bench {
    pub snr_db: f64,
    /// The largest shift of a sample, as a share of the spacing; at most a half.
    pub jitter: f64,
    /// The signal's power over that of the Gaussian impulses that hit a tenth of the samples.
    pub sir_db: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    pub times_s: Vec<f64>,
    pub values: Vec<f64>,
    pub grid_s: Vec<f64>,
    pub truth: Vec<f64>,
    /// One for each of [`Contender::ALL`].
    pub estimates: Vec<Vec<f64>>,
}

impl Bench {
    fn noise_power(&self) -> f64 {
        10f64.powf(-self.snr_db / 10.0)
    }

    fn impulse_power(&self) -> f64 {
        self.sir_db.map_or(0.0, |sir| 10f64.powf(-sir / 10.0))
    }

    /// Every contender is told the power of all the noise, and the robust ones that of its Gaussian part too.
    fn interpolator(&self, contender: Contender, estimated: &Autocorrelation, ideal: &Autocorrelation) -> Interpolator {
        use Contender::*;
        let gamma = self.noise_power() + IMPULSE_SHARE * self.impulse_power();
        let modulated = |shape, width_s| Kernel { shape, width: Some(Seconds(width_s)), carrier: Hertz(CARRIER_HZ) };
        let kernel = match contender {
            Yen => return Interpolator::Yen { delta: gamma },
            Lagrange => return Interpolator::Lagrange { nodes: SAMPLES },
            Wiener | SvmCorrelation => Shape::Autocorrelation(estimated.clone()).into(),
            IdealWiener | SvmIdealCorrelation => Shape::Autocorrelation(ideal.clone()).into(),
            SvmGaussian => Shape::Gaussian.into(),
            SvmSinc => Shape::Sinc.into(),
            // Both are as wide in frequency as the signal.
            SvmModulatedGaussian => modulated(Shape::Gaussian, PULSE_WIDTH_S / 2.0),
            SvmModulatedSinc => modulated(Shape::Sinc, PULSE_WIDTH_S / 2.0),
        };
        let c = if matches!(contender, Wiener | IdealWiener) {
            f64::INFINITY
        } else {
            2.0 * self.noise_power().sqrt() / gamma
        };
        // The plain Gaussian is this much weaker than the sinc at the carrier, and would be smoothed away by one γ.
        let at_carrier = TAU.sqrt() * (-2.0 * (PI * SPACING_S * CARRIER_HZ).powi(2)).exp();
        let gain = if contender == SvmGaussian { at_carrier } else { 1.0 };
        Interpolator::Regression { kernel, loss: Loss { epsilon: 0.0, gamma: gamma * gain, c: c / gain } }
    }

    pub fn trial(&self, random: &mut Random) -> Result<Trial> {
        let step_s = SPACING_S / GRID_PER_SPACING as f64;
        let pulse = |time: f64| {
            sinc(PI * (time - CENTRE_S) / PULSE_WIDTH_S).powi(2) * (TAU * CARRIER_HZ * (time - CENTRE_S)).cos()
        };
        let grid_s: Vec<f64> = (GRID_PER_SPACING..=SAMPLES * GRID_PER_SPACING).map(|n| n as f64 * step_s).collect();
        let size = stats::rms(&grid_s.iter().map(|&time| pulse(time)).collect::<Vec<f64>>());
        let mut times_s = Vec::<f64>::new();
        let mut values = Vec::new();
        for n in 1..=SAMPLES {
            let steps = ((n as f64 + random.between(-self.jitter, self.jitter)) * GRID_PER_SPACING as f64).round();
            // Two samples that round to one time are kept a step apart.
            let time = (steps * step_s).max(times_s.last().map_or(0.0, |last| last + step_s));
            let impulse = f64::from(random.uniform() < IMPULSE_SHARE) * self.impulse_power().sqrt() * random.normal();
            times_s.push(time);
            values.push(pulse(time) / size + self.noise_power().sqrt() * random.normal() + impulse);
        }
        let estimated = Autocorrelation::by_lomb(&[(&times_s, &values)], None)?;
        let ideal = Autocorrelation::tabulate(
            Seconds(step_s),
            Seconds(SPACING_S * (SAMPLES + 1) as f64),
            pulse_autocorrelation,
        );
        let estimate = |&contender| self.interpolator(contender, &estimated, &ideal).apply(&times_s, &values, &grid_s);
        let estimates = Contender::ALL.iter().map(estimate).collect::<Result<_>>()?;
        Ok(Trial { truth: grid_s.iter().map(|&time| pulse(time) / size).collect(), times_s, values, grid_s, estimates })
    }

    /// The mean and standard deviation of each contender's signal-to-error ratio, in dB.
    pub fn scores(&self, runs: usize, seed: u64) -> Result<Vec<(f64, f64)>> {
        let mut random = Random::new(seed);
        let mut scores = vec![Vec::new(); Contender::ALL.len()];
        for _ in 0..runs {
            let Trial { truth, estimates, .. } = self.trial(&mut random)?;
            scores
                .iter_mut()
                .zip(estimates)
                .for_each(|(scores, estimate)| scores.push(signal_to_error_db(&truth, &estimate)));
        }
        Ok(scores.iter().map(|scores| (stats::mean(scores), stats::std_dev(scores))).collect())
    }
}

/// The transform of the squared triangle that is the pulse's power spectrum.
fn pulse_autocorrelation(lag_s: f64) -> f64 {
    let angle = TAU * lag_s / PULSE_WIDTH_S;
    let envelope = if angle == 0.0 { 1.0 } else { 6.0 * (angle - angle.sin()) / angle.powi(3) };
    envelope * (TAU * CARRIER_HZ * lag_s).cos()
}

#[cfg(test)]
mod tests {
    use super::Contender::*;
    use super::*;

    #[test]
    fn a_tenth_of_the_signal_is_20_db() {
        assert!((signal_to_error_db(&[1.0, -2.0], &[1.1, -2.2]) - 20.0).abs() < 1e-9);
    }

    #[test]
    fn table_4_2_is_reproduced_within_2_db() {
        for (snr_db, published) in [(20.0, [20.3, 20.1, 22.6, 22.0]), (10.0, [10.4, 10.0, 13.1, 12.6])] {
            let scores = Bench { snr_db, jitter: 0.1, sir_db: None }.scores(50, 1).unwrap();
            println!("{snr_db} dB: {scores:.1?}");
            for (contender, published) in [Yen, Lagrange, IdealWiener, SvmCorrelation].into_iter().zip(published) {
                assert!((scores[contender as usize].0 - published).abs() < 2.0, "{contender:?} at {snr_db} dB");
            }
            assert!(snr_db > 10.0 || scores[IdealWiener as usize].0 >= scores[Yen as usize].0 + 2.0);
        }
    }
}
