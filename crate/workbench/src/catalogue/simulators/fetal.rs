use super::prelude::*;
use crate::catalogue::fetal::AbdomenParams;
use methods::ctg::EventKind;
use methods::simulate::{CtgSettings, ctg};
use numerics::stats::mean;

pub static ABDOMEN: Simulator =
    Simulator { id: "abdomen", title: "Abdominal leads of a mother and her foetus", make: &Makes(abdomen) };

fn abdomen(params: &AbdomenParams) -> Simulation {
    let made = params.simulate()?;
    let mut truth = Truth::with_beats(Beats::unlabelled(made.fetal_s.clone()));
    for (key, label, times_s) in
        [("fetal_hr", "Foetal rate", &made.fetal_s), ("maternal_hr", "Maternal rate", &made.maternal_s)]
    {
        let intervals_ms = Beats::unlabelled(times_s.clone()).intervals_ms();
        truth.findings.value(key, label, "bpm", 60_000.0 / mean(&intervals_ms));
    }
    truth.findings.table("maternal_beats").numbers("time_s", made.maternal_s.iter().copied());
    Ok((made.recording(), truth))
}

pub static LABOUR: Simulator = Simulator { id: "labour", title: "A cardiotocogram of labour", make: &Makes(labour) };

parameters! { LabourParams {
    /// The length of the trace.
    "Duration" duration: f64 = 3600.0, in 900.0..=21600.0, "s";
    /// The resting rate, about which the baseline drifts by 5 bpm.
    "Baseline" baseline: f64 = 138.0, in 100.0..=180.0, "bpm";
    /// The SD of the rate about its baseline.
    "Variability" variability: f64 = 3.0, in 0.0..=12.0, "bpm";
    /// From a contraction's peak to the nadir of its deceleration.
    "Lag" lag: f64 = 20.0, in 0.0..=60.0, "s";
    /// The same seed gives the same trace.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

fn labour(params: &LabourParams) -> Simulation {
    let made = ctg(&CtgSettings {
        duration: Seconds(params.duration),
        baseline_bpm: params.baseline,
        variability_bpm: params.variability,
        lags: [Seconds(params.lag); 2],
        seed: params.seed,
        ..CtgSettings::default()
    })?;
    let mut truth = Truth::default();
    let events = made.events.iter();
    let count = |kind| events.clone().filter(|event| event.kind == kind).count();
    let findings = &mut truth.findings;
    findings.value("baseline", "Mean baseline", "bpm", mean(&made.baseline_bpm));
    findings.value("accelerations", "Accelerations", "", count(EventKind::Acceleration));
    findings.value("decelerations", "Decelerations", "", count(EventKind::Deceleration));
    findings.value("contractions", "Contractions", "", made.contractions.len());
    findings.value("lag", "Lag", "s", params.lag);
    findings
        .table("events")
        .text("kind", events.clone().map(|event| event.kind.name()))
        .numbers("start_s", events.clone().map(|event| event.span.start.0))
        .numbers("end_s", events.clone().map(|event| event.span.end.0))
        .numbers("amplitude_bpm", events.map(|event| event.amplitude_bpm));
    Ok((made.recording, truth))
}
