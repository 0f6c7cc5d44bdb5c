//! Whether two trains of beats come from one heart. Positions are in samples.

use numerics::Hertz;

/// How long after each of the mother's beats each of the others comes, up to `reach_s` either way.
fn delays_s(beats: &[f64], mother: &[f64], rate: Hertz, reach_s: f64) -> Vec<f64> {
    let delays = mother.iter().flat_map(|maternal| beats.iter().map(move |at| (at - maternal) / rate.0));
    delays.filter(|delay| delay.abs() <= reach_s).collect()
}

/// The largest share of the shorter train that has the same delay from the other.
pub fn locking(beats: &[f64], mother: &[f64], rate: Hertz) -> f64 {
    let mut delays = delays_s(beats, mother, rate, 0.6);
    delays.sort_by(f64::total_cmp);
    let alike = |first: usize| delays[first..].partition_point(|delay| delay - delays[first] < 0.06);
    (0..delays.len()).map(alike).max().unwrap_or(0) as f64 / mother.len().min(beats.len()).max(1) as f64
}

/// The share of the train that lies at the two commonest delays from the mother's beats, beyond what chance puts there.
fn gathering(beats: &[f64], mother: &[f64], rate: Hertz, length: usize) -> f64 {
    let mut delays = delays_s(beats, mother, rate, 0.3);
    delays.sort_by(f64::total_cmp);
    let mut gathered = 0;
    for _ in 0..2 {
        let alike = |first: usize| first..first + delays[first..].partition_point(|delay| delay - delays[first] < 0.06);
        let most = (0..delays.len()).map(alike).max_by_key(|range| range.len()).unwrap_or_default();
        gathered += delays.drain(most).count();
    }
    gathered as f64 / beats.len().max(1) as f64 - 0.12 * rate.0 * mother.len() as f64 / length as f64
}

/// A remnant of the mother's beats keeps step with them. Her beats of another shape never come close to them, as
/// those of a second heart often do.
pub fn is_tied(beats: &[f64], mother: &[f64], rate: Hertz, length: usize) -> bool {
    let close = delays_s(beats, mother, rate, 0.25).into_iter().filter(|delay| delay.abs() > 0.05).count();
    let by_chance = (mother.len() * beats.len()) as f64 * 0.4 * rate.0 / length as f64;
    locking(beats, mother, rate) > 0.6
        || gathering(beats, mother, rate, length) > 0.4
        || (close as f64) < 0.3 * by_chance
}
