use super::prelude::*;
use methods::hrv::BandLimits;
use methods::simulate::{self, EcgSettings, NoiseModel, NoiseSettings};
use numerics::stats;

pub static RHYTHM: Simulator =
    Simulator { id: "rhythm", title: "RR intervals of a sinus rhythm", make: &Makes(rhythm) };
pub static NOISE: Simulator =
    Simulator { id: "coloured-noise", title: "RR intervals of coloured noise", make: &Makes(noise) };

parameters! { RhythmParams {
    /// How much is simulated.
    "Duration" duration: f64 = 300.0, in 60.0..=86400.0, "s";
    /// The mean rate.
    "Heart rate" heart_rate: f64 = 65.0, in 45.0..=100.0, "bpm";
    /// A resting adult takes about 15.
    "Breathing rate" breathing: f64 = 15.0, in 3.0..=22.0, "a minute";
    /// The amplitude of the sinusoid that breathing adds to the intervals.
    "Breathing's effect" respiratory: f64 = 30.0, in 0.0..=100.0, "ms";
    /// The amplitude of a sinusoid at 0.1 Hz.
    "Baroreflex wave" baroreflex: f64 = 30.0, in 0.0..=100.0, "ms";
    /// The standard deviation of 1/f noise.
    "Slow drift" drift: f64 = 20.0, in 0.0..=100.0, "ms";
    /// Ventricular beats, evenly spread, each with a full pause.
    "Ectopic beats" ectopics: usize = 0, in 0..=1000;
    /// How early they come, as a share of the sinus interval.
    "Prematurity" prematurity: f64 = 35.0, in 5.0..=55.0, "%";
    /// The amplitude of the sinus node's answer to each.
    "Turbulence" turbulence: f64 = 0.0, in 0.0..=100.0, "ms";
    /// The same seed gives the same intervals.
    "Seed" seed: u32 = 1;
}}

fn series(beats: Beats) -> (Recording, Truth) {
    (Recording { kind: Kind::Rr, beats: Some(beats.clone()), ..Recording::default() }, Truth::with_beats(beats))
}

fn rhythm(params: &RhythmParams) -> Simulation {
    let settings = EcgSettings {
        duration: Seconds(params.duration),
        heart_rate_bpm: params.heart_rate,
        breathing: Hertz(params.breathing / 60.0),
        respiratory_ms: params.respiratory,
        baroreflex_ms: params.baroreflex,
        fractal_ms: params.drift,
        seed: params.seed.into(),
        ..EcgSettings::default()
    };
    let rr_ms = simulate::rhythm(&settings)?.intervals_ms();
    let beats =
        simulate::with_ventricular_beats(&rr_ms, params.ectopics, params.prematurity / 100.0, params.turbulence)?;
    let (recording, mut truth) = series(beats);
    let findings = &mut truth.findings;
    let steps: Vec<f64> = rr_ms.windows(2).map(|pair| pair[1] - pair[0]).collect();
    findings.value("sdnn", "SDNN of the sinus rhythm", "ms", stats::std_dev(&rr_ms));
    findings.value("rmssd", "RMSSD of the sinus rhythm", "ms", stats::rms(&steps));
    let BandLimits { vlf, lf, hf, .. } = BandLimits::default();
    findings.value("lf", "Power of the sinusoids in LF", "ms²", simulate::sinusoid_power(&settings, vlf.0..lf.0));
    findings.value("hf", "Power of the sinusoids in HF", "ms²", simulate::sinusoid_power(&settings, lf.0..hf.0));
    let (onset, slope) = simulate::true_turbulence(params.turbulence, 60_000.0 / params.heart_rate);
    findings.value("to", "Turbulence onset", "%", onset);
    findings.value("ts", "Turbulence slope", "ms/beat", slope);
    Ok((recording, truth))
}

parameters! { NoiseParams {
    /// A day has about 100,000.
    "Length" beats: usize = 16384, in 1000..=300000, "beats";
    /// The power falls as 1/f to this power: 0 is white noise, 1 pink and 2 Brownian.
    "Spectral exponent" exponent: f64 = 1.0, in 0.0..=2.5;
    /// How much the noise's size comes in bursts. At 0 it is Gaussian, with a single scaling exponent.
    "Intermittency" intermittency: f64 = 0.0, in 0.0..=0.4;
    /// The same seed gives the same intervals.
    "Seed" seed: u32 = 1;
}}

fn noise(&NoiseParams { beats, exponent, intermittency, seed }: &NoiseParams) -> Simulation {
    let model = NoiseModel::Cascade;
    let seed = seed.into();
    let settings = NoiseSettings { model, beats, exponent, intermittency, seed, ..NoiseSettings::default() };
    // A strong burst could make an interval negative.
    let rr_ms: Vec<f64> = simulate::one_over_f(&settings).into_iter().map(|rr| rr.max(200.0)).collect();
    let (recording, mut truth) = series(Beats { labelled: true, ..Beats::from_intervals(&rr_ms) });
    truth.findings.value("alpha", "DFA exponent", "", (exponent + 1.0) / 2.0);
    Ok((recording, truth))
}
