//! The user's corrections. They name beats by time, so they still apply after the detector has changed.

use methods::beats::{Detection, Unusable};
use methods::egm::cleaned::SUFFIX;
use methods::waves::Limit;
use numerics::Span;
use recording::{BeatLabel, Beats};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// An edit means the nearest beat within this time.
pub const REACH_S: f64 = 0.06;
/// Activations come closer together than beats.
const MARK_REACH_S: f64 = 0.02;
/// Beats that the user added belong to no shape cluster.
pub const NO_CLUSTER: u16 = u16::MAX;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "edit", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Edit {
    /// Takes the place of a beat that is already there.
    AddBeat {
        time_s: f64,
        label: BeatLabel,
    },
    DeleteBeat {
        time_s: f64,
    },
    MoveBeat {
        time_s: f64,
        to_s: f64,
    },
    Relabel {
        times_s: Vec<f64>,
        label: BeatLabel,
    },
    /// Adds an activation to the intracardiac channel of this name.
    AddMark {
        channel: String,
        time_s: f64,
    },
    DeleteMark {
        channel: String,
        time_s: f64,
    },
    /// Leaves a span out of every analysis.
    Exclude {
        start_s: f64,
        end_s: f64,
    },
    /// Takes back a span that the user or the detector left out.
    Include {
        start_s: f64,
        end_s: f64,
    },
    /// Sets a limit of the beat at `time_s`, or says that it has none. `limit` is a column of the `waves` table.
    MoveLimit {
        time_s: f64,
        limit: Limit,
        to_s: Option<f64>,
    },
    /// Sets a limit of the median beat of a span, or says that it has none. The span's like beats follow.
    MoveMedianLimit {
        start_s: f64,
        end_s: f64,
        limit: Limit,
        from_mark_s: Option<f64>,
    },
}

impl Edit {
    pub fn is_sound(&self) -> bool {
        let are_times = |times: &[f64]| times.iter().all(|time| (0.0..1e9).contains(time));
        match *self {
            Self::AddBeat { time_s, .. }
            | Self::DeleteBeat { time_s }
            | Self::AddMark { time_s, .. }
            | Self::DeleteMark { time_s, .. } => are_times(&[time_s]),
            Self::MoveBeat { time_s, to_s } => are_times(&[time_s, to_s]),
            Self::Relabel { ref times_s, .. } => are_times(times_s),
            Self::Exclude { start_s, end_s } | Self::Include { start_s, end_s } => {
                are_times(&[start_s, end_s]) && start_s < end_s
            }
            Self::MoveLimit { time_s, to_s, .. } => are_times(&[time_s, to_s.unwrap_or(0.0)]),
            Self::MoveMedianLimit { start_s, end_s, from_mark_s, .. } => {
                are_times(&[start_s, end_s, from_mark_s.unwrap_or(0.0).abs()]) && start_s < end_s
            }
        }
    }
}

/// `spans` after the exclusions and inclusions among `edits`.
pub fn left_out(spans: &[Span], edits: &[Edit]) -> Vec<Span> {
    let mut spans = spans.to_vec();
    for edit in edits {
        match *edit {
            Edit::Exclude { start_s, end_s } => spans.push(Span::new(start_s, end_s)),
            Edit::Include { start_s, end_s } => {
                spans = spans.iter().flat_map(|span| span.without(&[Span::new(start_s, end_s)])).collect();
            }
            _ => {}
        }
    }
    Span::merged(spans)
}

/// The ascending activation times of a channel, as the user has corrected them.
pub fn marks(name: &str, mut times_s: Vec<f64>, edits: &[Edit]) -> Vec<f64> {
    for edit in edits {
        let (Edit::AddMark { channel, time_s } | Edit::DeleteMark { channel, time_s }) = edit else { continue };
        // A channel and its cleaned form have the same activations.
        if channel.trim_end_matches(SUFFIX) == name.trim_end_matches(SUFFIX) {
            let near = Span::new(time_s - MARK_REACH_S, time_s + MARK_REACH_S).positions_in(&times_s);
            times_s.splice(near, matches!(edit, Edit::AddMark { .. }).then_some(*time_s));
        }
    }
    times_s
}

#[derive(Clone, Copy)]
struct Beat {
    time_s: f64,
    label: BeatLabel,
    confidence: f32,
    cluster: u16,
}

/// Beats by their time in nanoseconds.
struct Marks(BTreeMap<i64, Beat>);

impl Marks {
    fn key(time_s: f64) -> i64 {
        (time_s * 1e9).round() as i64
    }

    fn take(&mut self, time_s: f64) -> Option<Beat> {
        let near = self.0.range(Self::key(time_s - REACH_S)..=Self::key(time_s + REACH_S));
        let key = near.map(|(&key, _)| key).min_by_key(|key| key.abs_diff(Self::key(time_s)))?;
        self.0.remove(&key)
    }

    fn confirm(&mut self, beat: Beat) {
        self.0.insert(Self::key(beat.time_s), Beat { confidence: 1.0, ..beat });
    }

