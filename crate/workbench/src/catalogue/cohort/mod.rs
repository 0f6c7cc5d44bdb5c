//! What the entries that work on a table of features share.

mod design;
mod overview;

#[allow(unused_imports)]
pub(super) use design::{ColumnList, ColumnName, DesignParams, table};

pub static METHODS: &[&crate::Method] = &[&overview::METHOD];
