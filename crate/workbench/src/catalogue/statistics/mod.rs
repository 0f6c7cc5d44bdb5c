//! Descriptive and inferential statistics on a table.

mod bland_altman;
mod cohort_stats;
mod correlations;
mod group_report;
mod group_tests;
mod lead_subsets;
mod listing;
mod regression;
mod roc;
mod screening;
mod survival;

pub static METHODS: &[&crate::Method] = &[
    &cohort_stats::METHOD,
    &group_tests::METHOD,
    &roc::METHOD,
    &screening::METHOD,
    &bland_altman::METHOD,
    &regression::METHOD,
    &lead_subsets::METHOD,
];
