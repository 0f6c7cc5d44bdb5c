//! Random series that share the linear properties of a given one (Schreiber and Schmitz, Physica D 142:346, 2000).

use crate::dsp::fft::{self, Complex64};
use crate::{dsp::selection, random::Random, stats};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Variant {
    /// Random Fourier phases. It keeps the spectrum, and its values are Gaussian.
    Phase,
    /// Amplitude-adjusted. It keeps the values, and the spectrum roughly.
    Aaft,
    /// Iterated. It keeps the values, and the spectrum closely.
    Iaaft,
}

pub struct Surrogates<'a> {
    values: &'a [f64],
    sorted: Vec<f64>,
    magnitudes: Vec<f64>,
}

impl<'a> Surrogates<'a> {
    pub fn of(values: &'a [f64]) -> Self {
        Self { values, sorted: sorted(values.to_vec()), magnitudes: magnitudes(values) }
    }

    /// Only [`Variant::Iaaft`] iterates.
    pub fn draw(&self, variant: Variant, iterations: usize, random: &mut Random) -> Vec<f64> {
        let count = self.values.len();
        let mut shuffled: Vec<usize> = (0..count).collect();
        random.shuffle(&mut shuffled);
        // The sort is stable, so equal values are ranked in the shuffled order.
        let ranked_like = |pattern: &[f64], ascending: &[f64]| {
            let order = selection::ranked(&shuffled.iter().map(|&position| pattern[position]).collect::<Vec<f64>>());
            let mut placed = vec![0.0; count];
            order.iter().zip(ascending).for_each(|(&(_, turn), &value)| placed[shuffled[turn]] = value);
            placed
        };
        match variant {
            Variant::Phase => with_random_phases(self.values, random),
            Variant::Aaft => {
                let gaussian = ranked_like(self.values, &sorted(random.normals(count)));
                ranked_like(&with_random_phases(&gaussian, random), &self.sorted)
            }
            Variant::Iaaft => {
                let start: Vec<f64> = shuffled.iter().map(|&position| self.values[position]).collect();
                (0..iterations).fold(start, |series, _| ranked_like(&self.with_own_magnitudes(&series), &self.sorted))
            }
        }
    }

    fn with_own_magnitudes(&self, series: &[f64]) -> Vec<f64> {
        let rescaled = |(bin, &magnitude): (Complex64, &f64)| match bin.norm_sqr().sqrt() {
            0.0 => magnitude.into(),
            size => bin * (magnitude / size),
        };
        let bins = fft::forward(series, series.len()).into_iter().zip(&self.magnitudes);
        fft::inverse(bins.map(rescaled).collect(), series.len())
    }

    /// The squared difference of the Fourier magnitudes over the original's power, without the mean.
    pub fn discrepancy(&self, surrogate: &[f64]) -> f64 {
        let both = self.magnitudes.iter().zip(magnitudes(surrogate)).skip(1);
        let (error, power) = both.fold((0.0, 0.0), |sums, (original, other)| {
            (sums.0 + (original - other).powi(2), sums.1 + original * original)
        });
        error / power
    }
}

fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values
}

fn magnitudes(values: &[f64]) -> Vec<f64> {
    fft::forward(values, values.len()).iter().map(|bin| bin.norm_sqr().sqrt()).collect()
}

fn with_random_phases(values: &[f64], random: &mut Random) -> Vec<f64> {
    let mut spectrum = fft::forward(values, values.len());
    for bin in spectrum.iter_mut().take(values.len().div_ceil(2)).skip(1) {
        *bin *= Complex64::cis(random.between(0.0, TAU));
    }
    fft::inverse(spectrum, values.len())
}

/// The length, up to `most_trimmed` under `count`, that has no prime factor over 17 and transforms fastest.
pub fn quick_length(count: usize, most_trimmed: usize) -> usize {
    let cost = |length: usize| {
        let (mut rest, mut sum) = (length, 0);
        for prime in [2, 3, 5, 7, 11, 13, 17] {
            while rest.is_multiple_of(prime) {
                (rest, sum) = (rest / prime, sum + prime);
            }
        }
        (rest == 1).then_some((length as u64 * sum as u64, length))
    };
    (count.saturating_sub(most_trimmed).max(1)..=count).filter_map(cost).min().map_or(count, |(_, length)| length)
}

/// Student's t of one observation against a sample of others, and its two-sided p-value.
///
/// The spread is that of a new draw, s·√(1 + 1/n), not that of the sample's mean. `None` if the others are all alike.
pub fn t_test(observed: f64, others: &[f64]) -> Option<(f64, f64)> {
    let count = others.len() as f64;
    let t = (observed - stats::mean(others)) / (stats::std_dev(others) * (1.0 + 1.0 / count).sqrt());
    let law = StudentsT::new(0.0, 1.0, count - 1.0).ok()?;
    t.is_finite().then(|| (t, 2.0 * law.sf(t.abs())))
}

/// The two-sided p-value of an observation's rank among others. It is never under 2 / (n + 1).
pub fn rank_test(observed: f64, others: &[f64]) -> f64 {
    let below = others.iter().filter(|&&other| other <= observed).count();
    let above = others.iter().filter(|&&other| other >= observed).count();
    (2.0 * (below.min(above) + 1) as f64 / (others.len() + 1) as f64).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::noise;

    #[test]
    fn each_variant_keeps_what_it_promises_and_loses_the_order() {
        for count in [20_000, 2025] {
            let mut random = Random::new(1);
            let values: Vec<f64> = noise::power_law(count, 1.0, &mut random).iter().map(|x| (0.5 * x).exp()).collect();
            let source = Surrogates::of(&values);
            let drawn = [Variant::Phase, Variant::Aaft, Variant::Iaaft].map(|kind| source.draw(kind, 5, &mut random));
            let [phase, aaft, iaaft] = &drawn;
            assert!(magnitudes(phase).iter().zip(&source.magnitudes).all(|(a, b)| (a - b).abs() < 1e-9));
            assert!(sorted(aaft.clone()) == source.sorted && sorted(iaaft.clone()) == source.sorted);
            assert!(source.discrepancy(iaaft) < 0.01 && source.discrepancy(iaaft) < source.discrepancy(aaft));
            assert!(source.discrepancy(aaft) < 0.1);
            assert!(drawn.iter().all(|series| stats::Line::fit(series, &values).correlation < 0.5));
        }
    }

    #[test]
    fn a_true_null_is_rejected_once_in_a_hundred() {
        let mut random = Random::new(1);
        let by_t = (0..20_000).filter(|_| t_test(random.normal(), &random.normals(10)).unwrap().1 < 0.01).count();
        let by_rank = (0..20_000).filter(|_| rank_test(random.normal(), &random.normals(199)) <= 0.01).count();
        assert!((155..=245).contains(&by_t) && (155..=245).contains(&by_rank), "{by_t}, {by_rank}");
    }

    #[test]
    fn lengths_are_trimmed_to_small_factors() {
        assert_eq!([quick_length(65_600, 100), quick_length(101, 0), quick_length(0, 9)], [65_536, 101, 0]);
    }
}
