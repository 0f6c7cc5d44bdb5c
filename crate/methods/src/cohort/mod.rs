//! Statistics on a table with a row per recording, span or subject.

pub mod columns;
pub mod design;
pub mod outcome;
pub mod simulate;
