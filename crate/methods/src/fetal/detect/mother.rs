//! The maternal beats, recognised by their broad QRS complexes.

use super::matched::Matcher;
use super::track::{Rhythm, track};
use super::{band, thinned};
use crate::fetal::cancel::typical;
use crate::fetal::leads::{Stretch, highest, window};
use numerics::dsp::rolling::moving_mean;
use numerics::{Hertz, Seconds, linalg::symmetric::dot, stats};

const THINNING: usize = 4;
const RHYTHM: Rhythm = Rhythm {
    shortest: Seconds(0.32),
    longest: Seconds(2.0),
    jitter: Seconds(0.05),
    stiffness: 1.0,
    restart: 10.0,
    resolution: Seconds(0.08),
};

/// Positions in the stretch, between samples.
pub fn find(stretch: &Stretch) -> Vec<f64> {
    let rate = Hertz(stretch.rate.0 / THINNING as f64);
    let mut energy = vec![0.0; stretch.len().div_ceil(THINNING)];
    for row in thinned(&band(stretch, 5.0, 18.0), THINNING) {
        let power =
            moving_mean(&row.iter().map(|value| value * value).collect::<Vec<f64>>(), rate.count(Seconds(0.04)));
        let height = usual_peak(&power, rate);
        // Each lead is weighted by the prominence of its peaks.
        let weight = (height / stats::median(&power).max(1e-3 * height)).ln();
        if height > 0.0 && weight > 0.0 {
            let bounded = |power: f64| power / (power + height);
            energy.iter_mut().zip(power).for_each(|(sum, power)| *sum += weight * weight * bounded(power));
        }
    }
    let height = usual_peak(&energy, rate).max(1e-300);
    let evidence: Vec<f64> = energy.iter().map(|energy| 20.0 * (energy / height - 0.55)).collect();
    let mut beats = track(&evidence, rate, &RHYTHM).beats;
    let matcher = Matcher::new(&thinned(&band(stretch, 5.0, 35.0), THINNING), rate.count(Seconds(1.5)));
    for _ in 0..2 {
        beats = track(&matcher.respond(&beats).evidence(), rate, &RHYTHM).beats;
    }
    aligned(stretch, &beats.iter().map(|&at| (at * THINNING) as f64).collect::<Vec<f64>>())
}

fn usual_peak(values: &[f64], rate: Hertz) -> f64 {
    let peaks = values.chunks(rate.count(Seconds(1.5))).map(|part| part.iter().copied().fold(0.0, f64::max));
    stats::median(&peaks.filter(|&peak| peak > 1e-9).collect::<Vec<f64>>())
}

/// Moves each mark to where the typical complex fits best, trusting each lead as far as it resembles that complex.
pub fn aligned(stretch: &Stretch, beats: &[f64]) -> Vec<f64> {
    let [reach, slack] = [0.05, 0.012].map(|time| stretch.rate.count(Seconds(time)));
    let mut fits = vec![vec![0.0; 2 * slack + 1]; beats.len()];
    for row in &stretch.rows {
        let wide = |at: &f64| window(row, at - (reach + slack) as f64, 2 * (reach + slack) + 1);
        let stack: Vec<Vec<f64>> = beats.iter().map(wide).collect();
        let usual = typical(&stack);
        for (fit, beat) in fits.iter_mut().zip(&stack) {
            let usual = &usual[slack..=slack + 2 * reach];
            let misfit = |shift: usize| beat[shift..].iter().zip(usual).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
            let misfits: Vec<f64> = (0..fit.len()).map(misfit).collect();
            let least = misfits.iter().copied().fold(f64::INFINITY, f64::min) + 0.01 * dot(usual, usual) + 1e-300;
            fit.iter_mut().zip(misfits).for_each(|(sum, misfit)| *sum -= misfit / least);
        }
    }
    beats.iter().zip(fits).map(|(at, fit)| at + summit(&fit, highest(fit.iter().copied())) - slack as f64).collect()
}

/// The top of the parabola through a peak and its neighbours.
pub fn summit(values: &[f64], at: usize) -> f64 {
    let Some(&[before, top, after]) = values.get(at.wrapping_sub(1)..at + 2) else { return at as f64 };
    let bend = 2.0 * top - before - after;
    at as f64 + if bend > 0.0 { (0.5 * (after - before) / bend).clamp(-0.5, 0.5) } else { 0.0 }
}
