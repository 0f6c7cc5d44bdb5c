//! What an export says about itself. In an annotation file it is a note, which also marks the file as Heartbench's.

use crate::{Mark, Profile, Recording};
use numerics::Seconds;
use serde::{Deserialize, Serialize};

/// WFDB's own notes start with `##`, but wfdb-python never returns from one that it does not know.
const NOTE_START: &str = "heartbench-export ";

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Summary {
    pub duration_s: f64,
    /// The time of day at the start, from midnight.
    pub start_clock_s: Option<f64>,
    pub profile: Profile,
    pub labelled_by_timing: bool,
}

impl Summary {
    pub fn to_note(self) -> String {
        format!("{NOTE_START}{}", serde_json::json!(self))
    }

    /// Whether the first bytes of an annotation file hold the note.
    pub fn is_in(head: &[u8]) -> bool {
        memchr::memmem::find(head, NOTE_START.as_bytes()).is_some()
    }

    /// That of an annotation file, whose first mark it is.
    pub fn among(marks: &[Mark]) -> Option<Self> {
        let summary: Self = serde_json::from_str(marks.first()?.aux.strip_prefix(NOTE_START)?).ok()?;
        summary.is_sound().then_some(summary)
    }

    pub fn is_sound(self) -> bool {
        self.duration_s >= 0.0 && self.start_clock_s.is_none_or(|clock_s| (0.0..=86_400.0).contains(&clock_s))
    }

    pub fn restore(self, recording: &mut Recording) {
        recording.start_clock = self.start_clock_s.map(Seconds);
        recording.stated_duration = recording.channels.is_empty().then_some(Seconds(self.duration_s));
        recording.carried.profile = Some(self.profile);
        recording.carried.labelled_by_timing = self.labelled_by_timing;
    }
}
