//! A feature's values by group and by subject.

use super::design::Design;
use numerics::stats;
use numerics::stats::inference::means::{Summary, anova};
use std::collections::BTreeMap;

impl Design {
    /// The rows of each subject within each group, by subject and then by group.
    fn cells(&self) -> BTreeMap<(usize, usize), Vec<usize>> {
        let mut cells = BTreeMap::<_, Vec<usize>>::new();
        for (row, &subject) in self.subjects.iter().enumerate() {
            cells.entry((subject, self.groups.get(row).copied().unwrap_or_default())).or_default().push(row);
        }
        cells
    }

    /// Whether some subject has several rows in one group.
    pub fn has_repeats(&self) -> bool {
        self.cells().len() < self.rows.len()
    }

    /// How many subjects have rows in more than one group.
    pub fn crossing_subjects(&self) -> usize {
        let subjects: Vec<usize> = self.cells().into_keys().map(|(subject, _)| subject).collect();
        subjects.chunk_by(|a, b| a == b).filter(|subject_rows| subject_rows.len() > 1).count()
    }

    /// With one row for each subject in each group, which holds the means of its known values.
    pub fn averaged(mut self) -> Self {
        let cells = self.cells();
        if cells.len() == self.rows.len() {
            return self;
        }
        self.notes.push(format!(
            "Rows of one subject and group are averaged: {} rows become {}.",
            self.rows.len(),
            cells.len()
        ));
        for feature in &mut self.features {
            let mean = |rows: &Vec<usize>| Summary::of(&known(rows.iter().map(|&row| feature.values[row]))).mean;
            feature.values = cells.values().map(mean).collect();
        }
        self.rows = cells.values().map(|rows| self.rows[rows[0]]).collect();
        (self.subjects, self.groups) = cells.into_keys().unzip();
        self
    }

    /// The known values of each group.
    pub fn by_group(&self, values: &[f64]) -> Vec<Vec<f64>> {
        let mut groups = vec![Vec::new(); self.levels.len()];
        let rows = self.groups.iter().zip(values).filter(|(_, value)| value.is_finite());
        rows.for_each(|(&group, &value)| groups[group].push(value));
        groups
    }

    /// For each of `groups`, the values of the subjects who have one in all of them. There must be no repeats.
    pub fn matched(&self, values: &[f64], groups: &[usize]) -> Vec<Vec<f64>> {
        let mut grid = vec![f64::NAN; self.subject_count() * groups.len()];
        for (row, value) in values.iter().enumerate() {
            if let Some(place) = groups.iter().position(|&group| group == self.groups[row]) {
                grid[self.subjects[row] * groups.len() + place] = *value;
            }
        }
        let whole = || {
            grid.chunks(groups.len().max(1))
                .filter(|subject_values| subject_values.iter().all(|value| value.is_finite()))
        };
        (0..groups.len()).map(|place| whole().map(|subject_values| subject_values[place]).collect()).collect()
    }

    /// By how much treating rows as independent overstates their number: Kish's design effect, from the correlation
    /// within subjects. It is the median over the features.
    pub fn design_effect(&self) -> f64 {
        let cells = self.cells();
        let effect = |values: &[f64]| {
            let centres: Vec<f64> = self.by_group(values).iter().map(|group| stats::mean(group)).collect();
            let summary = |(&(_, group), rows): (&(usize, usize), &Vec<usize>)| {
                Summary::of(&known(rows.iter().map(|&row| values[row] - centres[group])))
            };
            let subjects: Vec<Summary> = cells.iter().map(summary).filter(|subject| subject.count > 0.0).collect();
            let rows: f64 = subjects.iter().map(|subject| subject.count).sum();
            let usual = subjects.iter().map(|subject| subject.count * subject.count).sum::<f64>() / rows;
            let size = (rows - usual) / (subjects.len() as f64 - 1.0);
            let likeness = anova(&subjects).map_or(1.0, |f| (f.statistic - 1.0) / (f.statistic + size - 1.0));
            1.0 + (usual - 1.0) * likeness.max(0.0)
        };
        stats::median(&known(self.features.iter().map(|feature| effect(&feature.values))))
    }

    /// Features, the fullest first, for as long as four fifths of the rows have them all; and those rows.
    pub fn complete_block(&self) -> (Vec<usize>, Vec<usize>) {
        let mut order: Vec<(usize, usize)> =
            self.features.iter().map(|feature| self.rows.len() - feature.known().len()).zip(0..).collect();
        order.sort_unstable();
        let mut features = Vec::new();
        let mut rows: Vec<usize> = (0..self.rows.len()).collect();
        let least = (self.rows.len() - order.first().map_or(0, |fullest| fullest.0)) * 4 / 5;
        for (_, feature) in order {
            let left: Vec<usize> =
                rows.iter().copied().filter(|&row| self.features[feature].values[row].is_finite()).collect();
            if left.len() >= least {
                rows = left;
                features.push(feature);
            }
        }
        (features, rows)
    }
}

