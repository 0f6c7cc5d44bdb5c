//! Phase-rectified signal averaging on the trace (Rivolta, PhD thesis, chapter 5).
//!
//! Scales are in seconds, since a monitor gives samples and not beats.

use super::RATE;
use crate::Result;
use crate::prsa::{Anchored, Capacities, Scales};
use numerics::Seconds;

/// The thesis uses no average of 150 anchors or fewer.
pub const FEWEST_ANCHORS: usize = 151;
/// About the thesis's 100 beats.
pub const HALF_WINDOW: Seconds = Seconds(45.0);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    #[default]
    Ms,
    Bpm,
}

/// The trace as values that rise when the heart slows, so that DC is positive in either unit.
pub struct Slowness(Vec<f64>);

pub fn scales(t: Seconds, s: Seconds, l: Seconds) -> Scales {
    let [t, s, l] = [t, s, l].map(|time| RATE.count(time).max(1));
    Scales::fitting(t, s, l)
}

impl Slowness {
    pub fn new(bpm: &[f64], unit: Unit) -> Self {
        Self(bpm.iter().map(|bpm| if unit == Unit::Ms { 60_000.0 / bpm } else { -bpm }).collect())
    }

    pub fn anchored(&self) -> Anchored<'_> {
        Anchored::new(&self.0)
    }

    /// With T = s.
    pub fn capacities_at(&self, scale: Seconds) -> Result<Capacities> {
        self.anchored().capacities(scales(scale, scale, HALF_WINDOW))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::{PI, TAU};

    #[test]
    fn a_sine_has_its_closed_form_in_either_unit() {
        let (f, s) = (0.0731, 5.0);
        let expected = 2.0 / PI * (PI * f * s).sin().powi(2) / (s * (PI * f).sin());
        let bpm: Vec<f64> = (0..20_000).map(|n| 150.0 + (TAU * f * f64::from(n)).sin()).collect();
        for (unit, per_bpm) in [(Unit::Bpm, 1.0), (Unit::Ms, 60_000.0 / 150.0 / 150.0)] {
            let capacities = Slowness::new(&bpm, unit).capacities_at(Seconds(s / RATE.0)).unwrap();
            assert!((capacities.deceleration.value / per_bpm - expected).abs() < 0.003);
            assert!((capacities.acceleration.value / per_bpm + expected).abs() < 0.003);
        }
    }
}
