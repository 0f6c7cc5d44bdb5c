//! Premature beats, alone and in patterns.

use numerics::Span;
use recording::{BeatLabel, Beats};

/// A pattern counts once it has this many premature beats.
const LEAST_REPEATS: usize = 3;

/// Three or more premature beats in a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    /// From the first beat to the last.
    pub span: Span,
    pub beats: usize,
}

impl Run {
    pub fn rate_bpm(&self) -> f64 {
        60.0 * (self.beats - 1) as f64 / self.span.duration().0
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ectopy {
    pub total: usize,
    pub singles: usize,
    pub couplets: usize,
    pub runs: Vec<Run>,
    /// Episodes in which every second, or every third, beat is premature.
    pub bigeminy: usize,
    pub trigeminy: usize,
}

/// Counts the beats of one label as Holter reports do. No run or pattern continues across a hole.
pub fn ectopy(beats: &Beats, label: BeatLabel) -> Ectopy {
    let mut counts = Ectopy::default();
    let cuts = beats.holes.iter().map(|hole| beats.times_s.partition_point(|&time| time <= hole.start.0));
    let mut start = 0;
    for end in cuts.chain([beats.len()]) {
        let marked: Vec<usize> = (start..end).filter(|&beat| beats.labels[beat] == label).collect();
        counts.total += marked.len();
        for group in marked.chunk_by(|a, b| b - a == 1) {
            match *group {
                [first, _, .., last] => {
                    counts
                        .runs
                        .push(Run { span: Span::new(beats.times_s[first], beats.times_s[last]), beats: group.len() });
                }
                [_, _] => counts.couplets += 1,
                _ => counts.singles += 1,
            }
        }
        let episodes =
            |step: usize| marked.chunk_by(|a, b| b - a == step).filter(|group| group.len() >= LEAST_REPEATS).count();
        counts.bigeminy += episodes(2);
        counts.trigeminy += episodes(3);
        start = end;
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn beats(letters: &str) -> Beats {
        let labels =
            letters.chars().map(|letter| if letter == 'V' { BeatLabel::Ventricular } else { BeatLabel::Normal });
        Beats { labels: labels.collect(), ..Beats::from_intervals(&vec![500.0; letters.len() - 1]) }
    }

    #[test]
    fn patterns_are_counted_by_their_definitions() {
        let counts = ectopy(&beats("NVNVNVNNNNVVNNNNVVVVNNNNVNNVNNVN"), BeatLabel::Ventricular);
        assert_eq!(
            (counts.total, counts.singles, counts.couplets, counts.bigeminy, counts.trigeminy),
            (12, 6, 1, 1, 1)
        );
        assert_eq!(counts.runs, [Run { span: Span::new(8.0, 9.5), beats: 4 }]);
        assert_eq!(counts.runs[0].rate_bpm(), 120.0);
    }

    #[test]
    fn a_hole_ends_a_run() {
        let counts = ectopy(&Beats { holes: vec![Span::new(1.1, 1.4)], ..beats("NVVVVN") }, BeatLabel::Ventricular);
        assert_eq!((counts.couplets, counts.runs.len()), (2, 0));
    }
}
