//! Whether a train of beats is a heart, or only the best path through noise.

use super::RATE;
use super::foetus::Foetus;
use numerics::dsp::rolling::moving_mean;
use numerics::{Seconds, nn::perceptron::logistic, stats};

/// The best path through noise gains up to about this much a beat.
const NOISE_GAIN: f64 = 1.0;
const SURE_GAIN: f64 = 3.0;
/// A beat's confidence rests on this many beats on either side.
const REACH: usize = 6;
const FEWEST_IN_A_ROW: usize = 8;

/// The median change from one interval to the next.
pub fn unevenness(beats: &[f64]) -> Seconds {
    let changes: Vec<f64> = beats.windows(3).map(|at| (at[2] - 2.0 * at[1] + at[0]).abs() / RATE.0).collect();
    Seconds(stats::median(&changes))
}

/// A fifth of the beats must be well above the noise. A long, regular train may be only a little above it.
pub fn is_a_heart(train: &Foetus) -> bool {
    let gain = stats::quantile(&moving_mean(&train.gains, REACH), 0.8);
    let is_even = train.beats.len() >= 60 && unevenness(&train.beats).0 < 0.006;
    train.beats.len() >= FEWEST_IN_A_ROW && gain > if is_even { 1.5 * NOISE_GAIN } else { SURE_GAIN }
}

/// From 0 to 1 for each beat. Zero marks one that is not to be reported.
pub fn confidence(train: &Foetus) -> Vec<f64> {
    if train.is_maternal || !is_a_heart(train) {
        return vec![0.0; train.beats.len()];
    }
    // A weak stretch between clear ones is kept, since the rhythm carries the train through it.
    let bounded: Vec<f64> = train.gains.iter().map(|gain| gain.clamp(-SURE_GAIN, 2.0 * SURE_GAIN)).collect();
    let near = moving_mean(&train.gains, REACH);
    let wide = moving_mean(&bounded, 3 * REACH);
    let mut confidence = Vec::new();
    for run in train.beats.chunk_by(|a, b| b - a < 1.5 * RATE.0) {
        for n in confidence.len()..confidence.len() + run.len() {
            let is_kept = run.len() >= FEWEST_IN_A_ROW && wide[n] > NOISE_GAIN;
            confidence.push(if is_kept { f64::from(logistic((1.5 * (near[n] - NOISE_GAIN)) as f32)) } else { 0.0 });
        }
    }
    confidence
}
