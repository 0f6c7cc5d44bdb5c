use super::prelude::*;
use methods::simulate::{self, Dispersion, EcgSettings, Fibrillation};

pub static ECG: Simulator = Simulator { id: "ecg", title: "Surface ECG with noise", make: &Makes(ecg) };
pub static FIBRILLATION: Simulator =
    Simulator { id: "fibrillation", title: "Atrial fibrillation in 12 leads", make: &Makes(fibrillation) };
pub static T_WAVES: Simulator =
    Simulator { id: "t-waves", title: "T waves of known dispersion in 12 leads", make: &Makes(t_waves) };

parameters! { Shared {
    /// How much is simulated.
    "Duration" duration: f64 = 60.0, in 10.0..=3600.0, "s";
    /// Of every lead.
    "Sampling rate" sampling: f64 = 250.0, in 100.0..=2000.0, "Hz";
    /// The mean rate of the ventricles.
    "Heart rate" heart_rate: f64 = 70.0, in 40.0..=180.0, "bpm";
    /// The standard deviation of white noise, as muscles make.
    "Muscle noise" noise: f64 = 0.008, in 0.0..=1.0, "mV";
    /// The largest excursion of the baseline.
    "Baseline wander" wander: f64 = 0.06, in 0.0..=3.0, "mV";
    /// The same seed gives the same recording.
    "Seed" seed: u32 = 1;
}}

impl Shared {
    fn settings(&self, leads: usize) -> EcgSettings {
        EcgSettings {
            duration: Seconds(self.duration),
            rate: Hertz(self.sampling),
            leads,
            heart_rate_bpm: self.heart_rate,
            muscle_noise_mv: self.noise,
            baseline_mv: self.wander,
            seed: self.seed.into(),
            ..EcgSettings::default()
        }
    }
}

fn simulated(settings: &EcgSettings) -> Simulation {
    let made = simulate::ecg(settings)?;
    Ok((made.recording, Truth::with_beats(made.beats)))
}

parameters! { EcgParams {
    ..shared: Shared;
    /// Twelve come in the standard order; fewer start with II, V1 and V5.
    "Leads" leads: usize = 1, in 1..=12;
    /// The amplitude of hum at 50 Hz.
    "Mains hum" hum: f64 = 0.0, in 0.0..=1.0, "mV";
    /// Their expected share of all beats.
    "Ventricular beats" ventricular: f64 = 0.0, in 0.0..=30.0, "%";
}}

fn ecg(params: &EcgParams) -> Simulation {
    let ventricular_fraction = params.ventricular / 100.0;
    simulated(&EcgSettings { mains_mv: params.hum, ventricular_fraction, ..params.shared.settings(params.leads) })
}

parameters! { FibrillationParams {
    ..shared: Shared;
    /// The main source's mean rate.
    "Atrial rate" frequency: f64 = 6.0, in 3.0..=12.0, "Hz";
    /// From peak to peak, in V1.
    "Size of the waves" amplitude: f64 = 0.12, in 0.0..=0.5, "mV";
    /// Beside the main source, the others are weaker and a little faster.
    "Atrial sources" sources: usize = 3, in 1..=8;
}}

fn fibrillation(params: &FibrillationParams) -> Simulation {
    let fibrillation = Some(Fibrillation {
        frequency: Hertz(params.frequency),
        amplitude_mv: params.amplitude,
        rank: params.sources,
        ventricular_rate_bpm: params.shared.heart_rate,
        ..Fibrillation::default()
    });
    let (recording, mut truth) = simulated(&EcgSettings { fibrillation, ..params.shared.settings(12) })?;
    truth.findings.value("frequency", "Atrial rate", "Hz", params.frequency);
    truth.findings.value("amplitude", "Size of the waves in V1", "mV", params.amplitude);
    Ok((recording, truth))
}

parameters! { TWaveParams {
    ..shared: Shared;
    /// The standard deviation of the times at which patches of ventricle repolarise.
    "Dispersion" spread: f64 = 20.0, in 5.0..=60.0, "ms";
    /// How much each patch's time varies from beat to beat.
    "Beat-to-beat jitter" jitter: f64 = 2.0, in 0.0..=10.0, "ms";
}}

fn t_waves(params: &TWaveParams) -> Simulation {
    let dispersion = Some(Dispersion { spread_ms: params.spread, jitter_ms: params.jitter });
    // A steady rate keeps most beats stable.
    let steady =
        EcgSettings { respiratory_ms: 10.0, baroreflex_ms: 8.0, fractal_ms: 6.0, ..params.shared.settings(12) };
    let (recording, mut truth) = simulated(&EcgSettings { dispersion, ..steady })?;
    truth.findings.value("spread", "Dispersion", "ms", params.spread);
    Ok((recording, truth))
}
