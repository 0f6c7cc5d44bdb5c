//! Whether waves cross three adjacent bipoles in a repeating order and shape (Rivolta, section 3.3).
//!
//! The entropy of the words is set against its exact expectation for as many uniformly drawn words, where the thesis
//! simulates that for short series only.
//!
//! Shapes seldom fall into four clear clusters, so K-means has rival solutions and one wave can tip it to another. The
//! thesis takes one solution. Here the degree is the mean over 100 clusterings, each fitted to a bootstrap sample of at
//! most 300 waves, and their standard deviation is its spread.

use super::similarity::excerpt;
use crate::{Error, Result};
use numerics::linalg::pca::{self, Principal};
use numerics::linalg::symmetric::dot;
use numerics::random::Random;
use numerics::stats::special::ln_gamma;
use numerics::{Hertz, Seconds, learn::k_means, stats};
use std::collections::BTreeMap;

const EVENT_S: f64 = 0.05;
pub const CLUSTERS: usize = 4;
const CLUSTERINGS: usize = 100;
const MOST_SAMPLED: usize = 300;
const RESTARTS: usize = 3;
/// How many words there can be: of order and shape, of order alone, and of shape alone.
const WORDS: [usize; 3] = [492, 15, 124];

pub struct Bipole<'a> {
    pub signal: &'a [f64],
    /// From the first sample.
    pub activations_s: &'a [f64],
}

pub struct Wave {
    pub time_s: f64,
    pub bipole: usize,
    pub cluster: usize,
    /// On the first two principal components.
    pub scores: [f64; 2],
}

/// The bipoles from 1 in order of arrival, then the cluster from 1 on each bipole. 0 stands for no wave.
pub type Word = [u8; 6];

pub struct Organisation {
    /// From 0 to 1: for whole words, for the order alone, and for the shapes alone.
    pub degrees: [f64; 3],
    /// The standard deviation of each over the clusterings.
    pub spreads: [f64; 3],
    /// With `words`, of the clustering whose degree is nearest the mean.
    pub waves: Vec<Wave>,
    pub words: Vec<Word>,
}

pub fn organisation(bipoles: [Bipole; 3], rate: Hertz, seed: u64) -> Result<Organisation> {
    let mut cut_waves = Vec::new();
    for (index, bipole) in bipoles.iter().enumerate() {
        let cut = |&time: &f64| Some((time, index, excerpt(bipole.signal, rate, rate.count(Seconds(time)))?));
        cut_waves.extend(bipole.activations_s.iter().filter_map(cut));
    }
    cut_waves.sort_by(|a, b| a.0.total_cmp(&b.0));
    Error::require(2 * CLUSTERS, cut_waves.len(), "whole waves")?;
    let (scores, kept) = components(&cut_waves.iter().map(|wave| &wave.2[..]).collect::<Vec<_>>());
    let reduced: Vec<Vec<f64>> = scores.iter().map(|scores| scores[..kept].to_vec()).collect();
    let waves_by = |centres: &[Vec<f64>]| -> Vec<Wave> {
        let wave = |n: usize| Wave {
            time_s: cut_waves[n].0,
            bipole: cut_waves[n].1,
            cluster: k_means::nearest(&reduced[n], centres).0,
            scores: [scores[n][0], scores[n][1]],
        };
        (0..cut_waves.len()).map(wave).collect()
    };
    let mut random = Random::new(seed);
    let clusterings: Vec<_> = (0..CLUSTERINGS).map(|_| bootstrap_centres(&reduced, &mut random)).collect();
    // How the waves group into wavefronts does not depend on their clusters.
    let wavefronts = words(&waves_by(&clusterings[0])).len();
    Error::require(4, wavefronts, "wavefronts")?;
    let chance_bits = WORDS.map(|possible| chance_entropy(wavefronts, possible));
    let mut draws: [Vec<f64>; 3] = Default::default();
    for centres in &clusterings {
        let words = words(&waves_by(centres));
        for (which, letters) in [0..6, 0..3, 3..6].into_iter().enumerate() {
            draws[which].push(degree(words.iter().map(|word| &word[letters.clone()]), chance_bits[which]));
        }
    }
    let degrees = draws.each_ref().map(|draws| stats::mean(draws));
    let spreads = draws.each_ref().map(|draws| stats::std_dev(draws));
    let distance = |draw: usize| (draws[0][draw] - degrees[0]).abs();
    let typical = (0..CLUSTERINGS).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let waves = waves_by(&clusterings[typical]);
    Ok(Organisation { degrees, spreads, words: words(&waves), waves })
}

