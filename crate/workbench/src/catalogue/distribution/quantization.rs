use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::hrv::{self, complexity::spectral_slope::RawSpectrum, distribution::quantization::Jitter};
use numerics::{Hertz, stats};

/// Sampling the ECG at fs Hz gives each beat's time the variance u = (1000/fs)²/12 ms². That adds 2u to SDNN² and 6u to
/// RMSSD². SNR = 10·log₁₀(SDNN²/u).
///
/// Departures: If fs is not given, it is found from the grid on which the intervals lie.
///
/// Code: `hrv::distribution::quantization`
pub static METHOD: Method = Method {
    id: "rr-quantization",
    title: "Sampling noise",
    question: "How much of the variability comes from the ECG's sampling rate?",
    meaning: "Rounding beat times to samples adds noise, most of it at high frequencies. It matters where the spectrum nears the floor.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Merri et al., IEEE Trans Biomed Eng 37:99, 1990; Sassi, PhD thesis, 2000, chapter 1",
    includes: &[],
    example: &examples::RR_NIGHT,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ECG_RATE: "ecg_rate", "Sampling rate", "Hz", significant(3), headline;
    SNR: "snr", "Signal to noise", "dB", decimals(1), headline;
    JITTER_VARIANCE: "jitter_variance", "Variance of a beat's time", "ms²", significant(3);
    NOISE_VARIANCE: "noise_variance", "Variance added to an interval", "ms²", significant(3);
    SDNN_SHARE: "sdnn_share", "Noise in SDNN²", "%", significant(3);
    RMSSD_SHARE: "rmssd_share", "Noise in RMSSD²", "%", significant(3), headline;
}}

parameters! { Params {
    ..rr: RrParams;
    /// The rate at which beats were timed. Auto finds it from the steps between intervals, or takes the recording's.
    "ECG sampling rate" ecg_rate: Option<f64> = None, in 20.0..=20000.0, "Hz";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let spectrum = RawSpectrum::new(&series.rr_ms)?.averaged(30.0);
    let given = params.ecg_rate.map(|rate| Jitter(Hertz(rate)));
    let jitter = match given.or_else(|| Jitter::of_grid(&series.rr_ms)) {
        Some(jitter) => jitter,
        None => {
            findings.note("The beats are timed between samples, so this noise is what rounding them would add.");
            let rate = input.leads().ok().and_then(|leads| Some(leads.first()?.rate)).or(input.recording().frame_rate);
            let unknown = "The intervals do not reveal their sampling rate; set the ECG sampling rate (ecg_rate).";
            Jitter(rate.ok_or_else(|| Error::Unsuitable(unknown.into()))?)
        }
    };
    let indices = hrv::time_domain(&series);
    let share = |noise: f64, total: Result<f64>| total.map(|total| 100.0 * noise / (total * total));
    let of_intervals = jitter.interval_variance_ms2();
    let of_steps = jitter.difference_variance_ms2();
    let ratio = indices.sdnn_ms.clone().map(|sdnn| jitter.signal_to_noise_db(sdnn));
    findings.add(ECG_RATE, jitter.0.0);
    findings.add(SNR, ratio);
    findings.add(JITTER_VARIANCE, jitter.variance_ms2());
    findings.add(NOISE_VARIANCE, of_intervals);
    findings.add(SDNN_SHARE, share(of_intervals, indices.sdnn_ms));
    findings.add(RMSSD_SHARE, share(of_steps, indices.rmssd_ms));

    let mean = stats::mean(&series.rr_ms);
    // The floor falls away steeply, and its slow end would only stretch the axis.
    let floor = spectrum.iter().filter(|at| at.0 * mean > 10.0).map(|at| (at.0, jitter.density(Hertz(at.0), mean)));
    let panel = Panel::new(Axis::log("Frequency", "Hz"), Axis::log("Power", "ms²/Hz"))
        .with(Layer::line("Intervals", Colour::Blue, spectrum.iter().copied()))
        .with(Layer::dashed(&format!("Noise at {} Hz", short(jitter.0.0)), Colour::Red, floor));
    findings.figure(Figure::new("Noise floor", [panel]));
    Ok(findings)
}
