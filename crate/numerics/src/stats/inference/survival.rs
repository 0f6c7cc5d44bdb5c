//! Kaplan and Meier's curve and the log-rank test.

use super::sweep::sweep_all;
use super::{Estimate, Test};
use crate::linalg::pca::Matrix;

/// How long a case was followed, and whether that ended in the event.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FollowUp {
    pub time: f64,
    pub event: bool,
}

/// A time at which cases left, and the survival from then on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub time: f64,
    pub at_risk: usize,
    pub events: usize,
    pub censored: usize,
    /// With Greenwood's variance on the log-log scale, so that the interval stays between 0 and 1.
    pub survival: Estimate,
}

/// The positions of the cases, from the shortest time up.
pub(super) fn by_time(cases: &[FollowUp]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..cases.len()).collect();
    order.sort_unstable_by(|&a, &b| cases[a].time.total_cmp(&cases[b].time));
    order
}

pub fn kaplan_meier(cases: &[FollowUp]) -> Vec<Step> {
    let mut left = cases.len();
    let mut share = 1.0_f64;
    let mut greenwood = 0.0_f64;
    let step = |tied: &[usize]| {
        let at_risk = left;
        let events = tied.iter().filter(|&&case| cases[case].event).count();
        left -= tied.len();
        share *= 1.0 - events as f64 / at_risk as f64;
        greenwood += events as f64 / (at_risk as f64 * (at_risk - events) as f64);
        let survival = match share {
            1.0 => Estimate { value: 1.0, low: 1.0, high: 1.0 },
            0.0 => Estimate { value: 0.0, ..Estimate::UNKNOWN },
            _ => Estimate::normal(-(-share.ln()).ln(), -greenwood.sqrt() / share.ln()).map(|x| (-(-x).exp()).exp()),
        };
        let survival = Estimate { value: share, ..survival };
        Step { time: cases[tied[0]].time, at_risk, events, censored: tied.len() - events, survival }
    };
    by_time(cases).chunk_by(|&a, &b| cases[a].time == cases[b].time).map(step).collect()
}

/// The first times at which the curve and its band reach a half. NaN for one that never does.
pub fn median_time(curve: &[Step]) -> Estimate {
    let first = |of: fn(Estimate) -> f64| {
        curve.iter().find(|step| of(step.survival) <= 0.5 + 1e-12).map_or(f64::NAN, |step| step.time)
    };
    Estimate {
        value: first(|estimate| estimate.value),
        low: first(|estimate| estimate.low.min(estimate.value)),
        high: first(|estimate| estimate.high),
    }
}

/// Whether groups, numbered from 0, have the same hazard. Also gives the events that each would then expect.
pub fn log_rank(cases: &[FollowUp], groups: &[usize]) -> Option<(Test, Vec<f64>)> {
    let count = groups.iter().max()? + 1;
    let (mut at_risk, mut expected) = (vec![0.0; count], vec![0.0; count]);
    // The covariances, bordered by each group's excess of events. Sweeping leaves −χ² in the corner.
    let mut bordered = Matrix::zeros(count + 1, count + 1);
    for tied in by_time(cases).chunk_by(|&a, &b| cases[a].time == cases[b].time).rev() {
        let mut events = 0.0;
        for &case in tied {
            at_risk[groups[case]] += 1.0;
            bordered[(count, groups[case])] += f64::from(cases[case].event);
            events += f64::from(cases[case].event);
        }
        let all: f64 = at_risk.iter().sum();
        let spread = events * (all - events) / (all - 1.0).max(1.0);
        for (one, in_group) in at_risk.iter().enumerate() {
            expected[one] += events * in_group / all;
            for (other, theirs) in at_risk.iter().enumerate() {
                bordered[(one, other)] += spread * in_group / all * (f64::from(one == other) - theirs / all);
            }
        }
    }
    for (group, expected) in expected.iter().enumerate() {
        bordered[(count, group)] -= expected;
        bordered[(group, count)] = bordered[(count, group)];
    }
    let degrees = count + 1 - sweep_all(&mut bordered).len();
    Some((Test::chi_squared(bordered[(count, count)].abs(), degrees)?, expected))
}

#[cfg(test)]
pub(super) mod tests {
    use super::super::assert_close;
    use super::*;

    /// The remission times in weeks of Freireich et al. (1963), treated first. Negative times are censored.
    pub fn remissions() -> Vec<FollowUp> {
        let treated = [6, 6, 6, -6, 7, -9, 10, -10, -11, 13, 16, -17, -19, -20, 22, 23, -25, -32, -32, -34, -35];
        let controls = [1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23];
        treated
            .into_iter()
            .chain(controls)
            .map(|weeks| FollowUp { time: f64::from(weeks).abs(), event: weeks > 0 })
            .collect()
    }

    #[test]
    fn the_remission_trial_has_its_textbook_curve_and_test() {
        let curve = kaplan_meier(&remissions()[..21]);
        assert_close(curve[0].survival.low, 0.620, 1e-3);
        assert_close(curve[curve.len() - 1].survival.value, 0.448, 1e-3);
        assert_eq!((median_time(&curve).value, median_time(&curve).low), (23.0, 13.0));
        let (test, expected) = log_rank(&remissions(), &[[0; 21], [1; 21]].concat()).unwrap();
        assert_close(test.statistic, 16.79, 0.005);
        assert_close(expected[0], 19.25, 0.005);
        assert_eq!((test.degrees[0], log_rank(&remissions(), &[0; 42])), (1.0, None));
    }
}
