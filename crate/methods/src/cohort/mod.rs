//! Statistics on a table with a row per recording, span or subject.

pub mod agreement;
pub mod association;
pub mod cells;
pub mod columns;
pub mod comparisons;
pub mod design;
pub mod discrimination;
pub mod feature_ranking;
pub mod group_tests;
pub mod lead_subsets;
pub mod outcome;
pub mod samples;
pub mod screening;
pub mod simulate;
pub mod simulate_ablation;
pub mod survival;
pub mod twice;
pub mod two_lines;
