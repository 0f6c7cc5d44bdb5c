//! Hotelling's T² between two groups, with variables added one by one.

use super::Test;
use super::means::Summary;
use super::sweep::DEPENDENT;
use crate::linalg::symmetric::dot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// The position of the column that was added.
    pub column: usize,
    pub t_squared: f64,
    pub test: Test,
}

/// The F-test of a T² over `count` cases in all.
pub fn test(t_squared: f64, count: usize, variables: usize) -> Option<Test> {
    let (n, p) = (count as f64, variables as f64);
    Test::fisher(t_squared * (n - p - 1.0) / (p * (n - 2.0)), p, n - p - 1.0)
}

/// What is left of a column once the chosen ones are regressed out, in units of its first length within groups.
struct Candidate {
    column: usize,
    within: Vec<f64>,
    difference: f64,
}

impl Candidate {
    fn new(column: usize, values: &[f64], first: &[bool]) -> Option<Self> {
        let [b, a] = [false, true].map(|group| {
            let members = values.iter().zip(first).filter(|(_, is_first)| **is_first == group);
            Summary::of(&members.map(|(value, _)| *value).collect::<Vec<_>>()).mean
        });
        let mut within: Vec<f64> =
            values.iter().zip(first).map(|(value, &is_first)| value - if is_first { a } else { b }).collect();
        let length = Some(dot(&within, &within).sqrt()).filter(|length| length.is_normal())?;
        within.iter_mut().for_each(|value| *value /= length);
        Some(Self { column, within, difference: (a - b) / length })
    }

    fn gain(&self) -> f64 {
        self.difference.powi(2) / dot(&self.within, &self.within)
    }
}

/// Each step adds the column that raises T² most. It ends early when columns or degrees of freedom run out.
pub fn forward_selection(columns: &[Vec<f64>], first: &[bool], most: usize) -> Vec<Step> {
    let n = first.len() as f64;
    let members = first.iter().filter(|&&is_first| is_first).count() as f64;
    let mut left: Vec<Candidate> =
        columns.iter().enumerate().filter_map(|(column, values)| Candidate::new(column, values, first)).collect();
    let mut steps = Vec::new();
    let mut t_squared = 0.0;
    while steps.len() < most {
        let gains = left.iter().map(Candidate::gain).enumerate().rev();
        let Some((best, gain)) = gains.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        t_squared += gain * (n - 2.0) * members * (n - members) / n;
        let Some(test) = test(t_squared, first.len(), steps.len() + 1) else { break };
        let Candidate { column, within, difference } = left.remove(best);
        steps.push(Step { column, t_squared, test });
        let squares = dot(&within, &within);
        left.retain_mut(|other| {
            let share = dot(&other.within, &within) / squares;
            other.within.iter_mut().zip(&within).for_each(|(value, residual)| *value -= share * residual);
            other.difference -= share * difference;
            dot(&other.within, &other.within) > DEPENDENT
        });
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::super::{Alternative, assert_close, means::Contrast};
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_published_t_squared_gives_its_f() {
        // Sassi, table 4.7.
        let result = test(32.10, 362, 16).unwrap();
        assert_close(result.statistic, 1.92, 0.005);
        assert_close(result.p, 0.018, 0.0005);
    }

    #[test]
    fn one_variable_gives_t_squared_and_its_copy_adds_nothing() {
        let mut random = Random::new(1);
        let first: Vec<bool> = (0..30).map(|row| row < 12).collect();
        let marker: Vec<f64> = first.iter().map(|&is_first| random.normal() + 2.0 * f64::from(is_first)).collect();
        let steps = forward_selection(&[random.normals(30), marker.clone(), marker.clone(), vec![0.1; 30]], &first, 9);
        let t = Contrast::pooled(Summary::of(&marker[..12]), Summary::of(&marker[12..])).test(Alternative::TwoSided);
        assert_eq!(steps.iter().map(|step| step.column).collect::<Vec<_>>(), [1, 0]);
        assert_close(steps[0].t_squared, t.unwrap().statistic.powi(2), 1e-9);
    }
}
