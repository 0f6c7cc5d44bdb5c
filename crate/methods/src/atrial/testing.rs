//! Atrial signals of known content.

use super::tq::TqSignal;
use crate::lead_set::LeadSet;
use numerics::Hertz;

/// One piece at 1 kHz.
pub fn signal(rows: Vec<Vec<f64>>) -> TqSignal {
    let names = (0..rows.len()).map(|lead| lead.to_string()).collect();
    let whole = 0..rows[0].len();
    let leads = LeadSet { names, is_calibrated: true, rate: Hertz(1000.0), start_s: 0.0, rows };
    TqSignal { leads, pieces: vec![whole], spans: Vec::new() }
}

/// Ten seconds at 1 kHz.
pub fn sine(frequency: f64, amplitude: f64) -> Vec<f64> {
    (0..10_000).map(|index| amplitude * (std::f64::consts::TAU * frequency * f64::from(index) / 1e3).sin()).collect()
}
