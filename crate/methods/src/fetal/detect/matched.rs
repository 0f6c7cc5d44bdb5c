//! A matched filter over leads and time, which follows the noise from second to second.

use numerics::linalg::symmetric::{Symmetric, dot};

/// Samples of each lead that the filter sees on either side of a beat.
const REACH: usize = 7;
const TAPS: usize = 2 * REACH + 1;
/// The share of the typical covariance that is added to each local one.
const STEADYING: f64 = 0.15;
/// White noise that is added to each lead, as a share of its power, so that empty bands earn no weight.
const LOADING: f64 = 0.02;
/// A beat's shape is learnt mostly from this many segments on either side.
const MEMORY: f64 = 12.0;

pub struct Matcher {
    /// Each lead with `REACH` zeros at both ends.
    padded: Vec<Vec<f64>>,
    segment: usize,
    /// Of the windows in and around each segment.
    covariances: Vec<Symmetric>,
}

pub struct Response {
    /// The filter's output, in standard deviations.
    pub output: Vec<f64>,
    /// The output that a beat should give at each sample.
    pub expected: Vec<f64>,
}

impl Matcher {
    pub fn new(rows: &[Vec<f64>], segment: usize) -> Self {
        let leads = rows.len();
        let length = rows[0].len();
        let padded: Vec<Vec<f64>> = rows.iter().map(|row| [&[0.0; REACH], &row[..], &[0.0; REACH]].concat()).collect();
        let index = |one: usize, other: usize, lag: usize| (one * leads + other) * TAPS + lag;
        // Tapered segments keep the block Toeplitz matrices positive definite.
        let lagged = |number: usize| -> Vec<f64> {
            let centre = number * segment + segment / 2;
            let range = centre.saturating_sub(3 * segment / 2)..length.min(centre + 3 * segment / 2);
            let taper = |n: usize| (std::f64::consts::PI * (n as f64 + 0.5) / range.len() as f64).sin();
            let taper: Vec<f64> = (0..range.len()).map(taper).collect();
            let cut = |row: &Vec<f64>| row[range.clone()].iter().zip(&taper).map(|(a, b)| a * b).collect();
            let cuts: Vec<Vec<f64>> = rows.iter().map(cut).collect();
            let weight: f64 = dot(&taper, &taper);
            let product = |n: usize| dot(&cuts[n / TAPS / leads][n % TAPS..], &cuts[n / TAPS % leads]) / weight;
            (0..leads * leads * TAPS).map(product).collect()
        };
        let local: Vec<Vec<f64>> = (0..length.div_ceil(segment)).map(lagged).collect();
        let power = |sums: &[f64]| (0..leads).map(|lead| sums[index(lead, lead, 0)]).sum::<f64>();
        let usual_power = numerics::stats::median(&local.iter().map(|sums| power(sums)).collect::<Vec<f64>>());
        let mut typical = vec![0.0; leads * leads * TAPS];
        for sums in &local {
            let weight = (usual_power / power(sums).max(1e-300)).min(1.0) / local.len() as f64;
            typical.iter_mut().zip(sums).for_each(|(total, sum)| *total += weight * sum);
        }
        let covariance = |sums: &Vec<f64>| {
            let blended = |n: usize| (sums[n] + STEADYING * typical[n]) / (1.0 + STEADYING);
            let entry = |row: usize, column: usize| {
                let (late, early) = if row % TAPS >= column % TAPS { (row, column) } else { (column, row) };
                blended(index(late / TAPS, early / TAPS, late % TAPS - early % TAPS))
            };
            Symmetric::from_fn(leads * TAPS, entry).plus_diagonal(|row| {
                let diagonal = index(row / TAPS, row / TAPS, 0);
                // A silent lead is missing, so it must not get the high weight of a noiseless one.
                if sums[diagonal] < 1e-3 * typical[diagonal] {
                    1e6 * typical[diagonal]
                } else {
                    LOADING * blended(diagonal) + 1e-12
                }
            })
        };
        Self { padded, segment, covariances: local.iter().map(covariance).collect() }
    }

    /// The response to the shape at `beats`. A segment's own beats take no part in its shape, so that a wrong beat
    /// cannot vouch for itself.
    pub fn respond(&self, beats: &[usize]) -> Response {
        let length = self.padded[0].len() - 2 * REACH;
        let window = |&at: &usize| self.padded.iter().flat_map(|row| &row[at..at + TAPS]).copied().collect();
        let windows: Vec<Vec<f64>> = beats.iter().map(window).collect();
        let powers: Vec<f64> = windows.iter().map(|window| dot(window, window)).collect();
        let usual_power = numerics::stats::median(&powers);
        let mut response = Response { output: vec![0.0; length], expected: vec![0.0; length] };
        for (number, covariance) in self.covariances.iter().enumerate() {
            let mut shape = vec![0.0; covariance.size()];
            let mut total = 0.0;
            for ((window, power), at) in windows.iter().zip(&powers).zip(beats) {
                let distance = (at / self.segment).abs_diff(number) as f64;
                if distance > 0.0 && *power > 0.0 {
                    let weight = (usual_power / power).min(1.0) / (1.0 + (distance / MEMORY).powi(2));
                    shape.iter_mut().zip(window).for_each(|(sum, value)| *sum += weight * value);
                    total += weight;
                }
            }
            let Some(filter) = covariance.clone().solve(shape.clone()) else { continue };
            let gain = dot(&filter, &shape).sqrt();
            if gain > 0.0 && total > 0.0 {
                let range = number * self.segment..length.min((number + 1) * self.segment);
                response.expected[range.clone()].fill(gain / total);
                let output = &mut response.output[range.clone()];
                for (n, weight) in filter.iter().map(|weight| weight / gain).enumerate() {
                    let samples = &self.padded[n / TAPS][range.start + n % TAPS..];
                    output.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += weight * sample);
                }
            }
        }
        response
    }
}

impl Response {
    /// The log-likelihood ratio of a beat at each sample, bounded so that one artefact cannot outvote the rhythm.
    pub fn evidence(&self) -> Vec<f64> {
        let ratio = |(&output, &expected): (&f64, &f64)| {
            let excess = (output - expected).max(0.0);
            let bounded = output - excess + excess / (1.0 + excess);
            expected.min(5.0) * (bounded - expected / 2.0)
        };
        self.output.iter().zip(&self.expected).map(ratio).collect()
    }
}
