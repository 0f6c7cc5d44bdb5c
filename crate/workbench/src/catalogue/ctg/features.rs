use super::drawing::shading;
use super::shared::{EventParams, SegmentParams, TRACE_OUTPUTS, TocoParams, TraceParams};
use super::strip::Strip;
use super::{deviations, spectrum, variability};
use crate::Output;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::ctg::features::{Feature, features, last_stretch};
use methods::ctg::thesis::{COARSE_RATE, Mantel, Spectra, Variability};
use numerics::Seconds;

/// Level, events, contractions, variability, PRSA and complexity, for the whole trace and for its end, followed by the
/// thesis's antepartum indices.
///
/// Departures: The indices of labour are additions, and tolerate signal loss. `late_rate` applies the timing of FIGO
/// 2015 (a start over 20 s after the contraction's onset, a nadir after its peak, an end after its end) and not the
/// shape. The gestational week is only copied.
pub static METHOD: Method = Method {
    id: "ctg-features",
    title: "Features of the cardiotocogram",
    question: "Which numbers describe this recording, for comparing it with others?",
    meaning: "One row per recording in a batch. Keys that start with last_ cover only the end of the trace, which is nearest to the birth.",
    field: Field::Ctg,
    needs: Needs::Ctg,
    reference: "Sassi, PhD thesis, section 4.5.2, with the usual indices of labour",
    includes: &[],
    example: &examples::LABOUR,
    outputs: &[
        TRACE_OUTPUTS,
        LABOUR_OUTPUTS,
        LAST_OUTPUTS,
        deviations::RATE_OUTPUTS,
        variability::INDEX_OUTPUTS,
        spectrum::POWER_OUTPUTS,
        OUTPUTS,
    ],
    run: &Typed(run),
};

parameters! { Params {
    ..trace: TraceParams;
    ..events: EventParams;
    ..toco: TocoParams;
    ..segments: SegmentParams;
    /// The indices of labour are given again for this much of the end of the heart rate.
    "Last stretch" last_minutes: f64 = 30.0, in 5.0..=240.0, "min";
    /// It cannot be read from the trace, and is only copied to the result.
    "Gestational week" gestational_week: Option<f64> = None, in 20.0..=45.0, "weeks";
}}

outputs! { LABOUR_OUTPUTS {
    BASELINE: "baseline", "Mean baseline", "bpm", decimals(0), headline;
    BASELINE_MIN: "baseline_min", "Lowest baseline", "bpm", decimals(0);
    BASELINE_MAX: "baseline_max", "Highest baseline", "bpm", decimals(0);
    BASELINE_SLOPE: "baseline_slope", "Trend of the baseline", "bpm/h", decimals(1);
    FHR_MEAN: "fhr_mean", "Mean rate", "bpm", decimals(0);
    FHR_MEDIAN: "fhr_median", "Median rate", "bpm", decimals(0);
    FHR_SD: "fhr_sd", "SD of the rate", "bpm", decimals(1);
    FHR_MAD: "fhr_mad", "Robust SD of the rate", "bpm", decimals(1);
    FHR_P5: "fhr_p5", "5th percentile of the rate", "bpm", decimals(0);
    FHR_P95: "fhr_p95", "95th percentile of the rate", "bpm", decimals(0);
    BELOW_110: "below_110", "Time below 110 bpm", "%", decimals(1);
    ABOVE_160: "above_160", "Time above 160 bpm", "%", decimals(1);
    ACCELERATION_RATE: "acceleration_rate", "Accelerations", "1/h", decimals(1);
    ACCELERATION_AREA: "acceleration_area", "Area of accelerations", "beats/h", decimals(0);
    DECELERATION_RATE: "deceleration_rate", "Decelerations", "1/h", decimals(1);
    DECELERATION_AREA: "deceleration_area", "Area of decelerations", "beats/h", decimals(0), headline;
    DECELERATION_TIME: "deceleration_time", "Time in decelerations", "min/h", decimals(1);
    DECELERATION_DEPTH: "deceleration_depth", "Mean depth of decelerations", "bpm", decimals(0);
    DEEPEST_DECELERATION: "deepest_deceleration", "Deepest deceleration", "bpm", decimals(0);
    LONGEST_DECELERATION: "longest_deceleration", "Longest deceleration", "s", decimals(0);
    DEEP_RATE: "deep_rate", "Decelerations deeper than 60 bpm", "1/h", decimals(1);
    PROLONGED_RATE: "prolonged_rate", "Decelerations longer than 3 minutes", "1/h", decimals(1);
    CONTRACTION_RATE: "contraction_rate", "Contractions", "1/h", decimals(1);
    CONTRACTION_DURATION: "contraction_duration", "Mean length of contractions", "s", decimals(0);
    LATE_RATE: "late_rate", "Decelerations with FIGO's late timing", "1/h", decimals(1);
    LAG: "lag", "Mean lag", "s", decimals(0);
    STV_EPOCH: "stv_epoch", "Short-term variation of 3.75 s epochs", "ms", decimals(1), headline;
    LTV: "ltv", "Mean minute range", "ms", decimals(1);
    LOW_VARIABILITY: "low_variability", "Minutes with a range under 5 bpm", "%", decimals(1);
    STV_WITH_DECELERATIONS: "stv_with_decelerations", "Short-term variation with decelerations", "ms", decimals(1);
    DC_2S: "dc_2s", "Deceleration capacity at 2 s", "ms", decimals(2), headline;
    AC_2S: "ac_2s", "Acceleration capacity at 2 s", "ms", decimals(2);
    DC_10S: "dc_10s", "Deceleration capacity at 10 s", "ms", decimals(2);
    AC_10S: "ac_10s", "Acceleration capacity at 10 s", "ms", decimals(2);
    SAMPLE_ENTROPY: "sample_entropy", "Sample entropy", "", decimals(3);
    DFA_ALPHA: "dfa_alpha", "DFA exponent from 4 to 64 s", "", decimals(2);
    WITHOUT_SIGNAL: "without_signal", "Time without a heart rate", "%", decimals(1);
}}

