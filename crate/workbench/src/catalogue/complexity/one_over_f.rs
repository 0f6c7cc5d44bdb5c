use super::{dfa, exponents, spectral_slope, surrogates::by_beat};
use crate::catalogue::prelude::*;
use methods::hrv::complexity::dfa::{ALPHA1, ALPHA2};
use methods::hrv::complexity::structure::{LAGS, Structure};
use methods::simulate::{NoiseModel, NoiseSettings, one_over_f};

/// `hausdorff-peng` sums inputs that each take a new value at their own mean pace. `pilgram-kaplan` joins segments of
/// white noise and of random walks on a trend. `gaussian` and `cascade` filter noise to 1/f^β.
///
/// Departures: The thesis gives no time constants or amplitudes; the defaults give a slope near 1. The last two models
/// are added.
///
/// Code: `simulate::one_over_f`
pub static METHOD: Method = Method {
    id: "one-over-f-models",
    title: "Models of 1/f variability",
    question: "How can a 1/f spectrum arise, and what do the scaling methods make of it?",
    meaning: "Unlike mechanisms give a like slope and DFA exponent. The curve of h tells more: it is flat for Gaussian noise and falls for a cascade.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Hausdorff and Peng, Phys Rev E 54:2154, 1996; Pilgram and Kaplan, Am J Physiol 276:R1, 1999; Sassi, PhD thesis, 2000, section 2.3.1",
    includes: &["hausdorff-peng", "pilgram-kaplan"],
    example: &examples::RR_HOUR,
    outputs: &[spectral_slope::OUTPUTS, dfa::OUTPUTS, exponents::OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    /// A sum of inputs of many paces, joined short segments, filtered Gaussian noise, or a filtered cascade.
    "Model" model: NoiseModel = NoiseSettings::default().model;
    /// A day has about 100,000.
    "Length" beats: usize = NoiseSettings::default().beats, in 12000..=300000, "beats";
    /// Hausdorff-Peng: how many inputs, with time constants from 3 to 10,000 beats.
    "Inputs" inputs: usize = NoiseSettings::default().inputs, in 1..=32;
    /// Hausdorff-Peng: the slowest input's amplitude over the fastest one's. Only a balance near 1 gives 1/f.
    "Balance" balance: f64 = NoiseSettings::default().balance, in 0.01..=100.0;
    /// Pilgram-Kaplan: how long each piece of white noise or random walk lasts.
    "Segment" segment: usize = NoiseSettings::default().segment, in 2..=4096, "beats";
    /// Pilgram-Kaplan: the size of the walk's steps, where the white noise has size 1.
    "Step of the walk" walk_step: f64 = NoiseSettings::default().walk_step, in 0.01..=10.0;
    /// Pilgram-Kaplan: the size of the trend's slope, per beat.
    "Slope of the trend" trend_step: f64 = NoiseSettings::default().trend_step, in 0.0..=1.0;
    /// Gaussian and cascade: 0 is white noise, 1 is 1/f noise and 2 a random walk.
    "Spectral exponent" exponent: f64 = NoiseSettings::default().exponent, in 0.0..=3.0;
    /// Cascade: how much the noise's size varies. At 0 it is Gaussian.
    "Intermittency" intermittency: f64 = NoiseSettings::default().intermittency, in 0.0..=0.5;
    /// The same seed gives the same series.
    "Seed" seed: u32 = 1;
}}

fn run(_: &Input, params: &Params) -> Result<Findings> {
    let &Params { model, beats, inputs, balance, segment, walk_step, trend_step, exponent, intermittency, seed } =
        params;
    let seed = seed.into();
    let rr = one_over_f(&NoiseSettings {
        model,
        beats,
        inputs,
        balance,
        segment,
        walk_step,
        trend_step,
        exponent,
        intermittency,
        seed,
    });
    let mut findings = Findings::default();
    let spectrum = spectral_slope::report(&mut findings, &rr, &Default::default())?;
    let fluctuation = dfa::report(&mut findings, &rr, [ALPHA1, ALPHA2])?;
    let orders = exponents::report(&mut findings, &Structure::new(&rr, LAGS)?.exponents()?, &[]);
    findings.figure(Figure::new("Series and spectrum", [by_beat(&rr, Colour::Blue), spectrum]));
    findings.figure(Figure::new("Detrended fluctuation", [fluctuation]));
    findings.figure(Figure::new("Multifractality", [orders]));
    findings.table("series").numbers("rr_ms", rr);
    Ok(findings)
}
