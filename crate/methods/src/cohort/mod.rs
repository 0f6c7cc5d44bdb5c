//! Statistics on a table with a row per recording, span or subject.

pub mod association;
pub mod cells;
pub mod columns;
pub mod design;
pub mod discrimination;
pub mod group_tests;
pub mod lead_subsets;
pub mod outcome;
pub mod samples;
pub mod screening;
pub mod simulate;
pub mod simulate_ablation;
pub mod survival;
pub mod twice;
