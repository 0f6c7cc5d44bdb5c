//! Conduction velocity as ∇t / |∇t|², from activation times interpolated by cubic radial basis functions (Baldazzi,
//! chapter 10).
//!
//! The thesis solves once for the whole map in three dimensions. Here each point has its own fit, to its nearest
//! sites in their tangent plane, which takes linear time and keeps the vector in the wall.

use super::space::{Cloud, Position, between, inner, length};
use numerics::linalg::pca::{Matrix, Principal};
use numerics::stats;

const SITES: usize = 24;
/// No tissue is faster: a flatter gradient marks a breakthrough or a collision.
pub const FASTEST: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub struct Conduction {
    /// As annotated, or else interpolated. NaN where neither can be.
    pub lat_ms: f64,
    /// In mm/ms, which is m/s.
    pub velocity: Option<Position>,
    /// The standard deviation of the angles to the neighbours' velocities, in degrees. NaN without a velocity.
    pub disorder: f64,
}

/// `smoothing` is added to the kernel's diagonal, with lengths as shares of the patch's radius. 0 interpolates.
pub fn conduction(positions: &[Position], lats_ms: &[f64], radius_mm: f64, smoothing: f64) -> Vec<Conduction> {
    let (sites, times) = merged(positions, lats_ms);
    let annotated = Cloud::new(&sites);
    let fit = |&centre: &Position| {
        let patch: Vec<_> = annotated
            .nearest(centre, SITES)
            .into_iter()
            .map(|(at, _)| (between(centre, sites[at]), times[at]))
            .collect();
        time_and_gradient(&patch, smoothing)
    };
    let fits: Vec<Option<(f64, Position)>> = positions.iter().map(fit).collect();
    let velocity = |fit: &Option<(f64, Position)>| {
        let (_, gradient) = fit.filter(|fit| length(fit.1) >= 1.0 / FASTEST)?;
        Some(gradient.map(|part| part / inner(gradient, gradient)))
    };
    let velocities: Vec<Option<Position>> = fits.iter().map(velocity).collect();
    let cloud = Cloud::new(positions);
    let disorder = |at: usize, velocity: Position| {
        let others = cloud
            .within(positions[at], radius_mm)
            .into_iter()
            .filter(|near| near.0 != at)
            .filter_map(|near| velocities[near.0]);
        let angle = |other: Position| {
            (inner(velocity, other) / (length(velocity) * length(other))).clamp(-1.0, 1.0).acos().to_degrees()
        };
        let angles: Vec<f64> = others.map(angle).collect();
        if angles.len() < 2 { 0.0 } else { stats::std_dev(&angles) }
    };
    let of = |at: usize| Conduction {
        lat_ms: if lats_ms[at].is_finite() { lats_ms[at] } else { fits[at].map_or(f64::NAN, |fit| fit.0) },
        velocity: velocities[at],
        disorder: velocities[at].map_or(f64::NAN, |velocity| disorder(at, velocity)),
    };
    (0..positions.len()).map(of).collect()
}

/// The annotated sites, with the mean time of those that coincide.
fn merged(positions: &[Position], lats_ms: &[f64]) -> (Vec<Position>, Vec<f64>) {
    let key = |at: Position| at.map(|part| (100.0 * part).round() as i64);
    let mut known: Vec<(Position, f64)> =
        positions.iter().copied().zip(lats_ms.iter().copied()).filter(|site| site.1.is_finite()).collect();
    known.sort_by_key(|site| key(site.0));
    let mean = |same: &[(Position, f64)]| (same[0].0, same.iter().map(|site| site.1).sum::<f64>() / same.len() as f64);
    known.chunk_by(|a, b| key(a.0) == key(b.0)).map(mean).unzip()
}

/// At the origin, from offsets in order of distance and their times. `None` unless they span a plane.
fn time_and_gradient(patch: &[(Position, f64)], smoothing: f64) -> Option<(f64, Position)> {
    let count = patch.len();
    let radius = length(patch.last()?.0);
    let mean = [0, 1, 2].map(|axis| patch.iter().map(|site| site.0[axis]).sum::<f64>() / count as f64);
    let moment = |i: usize, j: usize| patch.iter().map(|site| (site.0[i] - mean[i]) * (site.0[j] - mean[j])).sum();
    let plane =
        Some(Principal::of(&Matrix::from_fn(3, 3, moment))).filter(|plane| plane.powers[1] > 1e-3 * plane.powers[0])?;
    let axes = [0, 1].map(|axis| [0, 1, 2].map(|part| plane.directions[(part, axis)]));
    let flat: Vec<[f64; 2]> = patch.iter().map(|site| axes.map(|axis| inner(axis, site.0) / radius)).collect();
    let size = |[u, v]: [f64; 2]| (u * u + v * v).sqrt();
    let entry = |i: usize, j: usize| match (flat.get(i.min(j)), flat.get(i.max(j))) {
        (Some(_), Some(_)) if i == j => smoothing.max(1e-9),
        (Some(a), Some(b)) => size([a[0] - b[0], a[1] - b[1]]).powi(3),
        (Some(a), None) => [1.0, a[0], a[1]][i.max(j) - count],
        (None, _) => 0.0,
    };
    let times = Matrix::from_fn(count + 3, 1, |row, _| patch.get(row).map_or(0.0, |site| site.1));
    let weights = Matrix::from_fn(count + 3, count + 3, entry).lu().solve(&times)?;
    let mut time = weights[count];
    let mut slopes = [weights[count + 1], weights[count + 2]];
    for (&site, weight) in flat.iter().zip(weights.as_slice()) {
        time += weight * size(site).powi(3);
        slopes = [0, 1].map(|axis| slopes[axis] - 3.0 * weight * size(site) * site[axis]);
    }
    let gradient = [0, 1, 2].map(|part| (slopes[0] * axes[0][part] + slopes[1] * axes[1][part]) / radius);
    (time + length(gradient)).is_finite().then_some((time, gradient))
}
