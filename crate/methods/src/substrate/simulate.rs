//! A ventricle with a scar, mapped point by point. The model is the project's own and is fitted to no patient.
//!
//! The wall is half an ellipsoid. A wave spreads from one site and is delayed in the scar, where the voltage falls.
//! Late potentials lie in the scar's core and fractionated ones at its rim.

use super::points::RATE;
use super::space::{Position, between, inner, length};
use crate::egm::simulate::spike_train::add_wave;
use numerics::random::Random;
use recording::{Cells, Kind, Recording, Table, TableColumn};
use std::f64::consts::PI;

/// The long axis is y, with the apex down.
const SEMI_AXES_MM: Position = [28.0, 70.0, 28.0];
const SAMPLES: usize = 520;
const REFERENCE_MS: f64 = 210.0;
const SPEED: f64 = 0.8;
pub const LABELS: [&str; 3] = ["normal", "late", "fractionated"];

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// For each patient.
    pub points: usize,
    pub patients: usize,
    pub scar_radius_mm: f64,
    pub noise_mv: f64,
    /// The standard deviation of the error in each annotated time.
    pub lat_error_ms: f64,
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { points: 1500, patients: 1, scar_radius_mm: 20.0, noise_mv: 0.004, lat_error_ms: 0.5, seed: 1 }
    }
}

pub struct Simulated {
    /// In the format that [`super::points::Map`] reads.
    pub recording: Recording,
    pub true_velocities: Vec<Position>,
}

/// `depth` runs from 0 at the base to 1 at the apex.
fn on_wall(depth: f64, angle: f64) -> Position {
    let ring = (1.0 - depth * depth).sqrt();
    [SEMI_AXES_MM[0] * ring * angle.sin(), -SEMI_AXES_MM[1] * depth, SEMI_AXES_MM[2] * ring * angle.cos()]
}

struct Heart {
    origin: Position,
    scar: Position,
    scar_radius_mm: f64,
}

impl Heart {
    /// In radii of the scar.
    fn distance_from_scar(&self, at: Position) -> f64 {
        length(between(self.scar, at)) / self.scar_radius_mm
    }

    fn lat_ms(&self, at: Position) -> f64 {
        -35.0
            + length(between(self.origin, at)) / SPEED
            + 1.5 * self.scar_radius_mm * (-2.0 * self.distance_from_scar(at).powi(2)).exp()
    }

    fn velocity(&self, at: Position) -> Position {
        let moved =
            |axis: usize, by: f64| self.lat_ms([0, 1, 2].map(|part| at[part] + if part == axis { by } else { 0.0 }));
        let gradient = [0, 1, 2].map(|axis| (moved(axis, 1e-4) - moved(axis, -1e-4)) / 2e-4);
        let normal = [0, 1, 2].map(|axis| at[axis] / SEMI_AXES_MM[axis].powi(2));
        let along =
            [0, 1, 2].map(|axis| gradient[axis] - normal[axis] * inner(gradient, normal) / inner(normal, normal));
        along.map(|part| part / inner(along, along))
    }

    /// The position of its label in [`LABELS`], and its samples.
    fn electrogram(&self, at: Position, noise_mv: f64, random: &mut Random) -> (usize, Vec<f64>) {
        let (distance, lat_ms) = (self.distance_from_scar(at), self.lat_ms(at));
        let health = 1.0 / (1.0 + (-6.0 * (distance - 1.2)).exp());
        let size_mv = (0.22 + 3.5 * health) * (0.25 * random.normal()).exp();
        let label = match random.uniform() {
            chance if distance < 0.65 && chance < 0.7 => 1,
            chance if (0.5..1.1).contains(&distance) && chance > 0.45 => 2,
            _ => 0,
        };
        let mut deflections = vec![(lat_ms, 8.0 - 3.5 * health, if label == 2 { 0.6 * size_mv } else { size_mv })];
        let (mut time_ms, count) = match label {
            1 => (lat_ms.max(60.0) + random.between(40.0, 110.0), 2 + random.below(3)),
            2 => (lat_ms - 15.0, 6 + random.below(5)),
            _ => (lat_ms, 0),
        };
        for _ in 0..count {
            let sign = if random.uniform() < 0.5 { -1.0 } else { 1.0 };
            deflections.push((time_ms, random.between(1.2, 2.5), sign * size_mv * random.between(0.25, 0.7)));
            time_ms += random.between(6.0, 13.0);
        }
        let mut signal: Vec<f64> = random.normals(SAMPLES).into_iter().map(|value| noise_mv * value).collect();
        for (time_ms, width_ms, peak_to_peak) in deflections {
            let shape = |u: f64| -peak_to_peak / 2.0 * u * (0.5 - u * u / 2.0).exp();
            add_wave(&mut signal, RATE, (REFERENCE_MS + time_ms) / 1000.0, 0.005 * width_ms, &|t| {
                shape(1000.0 * t / width_ms)
            });
        }
        (label, signal)
    }
}

pub fn scarred_ventricle(settings: &Settings) -> Simulated {
    let mut random = Random::new(settings.seed);
    let names = ["x_mm", "y_mm", "z_mm", "lat_ms", "reference_ms", "rate_hz"].map(String::from);
    let names: Vec<String> = names.into_iter().chain((1..=SAMPLES).map(|n| format!("egm_{n}"))).collect();
    let mut numbers = vec![Vec::new(); names.len()];
    let mut texts = [const { Vec::new() }; 3];
    let mut true_velocities = Vec::new();
    for patient in 1..=settings.patients {
        let scar = on_wall(random.between(0.35, 0.55), random.between(-0.4, 0.4));
        let heart =
            Heart { origin: on_wall(0.6, random.between(-2.2, -1.6)), scar, scar_radius_mm: settings.scar_radius_mm };
        for n in 0..settings.points {
            // A jittered golden spiral covers the wall unevenly but without holes, as a catheter does.
            let depth = (n as f64 + random.uniform()) / settings.points as f64;
            let at = on_wall(depth, n as f64 * PI * (3.0 - 5f64.sqrt()) + 0.03 * random.normal());
            let (label, signal) = heart.electrogram(at, settings.noise_mv, &mut random);
            let lat_ms = heart.lat_ms(at) + settings.lat_error_ms * random.normal();
            let row = at.into_iter().chain([lat_ms, REFERENCE_MS, RATE.0]).chain(signal);
            numbers.iter_mut().zip(row).for_each(|(column, value)| column.push((value * 1e4).round() / 1e4));
            let words = ["simulated".into(), format!("sim{patient}"), LABELS[label].into()];
            texts.iter_mut().zip(words).for_each(|(column, word): (&mut Vec<String>, String)| column.push(word));
            true_velocities.push(heart.velocity(at));
        }
    }
    let texts = ["source", "patient", "label"].map(String::from).into_iter().zip(texts.map(Cells::Texts));
    let columns = texts.chain(names.into_iter().zip(numbers.into_iter().map(Cells::Numbers)));
    let table =
        Table { columns: columns.map(|(name, cells)| TableColumn { name, unit: String::new(), cells }).collect() };
    Simulated {
        recording: Recording { kind: Kind::Table, table: Some(table), ..Recording::default() },
        true_velocities,
    }
}
