use crate::{Beats, Channel, Profile, Table};
use numerics::{Hertz, Seconds};
use serde::{Deserialize, Serialize};

/// What a recording holds, which decides the methods that fit it. A signal's follows from its roles and profile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// Surface ECG, resting or Holter.
    #[default]
    Ecg,
    /// Beats without a signal, given as intervals or as times.
    Rr,
    /// Intracardiac electrograms, with or without surface leads.
    Egm,
    /// Abdominal leads of a pregnant woman.
    FetalEcg,
    /// Foetal heart rate and uterine activity.
    Ctg,
    /// Rows of features, without time.
    Table,
}

impl Kind {
    pub fn usual_profile(self) -> Profile {
        if matches!(self, Self::FetalEcg | Self::Ctg) { Profile::Foetus } else { Profile::Adult }
    }
}

/// A mark that is not a beat, such as a change of rhythm or a comment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Annotation {
    pub time_s: f64,
    pub duration_s: f64,
    pub text: String,
}

/// What an export by Heartbench brought along, beside its beats.
#[derive(Clone, Default)]
pub struct Carried {
    /// Whether the beats first came without labels, so that premature ones were told by timing alone.
    pub labelled_by_timing: bool,
    /// The profile that it had, which holds unless the user gives another.
    pub(crate) profile: Option<Profile>,
    /// What the exporter gave as [`crate::export::Work::details`]. It comes from a file, and has not been checked.
    pub details: Option<serde_json::Value>,
}

/// An opened record. It never holds a patient's name, number or birth date.
#[derive(Clone, Default)]
pub struct Recording {
    /// The name of its main file.
    pub name: String,
    /// The file format, in words.
    pub format: String,
    pub kind: Kind,
    pub profile: Profile,
    pub channels: Vec<Channel>,
    /// The beats of a recording that has no signal, or those that Heartbench exported with the signal.
    pub beats: Option<Beats>,
    pub carried: Carried,
    /// The length of a series of beats that goes on after its last one.
    pub stated_duration: Option<Seconds>,
    /// The unit in which a text file's beats were read: s, ms, bpm or samples.
    pub beat_unit: Option<String>,
    /// The contents of a recording of [`Kind::Table`].
    pub table: Option<Table>,
    pub annotations: Vec<Annotation>,
    /// The time of day at the first sample, from midnight.
    pub start_clock: Option<Seconds>,
    /// The rate at which annotation files count samples, where that need not be the first channel's.
    pub frame_rate: Option<Hertz>,
    /// The header's remarks and the device's own measurements, without the lines that may identify a patient.
    pub comments: Vec<String>,
    /// What was inferred and what was wrong with the file, a sentence each.
    pub notes: Vec<String>,
}

impl Recording {
    pub fn duration(&self) -> Seconds {
        let last_beat = self.beats.as_ref().and_then(|beats| beats.times_s.last().copied());
        let end_of_series = last_beat.into_iter().chain(self.stated_duration.map(|stated| stated.0)).reduce(f64::max);
        let end = self.channels.iter().map(|channel| channel.duration().0).reduce(f64::max).or(end_of_series);
        let end_of_annotations =
            || self.annotations.iter().map(|mark| mark.time_s + mark.duration_s).fold(0.0, f64::max);
        Seconds(end.unwrap_or_else(end_of_annotations))
    }
}
