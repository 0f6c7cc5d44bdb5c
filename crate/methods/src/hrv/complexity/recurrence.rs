//! Recurrence quantification (Webber and Zbilut, J Appl Physiol 76:965, 1994).
//!
//! The cost grows with the square of the length, so a long series is cut into equal windows.

use super::{ROUNDING_MS, spread_ms};
use crate::{Error, Progress, Result};
use numerics::complexity::recurrence::{Embedding, Recurrences};
use numerics::stats;
use std::ops::Range;

const FEWEST_STATES: usize = 20;
const MOST_COMPARISONS: f64 = 1.5e10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub dimension: usize,
    /// In beats.
    pub delay: usize,
    /// In standard deviations of the window. `None` is the square root of the dimension.
    pub radius: Option<f64>,
    /// The most intervals in a window.
    pub window: usize,
}

impl Settings {
    fn embedding(&self, rr_ms: &[f64]) -> Embedding {
        let radius = self.radius.unwrap_or((self.dimension as f64).sqrt()) * stats::std_dev(rr_ms) + ROUNDING_MS;
        Embedding { dimension: self.dimension, delay: self.delay, radius }
    }
}

/// The positions of each window, and what recurs in it.
pub fn by_window(rr_ms: &[f64], settings: &Settings, progress: Progress) -> Result<Vec<(Range<usize>, Recurrences)>> {
    let needed = (settings.dimension - 1) * settings.delay + FEWEST_STATES;
    spread_ms(rr_ms, needed)?;
    let windows = rr_ms.len().div_ceil(settings.window.max(1));
    let length = rr_ms.len() / windows;
    let spare = rr_ms.len() % windows;
    if length < needed {
        return Err(Error::Setting(format!(
            "This embedding needs windows of {needed} intervals; lengthen the window."
        )));
    }
    if rr_ms.len() as f64 * length as f64 * (settings.dimension + 4) as f64 > MOST_COMPARISONS {
        return Err(Error::Limit("That is too many comparisons; shorten the window or the selection.".into()));
    }
    let edge = |window: usize| window * length + window.min(spare);
    let measure = |window: usize| {
        progress(window as f64 / windows as f64);
        let positions = edge(window)..edge(window + 1);
        let part = &rr_ms[positions.clone()];
        (positions, settings.embedding(part).recurrences(part))
    };
    Ok((0..windows).map(measure).collect())
}

/// The plot of one window in at most `most` cells a side: each cell's first state, and the share of each that recurs.
pub fn plot(rr_ms: &[f64], settings: &Settings, most: usize) -> (Vec<usize>, Vec<f64>) {
    let embedding = settings.embedding(rr_ms);
    let states = embedding.states(rr_ms.len());
    let step = states.div_ceil(most).max(1);
    let firsts: Vec<usize> = (0..states).step_by(step).collect();
    let mut shares = vec![0.0; firsts.len() * firsts.len()];
    embedding.each_row(rr_ms, &mut |row, recurs| {
        let height = step.min(states - firsts[row / step]);
        for (share, cell) in shares[row / step * firsts.len()..].iter_mut().zip(recurs.chunks(step)) {
            *share += cell.iter().filter(|&&recurs| recurs).count() as f64 / (cell.len() * height) as f64;
        }
    });
    (firsts, shares)
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn windows_tile_the_series_and_white_noise_recurs_as_chi_squared_says() {
        let settings = Settings { dimension: 10, delay: 1, radius: None, window: 1000 };
        let windows = by_window(&white(2900, 1), &settings, &|_| ()).unwrap();
        assert_eq!(windows.iter().map(|window| window.0.clone()).collect::<Vec<_>>(), [0..967, 967..1934, 1934..2900]);
        // The squared distance is 2σ²·χ² with ten degrees of freedom, and P(χ² ≤ 5) = 0.1088.
        windows.iter().for_each(|(_, measures)| assert_within(measures.rate, 0.1088, 0.015));
        assert_within(stats::mean(&plot(&white(2900, 1)[..967], &settings, 500).1), windows[0].1.rate, 1e-9);
    }
}
