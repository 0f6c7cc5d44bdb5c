use super::listing::{Listing, estimate, p_of, with_interval};
use crate::catalogue::cohort::{ColumnName, table};
use crate::catalogue::draw;
use crate::catalogue::prelude::*;
use methods::cohort::agreement::{Agreement, bland_altman};
use methods::cohort::group_tests::p_text;
use methods::cohort::twice::Twice;
use numerics::stats;
use numerics::stats::inference::Estimate;

/// The bias is the mean difference between two measurements, and the limits of agreement lie 1.96 SD of the differences
/// to each side.
///
/// Departures: With repeated subjects, the SD joins the variances between and within them.
///
/// Code: `cohort::agreement`
pub static METHOD: Method = Method {
    id: "bland-altman",
    title: "Agreement of two measurements",
    question: "Can one way of measuring stand in for another?",
    meaning: "About 95 % of differences lie between the limits. Whether that is close enough depends on the use, not on a p-value.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Bland and Altman, Stat Methods Med Res 8:135, 1999; J Biopharm Stat 17:571, 2007",
    includes: &[],
    example: &examples::PILOT_STUDY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    BIAS: "bias", "Bias", "", significant(3), headline;
    BIAS_LOW: "bias_low", "Bias, 95 % from", "", significant(3);
    BIAS_HIGH: "bias_high", "Bias, 95 % to", "", significant(3);
    LOWER_LIMIT: "lower_limit", "Lower limit", "", significant(3), headline;
    LOWER_LIMIT_LOW: "lower_limit_low", "Lower limit, 95 % from", "", significant(3);
    LOWER_LIMIT_HIGH: "lower_limit_high", "Lower limit, 95 % to", "", significant(3);
    UPPER_LIMIT: "upper_limit", "Upper limit", "", significant(3), headline;
    UPPER_LIMIT_LOW: "upper_limit_low", "Upper limit, 95 % from", "", significant(3);
    UPPER_LIMIT_HIGH: "upper_limit_high", "Upper limit, 95 % to", "", significant(3);
    PAIRS: "pairs", "Pairs", "", decimals(0), headline;
    SD: "sd", "SD of the differences", "", significant(3);
    INSIDE: "inside", "Between the limits", "%", decimals(1);
    CONCORDANCE: "concordance", "Lin's concordance", "", decimals(3);
    TREND: "trend", "Slope of the difference on the mean", "", significant(3);
    TREND_P: "trend_p", "p of that slope", "", significant(2);
}}

parameters! { TwiceParams {
    /// The reference, or the earlier measurement. In a batch over spans, the feature.
    "First" first: ColumnName = ColumnName::default();
    /// The measurement that is compared with it. Leave it empty to compare two spans.
    "Second" second: ColumnName = ColumnName::default();
    /// The two spans, such as "rest, tilt". If empty, the first and the last.
    "Spans" spans: String = String::new();
    /// The column that tells which rows come from one person. If empty, one headed subject or patient.
    "Subject" subject: ColumnName = ColumnName::default();
}}

parameters! { Params {
    ..twice: TwiceParams;
    /// Whether differences are in per cent of the two's mean, which suits errors that grow with the value.
    "Relative" relative: bool = false;
}}

impl TwiceParams {
    pub fn find(&self, input: &Input) -> Result<Twice> {
        Twice::find(table(input)?, [&self.first.0, &self.second.0], &self.spans, &self.subject.0)
    }
}

/// The second measurement against the first, without data.
pub fn scatter(twice: &Twice) -> Panel {
    let [across, up] = [0, 1].map(|which| Axis::linear(&draw::label(&twice.names[which]), &twice.unit));
    Panel::new(across, up).with(draw::identity(&twice.values))
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let twice = params.twice.find(input)?;
    let [first, second] = &twice.values;
    let agreement = bland_altman(&twice, params.relative)?;
    let Agreement { means, differences, subjects, limits, .. } = &agreement;
    let unit = if params.relative { "%" } else { &twice.unit };

    let mut findings = Findings::default();
    let lines = [
        ([BIAS, BIAS_LOW, BIAS_HIGH], "Bias", limits.bias),
        ([LOWER_LIMIT, LOWER_LIMIT_LOW, LOWER_LIMIT_HIGH], "Lower limit", limits.lower),
        ([UPPER_LIMIT, UPPER_LIMIT_LOW, UPPER_LIMIT_HIGH], "Upper limit", limits.upper),
    ];
    for (outputs, _, line) in lines.clone() {
        estimate(&mut findings, outputs.map(|output| output.in_unit(unit)), line);
    }
    findings.add(PAIRS, means.len());
    findings.add(SD.in_unit(unit), limits.sd);
    findings.add(INSIDE, agreement.inside_percent);
    findings.add(CONCORDANCE, agreement.concordance);
    findings.add(TREND, agreement.trend);
    findings.add(TREND_P, p_of(agreement.trend_test));
    Listing(findings.shown_table("agreement"), lines.len())
        .text("line", &|row| lines[row].1.into())
        .text("value (95 % interval)", &|row| with_interval(lines[row].2))
        .text("unit", &|_| unit.into());
    Listing(findings.table("differences"), means.len())
        .number("row", &|case| (twice.rows[case] + 1) as f64)
        .number("mean", &|case| means[case])
        .number("difference", &|case| differences[case]);

    let (low, high) = stats::extent(means.iter().copied()).unwrap_or_default();
    let band =
        |line: Estimate| Layer::band("95 % interval", Colour::Sky, [low, high].map(|x| (x, line.low, line.high)));
    let panel = Panel::new(Axis::linear("Mean of the two", &twice.unit), Axis::linear("Difference", unit))
        .with_all([limits.bias, limits.lower, limits.upper].map(band))
        .with(Layer::line("Bias", Colour::Ink, [low, high].map(|x| (x, limits.bias.value))))
        .with(Layer::horizontal_rules("Limits of agreement", Colour::Red, [limits.lower.value, limits.upper.value]))
        .with(Layer::points("", Colour::Blue, pairs(means, differences)));
    findings.figure(Figure::new("Differences", [panel]));
    findings.figure(Figure::new(
        "One against the other",
        [scatter(&twice).with(Layer::points("", Colour::Blue, pairs(first, second)))],
    ));
    findings.note(format!("Each difference is {} less {}.", twice.names[1], twice.names[0]));
    if let Some(test) = agreement.trend_test.filter(|test| test.p < 0.05) {
        findings.note(format!(
            "The difference changes with the value ({}), so one pair of limits fits it poorly.",
            p_text(test.p)
        ));
    }
    if *subjects < means.len() {
        findings
            .note(format!("The limits and intervals allow for {} pairs coming from {subjects} subjects.", means.len()));
    }
    findings.notes.extend(twice.notes);
    Ok(findings)
}
