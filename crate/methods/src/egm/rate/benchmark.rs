//! The estimators of rate, scored on spike trains of a known rate (Barquero Pérez, section 3.3).

use super::correntropy::correntropy;
use super::spectral::Dominant;
use super::{Band, foa};
use crate::egm::prepare::Source;
use crate::egm::simulate::spike_train::SpikeTrain;
use crate::{Progress, Result};
use numerics::dsp::spectrum::Window;
use numerics::random::Random;
use numerics::stats;

const BAND: Band = Band { low: 2.0, high: 15.0 };
const FOA: foa::Settings = foa::Settings { band: BAND, bandwidth: 30.0, literal: false };
const MISS_HZ: f64 = 0.1;

pub struct Score {
    /// The mean and standard deviation of the estimates for each train.
    pub means_hz: Vec<f64>,
    pub deviations_hz: Vec<f64>,
    /// The share of all estimates that are off by over 0.1 Hz.
    pub misses_percent: f64,
    pub largest_error_hz: f64,
}

/// The scores of the dominant frequency, FOA and correntropy on the envelopes of `runs` draws of each train.
/// A train's first rate is the true one.
pub fn benchmark(trains: &[SpikeTrain], runs: usize, random: &mut Random, progress: Progress) -> Result<[Score; 3]> {
    let mut estimates_hz: [Vec<f64>; 3] = Default::default();
    for (done, train) in trains.iter().enumerate() {
        progress(done as f64 / trains.len() as f64);
        for _ in 0..runs {
            let (series, rate) = Source::Envelope.series(&train.samples(random), train.rate)?;
            estimates_hz[0].push(Dominant::of(&series, rate, Window::Hann, BAND)?.frequency);
            estimates_hz[1].push(foa::foa(&series, rate, &FOA)?.f0);
            estimates_hz[2].push(correntropy(&series, rate, BAND)?.f0);
        }
    }
    Ok(estimates_hz.map(|estimates_hz| score(&estimates_hz, trains, runs)))
}

fn score(estimates_hz: &[f64], trains: &[SpikeTrain], runs: usize) -> Score {
    let error_hz = |(run, estimate_hz): (usize, &f64)| (estimate_hz - trains[run / runs].rates_hz[0]).abs();
    let errors_hz: Vec<f64> = estimates_hz.iter().enumerate().map(error_hz).collect();
    let misses = errors_hz.iter().filter(|&&error_hz| error_hz > MISS_HZ).count();
    Score {
        means_hz: estimates_hz.chunks(runs).map(stats::mean).collect(),
        deviations_hz: estimates_hz.chunks(runs).map(stats::std_dev).collect(),
        misses_percent: 100.0 * misses as f64 / errors_hz.len() as f64,
        largest_error_hz: errors_hz.into_iter().fold(0.0, f64::max),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_harmonic_counts_as_a_miss_against_its_own_train() {
        let score = score(&[4.0, 8.0, 8.0, 8.0], &[4.0, 8.0].map(SpikeTrain::at), 2);
        assert_eq!((score.misses_percent, score.largest_error_hz), (25.0, 4.0));
        assert_eq!(score.means_hz, [6.0, 8.0]);
        assert_eq!(score.deviations_hz, [8f64.sqrt(), 0.0]);
    }

    #[test]
    fn every_estimator_finds_fast_trains_without_noise() {
        let scores = benchmark(&[8.0, 9.5].map(SpikeTrain::at), 2, &mut Random::new(1), &|_| ()).unwrap();
        assert!(scores.iter().all(|score| score.largest_error_hz <= MISS_HZ));
    }
}
