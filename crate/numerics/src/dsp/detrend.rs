//! Removal of slow trends from evenly spaced values, in place.

use crate::stats::{self, Line};

pub fn remove_mean(values: &mut [f64]) {
    let mean = stats::mean(values);
    values.iter_mut().for_each(|value| *value -= mean);
}

/// Removes the least-squares line.
pub fn remove_line(values: &mut [f64]) {
    if values.len() < 2 {
        return remove_mean(values);
    }
    let positions: Vec<f64> = (0..values.len()).map(|position| position as f64).collect();
    let line = Line::fit(&positions, values);
    values.iter_mut().zip(positions).for_each(|(value, position)| *value -= line.at(position));
}

/// Removes the trend (I + λ²·DᵀD)⁻¹·x, where D takes second differences, in linear time.
///
/// Smoothness priors: Tarvainen, Ranta-aho and Karjalainen, IEEE Trans Biomed Eng 49:172, 2002. Away from the ends
/// the gain at ω radians a sample is g / (1 + g), with g = λ²·(2 − 2·cos ω)².
pub fn remove_smooth_trend(values: &mut [f64], lambda: f64) {
    // A line is all trend, and taking it out first keeps the solution's rounding error small.
    remove_line(values);
    let count = values.len();
    // Row n holds the matrix at columns n, n + 1 and n + 2.
    let mut rows = vec![[1.0, 0.0, 0.0]; count];
    let weights = [lambda, -2.0 * lambda, lambda];
    for first in 0..count.saturating_sub(2) {
        for row in 0..3 {
            (row..3).for_each(|column| rows[first + row][column - row] += weights[row] * weights[column]);
        }
    }
    let mut trend = values.to_vec();
    for n in 0..count {
        let pivot = rows[n];
        for below in 1..3.min(count - n) {
            let factor = pivot[below] / pivot[0];
            (below..3).for_each(|column| rows[n + below][column - below] -= factor * pivot[column]);
            trend[n + below] -= factor * trend[n];
        }
    }
    for n in (0..count).rev() {
        let known: f64 = (1..3.min(count - n)).map(|ahead| rows[n][ahead] * trend[n + ahead]).sum();
        trend[n] = (trend[n] - known) / rows[n][0];
        values[n] -= trend[n];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_of_any_length_leaves_nothing() {
        for count in 0..6 {
            let mut values: Vec<f64> = (0..count).map(|n| 800.0 + 3.0 * f64::from(n)).collect();
            remove_smooth_trend(&mut values, 500.0);
            assert!(values.iter().all(|value| value.abs() < 1e-9));
        }
    }

    #[test]
    fn smoothness_priors_have_their_stated_gain() {
        for omega in [0.02_f64, 0.045, 0.3] {
            let input: Vec<f64> = (0..4000).map(|n| (omega * f64::from(n)).sin()).collect();
            let mut output = input.clone();
            remove_smooth_trend(&mut output, 500.0);
            let g = (500.0 * (2.0 - 2.0 * omega.cos())).powi(2);
            assert!((1500..2500).all(|n| (output[n] - input[n] * g / (1.0 + g)).abs() < 1e-6));
        }
    }
}
