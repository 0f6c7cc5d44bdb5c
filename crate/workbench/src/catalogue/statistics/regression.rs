use super::bland_altman::{TwiceParams, scatter};
use super::listing::{Listing, estimate, p_of, with_interval};
use crate::catalogue::cohort::{ColumnName, Level, table};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::cohort::columns::listed;
use methods::cohort::outcome::Groups;
use methods::cohort::two_lines::{GroupLine, TwoLines};
use numerics::stats;
use numerics::stats::inference::lines::differs;

/// Each group gets a least-squares line of the second measurement on the first. Zar's t compares the slopes and, if
/// they agree, analysis of covariance compares the heights.
///
/// Departures: Any two columns or spans can be compared, not only amplitudes.
///
/// Code: `cohort::two_lines`
pub static METHOD: Method = Method {
    id: "ablation-amplitude-regression",
    title: "Change by outcome",
    question: "Does an index change from the start to the end of a procedure differently in two groups?",
    meaning: "A line below the diagonal means a fall. Heights are compared only if the slopes agree, and a point of \
              high leverage can make a slope by itself.",
    field: Field::Cohort,
    needs: Needs::Table,
    reference: "Meo, PhD thesis, section 4.6; Zar, Biostatistical Analysis, chapter 18",
    includes: &[],
    example: &examples::ABLATION_STUDY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    SLOPE_NEGATIVE: "slope_negative", "Slope, *", "", significant(3), headline;
    SLOPE_POSITIVE: "slope_positive", "Slope, *", "", significant(3), headline;
    SLOPES_P: "slopes_p", "p of equal slopes", "", significant(2), headline;
    SLOPES_T: "slopes_t", "t of equal slopes", "", decimals(2);
    SLOPE_DIFFERENCE: "slope_difference", "Difference of slopes", "", significant(3);
    SLOPE_DIFFERENCE_LOW: "slope_difference_low", "Difference of slopes, 95 % from", "", significant(3);
    SLOPE_DIFFERENCE_HIGH: "slope_difference_high", "Difference of slopes, 95 % to", "", significant(3);
    INTERCEPTS_P: "intercepts_p", "p of equal intercepts", "", significant(2), headline;
    INTERCEPT_DIFFERENCE: "intercept_difference", "Difference in height", "", significant(3);
    INTERCEPT_DIFFERENCE_LOW: "intercept_difference_low", "Difference in height, 95 % from", "", significant(3);
    INTERCEPT_DIFFERENCE_HIGH: "intercept_difference_high", "Difference in height, 95 % to", "", significant(3);
}}

parameters! { Params {
    ..twice: TwiceParams;
    /// The column that holds the two groups. If empty, one headed outcome, group or label.
    "Outcome" outcome: ColumnName = ColumnName::default();
    /// The outcome's level that counts as positive, or a threshold such as <7.15.
    "Positive" positive: Level = Level::default();
    /// Slopes with a p below this differ, and the heights are then not compared.
    "Significance level" alpha: f64 = 0.05, in 0.0001..=0.2;
}}

fn two_groups(input: &Input, params: &Params) -> Result<Groups> {
    let groups = Groups::new(table(input)?, &params.outcome.0, &params.positive.0)?;
    if groups.column.eq_ignore_ascii_case("span") {
        return Err(Error::Unsuitable("Needs an outcome besides the spans; set it to the column of groups.".into()));
    }
    if groups.levels.len() > 2 {
        let levels = listed(&groups.levels);
        return Err(Error::Unsuitable(format!(
            "{} has the values {levels}; set positive to one of them.",
            groups.column
        )));
    }
    Ok(groups)
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let twice = params.twice.find(input)?;
    let groups = two_groups(input, params)?;
    let TwoLines { lines: fitted, slopes, heights } = TwoLines::fit(&twice, &groups, params.alpha)?;
    let fits = fitted.each_ref().map(|line| line.fit);

    let mut findings = Findings::default();
    for (group, output) in [SLOPE_NEGATIVE, SLOPE_POSITIVE].into_iter().enumerate() {
        findings.add(output.naming(&groups.levels[group]), fits[group].line.slope);
    }
    findings.add(SLOPES_P, p_of(differs(slopes)));
    findings.add(SLOPES_T, slopes.value / slopes.standard_error);
    estimate(&mut findings, [SLOPE_DIFFERENCE, SLOPE_DIFFERENCE_LOW, SLOPE_DIFFERENCE_HIGH], slopes.estimate());
    if let Some(heights) = heights {
        findings.add(INTERCEPTS_P, p_of(differs(heights)));
        let outputs = [INTERCEPT_DIFFERENCE, INTERCEPT_DIFFERENCE_LOW, INTERCEPT_DIFFERENCE_HIGH];
        estimate(&mut findings, outputs.map(|output| output.in_unit(&twice.unit)), heights.estimate());
    } else {
        let reason = Error::Unsuitable("The slopes differ, so the lines have no one difference in height.".into());
        findings.add(INTERCEPTS_P, Err::<f64, _>(reason)).headline = false;
    }

    let largest = |group: usize| fitted[group].largest_leverage();
    Listing(findings.shown_table("summary"), 2)
        .text("group", &|group| groups.levels[group].clone())
        .number("n", &|group| fitted[group].first.len() as f64)
        .text("slope", &|group| with_interval(fits[group].slope().estimate()))
        .text("intercept", &|group| with_interval(fits[group].at(0.0).estimate()))
        .number("r", &|group| fits[group].line.correlation);
    Listing(findings.table("lines"), 2)
        .text("group", &|group| groups.levels[group].clone())
        .estimate("slope", &|group| fits[group].slope().estimate())
        .estimate("intercept", &|group| fits[group].at(0.0).estimate())
        .number("largest_leverage", &largest);

    let mut lines = scatter(&twice);
    let mut pulls = Panel::new(lines.x.clone(), Axis::linear("Leverage", ""));
    for (group, GroupLine { first: x, second: y, leverages, .. }) in fitted.iter().enumerate() {
        let name = &groups.levels[group];
        let colour = Colour::nth(group);
        let (low, high) = stats::extent(x.iter().copied()).unwrap_or_default();
        let along =
            (0..=20).map(|step| low + (high - low) * f64::from(step) / 20.0).map(|x| (x, fits[group].at(x).estimate()));
        lines = lines
            .with(Layer::band("", colour, along.map(|(x, height)| (x, height.low, height.high))))
            .with(Layer::line("", colour, [low, high].map(|x| (x, fits[group].line.at(x)))))
            .with(Layer::points(name, colour, pairs(x, y)));
        pulls = pulls.with(Layer::points(name, colour, pairs(x, leverages)));
        if largest(group) > 0.5 {
            findings
                .note(format!("One case largely decides the line of {name}: its leverage is {:.2}.", largest(group)));
        }
    }
    findings.figure(Figure::new("Lines", [lines]));
    findings.figure(Figure::new("Leverage", [pulls]));
    let ungrouped = twice.rows.len() - fitted[0].first.len() - fitted[1].first.len();
    if ungrouped > 0 {
        findings.note(format!("Left out {ungrouped} cases without a value of {}.", groups.column));
    }
    if twice.by_subject(&twice.values[0]).len() < twice.rows.len() {
        findings
            .note("Some subjects have several cases. These tests take cases as independent, and so are too confident.");
    }
    findings.notes.extend(twice.notes);
    findings.notes.extend(groups.unused_note(table(input)?));
    Ok(findings)
}
