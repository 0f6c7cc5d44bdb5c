use super::discriminant::{self, Quadratic};
use super::knn::Nearest;
use super::network::{Activation, Network};
use super::scaler::{Scaler, Scaling};
use super::svm::{Kernel, Machine};
use super::*;
use crate::random::Random;

const PLAIN: discriminant::Settings = discriminant::Settings { shrinkage: Some(0.0), equal_priors: false };

/// Classes alternate. `value` is given the class, the column and a Gaussian draw.
fn drawn(count: usize, width: usize, seed: u64, value: impl Fn(f64, usize, f64) -> f64) -> Sample {
    let mut random = Random::new(seed);
    let rows = Rows::from_fn(count, width, |row, column| value((row % 2) as f64, column, random.normal()));
    Sample::ungrouped(rows, (0..count).map(|row| row % 2).collect())
}

fn on_a_line(values: &[f64], classes: &[usize]) -> Sample {
    Sample::ungrouped(Rows { width: 1, values: values.to_vec() }, classes.to_vec())
}

fn accuracy(sample: &Sample, score: impl Fn(&[f64]) -> f64) -> f64 {
    let right = (0..sample.count()).filter(|&row| (score(sample.rows.row(row)) > 0.0) == sample.is_positive(row));
    right.count() as f64 / sample.count() as f64
}

#[test]
fn gaussians_two_apart_are_told_apart_at_the_bayes_rate() {
    let [training, test] = [1, 2].map(|seed| drawn(4000, 4, seed, |class, _, noise| class + noise));
    let linear = discriminant::linear(&training, PLAIN).unwrap();
    let quadratic = Quadratic::fit(&training, PLAIN).unwrap();
    let regression = logistic::fit(&training, 0.0);
    for measured in [
        accuracy(&test, |row| linear.score(row)),
        accuracy(&test, |row| quadratic.score(row)),
        accuracy(&test, |row| regression.score(row)),
    ] {
        assert!((measured - 0.841).abs() < 0.02, "{measured}");
    }
}

#[test]
fn one_binary_feature_gives_the_log_odds_ratio() {
    let sample = on_a_line(&[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0], &[0, 0, 0, 1, 0, 1, 1]);
    assert!((logistic::fit(&sample, 0.0).weights[0] - 6f64.ln()).abs() < 1e-5);
}

#[test]
fn tuning_shrinks_noise_hard_and_signal_little() {
    let penalty = |gap: f64| {
        let sample =
            drawn(200, 20, 1, |class, column, noise| noise + if column == 0 { gap * (class - 0.5) } else { 0.0 });
        logistic::tuned_penalty(&sample, &mut Random::new(1))
    };
    assert!(penalty(0.0) >= 100.0 && penalty(4.0) <= 3.0, "{} {}", penalty(0.0), penalty(4.0));
}

#[test]
fn only_curved_boundaries_learn_an_exclusive_or() {
    let [training, test] = [1, 2].map(|seed| {
        let mut random = Random::new(seed);
        let rows = Rows::from_fn(200, 2, |row, column| (row >> column & 1) as f64 * 2.0 - 1.0 + 0.3 * random.normal());
        Sample::ungrouped(rows, (0..200).map(|row| (row ^ row >> 1) & 1).collect())
    });
    for activation in [Activation::Tanh, Activation::Relu] {
        let mut network = Network::untrained(2, &[12, 8], activation, &mut Random::new(1));
        network.train(&training, 0.1, 100);
        assert!(accuracy(&test, |row| network.score(row)) > 0.97);
    }
    for kernel in [Kernel::Gaussian, Kernel::Cubic] {
        let machine = Machine::fit(&training, kernel, 1.0);
        assert!(accuracy(&test, |row| machine.score(row)) > 0.97);
    }
    let linear = discriminant::linear(&training, PLAIN).unwrap();
    assert!(accuracy(&test, |row| linear.score(row)) < 0.7);
}

#[test]
fn the_margin_lies_on_the_nearest_rows() {
    let machine = Machine::fit(&on_a_line(&[-3.0, 1.0, 5.0, 6.0], &[0, 0, 1, 1]), Kernel::Linear, 100.0);
    assert!((machine.score(&[1.0]) + 1.0).abs() < 1e-3 && (machine.score(&[5.0]) - 1.0).abs() < 1e-3);
}

#[test]
fn positive_kinds_vote_apart_and_an_exact_match_wins() {
    let sample = on_a_line(&[1.0, 2.0, 3.0, 4.0, 5.0], &[0, 0, 1, 2, 3]);
    assert_eq!(Nearest::fit(&sample, 5, false).score(&[3.0]), 1.0 / 3.0);
    assert_eq!(Nearest::fit(&sample, 5, true).score(&[3.0]), 1.0);
    assert!((Nearest::fit(&sample, 3, true).score(&[0.0]) - 4.0 / 49.0).abs() < 1e-12);
}

#[test]
fn quantile_scaling_undoes_skew_and_fills_gaps_with_the_median() {
    let gaussian = Random::new(1).normals(2000);
    let mut values: Vec<f64> = gaussian.iter().map(|value| (2.0 * value).exp()).collect();
    let scaler = Scaler::fit(&mut values, Scaling::Quantile);
    assert!(crate::stats::Line::fit(&gaussian, &values).correlation > 0.99);
    assert!(scaler.apply(f64::NAN).abs() < 0.05 && scaler.apply(1e300) < 3.0);
    assert_eq!(Scaler::fit(&mut [0.1, f64::NAN, 0.1], Scaling::Standard).apply(7.0), 0.0);
}

#[test]
fn an_independent_feature_outranks_a_copy_of_the_best() {
    let sample = drawn(1000, 2, 1, |class, column, noise| noise + class * [2.0, 1.0][column]);
    let picks = mrmr::ranked(&sample.with_rows(sample.rows.with_columns(&[0, 0, 1])), 3);
    assert_eq!(picks.iter().map(|pick| pick.feature).collect::<Vec<_>>(), [0, 2, 1]);
    assert_eq!(mrmr::count_reaching(&[5.0, 2.0, 2.0, 1.0], 0.8), 3);
}

#[test]
fn folds_and_permutations_keep_groups_whole() {
    let groups: Vec<usize> = (0..120).map(|row| row % 40).collect();
    let classes = groups.iter().map(|&group| usize::from(group < 10)).collect();
    let sample = Sample { rows: Rows::from_fn(120, 1, |_, _| 0.0), classes, groups };
    let dealt = folds::stratified(&sample, 5, &mut Random::new(1));
    let shuffled = folds::permuted(&sample, &mut Random::new(1));
    assert!((40..120).all(|row| dealt[row] == dealt[row - 40] && shuffled[row] == shuffled[row - 40]));
    for split in folds::splits(&dealt) {
        assert_eq!((split.held_out.len(), sample.part(&split.held_out).positives()), (24, 6));
    }
    assert!(shuffled != sample.classes && shuffled.iter().sum::<usize>() == 30);
}
