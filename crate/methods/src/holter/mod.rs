//! What a long recording is read for first: the time of day, ectopy, pauses and the extremes of rate.

mod clock;
mod ectopy;
mod rate;

pub use clock::{Clock, series_within};
pub use ectopy::{Ectopy, Run, ectopy};
pub use rate::{Pauses, Stretch, pauses, rate_extremes};
