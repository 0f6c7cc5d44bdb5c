//! An open recording with its beats, and the part of it that a method sees.

use crate::memory::Memory;
use crate::numbers::short;
use crate::study::NamedSpan;
use crate::study::edits::{self, Edit};
use crate::workspace_egm::Cleaning;
use methods::beats::{self, Detection};
use methods::fetal::{self, Hearts};
use methods::{Error, Progress, Result, hrv, leads};
use numerics::{Seconds, Span};
use recording::{Beats, Channel, Kind, Recording};
use std::cell::OnceCell;
use std::rc::Rc;

pub struct Workspace {
    pub recording: Recording,
    /// Found once, on the whole recording, so that a span's results do not depend on where it starts.
    automatic: OnceCell<Detection>,
    /// Both hearts of an abdominal recording, of which the foetus's gives the automatic beats.
    hearts: OnceCell<Hearts>,
    /// From a file, in place of the automatic beats.
    given: Option<Detection>,
    given_has_labels: bool,
    edits: Vec<Edit>,
    edited: OnceCell<Detection>,
    memory: Memory,
    pub(crate) cleaning: Option<Cleaning>,
    pub named_spans: Vec<NamedSpan>,
}

impl Workspace {
    pub fn new(recording: Recording) -> Self {
        let (automatic, hearts, edited, memory, edits, named_spans, cleaning) = Default::default();
        Self {
            recording,
            automatic,
            hearts,
            given: None,
            given_has_labels: false,
            edits,
            edited,
            memory,
            cleaning,
            named_spans,
        }
    }

    /// Takes the automatic beats that another workspace found in the same recording.
    pub fn adopt(&mut self, detection: Detection) {
        self.automatic = detection.into();
        self.beats_changed();
    }

    /// Takes beats from a file in place of detection.
    pub fn use_beats(&mut self, beats: Beats) {
        self.given_has_labels = beats.labelled;
        self.given = Some(as_given(beats));
        self.beats_changed();
    }

    /// Replaces all earlier edits.
    pub fn set_edits(&mut self, edits: Vec<Edit>) -> Result<()> {
        if !edits.iter().all(Edit::is_sound) {
            return Err(Error::Setting("An edit has an impossible time; times count in seconds from 0.".into()));
        }
        self.edits = edits;
        self.beats_changed();
        Ok(())
    }

    pub fn has_given_beats(&self) -> bool {
        self.given.is_some()
    }

    fn beats_changed(&mut self) {
        self.edited.take();
        self.memory = Memory::default();
        // What could be cleaned before still can, so there is no failure to report.
        self.set_cleaned_channels(self.canceller(), &|_| ()).ok();
    }

    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The spans that the user has left out.
    pub fn excluded(&self) -> Vec<Span> {
        edits::left_out(&[], &self.edits)
    }

    /// The recording's own beats, or else the detector's.
    pub fn automatic(&self, progress: Progress) -> Result<&Detection> {
        if let Some(known) = self.automatic.get() {
            return Ok(known);
        }
        let found = match &self.recording.beats {
            Some(beats) => as_given(beats.clone()),
            None if self.recording.kind == Kind::FetalEcg => crate::workspace_fetal::detection(self.hearts(progress)?),
            None => beats::detect(&leads::surface_leads(&self.recording)?, progress)?,
        };
        Ok(self.automatic.get_or_init(|| found))
    }

    pub(crate) fn hearts(&self, progress: Progress) -> Result<&Hearts> {
        if let Some(known) = self.hearts.get() {
            return Ok(known);
        }
        let found = fetal::detect(&fetal::abdominal_leads(&self.recording)?, progress)?;
        Ok(self.hearts.get_or_init(|| found))
    }

    /// The beats in use, with the user's edits.
    pub fn detection(&self, progress: Progress) -> Result<&Detection> {
        let unedited = self.given.as_ref().map_or_else(|| self.automatic(progress), Ok)?;
        if self.edits.is_empty() {
            return Ok(unedited);
        }
        Ok(self.edited.get_or_init(|| edits::applied(unedited, &self.edits)))
    }

    /// The beats, if that takes no search.
    pub fn known_detection(&self) -> Option<&Detection> {
        let is_known = self.given.is_some() || self.automatic.get().is_some() || self.recording.beats.is_some();
        is_known.then(|| self.detection(&|_| ()).ok())?
    }

