//! The beats that follow like intervals, so that the heart rate does not move their T waves.

use crate::hrv::spans_a_hole;
use crate::resting::dominant_beats;
use numerics::stats;
use recording::Beats;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stable {
    /// Ascending positions among the beats.
    pub beats: Vec<usize>,
    /// NaN if there is no candidate.
    pub reference_ms: f64,
    /// How far a stable beat's last interval may lie from the reference.
    pub tolerance_ms: f64,
}

/// Each beat of the dominant label whose two predecessors and whose successor share it, with its last interval and the
/// one before. A premature successor would fall on the T wave.
fn candidates(beats: &Beats) -> Vec<(usize, [f64; 2])> {
    let usual = dominant_beats(beats, &vec![0; beats.len()]).first().map(|&beat| beats.labels[beat]);
    let intervals_ms = beats.intervals_ms();
    let holes = spans_a_hole(beats).collect::<Vec<_>>();
    let is_sound = |&beat: &usize| {
        beats.labels[beat - 2..beats.len().min(beat + 2)].iter().all(|&label| Some(label) == usual)
            && !(holes[beat - 1] || holes[beat - 2])
    };
    (2..beats.len()).filter(is_sound).map(|beat| (beat, [intervals_ms[beat - 1], intervals_ms[beat - 2]])).collect()
}

/// The beats whose last two intervals lie within `tolerances_ms` of the reference that keeps most beats.
pub fn most_beats(beats: &Beats, tolerances_ms: [f64; 2]) -> Stable {
    let accepted = |(beat, [last, earlier]): (usize, [f64; 2])| {
        let [near, far] = tolerances_ms;
        (beat, (last - near).max(earlier - far), (last + near).min(earlier + far))
    };
    let ranges: Vec<_> = candidates(beats).into_iter().map(accepted).filter(|(_, low, high)| low <= high).collect();
    let mut edges: Vec<(f64, bool)> = ranges.iter().flat_map(|&(_, low, high)| [(low, false), (high, true)]).collect();
    edges.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut depth = 0;
    let mut most = 0;
    let mut reference_ms = f64::NAN;
    for pair in edges.windows(2) {
        depth += if pair[0].1 { -1 } else { 1 };
        if depth > most {
            (most, reference_ms) = (depth, (pair[0].0 + pair[1].0) / 2.0);
        }
    }
    let kept = ranges.into_iter().filter(|(_, low, high)| (*low..=*high).contains(&reference_ms));
    Stable { beats: kept.map(|(beat, ..)| beat).collect(), reference_ms, tolerance_ms: tolerances_ms[0] }
}

/// The narrowest band about the mean interval that holds `count` beats, as in the thesis's study of Chagas disease.
pub fn narrowest_band(beats: &Beats, count: usize) -> Stable {
    let candidates = candidates(beats);
    let reference_ms = stats::mean(&candidates.iter().map(|(_, [last, _])| *last).collect::<Vec<_>>());
    let mut distances: Vec<f64> = candidates.iter().map(|(_, [last, _])| (last - reference_ms).abs()).collect();
    distances.sort_by(f64::total_cmp);
    let tolerance_ms = distances.iter().take(count).next_back().copied().unwrap_or(f64::NAN);
    let kept = candidates.into_iter().filter(|(_, [last, _])| (last - reference_ms).abs() <= tolerance_ms);
    Stable { beats: kept.map(|(beat, _)| beat).collect(), reference_ms, tolerance_ms }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;
    use recording::BeatLabel;

    #[test]
    fn a_constant_rate_keeps_all_but_the_first_two_and_those_near_a_premature_beat() {
        let mut beats = Beats::from_intervals(&[800.0; 11]);
        let selection = most_beats(&beats, [25.0, 50.0]);
        assert_eq!((selection.beats, selection.reference_ms), ((2..12).collect(), 800.0));
        beats.labels[6] = BeatLabel::Ventricular;
        assert_eq!(most_beats(&beats, [25.0, 50.0]).beats, [2, 3, 4, 9, 10, 11]);
    }

    #[test]
    fn no_reference_keeps_more_beats() {
        let mut random = Random::new(1);
        let rr: Vec<f64> = (0..400).map(|_| (800.0 + 40.0 * random.normal()).round()).collect();
        let kept =
            |at: f64| rr.windows(2).filter(|two| (two[1] - at).abs() <= 25.0 && (two[0] - at).abs() <= 50.0).count();
        let selection = most_beats(&Beats::from_intervals(&rr), [25.0, 50.0]);
        assert_eq!(Some(selection.beats.len()), (600..1000).map(|at| kept(f64::from(at))).max());
        assert_eq!(selection.beats.len(), kept(selection.reference_ms));
    }

    #[test]
    fn the_narrowest_band_holds_the_beats_nearest_the_mean() {
        let selection = narrowest_band(&Beats::from_intervals(&[1.0, 700.0, 790.0, 800.0, 810.0, 900.0]), 3);
        assert_eq!(selection, Stable { beats: vec![3, 4, 5], reference_ms: 800.0, tolerance_ms: 10.0 });
    }
}
