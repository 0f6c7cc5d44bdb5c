//! Exports a span with its derived channels and the user's work.

use crate::carried::Details;
use crate::products::{
    ActivationRule, Activations, ErasesWaves, WithDerivedChannels, analysed_bipoles, is_labelled_by_timing,
};
use crate::{Input, Settings};
use methods::egm::cleaned;
use methods::{Error, Result};
use recording::export::{Export, Format, Sink, Work};
use recording::{Channel, Recording};

pub struct ExportRequest<'a> {
    pub format: Format,
    /// The files' name without its ending.
    pub stem: &'a str,
    /// Whether to add the files that bring the work back on opening.
    pub with_work: bool,
    pub activation_rule: ActivationRule,
    /// The shared settings that the export is to carry.
    pub settings: Settings,
}

impl ExportRequest<'_> {
    /// Writes the span, and returns its warnings.
    pub fn write(&self, input: &Input, sink: Sink) -> Result<Vec<String>> {
        let recording = &*input.get(WithDerivedChannels)?;
        let labelled_by_timing = is_labelled_by_timing(input);
        let is_signal = self.format.writes_signal(recording);
        let mut work = Work { labelled_by_timing, ..Work::default() };
        if self.format == Format::ActivationsCsv {
            work.activations = self.activations(input)?;
        } else if self.format.writes_beats(recording) {
            work.beats = Some(input.beats()?);
        }
        let export = Export { recording, work: &work, span: input.span, stem: self.stem, progress: input.progress };
        let written = export.write(self.format, sink)?;
        if self.with_work && is_signal {
            // A signal in which no beats can be sought is exported without them.
            let beats = input.beats().ok();
            let details = Some(serde_json::json!(Details::of(input, beats.is_some(), self.settings.clone())?));
            let carried = Work { beats, details, labelled_by_timing, ..Work::default() };
            Export { work: &carried, ..export }.write_work(&written, sink)?;
        } else if self.with_work {
            export.write_work(&written, sink)?;
        }
        let mut notes = written.notes;
        if is_signal || self.format == Format::ActivationsCsv {
            notes.extend(erased_waves_warning(input, recording));
        }
        Ok(notes)
    }

    fn activations(&self, input: &Input) -> Result<Vec<(String, Vec<f64>)>> {
        let bipoles = analysed_bipoles(input);
        if bipoles.is_empty() {
            return Err(Error::Unsuitable(format!(
                "{} has no intracardiac channel, and so no activations; check its kind, or export its beats.",
                input.recording().name
            )));
        }
        let times_of = |channel: Channel| {
            let name = channel.name.clone();
            Ok((name, input.get(Activations { channel, rule: self.activation_rule })?.times_s.clone()))
        };
        bipoles.into_iter().map(times_of).collect()
    }
}

fn erased_waves_warning(input: &Input, with_derived: &Recording) -> Option<String> {
    let derived = &with_derived.channels[input.recording().channels.len()..];
    let sources = derived.iter().filter_map(|channel| channel.name.strip_suffix(cleaned::SUFFIX));
    let erased: Vec<&str> =
        sources.filter(|&name| input.get(ErasesWaves(name.into())).is_ok_and(|erases| *erases)).collect();
    (!erased.is_empty()).then(|| {
        format!(
            "Warning: the waves in {} keep step with the QRS, so cancellation erases them with the far field. \
             Do not trust their cleaned channels; use the recorded ones.",
            erased.join(", ")
        )
    })
}
