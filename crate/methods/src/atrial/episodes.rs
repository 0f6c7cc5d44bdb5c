//! Episodes of atrial fibrillation, as the likeliest path of a hidden Markov model.
//!
//! In fibrillation an interval is an independent draw from a wide distribution. In every organised rhythm it is
//! foretold by an earlier one. A change of rhythm has a cost, so an episode's ends fall where the evidence turns,
//! without the lag of a moving window.

use super::rhythms::{RHYTHMS, log_likelihoods};
use crate::Result;
use crate::hrv::spans_a_hole;
use crate::waves::BeatLimits;
use numerics::Span;
use recording::{BeatLabel, Beats};

/// Costs and evidence are natural logarithms of odds.
const ONSET_COST: f32 = 8.0;
const CHANGE_COST: f32 = 3.0;
/// That of starting in fibrillation.
const START_COST: f32 = 2.0;
/// Makes up for the organised rhythms, which can take turns to fit chance patterns.
const ALLOWANCE: f32 = 0.1;
/// An interval that says nothing counts a little against, so that a long run of them ends an episode.
const SILENT: f32 = -0.1;
/// A P wave nearly rules fibrillation out. Its absence has other causes, and cannot outweigh a steady rhythm.
const WITH_P: f32 = -1.5;
const WITHOUT_P: f32 = 0.5;
/// A longer interval is taken for missing data, and a longer stretch of missing data splits an episode.
const LONGEST_INTERVAL_S: f64 = 5.0;
const LONGEST_BRIDGE_S: f64 = 30.0;
/// P waves are read in blocks of this length.
const BLOCK_S: f64 = 32.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Episodes {
    /// Ordered and disjoint, each from a beat to a beat.
    pub spans: Vec<Span>,
    /// The intervals inside them, and all that were judged, added up.
    pub fibrillating_s: f64,
    pub judged_s: f64,
    /// The number of intervals inside them.
    pub intervals: usize,
}

impl Episodes {
    /// From 0 to 1.
    pub fn burden(&self) -> f64 {
        self.fibrillating_s / self.judged_s
    }

    pub fn longest(&self) -> Option<Span> {
        self.spans.iter().copied().max_by(|a, b| a.duration().0.total_cmp(&b.duration().0))
    }
}

/// What each interval says about the rhythm.
pub struct Evidence<'a> {
    beats: &'a Beats,
    /// False across a hole.
    is_interval: Vec<bool>,
    log_likelihoods: Vec<[f32; RHYTHMS]>,
    /// Whether the beat that ends each interval came from the atria.
    is_conducted: Vec<bool>,
}

impl<'a> Evidence<'a> {
    /// From timing, in linear time. Intervals next to a ventricular or paced beat are skipped if `trust_labels`; labels
    /// that were guessed from timing must not be trusted, since fibrillation is full of early beats.
    pub fn of(beats: &'a Beats, trust_labels: bool) -> Self {
        let length_s = |index: usize| beats.times_s[index + 1] - beats.times_s[index];
        let is_interval: Vec<bool> = spans_a_hole(beats)
            .enumerate()
            .map(|(index, hole)| !hole && length_s(index) <= LONGEST_INTERVAL_S)
            .collect();
        let conducted =
            |beat: usize| !(trust_labels && matches!(beats.labels[beat], BeatLabel::Ventricular | BeatLabel::Paced));
        let count = is_interval.len();
        let used: Vec<usize> = (0..count).filter(|&n| is_interval[n] && conducted(n) && conducted(n + 1)).collect();
        let mut all = vec![std::array::from_fn(|rhythm| if rhythm == 0 { SILENT } else { 0.0 }); count];
        let intervals_s: Vec<f32> = used.iter().map(|&index| (length_s(index) as f32).clamp(0.1, f32::MAX)).collect();
        for (&index, likelihoods) in used.iter().zip(log_likelihoods(&intervals_s)) {
            all[index] = likelihoods;
            all[index][0] += ALLOWANCE;
        }
        Self { beats, is_interval, log_likelihoods: all, is_conducted: (1..=count).map(conducted).collect() }
    }

