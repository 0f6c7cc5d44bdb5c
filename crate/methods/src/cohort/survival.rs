//! Time to an event in a table's rows, and what it depends on (Rivolta, section 4.3).

use super::cells;
use super::columns::{self, listed};
use super::design::{Choice, Design, Feature};
use super::outcome::{self, Groups};
use crate::{Error, Result};
use numerics::stats;
use numerics::stats::inference::correction::Correction;
use numerics::stats::inference::cox::{Cox, Failure, Ties, shrinkage};
use numerics::stats::inference::survival::{FollowUp, Step, kaplan_meier, log_rank, median_time};
use numerics::stats::inference::{Estimate, Test};
use numerics::stats::special::normal_cdf;
use recording::{Table, TableColumn};

const TIMES: [&str; 6] = ["followup", "followuptime", "survivaltime", "timetoevent", "survival", "time"];
const EVENTS: [&str; 5] = ["event", "death", "died", "dead", "recurrence"];
/// Pairs of words for no event and for one, which need no explaining.
const PLAIN_WORDS: [&str; 14] =
    ["0", "1", "no", "yes", "n", "y", "false", "true", "alive", "dead", "alive", "died", "censored", "event"];
pub const MOST_COVARIATES: usize = 30;

pub struct Survival<'a> {
    pub time: &'a TableColumn,
    pub event: &'a TableColumn,
    /// For each row of the table, unless a cell is empty.
    of_row: Vec<Option<FollowUp>>,
}

/// A model, with the numbers of rows and of events behind it.
pub struct Hazards {
    pub cox: Cox,
    pub rows: usize,
    pub events: usize,
}

/// Whether each row had the event.
fn events(table: &Table, column: &TableColumn, value: &str) -> Result<Vec<Option<bool>>> {
    if !value.trim().is_empty() {
        let groups = Groups::new(table, &column.name, value)?;
        return Ok(groups.of_row.into_iter().map(|group| group.map(|group| group == 1)).collect());
    }
    let meaning = |row: usize| match column.text(row).to_lowercase() {
        text if text.is_empty() => Ok(None),
        text => PLAIN_WORDS.iter().position(|word| *word == text).map(|place| Some(place % 2 == 1)).ok_or_else(|| {
            let offer = outcome::levels(column).map_or("many values".into(), listed);
            Error::Unsuitable(format!("{} holds {offer}; set event_value to what marks an event.", column.name))
        }),
    };
    (0..column.len()).map(meaning).collect()
}

impl<'a> Survival<'a> {
    /// From the named columns, or from those whose headings say so. `None` if none is named and none is found.
    pub fn find(table: &'a Table, time: &str, event: &str, event_value: &str) -> Result<Option<Self>> {
        let column = |name: &str, words: &[&str]| match name.trim() {
            "" => Ok(columns::called(table, words)),
            name => columns::find(table, name).map(Some),
        };
        let (Some(time), Some(event)) = (column(time, &TIMES)?, column(event, &EVENTS)?) else {
            if time.trim().is_empty() && event.trim().is_empty() {
                return Ok(None);
            }
            return Err(Error::Unsuitable("Survival needs two columns; set both time and event.".into()));
        };
        let times = time.numbers().filter(|times| !times.iter().any(|time| *time < 0.0)).ok_or_else(|| {
            Error::Unsuitable(format!("{} must hold durations of zero or more; choose another time.", time.name))
        })?;
        let follow_up =
            |(&time, event): (&f64, Option<bool>)| Some(FollowUp { time, event: event.filter(|_| time.is_finite())? });
        Ok(Some(Self {
            time,
            event,
            of_row: times.iter().zip(events(table, event, event_value)?).map(follow_up).collect(),
        }))
    }

    /// Names the filled cells that give their row no follow-up.
    pub fn unused_notes(&self, design: &Design) -> impl Iterator<Item = String> {
        let rows = || design.rows.iter().copied();
        let has_time = |row: &usize| cells::number(self.time, *row).is_some();
        let without_event = rows().filter(has_time).filter(|&row| self.of_row[row].is_none());
        let notes =
            [cells::non_numeric_note(self.time, rows()), cells::unused_note(self.event, without_event, "as an event")];
        notes.into_iter().flatten()
    }

    /// The rows of a design that have a follow-up and all the covariates, with their follow-ups.
    pub fn cases(&self, design: &Design, covariates: &[&Feature]) -> (Vec<usize>, Vec<FollowUp>) {
        let is_whole = |row: &usize| covariates.iter().all(|covariate| covariate.values[*row].is_finite());
        (0..design.rows.len()).filter(is_whole).filter_map(|row| Some((row, self.of_row[design.rows[row]]?))).unzip()
    }

