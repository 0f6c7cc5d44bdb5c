//! What a long recording is read for first: the time of day, ectopy and pauses.

mod clock;
mod ectopy;
mod pauses;
mod periods;

pub use clock::{Clock, series_within};
pub use ectopy::{Ectopy, Run, ectopy};
pub use pauses::{Pauses, pauses};
pub use periods::{Hour, Period, RateRange, hourly, rate_ranges};
