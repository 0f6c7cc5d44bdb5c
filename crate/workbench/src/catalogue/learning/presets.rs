//! Meo's two classifiers. Both leave out one subject at a time.

use super::assessment::{ASSESSMENT_OUTPUTS, AUC_OUTPUTS, PICKING_FLATTERS, Problem, SIZE_OUTPUTS, report_rivals};
use super::params::TestParams;
use super::source::Source;
use crate::catalogue::cohort::DesignParams;
use crate::catalogue::prelude::*;
use methods::cohort::design::{Choice, Design};
use methods::learning::classifier::{Learner, Wanted};
use methods::learning::recipe::{Recipe, Selection};
use methods::{Error, leads};
use numerics::learn::discriminant::Settings;
use numerics::learn::scaler::Scaling;
use numerics::random::Random;
use numerics::stats;

/// Logistic regression on one measurement in each lead, p = 1/(1 + exp(−β₀ − βᵀx)).
///
/// Departures: It has a ridge of 1, and each subject is scored by a model fitted without it.
pub static MULTILEAD: Method = Method {
    id: "lr-multilead",
    title: "Logistic regression over leads",
    question: "Which mix of the leads' measurements separates two outcomes?",
    meaning: "Each subject is scored by a model fitted to all the others. A coefficient is a lead's weight, given the other \
              leads.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Meo, PhD thesis, chapter 6",
    includes: &[],
    example: &examples::LEAD_AMPLITUDES,
    outputs: &[AUC_OUTPUTS, ASSESSMENT_OUTPUTS, SIZE_OUTPUTS],
    run: &Typed(run_multilead),
};

/// A linear discriminant with equal priors on the skewness and SD of the intervals and the SD of the rate, and on each
/// subset of the three.
///
/// Departures: It is trained on the table given, and scored on subjects held out. No coefficients are shipped.
pub static FIBRILLATION: Method = Method {
    id: "af-lda",
    title: "Fibrillation by linear discriminant",
    question: "Do the skewness and spread of the intervals tell atrial fibrillation from sinus rhythm?",
    meaning: "It takes the columns skewness, sd_rr and sd_hr of a batch of rr-moments, with equal priors. The headline uses \
              all three, and the table every subset.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Meo, PhD thesis, section 8.4",
    includes: &[],
    example: &examples::RHYTHM_MOMENTS,
    outputs: &[AUC_OUTPUTS, ASSESSMENT_OUTPUTS, SIZE_OUTPUTS],
    run: &Typed(run_fibrillation),
};

parameters! { MultileadParams {
    ..design: DesignParams;
    ..test: TestParams;
    /// The ridge on the slopes. 0 is the thesis's maximum likelihood, and auto tunes it inside each fold.
    "Penalty" penalty: Option<f64> = Some(1.0), in 0.0..=1e6;
    /// Into how many parts the subjects are dealt. Auto leaves out one at a time.
    "Folds" folds: Option<usize> = None, in 2..=2000;
}}

fn run_multilead(input: &Input, params: &MultileadParams) -> Result<Findings> {
    let source = Source::of(input)?;
    let mut design = source.design(params.design.choice())?;
    if params.design.features.0.is_empty() {
        let is_of_a_lead =
            |name: &str| name.rsplit(['_', '.', ' ', '-']).next().and_then(leads::standard_name).is_some();
        if design.features.iter().any(|feature| is_of_a_lead(&feature.name)) {
            design.features.retain(|feature| is_of_a_lead(&feature.name));
        } else {
            design
                .notes
                .push("No column ends in a lead's name, as amplitude_V1 would, so every measurement is used.".into());
        }
    }
    let problem = Problem::new(&source, design);
    let recipe = Recipe {
        scaling: Scaling::Standard,
        selection: Selection::All,
        learner: Learner::Logistic { penalty: params.penalty },
    };
    let plan = params.test.deal.plan(&problem.sample, params.folds);
    Ok(problem.assess(&recipe, plan, &params.test, input.progress)?.0)
}

parameters! { FibrillationParams {
    ..design: DesignParams;
    ..test: TestParams;
    /// Into how many parts the subjects are dealt. Auto leaves out one at a time.
    "Folds" folds: Option<usize> = None, in 2..=2000;
}}

