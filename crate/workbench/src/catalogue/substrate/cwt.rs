use super::view::{MAP_OUTPUTS, PointParams, SCALE_OUTPUTS, View, time_axis};
use crate::catalogue::prelude::*;
use methods::substrate::cwt::{Cwt, SCALES};
use methods::substrate::features;

/// The mean squared db2 coefficient at each scale from 2 to 35, and the sum and standard deviation of the five largest.
///
/// Code: `substrate::cwt`
pub static METHOD: Method = Method {
    id: "egm-cwt",
    title: "Electrogram scalogram",
    question: "How strong are the dominant scales of each electrogram?",
    meaning: "Small scales are fast deflections. A late or fractionated potential shows as spots apart from the main one.",
    field: Field::Electrogram,
    needs: Needs::Map,
    reference: "Baldazzi, PhD thesis, chapter 10",
    includes: &[],
    example: &examples::SCARRED_VENTRICLE,
    outputs: &[SCALE_OUTPUTS, MAP_OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..point: PointParams;
    /// Whether the two finest wavelet levels are thresholded first.
    "Denoise" denoise: bool = true;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (view, mut findings) = View::open(input, &params.point)?;
    let cwt = Cwt::new(params.denoise);
    let features = features::in_scale(&view.map, &cwt);
    view.report(&mut findings, "points", &features, 2);
    let signal = view.point().near_field();
    let times = (0..signal.len()).map(|n| n as f64 - 50.0).collect();
    let scales = SCALES.map(|scale| scale as f64).collect();
    let sizes = cwt.scalogram(signal).into_iter().map(f64::abs).collect();
    let panel = Panel::new(time_axis(), Axis::linear("Scale", "ms")).titled(view.point_title()).with(Layer::heat_map(
        "Coefficient (mV)",
        times,
        scales,
        sizes,
    ));
    findings.figure(view.figure(&features[0], &[], panel));
    Ok(findings)
}
