use crate::catalogue::prelude::*;
use methods::prsa::{Sawtooth, Scales};
use numerics::Seconds;

/// The capacities of intervals that follow dy/dt = u − y/τ, with one τ while the stimulus u is on and another while it
/// is off, scaled to 400 to 800 ms, with white noise.
///
/// Code: `prsa::sawtooth::Sawtooth`
pub static METHOD: Method = Method {
    id: "prsa-sawtooth-sim",
    title: "When the capacities differ",
    question: "What makes acceleration and deceleration capacity unequal?",
    meaning: "Intervals rise and fall at different speeds. DC follows the time constant of the rise and AC that of the fall.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Rivolta, PhD thesis, section 5.2.2.2",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    DC: "dc", "Deceleration capacity", "ms", decimals(2), headline;
    AC: "ac", "Acceleration capacity", "ms", decimals(2), headline;
    ASYMMETRY: "asymmetry", "DC + AC", "ms", decimals(2), headline;
}}

parameters! { Params {
    /// How slowly the intervals lengthen while the stimulus is on.
    "Rise τ₁" rise: f64 = 20.0, in 0.1..=200.0, "s";
    /// How slowly they recover.
    "Fall τ₂" fall: f64 = 5.0, in 0.1..=200.0, "s";
    /// The length of each of the 12 stimuli.
    "Stimulus" on: f64 = 60.0, in 5.0..=180.0, "s";
    /// The time from one stimulus to the next.
    "Recovery" off: f64 = 90.0, in 5.0..=180.0, "s";
    /// The variance of the trend over that of the white noise.
    "Signal to noise" snr: f64 = 25.0, in -10.0..=80.0, "dB";
    /// Both scales of the averaging.
    "Scale T = s" t: usize = 5, in 1..=40, "beats";
    /// How many series are averaged.
    "Runs" runs: usize = 30, in 1..=60;
    /// The same seed gives the same noise.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

fn run(_: &Input, params: &Params) -> Result<Findings> {
    let sawtooth = |rise, fall| {
        let [rise, fall, on, off] = [rise, fall, params.on, params.off].map(Seconds);
        Sawtooth { rise, fall, on, off, snr_db: params.snr, ..Sawtooth::default() }
    };
    let scales = Scales { t: params.t, s: params.t, l: 40 };
    let capacities = |rise, fall| sawtooth(rise, fall).capacities(scales, params.runs, params.seed);
    let mut findings = Findings::default();
    let [dc, ac] = capacities(params.rise, params.fall)?;
    findings.add(DC, dc);
    findings.add(AC, ac);
    findings.add(ASYMMETRY, dc + ac);

    let [rises, falls] = [5.0, 1.0].map(|step| (1..=10).map(|n| step * f64::from(n)).collect::<Vec<f64>>());
    let grid: Vec<(f64, f64)> = rises.iter().flat_map(|&rise| falls.iter().map(move |&fall| (rise, fall))).collect();
    let map = grid.iter().map(|&(rise, fall)| capacities(rise, fall)).collect::<Result<Vec<_>>>()?;
    findings
        .table("map")
        .numbers("rise_s", grid.iter().map(|at| at.0))
        .numbers("fall_s", grid.iter().map(|at| at.1))
        .numbers("dc_ms", map.iter().map(|both| both[0]))
        .numbers("ac_ms", map.iter().map(|both| both[1]));
    let maps = [("DC (ms)", 0, 1.0), ("−AC (ms)", 1, -1.0)].map(|(name, which, sign)| {
        let values = map.iter().map(|both| sign * both[which]).collect();
        let layer = Layer::heat_map(name, rises.clone(), falls.clone(), values);
        Panel::new(Axis::linear("Rise τ₁", "s"), Axis::linear("Fall τ₂", "s")).with(layer)
    });
    findings.figure(Figure::new("Over both time constants", maps).in_columns(2));

    let chosen = sawtooth(params.rise, params.fall);
    let shown = chosen.rate.count(Seconds(3.0 * (params.on + params.off)));
    let timed =
        |values: Vec<f64>| values.into_iter().take(shown).zip(0..).map(|(rr, n)| (f64::from(n) / chosen.rate.0, rr));
    let trace = Panel::new(Axis::linear("Time", "s"), Axis::linear("RR", "ms"))
        .with(Layer::line("With noise", Colour::Sky, timed(chosen.sampler(params.seed)())))
        .with(Layer::line("Trend", Colour::Ink, timed(chosen.trend_ms())));
    findings.figure(Figure::new("Three cycles", [trace]));
    Ok(findings)
}
