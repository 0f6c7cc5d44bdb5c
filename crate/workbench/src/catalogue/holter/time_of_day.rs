use crate::catalogue::prelude::*;
use methods::holter::Clock;
use numerics::Seconds;

parameters! { ClockParams in "clock" {
    /// The hour of the day at which the recording starts, such as 9.5 for 09:30. Auto takes it from the file.
    "Start time" start_hour: Option<f64> = None, in 0.0..=24.0, "h";
}}

impl ClockParams {
    pub fn clock(&self, input: &Input) -> Option<Clock> {
        self.start_hour.map(|hour| Seconds(3600.0 * hour)).or(input.recording().start_clock).map(Clock)
    }
}
