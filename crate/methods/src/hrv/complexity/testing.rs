//! Noises whose scaling is known, as intervals around 800 ms.

use numerics::{dsp::noise, random::Random};

fn as_intervals(values: &[f64]) -> Vec<f64> {
    noise::standardised(values).iter().map(|value| 800.0 + 50.0 * value).collect()
}

pub fn white(count: usize, seed: u64) -> Vec<f64> {
    as_intervals(&Random::new(seed).normals(count))
}

pub fn pink(count: usize, seed: u64) -> Vec<f64> {
    as_intervals(&noise::power_law(count, 1.0, &mut Random::new(seed)))
}

pub fn walk(count: usize, seed: u64) -> Vec<f64> {
    walk_of(Random::new(seed).normals(count))
}

pub fn walk_of(mut steps: Vec<f64>) -> Vec<f64> {
    (1..steps.len()).for_each(|n| steps[n] += steps[n - 1]);
    as_intervals(&steps)
}

#[track_caller]
pub fn assert_within(actual: f64, expected: f64, margin: f64) {
    assert!((actual - expected).abs() <= margin, "{actual} for {expected} ± {margin}");
}
