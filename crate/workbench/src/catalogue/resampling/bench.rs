use crate::catalogue::prelude::*;
use methods::resampling::{Bench, Contender, Trial};
use numerics::dsp::spectrum::Density;
use numerics::{Hertz, random::Random};

/// S/E = 10·log₁₀(Σz²/Σ(z − ẑ)²) for each interpolator, on a band-pass pulse z that is sampled 32 times with jitter,
/// noise and impulses.
///
/// Departures: The thesis omits the pulse's constants and the interpolators' settings, and its equation 4.30 lacks a
/// square. The band here is 0.5 to 1 Hz.
///
/// Code: `resampling::bench`
pub static METHOD: Method = Method {
    id: "sim-interp-bench",
    title: "Interpolators on a known signal",
    question: "Which interpolator best recovers a signal from uneven, noisy samples?",
    meaning: "S/E is the signal's power over the error's. Kernels that know the signal's band reject the noise outside it; an Id in a name means the true autocorrelation.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Barquero Pérez, PhD thesis, 2014, sections 4.4.1 to 4.4.3",
    includes: &["metric-se"],
    example: &examples::RR_HOUR,
    outputs: &[],
    run: &Typed(run),
};

#[derive(Clone, Copy, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Sweep {
    Noise,
    Jitter,
    Impulses,
}

parameters! { Params {
    /// The setting that is varied, while the others stay as below.
    "Sweep" sweep: Sweep = Sweep::Noise;
    /// The power of the signal over that of the Gaussian noise.
    "Signal to noise" snr: f64 = 10.0, in -10.0..=60.0, "dB";
    /// The largest shift of a sample, in mean spacings.
    "Jitter" jitter: f64 = 0.1, in 0.0..=0.5;
    /// The power of the signal over that of impulses on a tenth of the samples. Auto adds none.
    "Signal to impulses" sir: Option<f64> = None, in -30.0..=40.0, "dB";
    /// How many trials are averaged.
    "Runs" runs: usize = 50, in 2..=100;
    /// The same seed gives the same trials.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

type Vary = fn(Bench, f64) -> Bench;

const HEADLINES: [Contender; 4] =
    [Contender::Yen, Contender::Wiener, Contender::SvmCorrelation, Contender::SvmIdealCorrelation];

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let chosen = Bench { snr_db: params.snr, jitter: params.jitter, sir_db: params.sir };
    let (column, axis, levels, vary): (_, _, &[f64], Vary) = match params.sweep {
        Sweep::Noise => {
            ("snr_db", Axis::linear("Signal to noise", "dB"), &[10.0, 20.0, 30.0, 40.0], |bench, snr_db| Bench {
                snr_db,
                ..bench
            })
        }
        Sweep::Jitter => {
            ("jitter", Axis::log("Jitter", "spacings"), &[0.002, 0.05, 0.1, 0.2, 0.35, 0.5], |bench, jitter| Bench {
                jitter,
                ..bench
            })
        }
        Sweep::Impulses => {
            ("sir_db", Axis::linear("Signal to impulses", "dB"), &[-5.0, 0.0, 5.0, 10.0, 15.0, 20.0], |bench, sir| {
                Bench { sir_db: Some(sir), ..bench }
            })
        }
    };
    let mut sweep = Vec::new();
    for &level in levels {
        (input.progress)(sweep.len() as f64 / levels.len() as f64);
        sweep.push(vary(chosen, level).scores(params.runs, params.seed)?);
    }
    let swept = levels.iter().position(|&level| vary(chosen, level) == chosen);
    let scores = swept.map_or_else(|| chosen.scores(params.runs, params.seed), |level| Ok(sweep[level].clone()))?;

    let mut found = Findings::default();
    let mut panel = Panel::new(axis, Axis::linear("S/E", "dB"));
    for (n, contender) in Contender::ALL.into_iter().enumerate() {
        let key = format!("se_{}", contender.name().to_lowercase().replace('-', "_"));
        found.value(&key, &format!("S/E of {}", contender.name()), "dB", scores[n].0).headline =
            HEADLINES.contains(&contender);
        let points = levels.iter().zip(&sweep).map(|(&level, scores)| (level, scores[n].0));
        let (name, colour) = (contender.name(), Colour::nth(n));
        panel = panel.with(if n < 4 { Layer::dashed(name, colour, points) } else { Layer::line(name, colour, points) });
    }
    found
        .table("sweep")
        .numbers(column, levels.iter().flat_map(|&level| [level; Contender::ALL.len()]))
        .text("interpolator", levels.iter().flat_map(|_| Contender::ALL.map(Contender::name)))
        .numbers("se_db", sweep.iter().flatten().map(|score| score.0))
        .numbers("sd_db", sweep.iter().flatten().map(|score| score.1));
    found.figure(Figure::new("Signal to error", [panel]));
    found.figure(one_trial(&chosen.trial(&mut Random::new(params.seed))?));
    Ok(found)
}

fn one_trial(Trial { times_s, values, grid_s, truth, estimates }: &Trial) -> Figure {
    let spectrum = |signal: &[f64]| {
        let density =
            Density::periodogram(signal, &vec![1.0; signal.len()], 2048, Hertz(1.0 / (grid_s[1] - grid_s[0])));
        let points = density.frequencies_hz().into_iter().zip(density.values).take_while(|at| at.0 <= 1.5);
        points.map(|(frequency, power)| (frequency, 10.0 * power.max(1e-6).log10()))
    };
    let mut in_time = Panel::new(Axis::linear("Time", "s"), Axis::linear("Signal", ""))
        .with(Layer::line("True", Colour::Ink, pairs(grid_s, truth)))
        .with(Layer::points("Samples", Colour::Grey, pairs(times_s, values)));
    let mut in_frequency = Panel::new(Axis::linear("Frequency", "Hz"), Axis::linear("Power", "dB")).with(Layer::line(
        "Signal",
        Colour::Ink,
        spectrum(truth),
    ));
    for (contender, colour) in [(Contender::Yen, Colour::Orange), (Contender::SvmCorrelation, Colour::Blue)] {
        let estimate = &estimates[contender as usize];
        let errors: Vec<f64> = estimate.iter().zip(truth).map(|(estimate, truth)| estimate - truth).collect();
        in_time = in_time.with(Layer::line(contender.name(), colour, pairs(grid_s, estimate)));
        in_frequency =
            in_frequency.with(Layer::line(&format!("Error of {}", contender.name()), colour, spectrum(&errors)));
    }
    Figure::new("One trial", [in_time, in_frequency])
}
