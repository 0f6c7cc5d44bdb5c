//! Whether a second measurement follows the first alike in two groups (Zar, Biostatistical Analysis).

use super::outcome::Groups;
use super::samples::picked;
use super::twice::Twice;
use crate::{Error, Result};
use numerics::stats::inference::lines::{Regression, differs, height_difference, slope_difference};
use numerics::stats::inference::means::Contrast;

/// One group's least-squares line of the second measurement on the first.
pub struct GroupLine {
    pub first: Vec<f64>,
    pub second: Vec<f64>,
    pub fit: Regression,
    /// Of each case.
    pub leverages: Vec<f64>,
}

/// Differences are the positive group's less the other's.
pub struct TwoLines {
    pub lines: [GroupLine; 2],
    pub slopes: Contrast,
    /// In the unit of the measurements. `None` if the slopes differ.
    pub heights: Option<Contrast>,
}

impl GroupLine {
    fn fit(twice: &Twice, groups: &Groups, group: usize) -> Result<Self> {
        let is_member = |case: &usize| groups.of_row[twice.rows[*case]] == Some(group);
        let members: Vec<usize> = (0..twice.rows.len()).filter(is_member).collect();
        let [first, second] = twice.values.each_ref().map(|values| picked(values, &members));
        let fit = Regression::fit(&first, &second).ok_or_else(|| {
            let level = &groups.levels[group];
            Error::Unsuitable(format!(
                "A line needs three cases whose first values vary, which the group \"{level}\" lacks."
            ))
        })?;
        let leverages = first.iter().map(|&value| fit.leverage(value)).collect();
        Ok(Self { first, second, fit, leverages })
    }

    pub fn largest_leverage(&self) -> f64 {
        self.leverages.iter().copied().fold(0.0, f64::max)
    }
}

impl TwoLines {
    /// The lines of the first two groups. Their heights are compared unless the slopes differ with a p under `alpha`.
    pub fn fit(twice: &Twice, groups: &Groups, alpha: f64) -> Result<Self> {
        let negative = GroupLine::fit(twice, groups, 0)?;
        let positive = GroupLine::fit(twice, groups, 1)?;
        let slopes = slope_difference(&positive.fit, &negative.fit);
        let slopes_differ = differs(slopes).is_some_and(|test| test.p < alpha);
        let heights = (!slopes_differ).then(|| height_difference(&positive.fit, &negative.fit));
        Ok(Self { lines: [negative, positive], slopes, heights })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The line y = x, and another. The residuals are orthogonal to both, so each fit is exact.
    fn beside_the_identity(slope: f64, intercept: f64) -> TwoLines {
        let first = [0.0, 1.0, 2.0, 3.0].repeat(2);
        let residuals = [0.1, -0.1, -0.1, 0.1];
        let line = |case: usize| if case < 4 { first[case] } else { intercept + slope * first[case] };
        let second = (0..8).map(|case| line(case) + residuals[case % 4]).collect();
        let twice = Twice { values: [first, second], rows: (0..8).collect(), ..Twice::default() };
        let of_row = (0..8).map(|row| Some(row / 4)).collect();
        let groups = Groups { column: "group".into(), levels: vec!["a".into(), "b".into()], of_row };
        TwoLines::fit(&twice, &groups, 0.05).unwrap()
    }

    #[test]
    fn only_parallel_lines_have_a_difference_in_height() {
        let parallel = beside_the_identity(1.0, 5.0);
        assert!((parallel.heights.unwrap().value - 5.0).abs() < 1e-12);
        assert!((parallel.lines[0].largest_leverage() - (0.25 + 2.25 / 5.0)).abs() < 1e-12);
        let crossing = beside_the_identity(3.0, 0.0);
        assert!((crossing.slopes.value - 2.0).abs() < 1e-12 && crossing.heights.is_none());
    }
}
