//! The electrogram methods against closed forms and simulated truth.

mod cancellation;
mod organisation;
mod rate;
mod selection;
mod substrate;
mod survey;

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}
