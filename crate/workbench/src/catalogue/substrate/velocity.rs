use super::view::{ACTIVATION_OUTPUTS, MAP_OUTPUTS, PointParams, View};
use crate::catalogue::prelude::*;
use methods::substrate::features;
use methods::substrate::velocity::{Conduction, FASTEST};

/// v = ∇t/|∇t|² for the activation time t. The disorder is the standard deviation of the angles between a point's v and
/// its neighbours'.
///
/// Departures: A speed over 5 m/s is left empty.
///
/// Code: `substrate::velocity`
pub static METHOD: Method = Method {
    id: "conduction-velocity",
    title: "Conduction velocity",
    question: "How fast, and in which direction, does the wave pass each point?",
    meaning: "Slow conduction with scattered directions marks possible channels. Where waves meet or break through, the \
              apparent speed is too high.",
    field: Field::Electrogram,
    needs: Needs::Map,
    reference: "Baldazzi, PhD thesis, chapter 10",
    includes: &[],
    example: &examples::SCARRED_VENTRICLE,
    outputs: &[ACTIVATION_OUTPUTS, MAP_OUTPUTS],
    run: &Typed(run),
};

parameters! { ConductionParams in "conduction" {
    ..point: PointParams;
    /// Points this near are neighbours.
    "Radius" radius: f64 = 6.0, in 1.0..=20.0, "mm";
    /// Evens out errors in the activation times. 0 interpolates them exactly, as the thesis does.
    "Smoothing" smoothing: f64 = 0.3, in 0.0..=100.0;
}}

impl ConductionParams {
    pub(super) fn measure(&self, view: &View, findings: &mut Findings) -> Vec<Conduction> {
        let conduction = features::conduction(&view.map, self.radius, self.smoothing);
        let unknown = conduction.iter().filter(|point| point.velocity.is_none()).count();
        if unknown > 0 {
            findings.note(format!("No velocity at {unknown} of {} points: it would exceed {FASTEST} m/s, or the annotated neighbours span no plane.", conduction.len()));
        }
        conduction
    }
}

fn run(input: &Input, params: &ConductionParams) -> Result<Findings> {
    let (view, mut findings) = View::open(input, &params.point)?;
    let conduction = params.measure(&view, &mut findings);
    let mut features = features::of_activation(&conduction);
    features.rotate_left(1);
    view.report(&mut findings, "points", &features, 2);
    for (axis, name) in ["vx_m_s", "vy_m_s", "vz_m_s"].into_iter().enumerate() {
        findings
            .table("points")
            .numbers(name, conduction.iter().map(|point| point.velocity.map_or(f64::NAN, |velocity| velocity[axis])));
    }
    for shown in [2, 0] {
        findings.figure(view.figure(&features[shown], &conduction, view.trace()));
    }
    Ok(findings)
}