fn bootstrap_centres(points: &[Vec<f64>], random: &mut Random) -> Vec<Vec<f64>> {
    let size = points.len().min(MOST_SAMPLED);
    let sample: Vec<Vec<f64>> = (0..size).map(|_| points[random.below(points.len())].clone()).collect();
    k_means::centres(&sample, CLUSTERS, RESTARTS, random)
}

/// Each wave's scores on at least two components, and how many components hold 90 % of the power.
fn components(waves: &[&[f64]]) -> (Vec<Vec<f64>>, usize) {
    let rows: Vec<Vec<f64>> = (0..waves[0].len()).map(|n| waves.iter().map(|wave| wave[n]).collect()).collect();
    let principal = Principal::of(&pca::second_moments(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>()));
    let mut left = 0.9 * principal.powers.iter().sum::<f64>();
    let is_enough = |power: &f64| {
        left -= power;
        left <= 0.0
    };
    let kept = principal.powers.iter().position(is_enough).map_or(1, |last| last + 1);
    let directions = principal.directions.as_slice().chunks(rows.len()).take(kept.max(2));
    (waves.iter().map(|wave| directions.clone().map(|direction| dot(direction, wave)).collect()).collect(), kept)
}

/// An event gathers the waves within 50 ms of its first. A second wave on one bipole starts the next.
fn words(waves: &[Wave]) -> Vec<Word> {
    let mut words = Vec::<Word>::new();
    let mut start_s = f64::NEG_INFINITY;
    let mut arrived = 0;
    for wave in waves {
        if wave.time_s - start_s > EVENT_S || words.last().is_some_and(|word| word[3 + wave.bipole] != 0) {
            words.push([0; 6]);
            (start_s, arrived) = (wave.time_s, 0);
        }
        if let Some(word) = words.last_mut() {
            (word[arrived], word[3 + wave.bipole]) = (wave.bipole as u8 + 1, wave.cluster as u8 + 1);
            arrived += 1;
        }
    }
    words
}

fn degree<'a>(words: impl Iterator<Item = &'a [u8]>, chance_bits: f64) -> f64 {
    let mut counts = BTreeMap::new();
    words.for_each(|word| *counts.entry(word).or_insert(0) += 1);
    let total: usize = counts.values().sum();
    let entropy: f64 = counts.values().map(|&count| bits(count, total)).sum();
    (1.0 - entropy / chance_bits).max(0.0)
}

fn bits(count: usize, total: usize) -> f64 {
    count as f64 / total as f64 * (total as f64 / count as f64).log2()
}

/// The expected entropy, in bits, of `total` words drawn uniformly from `possible`.
fn chance_entropy(total: usize, possible: usize) -> f64 {
    let ln_factorial = |n: usize| ln_gamma(n as f64 + 1.0);
    let chance = 1.0 / possible as f64;
    let term = |n: usize| {
        let ways = ln_factorial(total) - ln_factorial(n) - ln_factorial(total - n);
        (ways + n as f64 * chance.ln() + (total - n) as f64 * (1.0 - chance).ln()).exp() * bits(n, total)
    };
    possible as f64 * (1..=total).map(term).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn chance_entropy_matches_monte_carlo() {
        for (total, expected) in [(100, 6.45), (300, 7.69), (1000, 8.54)] {
            assert!((chance_entropy(total, 492) - expected).abs() < 0.02);
        }
    }

    #[test]
    fn random_wavefronts_spell_every_word_and_one_word_is_full_order() {
        let mut random = Random::new(1);
        let mut waves = Vec::new();
        for event in 0..30_000 {
            let mut order = [0, 1, 2];
            random.shuffle(&mut order);
            for &bipole in &order[..1 + random.below(3)] {
                waves.push(Wave { time_s: f64::from(event), bipole, cluster: random.below(4), scores: [0.0; 2] });
            }
        }
        let words = words(&waves);
        let kinds =
            [0..6, 0..3, 3..6].map(|part| words.iter().map(|word| &word[part.clone()]).collect::<HashSet<_>>().len());
        assert_eq!(kinds, WORDS);
        assert_eq!(degree([&[1u8][..]; 50].into_iter(), chance_entropy(50, 492)), 1.0);
        let uniform: Vec<[u8; 1]> = (0..500).map(|_| [random.below(124) as u8]).collect();
        assert!(degree(uniform.iter().map(|word| &word[..]), chance_entropy(500, 124)) < 0.02);
    }
}
