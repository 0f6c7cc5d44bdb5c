//! What is said of recordings that were paused and resumed in one file.

/// The warning for segments that follow one another without their pauses, if there are any.
pub fn note_on_joins(joins: usize) -> Option<String> {
    (joins > 0).then(|| {
        format!(
            "The recording's {} segments are joined without their pauses, so an interval across a join is not real.",
            joins + 1
        )
    })
}
