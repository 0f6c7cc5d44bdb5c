//! Whether an event was seen whole.

use std::ops::Range;

/// Which ends of an event border on lost signal, or on an end of the trace. It may have gone on beyond them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
pub struct Cut {
    pub start: bool,
    pub end: bool,
}

impl Cut {
    /// `has_signal` takes a position, which may lie outside the trace.
    pub(super) fn of(event: &Range<usize>, has_signal: impl Fn(usize) -> bool) -> Self {
        Self { start: !event.start.checked_sub(1).is_some_and(&has_signal), end: !has_signal(event.end) }
    }

    pub fn is_cut(self) -> bool {
        self.start || self.end
    }

    pub fn name(self) -> &'static str {
        match (self.start, self.end) {
            (false, false) => "no",
            (true, false) => "start",
            (false, true) => "end",
            (true, true) => "both",
        }
    }
}