    /// The stretch between two times. Either may be left open.
    pub fn input<'a>(&'a self, from_s: Option<f64>, until_s: Option<f64>, progress: Progress<'a>) -> Result<Input<'a>> {
        let duration_s = self.recording.duration().0;
        let (start, end) = (from_s.unwrap_or(0.0), until_s.unwrap_or(f64::INFINITY));
        if !(0.0 <= start && start < end) {
            return Err(Error::Setting(format!(
                "The span from {start} s until {end} s is empty; start at 0 or later and end after that."
            )));
        }
        if start > 0.0 && start >= duration_s {
            let length = short(duration_s);
            return Err(Error::Unsuitable(format!(
                "The span starts at {start} s, but the recording ends at {length} s; start earlier."
            )));
        }
        Ok(Input { workspace: self, span: Span::new(start, end.min(duration_s)), progress })
    }
}

fn as_given(mut beats: Beats) -> Detection {
    hrv::label_by_timing(&mut beats);
    let count = beats.len();
    Detection {
        beats,
        leads: Vec::new(),
        unusable: Vec::new(),
        confidence: vec![1.0; count],
        clusters: vec![0; count],
        maternal_s: Vec::new(),
    }
}

/// What a method works on.
pub struct Input<'a> {
    workspace: &'a Workspace,
    pub span: Span,
    pub progress: Progress<'a>,
}

impl Input<'_> {
    pub fn recording(&self) -> &Recording {
        &self.workspace.recording
    }

    /// The surface ECG leads, whole.
    pub fn leads(&self) -> Result<Vec<Channel>> {
        leads::surface_leads(self.recording())
    }

    /// Of the whole recording.
    pub fn detection(&self) -> Result<&Detection> {
        self.workspace.detection(self.progress)
    }

    /// The beats of the whole recording before a file or the user had a say.
    pub fn automatic(&self) -> Result<&Detection> {
        self.workspace.automatic(self.progress)
    }

    /// Whether the beats came without labels, so that premature ones were told by timing alone.
    pub fn is_labelled_by_timing(&self) -> bool {
        match self.workspace.given {
            Some(_) => !self.workspace.given_has_labels,
            None => self.recording().beats.as_ref().is_some_and(|beats| !beats.labelled),
        }
    }

    /// What `compute` gave when it was last asked under this key for the same span and beats, or else gives now.
    pub(crate) fn remembered<T: 'static>(&self, key: &str, compute: impl FnOnce() -> Result<T>) -> Result<Rc<T>> {
        self.workspace.memory.recall(format!("{key} {:?}", self.span), compute)
    }

    /// The mother's and the foetus's beats in the whole recording, as they were detected.
    pub fn hearts(&self) -> Result<&Hearts> {
        self.workspace.hearts(self.progress)
    }

    /// Whether the beats in use come from a beats file or have been edited.
    pub fn has_own_beats(&self) -> bool {
        self.workspace.given.is_some() || !self.edits().is_empty()
    }

    pub fn edits(&self) -> &[Edit] {
        self.workspace.edits()
    }

    /// The ordered spans that the user has left out. Beats know them as holes; methods on raw signals must ask.
    pub fn excluded(&self) -> Vec<Span> {
        self.workspace.excluded()
    }

    /// The ascending activation times `found` in a channel, with the user's corrections. Those may lie outside the span.
    pub fn edited_marks(&self, channel: &str, found: Vec<f64>) -> Vec<f64> {
        edits::marks(channel, found, self.edits())
    }

    pub(crate) fn cleaning(&self) -> Option<Cleaning> {
        self.workspace.cleaning
    }

    pub fn named_spans(&self) -> &[NamedSpan] {
        &self.workspace.named_spans
    }

    /// The same recording over another span.
    pub fn over(&self, span: Span) -> Self {
        Self { span, ..*self }
    }

    /// The span, widened at the recording's end to hold the beat that ends a series of intervals.
    pub fn beat_span(&self) -> Span {
        let reaches_end = self.span.end >= self.recording().duration();
        Span { end: if reaches_end { Seconds(self.span.end.0.next_up()) } else { self.span.end }, ..self.span }
    }

    /// The beats inside the span.
    pub fn beats(&self) -> Result<Beats> {
        Ok(self.detection()?.beats.within(self.beat_span()))
    }
}
