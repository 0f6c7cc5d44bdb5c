//! Atrial electrograms at 1 kHz as far field, passing waves and ventricular activity (Rivolta, section 2.4).
//!
//! The thesis omits its geometry and noise model. Here a dipole crosses a circle of 10 mm radius in 40 ms, 2 mm above
//! two electrodes, and the far field is autoregressive of order 2.

use super::av_node::AvNode;
use super::spike_train::add_wave;
use crate::Result;
use crate::egm::activation::barycentre;
use numerics::random::Random;
use numerics::{Hertz, Seconds, dsp::noise};
use recording::{Channel, Kind, Recording};
use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};

pub const RATE: Hertz = Hertz(1000.0);
const RIM_POINTS: usize = 30;
const TRANSIT: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Rhythm {
    Sinus,
    Flutter,
    #[serde(rename = "wells-1")]
    Wells1,
    #[serde(rename = "wells-2")]
    Wells2,
    #[serde(rename = "wells-3")]
    Wells3,
}

/// The thesis's two sets of gamma distributions for the intervals in fibrillation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Timing {
    /// 7 Hz in every type.
    Organisation,
    /// 5, 7 and 9 Hz, and less regular.
    Cancellation,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub rhythm: Rhythm,
    pub timing: Timing,
    pub duration: Seconds,
    pub bipoles: usize,
    pub heart_rate_bpm: f64,
    /// Atrial waves for each beat in flutter.
    pub flutter_ratio: usize,
    pub wave_mv: f64,
    pub ventricular_mv: f64,
    /// The relative standard deviation of the ventricular amplitude, and the greatest relative change of its width.
    pub variation: f64,
    pub seed: u64,
}

impl Settings {
    pub fn of(rhythm: Rhythm) -> Self {
        Self {
            rhythm,
            timing: Timing::Organisation,
            duration: Seconds(60.0),
            bipoles: 1,
            heart_rate_bpm: 90.0,
            flutter_ratio: 3,
            wave_mv: 1.0,
            ventricular_mv: 2.5,
            variation: 0.2,
            seed: 1,
        }
    }

    /// The shape k and the scale θ, in ms, of the intervals in fibrillation.
    pub fn gamma_law(&self) -> Option<(u32, f64)> {
        let distributions = match self.timing {
            Timing::Organisation => [(255, 0.56), (100, 1.43), (20, 7.14)],
            Timing::Cancellation => [(20, 10.0), (10, 14.0), (1, 111.0)],
        };
        [Rhythm::Wells1, Rhythm::Wells2, Rhythm::Wells3]
            .iter()
            .position(|&wells| wells == self.rhythm)
            .map(|n| distributions[n])
    }
}

pub struct Bipole {
    pub far_field: Vec<f64>,
    pub waves: Vec<f64>,
    pub ventricular: Vec<f64>,
    /// The barycentre of each wave.
    pub activations_s: Vec<f64>,
}

impl Bipole {
    /// What a perfect canceller would leave.
    pub fn atrial(&self) -> Vec<f64> {
        self.far_field.iter().zip(&self.waves).map(|(far, near)| far + near).collect()
    }

    pub fn signal(&self) -> Vec<f64> {
        self.atrial().iter().zip(&self.ventricular).map(|(atrial, ventricular)| atrial + ventricular).collect()
    }
}

pub struct Simulated {
    pub bipoles: Vec<Bipole>,
    pub qrs_s: Vec<f64>,
    pub surface: Vec<f64>,
}

impl Simulated {
    /// Lead II and the bipoles of a coronary sinus catheter.
    pub fn recording(&self) -> Recording {
        let bipole = |(n, bipole): (usize, &Bipole)| (format!("CS {}-{}", 2 * n + 1, 2 * n + 2), bipole.signal());
        let signals =
            [("II".to_string(), self.surface.clone())].into_iter().chain(self.bipoles.iter().enumerate().map(bipole));
        let channels = signals.map(|(name, samples)| Channel::from_samples(&name, "mV", RATE, samples)).collect();
        Recording::of_channels(Kind::Egm, channels)
    }
}

pub fn simulate(settings: &Settings) -> Result<Simulated> {
    let mut random = Random::new(settings.seed);
    let count = RATE.count(settings.duration);
    let (qrs_s, fronts_s) = timing(settings, &mut random)?;
    // The far field's standard deviation, how far a path's ends stray along the rim, and the scatter of arrival.
    let (noise_mv, stray, scatter_s) = match settings.rhythm {
        Rhythm::Sinus | Rhythm::Flutter => (0.03, 0, 0.0005),
        Rhythm::Wells1 => (0.05, 2, 0.001),
        Rhythm::Wells2 => (0.12, 4, 0.004),
        Rhythm::Wells3 => (0.25, RIM_POINTS / 2, 0.012),
    };
    let beats: Vec<(f64, f64)> = (qrs_s.iter())
        .map(|_| {
            (1.0 + settings.variation * random.normal(), 0.008 * (1.0 + settings.variation * random.between(-1.0, 1.0)))
        })
        .collect();
    let mut bipoles = Vec::new();
    for place in 0..settings.bipoles {
        let mut waves = vec![0.0; count];
        let mut ventricular = vec![0.0; count];
        let mut activations_s = Vec::new();
        for front_s in &fronts_s {
            let mut end = |at: usize| (RIM_POINTS + at + random.below(2 * stray + 1) - stray) % RIM_POINTS;
            let from = end(RIM_POINTS / 2);
            let to = end(0);
            let shape = passing_dipole(from, if to == from { to + 1 } else { to }, settings.rhythm == Rhythm::Sinus);
            let at = RATE.count(Seconds((front_s + 0.007 * place as f64 + scatter_s * random.normal()).max(0.0)));
            let start = at.checked_sub(barycentre(&shape, TRANSIT / 2, TRANSIT));
            if let Some(part) = start.and_then(|start| waves.get_mut(start..start + shape.len())) {
                part.iter_mut().zip(shape).for_each(|(sum, value)| *sum += settings.wave_mv * value);
                activations_s.push(at as f64 / RATE.0);
            }
        }
        for (&time_s, (size, width_s)) in qrs_s.iter().zip(&beats) {
            let far_dipole = |offset_s: f64| {
                let u = offset_s / width_s;
                // The shape peaks at 2 / √27.
                -settings.ventricular_mv * size * 27f64.sqrt() / 2.0 * u / (1.0 + u * u).powf(1.5)
                    * tukey(0.5 + offset_s / 0.1)
            };
            add_wave(&mut ventricular, RATE, time_s, 0.05, &far_dipole);
        }
        activations_s.sort_by(f64::total_cmp);
        bipoles.push(Bipole { far_field: far_field(count, noise_mv, &mut random), waves, ventricular, activations_s });
    }
    Ok(Simulated { surface: surface(&qrs_s, count, settings.rhythm == Rhythm::Sinus, &mut random), bipoles, qrs_s })
}

