//! Missing values, which are NaN.

/// Replaces each gap by a straight line, or at an end by the nearest value. Without any value it changes nothing.
pub fn bridge(samples: &mut [f64]) {
    let mut from = 0;
    while let Some(start) = (from..samples.len()).find(|&n| samples[n].is_nan()) {
        from = (start..samples.len()).find(|&n| !samples[n].is_nan()).unwrap_or(samples.len());
        let (before, after) = (start.checked_sub(1).map(|n| samples[n]), samples.get(from).copied());
        let Some((before, after)) = before.or(after).zip(after.or(before)) else { return };
        for (steps, value) in samples[start..from].iter_mut().enumerate() {
            *value = before + (after - before) * (steps + 1) as f64 / (from - start + 1) as f64;
        }
    }
}

/// A copy with its gaps bridged.
pub fn filled(values: &[f64]) -> Vec<f64> {
    let mut whole = values.to_vec();
    bridge(&mut whole);
    whole
}

#[cfg(test)]
mod tests {
    #[test]
    fn gaps_become_lines_and_ends_stay_level() {
        const GAP: f64 = f64::NAN;
        assert_eq!(super::filled(&[GAP, 1.0, GAP, GAP, 7.0, GAP]), [1.0, 1.0, 3.0, 5.0, 7.0, 7.0]);
        assert!(super::filled(&[GAP; 2]).iter().all(|value| value.is_nan()));
    }
}
