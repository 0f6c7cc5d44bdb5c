use super::velocity::ConductionParams;
use super::view::View;
use crate::catalogue::prelude::*;
use methods::substrate::features;
use methods::substrate::points::Map;
use methods::substrate::simulate::{LABELS, Settings, scarred_ventricle};
use methods::substrate::space::{between, length};
use numerics::stats;

/// A map with a known velocity, and normal, late and fractionated potentials.
///
/// Departures: The thesis has no simulator.
///
/// Code: `substrate::simulate`
pub static METHOD: Method = Method {
    id: "sim-scarred-ventricle",
    title: "Scarred ventricle simulator",
    question: "What do normal, late and fractionated potentials look like, and where do they lie?",
    meaning: "All of it is simulated. Its table can be saved and opened as a map, and shows the format for your own.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "The project's own model",
    includes: &[],
    example: &examples::SCARRED_VENTRICLE,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..conduction: ConductionParams;
    /// For each patient.
    "Points" points: usize = 500, in 50..=5000;
    /// Each has a scar in another place.
    "Patients" patients: usize = 1, in 1..=20;
    /// The voltage is low within this distance of the scar's centre.
    "Scar radius" scar: f64 = 20.0, in 5.0..=35.0, "mm";
    /// The standard deviation of the white noise.
    "Noise" noise: f64 = 0.004, in 0.0..=0.1, "mV";
    /// The standard deviation of the error in each activation time.
    "Timing error" lat_error: f64 = 0.5, in 0.0..=10.0, "ms";
    /// The same seed gives the same map.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

outputs! { OUTPUTS {
    NORMAL: "normal", "Points labelled normal", "", decimals(0), headline;
    LATE: "late", "Points labelled late", "", decimals(0), headline;
    FRACTIONATED: "fractionated", "Points labelled fractionated", "", decimals(0), headline;
    VELOCITY_ERROR: "velocity_error", "Error of the velocity vector, median", "%", decimals(1);
}}

fn run(_: &Input, params: &Params) -> Result<Findings> {
    let total = params.points * params.patients;
    methods::Error::require_within("number of points over all patients", total as f64, 50.0, 10_000.0)?;
    let truth = scarred_ventricle(&Settings {
        points: params.points,
        patients: params.patients,
        scar_radius_mm: params.scar,
        noise_mv: params.noise,
        lat_error_ms: params.lat_error,
        seed: params.seed,
    });
    let table = truth.recording.table.unwrap_or_default();
    let (view, mut findings) = View::of(Map::read(&table)?, &params.conduction.point)?;
    let conduction = params.conduction.measure(&view, &mut findings);
    let mut examples = Vec::new();
    for (label, output) in LABELS.into_iter().zip([NORMAL, LATE, FRACTIONATED]) {
        let members: Vec<usize> = (0..view.map.points.len()).filter(|&at| view.map.points[at].label == label).collect();
        findings.add(output, members.len());
        examples.extend(members.get(members.len() / 2).copied());
    }
    let both = conduction.iter().zip(truth.true_velocities);
    let errors: Vec<f64> = both
        .filter_map(|(measured, real)| Some(100.0 * length(between(measured.velocity?, real)) / length(real)))
        .collect();
    findings.add(VELOCITY_ERROR, stats::median(&errors));
    findings.tables.insert("points".into(), (&table).into());
    findings.figure(view.figure(&features::in_time(&view.map)[0], &conduction, view.trace()));
    let title = view.title("A potential of each kind");
    let mut view = view;
    let trace = |at: usize| {
        view.picked = at;
        view.trace()
    };
    findings.figure(Figure::new(title, examples.into_iter().map(trace)));
    Ok(findings)
}
