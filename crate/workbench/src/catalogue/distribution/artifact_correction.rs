use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS, tachogram};
use crate::catalogue::prelude::*;
use methods::hrv::{self, Cause, Flag};

/// An interval is flagged if it lies over 10 SD from a 17-point moving mean, or over 4 SD after an improbable step, or
/// touches a beat that is not normal. It is replaced by interpolation and smoothing.
///
/// Code: `hrv::baseline_rule`
pub static METHOD: Method = Method {
    id: "rr-artifact-correction",
    title: "Artefact correction compared",
    question: "Which intervals are wrong, and how much does the rule for finding them matter?",
    meaning: "Sassi's rule replaces ectopic beats and gross departures from a moving baseline. It stands beside the default rule, which the other methods use.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Sassi, PhD thesis, 2000, section 3.2.1",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    FLAGGED: "flagged", "Flagged by Sassi's rule", "", decimals(0), headline;
    FLAGGED_BY_DEFAULT: "flagged_by_default", "Flagged by the default rule", "", decimals(0), headline;
    FLAGGED_BY_BOTH: "flagged_by_both", "Flagged by both", "", decimals(0), headline;
    SPREAD: "spread", "SD about the baseline", "ms", decimals(1);
    STEP_LIMIT: "step_limit", "Limit on steps", "ms", decimals(1);
    SDNN_GIVEN: "sdnn_given", "SDNN as given", "ms", decimals(1);
    RMSSD_GIVEN: "rmssd_given", "RMSSD as given", "ms", decimals(1);
    SDNN: "sdnn", "SDNN by Sassi's rule", "ms", decimals(1);
    RMSSD: "rmssd", "RMSSD by Sassi's rule", "ms", decimals(1);
    SDNN_DEFAULT: "sdnn_default", "SDNN by the default rule", "ms", decimals(1);
    RMSSD_DEFAULT: "rmssd_default", "RMSSD by the default rule", "ms", decimals(1);
}}

fn run(input: &Input, params: &RrParams) -> Result<Findings> {
    let (default, mut findings) = params.series(input)?;
    let correction = hrv::correct_by_baseline(&input.beats()?)?;
    let given = &correction.given;
    let corrected = &correction.corrected;
    let flagged: Vec<(usize, Flag)> =
        correction.flags.iter().enumerate().filter_map(|(n, &flag)| Some((n, flag?))).collect();
    let rejected = default.rejected.iter().filter(|interval| interval.cause != Cause::Hole);
    let rejected_s: Vec<f64> = rejected.map(|interval| interval.time_s).collect();
    let by_both =
        flagged.iter().filter(|(n, _)| rejected_s.binary_search_by(|s| s.total_cmp(&given.times_s[*n])).is_ok());
    findings.add(FLAGGED, flagged.len());
    findings.add(FLAGGED_BY_DEFAULT, rejected_s.len());
    findings.add(FLAGGED_BY_BOTH, by_both.count());
    findings.add(SPREAD, correction.spread_ms);
    findings.add(STEP_LIMIT, correction.step_limit_ms.clone());
    let variants =
        [(SDNN_GIVEN, RMSSD_GIVEN, given), (SDNN, RMSSD, corrected), (SDNN_DEFAULT, RMSSD_DEFAULT, &default)];
    for (sdnn, rmssd, series) in variants {
        let indices = hrv::time_domain(series);
        findings.add(sdnn, indices.sdnn_ms);
        findings.add(rmssd, indices.rmssd_ms);
    }
    findings
        .steps("corrections")
        .numbers("time_s", flagged.iter().map(|&(n, _)| given.times_s[n]))
        .text("reason", flagged.iter().map(|(_, flag)| flag.name()))
        .numbers("rr_ms", flagged.iter().map(|&(n, _)| given.rr_ms[n]))
        .numbers("corrected_ms", flagged.iter().map(|&(n, _)| corrected.rr_ms[n]));

    // An interval of many seconds would flatten all the others, so it is drawn at the top.
    let ceiling = 2.5 * numerics::stats::median(&corrected.rr_ms);
    let mut panel = tachogram(corrected).titled("Sassi's rule");
    for (kind, colour) in
        Flag::ALL.into_iter().zip([Colour::Ink, Colour::Grey, Colour::Orange, Colour::Red, Colour::Purple])
    {
        let alike = flagged.iter().filter(|(_, flag)| *flag == kind);
        let points = alike.map(|&(n, _)| (given.times_s[n], given.rr_ms[n].min(ceiling)));
        panel = panel.with(Layer::points(&format!("Flagged: {}", kind.name()), colour, points));
    }
    let replacements = flagged.iter().map(|&(n, _)| (given.times_s[n], corrected.rr_ms[n]));
    panel = panel.with(Layer::points("Replacement", Colour::Green, replacements));
    findings.figure(Figure::new("Tachograms", [panel, tachogram(&default).titled("The default rule")]));
    Ok(findings)
}
