//! How well a trace shows the foetus (Baldazzi, PhD thesis, sections 3.2 and 4.2). Beats are positions in the trace.

use super::leads::{median_interval, window};
use numerics::linalg::symmetric::{dot, squared_distance};
use numerics::{Hertz, Seconds, dsp::noise::standardised, stats};

/// Hyvärinen's approximation of negentropy; higher is better. The thesis does not standardise, which makes it
/// follow the amplitude.
pub fn non_gaussianity(row: &[f64], standardise: bool) -> f64 {
    let values = if standardise { standardised(row) } else { row.to_vec() };
    let bell = |x: &f64| (-x * x / 2.0).exp();
    let odd = values.iter().map(|x| x * bell(x)).sum::<f64>() / values.len() as f64;
    let even = values.iter().map(bell).sum::<f64>() / values.len() as f64 - std::f64::consts::FRAC_1_SQRT_2;
    36.0 / (8.0 * 3_f64.sqrt() - 9.0) * odd * odd + 24.0 / (16.0 * 3_f64.sqrt() - 27.0) * even * even
}

fn stack(row: &[f64], beats: &[f64], before: usize, length: usize) -> Vec<Vec<f64>> {
    let starts = beats.iter().map(|at| at - before as f64);
    starts
        .filter(|&start| start >= 0.0 && start + length as f64 <= row.len() as f64)
        .map(|start| window(row, start, length))
        .collect()
}

fn weighted_mean(stack: &[Vec<f64>], weight: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    let weights: Vec<f64> = stack.iter().map(|beat| weight(beat)).collect();
    let total: f64 = weights.iter().sum();
    let at = |n: usize| stack.iter().zip(&weights).map(|(beat, weight)| beat[n] * weight).sum::<f64>() / total;
    (0..stack.first().map_or(0, Vec::len)).map(at).collect()
}

/// The share of the beats' power that their robust mean leaves unexplained; lower is better. The thesis takes the
/// power itself, which favours the weakest trace. NaN without beats.
pub fn pseudo_periodicity(row: &[f64], beats: &[f64]) -> f64 {
    let width = median_interval(beats) as usize;
    let stack = stack(row, beats, width / 2, width);
    let mean = weighted_mean(&stack, |_| 1.0);
    let power = stack.iter().map(|beat| dot(beat, beat)).sum::<f64>();
    let robust = weighted_mean(&stack, |beat| 1.0 / (squared_distance(beat, &mean) + 1e-15 * power));
    stack.iter().map(|beat| squared_distance(beat, &robust)).sum::<f64>() / power
}

fn pearson(one: &[f64], other: &[f64]) -> f64 {
    let [one, other] = [one, other].map(|values| {
        let mean = stats::mean(values);
        values.iter().map(|value| value - mean).collect::<Vec<f64>>()
    });
    dot(&one, &other) / (dot(&one, &one).sqrt() * dot(&other, &other).sqrt()).max(1e-300)
}

/// Medians over the beats, each from 120 ms before its mark to 180 ms after. NaN without beats.
#[derive(Clone, Copy, Debug)]
pub struct Morphology {
    pub rmse: f64,
    pub pearson: f64,
    pub spearman: f64,
}

/// What the beats of a trace are compared with.
#[derive(Clone)]
pub struct Reference(Vec<Vec<f64>>);

fn cycles(row: &[f64], beats: &[f64], rate: Hertz) -> Vec<Vec<f64>> {
    stack(row, beats, rate.count(Seconds(0.12)), rate.count(Seconds(0.3)))
}

impl Reference {
    /// The same beats without noise, as a simulator knows them.
    pub fn clean(row: &[f64], beats: &[f64], rate: Hertz) -> Self {
        Self(cycles(row, beats, rate))
    }

    /// For a real recording, whose clean beats are unknown.
    pub fn mean_of(row: &[f64], beats: &[f64], rate: Hertz) -> Self {
        Self(vec![super::cancel::typical(&cycles(row, beats, rate))])
    }

    pub fn peak_to_peak(&self) -> f64 {
        self.0.first().and_then(|beat| stats::extent(beat.iter().copied())).map_or(f64::NAN, |(low, high)| high - low)
    }

