//! Methods that run another method on parts of a recording.

mod compare_spans;
mod inner;
mod sliding;

pub(super) use inner::from_step;

pub static METHODS: &[&crate::Method] = &[&sliding::METHOD, &compare_spans::METHOD];
