use super::classifier::Learner;
use super::measures::{self, Confusion};
use super::recipe::{Recipe, Selection};
use super::validation::{self, Plan, cross_validate};
use super::*;
use numerics::learn::scaler::Scaling;
use numerics::random::Random;
use numerics::stats::mean;
use numerics::stats::roc;

const PLAN: Plan = Plan { folds: Some(5), repeats: 1, balanced: false, seed: 1 };
const LOGISTIC: Recipe =
    Recipe { scaling: Scaling::Quantile, selection: Selection::All, learner: Learner::Logistic { penalty: None } };

/// Each patient has noise of their own, which their rows repeat closely. The first feature is `shift` higher in cases.
fn patients(count: usize, visits: usize, width: usize, shift: f64, seed: u64) -> Sample {
    let mut random = Random::new(seed);
    let patient_rows = Rows::from_fn(count, width, |patient, column| {
        random.normal() + shift * f64::from(column == 0 && patient % 2 == 1)
    });
    let groups: Vec<usize> = (0..count * visits).map(|row| row % count).collect();
    let rows =
        Rows::from_fn(groups.len(), width, |row, column| patient_rows.row(groups[row])[column] + 0.1 * random.normal());
    Sample { rows, classes: groups.iter().map(|patient| patient % 2).collect(), groups }
}

fn auc(sample: &Sample, recipe: &Recipe) -> f64 {
    measures::auc(&cross_validate(sample, recipe, PLAN, &|_| ()).unwrap())
}

#[test]
fn noise_with_repeated_patients_scores_chance_unless_folds_split_them() {
    let nearest = Recipe { learner: Learner::Knn { neighbours: 3, weighted: true }, ..LOGISTIC };
    let samples: Vec<Sample> = (1..=8).map(|seed| patients(40, 4, 20, 0.0, seed)).collect();
    for recipe in [LOGISTIC, nearest, Recipe { selection: Selection::Best(4), ..LOGISTIC }] {
        let grouped = mean(&samples.iter().map(|sample| auc(sample, &recipe)).collect::<Vec<_>>());
        assert!((grouped - 0.5).abs() < 0.08, "{recipe:?}: {grouped}");
    }
    assert!(auc(&Sample::ungrouped(samples[0].rows.clone(), samples[0].classes.clone()), &nearest) > 0.95);
}

#[test]
fn a_held_out_row_has_no_say_in_the_predictions_of_its_fold() {
    let sample = patients(60, 1, 6, 1.0, 1);
    let recipe = Recipe { selection: Selection::Best(3), ..LOGISTIC };
    let mut altered = sample.clone();
    altered.rows.values[..6].fill(1e6);
    let [before, after] =
        [sample, altered].map(|cohort| cross_validate(&cohort, &recipe, PLAN, &|_| ()).unwrap().repeats.concat());
    assert!((1..60).all(|row| (before[row].score == after[row].score) == (before[row].fold == before[0].fold)));
}

#[test]
fn repeating_each_patient_does_not_narrow_the_interval() {
    let single = patients(100, 1, 1, 1.0, 1);
    let feature = single.rows.column(0);
    let positive = (0..100).map(|row| single.is_positive(row)).collect::<Vec<_>>();
    let centre = roc::auc(&feature, &positive).unwrap();
    let spread = roc::delong_variance(&feature, &positive).unwrap().sqrt();
    let recipe = Recipe { learner: Learner::Logistic { penalty: Some(1.0) }, ..LOGISTIC };
    for visits in [1, 8] {
        let held_out = cross_validate(&patients(100, visits, 1, 1.0, 1), &recipe, PLAN, &|_| ()).unwrap();
        let [low, high] = measures::auc_interval(&held_out, 1).unwrap();
        assert!(((low + high) / 2.0 - centre).abs() < 0.04, "{low} {high} {centre}");
        assert!(((high - low) / (3.92 * spread) - 1.0).abs() < 0.15, "{low} {high} {spread}");
    }
}

#[test]
fn permuting_finds_an_effect_and_seldom_one_in_noise() {
    let recipe = Recipe { scaling: Scaling::Standard, learner: Learner::Logistic { penalty: Some(1.0) }, ..LOGISTIC };
    let p = |shift: f64, seed: u64| {
        let sample = patients(24, 3, 2, shift, seed);
        validation::permutation_p(auc(&sample, &recipe), &validation::chance_aucs(&sample, &recipe, PLAN, 19, &|_| ()))
    };
    assert_eq!(p(4.0, 1), 0.05);
    let of_noise: Vec<f64> = (0..40).map(|seed| p(0.0, seed)).collect();
    assert!(
        (mean(&of_noise) - 0.525).abs() < 0.12 && of_noise.iter().filter(|&&p| p <= 0.05).count() <= 5,
        "{of_noise:?}"
    );
}

#[test]
fn a_confusion_matrix_gives_its_rates() {
    let matrix = Confusion([[132.0, 65.0], [86.0, 67.0]]);
    let rates = [matrix.sensitivity(), matrix.specificity(), 1.0 - matrix.accuracy(), matrix.baseline(), matrix.f1()];
    assert_eq!(rates.map(|rate| (1000.0 * rate).round()), [438.0, 670.0, 431.0, 563.0, 470.0]);
}

#[test]
fn the_flawed_protocols_flatter_noise_and_the_honest_ones_do_not() {
    let runs: Vec<_> = (1..=4).map(|seed| noise::demonstrate(100, 30, seed).unwrap()).collect();
    let contrasts = runs.iter().map(|run| [&run.warm_start, &run.apparent, &run.early_selection]).collect::<Vec<_>>();
    for (protocol, least) in [0.75, 0.75, 0.58].into_iter().enumerate() {
        let (flattering, honest): (Vec<f64>, Vec<f64>) = contrasts
            .iter()
            .map(|all| (measures::auc_of(&all[protocol].flattering), measures::auc_of(&all[protocol].honest)))
            .unzip();
        assert!(mean(&flattering) > least && (mean(&honest) - 0.5).abs() < 0.09, "{flattering:?} {honest:?}");
    }
}

#[test]
fn the_one_shifted_feature_is_ranked_first_and_kept_in_every_fold() {
    let sample = patients(200, 1, 6, 3.0, 1);
    let ranked = stability::ranking_over_folds(&sample, PLAN);
    assert_eq!((ranked[0].pick.feature, ranked[0].order), (0, 1));
    let best_only = Recipe { selection: Selection::Best(1), ..LOGISTIC };
    let held_out = cross_validate(&sample, &best_only, PLAN, &|_| ()).unwrap();
    assert_eq!([0, 1].map(|feature| held_out.kept_percent(feature)), [100.0, 0.0]);
}

#[test]
fn five_folds_hold_out_a_fifth_of_the_rows_each() {
    let held_out = cross_validate(&patients(200, 1, 2, 1.0, 1), &LOGISTIC, PLAN, &|_| ()).unwrap();
    assert_eq!(held_out.first_folds().iter().map(Vec::len).collect::<Vec<_>>(), [40; 5]);
}
