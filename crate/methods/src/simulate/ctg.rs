//! A cardiotocogram of labour whose baseline, events, contractions and faults are known.

use crate::ctg::{EventKind, RATE};
use crate::{Error, Result};
use numerics::random::Random;
use numerics::{Seconds, Span, dsp::noise};
use recording::{Channel, Kind, Recording};
use std::f64::consts::{PI, TAU};

#[derive(Clone, Debug, PartialEq)]
pub struct CtgSettings {
    pub duration: Seconds,
    pub baseline_bpm: f64,
    /// The amplitude of the baseline's 50-minute swing.
    pub drift_bpm: f64,
    /// The SD of the variation about the baseline.
    pub variability_bpm: f64,
    /// The mean time between contractions.
    pub period: Seconds,
    /// The share of contractions that bring a deceleration.
    pub deceleration_share: f64,
    /// The share of the rests between them that hold an acceleration.
    pub acceleration_share: f64,
    /// The least and the most by which a nadir follows its contraction's peak.
    pub lags: [Seconds; 2],
    /// The share of the other rests in which the signal is lost, or halved for a few seconds.
    pub fault_share: f64,
    pub seed: u64,
}

impl Default for CtgSettings {
    fn default() -> Self {
        Self {
            duration: Seconds(3600.0),
            baseline_bpm: 138.0,
            drift_bpm: 5.0,
            variability_bpm: 3.0,
            period: Seconds(270.0),
            deceleration_share: 0.55,
            acceleration_share: 0.65,
            lags: [Seconds(0.0), Seconds(40.0)],
            fault_share: 0.7,
            seed: 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TrueEvent {
    pub kind: EventKind,
    /// It has the shape of one arch of a squared sine, so its area is half its span times its amplitude.
    pub span: Span,
    pub amplitude_bpm: f64,
    /// Of a deceleration.
    pub lag_s: Option<f64>,
}

pub struct SimulatedCtg {
    pub recording: Recording,
    /// At each sample.
    pub baseline_bpm: Vec<f64>,
    pub events: Vec<TrueEvent>,
    pub contractions: Vec<Span>,
    pub faults: Vec<Span>,
}

fn around(centre_s: f64, width_s: f64) -> Span {
    Span::new(centre_s - width_s / 2.0, centre_s + width_s / 2.0)
}

fn inside(signal: &mut [f64], span: Span) -> &mut [f64] {
    let [from, to] = [span.start, span.end].map(|time| (RATE.index_at(time).0 as usize).min(signal.len()));
    &mut signal[from..to]
}

fn add_arch(signal: &mut [f64], span: Span, height: f64) {
    let samples = inside(signal, span);
    let step = PI / samples.len() as f64;
    samples.iter_mut().zip(0..).for_each(|(value, n)| *value += height * (step * f64::from(n)).sin().powi(2));
}

/// Noise of unit SD that is 1/f down to a period of about a minute.
fn variation(count: usize, random: &mut Random) -> Vec<f64> {
    use numerics::{Hertz, dsp::iir::Filter};
    let mut values = noise::power_law(count, 1.0, random);
    Filter::high_pass(2, Hertz(0.015), RATE).then(Filter::low_pass(1, Hertz(0.3), RATE)).zero_phase(&mut values, 200);
    noise::standardised(&values)
}

pub fn ctg(settings: &CtgSettings) -> Result<SimulatedCtg> {
    Error::require_within("duration in seconds", settings.duration.0, 60.0, 86_400.0)?;
    Error::require_within("time between contractions in seconds", settings.period.0, 120.0, 86_400.0)?;
    let count = RATE.count(settings.duration);
    let mut random = Random::new(settings.seed);
    let level = |n: usize| settings.baseline_bpm + settings.drift_bpm * (TAU * n as f64 / RATE.0 / 3000.0).sin();
    let baseline_bpm: Vec<f64> = (0..count).map(level).collect();
    let varied = variation(count, &mut random).into_iter().zip(&baseline_bpm);
    let mut bpm: Vec<f64> = varied.map(|(noise, level)| level + settings.variability_bpm * noise).collect();
    let mut toco: Vec<f64> = variation(count, &mut random).into_iter().map(|noise| 15.0 + 0.7 * noise).collect();

    let mut events = Vec::new();
    let mut contractions = Vec::new();
    let mut faults = Vec::new();
    let mut peak_s = settings.period.0 / 2.0;
    while peak_s + 0.8 * settings.period.0 < settings.duration.0 {
        let contraction = around(peak_s, random.between(105.0, 125.0));
        add_arch(&mut toco, contraction, random.between(45.0, 70.0));
        contractions.push(contraction);
        if random.uniform() < settings.deceleration_share {
            let lag_s = random.between(settings.lags[0].0, settings.lags[1].0);
            let span = around(peak_s + lag_s, random.between(60.0, 100.0));
            let amplitude_bpm = random.between(28.0, 55.0);
            add_arch(&mut bpm, span, -amplitude_bpm);
            events.push(TrueEvent { kind: EventKind::Deceleration, span, amplitude_bpm, lag_s: Some(lag_s) });
        }
        let period_s = settings.period.0 * random.between(0.9, 1.1);
        let rest_s = peak_s + 0.6 * period_s;
        if random.uniform() < settings.acceleration_share {
            let span = around(rest_s, random.between(50.0, 75.0));
            let amplitude_bpm = random.between(22.0, 30.0);
            add_arch(&mut bpm, span, amplitude_bpm);
            events.push(TrueEvent { kind: EventKind::Acceleration, span, amplitude_bpm, lag_s: None });
        } else if random.uniform() < settings.fault_share {
            let (width_s, factor) = if faults.len() % 2 == 0 { (random.between(20.0, 50.0), 0.0) } else { (8.0, 0.5) };
            inside(&mut bpm, around(rest_s, width_s)).iter_mut().for_each(|bpm| *bpm *= factor);
            faults.push(around(rest_s, width_s));
        }
        peak_s += period_s;
    }
    let channel = |name, unit, values: Vec<f64>, step: f64| {
        let rounded = values.iter().map(|value| (value / step).round() * step).collect();
        Channel::from_samples(name, unit, RATE, rounded).with_resolution(Some(step))
    };
    let channels = vec![channel("FHR", "bpm", bpm, 0.25), channel("TOCO", "", toco, 0.5)];
    let recording = Recording::of_channels(Kind::Ctg, channels);
    Ok(SimulatedCtg { recording, baseline_bpm, events, contractions, faults })
}
