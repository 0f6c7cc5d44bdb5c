//! A 2 × 1 cm sheet of excitable cells and the electrograms above it (Barquero Pérez, section 2.4).
//!
//! The thesis gives no restitution curves or waveform, so these are the project's own. Re-entry starts from the
//! broken wavefront that an S1-S2 protocol leaves, and a second passes before the recording begins.

use numerics::random::Random;
use numerics::{Hertz, Seconds};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

pub const RATE: Hertz = Hertz(1600.0);
pub const ELECTRODES_CM: [(f64, f64); 2] = [(1.5, 0.5), (1.52, 0.52)];
pub const COLUMNS: usize = 160;
pub const ROWS: usize = 80;
const CELL_CM: f64 = 1.0 / 80.0;
const HEIGHT_CM: f64 = 0.2;
const SETTLING_MS: f64 = 1000.0;
const PACING_MS: f64 = 400.0;
const UPSTROKE_MS: f64 = 8.0;
const LEAST_REST_MS: f64 = 15.0;
/// With their opposites, the sixteen directions in which a cell excites others.
const NEIGHBOURS: [(isize, isize); 8] = [(1, 0), (0, 1), (1, 1), (1, -1), (2, 1), (2, -1), (1, 2), (1, -2)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Scenario {
    Plane,
    Focal,
    Rotor,
    Fibrillation,
}

pub struct Sheet {
    /// For each cell, column by column, the start and duration in ms of its action potentials. Obstacles have `None`.
    cells: Vec<Option<Vec<(f64, f64)>>>,
    duration: Seconds,
}

pub fn centre_cm(column_or_row: usize) -> f64 {
    (column_or_row as f64 + 0.5) * CELL_CM
}

fn place_cm(cell: usize) -> (f64, f64) {
    (centre_cm(cell / ROWS), centre_cm(cell % ROWS))
}

/// From 0 at rest to about 1.
fn action_potential(age_ms: f64, duration_ms: f64) -> f64 {
    let rise = (age_ms / UPSTROKE_MS).clamp(0.0, 1.0);
    let spent = (age_ms / duration_ms).min(1.0);
    rise * rise * (3.0 - 2.0 * rise) * (1.0 - spent.powi(4)).powi(2)
}

impl Sheet {
    pub fn run(scenario: Scenario, duration: Seconds, seed: u64) -> Self {
        let end_ms = SETTLING_MS + 1000.0 * duration.0;
        let count = COLUMNS * ROWS;
        let from_middle = |cell: usize| (place_cm(cell).0 - 1.0).hypot(place_cm(cell).1 - 0.5);
        let is_tissue = |cell: usize| scenario != Scenario::Rotor || from_middle(cell) > 0.2;
        let mut cells: Vec<Option<Vec<(f64, f64)>>> = (0..count).map(|cell| is_tissue(cell).then(Vec::new)).collect();
        let stretch = if scenario == Scenario::Fibrillation { patches(seed) } else { vec![1.0; count] };
        let mut recovered_ms = vec![-1000.0; count];
        // Times are positive, so their bits sort as they do.
        let mut due = BinaryHeap::new();
        for (cell, recovered) in recovered_ms.iter_mut().enumerate() {
            let column = cell / ROWS;
            let is_low = cell % ROWS < ROWS / 2;
            match scenario {
                Scenario::Plane | Scenario::Focal => {
                    let is_paced = if scenario == Scenario::Plane { column == 0 } else { from_middle(cell) < 0.03 };
                    let beats = if is_paced { (end_ms / PACING_MS).ceil() as u32 } else { 0 };
                    due.extend((0..beats).map(|beat| Reverse(((f64::from(beat) * PACING_MS).to_bits(), cell))));
                }
                _ if is_low && column == COLUMNS / 2 => due.push(Reverse((0, cell))),
                _ if is_low && column < COLUMNS / 2 => *recovered = 120.0 - 2.5 * (COLUMNS / 2 - column) as f64,
                _ => {}
            }
        }
        let mut earliest_ms = vec![f64::INFINITY; count];
        while let Some(Reverse((bits, cell))) = due.pop() {
            let now_ms = f64::from_bits(bits);
            let rest_ms = f64::from_bits(bits) - recovered_ms[cell];
            let Some(history) = cells[cell].as_mut().filter(|_| rest_ms >= LEAST_REST_MS && now_ms < end_ms) else {
                continue;
            };
            let lasts_ms = stretch[cell] * (180.0 - 130.0 * (-rest_ms / 60.0).exp());
            history.push((now_ms - SETTLING_MS, lasts_ms));
            (recovered_ms[cell], earliest_ms[cell]) = (now_ms + lasts_ms, f64::INFINITY);
            let ms_per_cell = CELL_CM / (0.0055 * (1.0 - 0.4 * (-rest_ms / 40.0).exp()));
            for (across, up) in NEIGHBOURS.into_iter().flat_map(|(across, up)| [(across, up), (-across, -up)]) {
                let column = (cell / ROWS).wrapping_add_signed(across);
                let row = (cell % ROWS).wrapping_add_signed(up);
                if column < COLUMNS && row < ROWS {
                    let other = column * ROWS + row;
                    let arrival_ms = now_ms + ms_per_cell * ((across * across + up * up) as f64).sqrt();
                    if (recovered_ms[other] + LEAST_REST_MS..earliest_ms[other]).contains(&arrival_ms) {
                        earliest_ms[other] = arrival_ms;
                        due.push(Reverse((arrival_ms.to_bits(), other)));
                    }
                }
            }
        }
        Self { cells, duration }
    }

    /// NaN in an obstacle.
    pub fn voltage(&self, column: usize, row: usize, time: Seconds) -> f64 {
        let Some(history) = &self.cells[column * ROWS + row] else { return f64::NAN };
        let latest = history.iter().rfind(|(start_ms, _)| *start_ms <= 1000.0 * time.0);
        latest.map_or(0.0, |(start_ms, lasts_ms)| action_potential(1000.0 * time.0 - start_ms, *lasts_ms))
    }

    /// The potential −Σ ∇V·∇(1/r) at each electrode, in arbitrary units.
    pub fn unipolar(&self) -> [Vec<f64>; 2] {
        let mut signals = [(); 2].map(|()| vec![0.0; RATE.count(self.duration)]);
        for (cell, history) in self.cells.iter().enumerate() {
            let weights = ELECTRODES_CM.map(|electrode| self.weight(cell, electrode));
            for &(start_ms, lasts_ms) in history.iter().flatten() {
                let [first, end] = [start_ms, start_ms + lasts_ms].map(|ms| (ms * RATE.0 / 1000.0).ceil() as usize);
                let [one, two] = &mut signals;
                for (n, (one, two)) in one.iter_mut().zip(two).enumerate().take(end).skip(first) {
                    let voltage = action_potential(n as f64 * (1000.0 / RATE.0) - start_ms, lasts_ms);
                    *one += weights[0] * voltage;
                    *two += weights[1] * voltage;
                }
            }
        }
        signals
    }

    /// What a cell's voltage adds to an electrode, through the gradients to its four neighbours.
    fn weight(&self, cell: usize, (x, y): (f64, f64)) -> f64 {
        let nearness = |cell: usize| (place_cm(cell).0 - x).hypot(place_cm(cell).1 - y).hypot(HEIGHT_CM).recip();
        let row = cell % ROWS;
        let beside = [
            cell.checked_sub(ROWS),
            Some(cell + ROWS),
            (row > 0).then(|| cell - 1),
            (row + 1 < ROWS).then_some(cell + 1),
        ];
        let tissue = beside.into_iter().flatten().filter(|&other| self.cells.get(other).is_some_and(Option::is_some));
        tissue.map(|other| nearness(other) - nearness(cell)).sum()
    }

    /// The firing rate of the nine cells under the first electrode. NaN if they fire less than twice.
    pub fn firing_rate_hz(&self) -> f64 {
        let column = (ELECTRODES_CM[0].0 / CELL_CM) as usize;
        let row = (ELECTRODES_CM[0].1 / CELL_CM) as usize;
        let under = (0..9).filter_map(|n| self.cells[(column + n / 3 - 1) * ROWS + row + n % 3 - 1].as_ref());
        let pairs = under.flat_map(|history| history.windows(2)).filter(|pair| pair[0].0 >= 0.0);
        1000.0 / numerics::stats::mean(&pairs.map(|pair| pair[1].0 - pair[0].0).collect::<Vec<_>>())
    }
}

/// A smooth random factor on each cell's action potential, against which wavefronts break.
fn patches(seed: u64) -> Vec<f64> {
    let mut random = Random::new(seed);
    let ripples: Vec<[f64; 3]> =
        (0..8).map(|_| [10.0 * random.normal(), 10.0 * random.normal(), TAU * random.uniform()]).collect();
    let factor = |(x, y): (f64, f64)| {
        0.85 + 0.3 * (ripples.iter().map(|[a, b, phase]| (a * x + b * y + phase).cos()).sum::<f64>() / 2.0).tanh()
    };
    (0..COLUMNS * ROWS).map(place_cm).map(factor).collect()
}
