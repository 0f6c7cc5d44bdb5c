use super::selection::opening;
use crate::catalogue::prelude::*;
use methods::egm::simulate::atrial::{self, RATE, Rhythm, Settings, Timing};
use numerics::{Seconds, stats};

/// The sum of an autoregressive far field, the potentials of passing dipoles, and ventricular complexes. Intervals in
/// fibrillation follow gamma laws.
///
/// Code: `egm::simulate::atrial`
pub static METHOD: Method = Method {
    id: "aeg-generator",
    title: "Atrial electrogram simulator",
    question: "What is an atrial electrogram made of?",
    meaning: "Far field, passing waves and ventricular activity add up to the signal. From Wells type I to III the waves \
              vary more in shape and timing.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Rivolta, PhD thesis, section 2.4",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { GeneratorParams {
    /// Sinus rhythm, flutter, or fibrillation of one of Wells's types.
    "Rhythm" rhythm: Rhythm = Rhythm::Wells2;
    /// The intervals in fibrillation: 7 Hz in every type, or the less regular 5, 7 and 9 Hz.
    "Timing" timing: Timing = Timing::Organisation;
    /// The length of the signal.
    "Duration" duration: f64 = 60.0, in 5.0..=120.0, "s";
    /// The mean ventricular rate.
    "Heart rate" heart_rate: f64 = 90.0, in 40.0..=180.0, "bpm";
    /// Atrial waves for each beat in flutter.
    "Flutter ratio" flutter_ratio: usize = 3, in 2..=4;
    /// The peak of each atrial wave.
    "Atrial waves" wave: f64 = 1.0, in 0.0..=5.0, "mV";
    /// The mean peak of the ventricular far field.
    "Ventricular activity" ventricular: f64 = 2.5, in 0.0..=10.0, "mV";
    /// How much its amplitude and width change from beat to beat.
    "Variation" variation: f64 = 20.0, in 0.0..=50.0, "%";
    /// The same seed gives the same signal.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

outputs! { OUTPUTS {
    CYCLE_LENGTH: "cycle_length", "Mean atrial cycle", "ms", decimals(0), headline;
    CYCLE_SD: "cycle_sd", "SD of the atrial cycle", "ms", decimals(1), headline;
    HEART_RATE: "heart_rate", "Heart rate", "bpm", decimals(0), headline;
}}

impl GeneratorParams {
    pub(crate) fn settings(&self) -> Settings {
        Settings {
            timing: self.timing,
            duration: Seconds(self.duration),
            heart_rate_bpm: self.heart_rate,
            flutter_ratio: self.flutter_ratio,
            wave_mv: self.wave,
            ventricular_mv: self.ventricular,
            variation: self.variation / 100.0,
            seed: self.seed,
            ..Settings::of(self.rhythm)
        }
    }
}

fn run(_: &Input, params: &GeneratorParams) -> Result<Findings> {
    let mut findings = Findings::default();
    let truth = atrial::simulate(&params.settings())?;
    let bipole = &truth.bipoles[0];
    let signal = truth.bipoles[0].signal();
    let intervals = |times: &[f64]| times.windows(2).map(|pair| 1000.0 * (pair[1] - pair[0])).collect::<Vec<f64>>();
    let cycles = intervals(&bipole.activations_s);
    findings.add(CYCLE_LENGTH, stats::mean(&cycles));
    findings.add(CYCLE_SD, stats::std_dev(&cycles));
    findings.add(HEART_RATE, 60_000.0 / stats::mean(&intervals(&truth.qrs_s)));
    findings.table("activations").numbers("time_s", bipole.activations_s.iter().copied());
    findings.table("beats").numbers("time_s", truth.qrs_s.iter().copied());
    let table = findings.table("signal").numbers("time_s", (0..signal.len()).map(|n| n as f64 / RATE.0));
    for (name, samples) in [("ecg_mv", &truth.surface), ("egm_mv", &signal), ("atrial_mv", &bipole.atrial())] {
        table.numbers(name, samples.iter().copied());
    }
    let parts = [
        ("Far field", &bipole.far_field),
        ("Atrial waves", &bipole.waves),
        ("Ventricles", &bipole.ventricular),
        ("Sum", &signal),
    ];
    let panel = |(n, (name, samples)): (usize, (&str, &Vec<f64>))| {
        Panel::new(Axis::linear("Time", "s"), Axis::linear(name, "mV")).with(Layer::line(
            "",
            Colour::nth(n),
            opening(samples, 0.0, RATE),
        ))
    };
    findings.figure(Figure::new("Simulated parts and their sum", parts.into_iter().enumerate().map(panel)));
    Ok(findings)
}
