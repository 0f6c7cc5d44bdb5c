//! Writes signals, beats and tables a block at a time, without patient identifiers.

mod annotations;
mod csv;
mod edf;
mod extent;
mod frames;
mod wfdb;
mod window;
mod work_file;

pub use csv::csv_cell;
pub use window::Window;

use crate::formats::exported::Summary;
use crate::formats::exported::work_file::{Seal, Sealer};
use crate::formats::fields::may_identify;
use crate::{Annotation, Beats, Channel, Error, Recording, Result};
use numerics::Span;
use serde::Deserialize;

/// Samples, over all channels, that are held at once.
const BLOCK_SAMPLES: usize = 1 << 18;
/// The extension of the annotation file beside a WFDB signal. `atr` would take the place of reference annotations.
pub(crate) const ANNOTATOR: &str = "beats";
/// The column of a list of beats that holds the time of an artefact mark in the interval.
pub(crate) const ARTEFACT_COLUMN: &str = "artefact_s";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(rename = "ExportFormat")]
pub enum Format {
    Csv,
    Edf,
    Wfdb,
    BeatsCsv,
    BeatsWfdb,
    ActivationsCsv,
}

impl Format {
    pub fn writes_signal(self, recording: &Recording) -> bool {
        matches!(self, Self::Csv | Self::Edf | Self::Wfdb) && !recording.channels.is_empty()
    }

    /// Whether this format writes the beats of `recording` alone. Those of a series without a signal are all there is.
    pub fn writes_beats(self, recording: &Recording) -> bool {
        match self {
            Self::BeatsCsv | Self::BeatsWfdb => true,
            Self::Csv | Self::Wfdb => recording.channels.is_empty() && recording.beats.is_some(),
            Self::Edf | Self::ActivationsCsv => false,
        }
    }
}

/// Appends bytes to the file of this name. Each file is finished before the next begins.
pub type Sink<'a> = &'a mut dyn FnMut(&str, &[u8]) -> Result<()>;

/// What was found in the span, with the user's edits. Times are those of the recording.
#[derive(Default)]
pub struct Work {
    pub beats: Option<Beats>,
    /// Whether the beats came without labels, so that premature ones were told by timing alone.
    pub labelled_by_timing: bool,
    /// The name and the activation times of each intracardiac channel.
    pub activations: Vec<(String, Vec<f64>)>,
    /// Comes back as it is, in [`crate::Carried::details`]. Its times must be those of the [`Window`].
    pub details: Option<serde_json::Value>,
}

pub struct Export<'a> {
    pub recording: &'a Recording,
    pub work: &'a Work,
    pub span: Span,
    /// The files' name without its extension.
    pub stem: &'a str,
    /// Hears how much is done, from 0 to 1.
    pub progress: &'a dyn Fn(f64),
}

/// The files of a format, once they are written.
pub struct Written {
    /// A sentence for each thing that the format could not hold.
    pub notes: Vec<String>,
    format: Format,
    /// The name of the file that names the record.
    main: String,
    seal: Seal,
}

