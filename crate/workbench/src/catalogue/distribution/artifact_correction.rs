use crate::catalogue::hrv::rr::{RrParams, tachogram};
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
    outputs: &[],
    run: &Typed(run),
};

fn run(input: &Input, params: &RrParams) -> Result<Findings> {
    let (default, mut found) = params.series(input)?;
    let correction = hrv::correct_by_baseline(&input.beats()?)?;
    let (given, corrected) = (&correction.given, &correction.corrected);
    let flagged: Vec<(usize, Flag)> =
        correction.flags.iter().enumerate().filter_map(|(n, &flag)| Some((n, flag?))).collect();
    let rejected = default.rejected.iter().filter(|interval| interval.cause != Cause::Hole);
    let rejected_s: Vec<f64> = rejected.map(|interval| interval.time_s).collect();
    let by_both =
        flagged.iter().filter(|(n, _)| rejected_s.binary_search_by(|s| s.total_cmp(&given.times_s[*n])).is_ok());
    found.value("flagged", "Flagged by Sassi's rule", "", flagged.len()).headline();
    found.value("flagged_by_default", "Flagged by the default rule", "", rejected_s.len()).headline();
    found.value("flagged_by_both", "Flagged by both", "", by_both.count()).headline();
    found.value("spread", "SD about the baseline", "ms", correction.spread_ms);
    found.value("step_limit", "Limit on steps", "ms", correction.step_limit_ms.clone());
    let variants = [
        ("_given", "as given", given),
        ("", "by Sassi's rule", corrected),
        ("_default", "by the default rule", &default),
    ];
    for (suffix, name, series) in variants {
        let indices = hrv::time_domain(series);
        found.value(&format!("sdnn{suffix}"), &format!("SDNN {name}"), "ms", indices.sdnn_ms);
        found.value(&format!("rmssd{suffix}"), &format!("RMSSD {name}"), "ms", indices.rmssd_ms);
    }
    found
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
    found.figure(Figure::new("Tachograms", [panel, tachogram(&default).titled("The default rule")]));
    Ok(found)
}
