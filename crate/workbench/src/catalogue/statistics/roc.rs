use super::listing::{CorrectionParams, Listing, brief, estimate, with_interval};
use crate::catalogue::cohort::{DesignParams, table};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::cohort::design::Design;
use methods::cohort::discrimination::{Criterion, Direction, HeldOut, MOST_FOLDS};
use methods::cohort::feature_ranking::{Scored, ranked};
use numerics::random::Random;
use numerics::stats::inference::Estimate;

/// The AUC is the chance that a positive row's value exceeds a negative row's, with ties counting half. Its standard
/// error is DeLong's.
///
/// Code: `cohort::discrimination`, `cohort::feature_ranking`
pub static METHOD: Method = Method {
    id: "roc-loocv",
    title: "ROC and cut-off",
    question: "How well does each feature, by itself, tell two groups apart?",
    meaning: "An AUC of 0.5 is chance and 1 is perfect. Held-out rates come from cut-offs chosen without the subject \
              that they class.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Hanley and McNeil, Radiology 143:29, 1982; Meo, PhD thesis, section 4.4",
    includes: &[],
    example: &examples::PILOT_STUDY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    AUC: "auc", "AUC, *", "", decimals(3), headline;
    AUC_LOW: "auc_low", "AUC, *, 95 % from", "", decimals(3);
    AUC_HIGH: "auc_high", "AUC, *, 95 % to", "", decimals(3);
    CUT_OFF: "cut_off", "Cut-off, *", "", significant(4), headline;
    SENSITIVITY: "sensitivity", "Held-out sensitivity", "%", decimals(1), headline;
    SENSITIVITY_LOW: "sensitivity_low", "Held-out sensitivity, 95 % from", "%", decimals(1);
    SENSITIVITY_HIGH: "sensitivity_high", "Held-out sensitivity, 95 % to", "%", decimals(1);
    SPECIFICITY: "specificity", "Held-out specificity", "%", decimals(1), headline;
    SPECIFICITY_LOW: "specificity_low", "Held-out specificity, 95 % from", "%", decimals(1);
    SPECIFICITY_HIGH: "specificity_high", "Held-out specificity, 95 % to", "%", decimals(1);
    ACCURACY: "accuracy", "Held-out accuracy", "%", decimals(1);
    ACCURACY_LOW: "accuracy_low", "Held-out accuracy, 95 % from", "%", decimals(1);
    ACCURACY_HIGH: "accuracy_high", "Held-out accuracy, 95 % to", "%", decimals(1);
    APPARENT_SENSITIVITY: "apparent_sensitivity", "Sensitivity on the rows that chose the cut-off", "%", decimals(1);
    APPARENT_SPECIFICITY: "apparent_specificity", "Specificity on the rows that chose the cut-off", "%", decimals(1);
    MEAN_LOO_AUC: "mean_loo_auc", "Mean AUC with a subject left out", "", decimals(3);
    P_ADJUSTED: "p_adjusted", "Adjusted p of the rank-sum test", "", significant(2);
}}

parameters! { Params {
    ..design: DesignParams;
    ..corrected: CorrectionParams;
    /// Which values speak for the positive group. Auto looks at the data, so its AUC is never under 0.5.
    "Direction" direction: Direction = Direction::Auto;
    /// What the cut-off makes best: sensitivity plus specificity, the share classed rightly, or equal rates.
    "Cut-off" cut_off: Criterion = Criterion::Youden;
    /// Of subjects, for the AUC's interval.
    "Resamples" resamples: usize = 1000, in 100..=10000;
    /// Another seed draws other resamples.
    "Seed" seed: u64 = 1, in 0..=1000000;
}}

