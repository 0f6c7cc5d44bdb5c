//! The dispersion of ventricular repolarisation, from the T waves of beats at a steady rate.
//!
//! After Rivolta M. W., *Non-blind Source Separation and Feature Extraction: Theory, Approach and Case Studies in
//! Cardiac Signals*, PhD thesis, Università degli Studi di Milano, chapter 4. `docs/repolarisation.md` has the figures.

pub mod dominant_wave;
pub mod estimate;
pub mod preparation;
pub mod stable;
pub mod v_index;
pub mod windows;
