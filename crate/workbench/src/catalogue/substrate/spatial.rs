use super::view::{MAP_OUTPUTS, PointParams, VOLTAGE_OUTPUTS, View};
use crate::catalogue::prelude::*;
use methods::substrate::features;
use methods::substrate::voltage::BORDER_MV;

/// Of the peak-to-peak voltages within a radius: the mean, the mean weighted by 1/d², the standard deviation, and the
/// shares below 0.5 mV, up to 1.5 mV and above.
///
/// Departures: Distances are Euclidean, and a point is its own neighbour.
///
/// Code: `substrate::voltage`
pub static METHOD: Method = Method {
    id: "egm-spatial",
    title: "Voltage around each point",
    question: "Is the tissue around each point scarred?",
    meaning: "By convention, bipolar voltage below 0.5 mV is scar and from 0.5 to 1.5 mV border zone. Poor contact also \
              lowers it.",
    field: Field::Electrogram,
    needs: Needs::Map,
    reference: "Baldazzi, PhD thesis, chapter 10",
    includes: &[],
    example: &examples::SCARRED_VENTRICLE,
    outputs: &[OUTPUTS, VOLTAGE_OUTPUTS, MAP_OUTPUTS],
    run: &Typed(run),
};

parameters! { Params in "conduction" {
    ..point: PointParams;
    /// Points this near are neighbours.
    "Radius" radius: f64 = 6.0, in 1.0..=20.0, "mm";
}}

outputs! { OUTPUTS {
    SCAR: "scar", "Points below 0.5 mV", "%", decimals(1), headline;
    BORDER: "border", "Points from 0.5 to 1.5 mV", "%", decimals(1), headline;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (view, mut findings) = View::open(input, &params.point)?;
    let amplitudes = &features::in_time(&view.map)[0].values;
    let percent = |test: &dyn Fn(f64) -> bool| {
        100.0 * amplitudes.iter().filter(|&&mv| test(mv)).count() as f64 / amplitudes.len() as f64
    };
    let [low, high] = BORDER_MV;
    findings.add(SCAR, percent(&|mv| mv < low));
    findings.add(BORDER, percent(&|mv| (low..=high).contains(&mv)));
    let features = features::of_voltage(&view.map, params.radius);
    view.report(&mut findings, "points", &features, 1);
    for shown in [0, 3] {
        findings.figure(view.figure(&features[shown], &[], view.trace()));
    }
    Ok(findings)
}
