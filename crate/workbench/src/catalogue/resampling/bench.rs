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
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

// In the order of `Contender::ALL`.
outputs! { OUTPUTS {
    SE_YEN: "se_yen", "S/E of Yen", "dB", decimals(1), headline;
    SE_WLI: "se_wli", "S/E of WLI", "dB", decimals(1);
    SE_WIEN: "se_wien", "S/E of Wien", "dB", decimals(1), headline;
    SE_WIEN_ID: "se_wien_id", "S/E of Wien-Id", "dB", decimals(1);
    SE_SVM_CORR: "se_svm_corr", "S/E of SVM-Corr", "dB", decimals(1), headline;
    SE_SVM_CORRID: "se_svm_corrid", "S/E of SVM-CorrId", "dB", decimals(1), headline;
    SE_SVM_RBF: "se_svm_rbf", "S/E of SVM-RBF", "dB", decimals(1);
    SE_SVM_SINC: "se_svm_sinc", "S/E of SVM-Sinc", "dB", decimals(1);
    SE_SVM_MODRBF: "se_svm_modrbf", "S/E of SVM-ModRBF", "dB", decimals(1);
    SE_SVM_MODSINC: "se_svm_modsinc", "S/E of SVM-ModSinc", "dB", decimals(1);
}}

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

    let mut findings = Findings::default();
    let mut panel = Panel::new(axis, Axis::linear("S/E", "dB"));
    for (n, contender) in Contender::ALL.into_iter().enumerate() {
        findings.add(OUTPUTS[n].clone(), scores[n].0);
        let points = levels.iter().zip(&sweep).map(|(&level, scores)| (level, scores[n].0));
        let name = contender.name();
        let colour = Colour::nth(n);
        panel = panel.with(if n < 4 { Layer::dashed(name, colour, points) } else { Layer::line(name, colour, points) });
    }
    findings
        .table("sweep")
        .numbers(column, levels.iter().flat_map(|&level| [level; Contender::ALL.len()]))
        .text("interpolator", levels.iter().flat_map(|_| Contender::ALL.map(Contender::name)))
        .numbers("se_db", sweep.iter().flatten().map(|score| score.0))
        .numbers("sd_db", sweep.iter().flatten().map(|score| score.1));
    findings.figure(Figure::new("Signal to error", [panel]));
    findings.figure(one_trial(&chosen.trial(&mut Random::new(params.seed))?));
    Ok(findings)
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
