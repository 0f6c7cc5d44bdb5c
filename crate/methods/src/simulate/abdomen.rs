//! A mother and a foetus as two dipoles in a cylinder.

use super::{EcgSettings, rhythm};
use crate::{Error, Result};
use numerics::{
    Hertz, Seconds,
    dsp::{iir::Filter, noise},
    random::Random,
    stats,
};
use recording::{Channel, Kind, Recording};
use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};

/// An angle, a radius and a height in a torso of radius 0.5.
pub type Place = [f64; 3];
type Vector = [f64; 3];

pub const MOTHER: Place = [2.0 * PI / 3.0, 0.2, 0.4];
pub const FOETUS: Place = [-0.412, 0.284, -0.3];
const REFERENCE: Place = [PI, 0.5, -0.3];
const CHEST: [Place; 3] = [[1.6, 0.5, 0.45], [2.2, 0.5, 0.25], [2.7, 0.5, 0.5]];
/// The root mean square of the mother's part of the abdominal leads.
const MATERNAL_UV: f64 = 20.0;
const MOST_SAMPLES: f64 = 2e7;
/// P, Q, R, S and T: the phase and the width in radians, and the direction.
const WAVES: [(f64, f64, Vector); 5] = [
    (-1.25, 0.16, [0.06, 0.09, -0.02]),
    (-0.2, 0.07, [-0.14, -0.05, -0.25]),
    (0.0, 0.08, [1.0, 0.65, 0.3]),
    (0.19, 0.08, [-0.25, -0.3, 0.45]),
    (2.0, 0.33, [0.2, 0.14, -0.1]),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Scene {
    /// Both hearts on a grid of electrodes, with muscle, electrode and baseline noise that swells and fades.
    #[default]
    Abdomen,
    /// One bipolar lead after perfect removal of the mother, with white and pink noise.
    Extracted,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AbdomenSettings {
    pub scene: Scene,
    pub duration: Seconds,
    pub rate: Hertz,
    pub leads: usize,
    pub maternal_bpm: f64,
    pub fetal_bpm: f64,
    /// The foetus's power over the mother's, each per beat: times 120 and 60 over their rates.
    pub fetal_db: f64,
    /// The mother's power per beat over that of the noise.
    pub snr_db: f64,
    pub seed: u64,
}

impl Default for AbdomenSettings {
    fn default() -> Self {
        Self {
            scene: Scene::Abdomen,
            duration: Seconds(60.0),
            rate: Hertz(1000.0),
            leads: 4,
            maternal_bpm: 90.0,
            fetal_bpm: 150.0,
            fetal_db: -10.0,
            snr_db: 9.0,
            seed: 1,
        }
    }
}

/// Each part has a row per abdominal lead, in µV.
pub struct Abdomen {
    pub rate: Hertz,
    pub electrodes: Vec<Place>,
    pub maternal: Vec<Vec<f64>>,
    pub fetal: Vec<Vec<f64>>,
    pub noise: Vec<Vec<f64>>,
    pub chest: Vec<Vec<f64>>,
    pub maternal_s: Vec<f64>,
    pub fetal_s: Vec<f64>,
}

/// The model of Behar et al., Physiol Meas 35:1537, 2014, at the settings of Baldazzi's chapters 3 and 4.
///
/// The waves are Heartbench's own, and the noise is filtered Gaussian noise where the original replays recordings.
pub fn abdomen(settings: &AbdomenSettings) -> Result<Abdomen> {
    if settings.duration.0 * settings.rate.0 * settings.leads as f64 > MOST_SAMPLES {
        return Err(Error::Setting("That is over 20 million samples; simulate fewer leads or seconds.".into()));
    }
    let heart = |bpm: f64, breathing_hz: f64, sway_ms: f64, seed: u64| {
        let duration = settings.duration;
        let breathing = Hertz(breathing_hz);
        let [respiratory_ms, baroreflex_ms, fractal_ms] = [0.4, 0.6, 1.0].map(|share| share * sway_ms);
        let steady = EcgSettings { duration, heart_rate_bpm: bpm, breathing, seed, ..EcgSettings::default() };
        rhythm(&EcgSettings { respiratory_ms, baroreflex_ms, fractal_ms, ..steady }).map(|beats| beats.times_s)
    };
    let maternal_s = heart(settings.maternal_bpm, 0.25, 25.0, settings.seed)?;
    let fetal_s = heart(settings.fetal_bpm, 0.85, 8.0, !settings.seed)?;
    let rate = settings.rate;
    let count = settings.rate.count(settings.duration);
    let mut random = Random::new(settings.seed);
    let (electrodes, reference): (Vec<Place>, Place) = match settings.scene {
        Scene::Abdomen => ((0..settings.leads).map(electrode).collect(), REFERENCE),
        Scene::Extracted => (vec![[-PI / 6.0, 0.5, -0.25]], [-PI / 4.0, 0.5, -0.25]),
    };
    let mother = dipole(&maternal_s, rate, count, 60.0 / 90.0, 0.25, 0.0);
    let foetus = dipole(&fetal_s, rate, count, 60.0 / 150.0, 0.85, random.between(0.0, TAU));
    let mut maternal = seen(&mother, MOTHER, &electrodes, reference);
    let mut chest = seen(&mother, MOTHER, &CHEST, reference);
    let mut fetal = seen(&foetus, FOETUS, &electrodes, reference);
    let mut noise = match settings.scene {
        Scene::Abdomen => body_noise(&electrodes, rate, count, &mut random),
        Scene::Extracted => {
            vec![noise::power_law(count, 1.0, &mut random).iter().map(|pink| pink + random.normal()).collect()]
        }
    };
    let per_beat = MATERNAL_UV.powi(2) * 60.0 / settings.maternal_bpm;
    let gain = set_power(&mut maternal, MATERNAL_UV.powi(2));
    chest.iter_mut().flatten().for_each(|value| *value = gain * *value + random.normal());
    set_power(&mut fetal, per_beat * 10f64.powf(settings.fetal_db / 10.0) * settings.fetal_bpm / 120.0);
    set_power(&mut noise, per_beat / 10f64.powf(settings.snr_db / 10.0));
    if settings.scene == Scene::Extracted {
        maternal[0].fill(0.0);
        chest.clear();
    }
    Ok(Abdomen { rate, electrodes, maternal, fetal, noise, chest, maternal_s, fetal_s })
}

impl Abdomen {
    pub fn lead(&self, lead: usize) -> Vec<f64> {
        (0..self.noise[lead].len())
            .map(|n| self.maternal[lead][n] + self.fetal[lead][n] + self.noise[lead][n])
            .collect()
    }

    pub fn recording(&self) -> Recording {
        let channel =
            |site: &str, n: usize, row| Channel::from_samples(&format!("{site} {}", n + 1), "µV", self.rate, row);
        let abdominal = (0..self.noise.len()).map(|n| channel("Abdomen", n, self.lead(n)));
        let chest = self.chest.iter().enumerate().map(|(n, row)| channel("Thorax", n, row.clone()));
        Recording::of_channels(Kind::FetalEcg, abdominal.chain(chest).collect())
    }
}

/// Of a grid of 8 by 4, in an order that spreads the first few over the abdomen.
fn electrode(number: usize) -> Place {
    let site = (13 * number + 8) % 32;
    [PI * ((site % 8) as f64 - 3.0) / 12.0, 0.5, -0.1 * (1 + site / 8) as f64]
}

/// The heart's vector at each sample, turned by `turn` radians and rocked by breathing.
fn dipole(beats_s: &[f64], rate: Hertz, count: usize, usual_cycle_s: f64, breathing_hz: f64, turn: f64) -> Vec<Vector> {
    let mut vectors = vec![[0.0; 3]; count];
    for (beat, &time) in beats_s.iter().enumerate() {
        let cycle = if beat > 0 { time - beats_s[beat - 1] } else { beats_s.get(1).map_or(0.6, |next| next - time) };
        let (sine, cosine) = (turn + 0.08 * (TAU * breathing_hz * time).sin()).sin_cos();
        for (phase, width, [x, y, z]) in WAVES {
            // The QRS keeps its width at any rate, while P and T follow the root of the cycle.
            let cycle = if phase.abs() < 0.5 { usual_cycle_s } else { (cycle * usual_cycle_s).sqrt() };
            let centre = (time + phase / TAU * cycle) * rate.0;
            let spread = width / TAU * cycle * rate.0;
            let direction = [cosine * x - sine * y, sine * x + cosine * y, z];
            let reached = (centre - 5.0 * spread) as usize..(centre + 5.0 * spread) as usize;
            for (n, vector) in vectors.iter_mut().enumerate().take(reached.end).skip(reached.start) {
                let height = (-0.5 * ((n as f64 - centre) / spread).powi(2)).exp();
                *vector = [0, 1, 2].map(|axis| vector[axis] + height * direction[axis]);
            }
        }
    }
    vectors
}

/// The potential d·r/|r|³ at each electrode, less that at the reference.
fn seen(dipole: &[Vector], source: Place, electrodes: &[Place], reference: Place) -> Vec<Vec<f64>> {
    let cartesian = |[angle, radius, height]: Place| [radius * angle.cos(), radius * angle.sin(), height];
    let field = |place: Place| {
        let offset = [0, 1, 2].map(|axis| cartesian(place)[axis] - cartesian(source)[axis]);
        offset.map(|part| part / offset.iter().map(|part| part * part).sum::<f64>().powf(1.5))
    };
    let lead = |&place: &Place| {
        let [x, y, z] = [0, 1, 2].map(|axis| field(place)[axis] - field(reference)[axis]);
        dipole.iter().map(|vector| x * vector[0] + y * vector[1] + z * vector[2]).collect()
    };
    electrodes.iter().map(lead).collect()
}

/// Muscle, electrode motion and baseline wander as a dipole each, and a little noise of each electrode's own.
fn body_noise(electrodes: &[Place], rate: Hertz, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut sums: Vec<Vec<f64>> =
        electrodes.iter().map(|_| random.normals(count).iter().map(|draw| 0.3 * draw).collect()).collect();
    for (low_hz, high_hz) in [(5.0, 100.0), (1.0, 10.0), (0.05, 0.6)] {
        let filter = Filter::high_pass(2, Hertz(low_hz), rate).then(Filter::low_pass(2, Hertz(high_hz), rate));
        let axes = [(); 3].map(|()| {
            let mut axis = [vec![0.0], random.normals(count)].concat();
            filter.causal(&mut axis);
            axis
        });
        let phase = random.between(0.0, TAU);
        let swell = |n: usize| 1.0 + 0.7 * (phase + 2.0 * TAU * n as f64 / count as f64).sin();
        let vectors: Vec<Vector> = (0..count).map(|n| [0, 1, 2].map(|axis| swell(n) * axes[axis][n + 1])).collect();
        let place = [random.between(-PI, PI), random.between(0.0, 0.2), random.between(-0.45, 0.0)];
        let mut rows = seen(&vectors, place, electrodes, REFERENCE);
        set_power(&mut rows, 1.0);
        sums.iter_mut().flatten().zip(rows.iter().flatten()).for_each(|(sum, value)| *sum += value);
    }
    sums
}

/// Averaged over the leads.
pub fn mean_power(rows: &[Vec<f64>]) -> f64 {
    stats::mean(&rows.iter().map(|row| stats::rms(row).powi(2)).collect::<Vec<f64>>())
}

/// Gives the gain that it applied.
fn set_power(rows: &mut [Vec<f64>], power: f64) -> f64 {
    let gain = (power / mean_power(rows).max(1e-300)).sqrt();
    rows.iter_mut().flatten().for_each(|value| *value *= gain);
    gain
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::linalg::pca::{Principal, second_moments};

    #[test]
    fn powers_are_as_asked_and_a_dipole_has_rank_three() {
        let made = abdomen(&AbdomenSettings { duration: Seconds(10.0), leads: 8, ..Default::default() }).unwrap();
        let [mother, foetus, noise] = [&made.maternal, &made.fetal, &made.noise].map(|rows| mean_power(rows));
        assert!((10.0 * (foetus / mother).log10() + 10.8).abs() < 0.1);
        assert!((10.0 * (mother * 60.0 / 90.0 / noise).log10() - 9.0).abs() < 0.1);
        let powers = Principal::of(&second_moments(&made.fetal.iter().map(Vec::as_slice).collect::<Vec<_>>())).powers;
        assert!(powers[2] > 1e-4 * powers[0] && powers[3] < 1e-12 * powers[0], "{powers:?}");
    }
}
