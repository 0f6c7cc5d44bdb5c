//! Series that the tests share.

use super::{Artefacts, RrSeries};
use crate::simulate::{EcgSettings, rhythm};
use numerics::Seconds;
use recording::Beats;

pub fn as_given(rr_ms: &[f64]) -> RrSeries {
    RrSeries::new(&Beats::from_intervals(rr_ms), Artefacts::Keep)
}

/// A rhythm of 30 ms at 0.1 Hz and 20 ms at 0.25 Hz, and nothing else: 450 ms² of LF and 200 ms² of HF.
pub fn two_tones(duration_s: f64) -> EcgSettings {
    EcgSettings {
        duration: Seconds(duration_s),
        heart_rate_bpm: 80.0,
        baroreflex_ms: 30.0,
        respiratory_ms: 20.0,
        fractal_ms: 0.0,
        ..EcgSettings::default()
    }
}

pub fn simulated(settings: &EcgSettings) -> RrSeries {
    RrSeries::new(&rhythm(settings).unwrap(), Artefacts::Exclude)
}

#[track_caller]
pub fn assert_near(actual: &crate::Result<f64>, expected: f64, share: f64) {
    let actual = actual.clone().unwrap();
    assert!((actual - expected).abs() <= share * expected.abs(), "{actual} for {expected}");
}
