//! How an index discriminates when it is computed from each subset of the leads (Meo, sections 4.4, 5.4 and 6.3).

use super::columns::listed;
use super::design::{Design, Feature};
use super::discrimination::Direction;
use super::samples::{known, picked};
use crate::leads::standard_name;
use crate::{Error, Result};
use numerics::random::Random;
use numerics::stats;
use std::ops::Range;

pub const MOST_LEADS: usize = 12;

/// How single leads' values become a subset's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Combine {
    Median,
    Mean,
}

pub struct Subset {
    /// Places in the list of leads.
    pub leads: Vec<usize>,
    /// The rows that have the index, and its rank in each.
    rows: Vec<usize>,
    ranks: Vec<f64>,
}

pub struct Sweep {
    /// What the columns' names share.
    pub index: String,
    pub leads: Vec<String>,
    /// Whether the table held the index of each subset, so that nothing was combined.
    pub is_recomputed: bool,
    /// From the smallest up.
    pub subsets: Vec<Subset>,
    /// Other indices that the table has for several leads.
    pub others: Vec<String>,
}

/// The non-empty subsets of `count` places, from the smallest up.
pub fn subsets(count: usize) -> Vec<Vec<usize>> {
    let of_size = |size: u32| (1..1_usize << count).filter(move |mask| mask.count_ones() == size);
    (1..=count as u32)
        .flat_map(of_size)
        .map(|mask| (0..count).filter(|place| mask >> place & 1 == 1).collect())
        .collect()
}

/// The index and the leads of a name such as `amplitude_V1` or `stv_I+II+V1`.
fn parts(feature: &Feature) -> (&str, &str) {
    feature.name.rsplit_once(['_', ' ', '.', '-']).unwrap_or(("", &feature.name))
}

/// Each index that has several columns of leads, the one with most first.
fn families(features: &[Feature]) -> Vec<(&str, Vec<&Feature>)> {
    let mut families: Vec<(&str, Vec<&Feature>)> = Vec::new();
    for feature in features {
        match families.iter_mut().rfind(|family| family.0 == parts(feature).0) {
            Some(family) => family.1.push(feature),
            None => families.push((parts(feature).0, vec![feature])),
        }
    }
    for (_, members) in &mut families {
        if !members.iter().any(|feature| parts(feature).1.contains('+')) {
            members.retain(|feature| standard_name(parts(feature).1).is_some());
        }
    }
    families.retain(|family| family.1.len() > 1);
    if let Some(most) = (0..families.len()).rev().max_by_key(|&family| families[family].1.len()) {
        families.swap(0, most);
    }
    families
}

impl Subset {
    fn new(leads: Vec<usize>, values: &[f64]) -> Self {
        let rows: Vec<usize> = (0..values.len()).filter(|&row| values[row].is_finite()).collect();
        Self { leads, ranks: stats::ranks(&picked(values, &rows)), rows }
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// Of higher values. `positive` holds 1 or 0 for each row of the design. NaN unless both groups have values.
    pub fn auc(&self, positive: &[f64]) -> f64 {
        let (mut members, mut sum) = (0.0, 0.0);
        for (&row, rank) in self.rows.iter().zip(&self.ranks) {
            (members, sum) = (members + positive[row], sum + positive[row] * rank);
        }
        (sum - members * (members + 1.0) / 2.0) / (members * (self.rows.len() as f64 - members))
    }
}

impl Sweep {
    /// With `is_named`, features whose names end in no lead stand for a lead each.
    pub fn of(design: &Design, is_named: bool, combine: Combine) -> Result<Self> {
        let mut families = families(&design.features).into_iter();
        let (index, columns): (_, Vec<(&str, &Feature)>) = match families.next() {
            Some((index, members)) => (index, members.into_iter().map(|feature| (parts(feature).1, feature)).collect()),
            None if is_named && design.features.len() > 1 => {
                ("", design.features.iter().map(|feature| (&feature.name[..], feature)).collect())
            }
            None => {
                return Err(Error::Unsuitable(format!(
                    "Needs an index for several leads; run a batch of lead-subset-indices, or set features to a column \
                     per lead, among {}.",
                    listed(design.features.iter().map(|feature| &feature.name))
                )));
            }
        };
        let mut leads: Vec<String> = Vec::new();
        let mut place = |name: &str| {
            leads.iter().position(|lead| lead == name).unwrap_or_else(|| {
                leads.push(name.into());
                leads.len() - 1
            })
        };
        let given: Vec<Vec<usize>> =
            columns.iter().map(|(names, _)| names.split('+').map(&mut place).collect()).collect();
        let is_recomputed = given.iter().any(|subset| subset.len() > 1);
        let mut scored: Vec<Subset> = if is_recomputed {
            given.into_iter().zip(&columns).map(|(leads, (_, feature))| Subset::new(leads, &feature.values)).collect()
        } else {
            let is_too_large = design.rows.len() > 2_000_000 >> leads.len().min(MOST_LEADS);
            if leads.len() > MOST_LEADS || is_too_large {
                let count = leads.len();
                return Err(Error::Unsuitable(format!("{count} leads have too many subsets; name fewer in features.")));
            }
            let combined = |subset: Vec<usize>| {
                let value = |row: usize| match known(subset.iter().map(|&lead| columns[lead].1.values[row])) {
                    lead_values if lead_values.len() < subset.len() => f64::NAN,
                    lead_values if combine == Combine::Mean => stats::mean(&lead_values),
                    mut lead_values => stats::quantile_in_place(&mut lead_values, 0.5),
                };
                let values: Vec<f64> = (0..design.rows.len()).map(value).collect();
                Subset::new(subset, &values)
            };
            subsets(leads.len()).into_iter().map(combined).collect()
        };
        let positive = labels(design);
        scored.retain(|subset| subset.auc(&positive).is_finite());
        scored.sort_by_key(|subset| subset.leads.len());
        Error::require(1, scored.len(), "subset of leads with values in both groups")?;
        let others = families.map(|family| family.0.into()).collect();
        Ok(Self { index: index.into(), leads, is_recomputed, subsets: scored, others })
    }

