//! Gives a recording that Heartbench exported the work that was exported with it.

mod summary;
pub mod work_file;

pub use summary::Summary;

use super::{ishne, wfdb};
use crate::{Beats, InputFile, Kind, Mark, ReadOptions, RecordFiles, Recording, marks};
use numerics::Hertz;
use work_file::{Seal, WorkFile};

/// Exported beats belong to a signal that is as long as theirs was, give or take what fills up an EDF data record.
const MOST_FILLING_S: f64 = 10.0;

/// The work file of a record.
pub struct Work<'a> {
    name: &'a str,
    file: WorkFile,
}

impl<'a> Work<'a> {
    /// `Err` is a note on why the work file that is there cannot be used.
    pub fn of(record: &'a RecordFiles, options: &ReadOptions) -> Result<Option<Self>, String> {
        let Some(source) = record.companion(&work_file::name_for(record.main.name())) else { return Ok(None) };
        let (name, main) = (source.name(), record.main.name());
        let unused = |error| format!("The exported work is not used: {error}");
        let file = WorkFile::read(source).map_err(unused)?;
        if Seal::of(&record.main).map_err(unused)? != file.seal {
            return Err(format!("The work in {name} is not used, because {main} has changed since it was exported."));
        }
        let fastest_hz = file.channels.iter().map(|channel| channel.rate_hz).reduce(f64::max);
        let has_other_times = options.rate.is_some_and(|rate| Some(rate.0) != fastest_hz)
            || file.kind == Kind::Rr && (options.unit.is_some() || !options.channels.is_empty());
        if has_other_times || options.kind.is_some_and(|kind| kind != file.kind) {
            return Err(format!(
                "The work in {name} is not used, because {main} is read otherwise than it was exported."
            ));
        }
        Ok(Some(Self { name, file }))
    }

    /// The user's options, with the kind that was exported unless they say what the channels are.
    pub fn options(&self, given: &ReadOptions) -> ReadOptions {
        let kind = given.kind.or(leaves_roles_open(given).then_some(self.file.kind));
        ReadOptions { kind, ..given.clone() }
    }

    /// Undoes what the format did to the channels, which must be all of the file's.
    pub fn restore_channels(&self, recording: &mut Recording, options: &ReadOptions) {
        if recording.channels.len() != self.file.channels.len() {
            return;
        }
        for (channel, facts) in recording.channels.iter_mut().zip(&self.file.channels) {
            channel.name.clone_from(&facts.name);
            if options.unit.is_none() {
                channel.unit.clone_from(&facts.unit);
            }
            // A slow channel in a CSV file may have been read at another rate, and then its samples count otherwise.
            if (channel.rate.0 / facts.rate_hz - 1.0).abs() < 1e-6 {
                channel.rate = Hertz(facts.rate_hz);
                channel.length = channel.length.min(facts.samples);
            }
            channel.resolution = channel.resolution.or(facts.resolution);
        }
    }

    /// To be called once the roles are settled.
    pub fn restore(self, recording: &mut Recording, options: &ReadOptions) {
        let Self { name, file } = self;
        if leaves_roles_open(options) {
            recording.profile = file.summary.profile;
            let namesakes = |name: &str| file.channels.iter().filter(|facts| facts.name == name).count();
            for channel in recording.channels.iter_mut().filter(|channel| namesakes(&channel.name) == 1) {
                let facts = file.channels.iter().find(|facts| facts.name == channel.name);
                channel.role = facts.map_or(channel.role, |facts| facts.role);
            }
        }
        if recording.kind != file.kind {
            recording
                .notes
                .push(format!("The work in {name} is not used, because it is on another kind of recording."));
            return;
        }
        file.summary.restore(recording);
        recording.notes.push(match file.beats {
            _ if file.kind == Kind::Rr => {
                format!("The gaps, events and times that were exported are taken from {name}.")
            }
            Some(_) => used_in_place_of_detection(name),
            None => format!("The work that was exported with the signal is taken from {name}."),
        });
        recording.annotations = file.annotations;
        recording.beats = file.beats.or(recording.beats.take());
        recording.carried.details = file.details;
    }
}

fn leaves_roles_open(options: &ReadOptions) -> bool {
    options.roles.is_empty() && options.profile.is_none()
}

fn used_in_place_of_detection(name: &str) -> String {
    format!(
        "The beats that were exported to {name} are used, with their edits; open the signal without it to detect anew."
    )
}

/// Takes the beats of an annotation file that Heartbench exported for this signal, unless it has its work file.
/// Annotation files from elsewhere get a note.
pub fn consider_annotation_files(recording: &mut Recording, record: &RecordFiles, has_work_file: bool) {
    if recording.channels.is_empty() || recording.kind == Kind::Ctg {
        return;
    }
    let mut unused = Vec::new();
    for file in &record.companions {
        let Ok(head) = file.head() else { continue };
        if !wfdb::is_annotation_file(file, &head) && !ishne::recognises_annotations(file, &head) {
            continue;
        }
        let is_exported = Summary::is_in(&head);
        if is_exported && has_work_file && file.extension() == crate::export::ANNOTATOR {
            continue;
        }
        let is_wanted = is_exported && recording.beats.is_none();
        match is_wanted.then(|| exported_beats(file, recording)).flatten() {
            Some((summary, beats, marks)) => {
                recording.carried.labelled_by_timing = summary.labelled_by_timing;
                if recording.annotations.is_empty() {
                    recording.annotations = marks::events_of(&marks, summary.duration_s);
                }
                recording.beats = Some(beats);
                recording.notes.push(used_in_place_of_detection(file.name()));
            }
            None => unused.push(file.name()),
        }
    }
    if !unused.is_empty() {
        let names = unused.join(", ");
        recording.notes.push(format!(
            "Annotations lie beside the signal ({names}); their beats count only if you choose one as the beats file."
        ));
    }
}

/// `None` unless the file was exported from a signal like this one.
fn exported_beats(file: &InputFile, recording: &Recording) -> Option<(Summary, Beats, Vec<Mark>)> {
    let marks = wfdb::read_marks(file, None).ok()?;
    let summary = Summary::among(&marks)?;
    let filling_s = recording.duration().0 - summary.duration_s;
    let most_filling_s = if recording.format.starts_with("EDF") { MOST_FILLING_S } else { 1e-3 };
    let fits = (-1e-3..most_filling_s).contains(&filling_s) && summary.profile == recording.profile;
    let beats = marks::beats_of(file, &marks);
    (fits && !beats.is_empty()).then_some((summary, beats, marks))
}
