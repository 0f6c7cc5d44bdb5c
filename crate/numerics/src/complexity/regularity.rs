//! Approximate and sample entropy of a series of finite values, in nats.
//!
//! A template is a run of `length` values. Two match if no pair of their values differs by more than `tolerance`,
//! which is in the series' own unit.

use crate::{complexity::neighbours::Neighbours, stats};
use std::ops::Range;

/// Pincus, PNAS 88:2297, 1991. Each template matches itself. `None` unless the series is longer than a template.
pub fn approximate_entropy(values: &[f64], length: usize, tolerance: f64) -> Option<f64> {
    let neighbours = Neighbours::new(values, tolerance);
    let mean_log_share = |length: usize| {
        let runs = values.len() + 1 - length;
        let logs = neighbours.counts(length, runs).into_iter().map(|count| (f64::from(count) / runs as f64).ln());
        logs.sum::<f64>() / runs as f64
    };
    (values.len() > length).then(|| mean_log_share(length) - mean_log_share(length + 1))
}

/// The pairs of different templates that match, among those that a further value follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Matches {
    pub templates: u64,
    /// Those whose further values match as well.
    pub extended: u64,
}

pub fn matches(values: &[f64], length: usize, tolerance: f64) -> Matches {
    matches_in_pieces(values, std::slice::from_ref(&(0..values.len())), length, tolerance)
}

/// As [`matches`], without the templates that would reach out of one of the ordered `pieces`.
pub fn matches_in_pieces(values: &[f64], pieces: &[Range<usize>], length: usize, tolerance: f64) -> Matches {
    let neighbours = Neighbours::new(values, tolerance);
    let starts: Vec<usize> = pieces.iter().flat_map(|piece| piece.start..piece.end.saturating_sub(length)).collect();
    Matches { templates: neighbours.pairs(length, &starts), extended: neighbours.pairs(length + 1, &starts) }
}

/// Richman and Moorman, Am J Physiol Heart Circ Physiol 278:H2039, 2000. `None` if no match extends.
pub fn sample_entropy(values: &[f64], length: usize, tolerance: f64) -> Option<f64> {
    let Matches { templates, extended } = matches(values, length, tolerance);
    (extended > 0).then(|| (templates as f64 / extended as f64).ln())
}

/// The means of successive whole groups of `scale` values.
pub fn coarse_grained(values: &[f64], scale: usize) -> Vec<f64> {
    values.chunks_exact(scale).map(stats::mean).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn white_noise_has_its_known_entropies() {
        let noise = Random::new(1).normals(50_000);
        let apen = |part: &[f64], length| approximate_entropy(part, length, 0.2 * stats::std_dev(part)).unwrap();
        assert!((apen(&noise[..5000], 2) - 2.105).abs() < 0.03);
        assert!((apen(&noise[..360], 1) - 2.09).abs() < 0.07);
        // Two Gaussian values lie within 0.2 SD of each other with probability erf(0.1).
        assert!((sample_entropy(&noise, 2, 0.2).unwrap() + 0.112_463_f64.ln()).abs() < 0.015);
    }

    #[test]
    fn small_series_give_what_counting_gives() {
        // The templates are 1, 2, 1, 2, 1: three pairs of ones and one of twos. The last 1 alone is followed by 3.
        let values = [1.0, 2.0, 1.0, 2.0, 1.0, 3.0];
        assert_eq!(matches(&values, 1, 0.5), Matches { templates: 4, extended: 2 });
        assert_eq!(sample_entropy(&[1.0, 2.0, 3.0, 4.0], 1, 0.5), None);
        assert_eq!([approximate_entropy(&[5.0; 40], 2, 0.0), sample_entropy(&[5.0; 40], 2, 0.0)], [Some(0.0); 2]);
        assert_eq!([approximate_entropy(&[1.0, 2.0], 2, 1.0), sample_entropy(&[], 2, 1.0)], [None; 2]);
    }
}
