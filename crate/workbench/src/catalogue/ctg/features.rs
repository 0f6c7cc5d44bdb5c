use super::drawing::shading;
use super::shared::{EventParams, SegmentParams, TocoParams, TraceParams};
use super::strip::Strip;
use super::{deviations, spectrum, variability};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::ctg::features::{features, last_stretch};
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
    outputs: &[],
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

/// The five that the thesis's classifiers use.
const FIVE_SET: &str = "large_accelerations_per_hour, small_accelerations_per_hour, lti, lf_mf_hf and apen";

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (trace, mut found) = params.trace.trace(input)?;
    let analysis = params.trace.analysis(input, params.events.rule)?;
    let contractions = input.get(UterineContractions(params.toco.criteria)).map(|found| (*found).clone());
    let last = last_stretch(&trace, &analysis, Seconds(60.0 * params.last_minutes));
    let [whole, ending] = [trace.span(), last].map(|span| features(&trace, &analysis, &contractions, span));
    let column = |list: &[methods::ctg::features::Feature]| -> Vec<f64> {
        list.iter().map(|feature| feature.value.clone().unwrap_or(f64::NAN)).collect()
    };
    found
        .shown_table("features")
        .text("feature", whole.iter().map(|feature| feature.label))
        .text("unit", whole.iter().map(|feature| feature.unit))
        .numbers("whole", column(&whole))
        .numbers("last_stretch", column(&ending));
    for feature in whole {
        found.value(feature.key, feature.label, feature.unit, feature.value);
    }
    for feature in ending {
        let label = format!("{}, last {} min", feature.label, short(params.last_minutes));
        found.value(&format!("last_{}", feature.key), &label, feature.unit, feature.value);
    }
    ["baseline", "deceleration_area", "stv_epoch", "dc_2s"].into_iter().for_each(|key| found.values[key].headline());

    let (quality, fewest) = (params.trace.quality(input)?, params.segments.fewest_segments);
    let mantel = Mantel::of(&quality);
    let indices = mantel.clone().and_then(|mantel| Variability::of(&quality, &mantel, fewest));
    deviations::report_rates(&mut found, &mantel);
    variability::report(&mut found, &indices);
    spectrum::report(&mut found, &Spectra::of(&quality, fewest, false));
    let week = params.gestational_week.ok_or_else(|| Error::Unsuitable("Not given; set gestational_week.".into()));
    found.value("gestational_week", "Gestational week", "weeks", week);
    found.note(format!("The thesis's set of five is {FIVE_SET}."));

    let mut panels = Strip { trace: &trace, analysis: &analysis, contractions: None }.panels(trace.span());
    panels[0].layers.insert(0, shading("Last stretch", Colour::Green, [last], trace.span()));
    found.figure(Figure::new("What was measured", panels));
    if let Ok(indices) = indices {
        found.figure(scatter_matrix(&indices, trace.start_s));
    }
    Ok(found)
}

/// Each pair of the segments' indices, coloured by time.
fn scatter_matrix(indices: &Variability, start_s: f64) -> Figure {
    let all = || indices.segments.iter();
    let axes: [(Axis, Vec<f64>); 4] = [
        (Axis::linear("Mean interval", "ms"), all().map(|one| one.mean_ms).collect()),
        (Axis::linear("SD", "ms"), all().map(|one| one.sd_ms).collect()),
        (Axis::linear("LTI", "ms"), all().map(|one| one.lti_ms).collect()),
        (Axis::linear("ApEn", ""), all().map(|one| one.apen).collect()),
    ];
    let minutes = || all().map(|one| (start_s + one.positions.start as f64 / COARSE_RATE.0) / 60.0);
    let panels = (1..axes.len()).flat_map(|up| (0..up).map(move |across| (across, up))).map(|(across, up)| {
        let layer = Layer::points("Minute", Colour::Blue, pairs(&axes[across].1, &axes[up].1)).coloured_by(minutes());
        Panel::new(axes[across].0.clone(), axes[up].0.clone()).with(layer)
    });
    Figure::new("Three-minute segments", panels).in_columns(3)
}
