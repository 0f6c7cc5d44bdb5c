//! The survival analysis of `cohort-stats`.

use super::listing::{Listing, estimate, p_of};
use crate::Output;
use crate::catalogue::cohort::{ColumnList, ColumnName};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::cohort::design::{Design, Feature, unit_of};
use methods::cohort::group_tests::p_text;
use methods::cohort::samples::ranking;
use methods::cohort::survival::{self, Hazards, Survival};
use numerics::stats;
use numerics::stats::inference::Estimate;
use numerics::stats::inference::correction::Correction;
use numerics::stats::inference::cox::{Ties, shrinkage};
use numerics::stats::inference::survival::{FollowUp, Step, kaplan_meier, log_rank, median_time};
use numerics::stats::special::normal_cdf;

outputs! { OUTPUTS {
    EVENTS: "events", "Events", "", decimals(0), headline;
    LOG_RANK_P: "log_rank_p", "Log-rank p", "", significant(2), headline;
    LOG_RANK_CHI2: "log_rank_chi2", "Log-rank χ²", "", decimals(2);
    HAZARD_RATIO: "hazard_ratio", "Hazard ratio, *", "", significant(3), headline;
    HAZARD_RATIO_LOW: "hazard_ratio_low", "Hazard ratio, *, 95 % from", "", significant(3);
    HAZARD_RATIO_HIGH: "hazard_ratio_high", "Hazard ratio, *, 95 % to", "", significant(3);
    COX_CHI2: "cox_chi2", "Likelihood-ratio χ² of Cox's model", "", decimals(2);
    COX_P: "cox_p", "p of Cox's model", "", significant(2);
    COX_ROWS: "cox_rows", "Rows in Cox's model", "", decimals(0);
    SHRINKAGE: "shrinkage", "Shrinkage factor", "", decimals(2);
}}

parameters! { SurvivalParams {
    /// How long each row was followed. If empty, a column headed follow-up, survival or time.
    "Time" time: ColumnName = ColumnName::default();
    /// Whether the follow-up ended in the event. If empty, a column headed event, death or recurrence.
    "Event" event: ColumnName = ColumnName::default();
    /// What marks an event in that column, unless it is 1, yes, true or dead.
    "Event value" event_value: String = String::new();
    /// Columns for which Cox's model adjusts the groups. One with a threshold, such as lvef<50, counts as 0 or 1.
    "Covariates" covariates: ColumnList = ColumnList::default();
    /// How Cox's model treats events at one time. Efron's way is the more exact.
    "Ties" ties: Ties = Ties::Efron;
}}

/// The corners of a staircase that starts at 1.
fn staircase(curve: &[Step]) -> Vec<(f64, Estimate)> {
    let mut corners = vec![(0.0, Estimate { value: 1.0, low: 1.0, high: 1.0 })];
    for step in draw::thinned(curve) {
        corners.extend([(step.time, corners[corners.len() - 1].1), (step.time, step.survival)]);
    }
    corners
}

