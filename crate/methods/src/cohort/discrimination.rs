//! How well one index, cut at one value, tells two groups apart (Meo, section 4.4; Rivolta, section 4.3).
//!
//! The thesis's leave-one-out averages the AUCs of the remaining cases, which gives back the plain AUC. Here each
//! subject is also classed by a cut-off that was chosen without it.

use super::design::Design;
use numerics::random::Random;
use numerics::stats;
use numerics::stats::inference::{Estimate, effects};
use numerics::stats::roc::{self, Point};

/// With more subjects than this, a hundredth of them is left out at a time.
pub const MOST_FOLDS: usize = 2500;

/// Which values speak for the positive group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    Auto,
    Higher,
    Lower,
}

impl Direction {
    /// `auc` is that of higher values.
    pub fn is_higher(self, auc: f64) -> bool {
        self == Self::Higher || (self == Self::Auto && auc >= 0.5)
    }
}

/// What the cut-off makes best: sensitivity plus specificity, the cases classed rightly, or the balance of the two rates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Criterion {
    Youden,
    Accuracy,
    EqualRates,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule {
    pub is_higher: bool,
    /// In that direction.
    pub auc: f64,
    /// Midway between two values.
    pub cut_off: f64,
    pub sensitivity: f64,
    pub specificity: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeldOut {
    pub sensitivity: Estimate,
    pub specificity: Estimate,
    pub accuracy: Estimate,
    /// The thesis's figure.
    pub mean_auc: f64,
}

/// The rows that have a value, from the highest down.
pub struct Cases {
    /// Each value, and whether it is of a positive case.
    cases: Vec<(f64, bool)>,
    /// Numbered from 0 without gaps.
    subjects: Vec<usize>,
    subject_count: usize,
}

fn area(curve: &[Point]) -> f64 {
    let strip = |two: &[Point]| (two[0].specificity - two[1].specificity) * (two[0].sensitivity + two[1].sensitivity);
    curve.windows(2).map(strip).sum::<f64>() / 2.0
}

fn rule(cases: &[(f64, bool)], direction: Direction, criterion: Criterion) -> Option<Rule> {
    let curve = roc::sorted_curve(cases);
    let auc = area(&curve);
    let share = cases.iter().filter(|case| case.1).count() as f64 / cases.len() as f64;
    let is_higher = direction.is_higher(auc);
    let turned = |rate: f64| if is_higher { rate } else { 1.0 - rate };
    let candidate = |two: &[Point]| Rule {
        is_higher,
        auc: turned(auc),
        cut_off: two[0].threshold / 2.0 + two[1].threshold / 2.0,
        sensitivity: turned(two[0].sensitivity),
        specificity: turned(two[0].specificity),
    };
    let merit = |rule: &Rule| match criterion {
        Criterion::Youden => rule.sensitivity + rule.specificity,
        Criterion::Accuracy => share * rule.sensitivity + (1.0 - share) * rule.specificity,
        Criterion::EqualRates => -(rule.sensitivity - rule.specificity).abs(),
    };
    // Of equally good cut-offs the more specific wins, so that negating an index changes nothing.
    let margin = if is_higher { 1e-12 } else { -1e-12 };
    curve
        .windows(2)
        .skip(1)
        .map(candidate)
        .reduce(|best, next| if merit(&next) > merit(&best) + margin { next } else { best })
}

impl Cases {
    pub fn of(design: &Design, values: &[f64]) -> Self {
        let positives = design.positives();
        let mut rows = super::samples::ranking(values);
        rows.retain(|&row| values[row].is_finite());
        rows.reverse();
        let mut numbers = vec![None; design.subject_count()];
        let mut subject_count = 0;
        for (row, &subject) in design.subjects.iter().enumerate() {
            if values[row].is_finite() && numbers[subject].is_none() {
                numbers[subject] = Some(subject_count);
                subject_count += 1;
            }
        }
        Self {
            cases: rows.iter().map(|&row| (values[row], positives[row])).collect(),
            subjects: rows.iter().filter_map(|&row| numbers[design.subjects[row]]).collect(),
            subject_count,
        }
    }

    /// `None` unless both groups have values, and these vary.
    pub fn rule(&self, direction: Direction, criterion: Criterion) -> Option<Rule> {
        rule(&self.cases, direction, criterion)
    }

    /// One less the specificity, and the sensitivity, at each cut-off.
    pub fn curve(&self, is_higher: bool) -> Vec<(f64, f64)> {
        let point = |roc: Point| match is_higher {
            true => (1.0 - roc.specificity, roc.sensitivity),
            false => (roc.specificity, 1.0 - roc.sensitivity),
        };
        roc::sorted_curve(&self.cases).into_iter().map(point).collect()
    }

    /// DeLong's, which takes rows as independent.
    pub fn standard_error(&self) -> f64 {
        let (scores, positive): (Vec<f64>, Vec<bool>) = self.cases.iter().copied().unzip();
        roc::delong_variance(&scores, &positive).map_or(f64::NAN, f64::sqrt)
    }

    /// The AUC with the percentile interval of resampled subjects. Where resampling cannot move it, as when the
    /// groups do not overlap, the interval is Newcombe's.
    pub fn bootstrap(&self, rule: &Rule, resamples: usize, random: &mut Random) -> Estimate {
        let resampled = |_| {
            let mut draws = vec![0.0; self.subject_count];
            (0..self.subject_count).for_each(|_| draws[random.below(self.subject_count)] += 1.0);
            let mut subjects = self.subjects.iter();
            let mut above = 0.0;
            let mut negatives = 0.0;
            let mut wins = 0.0;
            for tied in self.cases.chunk_by(|a, b| a.0 == b.0) {
                let mut tied_draws = [0.0; 2];
                tied.iter()
                    .zip(&mut subjects)
                    .for_each(|(case, &subject)| tied_draws[usize::from(case.1)] += draws[subject]);
                wins += tied_draws[0] * (above + tied_draws[1] / 2.0);
                (above, negatives) = (above + tied_draws[1], negatives + tied_draws[0]);
            }
            if rule.is_higher { wins / (above * negatives) } else { 1.0 - wins / (above * negatives) }
        };
        let areas = super::samples::known((0..resamples).map(resampled));
        let [low, high] = [0.025, 0.975].map(|share| stats::quantile(&areas, share));
        let positives = self.cases.iter().filter(|case| case.1).count();
        if low < high && positives > 1 && positives + 1 < self.cases.len() {
            return Estimate { value: rule.auc, low, high };
        }
        let share = self.subject_count as f64 / self.cases.len() as f64;
        effects::superiority(rule.auc, share * positives as f64, share * (self.cases.len() - positives) as f64)
    }

    /// Classes each subject's rows by the others' rule. `None` if some subject leaves the others without one.
    pub fn held_out(&self, direction: Direction, criterion: Criterion) -> Option<HeldOut> {
        let folds = if self.subject_count > MOST_FOLDS { 100 } else { self.subject_count };
        let fold_of: Vec<usize> = self.subjects.iter().map(|subject| subject % folds).collect();
        let mut right = [0; 2];
        let mut all = [0; 2];
        let mut areas = 0.0;
        let mut others = Vec::new();
        for fold in 0..folds {
            let rows = || self.cases.iter().zip(&fold_of);
            others.clear();
            others.extend(rows().filter(|(_, case_fold)| **case_fold != fold).map(|(case, _)| *case));
            let rule = rule(&others, direction, criterion)?;
            areas += rule.auc;
            for (&(value, positive), _) in rows().filter(|(_, case_fold)| **case_fold == fold) {
                let called = if rule.is_higher { value > rule.cut_off } else { value < rule.cut_off };
                right[usize::from(positive)] += usize::from(called == positive);
                all[usize::from(positive)] += 1;
            }
        }
        Some(HeldOut {
            sensitivity: effects::proportion(right[1], all[1]),
            specificity: effects::proportion(right[0], all[0]),
            accuracy: effects::proportion(right[0] + right[1], all[0] + all[1]),
            mean_auc: areas / folds as f64,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::tests::design;
    use super::*;

    /// Of `count` subjects every third is positive and shifted; each has `copies` equal rows.
    fn cases(count: usize, copies: usize, shift: f64, seed: u64) -> Cases {
        let subject_effects = Random::new(seed).normals(count);
        let (groups, subjects): (Vec<usize>, Vec<usize>) =
            (0..count * copies).map(|row| (usize::from((row / copies).is_multiple_of(3)), row / copies)).unzip();
        let values: Vec<f64> =
            groups.iter().zip(&subjects).map(|(&group, &at)| subject_effects[at] + shift * group as f64).collect();
        Cases::of(&design(&groups, &subjects, &[]), &values)
    }

    #[test]
    fn the_mean_of_the_left_out_areas_is_the_plain_area() {
        let cohort = cases(31, 1, -1.0, 1);
        let rule = cohort.rule(Direction::Lower, Criterion::Accuracy).unwrap();
        assert!((cohort.held_out(Direction::Lower, Criterion::Accuracy).unwrap().mean_auc - rule.auc).abs() < 1e-12);
    }

    #[test]
    fn shifted_gaussians_have_the_binormal_area_and_a_cut_off_midway() {
        let rule = cases(30_000, 1, -2.0, 1).rule(Direction::Auto, Criterion::EqualRates).unwrap();
        assert!(!rule.is_higher && (rule.auc - 0.9214).abs() < 0.005, "{rule:?}");
        assert!((rule.cut_off + 1.0).abs() < 0.03 && (rule.sensitivity - 0.8413).abs() < 0.01, "{rule:?}");
    }

    #[test]
    fn noise_looks_useful_until_it_is_held_out() {
        let (mut apparent, mut held) = (0.0, 0.0);
        for cohort in (0..200).map(|seed| cases(24, 3, 0.0, seed)) {
            let rule = cohort.rule(Direction::Auto, Criterion::Youden).unwrap();
            let out = cohort.held_out(Direction::Auto, Criterion::Youden).unwrap();
            apparent += (rule.sensitivity + rule.specificity) / 400.0;
            held += (out.sensitivity.value + out.specificity.value) / 400.0;
        }
        assert!(apparent > 0.62 && held < 0.53, "{apparent}, {held}");
    }

    #[test]
    fn copies_of_a_subject_do_not_narrow_the_interval() {
        let [once, copied] = [1, 6].map(|copies| {
            let cohort = cases(90, copies, 1.0, 1);
            let interval =
                cohort.bootstrap(&cohort.rule(Direction::Auto, Criterion::Youden).unwrap(), 1000, &mut Random::new(1));
            interval.high - interval.low
        });
        assert!((once - copied).abs() < 1e-9 && (once / cases(90, 1, 1.0, 1).standard_error() - 3.92).abs() < 0.4);
    }
}