    fn apply(&mut self, edit: &Edit) {
        let added = |time_s, label| Beat { time_s, label, confidence: 1.0, cluster: NO_CLUSTER };
        match *edit {
            Edit::AddBeat { time_s, label } => {
                self.take(time_s);
                self.confirm(added(time_s, label));
            }
            Edit::DeleteBeat { time_s } => drop(self.take(time_s)),
            Edit::MoveBeat { time_s, to_s } => {
                let (moved, replaced) = (self.take(time_s), self.take(to_s));
                self.confirm(Beat { time_s: to_s, ..moved.or(replaced).unwrap_or(added(to_s, BeatLabel::Normal)) });
            }
            Edit::Relabel { ref times_s, label } => {
                for &time_s in times_s {
                    if let Some(beat) = self.take(time_s) {
                        self.confirm(Beat { label, ..beat });
                    }
                }
            }
            _ => {}
        }
    }
}

/// The beats as the user has corrected them.
pub fn applied(found: &Detection, edits: &[Edit]) -> Detection {
    let beats = found.beats.times_s.iter().enumerate().map(|(index, &time_s)| {
        let (label, confidence, cluster) = (found.beats.labels[index], found.confidence[index], found.clusters[index]);
        (Marks::key(time_s), Beat { time_s, label, confidence, cluster })
    });
    let mut marks = Marks(beats.collect());
    edits.iter().for_each(|edit| marks.apply(edit));

    let (excluded, holes) = (left_out(&[], edits), left_out(&found.beats.holes, edits));
    let is_excluded = |time_s: f64| {
        excluded.get(excluded.partition_point(|span| span.end.0 <= time_s)).is_some_and(|span| span.start.0 <= time_s)
    };
    let kept: Vec<Beat> = marks.0.into_values().filter(|beat| !is_excluded(beat.time_s)).collect();
    let still_out = |unusable: &Unusable| {
        let parts = holes[holes.partition_point(|hole| hole.end <= unusable.span.start)..].iter();
        let parts = parts.map_while(|hole| hole.intersection(unusable.span));
        parts.map(|span| Unusable { span, ..*unusable }).collect::<Vec<_>>()
    };
    Detection {
        unusable: found.unusable.iter().flat_map(still_out).collect(),
        leads: found.leads.clone(),
        maternal_s: found.maternal_s.clone(),
        confidence: kept.iter().map(|beat| beat.confidence).collect(),
        clusters: kept.iter().map(|beat| beat.cluster).collect(),
        beats: Beats {
            times_s: kept.iter().map(|beat| beat.time_s).collect(),
            labels: kept.iter().map(|beat| beat.label).collect(),
            labelled: true,
            holes,
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use BeatLabel::{Normal as N, Ventricular as V};

    fn edited(times_s: &[f64], edits: &[Edit]) -> Beats {
        let (count, beats) = (times_s.len(), Beats::unlabelled(times_s.into()));
        let (confidence, clusters) = (vec![0.5; count], vec![0; count]);
        applied(&Detection { beats, leads: vec![], unusable: vec![], confidence, clusters, maternal_s: vec![] }, edits)
            .beats
    }

    #[test]
    fn edits_apply_in_order() {
        let edits = [
            Edit::AddBeat { time_s: 2.5, label: N },
            Edit::Relabel { times_s: vec![2.5, 4.0], label: V },
            Edit::MoveBeat { time_s: 2.5, to_s: 3.5 },
            Edit::DeleteBeat { time_s: 1.0 },
        ];
        let beats = edited(&[1.0, 2.0, 3.0, 4.0], &edits);
        assert_eq!((beats.times_s, beats.labels), (vec![2.0, 3.0, 3.5, 4.0], vec![N, N, V, V]));
    }

    #[test]
    fn a_better_detector_changes_nothing_that_the_user_fixed() {
        let edits = [
            Edit::AddBeat { time_s: 2.0, label: V },
            Edit::DeleteBeat { time_s: 3.3 },
            Edit::MoveBeat { time_s: 4.2, to_s: 4.0 },
        ];
        assert_eq!(edited(&[1.0, 3.0, 3.3, 4.2], &edits), edited(&[1.0, 2.01, 3.0, 3.99], &edits));
    }

    #[test]
    fn marks_change_in_their_own_channel_only() {
        let edits = [
            Edit::DeleteMark { channel: "CS12".into(), time_s: 0.21 },
            Edit::AddMark { channel: "CS12".into(), time_s: 0.3 },
        ];
        assert_eq!(marks("CS12", vec![0.1, 0.2, 0.4], &edits), [0.1, 0.3, 0.4]);
        assert_eq!(marks("CS34", vec![0.1, 0.2, 0.4], &edits), [0.1, 0.2, 0.4]);
    }

    #[test]
    fn an_excluded_span_loses_its_beats_until_it_is_included() {
        let edits = [Edit::Exclude { start_s: 1.5, end_s: 4.5 }, Edit::Include { start_s: 2.5, end_s: 3.5 }];
        let beats = edited(&[1.0, 2.0, 3.0, 4.0, 5.0], &edits);
        assert_eq!(beats.times_s, [1.0, 3.0, 5.0]);
        assert_eq!(beats.holes, [Span::new(1.5, 2.5), Span::new(3.5, 4.5)]);
    }
}
