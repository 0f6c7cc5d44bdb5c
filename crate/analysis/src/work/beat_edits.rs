//! Applies edits to beats.

use super::{Edit, REACH_S};
use methods::beats::{Detection, Unusable};
use recording::{BeatLabel, Beats};
use std::collections::BTreeMap;

/// Beats that the user added belong to no shape cluster.
pub const NO_CLUSTER: u16 = u16::MAX;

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

    /// Whether it found every beat that it names.
    fn apply(&mut self, edit: &Edit) -> bool {
        let added = |time_s, label| Beat { time_s, label, confidence: 1.0, cluster: NO_CLUSTER };
        match *edit {
            Edit::AddBeat { time_s, label } => {
                self.take(time_s);
                self.confirm(added(time_s, label));
                true
            }
            Edit::DeleteBeat { time_s } => self.take(time_s).is_some(),
            Edit::MoveBeat { time_s, to_s } => {
                let moved = self.take(time_s);
                // A better detector may have put the beat where the user did.
                let replaced = self.take(to_s);
                let beat = moved.or(replaced);
                self.confirm(Beat { time_s: to_s, ..beat.unwrap_or(added(to_s, BeatLabel::Normal)) });
                beat.is_some()
            }
            Edit::Relabel { ref times_s, label } => {
                let mut is_matched = true;
                for &time_s in times_s {
                    match self.take(time_s) {
                        Some(beat) => self.confirm(Beat { label, ..beat }),
                        None => is_matched = false,
                    }
                }
                is_matched
            }
            _ => true,
        }
    }
}

/// The beats as the user has corrected them, and the edits that did not find their beat.
pub fn apply_to_beats<'a>(
    detection: &Detection,
    edits: impl Iterator<Item = &'a Edit> + Clone,
) -> (Detection, Vec<Edit>) {
    let beats = detection.beats.times_s.iter().enumerate().map(|(index, &time_s)| {
        let beat = Beat {
            time_s,
            label: detection.beats.labels[index],
            confidence: detection.confidence[index],
            cluster: detection.clusters[index],
        };
        (Marks::key(time_s), beat)
    });
    let mut marks = Marks(beats.collect());
    let unmatched = edits.clone().filter(|edit| !marks.apply(edit)).cloned().collect();

    let excluded = Edit::left_out(&[], edits.clone());
    let holes = Edit::left_out(&detection.beats.holes, edits);
    let is_excluded = |time_s: f64| {
        excluded.get(excluded.partition_point(|span| span.end.0 <= time_s)).is_some_and(|span| span.start.0 <= time_s)
    };
    let kept: Vec<Beat> = marks.0.into_values().filter(|beat| !is_excluded(beat.time_s)).collect();
    let still_out = |unusable: &Unusable| {
        let parts = holes[holes.partition_point(|hole| hole.end <= unusable.span.start)..].iter();
        let parts = parts.map_while(|hole| hole.intersection(unusable.span));
        parts.map(|span| Unusable { span, ..*unusable }).collect::<Vec<_>>()
    };
    let edited = Detection {
        unusable: detection.unusable.iter().flat_map(still_out).collect(),
        leads: detection.leads.clone(),
        maternal_s: detection.maternal_s.clone(),
        confidence: kept.iter().map(|beat| beat.confidence).collect(),
        clusters: kept.iter().map(|beat| beat.cluster).collect(),
        beats: Beats {
            times_s: kept.iter().map(|beat| beat.time_s).collect(),
            labels: kept.iter().map(|beat| beat.label).collect(),
            labelled: true,
            holes,
        },
    };
    (edited, unmatched)
}

#[cfg(test)]
mod tests {
    use super::*;
    use BeatLabel::{Normal as N, Ventricular as V};
    use numerics::Span;

    fn detection(times_s: &[f64]) -> Detection {
        crate::products::as_detection(Beats::unlabelled(times_s.into()))
    }

    fn edited(times_s: &[f64], edits: &[Edit]) -> Beats {
        let mut detection = detection(times_s);
        detection.beats.labels.fill(N);
        apply_to_beats(&detection, edits.iter()).0.beats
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
    fn an_edit_without_a_beat_within_60_ms_is_reported() {
        let edits = [
            Edit::DeleteBeat { time_s: 1.05 },
            Edit::DeleteBeat { time_s: 2.07 },
            Edit::Relabel { times_s: vec![3.0, 3.5], label: V },
        ];
        assert_eq!(apply_to_beats(&detection(&[1.0, 2.0, 3.0]), edits.iter()).1, edits[1..]);
    }

    #[test]
    fn an_excluded_span_loses_its_beats_until_it_is_included() {
        let edits = [Edit::Exclude { start_s: 1.5, end_s: 4.5 }, Edit::Include { start_s: 2.5, end_s: 3.5 }];
        let beats = edited(&[1.0, 2.0, 3.0, 4.0, 5.0], &edits);
        assert_eq!(beats.times_s, [1.0, 3.0, 5.0]);
        assert_eq!(beats.holes, [Span::new(1.5, 2.5), Span::new(3.5, 4.5)]);
    }
}
