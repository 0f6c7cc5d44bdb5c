//! The foetal ECG in abdominal leads. `docs/fetal-ecg.md` describes the methods and their limits.

pub mod adaptive;
mod cancel;
mod channel;
pub mod denoise;
pub mod deshape;
mod detect;
pub mod energy;
pub mod extract;
pub mod intervals;
mod leads;
mod locate;
pub mod occlusion;
pub mod quality;
mod rates;
mod separate;
mod sources;
#[cfg(test)]
mod testing;

pub use channel::fetal_channel;
pub use detect::{Hearts, detect};
pub use leads::{Stretch, abdominal_leads, is_thoracic};
pub use locate::locate_complex;
pub use rates::{heart_rates, median_heart_rate};
pub use separate::{Separation, fetal_lead, mean_beat, separate};
