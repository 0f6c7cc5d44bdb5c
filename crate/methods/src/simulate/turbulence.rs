//! The sinus node's answer to a ventricular beat.

use crate::{Error, Result};
use numerics::random::Random;
use recording::{BeatLabel, Beats};
use std::f64::consts::TAU;

/// The turbulence slope, in ms a beat, of a response whose amplitude is 1 ms.
const SLOPE_PER_AMPLITUDE: f64 = 0.3836;

/// What a response of unit amplitude adds to the `n`th interval after the pause: a dip, a crest and a slight dip.
pub fn turbulence_response(n: usize) -> f64 {
    let bump = |centre: f64, width: f64| (-((n as f64 - centre) / width).powi(2) / 2.0).exp();
    bump(10.0, 3.0) - bump(3.0, 2.0) - bump(17.0, 2.0) / 4.0
}

/// The onset in % and the slope in ms a beat of a response of this amplitude, where the sinus cycle is steady.
pub fn true_turbulence(amplitude_ms: f64, cycle_ms: f64) -> (f64, f64) {
    let first_two = turbulence_response(1) + turbulence_response(2);
    (50.0 * amplitude_ms * first_two / cycle_ms, amplitude_ms * SLOPE_PER_AMPLITUDE)
}

/// A sinus rhythm in which `count` evenly spread beats come early, by the share `prematurity` of their interval.
///
/// Each is ventricular, so its pause is full, and a response of `turbulence_ms` follows it.
pub fn with_ventricular_beats(sinus_ms: &[f64], count: usize, prematurity: f64, turbulence_ms: f64) -> Result<Beats> {
    let mut rr_ms = sinus_ms.to_vec();
    let spacing = sinus_ms.len() / (count + 1);
    if spacing < 3 {
        return Err(Error::Setting(format!("{count} ectopic beats do not fit; ask for fewer, or for a longer time.")));
    }
    let early = (1..=count).map(|number| number * spacing);
    for at in early.clone() {
        let stolen = prematurity * rr_ms[at];
        rr_ms[at] -= stolen;
        rr_ms[at + 1] += stolen;
        let following = rr_ms.iter_mut().skip(at + 2).take(spacing - 2);
        following.zip(1..).for_each(|(rr, n)| *rr += turbulence_ms * turbulence_response(n));
    }
    let mut beats = Beats { labelled: true, ..Beats::from_intervals(&rr_ms) };
    early.for_each(|at| beats.labels[at + 1] = BeatLabel::Ventricular);
    Ok(beats)
}

/// Beats with `count` isolated ventricular ones, while the sinus cycle drifts between 620 and 1020 ms.
///
/// The slope after each is 0.04 times the cycle in ms, less 21 times the coupling interval's share of the cycle.
/// White noise of `noise_ms` lies on every sinus interval.
pub fn turbulent_rhythm(count: usize, noise_ms: f64, seed: u64) -> Beats {
    let mut random = Random::new(seed);
    let mut rr_ms = Vec::new();
    let mut ventricular = Vec::new();
    for episode in 0..count {
        let cycle = 820.0 - 200.0 * (TAU * episode as f64 / count as f64).cos();
        let coupling = random.between(0.5, 0.76);
        let amplitude = (0.04 * cycle - 21.0 * coupling) / SLOPE_PER_AMPLITUDE;
        rr_ms.extend((0..10 + random.below(20)).map(|_| cycle + noise_ms * random.normal()));
        ventricular.push(rr_ms.len() + 1);
        rr_ms.extend([coupling * cycle, (2.0 - coupling) * cycle]);
        rr_ms.extend((1..=25).map(|n| cycle + amplitude * turbulence_response(n) + noise_ms * random.normal()));
    }
    let mut beats = Beats { labelled: true, ..Beats::from_intervals(&rr_ms) };
    ventricular.into_iter().for_each(|beat| beats.labels[beat] = BeatLabel::Ventricular);
    beats
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::turbulence::{Rules, select, slope};

    #[test]
    fn each_slope_is_the_stated_one() {
        let tachograms = select(&turbulent_rhythm(40, 0.0, 1), &Rules::default()).unwrap().tachograms;
        assert_eq!(tachograms.len(), 40);
        for one in tachograms {
            let expected = 0.04 * one.reference_ms() - 21.0 * one.relative_coupling();
            assert!((slope(&one.after_ms).ms_per_beat / expected - 1.0).abs() < 0.003);
        }
    }
}
