//! The periodogram of unevenly spaced samples (Lomb, Astrophys Space Sci 39:447, 1976).

use crate::Hertz;
use crate::dsp::fft::{self, Complex64};
use std::f64::consts::{PI, TAU};

/// The Gaussian that spreads each sample over the grid, in grid steps. With four points to the shortest cycle, its
/// cut-off and its aliases each leave an error near 1e-11.
const SPREAD_VARIANCE: f64 = 2.5;
const SPREAD_REACH: usize = 12;

/// Half the sum of squares that a sinusoid explains, at each of the `count` multiples of `step` from zero.
///
/// The values must have mean zero. White noise gives its variance, and a tone of amplitude A in N samples N·A²/4.
/// The cost is linear in the samples, plus two Fourier transforms.
pub fn periodogram(times_s: &[f64], values: &[f64], step: Hertz, count: usize) -> Vec<f64> {
    let Some(&start) = times_s.first() else { return vec![0.0; count] };
    let turns = || times_s.iter().map(|time| (time - start) * step.0);
    let signal = fourier_sums(turns().zip(values.iter().copied()), count);
    let sampling = fourier_sums(turns().map(|turn| (2.0 * turn, 1.0)), count);
    let size = times_s.len() as f64;
    let power = |(signal, sampling): (Complex64, Complex64)| {
        // Turned to the phase at which the sampled sine and cosine are orthogonal.
        let turned = signal * Complex64::cis(-sampling.arg() / 2.0);
        let imbalance = sampling.norm();
        let sine = if size - imbalance > 1e-7 * size { turned.im.powi(2) / (size - imbalance) } else { 0.0 };
        turned.re.powi(2) / (size + imbalance) + sine
    };
    signal.into_iter().zip(sampling).map(power).collect()
}

/// Σ value·exp(−2πi·k·turn) for each k under `count`, by Gaussian gridding (Greengard and Lee, SIAM Rev 46:443, 2004).
fn fourier_sums(samples: impl Iterator<Item = (f64, f64)>, count: usize) -> Vec<Complex64> {
    let length = (4 * count).max(4 * SPREAD_REACH).next_power_of_two();
    let mut grid = vec![0.0; length];
    let narrowing = (-1.0 / SPREAD_VARIANCE).exp();
    for (turn, value) in samples {
        let place = turn.fract() * length as f64;
        let first = place as usize + length - SPREAD_REACH;
        let offset = -place.fract() - SPREAD_REACH as f64;
        let mut weight = value * (-offset * offset / (2.0 * SPREAD_VARIANCE)).exp();
        let mut ratio = (-(offset + 0.5) / SPREAD_VARIANCE).exp();
        for point in first..=first + 2 * SPREAD_REACH + 1 {
            grid[point & (length - 1)] += weight;
            weight *= ratio;
            ratio *= narrowing;
        }
    }
    let gain = |k: usize| {
        (TAU * SPREAD_VARIANCE).sqrt() * (-2.0 * SPREAD_VARIANCE * (PI * k as f64 / length as f64).powi(2)).exp()
    };
    fft::forward(&grid, length).into_iter().take(count).enumerate().map(|(k, sum)| sum / gain(k)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::symmetric::dot;
    use crate::random::Random;

    #[test]
    fn it_is_half_of_what_a_least_squares_sinusoid_explains() {
        let mut random = Random::new(1);
        let times: Vec<f64> = (0..300).map(|n| 5000.0 + f64::from(n) + random.between(-0.4, 0.4)).collect();
        let values = random.normals(300);
        for (k, power) in periodogram(&times, &values, Hertz(0.001), 512).into_iter().enumerate().skip(1) {
            let (sine, cosine): (Vec<f64>, Vec<f64>) =
                times.iter().map(|t| (TAU * 0.001 * k as f64 * t).sin_cos()).unzip();
            let ss = dot(&sine, &sine);
            let sc = dot(&sine, &cosine);
            let cc = dot(&cosine, &cosine);
            let (s, c) = (dot(&sine, &values), dot(&cosine, &values));
            let explained = (cc * s * s - 2.0 * sc * s * c + ss * c * c) / (ss * cc - sc * sc);
            assert!((power - explained / 2.0).abs() < 1e-7, "{k}: {power} for {}", explained / 2.0);
        }
    }

    #[test]
    fn even_samples_stay_finite_at_half_their_rate() {
        let (times, values): (Vec<f64>, Vec<f64>) = (0..64).map(|n| (f64::from(n), f64::from(n % 2 * 2 - 1))).unzip();
        assert!((periodogram(&times, &values, Hertz(0.125), 5)[4] - 32.0).abs() < 1e-7);
    }
}
