//! The longest intervals of a recording.

use crate::hrv::spans_a_hole;
use numerics::{Seconds, Span};
use recording::Beats;

/// A longer interval is missing data, as it is for the beat detector.
const LONGEST_PAUSE_S: f64 = 60.0;

#[derive(Debug, Default, PartialEq)]
pub struct Pauses {
    pub pauses: Vec<Span>,
    /// Intervals as long as a pause in which beats have probably gone unmarked.
    pub gaps: Vec<Span>,
    /// The longest interval that is no gap.
    pub longest: Option<Span>,
}

/// The intervals of at least `shortest`, between beats of any label. Time without a usable signal is no pause, and one
/// that holds any of the ascending `artefacts_s` is a gap.
pub fn pauses(beats: &Beats, shortest: Seconds, artefacts_s: &[f64]) -> Pauses {
    let mut summary = Pauses::default();
    for (pair, _) in beats.times_s.windows(2).zip(spans_a_hole(beats)).filter(|(_, is_hole)| !is_hole) {
        let span = Span::new(pair[0], pair[1]);
        let length_s = pair[1] - pair[0];
        if length_s >= shortest.0 - 1e-9 {
            if length_s > LONGEST_PAUSE_S || !span.positions_in(artefacts_s).is_empty() {
                summary.gaps.push(span);
                continue;
            }
            summary.pauses.push(span);
        }
        if summary.longest.is_none_or(|longest| length_s > longest.duration().0) {
            summary.longest = Some(span);
        }
    }
    summary
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_is_no_pause() {
        let beats = Beats { holes: vec![Span::new(5.0, 6.0)], ..Beats::from_intervals(&[1e3, 2.5e3, 1e3, 4e3, 1e3]) };
        assert_eq!(pauses(&beats, Seconds(2.0), &[]).pauses, [Span::new(1.0, 3.5)]);
    }

    #[test]
    fn an_interval_with_artefacts_or_of_minutes_is_a_gap() {
        let summary = pauses(&Beats::from_intervals(&[1e3, 3e3, 5e3, 1e3, 90e3]), Seconds(2.0), &[0.5, 6.0]);
        let pause = Span::new(1.0, 4.0);
        let gaps = vec![Span::new(4.0, 9.0), Span::new(10.0, 100.0)];
        assert_eq!(summary, Pauses { pauses: vec![pause], gaps, longest: Some(pause) });
    }
}
