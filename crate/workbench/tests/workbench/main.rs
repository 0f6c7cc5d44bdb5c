//! One program for all these tests, so that they link once and share the cores.

mod atrial_fibrillation;
mod catalogue;
mod ctg;
mod ctg_faults;
mod electrograms;
mod fetal;
mod heart_rate;
mod holter;
mod learning;
mod odd_inputs;
mod plans;
mod repolarisation;
mod resting_ecg;
mod robustness;
mod statistics;
mod studies;
mod support;
mod turbulence_table;