pub fn known(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    values.into_iter().filter(|value| value.is_finite()).collect()
}

/// The values at some positions.
pub fn picked(values: &[f64], rows: &[usize]) -> Vec<f64> {
    rows.iter().map(|&row| values[row]).collect()
}

/// Positions from the smallest key up, with NaN last and equal keys in their order.
pub fn ranking(keys: &[f64]) -> Vec<usize> {
    let key = |at: usize| if keys[at].is_nan() { f64::INFINITY } else { keys[at] };
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_unstable_by(|&a, &b| key(a).total_cmp(&key(b)).then(a.cmp(&b)));
    order
}

impl Design {
    /// Makes one subject of all the rows in each cube of edge `edge_mm`, given the position of each row of the table.
    pub fn group_by_region(&mut self, positions_mm: &[[f64; 3]], edge_mm: f64) {
        let mut regions = BTreeMap::new();
        for (subject, &row) in self.subjects.iter_mut().zip(&self.rows) {
            let cube = positions_mm[row].map(|coordinate| (coordinate / edge_mm).floor() as i64);
            let next = regions.len();
            *subject = *regions.entry(cube).or_insert(next);
        }
        self.subject_column = Some("region".into());
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::super::design::Feature;
    use super::*;
    use numerics::random::Random;

    /// Features named by their positions, and groups by their numbers.
    pub fn design(groups: &[usize], subjects: &[usize], columns: &[Vec<f64>]) -> Design {
        let feature = |(place, values): (usize, &Vec<f64>)| Feature {
            name: place.to_string(),
            unit: String::new(),
            column: place.to_string(),
            level: None,
            values: values.clone(),
        };
        Design {
            rows: (0..groups.len()).collect(),
            levels: (0..=*groups.iter().max().unwrap()).map(|group| group.to_string()).collect(),
            groups: groups.into(),
            subjects: subjects.into(),
            features: columns.iter().enumerate().map(feature).collect(),
            ..Design::default()
        }
    }

    /// Two groups of 200 subjects, with a Gaussian feature for each shift of the second group.
    pub fn shifted(shifts: &[f64]) -> Design {
        let mut random = Random::new(1);
        let subjects: Vec<usize> = (0..400).collect();
        let groups: Vec<usize> = subjects.iter().map(|subject| subject % 2).collect();
        let column = |shift: &f64| groups.iter().map(|&group| random.normal() + shift * group as f64).collect();
        design(&groups, &subjects, &shifts.iter().map(column).collect::<Vec<_>>())
    }

    #[test]
    fn subjects_are_matched_whatever_the_order_of_their_rows() {
        let values = vec![1.0, 20.0, 10.0, 2.0, 4.0, 5.0, f64::NAN];
        let cohort = design(&[0, 1, 1, 0, 0, 0, 1], &[0, 1, 0, 1, 1, 2, 2], &[values]);
        assert!(cohort.has_repeats() && cohort.crossing_subjects() == 3);
        let cohort = cohort.averaged();
        assert_eq!(cohort.matched(&cohort.features[0].values, &[1, 0]), [[10.0, 20.0], [1.0, 3.0]]);
    }

    #[test]
    fn five_rows_that_correlate_by_a_half_count_as_a_third() {
        let mut random = Random::new(1);
        let subjects: Vec<usize> = (0..5000).map(|row| row / 5).collect();
        let subject_effects = random.normals(1000);
        let values = subjects
            .iter()
            .map(|&subject| subject_effects[subject] + random.normal() + (subject % 2 * 9) as f64)
            .collect();
        let groups: Vec<usize> = subjects.iter().map(|subject| subject % 2).collect();
        assert!((design(&groups, &subjects, &[values]).design_effect() - 3.0).abs() < 0.15);
    }

    #[test]
    fn points_in_one_cube_are_one_subject() {
        let mut map = design(&[0; 4], &[0, 1, 2, 3], &[]);
        map.group_by_region(&[[1.0, 1.0, 1.0], [-1.0, 1.0, 1.0], [19.0, 5.0, 0.0], [1.0, 1.0, 21.0]], 20.0);
        assert_eq!(map.subjects, [0, 1, 0, 2]);
    }
}
