//! How well ventricular activity was cancelled (Rivolta, section 2.6).

use super::cancel::{Cancelled, between};
use crate::{Error, Result};
use numerics::{dsp::gaps, stats};

/// An erased peak would score without bound.
const MOST_REDUCTION_DB: f64 = 40.0;

fn finite(values: &[f64]) -> Vec<f64> {
    values.iter().copied().filter(|value| value.is_finite()).collect()
}

/// For each beat, the power of the error in its window over that of the true atrial signal in the whole record.
pub fn nmse(atrial: &[f64], done: &Cancelled) -> Vec<f64> {
    let power = stats::rms(&finite(atrial)).powi(2);
    let error = |n: usize| (atrial[n] - done.signal[n]).powi(2);
    done.windows.iter().map(|window| window.clone().map(error).sum::<f64>() / window.len() as f64 / power).collect()
}

/// For each beat, 10·log₁₀ of the window's peak over what is left at that sample, both from the median level.
pub fn depolarisation_reduction_db(original: &[f64], done: &Cancelled) -> Vec<f64> {
    let level = stats::median(&finite(original));
    let size = |signal: &[f64], n: usize| (signal[n] - level).abs();
    let peaks = done
        .windows
        .iter()
        .filter_map(|at| at.clone().max_by(|&a, &b| size(original, a).total_cmp(&size(original, b))));
    let peaks = peaks.filter(|&n| size(original, n) > 0.0);
    peaks.map(|n| (10.0 * (size(original, n) / size(&done.signal, n)).log10()).min(MOST_REDUCTION_DB)).collect()
}

pub struct ResiduePower {
    pub of_beats: Vec<f64>,
    /// The 2.5th and 97.5th percentiles of the power in windows without ventricular activity.
    pub usual: [f64; 2],
    /// The percentages of beats below and above those. A perfect canceller has 2.5 in each.
    pub outside: [f64; 2],
}

pub fn residue_power(done: &Cancelled) -> Result<ResiduePower> {
    let length = done.windows.first().map_or(1, |window| window.len());
    let free = between(&done.signal, &done.windows);
    let level = stats::mean(&finite(&free));
    let mut powers = Vec::new();
    for stretch in gaps::stretches(&free) {
        let mut sums = vec![0.0];
        free[stretch].iter().for_each(|value| sums.push(sums[sums.len() - 1] + (value - level).powi(2)));
        powers.extend(sums.windows(length + 1).map(|sums| (sums[length] - sums[0]) / length as f64));
    }
    Error::require(40, powers.len(), "windows without ventricular activity")?;
    let usual = [0.025, 0.975].map(|probability| stats::quantile_in_place(&mut powers, probability));
    let power = |samples: &[f64]| samples.iter().map(|value| (value - level).powi(2)).sum::<f64>() / length as f64;
    let of_beats: Vec<f64> = done.windows.iter().map(|window| power(&done.signal[window.clone()])).collect();
    let percent = |test: &dyn Fn(f64) -> bool| {
        100.0 * of_beats.iter().filter(|&&power| test(power)).count() as f64 / of_beats.len() as f64
    };
    let outside = [percent(&|power| power < usual[0]), percent(&|power| power > usual[1])];
    Ok(ResiduePower { of_beats, usual, outside })
}
