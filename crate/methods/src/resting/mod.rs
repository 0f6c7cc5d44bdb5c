//! The measurements of a resting ECG: limb leads, the median beat, electrical axes and the corrected QT interval.

mod axis;
mod gains;
mod limb_leads;
mod median_beat;
mod qtc;

pub use axis::frontal_axis_deg;
pub use gains::{Mismatch, limb_lead_mismatch};
pub use limb_leads::with_limb_leads;
pub use median_beat::{MedianBeat, dominant_beats, mean_rr};
pub use qtc::{Correction, StableQt, tangent_t_end};