/// How many of the best features are resampled and held out.
const VALIDATED: usize = 8;

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let design = Design::binary(table(input)?, params.design.choice())?;
    let all = ranked(&design, params.direction, params.cut_off);
    Error::require(1, all.len(), "feature with values in both groups")?;
    let best = &all[..all.len().min(VALIDATED)];
    let feature = |row: usize| &design.features[all[row].feature];
    let resampled =
        |scored: &Scored| scored.cases.bootstrap(&scored.rule, params.resamples, &mut Random::new(params.seed));
    let areas: Vec<Estimate> = best.iter().map(resampled).collect();
    let held: Vec<Option<HeldOut>> =
        best.iter().map(|scored| scored.cases.held_out(params.direction, params.cut_off)).collect();
    let rate =
        |row: usize, of: fn(HeldOut) -> Estimate| held[row].map_or(Estimate::UNKNOWN, of).map(|share| 100.0 * share);
    let adjusted = params.corrected.correction.adjusted(&all.iter().map(|scored| scored.p).collect::<Vec<_>>());
    let sign = |row: usize| if all[row].rule.is_higher { ">" } else { "<" };

    let mut findings = Findings::default();
    let name = &feature(0).name;
    let rule = all[0].rule;
    estimate(&mut findings, [AUC, AUC_LOW, AUC_HIGH].map(|output| output.naming(name)), areas[0]);
    findings.add(CUT_OFF.naming(format!("{name} {}", sign(0))).in_unit(&feature(0).unit), rule.cut_off);
    estimate(&mut findings, [SENSITIVITY, SENSITIVITY_LOW, SENSITIVITY_HIGH], rate(0, |rates| rates.sensitivity));
    estimate(&mut findings, [SPECIFICITY, SPECIFICITY_LOW, SPECIFICITY_HIGH], rate(0, |rates| rates.specificity));
    estimate(&mut findings, [ACCURACY, ACCURACY_LOW, ACCURACY_HIGH], rate(0, |rates| rates.accuracy));
    findings.add(APPARENT_SENSITIVITY, 100.0 * rule.sensitivity);
    findings.add(APPARENT_SPECIFICITY, 100.0 * rule.specificity);
    findings.add(MEAN_LOO_AUC, held[0].map_or(f64::NAN, |rates| rates.mean_auc));
    findings.add(P_ADJUSTED, adjusted[0]);
    Listing(findings.shown_table("best"), best.len())
        .text("feature", &|row| feature(row).name.clone())
        .text("AUC", &|row| with_interval(areas[row]))
        .text("positive if", &|row| {
            format!("{} {} {}", sign(row), short(all[row].rule.cut_off), feature(row).unit).trim().into()
        })
        .text("sensitivity, held out", &|row| format!("{} %", brief(rate(row, |rates| rates.sensitivity).value)))
        .text("specificity, held out", &|row| format!("{} %", brief(rate(row, |rates| rates.specificity).value)))
        .number("p_adjusted", &|row| adjusted[row]);
    Listing(findings.table("features"), all.len())
        .text("feature", &|row| feature(row).name.clone())
        .number("n", &|row| feature(row).known().len() as f64)
        .text("direction", &|row| if all[row].rule.is_higher { "higher" } else { "lower" }.into())
        .number("auc", &|row| all[row].rule.auc)
        .number("standard_error", &|row| all[row].cases.standard_error())
        .number("cut_off", &|row| all[row].rule.cut_off)
        .number("apparent_sensitivity_percent", &|row| 100.0 * all[row].rule.sensitivity)
        .number("apparent_specificity_percent", &|row| 100.0 * all[row].rule.specificity)
        .number("p", &|row| all[row].p)
        .number("p_adjusted", &|row| adjusted[row]);

    let curve = |row: usize| {
        let name = format!("{} {:.2}", draw::label(&feature(row).name), all[row].rule.auc);
        Layer::line(&name, Colour::nth(row), draw::thinned(&all[row].cases.curve(all[row].rule.is_higher)))
    };
    let [across, up] = ["1 − specificity", "Sensitivity"].map(|label| Axis::linear(label, "").between(-0.01, 1.01));
    let roc = Panel::new(across, up)
        .with(Layer::dashed("", Colour::Grey, [(0.0, 0.0), (1.0, 1.0)]))
        .with_all((0..all.len().min(3)).map(curve))
        .with(Layer::marks("Cut-off", Colour::Ink, [(1.0 - rule.specificity, rule.sensitivity)]));
    let values = Panel::new(Axis::categories("", &design.levels), draw::axis_of(feature(0)))
        .with_all(draw::boxes(&design.by_group(&feature(0).values)))
        .with(Layer::horizontal_rules("Cut-off", Colour::Red, [rule.cut_off]));
    findings.figure(Figure::new("ROC", [roc, values]).in_columns(2));
    let rows: Vec<_> = (0..best.len()).map(|row| (feature(row).name.clone(), "", areas[row])).collect();
    findings.figure(Figure::new("Areas", [draw::forest(Axis::linear("AUC with its 95 % interval", ""), 0.5, &rows)]));

    findings.note(format!("The positive group is {}.", design.levels[1]));
    if all.len() > 1 {
        findings.note(format!(
            "{name} is the best of {} features on these rows, which flatters its figures; only the adjusted p allows for that.",
            all.len()
        ));
    }
    if held[0].is_none() {
        findings
            .note("Nothing can be held out: without one of the subjects, a group is empty or the feature is constant.");
    }
    if design.subject_count() > MOST_FOLDS {
        findings.note("With so many subjects, a hundredth of them is held out at a time.");
    }
    if design.subject_count() < design.rows.len() {
        findings.note("Subjects are held out and resampled whole. The p-values and the rates' intervals count rows, and are too confident.");
    }
    findings.notes.extend(design.notes);
    Ok(findings)
}