    pub fn hazards(&self, design: &Design, covariates: &[&Feature], ties: Ties) -> Result<Hazards> {
        if covariates.len() > MOST_COVARIATES {
            return Err(Error::Unsuitable(format!(
                "A Cox model takes up to {MOST_COVARIATES} covariates; name fewer."
            )));
        }
        let (rows, cases) = self.cases(design, covariates);
        let events = cases.iter().filter(|case| case.event).count();
        Error::require(covariates.len() + 1, events, "events for this Cox model")?;
        let columns: Vec<Vec<f64>> =
            covariates.iter().map(|feature| super::samples::picked(&feature.values, &rows)).collect();
        let cox =
            Cox::fit(&cases, &columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), ties).map_err(|failure| {
                Error::Unsuitable(match failure {
                    Failure::Singular => "A covariate is constant, or follows from the others; leave it out.".into(),
                    Failure::Unbounded => {
                        "A hazard ratio is infinite, as when a group has no events; leave that covariate out.".into()
                    }
                })
            })?;
        Ok(Hazards { cox, rows: rows.len(), events })
    }
}

fn indicator(name: String, values: Vec<f64>) -> Feature {
    Feature { column: name.clone(), name, unit: String::new(), level: None, values }
}

/// A 0 or 1 for each group but the first.
pub fn group_indicators(design: &Design) -> Vec<Feature> {
    let of = |level: usize| {
        let name = format!("{} against {}", design.levels[level], design.levels[0]);
        indicator(name, design.groups.iter().map(|&group| f64::from(group == level)).collect())
    };
    (1..design.levels.len()).map(of).collect()
}

/// The covariates of a list such as `age, sex, lvef<50`, for the rows of `design`. A threshold makes a 0 or 1.
/// With them come notes on the cells that could not be used.
pub fn covariates(table: &Table, design: &Design, list: &str) -> Result<(Vec<Feature>, Vec<String>)> {
    let mut covariates = Vec::new();
    let mut plain = Vec::new();
    let mut notes = Vec::new();
    for item in list.split(',').filter(|item| !item.trim().is_empty()) {
        match item.find(['<', '>', '≤', '≥']).filter(|_| columns::find(table, item).is_err()) {
            Some(sign) => {
                let mut groups = Groups::new(table, &item[..sign], &item[sign..])?;
                notes.extend(groups.unused_note(table));
                let values = design.rows.iter().map(|&row| groups.of_row[row].map_or(f64::NAN, |group| group as f64));
                covariates.push(indicator(groups.levels.remove(1), values.collect()));
            }
            None => plain.push(item),
        }
    }
    if !plain.is_empty() {
        let all = Design::ungrouped(
            table,
            Choice { outcome: &design.outcome, features: &plain.join(","), ..Choice::default() },
        )?;
        let places: Vec<usize> = design.rows.iter().filter_map(|row| all.rows.binary_search(row).ok()).collect();
        let quantities = all.features.iter().filter(|feature| feature.level.is_none());
        let sources = quantities.filter_map(|feature| table.column(&feature.column));
        notes.extend(sources.filter_map(|column| cells::non_numeric_note(column, design.rows.iter().copied())));
        covariates.extend(
            all.features
                .into_iter()
                .map(|feature| Feature { values: super::samples::picked(&feature.values, &places), ..feature }),
        );
    }
    Ok((covariates, notes))
}

/// One group's Kaplan-Meier estimate. Times are in the unit of their column.
pub struct Curve {
    pub name: String,
    pub rows: usize,
    pub events: usize,
    /// The events expected if all groups had one hazard. NaN without a log-rank test.
    pub expected: f64,
    pub steps: Vec<Step>,
    pub median_time: Estimate,
}

pub struct Curves {
    pub groups: Vec<Curve>,
    pub log_rank: Option<Test>,
}

/// Cox's model of one feature alone.
pub struct Univariable<'a> {
    pub feature: &'a Feature,
    pub fit: Hazards,
    pub ratio_per_sd: Estimate,
    pub p_adjusted: f64,
}