outputs! { LAST_OUTPUTS {
    LAST: "last_*", "*, in the last stretch", "", significant(3);
}}

outputs! { OUTPUTS {
    GESTATIONAL_WEEK: "gestational_week", "Gestational week", "weeks", decimals(1);
}}

/// The five that the thesis's classifiers use.
const FIVE_SET: &str = "large_accelerations_per_hour, small_accelerations_per_hour, lti, lf_mf_hf and apen";

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (trace, mut findings) = params.trace.trace(input)?;
    let analysis = params.trace.analysis(input, params.events.rule)?;
    let contractions = input.get(UterineContractions(params.toco.criteria)).map(|contractions| (*contractions).clone());
    let last = last_stretch(&trace, &analysis, Seconds(60.0 * params.last_minutes));
    let [whole, ending] = [trace.span(), last].map(|span| features(&trace, &analysis, &contractions, span));
    let column = |features: &[Feature]| -> Vec<f64> {
        LABOUR_OUTPUTS.iter().map(|output| value_of(output, features).unwrap_or(f64::NAN)).collect()
    };
    findings
        .shown_table("features")
        .text("feature", LABOUR_OUTPUTS.iter().map(|output| &*output.label))
        .text("unit", LABOUR_OUTPUTS.iter().map(|output| &*output.unit))
        .numbers("whole", column(&whole))
        .numbers("last_stretch", column(&ending));
    for output in LABOUR_OUTPUTS {
        findings.add(output.clone(), value_of(output, &whole));
    }
    for output in LABOUR_OUTPUTS {
        let label = format!("{}, last {} min", output.label, short(params.last_minutes)).into();
        let last = LAST.of(&output.key, &output.label).in_unit(&output.unit);
        findings.add(Output { label, digits: output.digits, ..last }, value_of(output, &ending));
    }

    let quality = params.trace.quality(input)?;
    let fewest = params.segments.fewest_segments;
    let mantel = Mantel::of(&quality);
    let indices = mantel.clone().and_then(|mantel| Variability::of(&quality, &mantel, fewest));
    deviations::report_rates(&mut findings, &mantel);
    variability::report(&mut findings, &indices);
    spectrum::report(&mut findings, &Spectra::of(&quality, fewest, false));
    let week = params.gestational_week.ok_or_else(|| Error::Unsuitable("Not given; set gestational_week.".into()));
    findings.add(GESTATIONAL_WEEK, week);
    findings.note(format!("The thesis's set of five is {FIVE_SET}."));

    let mut panels = Strip { trace: &trace, analysis: &analysis, contractions: None }.panels(trace.span());
    panels[0].layers.insert(0, shading("Last stretch", Colour::Green, [last], trace.span()));
    findings.figure(Figure::new("What was measured", panels));
    if let Ok(indices) = indices {
        findings.figure(scatter_matrix(&indices, trace.start_s));
    }
    Ok(findings)
}

fn value_of(output: &Output, features: &[Feature]) -> Result<f64> {
    features.iter().find(|feature| feature.key == output.key).map_or(Ok(f64::NAN), |feature| feature.value.clone())
}

/// Each pair of the segments' indices, coloured by time.
fn scatter_matrix(indices: &Variability, start_s: f64) -> Figure {
    let all = || indices.segments.iter();
    let axes: [(Axis, Vec<f64>); 4] = [
        (Axis::linear("Mean interval", "ms"), all().map(|segment| segment.mean_ms).collect()),
        (Axis::linear("SD", "ms"), all().map(|segment| segment.sd_ms).collect()),
        (Axis::linear("LTI", "ms"), all().map(|segment| segment.lti_ms).collect()),
        (Axis::linear("ApEn", ""), all().map(|segment| segment.apen).collect()),
    ];
    let minutes = || all().map(|segment| (start_s + segment.positions.start as f64 / COARSE_RATE.0) / 60.0);
    let panels = (1..axes.len()).flat_map(|up| (0..up).map(move |across| (across, up))).map(|(across, up)| {
        let layer = Layer::points("Minute", Colour::Blue, pairs(&axes[across].1, &axes[up].1)).coloured_by(minutes());
        Panel::new(axes[across].0.clone(), axes[up].0.clone()).with(layer)
    });
    Figure::new("Three-minute segments", panels).in_columns(3)
}
