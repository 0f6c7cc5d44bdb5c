//! The survival analysis of `cohort-stats`.

use super::listing::{Listing, estimate, p_of};
use crate::Output;
use crate::catalogue::cohort::{ColumnList, ColumnName};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::cohort::design::{Design, Feature, unit_of};
use methods::cohort::group_tests::p_text;
use methods::cohort::survival::{self, Curve, Curves, Hazards, Survival};
use numerics::stats::inference::Estimate;
use numerics::stats::inference::correction::Correction;
use numerics::stats::inference::cox::Ties;
use numerics::stats::inference::survival::Step;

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
    let Curves { groups, log_rank: test } = survival.curves(design, is_grouped)?;
    findings.add(EVENTS, groups.iter().map(|group| group.events).sum::<usize>());
    if is_grouped {
        findings.add(LOG_RANK_P, p_of(test));
        findings.add(LOG_RANK_CHI2, test.map_or(f64::NAN, |test| test.statistic));
    }
    Listing(findings.table("survival"), groups.len())
        .text("group", &|group| groups[group].name.clone())
        .number("n", &|group| groups[group].rows as f64)
        .number("events", &|group| groups[group].events as f64)
        .number("expected", &|group| groups[group].expected)
        .estimate("median_time", &|group| groups[group].median_time);
    let steps: Vec<(&String, &Step)> =
        groups.iter().flat_map(|group| group.steps.iter().map(|step| (&group.name, step))).collect();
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
    for (group, Curve { name, steps: curve, .. }) in groups.iter().enumerate() {
        let corners = staircase(curve);
        let colour = Colour::nth(group);
        let censored = draw::thinned(curve).into_iter().filter(|step| step.censored > 0);
        let band =
            Layer::band("", colour, corners.iter().map(|&(time, share)| (time, 100.0 * share.low, 100.0 * share.high)));
        panel.layers.insert(0, band);
        panel = panel
            .with(Layer::line(name, colour, corners.iter().map(|&(time, share)| (time, 100.0 * share.value))))
            .with(Layer::marks("", colour, censored.map(|step| (step.time, 100.0 * step.survival.value))));
    }
    findings.figures.insert(0, Figure::new("Survival", [panel]));
    findings.note(format!(
        "Survival is from {} and {}. Bands are 95 % intervals, and crosses mark censored rows.",
        survival.time.name, survival.event.name
    ));
    Ok(())
}

fn add_model(covariates: &[Feature], fit: &Hazards, findings: &mut Findings) {
    let cox = &fit.cox;
    let count = covariates.len();
    let factor = fit.shrinkage();
    let outputs = [HAZARD_RATIO, HAZARD_RATIO_LOW, HAZARD_RATIO_HIGH].map(|output| output.naming(&covariates[0].name));
    estimate(findings, outputs, fit.ratio(0, 1.0));
    findings.add(COX_CHI2, cox.test.statistic);
    findings.add(COX_P, cox.test.p);
    findings.add(COX_ROWS, fit.rows);
    findings.add(SHRINKAGE, factor);
    Listing(findings.table("cox"), count)
        .text("covariate", &|row| covariates[row].name.clone())
        .text("per", &|row| covariates[row].unit.clone())
        .estimate("hazard_ratio", &|row| fit.ratio(row, 1.0))
        .number("p", &|row| fit.wald_p(row))
        .number("beta", &|row| cox.coefficients[row])
        .number("standard_error", &|row| cox.standard_errors[row])
        .number("shrunk_beta", &|row| factor * cox.coefficients[row])
        .estimate("shrunk_ratio", &|row| fit.shrunk_ratio(row));
    if count > 1 {
        let rows: Vec<_> = (0..count).map(|row| (covariates[row].name.clone(), "", fit.ratio(row, 1.0))).collect();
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
        let models = survival.by_feature(design, self.ties, correction);
        if models.is_empty() {
            return;
        }
        Listing(findings.table("cox_by_feature"), models.len())
            .text("feature", &|row| models[row].feature.name.clone())
            .number("n", &|row| models[row].fit.rows as f64)
            .estimate("ratio_per_sd", &|row| models[row].ratio_per_sd)
            .number("beta", &|row| models[row].fit.cox.coefficients[0])
            .number("p", &|row| models[row].fit.wald_p(0))
            .number("p_adjusted", &|row| models[row].p_adjusted);
        let rows: Vec<_> = models.iter().map(|model| (model.feature.name.clone(), "", model.ratio_per_sd)).collect();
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
        let is_asked = [&self.time.0, &self.event.0, &self.covariates.0].iter().any(|column| !column.is_empty());
        match self.analyse(table, design, correction, findings) {
            Err(reason) if reason.is_unsuitable() && !is_asked => {
                findings.note(format!("There is no survival analysis. {reason}"))
            }
            other => other?,
        }
        Ok(())
    }
}