const LDA: Recipe = Recipe {
    scaling: Scaling::Standard,
    selection: Selection::All,
    learner: Learner::Lda(Settings { shrinkage: Some(0.0), equal_priors: true }),
};

/// A batch of the atrial-fibrillation workflow has these keys twice, and then those of `rr-moments` are meant.
fn moments(source: &Source) -> Result<String> {
    let lists = ["rr-moments.", ""].map(|prefix| format!("{prefix}skewness, {prefix}sd_rr, {prefix}sd_hr"));
    lists.into_iter().find(|list| methods::cohort::columns::select(&source.table, list).is_ok()).ok_or_else(|| {
        Error::Unsuitable(
            "Needs the columns skewness, sd_rr and sd_hr; run a batch of rr-moments, or set features.".into(),
        )
    })
}

fn run_fibrillation(input: &Input, params: &FibrillationParams) -> Result<Findings> {
    let source = Source::of(input)?;
    let choice = params.design.choice();
    let features = if choice.features.is_empty() { moments(&source)? } else { choice.features.into() };
    let problem = Problem::new(&source, source.design(Choice { features: &features, ..choice })?);
    let design = &problem.design;
    let width = problem.sample.rows.width;
    if width > 3 {
        return Err(Error::Setting(format!(
            "af-lda takes up to 3 features, not {width}; use classify with model=lda."
        )));
    }
    let plan = params.test.deal.plan(&problem.sample, params.folds);
    let (mut findings, _) = problem.assess(&LDA, plan, &params.test, input.progress)?;
    let subset = |mask: usize| {
        let features: Vec<_> =
            (0..width).filter(|at| mask >> at & 1 == 1).map(|at| design.features[at].clone()).collect();
        Problem::new(&source, Design { features, ..design.clone() })
    };
    let mut masks: Vec<usize> = (1..1 << width).collect();
    masks.sort_by_key(|mask| mask.count_ones());
    let rival = |problem: Problem| {
        let names: Vec<&str> =
            problem.design.features.iter().filter_map(|feature| feature.name.rsplit('.').next()).collect();
        Ok((names.join(" + "), problem.validate(&LDA, plan, &|_| ())?))
    };
    let rivals = masks.into_iter().map(subset).map(rival).collect::<Result<Vec<_>>>()?;
    let figure = report_rivals(&mut findings, "features", &rivals, plan, params.test.cutoff);
    findings.figures.insert(0, figure);
    if width > 1 {
        findings.figures.insert(0, boundary(&subset(1 | 1 << (width - 1)))?);
    }
    findings.note(PICKING_FLATTERS);
    Ok(findings)
}

/// Two features against each other, with the line that a discriminant of these two draws.
fn boundary(problem: &Problem) -> Result<Figure> {
    let design = &problem.design;
    let trained = LDA.train(&problem.sample, Wanted::Scores, &mut Random::new(0))?;
    let [x, y] = [0, 1].map(|at| &design.features[at]);
    let [(left, right), (bottom, top)] = [x, y].map(|feature| stats::extent(feature.known()).unwrap_or_default());
    // The score is linear, so it crosses zero at most once along each side of the box.
    let corners = [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]];
    let crossings = corners.windows(2).filter_map(|side| {
        let [from, to] = [side[0], side[1]].map(|corner| trained.score(&corner));
        let along = |axis: usize| side[0][axis] + from / (from - to) * (side[1][axis] - side[0][axis]);
        ((from > 0.0) != (to > 0.0)).then(|| (along(0), along(1)))
    });
    let classes = [Colour::Blue, Colour::Orange].into_iter().enumerate().map(|(class, colour)| {
        let cases = pairs(&x.values, &y.values).zip(&design.groups).filter(|case| *case.1 == class);
        Layer::points(&design.levels[class], colour, cases.map(|case| case.0))
    });
    let panel = Panel::new(Axis::linear(&x.name, &x.unit), Axis::linear(&y.name, &y.unit))
        .with_all(classes)
        .with(Layer::dashed("Boundary of these two, on all rows", Colour::Ink, crossings));
    Ok(Figure::new("Features", [panel]))
}
