//! The bipolar voltage around each point of a map (Baldazzi, chapter 10). A point is its own neighbour.

use super::space::{Cloud, Position};
use numerics::stats;

/// Scar lies below the first and healthy tissue above the second, peak to peak.
pub const BORDER_MV: [f64; 2] = [0.5, 1.5];

/// For each point: the mean, the mean weighted by 1/d², the standard deviation, and the shares of scar, border zone and
/// healthy tissue. A neighbour at the point's own position weighs 1.
pub fn surroundings(positions: &[Position], amplitudes_mv: &[f64], radius_mm: f64) -> Vec<[f64; 6]> {
    let cloud = Cloud::new(positions);
    let around = |&centre: &Position| {
        let near = cloud.within(centre, radius_mm);
        let values: Vec<f64> = near.iter().map(|&(index, _)| amplitudes_mv[index]).collect();
        let weights: Vec<f64> =
            near.iter().map(|&(_, distance)| if distance < 1e-6 { 1.0 } else { distance.powi(-2) }).collect();
        let weighted = numerics::linalg::symmetric::dot(&weights, &values) / weights.iter().sum::<f64>();
        let share = |test: &dyn Fn(f64) -> bool| {
            values.iter().filter(|&&value| test(value)).count() as f64 / values.len() as f64
        };
        let [low, high] = BORDER_MV;
        let spread = if values.len() < 2 { 0.0 } else { stats::std_dev(&values) };
        [
            stats::mean(&values),
            weighted,
            spread,
            share(&|mv| mv < low),
            share(&|mv| (low..=high).contains(&mv)),
            share(&|mv| mv > high),
        ]
    };
    positions.iter().map(around).collect()
}