    /// Takes in whether these beats have a P wave. Each beat must be given only once.
    pub fn add_p_waves(&mut self, waves: &[BeatLimits]) {
        for beat in waves.iter().filter(|beat| beat.qrs_on_s.is_some()) {
            let position = self.beats.times_s.partition_point(|&time_s| time_s < beat.r_s);
            if let Some(index) = position.checked_sub(1).filter(|&index| self.is_conducted.get(index) == Some(&true)) {
                self.log_likelihoods[index][0] += if beat.p_on_s.is_some() { WITH_P } else { WITHOUT_P };
            }
        }
    }

    /// Takes in the P waves around both ends of every episode, and again wherever an end moves. A false episode is
    /// thus worn away whole, while a true one costs two minutes of `waves` however long it is.
    pub fn check_ends(&mut self, waves: impl Fn(Span) -> Result<Vec<BeatLimits>>) -> Result<()> {
        let mut read = std::collections::BTreeSet::new();
        loop {
            let ends = self.episodes().spans.into_iter().flat_map(|span| [span.start.0, span.end.0]);
            let near = ends.flat_map(|time_s| [-0.5, 0.5].map(|side| (time_s / BLOCK_S + side).floor() as i64));
            let unread: Vec<i64> = near.filter(|&block| read.insert(block)).collect();
            if unread.is_empty() {
                return Ok(());
            }
            for block in unread {
                self.add_p_waves(&waves(Span::new(block as f64 * BLOCK_S, (block + 1) as f64 * BLOCK_S))?);
            }
        }
    }

    pub fn episodes(&self) -> Episodes {
        let mut episodes = Episodes::default();
        let mut is_open = false;
        for (index, fibrillates) in self.likeliest_path().into_iter().enumerate() {
            let interval = Span::new(self.beats.times_s[index], self.beats.times_s[index + 1]);
            is_open &= fibrillates;
            if !self.is_interval[index] {
                continue;
            }
            episodes.judged_s += interval.duration().0;
            if fibrillates {
                episodes.fibrillating_s += interval.duration().0;
                episodes.intervals += 1;
                match episodes.spans.last_mut() {
                    Some(last) if is_open && (interval.start - last.end).0 <= LONGEST_BRIDGE_S => {
                        last.end = interval.end
                    }
                    _ => episodes.spans.push(interval),
                }
                is_open = true;
            }
        }
        episodes
    }

