//! The mother's and the foetus's part of each lead, once their beats are known.

use super::cancel::{typical, without_mother};
use super::detect::RATE;
use super::leads::{Stretch, window};
use crate::Result;
use numerics::{Hertz, Seconds, Span, dsp::iir::Filter};
use recording::Channel;

/// The three have the same times and leads, and the leads' units.
pub struct Separation {
    /// Filtered to 1–100 Hz, without hum.
    pub abdominal: Stretch,
    pub maternal: Vec<Vec<f64>>,
    pub fetal: Vec<Vec<f64>>,
}

/// For a span of up to a few minutes, over which the beats keep their shape.
pub fn separate(
    leads: &[Channel],
    span: Span,
    excluded: &[Span],
    maternal_s: &[f64],
    fetal_s: &[f64],
) -> Result<Separation> {
    let filter = Filter::high_pass(2, Hertz(1.0), RATE).then(Filter::low_pass(4, Hertz(100.0), RATE));
    let abdominal = Stretch::read(leads, span, RATE, excluded)?.filtered(&filter).without_hum();
    let fetal = without_mother(&abdominal, &abdominal.positions_of(maternal_s), &abdominal.positions_of(fetal_s));
    Ok(Separation::from_residual(abdominal, fetal))
}

/// One lead at `rate` without the mother, and with all its noise above 1 Hz. It is zero where the lead is missing.
pub fn fetal_lead(
    lead: &Channel,
    span: Span,
    rate: Hertz,
    excluded: &[Span],
    maternal_s: &[f64],
    fetal_s: &[f64],
) -> Result<Stretch> {
    let stretch = Stretch::read(std::slice::from_ref(lead), span, rate, excluded)?;
    let mut stretch = stretch.filtered(&Filter::high_pass(2, Hertz(1.0), rate)).without_hum();
    if !maternal_s.is_empty() {
        stretch.rows = without_mother(&stretch, &stretch.positions_of(maternal_s), &stretch.positions_of(fetal_s));
    }
    stretch.blank();
    Ok(stretch)
}

impl Separation {
    pub(super) fn from_residual(abdominal: Stretch, fetal: Vec<Vec<f64>>) -> Self {
        let rest = |(lead, fetal): (&Vec<f64>, &Vec<f64>)| lead.iter().zip(fetal).map(|(a, b)| a - b).collect();
        Self { maternal: abdominal.rows.iter().zip(&fetal).map(rest).collect(), abdominal, fetal }
    }
}

/// The interquartile mean of the beats at `positions`, from −150 to 250 ms, as (ms, value). Empty without beats.
pub fn mean_beat(row: &[f64], positions: &[f64], rate: Hertz) -> Vec<(f64, f64)> {
    let [before, length] = [0.15, 0.4].map(|time| rate.count(Seconds(time)));
    let stack: Vec<Vec<f64>> = positions.iter().map(|at| window(row, at - before as f64, length)).collect();
    typical(&stack)
        .into_iter()
        .enumerate()
        .map(|(n, value)| (1e3 * (n as f64 - before as f64) / rate.0, value))
        .collect()
}