impl Export<'_> {
    /// Writes the files of the format itself. Those of a signal need no [`Work`].
    pub fn write(&self, format: Format, sink: Sink) -> Result<Written> {
        // The file that names the record is written last.
        let (mut main, mut sealer) = (String::new(), Sealer::default());
        let notes = self.write_format(format, &mut |name, bytes| {
            if name != main {
                (main, sealer) = (name.into(), Sealer::default());
            }
            sealer.add(bytes);
            sink(name, bytes)
        })?;
        Ok(Written { notes, format, main, seal: sealer.finish() })
    }

    /// Writes the files that bring the work back when `written` is opened. An annotation file needs none.
    pub fn write_work(&self, written: &Written, sink: Sink) -> Result<()> {
        let format = written.format;
        let has_signal = format.writes_signal(self.recording);
        let lists_beats = format.writes_beats(self.recording) && matches!(format, Format::Csv | Format::BeatsCsv);
        if has_signal
            && format == Format::Wfdb
            && let Some(beats) = self.beats()
        {
            annotations::write(self, &beats, ANNOTATOR, sink)?;
        }
        if has_signal || lists_beats { work_file::write(self, written, sink) } else { Ok(()) }
    }

    fn write_format(&self, format: Format, sink: Sink) -> Result<Vec<String>> {
        let name = &self.recording.name;
        if format == Format::ActivationsCsv {
            return csv::write_activations(self, sink).map(|()| Vec::new());
        }
        if format.writes_beats(self.recording) {
            return self.write_beats(format, sink).map(|()| Vec::new());
        }
        if let (Some(table), Format::Csv) = (&self.recording.table, format) {
            return csv::write_table(self, table, sink).map(|()| Vec::new());
        }
        if self.recording.channels.is_empty() {
            return Err(unwritable(format!("{name} holds no signal; export it as CSV.")));
        }
        if self.recording.channels.iter().all(|channel| self.length_of(channel) == 0) {
            return Err(unwritable(format!("{name} has no samples in this span; choose a longer one.")));
        }
        match format {
            Format::Edf => edf::write(self, sink),
            Format::Wfdb => wfdb::write(self, sink),
            _ => csv::write_signal(self, sink).map(|()| Vec::new()),
        }
    }

    fn write_beats(&self, format: Format, sink: Sink) -> Result<()> {
        let Some(beats) = self.beats().filter(|beats| !beats.is_empty()) else {
            return Err(unwritable(format!("{} has no beats in this span; choose another.", self.recording.name)));
        };
        if matches!(format, Format::Csv | Format::BeatsCsv) {
            return csv::write_beats(self, &beats, sink);
        }
        annotations::write(self, &beats, "atr", sink)?;
        if format == Format::Wfdb { annotations::write_header(self, sink) } else { Ok(()) }
    }

    fn window(&self) -> Window {
        Window::new(self.recording, self.span)
    }

    fn length_of(&self, channel: &Channel) -> u64 {
        channel.locate(self.span).1
    }

    /// In times of the export.
    fn beats(&self) -> Option<Beats> {
        self.work.beats.as_ref().map(|beats| self.window().beats(beats))
    }

    /// The annotations that reach the span, in times of the export, and how many were withheld.
    fn events(&self) -> (Vec<Annotation>, usize) {
        let (window, start_s, end_s) = (self.window(), self.span.start.0, self.span.end.0);
        let reaches_span = |event: &&Annotation| event.time_s + event.duration_s >= start_s && event.time_s <= end_s;
        let (withheld, kept): (Vec<_>, Vec<_>) =
            self.recording.annotations.iter().filter(reaches_span).partition(|event| may_identify(&event.text));
        let clip = |event: &Annotation| {
            let (from_s, until_s) =
                (window.time(event.time_s), window.time((event.time_s + event.duration_s).min(end_s)));
            Annotation { time_s: from_s, duration_s: until_s - from_s, text: event.text.clone() }
        };
        (kept.into_iter().map(clip).collect(), withheld.len())
    }

    fn summary(&self) -> Summary {
        let window = self.window();
        Summary {
            duration_s: window.duration_s,
            start_clock_s: self.recording.start_clock.map(|clock| (clock.0 + window.origin_s).rem_euclid(86_400.0)),
            profile: self.recording.profile,
            labelled_by_timing: self.work.labelled_by_timing,
        }
    }

    /// Hours, minutes, seconds and milliseconds of the day at the first sample. The date is never written.
    fn start_clock(&self) -> Option<[u32; 4]> {
        let milliseconds = (self.summary().start_clock_s? * 1e3).round() as u32;
        let seconds = milliseconds / 1000;
        Some([seconds / 3600 % 24, seconds / 60 % 60, seconds % 60, milliseconds % 1000])
    }
}

fn unwritable(message: String) -> Error {
    Error::Unwritable(message)
}

/// Text for a header that allows printable ASCII only.
fn ascii(text: &str) -> String {
    let spelt = text.replace(['µ', 'μ'], "u").replace('²', "^2").replace('°', "deg").replace('Ω', "Ohm");
    spelt.trim().chars().map(|letter| if matches!(letter, ' '..='~') { letter } else { '_' }).collect()
}
