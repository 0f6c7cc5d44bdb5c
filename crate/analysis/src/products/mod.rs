//! The intermediate results that methods, the viewer and exports share. Ask for one with [`crate::Input::get`].

mod activations;
mod atrial;
mod beats;
mod ctg;
mod electrograms;
mod fetal;
mod leads;
mod limit_edits;
mod median_beat;
mod quality;
mod rhythm;
mod stable_beats;
mod unmatched;
mod waves;

pub use activations::{ActivationRule, Activations, Marks};
pub use atrial::JoinedTq;
pub use beats::{AutomaticBeats, BeatsInUse, Intervals, SurfaceBeats, is_labelled_by_timing};
pub use ctg::{CtgAnalysis, CtgQuality, CtgTrace, UterineContractions};
pub use electrograms::{Cancel, ErasesWaves, WithDerivedChannels, analysed_bipoles, canceller_for, without_far_field};
pub use fetal::{BothHearts, FetalChannel, fetal_detection};
pub use leads::{LeadSelection, LimbLeadMismatch, UsableLeads, distinct_leads};
pub use limit_edits::surroundings;
pub use median_beat::{CorrectedMedianBeat, MEDIAN_BEAT_S, median_beat_span};
pub use quality::UsablePercent;
pub use rhythm::{Fibrillation, FibrillationCaveat, READ_WHOLE_S, has_ecg};
pub use stable_beats::{PreparedLeads, StableBeats};
pub use waves::{Waves, waves_in, waves_in_lead, waves_with_readings};

#[cfg(test)]
pub(crate) use beats::as_detection;
pub(crate) use electrograms::{cleaning_of, require_cleanable};
pub(crate) use unmatched::UnmatchedEdits;
pub(crate) use waves::WaveBlock;
