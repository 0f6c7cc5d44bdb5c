use super::selection::timed;
use crate::catalogue::prelude::*;
use methods::egm::rate::benchmark::benchmark;
use methods::egm::simulate::spike_train::SpikeTrain;

use numerics::Seconds;
use numerics::random::Random;

/// One deflection is repeated at a known rate, with jitter and white noise, and each estimator of the rate is scored
/// against it.
///
/// Departures: The thesis's deflection comes from a patient; this one is a Gaussian's derivative. Jitter is about a
/// fixed grid.
///
/// Code: `egm::rate::benchmark`, `egm::simulate::spike_train`
pub static METHOD: Method = Method {
    id: "sim-af-pseudoreal",
    title: "Rate estimators on spike trains",
    question: "Which estimator finds a known rate through noise and jitter?",
    meaning: "An estimator that keeps to the diagonal is right. The dominant frequency leaves it at slow rates, where a \
              harmonic is as tall as the fundamental.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Barquero Pérez, PhD thesis, section 3.3",
    includes: &[],
    example: &examples::TWO_WAVEFRONTS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    /// The slowest train.
    "From" from: f64 = 4.0, in 2.5..=14.0, "Hz";
    /// The fastest train. Those between lie 0.5 Hz apart.
    "To" to: f64 = 10.0, in 2.5..=14.0, "Hz";
    /// The power of the train over that of the white noise.
    "Signal to noise" snr: f64 = 5.0, in -10.0..=100.0, "dB";
    /// Each spike leaves its place by up to this much.
    "Jitter" jitter: f64 = 0.0, in 0.0..=30.0, "ms";
    /// If given, a second train at this rate is added to each.
    "Second train" second: Option<f64> = None, in 2.5..=15.0, "Hz";
    /// How many trains of 5 s are drawn at each rate.
    "Runs" runs: usize = 5, in 2..=100;
    /// The same seed gives the same trains.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

outputs! { OUTPUTS {
    MISSES: "*_misses", "*, off by over 0.1 Hz", "%", decimals(1), headline;
    WORST: "*_worst", "*, largest error", "Hz", significant(2);
}}

const ESTIMATORS: [(&str, &str); 3] =
    [("dominant", "Dominant frequency"), ("foa", "FOA"), ("correntropy", "Correntropy")];

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let slowest = params.from.min(params.to);
    let steps = (2.0 * (params.to - params.from).abs()) as u32;
    let rates: Vec<f64> = (0..=steps).map(|step| slowest + 0.5 * f64::from(step)).collect();
    let mut random = Random::new(params.seed);
    let train = |f0: f64| SpikeTrain {
        rates_hz: [f0].into_iter().chain(params.second).collect(),
        jitter: Seconds(params.jitter / 1000.0),
        snr_db: Some(params.snr),
        ..SpikeTrain::at(f0)
    };
    let trains: Vec<SpikeTrain> = rates.iter().copied().map(train).collect();
    let scores = benchmark(&trains, params.runs, &mut random, input.progress)?;

    let mut findings = Findings::default();
    findings.table("rates").numbers("true_hz", rates.iter().copied());
    let mut panel = Panel::new(Axis::linear("True rate", "Hz"), Axis::linear("Estimate, mean ± SD", "Hz"))
        .with(Layer::dashed("", Colour::Grey, pairs(&rates, &rates)));
    for (n, ((key, name), score)) in ESTIMATORS.into_iter().zip(scores).enumerate() {
        findings.add(MISSES.of(key, name), score.misses_percent);
        findings.add(WORST.of(key, name), score.largest_error_hz);
        let means = score.means_hz;
        let spreads = score.deviations_hz;
        let band = pairs(&means, &spreads).zip(&rates).map(|((mean, spread), &f0)| (f0, mean - spread, mean + spread));
        panel = panel.with(Layer::band("", Colour::nth(n), band)).with(Layer::points(
            name,
            Colour::nth(n),
            pairs(&rates, &means),
        ));
        findings.table("rates").numbers(&format!("{key}_mean_hz"), means).numbers(&format!("{key}_sd_hz"), spreads);
    }
    findings.figure(Figure::new("Estimates of simulated rates", [panel]));
    let shown = trains[0].samples(&mut random);
    let rate = trains[0].rate;
    findings
        .table("signal")
        .numbers("time_s", (0..shown.len()).map(|n| n as f64 / rate.0))
        .numbers("egm_mv", shown.iter().copied());
    let trace = Panel::new(Axis::linear("Time", "s"), Axis::linear("Electrogram", "mV")).with(Layer::line(
        "",
        Colour::Ink,
        timed(&shown, 0.0, rate),
    ));
    findings.figure(Figure::new("The slowest train", [trace]));
    Ok(findings)
}
