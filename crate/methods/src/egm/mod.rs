//! Intracardiac electrograms: ventricular cancellation, activation times, organisation and rate.

pub mod activation;
pub mod cancel;
pub mod channels;
pub mod cleaned;
pub mod far_field;
pub mod organisation;
pub mod prepare;
pub mod rate;
pub mod scores;
pub mod selection;
pub mod similarity;
pub mod simulate;
pub mod survey;
pub mod triplets;