fn add_curves(survival: &Survival, design: &Design, is_grouped: bool, findings: &mut Findings) -> Result<()> {
    let (rows, cases) = survival.cases(design, &[]);
    Error::require(2, cases.len(), "rows with a time and an event")?;
    let names = if is_grouped { design.levels.clone() } else { vec!["all".into()] };
    let groups: Vec<usize> = rows.iter().map(|&row| if is_grouped { design.groups[row] } else { 0 }).collect();
    let members = |group: usize| -> Vec<FollowUp> {
        cases.iter().zip(&groups).filter(|(_, own)| **own == group).map(|(case, _)| *case).collect()
    };
    let curves: Vec<Vec<Step>> = (0..names.len()).map(|group| kaplan_meier(&members(group))).collect();
    let (test, expected): (Option<_>, Option<_>) = log_rank(&cases, &groups).unzip();
    findings.add(EVENTS, cases.iter().filter(|case| case.event).count());
    if is_grouped {
        findings.add(LOG_RANK_P, p_of(test));
        findings.add(LOG_RANK_CHI2, test.map_or(f64::NAN, |test| test.statistic));
    }
    Listing(findings.table("survival"), names.len())
        .text("group", &|group| names[group].clone())
        .number("n", &|group| members(group).len() as f64)
        .number("events", &|group| members(group).iter().filter(|case| case.event).count() as f64)
        .number("expected", &|group| expected.as_ref().and_then(|all| all.get(group).copied()).unwrap_or(f64::NAN))
        .estimate("median_time", &|group| median_time(&curves[group]));
    let steps: Vec<(&String, &Step)> =
        names.iter().zip(&curves).flat_map(|(name, curve)| curve.iter().map(move |step| (name, step))).collect();
    Listing(findings.table("kaplan_meier"), steps.len())
        .text("group", &|row| steps[row].0.clone())
        .number("time", &|row| steps[row].1.time)
        .number("at_risk", &|row| steps[row].1.at_risk as f64)
        .number("events", &|row| steps[row].1.events as f64)
        .number("censored", &|row| steps[row].1.censored as f64)
        .estimate("survival", &|row| steps[row].1.survival);

    let mut panel = Panel::new(
        Axis::linear("Follow-up", &unit_of(survival.time)),
        Axis::linear("Without the event", "%").between(0.0, 102.0),
    )
    .titled(test.map_or(String::new(), |test| format!("Log-rank {}", p_text(test.p))));
    for (group, curve) in curves.iter().enumerate() {
        let (corners, colour) = (staircase(curve), Colour::nth(group));
        let censored = draw::thinned(curve).into_iter().filter(|step| step.censored > 0);
        let band =
            Layer::band("", colour, corners.iter().map(|&(time, own)| (time, 100.0 * own.low, 100.0 * own.high)));
        panel.layers.insert(0, band);
        panel = panel
            .with(Layer::line(&names[group], colour, corners.iter().map(|&(time, own)| (time, 100.0 * own.value))))
            .with(Layer::marks("", colour, censored.map(|step| (step.time, 100.0 * step.survival.value))));
    }
    findings.figures.insert(0, Figure::new("Survival", [panel]));
    findings.note(format!(
        "Survival is from {} and {}. Bands are 95 % intervals, and crosses mark censored rows.",
        survival.time.name, survival.event.name
    ));
    Ok(())
}

fn wald_p(fit: &Hazards, place: usize) -> f64 {
    2.0 * normal_cdf(-(fit.cox.coefficients[place] / fit.cox.standard_errors[place]).abs())
}

/// For a rise of `step` in a covariate.
fn hazard_ratio(fit: &Hazards, place: usize, step: f64) -> Estimate {
    Estimate::normal(step * fit.cox.coefficients[place], step * fit.cox.standard_errors[place]).map(f64::exp)
}

fn add_model(covariates: &[Feature], fit: &Hazards, findings: &mut Findings) {
    let (cox, count) = (&fit.cox, covariates.len());
    let factor = shrinkage(cox.test.statistic, count as f64);
    let outputs = [HAZARD_RATIO, HAZARD_RATIO_LOW, HAZARD_RATIO_HIGH].map(|output| output.naming(&covariates[0].name));
    estimate(findings, outputs, hazard_ratio(fit, 0, 1.0));
    findings.add(COX_CHI2, cox.test.statistic);
    findings.add(COX_P, cox.test.p);
    findings.add(COX_ROWS, fit.rows);
    findings.add(SHRINKAGE, factor);
    Listing(findings.table("cox"), count)
        .text("covariate", &|row| covariates[row].name.clone())
        .text("per", &|row| covariates[row].unit.clone())
        .estimate("hazard_ratio", &|row| hazard_ratio(fit, row, 1.0))
        .number("p", &|row| wald_p(fit, row))
        .number("beta", &|row| cox.coefficients[row])
        .number("standard_error", &|row| cox.standard_errors[row])
        .number("shrunk_beta", &|row| factor * cox.coefficients[row])
        .estimate("shrunk_ratio", &|row| {
            Estimate::normal(factor * cox.coefficients[row], cox.standard_errors[row]).map(f64::exp)
        });
    if count > 1 {
        let rows: Vec<_> =
            (0..count).map(|row| (covariates[row].name.clone(), "", hazard_ratio(fit, row, 1.0))).collect();
        findings.figure(Figure::new(
            "Cox model",
            [draw::forest(Axis::log("Adjusted hazard ratio per unit", ""), 1.0, &rows)],
        ));
    }
    if fit.events < 10 * count {
        findings.note(format!(
            "Cox's model has {} events, under ten for each covariate; prefer its shrunk ratios.",
            fit.events
        ));
    }
}

