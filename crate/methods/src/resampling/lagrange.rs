//! Weighted Lagrange interpolation, after Selva, IEEE Trans Signal Process 57:168, 2009.
//!
//! The thesis only cites it, so the weight is our own choice for a signal that fills its band: Γ(u)·Γ(L + 1 − u), with
//! u running from 1 to L over the nodes. On even nodes that gives Shannon's series.

use numerics::stats::{self, special::ln_gamma};

/// More would overflow the products.
const MOST_NODES: usize = 100;
/// A step of this many median spacings is a hole, in which a polynomial would swing without bound.
const HOLE: f64 = 1.6;

/// The curve at each ascending time of `at`, through the `nodes` samples around it. It is level beyond the samples.
/// In a series of more than `nodes` samples, a straight line crosses each hole.
pub fn interpolate(times_s: &[f64], values: &[f64], at: &[f64], nodes: usize) -> Vec<f64> {
    let steps: Vec<f64> = times_s.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let hole_s = if times_s.len() > nodes { HOLE * stats::median(&steps) } else { f64::INFINITY };
    let mut curve = Vec::with_capacity(at.len());
    let mut first = 0;
    for run in times_s.chunk_by(|a, b| b - a < hole_s) {
        let last = first + run.len() - 1;
        if first > 0 {
            let rest = &at[curve.len()..];
            let from = first - 1;
            let slope = (values[first] - values[first - 1]) / steps[first - 1];
            let in_hole = rest.iter().take_while(|&&time| time < run[0]);
            curve.extend(in_hole.map(|time| values[from] + slope * (time - times_s[from])));
        }
        let end = if last + 1 == times_s.len() { at.len() } else { at.partition_point(|&time| time <= times_s[last]) };
        curve.extend(along(run, &values[first..=last], &at[curve.len()..end], nodes));
        first = last + 1;
    }
    curve
}

fn along(times_s: &[f64], values: &[f64], at: &[f64], nodes: usize) -> Vec<f64> {
    if let &[only] = values {
        return vec![only; at.len()];
    }
    let nodes = nodes.clamp(2, MOST_NODES).min(times_s.len());
    let first_node =
        |time: f64| times_s.partition_point(|&node| node < time).saturating_sub(nodes / 2).min(times_s.len() - nodes);
    let group = |at: &[f64]| {
        let first = first_node(at[0]);
        through(&times_s[first..first + nodes], &values[first..first + nodes], at)
    };
    at.chunk_by(|&a, &b| first_node(a) == first_node(b)).flat_map(group).collect()
}

fn through(times_s: &[f64], values: &[f64], at: &[f64]) -> Vec<f64> {
    let count = times_s.len() as f64;
    let first = times_s[0];
    let last = times_s[times_s.len() - 1];
    let place = |time: f64| 1.0 + (count - 1.0) * (time.clamp(first, last) - first) / (last - first);
    let weight = |u: f64| (ln_gamma(u) + ln_gamma(count + 1.0 - u)).exp();
    let places: Vec<f64> = times_s.iter().map(|&time| place(time)).collect();
    let product = |u: f64| places.iter().filter(|&&other| other != u).map(|other| u - other).product::<f64>();
    let terms: Vec<f64> = places.iter().zip(values).map(|(&u, value)| value * weight(u) / product(u)).collect();
    let value_at = |u: f64| match places.iter().position(|&node| node == u) {
        Some(node) => values[node],
        None => product(u) / weight(u) * places.iter().zip(&terms).map(|(node, term)| term / (u - node)).sum::<f64>(),
    };
    at.iter().map(|&time| value_at(place(time))).collect()
}
