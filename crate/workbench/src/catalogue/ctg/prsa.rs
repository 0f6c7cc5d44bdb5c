use super::shared::{TRACE_OUTPUTS, TraceParams};
use crate::catalogue::prelude::*;
use methods::ctg::capacity::{FEWEST_ANCHORS, HALF_WINDOW, Slowness, Unit, scales};
use methods::ctg::{RATE, Trace, cleaned};
use numerics::Seconds;

/// Anchors are the samples where the mean of the next T seconds exceeds (DC) or falls short of (AC) that of the
/// previous T. The capacity is half the difference between the means of the averaged curve over s seconds after and
/// before the anchor.
///
/// Code: `ctg::capacity`
pub static METHOD: Method = Method {
    id: "ctg-prsa",
    title: "Foetal deceleration and acceleration capacity",
    question: "How strongly does the foetal heart rate fall and rise?",
    meaning: "DC is the typical slowing around a moment of slowing, and AC, which is negative, the typical quickening. Gaps are left out, not bridged, and decelerations are kept in.",
    field: Field::Ctg,
    needs: Needs::Ctg,
    reference: "Bauer et al., Physica A 364:423, 2006; Rivolta, PhD thesis, chapter 5",
    includes: &[],
    example: &examples::LABOUR,
    outputs: &[TRACE_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..trace: TraceParams;
    /// An anchor is where the mean over this time differs from the mean over as long before it.
    "Anchor scale T" t: f64 = 2.0, in 0.25..=60.0, "s";
    /// The capacity is measured over this time each side. Auto is T.
    "Capacity scale s" s: Option<f64> = None, in 0.25..=60.0, "s";
    /// Half the length of the curves. It is raised to T or s if they are longer.
    "Half window L" l: f64 = HALF_WINDOW.0, in 1.0..=120.0, "s";
    /// Whether intervals or rates are averaged. DC is positive either way.
    "Unit" unit: Unit = Unit::default();
}}

outputs! { OUTPUTS {
    DC: "dc", "Deceleration capacity", "ms", decimals(2), headline;
    AC: "ac", "Acceleration capacity", "ms", decimals(2), headline;
    ASYMMETRY: "asymmetry", "DC + AC", "ms", decimals(2);
    DC_ANCHORS: "dc_anchors", "Deceleration anchors", "", decimals(0);
    AC_ANCHORS: "ac_anchors", "Acceleration anchors", "", decimals(0);
}}

const SWEPT_S: [f64; 12] = [0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 15.0, 20.0];

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (trace, mut findings) = params.trace.trace(input)?;
    let bpm = cleaned(&trace.bpm);
    Trace::require_signal(&bpm, RATE)?;
    let slowness = Slowness::new(&bpm, params.unit);
    let unit = if params.unit == Unit::Ms { "ms" } else { "bpm" };
    let scales = scales(Seconds(params.t), Seconds(params.s.unwrap_or(params.t)), Seconds(params.l));
    let anchored = slowness.anchored();
    let both = anchored.capacities(scales)?;
    let [dc, ac] = [both.deceleration, both.acceleration].map(|capacity| capacity.resting_on(FEWEST_ANCHORS));
    findings.add(DC.in_unit(unit), dc.clone());
    findings.add(AC.in_unit(unit), ac.clone());
    findings.add(ASYMMETRY.in_unit(unit), dc.and_then(|dc| Ok(dc + ac?)));
    findings.add(DC_ANCHORS, both.deceleration.anchors);
    findings.add(AC_ANCHORS, both.acceleration.anchors);

    let [slowing, quickening] =
        anchored.curves(scales)?.map(|curve| curve.into_iter().map(f64::abs).collect::<Vec<_>>());
    let offsets: Vec<f64> = (0..2 * scales.l).map(|n| (n as f64 - scales.l as f64 + 0.5) / RATE.0).collect();
    let measured_s = scales.s as f64 / RATE.0;
    let panel = Panel::new(Axis::linear("From the anchor", "s"), Axis::linear("Mean", unit))
        .with(Layer::spans("Measured", Colour::Grey, [(-measured_s, measured_s)]))
        .with(Layer::line("Deceleration", Colour::Blue, pairs(&offsets, &slowing)))
        .with(Layer::line("Acceleration", Colour::Orange, pairs(&offsets, &quickening)));
    findings.figure(Figure::new("Averaged curves", [panel]));
    let [dc_column, ac_column] = ["dc", "ac"].map(|name| format!("{name}_{unit}"));
    findings
        .table("curves")
        .numbers("offset_s", offsets)
        .numbers(&format!("deceleration_{unit}"), slowing)
        .numbers(&format!("acceleration_{unit}"), quickening);

    let mut dc = Vec::new();
    let mut ac = Vec::new();
    for scale in SWEPT_S.map(Seconds) {
        let both = anchored.capacities(methods::ctg::capacity::scales(scale, scale, Seconds(params.l)))?;
        dc.push(both.deceleration.resting_on(FEWEST_ANCHORS).unwrap_or(f64::NAN));
        ac.push(both.acceleration.resting_on(FEWEST_ANCHORS).unwrap_or(f64::NAN));
    }
    let panel = Panel::new(Axis::linear("T = s", "s"), Axis::linear("Capacity", unit))
        .with(Layer::line("DC", Colour::Blue, pairs(&SWEPT_S, &dc)))
        .with(Layer::line("−AC", Colour::Orange, pairs(&SWEPT_S, &ac).map(|(scale, ac)| (scale, -ac))));
    findings.figure(Figure::new("By scale", [panel]));
    findings.table("sweep").numbers("scale_s", SWEPT_S).numbers(&dc_column, dc).numbers(&ac_column, ac);
    Ok(findings)
}
