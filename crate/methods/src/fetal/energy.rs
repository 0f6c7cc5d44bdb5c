//! Pan and Tompkins's energy detector, as Behar et al. adapt it to the foetus (Physiol Meas 35:1569, 2014).

use super::leads::{highest, median_interval};
use numerics::dsp::gaps;
use numerics::dsp::rolling::moving_mean;
use numerics::{Hertz, Seconds, dsp::rolling, linalg::symmetric::dot, stats};

const REFRACTORY: Seconds = Seconds(0.15);
/// The scale of a Mexican hat that passes about 15 to 45 Hz.
const HAT_S: f64 = 0.008;

pub struct Energy {
    pub energy: Vec<f64>,
    pub threshold: f64,
    /// Positions, all on peaks of one sign.
    pub beats: Vec<f64>,
}

/// The sum of `taps` times the row around each sample.
pub(super) fn correlated(row: &[f64], taps: &[f64]) -> Vec<f64> {
    if row.is_empty() {
        return Vec::new();
    }
    let padded = numerics::dsp::wavelet::mirrored(row, taps.len() / 2, taps.len());
    (0..row.len()).map(|n| dot(&padded[n..], taps)).collect()
}

pub fn detect(row: &[f64], rate: Hertz) -> Energy {
    let reach = rate.count(Seconds(5.0 * HAT_S));
    let hat = |n: usize| ((n as f64 - reach as f64) / rate.0 / HAT_S).powi(2);
    let mut taps: Vec<f64> = (0..=2 * reach).map(hat).map(|square| (1.0 - square) * (-square / 2.0).exp()).collect();
    numerics::dsp::detrend::remove_mean(&mut taps);
    let band = correlated(row, &taps);
    let slopes: Vec<f64> = (0..band.len()).map(|n| (band[n] - band[n.saturating_sub(1)]).powi(2)).collect();
    let energy = rolling::median(&moving_mean(&slopes, rate.count(Seconds(0.0135))), rate.count(Seconds(0.005)));
    let threshold = 0.6 * stats::quantile(&energy, if row.len() as f64 > 10.0 * rate.0 { 0.98 } else { 0.99 });
    let mut above: Vec<bool> = energy.iter().map(|&energy| energy > threshold).collect();
    let first = peaks(&band, &above, rate);
    let usual = median_interval(&first);
    for gap in first.windows(2).filter(|pair| pair[1] - pair[0] > 1.5 * usual) {
        (gap[0] as usize..gap[1] as usize).for_each(|n| above[n] = energy[n] > threshold / 2.0);
    }
    Energy { beats: peaks(&band, &above, rate), energy, threshold }
}

/// The extreme of each run that is `above`, in the direction that most runs take.
fn peaks(band: &[f64], above: &[bool], rate: Hertz) -> Vec<f64> {
    let runs = gaps::runs(above, |is_above| is_above);
    let extreme =
        |run: &std::ops::Range<usize>| band[run.start + highest(band[run.clone()].iter().map(|value| value.abs()))];
    let sign = runs.iter().map(|run| extreme(run).signum()).sum::<f64>().signum();
    let mut beats: Vec<usize> = Vec::new();
    for run in runs {
        let at = run.start + highest(band[run].iter().map(|value| sign * value));
        match beats.last_mut() {
            Some(last) if at - *last < rate.count(REFRACTORY) => {
                if sign * band[at] > sign * band[*last] {
                    *last = at;
                }
            }
            _ => beats.push(at),
        }
    }
    beats.into_iter().map(|at| at as f64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fetal::testing::{f1, toy};

    #[test]
    fn a_clean_lead_of_either_sign_gives_every_beat() {
        let (row, truth_s) = toy(0.03, 0.0);
        for sign in [1.0, -1.0] {
            let positions = detect(&row.iter().map(|value| sign * value).collect::<Vec<f64>>(), Hertz(1000.0)).beats;
            assert_eq!(f1(&truth_s, &positions.iter().map(|at| at / 1e3).collect::<Vec<f64>>(), 0.02), 1.0);
        }
    }
}
