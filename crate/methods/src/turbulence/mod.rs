//! Heart rate turbulence: how the sinus node answers a ventricular premature beat.

mod denoise;
mod indices;
mod regression;
mod shape;
mod surface;
mod table;
mod tachograms;
mod tuning;

pub use denoise::{Smoother, moving_average, moving_median};
pub use indices::{Slope, Turbulence, classic, onset_percent, slope};
pub use regression::{Observation, Regression, regress};
pub use shape::{MeanSpectrum, first_minima, mean_spectrum, turbulence_length};
pub use surface::{Estimate, FEWEST_FOR_SURFACE, Surface, SurfaceSettings, surface};
pub use table::{observations_in, subject_column};
pub use tachograms::{BEFORE, Rejection, Rules, Selection, Tachogram, select};
pub use tuning::{Denoised, Knob, Tuned, Tuning, denoise};
