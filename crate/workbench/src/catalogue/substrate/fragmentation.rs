use super::view::{MAP_OUTPUTS, PointParams, TIME_OUTPUTS, View, time_axis};
use crate::catalogue::prelude::*;
use methods::substrate::{features, fragmentation};

/// The peak-to-peak amplitude from −50 to 300 ms, and the number of maxima of |x| above 0.75 of its mean absolute
/// deviation.
///
/// Departures: The thesis leaves open whose deviation is meant; here it is the rectified signal's.
///
/// Code: `substrate::fragmentation`
pub static METHOD: Method = Method {
    id: "egm-fragmentation",
    title: "Amplitude and fragmentation",
    question: "How large and how fractionated is each electrogram?",
    meaning: "Many peaks at a low amplitude mark fractionated and late potentials. Noise has many peaks too.",
    field: Field::Electrogram,
    needs: Needs::Map,
    reference: "Baldazzi, PhD thesis, chapter 10",
    includes: &[],
    example: &examples::SCARRED_VENTRICLE,
    outputs: &[TIME_OUTPUTS, MAP_OUTPUTS],
    run: &Typed(run),
};

fn run(input: &Input, params: &PointParams) -> Result<Findings> {
    let (view, mut findings) = View::open(input, params)?;
    let features = features::in_time(&view.map);
    view.report(&mut findings, "points", &features, 2);
    let signal = view.point().near_field();
    let (threshold, peaks) = fragmentation::peaks(signal);
    let at = |n: usize| (n as f64 - 50.0, signal[n].abs());
    let panel = Panel::new(time_axis(), Axis::linear("Rectified electrogram", "mV"))
        .titled(view.point_title())
        .with(Layer::line("", Colour::Ink, (0..signal.len()).map(at)))
        .with(Layer::horizontal_rules("Threshold", Colour::Orange, [threshold]))
        .with(Layer::points("Peaks", Colour::Red, peaks.into_iter().map(at)));
    findings.figure(view.figure(&features[1], &[], panel));
    Ok(findings)
}