impl Survival<'_> {
    /// A Kaplan-Meier curve for each group with the log-rank test between them, or one curve for all the rows.
    pub fn curves(&self, design: &Design, is_grouped: bool) -> Result<Curves> {
        let (rows, cases) = self.cases(design, &[]);
        Error::require(2, cases.len(), "rows with a time and an event")?;
        let names = if is_grouped { design.levels.clone() } else { vec!["all".into()] };
        let groups: Vec<usize> = rows.iter().map(|&row| if is_grouped { design.groups[row] } else { 0 }).collect();
        let (test, expected) = log_rank(&cases, &groups).unzip();
        let curve = |(group, name): (usize, String)| {
            let members: Vec<FollowUp> =
                (0..cases.len()).filter(|&case| groups[case] == group).map(|case| cases[case]).collect();
            let steps = kaplan_meier(&members);
            Curve {
                name,
                rows: members.len(),
                events: members.iter().filter(|case| case.event).count(),
                expected: expected.as_ref().and_then(|all| all.get(group).copied()).unwrap_or(f64::NAN),
                median_time: median_time(&steps),
                steps,
            }
        };
        Ok(Curves { groups: names.into_iter().enumerate().map(curve).collect(), log_rank: test })
    }

    /// A model for each feature that allows one, from the smallest p up. The time and the event are no features.
    pub fn by_feature<'a>(&self, design: &'a Design, ties: Ties, correction: Correction) -> Vec<Univariable<'a>> {
        let is_other = |feature: &&Feature| feature.column != self.time.name && feature.column != self.event.name;
        let fit = |feature| Some((feature, self.hazards(design, &[feature], ties).ok()?));
        let fits: Vec<(&Feature, Hazards)> = design.features.iter().filter(is_other).filter_map(fit).collect();
        let adjusted = correction.adjusted(&fits.iter().map(|(_, fit)| fit.wald_p(0)).collect::<Vec<_>>());
        let describe = |((feature, fit), p_adjusted): ((&'a Feature, Hazards), f64)| {
            let ratio_per_sd = fit.ratio(0, stats::std_dev(&feature.known()));
            Univariable { feature, fit, ratio_per_sd, p_adjusted }
        };
        let mut models: Vec<_> = fits.into_iter().zip(adjusted).map(describe).collect();
        models.sort_by(|a, b| a.fit.wald_p(0).total_cmp(&b.fit.wald_p(0)));
        models
    }
}

impl Hazards {
    pub fn wald_p(&self, covariate: usize) -> f64 {
        2.0 * normal_cdf(-(self.cox.coefficients[covariate] / self.cox.standard_errors[covariate]).abs())
    }

    /// The hazard ratio for a rise of `step` in a covariate.
    pub fn ratio(&self, covariate: usize, step: f64) -> Estimate {
        Estimate::normal(step * self.cox.coefficients[covariate], step * self.cox.standard_errors[covariate])
            .map(f64::exp)
    }

    /// The factor on the coefficients that allows for overfitting.
    pub fn shrinkage(&self) -> f64 {
        shrinkage(self.cox.test.statistic, self.cox.coefficients.len() as f64)
    }

    /// The hazard ratio per unit after shrinkage, with the standard error from before it.
    pub fn shrunk_ratio(&self, covariate: usize) -> Estimate {
        let coefficient = self.shrinkage() * self.cox.coefficients[covariate];
        Estimate::normal(coefficient, self.cox.standard_errors[covariate]).map(f64::exp)
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::tests::shifted;
    use super::*;
    use numerics::random::Random;
    use recording::Cells;

    /// Exponential times to the event, at these rates.
    fn followed(rates: impl Iterator<Item = f64>) -> Table {
        let mut random = Random::new(2);
        let times: Vec<f64> = rates.map(|rate| -(1.0 - random.uniform()).ln() / rate).collect();
        let column = |(name, numbers): (&str, _)| TableColumn {
            name: name.into(),
            unit: String::new(),
            cells: Cells::Numbers(numbers),
        };
        Table { columns: [("event", vec![1.0; times.len()]), ("time", times)].map(column).into() }
    }

    #[test]
    fn exponential_groups_have_their_median_times() {
        let cohort = shifted(&[]);
        let rates = [1.0, 3.0];
        let table = followed(cohort.groups.iter().map(|&group| rates[group]));
        let curves = Survival::find(&table, "", "", "").unwrap().unwrap().curves(&cohort, true).unwrap();
        for (curve, rate) in curves.groups.iter().zip(rates) {
            assert_eq!((curve.rows, curve.events), (200, 200));
            assert!((curve.median_time.value * rate / 2_f64.ln() - 1.0).abs() < 0.25);
        }
        assert!((curves.groups[0].expected + curves.groups[1].expected - 400.0).abs() < 1e-9);
        assert!(curves.log_rank.unwrap().p < 1e-9);
    }

    #[test]
    fn the_feature_that_doubles_the_hazard_with_each_sd_leads() {
        let cohort = shifted(&[0.0, 0.0]);
        let table = followed(cohort.features[1].values.iter().map(|value| value.exp2()));
        let survival = Survival::find(&table, "", "", "").unwrap().unwrap();
        let best = &survival.by_feature(&cohort, Ties::Efron, Correction::Holm)[0];
        assert_eq!(best.feature.name, "1");
        assert!((best.ratio_per_sd.value - 2.0).abs() < 0.3);
    }
}