/// The times of the ventricular beats and of the atrial wavefronts.
fn timing(settings: &Settings, random: &mut Random) -> Result<(Vec<f64>, Vec<f64>)> {
    let series = |first: f64, interval: &mut dyn FnMut() -> f64| -> Vec<f64> {
        let times = std::iter::successors(Some(first), |time| Some(time + interval()));
        times.take_while(|&time| time < settings.duration.0).collect()
    };
    let on_samples = |times: Vec<f64>| times.into_iter().map(|time| (time * RATE.0).round() / RATE.0).collect();
    let mean_s = 60.0 / settings.heart_rate_bpm;
    if let Some((shape, scale_ms)) = settings.gamma_law() {
        let node = AvNode::default().at_rate(settings.heart_rate_bpm)?;
        let qrs_s = series(0.4, &mut || node.interval_s(random));
        let mut gamma = || (0..shape).map(|_| -(1.0 - random.uniform()).ln()).sum::<f64>() * scale_ms / 1000.0;
        return Ok((on_samples(qrs_s), series(0.1, &mut gamma)));
    }
    if settings.rhythm == Rhythm::Flutter {
        let fronts_s = series(0.1, &mut || mean_s / settings.flutter_ratio as f64 + 0.001 * random.normal());
        return Ok((
            on_samples(fronts_s.iter().step_by(settings.flutter_ratio).map(|time| time + 0.15).collect()),
            fronts_s,
        ));
    }
    let mut drift = 0.0;
    let fronts_s = series(0.25, &mut || {
        drift = 0.8 * drift + 0.02 * random.normal();
        mean_s * (1.0 + drift)
    });
    Ok((on_samples(fronts_s.iter().map(|time| time + 0.15).collect()), fronts_s))
}

/// A taper over 0 to 1 whose ramps take 30 % of it.
fn tukey(position: f64) -> f64 {
    0.5 - 0.5 * (PI * (position.min(1.0 - position) / 0.15).clamp(0.0, 1.0)).cos()
}

/// The bipolar potential of a dipole that runs between two points of the rim, or of five abreast. Its peak is 1.
fn passing_dipole(from: usize, to: usize, is_broad: bool) -> Vec<f64> {
    let [from, to] =
        [from, to].map(|point| (TAU * point as f64 / RIM_POINTS as f64).sin_cos()).map(|(y, x)| [10.0 * x, 10.0 * y]);
    let path = [to[0] - from[0], to[1] - from[1]];
    let abreast: &[f64] = if is_broad { &[-4.0, -2.0, 0.0, 2.0, 4.0] } else { &[0.0] };
    let sample = |n: usize| {
        let done = n as f64 / TRANSIT as f64;
        let potential = |electrode_x: f64, aside: f64| {
            let x = electrode_x - from[0] - done * path[0];
            let y = -from[1] - done * path[1] - aside;
            (path[0] * x + path[1] * y) / (x * x + y * y + 4.0).powf(1.5)
        };
        tukey(done) * abreast.iter().map(|&aside| potential(1.0, aside) - potential(-1.0, aside)).sum::<f64>()
    };
    let wave: Vec<f64> = (0..=TRANSIT).map(sample).collect();
    let peak = wave.iter().fold(f64::MIN_POSITIVE, |peak, value| peak.max(value.abs()));
    wave.into_iter().map(|value| value / peak).collect()
}

fn far_field(count: usize, deviation: f64, random: &mut Random) -> Vec<f64> {
    let mut past = [0.0; 2];
    let next = |_| {
        past = [1.6 * past[0] - 0.7 * past[1] + random.normal(), past[0]];
        past[0]
    };
    noise::standardised(&(0..count).map(next).collect::<Vec<_>>()).into_iter().map(|value| deviation * value).collect()
}

fn surface(qrs_s: &[f64], count: usize, has_p_waves: bool, random: &mut Random) -> Vec<f64> {
    let p_mv = if has_p_waves { 0.12 } else { 0.0 };
    let waves =
        [(-0.14, 0.022, p_mv), (-0.028, 0.008, -0.1), (0.0, 0.011, 1.1), (0.028, 0.009, -0.25), (0.21, 0.04, 0.25)];
    let mut lead = far_field(count, 0.01, random);
    for time_s in qrs_s {
        for (after_s, width_s, size_mv) in waves {
            add_wave(&mut lead, RATE, time_s + after_s, 4.0 * width_s, &|t| {
                size_mv * (-(t / width_s).powi(2) / 2.0).exp()
            });
        }
    }
    lead
}