impl SurvivalParams {
    /// A model for each feature by itself.
    fn add_single(&self, survival: &Survival, design: &Design, correction: Correction, findings: &mut Findings) {
        let is_other = |own: &&Feature| own.column != survival.time.name && own.column != survival.event.name;
        let fit = |own| Some((own, survival.hazards(design, &[own], self.ties).ok()?));
        let fits: Vec<(&Feature, Hazards)> = design.features.iter().filter(is_other).filter_map(fit).collect();
        if fits.is_empty() {
            return;
        }
        let p: Vec<f64> = fits.iter().map(|(_, fit)| wald_p(fit, 0)).collect();
        let (order, adjusted) = (ranking(&p), correction.adjusted(&p));
        let per_sd = |&row: &usize| hazard_ratio(&fits[row].1, 0, stats::std_dev(&fits[row].0.known()));
        let rows: Vec<_> = order.iter().map(|row| (fits[*row].0.name.clone(), "", per_sd(row))).collect();
        Listing(findings.table("cox_by_feature"), fits.len())
            .text("feature", &|row| rows[row].0.clone())
            .number("n", &|row| fits[order[row]].1.rows as f64)
            .estimate("ratio_per_sd", &|row| rows[row].2)
            .number("beta", &|row| fits[order[row]].1.cox.coefficients[0])
            .number("p", &|row| p[order[row]])
            .number("p_adjusted", &|row| adjusted[order[row]]);
        findings.figure(Figure::new(
            "Hazards",
            [draw::forest(Axis::log("Hazard ratio per SD, each feature alone", ""), 1.0, &rows)],
        ));
    }

    fn analyse(
        &self,
        table: &recording::Table,
        design: &Design,
        correction: Correction,
        findings: &mut Findings,
    ) -> Result<()> {
        let Some(survival) = Survival::find(table, &self.time.0, &self.event.0, &self.event_value)? else {
            if self.covariates.0.is_empty() {
                return Ok(());
            }
            return Err(Error::Unsuitable("Covariates are for survival; set time and event too.".into()));
        };
        // Groups made from the event or its time would predict themselves.
        let is_grouped = !["", &survival.event.name, &survival.time.name].contains(&&design.outcome[..]);
        add_curves(&survival, design, is_grouped, findings)?;
        let mut covariates = if is_grouped { survival::group_indicators(design) } else { Vec::new() };
        let (named, notes) = survival::covariates(table, design, &self.covariates.0)?;
        covariates.extend(named);
        findings.notes.extend(survival.unused_notes(design).chain(notes));
        if !covariates.is_empty() {
            match survival.hazards(design, &covariates.iter().collect::<Vec<_>>(), self.ties) {
                Ok(fit) => add_model(&covariates, &fit, findings),
                Err(error) => {
                    findings.note(format!("There is no Cox model. {error}"));
                    let unnamed = Output { label: "Hazard ratio".into(), headline: false, ..HAZARD_RATIO };
                    findings.add(unnamed, Err::<f64, _>(error));
                }
            }
        }
        self.add_single(&survival, design, correction, findings);
        Ok(())
    }

    /// Columns that only looked like a follow-up cost a note, not the whole result.
    pub fn add(
        &self,
        table: &recording::Table,
        design: &Design,
        correction: Correction,
        findings: &mut Findings,
    ) -> Result<()> {
        let is_asked = [&self.time.0, &self.event.0, &self.covariates.0].iter().any(|own| !own.is_empty());
        match self.analyse(table, design, correction, findings) {
            Err(reason) if reason.is_unsuitable() && !is_asked => {
                findings.note(format!("There is no survival analysis. {reason}"))
            }
            other => other?,
        }
        Ok(())
    }
}