    /// Each subset's AUC, all in one direction, which is the largest subset's unless it is given; and whether that is up.
    fn areas(&self, positive: &[f64], direction: Direction) -> (Vec<f64>, bool) {
        let is_higher = direction.is_higher(self.subsets.last().map_or(0.5, |all| all.auc(positive)));
        let area = |subset: &Subset| if is_higher { subset.auc(positive) } else { 1.0 - subset.auc(positive) };
        (self.subsets.iter().map(area).collect(), is_higher)
    }

    /// The best AUC that the same search finds, each time the outcomes are shuffled.
    fn best_by_chance(&self, positive: &[f64], direction: Direction, shuffles: usize, random: &mut Random) -> Vec<f64> {
        let mut shuffled = positive.to_vec();
        let best = |_| {
            random.shuffle(&mut shuffled);
            self.areas(&shuffled, direction).0.into_iter().fold(0.0, f64::max)
        };
        (0..shuffles).map(best).collect()
    }
}

/// 1 for each positive row, and 0 for the others.
fn labels(design: &Design) -> Vec<f64> {
    design.positives().into_iter().map(f64::from).collect()
}

/// The AUCs of the subsets that have one number of leads.
pub struct Size {
    pub leads: usize,
    /// Places in the list of subsets.
    pub subsets: Range<usize>,
    pub best: usize,
    pub min_auc: f64,
    pub mean_auc: f64,
    pub max_auc: f64,
}

/// The search for the subset that discriminates best.
pub struct Search {
    /// The AUC of each subset.
    pub areas: Vec<f64>,
    /// Whether higher values speak for the positive group.
    pub is_higher: bool,
    pub sizes: Vec<Size>,
    pub best: usize,
    /// How often a search on shuffled outcomes does as well, counting the true outcomes once.
    pub best_p: f64,
    /// The 95th percentile of the best AUC on shuffled outcomes.
    pub chance_auc: f64,
    /// For each lead, the mean AUC with it less that without it, averaged over the sizes.
    pub gains: Vec<f64>,
}

impl Sweep {
    /// Scores every subset, and repeats the whole search on `shuffles` permutations of the outcome.
    pub fn search(&self, design: &Design, direction: Direction, shuffles: usize, seed: u64) -> Search {
        let positive = labels(design);
        let (areas, is_higher) = self.areas(&positive, direction);
        let by_chance = self.best_by_chance(&positive, direction, shuffles, &mut Random::new(seed));
        let best = best_of(&areas, 0..areas.len());
        let as_good = by_chance.iter().filter(|&&area| area >= areas[best] - 1e-12).count();
        let sizes = self.sizes(&areas);
        Search {
            is_higher,
            best,
            best_p: (as_good + 1) as f64 / (shuffles + 1) as f64,
            chance_auc: stats::quantile(&by_chance, 0.95),
            gains: (0..self.leads.len()).map(|lead| self.gain(lead, &sizes, &areas)).collect(),
            sizes,
            areas,
        }
    }

