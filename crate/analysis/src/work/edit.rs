//! The user's corrections. They name beats by time, so they still apply after the detector has changed.

use crate::Sources;
use methods::waves::Limit;
use numerics::Span;
use recording::BeatLabel;
use serde::{Deserialize, Serialize};

/// An edit means the nearest beat within this time.
pub const REACH_S: f64 = 0.06;
/// Activations come closer together than beats.
pub const MARK_REACH_S: f64 = 0.02;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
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
    pub fn is_valid(&self) -> bool {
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

    /// The part of the work that it belongs to.
    pub(crate) fn kind(&self) -> Sources {
        match self {
            Self::AddBeat { .. } | Self::DeleteBeat { .. } | Self::MoveBeat { .. } | Self::Relabel { .. } => {
                Sources::BEAT_EDITS
            }
            Self::AddMark { .. } | Self::DeleteMark { .. } => Sources::MARK_EDITS,
            Self::Exclude { .. } | Self::Include { .. } => Sources::EXCLUSIONS,
            Self::MoveLimit { .. } | Self::MoveMedianLimit { .. } => Sources::LIMIT_EDITS,
        }
    }

    pub(super) fn times_mut(&mut self) -> Vec<&mut f64> {
        match self {
            Self::AddBeat { time_s, .. }
            | Self::DeleteBeat { time_s }
            | Self::AddMark { time_s, .. }
            | Self::DeleteMark { time_s, .. } => vec![time_s],
            Self::MoveBeat { time_s, to_s } => vec![time_s, to_s],
            Self::Relabel { times_s, .. } => times_s.iter_mut().collect(),
            Self::Exclude { start_s, end_s } | Self::Include { start_s, end_s } => vec![start_s, end_s],
            Self::MoveLimit { time_s, to_s, .. } => [time_s].into_iter().chain(to_s).collect(),
            Self::MoveMedianLimit { start_s, end_s, from_mark_s, .. } => {
                [start_s, end_s].into_iter().chain(from_mark_s).collect()
            }
        }
    }

    /// `spans` after the exclusions and inclusions among `edits`.
    pub(crate) fn left_out<'a>(spans: &[Span], edits: impl IntoIterator<Item = &'a Self>) -> Vec<Span> {
        let mut spans = spans.to_vec();
        for edit in edits {
            match *edit {
                Self::Exclude { start_s, end_s } => spans.push(Span::new(start_s, end_s)),
                Self::Include { start_s, end_s } => {
                    spans = spans.iter().flat_map(|span| span.without(&[Span::new(start_s, end_s)])).collect();
                }
                _ => {}
            }
        }
        Span::merged(spans)
    }
}
