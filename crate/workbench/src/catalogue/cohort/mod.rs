//! What the entries that work on a table of features share.

mod design;
mod overview;

pub(super) use design::{ColumnList, ColumnName, DesignParams, Level, table};

pub static METHODS: &[&crate::Method] = &[&overview::METHOD];