    /// Viterbi's algorithm: whether each interval is in fibrillation.
    fn likeliest_path(&self) -> Vec<bool> {
        let best_from = |first: usize, scores: &[f32; RHYTHMS]| {
            let higher =
                |best: (usize, f32), next: usize| if scores[next] > best.1 { (next, scores[next]) } else { best };
            (first + 1..RHYTHMS).fold((first, scores[first]), higher)
        };
        let mut scores = [0.0; RHYTHMS];
        scores[0] = -START_COST;
        // For each interval: a bit for each rhythm that is entered there, and from where fibrillation and the rest are.
        let mut steps: Vec<[u8; 3]> = Vec::with_capacity(self.log_likelihoods.len());
        for likelihoods in &self.log_likelihoods {
            let (organised, top) = best_from(1, &scores);
            let by_change = top - CHANGE_COST;
            let by_ending = scores[0] - ONSET_COST;
            let (origin, entry) = if by_ending > by_change { (0, by_ending) } else { (organised, by_change) };
            let mut entered = 0;
            for (rhythm, score) in scores.iter_mut().enumerate() {
                let entry = if rhythm == 0 { top - ONSET_COST } else { entry };
                entered |= u8::from(entry > *score) << rhythm;
                // Scores count from the best organised one, which keeps them small enough for single precision.
                *score = if entry > *score { entry } else { *score } - top + likelihoods[rhythm];
            }
            steps.push([entered, organised as u8, origin as u8]);
        }
        let mut rhythm = best_from(0, &scores).0;
        let mut path = vec![false; steps.len()];
        for (fibrillates, &[entered, organised, origin]) in path.iter_mut().zip(&steps).rev() {
            *fibrillates = rhythm == 0;
            if entered >> rhythm & 1 == 1 {
                rhythm = usize::from(if rhythm == 0 { organised } else { origin });
            }
        }
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::{EcgSettings, Fibrillation, rhythm};
    use numerics::Seconds;
    use std::cell::Cell;

    fn hour(settings: EcgSettings) -> Beats {
        rhythm(&EcgSettings { duration: Seconds(3600.0), ..settings }).unwrap()
    }

    fn with_episodes(episodes: &[Span]) -> Beats {
        let fibrillation = Some(Fibrillation { episodes: episodes.to_vec(), ..Fibrillation::default() });
        hour(EcgSettings { fibrillation, ..EcgSettings::default() })
    }

    #[test]
    fn episodes_are_found_to_within_seconds() {
        let truth = [Span::new(400.0, 460.0), Span::new(1500.0, 2700.0)];
        let episodes = Evidence::of(&with_episodes(&truth), false).episodes();
        assert_eq!(episodes.spans.len(), 2);
        for (episode, truth) in episodes.spans.iter().zip(truth) {
            assert!((episode.start - truth.start).0.abs().max((episode.end - truth.end).0.abs()) < 8.0, "{episode:?}");
        }
        assert!((episodes.burden() - 0.35).abs() < 0.005);
    }

    #[test]
    fn organised_rhythms_are_no_episodes_even_without_labels() {
        let plain = EcgSettings::default;
        for settings in [
            EcgSettings { bigeminy: true, ..plain() },
            EcgSettings { ventricular_fraction: 0.1, supraventricular_fraction: 0.05, ..plain() },
            EcgSettings { respiratory_ms: 80.0, breathing: numerics::Hertz(0.15), ..plain() },
            EcgSettings { heart_rate_bpm: 170.0, ..plain() },
        ] {
            assert_eq!(Evidence::of(&hour(settings.clone()), false).episodes().spans, [], "{settings:?}");
        }
    }

    #[test]
    fn a_long_hole_splits_an_episode_and_is_no_part_of_the_burden() {
        let mut beats = with_episodes(&[Span::new(0.0, 3600.0)]);
        beats.holes = vec![Span::new(100.0, 110.0), Span::new(1000.0, 1600.0)];
        let episodes = Evidence::of(&beats, false).episodes();
        assert_eq!(episodes.spans.len(), 2);
        assert!(episodes.burden() > 0.995 && (episodes.judged_s - 2990.0).abs() < 5.0, "{episodes:?}");
    }

    #[test]
    fn p_waves_wear_a_false_episode_away_and_a_true_one_is_read_at_its_ends_only() {
        let beats = with_episodes(&[Span::new(300.0, 600.0), Span::new(1500.0, 3000.0)]);
        let mut evidence = Evidence::of(&beats, false);
        let late_blocks = Cell::new(0);
        let limits = |&r_s: &f64| {
            let p_on_s = (!(1500.0..3000.0).contains(&r_s)).then_some(r_s - 0.2);
            BeatLimits { p_on_s, qrs_on_s: Some(r_s - 0.04), ..BeatLimits::bare(r_s) }
        };
        let waves = |span: Span| {
            late_blocks.set(late_blocks.get() + usize::from(span.start.0 > 1000.0));
            Ok(beats.within(span).times_s.iter().map(limits).collect())
        };
        evidence.check_ends(waves).unwrap();
        let episodes = evidence.episodes();
        assert!(episodes.spans.len() == 1 && (episodes.fibrillating_s - 1500.0).abs() < 5.0, "{episodes:?}");
        assert_eq!(late_blocks.get(), 4);
    }
}
