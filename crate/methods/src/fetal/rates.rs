//! The heart rate of a train of beats with holes.

use numerics::stats;
use recording::Beats;

/// Each interval as a rate in bpm with the time of its end. The rate is NaN across a hole.
pub fn heart_rates(beats: &Beats) -> Vec<(f64, f64)> {
    let rate = |pair: &[f64]| {
        let hole = beats.holes.get(beats.holes.partition_point(|hole| hole.end.0 <= pair[0]));
        (pair[1], if hole.is_some_and(|hole| hole.start.0 < pair[1]) { f64::NAN } else { 60.0 / (pair[1] - pair[0]) })
    };
    beats.times_s.windows(2).map(rate).collect()
}

/// In bpm. `None` without an interval that is clear of the holes.
pub fn median_heart_rate(beats: &Beats) -> Option<f64> {
    let rates: Vec<f64> = heart_rates(beats).into_iter().map(|(_, bpm)| bpm).filter(|bpm| bpm.is_finite()).collect();
    (!rates.is_empty()).then(|| stats::median(&rates))
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::Span;

    #[test]
    fn an_interval_across_a_hole_gives_no_rate() {
        let beats = Beats { holes: vec![Span::new(1.0, 4.0)], ..Beats::unlabelled(vec![0.0, 0.5, 4.5, 4.75]) };
        assert!(heart_rates(&beats)[1].1.is_nan());
        assert_eq!(median_heart_rate(&beats), Some((120.0 + 240.0) / 2.0));
        assert_eq!(median_heart_rate(&beats.within(Span::new(0.4, 4.6))), None);
    }
}