    fn sizes(&self, areas: &[f64]) -> Vec<Size> {
        let mut end = 0;
        let summarise = |alike: &[Subset]| {
            let subsets = end..end + alike.len();
            end = subsets.end;
            let best = best_of(areas, subsets.clone());
            let among = &areas[subsets.clone()];
            Size {
                leads: alike[0].leads.len(),
                subsets,
                best,
                min_auc: among.iter().copied().fold(1.0, f64::min),
                mean_auc: stats::mean(among),
                max_auc: areas[best],
            }
        };
        self.subsets.chunk_by(|a, b| a.leads.len() == b.leads.len()).map(summarise).collect()
    }

    fn gain(&self, lead: usize, sizes: &[Size], areas: &[f64]) -> f64 {
        let gain_at = |size: &Size| {
            let (with, without): (Vec<usize>, Vec<usize>) =
                size.subsets.clone().partition(|&subset| self.subsets[subset].leads.contains(&lead));
            stats::mean(&picked(areas, &with)) - stats::mean(&picked(areas, &without))
        };
        stats::mean(&known(sizes.iter().map(gain_at)))
    }
}

/// Of equally good subsets, the first.
fn best_of(areas: &[f64], among: Range<usize>) -> usize {
    among.clone().fold(among.start, |best, subset| if areas[subset] > areas[best] { subset } else { best })
}

#[cfg(test)]
mod tests {
    use super::super::samples::tests::{design, shifted};
    use super::*;

    #[test]
    fn each_size_has_its_binomial_count_and_the_last_is_the_full_index() {
        let mut random = Random::new(1);
        let rows: Vec<usize> = (0..30).collect();
        let columns: Vec<Vec<f64>> = (0..8).map(|_| random.normals(30)).collect();
        let noise = design(&rows.iter().map(|row| row % 2).collect::<Vec<_>>(), &rows, &columns);
        let sweep = Sweep::of(&noise, true, Combine::Mean).unwrap();
        let sizes: Vec<usize> = sweep.subsets.chunk_by(|a, b| a.leads.len() == b.leads.len()).map(<[_]>::len).collect();
        assert_eq!(sizes, [8, 28, 56, 70, 56, 28, 8, 1]);
        let sums: Vec<f64> = rows.iter().map(|&row| columns.iter().map(|column| column[row]).sum()).collect();
        let (areas, _) = sweep.areas(&labels(&noise), Direction::Higher);
        assert_eq!(Some(areas[254]), numerics::stats::roc::auc(&sums, &noise.positives()));
        // Searching 255 subsets of noise finds a good one.
        assert!(stats::median(&sweep.best_by_chance(&labels(&noise), Direction::Auto, 50, &mut random)) > 0.68);
    }

    #[test]
    fn columns_of_subsets_are_taken_as_they_are() {
        let mut cohort = design(&[0, 1], &[0, 1], &vec![vec![0.0, 1.0]; 6]);
        let names = ["m.stv_a+b+c", "m.stv_a+b", "m.stv_b+c", "qt V1", "qt V2", "qt max"];
        cohort.features.iter_mut().zip(names).for_each(|(feature, name)| feature.name = name.into());
        let sweep = Sweep::of(&cohort, false, Combine::Median).unwrap();
        assert_eq!((sweep.is_recomputed, &sweep.index[..], &sweep.others[..]), (true, "m.stv", &["qt".to_owned()][..]));
        assert_eq!(
            sweep.subsets.iter().map(|subset| &subset.leads[..]).collect::<Vec<_>>(),
            [&[0, 1][..], &[1, 2], &[0, 1, 2]]
        );
    }

    #[test]
    fn the_search_finds_the_one_lead_that_differs_at_its_binormal_area() {
        let cohort = shifted(&[0.0, 2.0, 0.0]);
        let search = Sweep::of(&cohort, true, Combine::Mean).unwrap().search(&cohort, Direction::Auto, 19, 1);
        assert_eq!((search.best, search.best_p), (1, 1.0 / 20.0));
        // The mean of n leads has the area Φ(2/√(2n)).
        for (size, area) in search.sizes.iter().zip([0.921, 0.841, 0.793]) {
            assert!((size.max_auc - area).abs() < 0.05, "{} leads: {}", size.leads, size.max_auc);
        }
        assert!(search.gains[1] > 0.3 && search.gains[0] < 0.0 && search.gains[2] < 0.0);
    }
}