    fn median_of(&self, cycles: &[Vec<f64>], measure: &dyn Fn(&[f64], &[f64]) -> f64) -> f64 {
        stats::median(&cycles.iter().zip(self.0.iter().cycle()).map(|(a, b)| measure(a, b)).collect::<Vec<f64>>())
    }

    /// [`Morphology::pearson`] alone, which spares ranking every beat.
    pub fn likeness(&self, row: &[f64], beats: &[f64], rate: Hertz) -> f64 {
        self.median_of(&cycles(row, beats, rate), &pearson)
    }

    pub fn morphology(&self, row: &[f64], beats: &[f64], rate: Hertz) -> Morphology {
        let cycles = cycles(row, beats, rate);
        let median = |measure: &dyn Fn(&[f64], &[f64]) -> f64| self.median_of(&cycles, measure);
        Morphology {
            rmse: median(&|a, b| (squared_distance(a, b) / a.len() as f64).sqrt()),
            pearson: median(&pearson),
            spearman: median(&|a, b| pearson(&stats::ranks(a), &stats::ranks(b))),
        }
    }
}

/// The mean QRS's peak-to-peak height over four times the median deviation between the complexes, in dB.
///
/// Only complexes that correlate with the mean by over 0.6 count. With fewer than four of them the height is four
/// times the complexes' median deviation.
pub fn snr_db(row: &[f64], beats: &[f64], rate: Hertz) -> f64 {
    let reach = rate.count(Seconds(0.02));
    let complexes = stack(row, beats, reach, 2 * reach + 1);
    let mean = weighted_mean(&complexes, |_| 1.0);
    let alike: Vec<Vec<f64>> = complexes.iter().filter(|beat| pearson(beat, &mean) > 0.6).cloned().collect();
    let height = match stats::extent(weighted_mean(&alike, |_| 1.0)) {
        Some((low, high)) if alike.len() >= 4 => high - low,
        _ => 4.0 * stats::median(&complexes.iter().map(|beat| stats::std_dev(beat)).collect::<Vec<f64>>()),
    };
    let gaps = beats
        .windows(2)
        .filter_map(|pair| row.get(pair[0] as usize + reach + 1..(pair[1] as usize).saturating_sub(reach)));
    let deviations: Vec<f64> = gaps.filter(|gap| gap.len() > 1).map(stats::std_dev).collect();
    20.0 * (height / (4.0 * stats::median(&deviations))).log10()
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;

    #[test]
    fn non_gaussianity_of_two_known_laws() {
        let mut random = Random::new(1);
        let laplace: Vec<f64> = (0..200_000).map(|_| (random.uniform() / random.uniform()).ln()).collect();
        assert!((non_gaussianity(&laplace, true) - 0.088).abs() < 0.005);
        assert!(non_gaussianity(&random.normals(200_000), true) < 1e-4);
        assert!((non_gaussianity(&[1e-9, -1e-9], false) - 2.888).abs() < 1e-3);
    }

    #[test]
    fn a_train_of_like_beats_has_the_worked_figures() {
        let sample = |n: i32| match n % 400 {
            200 => 1.0,
            180..=220 => 0.0,
            _ => 0.025 * f64::from(1 - 2 * (n % 2)),
        };
        let row: Vec<f64> = (0..4000).map(sample).collect();
        let rate = Hertz(1000.0);
        let beats: Vec<f64> = (0..10).map(|beat| f64::from(200 + 400 * beat)).collect();
        assert!((snr_db(&row, &beats, rate) - 20.0).abs() < 0.02);
        assert!(pseudo_periodicity(&row, &beats) < 1e-20);
        let doubled: Vec<f64> = row.iter().map(|value| 2.0 * value).collect();
        let agreement = Reference::clean(&row, &beats, rate).morphology(&doubled, &beats, rate);
        assert!((agreement.pearson - 1.0).abs() < 1e-12 && (agreement.spearman - 1.0).abs() < 1e-12);
        assert!((agreement.rmse - stats::rms(&row[80..380])).abs() < 1e-12);
    }
}
