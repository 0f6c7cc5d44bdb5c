//! Whether groups differ in a feature, by a test that is named or chosen from the data.
//!
//! The automatic choice joins those of the theses: normality first (Meo, section 4.4; Baldazzi, chapters 4, 5 and 9),
//! then equal variances (Sassi, table 3.6). Unlike them, it falls back on Welch's ANOVA and on Friedman's test.

use super::design::Design;
use numerics::stats::inference::means::{self, Contrast, Summary};
use numerics::stats::inference::{Alternative, Estimate, Test, effects, normality, rank_tests};

/// The level at which an assumption counts as broken.
const ASSUMPTION_LEVEL: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Auto,
    T,
    PooledT,
    WelchT,
    RankSum,
    PairedT,
    SignedRank,
    Anova,
    WelchAnova,
    KruskalWallis,
    ConoverIman,
    Friedman,
    FTest,
    Levene,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "none",
            Self::T | Self::PooledT => "pooled t",
            Self::WelchT => "Welch t",
            Self::RankSum => "rank sum",
            Self::PairedT => "paired t",
            Self::SignedRank => "signed rank",
            Self::Anova => "ANOVA",
            Self::WelchAnova => "Welch ANOVA",
            Self::KruskalWallis => "Kruskal-Wallis",
            Self::ConoverIman => "Conover-Iman",
            Self::Friedman => "Friedman",
            Self::FTest => "F-test of variances",
            Self::Levene => "Levene",
        }
    }

    pub fn effect_name(self) -> &'static str {
        match self {
            Self::Auto => "",
            Self::T | Self::PooledT | Self::WelchT => "Hedges' g",
            Self::PairedT => "Cohen's dz",
            Self::RankSum | Self::SignedRank | Self::ConoverIman => "rank-biserial r",
            Self::Anova | Self::WelchAnova | Self::Levene => "η²",
            Self::KruskalWallis => "ε²",
            Self::Friedman => "Kendall's W",
            Self::FTest => "variance ratio",
        }
    }

    pub fn is_paired(self) -> bool {
        matches!(self, Self::PairedT | Self::SignedRank | Self::Friedman)
    }

    pub fn uses_ranks(self) -> bool {
        matches!(self, Self::RankSum | Self::SignedRank | Self::KruskalWallis | Self::ConoverIman | Self::Friedman)
    }

    /// Whether it takes all the groups at once.
    fn is_overall(self) -> bool {
        matches!(self, Self::Anova | Self::WelchAnova | Self::KruskalWallis | Self::Friedman | Self::Levene)
    }

    /// The test that then finds which groups differ.
    fn follow_up(self) -> Self {
        match self {
            Self::Anova => Self::PooledT,
            Self::WelchAnova => Self::WelchT,
            Self::KruskalWallis => Self::ConoverIman,
            Self::Levene => Self::FTest,
            _ => Self::SignedRank,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Normality {
    ShapiroWilk,
    Lilliefors,
}

impl Normality {
    /// Why some of the named samples cannot be taken as normal.
    fn doubt(self, samples: &[(&str, &[f64])]) -> Option<String> {
        samples.iter().find_map(|(name, values)| {
            let (title, test) = match self {
                Self::ShapiroWilk => ("Shapiro-Wilk", normality::shapiro_wilk(values)),
                Self::Lilliefors => ("Lilliefors", normality::lilliefors(values)),
            };
            match test {
                None => Some(format!("too few distinct values in {name} to check normality")),
                Some(test) => {
                    (test.p < ASSUMPTION_LEVEL).then(|| format!("not normal in {name} ({title} {})", p_text(test.p)))
                }
            }
        })
    }
}

pub fn p_text(p: f64) -> String {
    if p < 0.001 { "p < 0.001".into() } else { format!("p = {p:.3}") }
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub kind: Kind,
    /// The design must then have no repeats.
    pub is_paired: bool,
    pub normality: Normality,
    pub alternative: Alternative,
    /// In each, the first group is compared against the second.
    pub pairs: Vec<[usize; 2]>,
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub feature: usize,
    /// `None` for all the groups at once.
    pub pair: Option<[usize; 2]>,
    pub kind: Kind,
    /// Why this test was chosen, or why it has no result.
    pub why: String,
    /// Values or, in a paired test, subjects.
    pub count: usize,
    pub test: Option<Test>,
    pub is_exact: bool,
    pub effect: Estimate,
    /// In the feature's unit: of means or, for ranks, Hodges and Lehmann's.
    pub difference: Estimate,
}

impl Comparison {
    pub fn p(&self) -> f64 {
        self.test.map_or(f64::NAN, |test| test.p)
    }

    fn untested(feature: usize, pair: Option<[usize; 2]>, kind: Kind, count: usize, why: String) -> Self {
        let effect = Estimate::UNKNOWN;
        let difference = Estimate::UNKNOWN;
        Self { feature, pair, kind, why, count, test: None, is_exact: false, effect, difference }
    }

    fn with(self, test: Option<Test>, effect: Estimate, difference: Estimate) -> Self {
        match test {
            Some(_) => Self { test, effect, difference, ..self },
            None => Self { why: "not tested: the values are too few, or do not vary enough".into(), ..self },
        }
    }
}

/// One feature's values, sorted into groups.
struct Grouped<'a> {
    design: &'a Design,
    plan: &'a Plan,
    feature: usize,
    groups: Vec<Vec<f64>>,
    /// The groups that have values.
    present: Vec<usize>,
}

impl Plan {
    /// A feature's main comparisons and, after a test of over two groups at once, those of its pairs.
    pub fn compare(&self, design: &Design, feature: usize) -> (Vec<Comparison>, Vec<Comparison>) {
        let groups = design.by_group(&design.features[feature].values);
        let present = (0..groups.len()).filter(|&group| !groups[group].is_empty()).collect();
        let grouped = Grouped { design, plan: self, feature, groups, present };
        let pairs = |kind: Kind| self.pairs.iter().map(|&pair| grouped.pair(pair, kind)).collect();
        let has_many = design.levels.len() > 2;
        if !(self.kind.is_overall() || (self.kind == Kind::Auto && has_many)) {
            return (pairs(self.kind), Vec::new());
        }
        let overall = grouped.overall();
        let after = if has_many { pairs(overall.kind.follow_up()) } else { Vec::new() };
        (vec![overall], after)
    }
}

/// The test for equal or for unequal variances, by what `spread` says of them.
fn by_spread(spread: Option<Test>, title: &str, [equal, unequal]: [Kind; 2]) -> (Kind, String) {
    match spread {
        Some(test) if test.p >= ASSUMPTION_LEVEL => (equal, format!("like variances ({title} {})", p_text(test.p))),
        Some(test) => (unequal, format!("unequal variances ({title} {})", p_text(test.p))),
        None => (unequal, "variances that cannot be compared".into()),
    }
}

impl Grouped<'_> {
    fn slices(&self, groups: &[usize]) -> Vec<&[f64]> {
        groups.iter().map(|&group| &self.groups[group][..]).collect()
    }

    fn matched(&self, groups: &[usize]) -> Vec<Vec<f64>> {
        self.design.matched(&self.design.features[self.feature].values, groups)
    }

    /// `ranked` unless every group looks normal.
    fn choose(&self, groups: &[usize], ranked: Kind, normal: (Kind, String)) -> (Kind, String) {
        let named: Vec<_> =
            groups.iter().map(|&group| (&self.design.levels[group][..], &self.groups[group][..])).collect();
        match self.plan.normality.doubt(&named) {
            Some(doubt) => (ranked, doubt),
            None => (normal.0, format!("no sign against normality, and {}", normal.1)),
        }
    }

    fn overall(&self) -> Comparison {
        let groups = self.slices(&self.present);
        let (kind, why) = match self.plan.kind {
            Kind::Auto if self.plan.is_paired => (Kind::Friedman, "over two conditions in the same subjects".into()),
            Kind::Auto => {
                let normal = by_spread(means::levene(&groups), "Levene", [Kind::Anova, Kind::WelchAnova]);
                self.choose(&self.present, Kind::KruskalWallis, normal)
            }
            kind => (kind, String::new()),
        };
        let count = groups.iter().map(|group| group.len()).sum();
        let mut comparison = Comparison::untested(self.feature, None, kind, count, why);
        if groups.len() < 2 {
            return Comparison { why: "not tested: only one group has values".into(), ..comparison };
        }
        let summaries: Vec<Summary> = groups.iter().map(|group| Summary::of(group)).collect();
        let between = groups.len() as f64 - 1.0;
        let mut within = (count - groups.len()) as f64;
        let explained = |f: Option<Test>| f.map_or(f64::NAN, |f| 1.0 - within / (f.statistic * between + within));
        let (test, share) = match kind {
            Kind::Anova => (means::anova(&summaries), explained(means::anova(&summaries))),
            Kind::WelchAnova => (means::welch_anova(&summaries), explained(means::anova(&summaries))),
            Kind::Levene => (means::levene(&groups), explained(means::levene(&groups))),
            Kind::KruskalWallis => {
                let test = rank_tests::kruskal_wallis(&rank_tests::joint_ranks(&groups));
                (test, test.map_or(f64::NAN, |h| h.statistic / (count - 1) as f64))
            }
            _ => {
                let matched = self.matched(&self.present);
                comparison.count = matched[0].len();
                within = between * (comparison.count as f64 - 1.0);
                let test = rank_tests::friedman(&matched.iter().map(Vec::as_slice).collect::<Vec<_>>());
                (test, test.map_or(f64::NAN, |result| result.statistic / (between * comparison.count as f64)))
            }
        };
        comparison.with(test, effects::eta_squared(share, between, within), Estimate::UNKNOWN)
    }

    fn pair(&self, pair: [usize; 2], kind: Kind) -> Comparison {
        if self.plan.is_paired {
            return self.paired(pair, kind);
        }
        let [a, b] = pair.map(|group| &self.groups[group][..]);
        let alternative = self.plan.alternative;
        let one = Summary::of(a);
        let other = Summary::of(b);
        let count = a.len() + b.len();
        if a.is_empty() || b.is_empty() {
            return Comparison::untested(
                self.feature,
                Some(pair),
                kind,
                count,
                "not tested: a group has no values".into(),
            );
        }
        let spread = means::variance_ratio(one, other, Alternative::TwoSided);
        let normal = by_spread(spread, "F-test", [Kind::PooledT, Kind::WelchT]);
        let (kind, why) = match kind {
            Kind::Auto => self.choose(&pair, Kind::RankSum, normal),
            Kind::T => normal,
            kind => (kind, String::new()),
        };
        let mut comparison = Comparison::untested(self.feature, Some(pair), kind, count, why);
        if kind == Kind::FTest {
            let ratio = spread.map_or(Estimate::UNKNOWN, effects::variance_ratio);
            return comparison.with(means::variance_ratio(one, other, alternative), ratio, Estimate::UNKNOWN);
        }
        if !kind.uses_ranks() {
            let contrast =
                if kind == Kind::WelchT { Contrast::welch(one, other) } else { Contrast::pooled(one, other) };
            return comparison.with(contrast.test(alternative), effects::hedges_g(one, other), contrast.estimate());
        }
        let mut test = rank_tests::rank_sum(a, b, alternative);
        let m = one.count;
        let n = other.count;
        let effect = effects::rank_biserial(test.map_or(m * n / 2.0, |u| u.statistic), m, n);
        if kind == Kind::ConoverIman {
            let [a, b] = pair.map(|group| self.present.partition_point(|&present| present < group));
            test = rank_tests::conover_iman(&rank_tests::joint_ranks(&self.slices(&self.present)), a, b, alternative);
        } else {
            comparison.is_exact = rank_tests::rank_sum_is_exact(a.len(), b.len());
        }
        comparison.with(test, effect, effects::shift(a, b))
    }

    fn paired(&self, pair: [usize; 2], kind: Kind) -> Comparison {
        let matched = self.matched(&pair);
        let differences: Vec<f64> = matched[0].iter().zip(&matched[1]).map(|(a, b)| a - b).collect();
        let (kind, why) = match kind {
            Kind::Auto => match self.plan.normality.doubt(&[("the differences", &differences)]) {
                Some(doubt) => (Kind::SignedRank, doubt),
                None => (Kind::PairedT, "no sign against normality of the differences".into()),
            },
            kind => (kind, String::new()),
        };
        let comparison = Comparison::untested(self.feature, Some(pair), kind, differences.len(), why);
        if differences.is_empty() {
            return Comparison { why: "not tested: no subject has both values".into(), ..comparison };
        }
        if kind == Kind::PairedT {
            let summary = Summary::of(&differences);
            let contrast = Contrast::mean(summary);
            return comparison.with(
                contrast.test(self.plan.alternative),
                effects::cohen_dz(summary),
                contrast.estimate(),
            );
        }
        let test = rank_tests::signed_rank(&differences, self.plan.alternative);
        let changes = differences.iter().filter(|difference| **difference != 0.0).count() as f64;
        let effect = effects::paired_rank_biserial(test.map_or(f64::NAN, |result| result.statistic), changes);
        Comparison { is_exact: rank_tests::signed_rank_is_exact(&differences), ..comparison }.with(
            test,
            effect,
            effects::pseudomedian(&differences),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::tests::design;
    use super::*;
    use numerics::random::Random;
    use numerics::stats::inference::distributions::normal_quantile;

    fn plan(is_paired: bool) -> Plan {
        let normality = Normality::ShapiroWilk;
        let alternative = Alternative::TwoSided;
        Plan { kind: Kind::Auto, is_paired, normality, alternative, pairs: vec![[1, 0]] }
    }

    /// Groups of the same 30 Gaussian quantiles, the last passed through `change`.
    fn chosen(groups: usize, change: fn(f64) -> f64) -> Comparison {
        let value = |row: usize| normal_quantile((row % 30) as f64 / 30.0 + 1.0 / 60.0);
        let rows: Vec<usize> = (0..30 * groups).collect();
        let values = rows.iter().map(|&row| if row / 30 + 1 == groups { change(value(row)) } else { value(row) });
        let cohort = design(&rows.iter().map(|row| row / 30).collect::<Vec<_>>(), &rows, &[values.collect()]);
        plan(false).compare(&cohort, 0).0.remove(0)
    }

    #[test]
    fn the_choice_follows_shape_and_spread_and_says_so() {
        let changes: [fn(f64) -> f64; 3] = [|x| x + 1.0, |x| 4.0 * x, |x| (2.0 * x).exp()];
        assert_eq!(changes.map(|change| chosen(2, change).kind), [Kind::PooledT, Kind::WelchT, Kind::RankSum]);
        assert_eq!(changes.map(|change| chosen(3, change).kind), [Kind::Anova, Kind::WelchAnova, Kind::KruskalWallis]);
        assert_eq!(chosen(2, changes[2]).why, "not normal in 1 (Shapiro-Wilk p < 0.001)");
        assert!((chosen(2, changes[0]).difference.value - 1.0).abs() < 1e-12);
        assert!(chosen(2, |_| f64::NAN).why.contains("no values"));
    }

    #[test]
    fn choosing_from_the_data_keeps_false_findings_near_five_in_a_hundred() {
        let mut random = Random::new(1);
        let mut column = |place: usize| {
            random.normals(24).iter().map(|x| if place.is_multiple_of(2) { x.exp() } else { *x }).collect()
        };
        let columns: Vec<Vec<f64>> = (0..2000).map(&mut column).collect();
        let (groups, subjects): (Vec<usize>, Vec<usize>) = (0..24).map(|row| (row % 2, row / 2)).unzip();
        let noise = design(&groups, &subjects, &columns);
        for is_paired in [false, true] {
            let rejections =
                (0..2000).filter(|&feature| plan(is_paired).compare(&noise, feature).0[0].p() < 0.05).count();
            assert!((70..=130).contains(&rejections), "{rejections}");
        }
    }
}
